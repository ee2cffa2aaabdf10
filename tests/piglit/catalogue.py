# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Lists the installed piglit's tests, and picks subsets of them."""

import functools
import gzip
import html
import importlib
import re
import sys
import zlib
from collections import defaultdict
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple

from tests import drivers

PROFILES = ('quick_shader', 'quick_gl', 'glslparser')


class Test(NamedTuple):
    name: str
    xml: str


@functools.cache
def piglit_root() -> Path:
    script = Path(drivers.require('piglit', 'piglit')).resolve()
    prefix = script.parent.parent
    for root in (script.parent, *prefix.glob('lib*/piglit'),
                 *prefix.glob('lib/*/piglit')):
        if (root / 'framework').is_dir():
            return root
    sys.exit(f'cannot find the framework that belongs to {script}')


def framework(module: str) -> Any:
    """Imports a module of piglit's own runner."""
    if str(piglit_root()) not in sys.path:
        sys.path.append(str(piglit_root()))
    return importlib.import_module(f'framework.{module}')


def load(profiles: Iterable[str],
         wanted: Callable[[str], bool] = bool) -> list[Test]:
    """Lists tests by name.

    Piglit takes seconds to build every test of a profile. Here a test stays
    text until it is about to run, so a filtered run starts at once.
    """
    tests = {}
    for profile in profiles:
        path = piglit_root() / 'tests' / f'{profile}.xml.gz'
        text = gzip.decompress(path.read_bytes()).decode()
        for piece in text.split('<Test ')[1:]:
            name = html.unescape(piece.split('name="', 1)[1].split('"', 1)[0])
            if wanted(name):
                xml = '<Test ' + piece.removesuffix('</PiglitTestList>')
                tests[name] = Test(name, xml)
    return sorted(tests.values())


def directory(name: str) -> str:
    return name.rpartition('@')[0]


def group(name: str) -> str:
    """The version or extension that a test belongs to."""
    parts = name.split('@')
    return '@'.join(parts[:2]) if parts[0] == 'spec' else parts[0]


def matches(patterns: list[re.Pattern[str]], name: str) -> bool:
    """Searches a name, whose parts may be written with @ or with /."""
    return any(pattern.search(name) or pattern.search(name.replace('@', '/'))
               for pattern in patterns)


def sample(tests: list[Test], one_in: int) -> list[Test]:
    """A fixed share of each group, and at least one test of it."""
    groups = defaultdict(list)
    for test in sorted(tests, key=lambda test: zlib.crc32(test.name.encode())):
        groups[group(test.name)].append(test)
    return sorted(test for members in groups.values()
                  for test in members[::one_in])
