#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs our tests and a sample of piglit under the sanitizers.

Only our code is instrumented. A report goes to a file or aborts the program,
so that it counts even if the test that caused it is expected to fail."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import fetch
from project import ROOT, announce, output, run_main, update_file
from side_build import side_build


class Sanitizer(NamedTuple):
    flags: list[str]
    runtime: str
    unfit: str  # the tests that cannot run under it
    suppressions: str


# With the inlining of a release, one instrumented file takes many minutes.
QUICK_TO_COMPILE = ['-O1', '-g1', '-DALWAYS_INLINE=inline',
                    '-fno-omit-frame-pointer']

# Instrumentation hides from GCC what is initialised, and it warns that TSan
# does not model a shader's fence.
FALSE_WARNINGS = ['-Wno-maybe-uninitialized', '-Wno-tsan']

UNFIT_FOR_ALL = '|'.join([
    # These test the build, not the code.
    r'build_(scripts|loader|install)', r'gl-loading', r'gl-emulated',
    # The runtimes replace malloc(), and reserve terabytes of addresses.
    r'reliability-(growth|starve)', r'without-memory',
    r'(large|amplified)-draw'])

SANITIZERS = {
    'address': Sanitizer(
        ['-fsanitize=address,undefined'], 'libasan.so', UNFIT_FOR_ALL,
        # OpenArena copies a string onto itself.
        'interceptor_via_fun:Q_strncpyz\n'),
    'thread': Sanitizer(
        # TSan's atexit() would call into a library that has been closed.
        ['-fsanitize=thread', '-Wl,-z,nodelete'], 'libtsan.so',
        '|'.join([
            UNFIT_FOR_ALL,
            # It has a thread of its own, and needs large stacks.
            r'unload|threads-(thread-count|idle)|small-stacks',
            # It cannot start threads after a fork, or run OpenArena's shell.
            r'process-fork|tools-windows']),
        # Mesa's mutex releases its word with a plain store.
        'race_top:simple_mtx_lock\nrace_top:simple_mtx_unlock\n'),
}


def settings(reports: Path, suppressions: Path) -> dict[str, str]:
    common = f'log_path="{reports}/report":allocator_may_return_null=1'
    quiet = f'{common}:suppressions="{suppressions}"'
    return {
        # `growth` holds leaks. Piglit's programs and Python have their own.
        'ASAN_OPTIONS': f'{quiet}:detect_leaks=0',
        # Beside GCC's ASan, UBSan ignores the log's path.
        'UBSAN_OPTIONS': f'{common}:print_stacktrace=1:halt_on_error=1:'
                         'abort_on_error=1',
        'TSAN_OPTIONS': f'{quiet}:die_after_fork=0:atexit_sleep_ms=0:'
                        'ignore_noninstrumented_modules=1',
    }


def preload_in_launcher(build: Path, runtime: str) -> None:
    """A program that was not linked with the runtime must still load it first.
    """
    library = output(['cc', f'-print-file-name={runtime}']).strip()
    launcher = build / 'vp870-run'
    update_file(launcher, launcher.read_bytes().replace(
        b'\nexec ', f'\nexport LD_PRELOAD={library}\nexec '.encode()), 0o755)


def run_under(name: str, pattern: str) -> bool:
    sanitizer = SANITIZERS[name]
    announce(f'Building with {sanitizer.flags[0]}')
    flags = [*sanitizer.flags, *QUICK_TO_COMPILE, *FALSE_WARNINGS]
    build = side_build(name, f'[properties]\nvp870_args = {flags}\n')
    preload_in_launcher(build, sanitizer.runtime)
    reports = build / 'reports'
    shutil.rmtree(reports, ignore_errors=True)
    reports.mkdir()
    suppressions = build / 'suppressions.txt'
    update_file(suppressions, sanitizer.suppressions.encode())

    tests = [test['name'] for test in json.loads(
                 (build / 'meson-info/intro-tests.json').read_text())
             if not re.search(sanitizer.unfit, test['name'])
             and any(suite.startswith('vp870') or suite.endswith(':vp870')
                     for suite in test['suite'])
             and re.search(pattern, test['name'])]
    commands = []
    if tests:
        commands.append([*fetch.meson(), 'test', '-C', str(build),
                         '--no-rebuild', '--timeout-multiplier=20', *tests])
    if re.search(pattern, 'piglit'):
        commands.append([sys.executable, 'tests/piglit/run.py', '--sample',
                         '--memory=0', '--timeout=900'])

    environment = ['env', f'VP870_BUILD_DIR={build}', *(
        f'{key}={value}'
        for key, value in settings(reports, suppressions).items())]
    statuses = [subprocess.call([*environment, *command], cwd=ROOT)
                for command in commands]
    found = sorted(reports.iterdir())
    for report in found[:3]:
        print(report.read_text(errors='replace'))
    announce(f'{name}: {len(found)} reports in {reports}')
    return bool(commands) and not any(statuses) and not found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--only', choices=list(SANITIZERS))
    parser.add_argument('--filter', default='', metavar='REGEX',
                        help='names of tests, or piglit')
    args = parser.parse_args()
    try:
        re.compile(args.filter)
    except re.error as error:
        parser.error(f'bad filter {args.filter!r}: {error}')
    passed = [run_under(name, args.filter)
              for name in ([args.only] if args.only else SANITIZERS)]
    return 0 if all(passed) else 1


if __name__ == '__main__':
    run_main(main)
