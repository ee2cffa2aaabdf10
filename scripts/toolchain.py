# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs Meson and Ninja on a Mesa build with the right tools and caches."""

import os
import shutil
import sys
from pathlib import Path
from typing import Mapping, Sequence

import fetch
from project import CACHE, ROOT, output, run, update_file

# Paths are hashed relative to the checkout, so every clone shares the cache.
CCACHE = {'CCACHE_DIR': str(CACHE / 'ccache'),
          'CCACHE_BASEDIR': str(ROOT),
          'CCACHE_NOHASHDIR': '1'}


def _quoted(text: object) -> str:
    return "'" + str(text).replace('\\', '\\\\').replace("'", "\\'") + "'"


def _native_file(binaries: Mapping[str, str]) -> bytes:
    # Mesa's generators need mako and yaml, which the first python3 on the
    # path may lack.
    binaries = {'python3': sys.executable, **binaries}
    if shutil.which('ld.lld'):
        binaries = {**binaries, 'c_ld': 'lld', 'cpp_ld': 'lld'}
    lines = ['[binaries]']
    lines += [f'{name} = {_quoted(path)}' for name, path in binaries.items()]
    if protocols := fetch.wayland_protocols():
        search = [protocols, *os.environ.get('PKG_CONFIG_PATH', '').split(':')]
        listed = ', '.join(_quoted(path) for path in search if path)
        lines += ['', '[built-in options]', f'pkg_config_path = [{listed}]']
    return '\n'.join([*lines, '']).encode()


def is_configured(build: Path) -> bool:
    return (build / 'build.ninja').exists()


def configure(source: Path, build: Path, options: Sequence[str],
              binaries: Mapping[str, str]) -> None:
    """Configures afresh, over whatever an interrupted attempt left."""
    shutil.rmtree(build / 'meson-private', ignore_errors=True)
    update_file(build / 'native.ini', _native_file(binaries))
    output([*fetch.meson(), 'setup', '--native-file', build / 'native.ini',
            *options, build, source], env=CCACHE)


def compile_all(build: Path, arguments: Sequence[str] = ()) -> None:
    run(['ninja', '-C', build, *arguments], env=CCACHE)
