#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs the linters on the project's own files."""

import argparse
import collections
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable

import include_rules
from project import BUILD, CACHE, ROOT, Command, run, run_main

SOURCE_DIRECTORIES = ('.ci', 'bench', 'docs', 'examples', 'scripts', 'src',
                      'tests')


def files(*suffixes: str) -> list[Path]:
    return sorted(path.relative_to(ROOT)
                  for directory in SOURCE_DIRECTORIES
                  for path in (ROOT / directory).rglob('*')
                  if path.suffix in suffixes and path.is_file())


def complaints(command: Command) -> str:
    """What a command printed if it failed, and nothing if it did not."""
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True)
    if not done.returncode:
        return ''
    return done.stdout or f'{command[0]} ended with {done.returncode}\n'


def clang_format() -> str:
    return complaints(['clang-format-19', '--dry-run', '--Werror',
                       '--ferror-limit=3', *files('.c', '.h')])


def _tidy_one(entry: dict[str, str]) -> str:
    # The object file stands for every header that the source includes.
    source = BUILD / entry['file']
    inputs = (ROOT / '.clang-tidy', source, BUILD / entry['output'])
    digest = hashlib.sha256(b''.join(path.read_bytes() for path in inputs))
    passed = CACHE / 'clang-tidy' / digest.hexdigest()
    if passed.exists():
        return ''
    found = complaints(['clang-tidy-19', '--quiet', '-p', BUILD,
                        f'--config-file={ROOT}/.clang-tidy', '--extra-arg=-w',
                        source])
    if not found:
        passed.parent.mkdir(parents=True, exist_ok=True)
        passed.touch()
    return found


def clang_tidy() -> str:
    ours = {ROOT / path for path in files('.c')}
    entries = json.loads((BUILD / 'compile_commands.json').read_text())
    chosen = {entry['file']: entry for entry in entries
              if (BUILD / entry['file']).resolve() in ours
              and (BUILD / entry['output']).exists()}
    if not chosen:
        return 'none of our C files has been compiled\n'
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return ''.join(pool.map(_tidy_one, chosen.values()))


def flake8() -> str:
    return complaints([sys.executable, '-m', 'flake8', *files('.py')])


def mypy() -> str:
    # Files are checked with those that they can import, since two directories
    # may each have a script of one name.
    by_import_root = collections.defaultdict(list)
    for path in files('.py'):
        root = next(parent for parent in path.parents
                    if not (ROOT / parent / '__init__.py').exists())
        by_import_root[root].append(path)
    return ''.join(complaints([sys.executable, '-m', 'mypy', *paths])
                   for paths in by_import_root.values())


def shellcheck() -> str:
    scripts = [path for path in files('.sh', '.in', '')
               if (ROOT / path).read_bytes().startswith(
                   (b'#!/bin/sh', b'#!/bin/bash', b'#!/usr/bin/env bash'))]
    return complaints(['shellcheck', *scripts])


def includes() -> str:
    return ''.join(
        f'{violation}\n' for path in files('.c', '.h')
        for violation in include_rules.violations(path,
                                                  (ROOT / path).read_text()))


LINTERS: dict[str, Callable[[], str]] = {
    'clang-format': clang_format,
    'clang-tidy': clang_tidy,
    'flake8': flake8,
    'includes': includes,
    'mypy': mypy,
    'shellcheck': shellcheck,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    action = parser.add_mutually_exclusive_group(required=True)
    action.add_argument('linter', nargs='?', choices=list(LINTERS))
    action.add_argument('--format', action='store_true',
                        help='rewrite the C files in the house style')
    args = parser.parse_args()
    if args.format:
        run(['clang-format-19', '-i', *files('.c', '.h')], ROOT)
        return 0
    found = LINTERS[args.linter]()
    print(found, end='')
    return 1 if found else 0


if __name__ == '__main__':
    run_main(main)
