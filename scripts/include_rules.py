# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Holds each part of the driver to the headers that it may include.

The parts on the two sides of the hardware boundary must not see each other.
Tests and tools may include anything."""

import re
from pathlib import Path
from typing import Iterator, Optional

from project import DRIVER, FRONTEND, ROOT

UTIL = r'util/|c11/'
HARDWARE = rf'{UTIL}|support/|isa/|hw/'
COMPILER = rf'{HARDWARE}|compiler/|lib/|nir'

# The pattern that the start of each included name must match.
ALLOWED = {
    'support': rf'{UTIL}|support/',
    'isa': rf'{UTIL}|isa/',
    'hw': rf'{UTIL}|hw/',
    'vpu': (rf'{HARDWARE}|vpu/|tessellator/|pipe/p_defines\.h|'
            r'compiler/shader_enums\.h'),
    'compiler': rf'{COMPILER}|pipe/p_(defines|state)\.h',
    'lib': rf'{COMPILER}|pipe/p_(defines|state)\.h',
    'feedback': rf'{UTIL}|draw/|tgsi/',
    'driver': r'(?!vpu/|draw/|gallivm/)|vpu/vp870_vpu\.h',
    'frontend': (r'(?!vp870_(public|screen|context)|isa/|hw/|vpu/|lib/|main/|'
                 r'state_tracker/|compiler/|pipe/|gallium/|mesa/)'),
    'bridge': r'(?!vp870_(public|screen|context)|isa/|hw/|vpu/|lib/)',
}

# These are in util/, but bring the Gallium context with them.
CONTEXT_HELPERS = r'util/u_(inlines|blitter|threaded_context|upload_mgr)\.h'


def part_of(path: Path) -> Optional[str]:
    """The part that a file belongs to, given its path in the repository."""
    if {'tests', 'test', 'tools'} & set(path.parts):
        return None
    if path.is_relative_to(FRONTEND):
        return 'bridge' if 'bridge' in str(path) else 'frontend'
    if path.is_relative_to(DRIVER):
        directory = path.relative_to(DRIVER).parts[0]
        return directory if directory in ALLOWED else 'driver'
    return None


def may_include(part: str, name: str) -> bool:
    if '..' in name.split('/'):
        return False
    if (part not in ('driver', 'feedback', 'bridge')
            and re.match(CONTEXT_HELPERS, name)):
        return False
    return bool(re.match(ALLOWED[part], name))


def violations(path: Path, text: str) -> Iterator[str]:
    if not (part := part_of(path)):
        return
    for number, line in enumerate(text.splitlines(), 1):
        if not (match := re.match(r'\s*#\s*include\s*"([^"]+)"', line)):
            continue
        name = match[1]
        beside = '/' not in name and (ROOT / path.parent / name).exists()
        if not beside and not may_include(part, name):
            yield f'{path}:{number}: {part} may not include "{name}"'
