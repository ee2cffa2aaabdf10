#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs every check on a finished build, and adds up the results."""

import argparse
import collections
import functools
import json
import re
import subprocess
import sys
import tempfile
import time
from typing import Callable

import fetch
import lint
from project import BUILD, ROOT, SCRIPTS, Command, Failure, announce, run_main

Tally = collections.Counter[str]

CLOSING_LINE = re.compile(
    r'(?:\w+: )?(?P<passed>\d+) passed, (?P<failed>\d+) failed'
    r'(?:, (?P<skipped>\d+) skipped)?')


def script(command: Command) -> Tally:
    """Counts by the script's closing line, or else as one test."""
    tally = Tally()
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, text=True,
                          errors='replace') as process:
        for line in process.stdout or ():
            if match := CLOSING_LINE.fullmatch(line.strip()):
                tally = Tally({outcome: int(count) for outcome, count
                               in match.groupdict('0').items()})
            else:
                print(line, end='', flush=True)
    if process.returncode and not tally['failed']:
        tally['failed'] = 1
    return tally or Tally(passed=1)


def meson_tests() -> Tally:
    log = BUILD / 'meson-logs/testlog.json'
    log.unlink(missing_ok=True)
    status = subprocess.call(
        [*fetch.meson(), 'test', '-C', BUILD, '--no-rebuild', '--suite=vp870',
         '--print-errorlogs', '--timeout-multiplier=4'])
    outcomes = {'OK': 'passed', 'EXPECTEDFAIL': 'passed', 'SKIP': 'skipped'}
    lines = log.read_text().splitlines() if log.exists() else []
    tally = Tally(outcomes.get(json.loads(line)['result'], 'failed')
                  for line in lines)
    if (status or not tally) and not tally['failed']:
        tally['failed'] = 1
    return tally


def python(*arguments: object) -> Callable[[], Tally]:
    return functools.partial(script, [sys.executable, *map(str, arguments)])


def piglit_sample() -> Tally:
    """Every program that it compiles also goes through the assembler."""
    with tempfile.TemporaryDirectory() as programs:
        return (script(['env', f'VP870_SHADER_DUMP={programs}', sys.executable,
                        'tests/piglit/run.py', '--sample'])
                + python('-m', 'tests.tools.round_trip', programs)())


STEPS: dict[str, Callable[[], Tally]] = {
    **{f'lint-{name}': python(SCRIPTS / 'lint.py', name)
       for name in lint.LINTERS},
    'meson': meson_tests,
    'piglit': piglit_sample,
}


def summary(tally: Tally) -> str:
    skipped = f', {tally["skipped"]} skipped' if tally['skipped'] else ''
    return f'{tally["passed"]} passed, {tally["failed"]} failed{skipped}'


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--filter', default='', metavar='REGEX',
                        help=f'which of these to run: {", ".join(STEPS)}')
    pattern = parser.parse_args().filter
    try:
        chosen = [name for name in STEPS if re.search(pattern, name)]
    except re.error as error:
        raise Failure(f'bad filter {pattern!r}: {error}') from error
    if not chosen:
        raise Failure(f'{pattern!r} matches none of: {", ".join(STEPS)}')

    total = Tally()
    report = []
    for name in chosen:
        announce(name)
        start = time.monotonic()
        tally = STEPS[name]()
        total.update(tally)
        report.append(f'{"FAIL" if tally["failed"] else "ok":4}  {name:18}'
                      f'{time.monotonic() - start:5.0f} s  ({summary(tally)})')
    print('', *report, '', summary(total), sep='\n')
    return 1 if total['failed'] else 0


if __name__ == '__main__':
    run_main(main)
