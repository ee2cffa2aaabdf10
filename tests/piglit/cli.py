# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs piglit on vp870 and checks the results against the expectations.

Each test's latest result is kept, so runs of different tests add up. An
interrupted run goes on where it stopped, unless the driver has changed.
"""

import argparse
import hashlib
import os
import re
import signal
import sys
import time
from collections import Counter
from pathlib import Path

from tests import drivers
from tests.piglit import catalogue, report, runner
from tests.piglit.catalogue import Test
from tests.piglit.expectations import Expectations
from tests.piglit.store import Results, Store

RESULTS = drivers.BUILD / 'piglit'

Tally = Counter[str]

# The fastest executor runs one test in 50. Each other runs a fifth of those.
SAMPLE_ONE_IN = 50
SMALL_SAMPLE_ONE_IN = 5


def pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text, re.IGNORECASE)
    except re.error as error:
        raise argparse.ArgumentTypeError(f'bad regular expression: {error}')


def shard(text: str) -> slice:
    found = re.fullmatch(r'(\d+)/(\d+)', text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise argparse.ArgumentTypeError('give i/n, with i from 1 to n')
    return slice(int(found[1]) - 1, None, int(found[2]))


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError('must be at least 1')
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog='run.py', description=__doc__)
    add = parser.add_argument_group('which tests').add_argument
    add('-t', '--filter', type=pattern, action='append', default=[],
        metavar='REGEX', help='only names that match (repeatable)')
    add('-x', '--exclude', type=pattern, action='append', default=[],
        metavar='REGEX', help='no names that match (repeatable)')
    add('-p', '--profile', action='append',
        choices=(*catalogue.PROFILES, 'sanity'),
        help='only this profile (repeatable)')
    add('--shard', type=shard, default=slice(None), metavar='I/N')
    add('--one-in', type=positive, default=1, metavar='N',
        help='a fixed share of every group')
    add('--sample', action='store_true',
        help='the sample of `make check`, on every executor')
    add('--failed', action='store_true',
        help='only what vp870 failed, crashed or timed out on last time')

    add = parser.add_argument_group('how to run').add_argument
    add('--peer', choices=drivers.PEERS, help='run this driver instead')
    add('-j', '--jobs', type=positive, default=len(os.sched_getaffinity(0)))
    add('--timeout', type=positive, default=180, metavar='SECONDS',
        help='for each test (default: %(default)s)')
    add('--memory', type=int, default=8, metavar='GB',
        help='address space for each test; 0 for any (default: %(default)s)')
    add('--isolate', action='store_true',
        help='give every shader test a process of its own')
    add = parser.add_mutually_exclusive_group().add_argument
    add('--resume', action='store_true',
        help='run only tests without a result (the default for a peer)')
    add('--fresh', action='store_true', help='run every selected test')
    add('-n', '--no-run', action='store_true', help='report stored results')
    add('--list', action='store_true', help='print the selected names')

    add = parser.add_argument_group('what to report').add_argument
    add('-c', '--compare', action='store_true',
        help='list what llvmpipe passes and vp870 does not, with commands and '
        'output, in place of checking the expectations')
    add('-a', '--advertised', action='store_true',
        help='leave what vp870 skips out of the comparison')
    add('-v', '--verbose', action='store_true', help='cut no list short')
    add('--html', action='store_true',
        help="write piglit's HTML summary, as a full run always does")
    add('--update', action='store_true',
        help='rewrite the expectations to match')
    return parser.parse_args()


def open_store(driver: str) -> Store:
    """A peer's results outlive the build, so they are in the cache."""
    folder = drivers.CACHE / 'piglit' if driver in drivers.PEERS else RESULTS
    return Store(folder / f'{driver}.sqlite')


def select(options: argparse.Namespace, lists: Expectations) -> list[Test]:
    def wanted(name: str) -> bool:
        return ((not options.filter or catalogue.matches(options.filter, name))
                and not catalogue.matches(options.exclude, name)
                and not lists.excludes(name))

    tests = catalogue.load(options.profile or catalogue.PROFILES, wanted)
    tests = catalogue.sample(
        tests, SAMPLE_ONE_IN if options.sample else options.one_in)
    tests = tests[options.shard]
    if not tests:
        sys.exit('no test matches')
    if options.failed:
        last = open_store('vp870').results(test.name for test in tests)
        tests = [test for test in tests
                 if test.name in last and last[test.name].failed()]
    return tests


def fingerprint(tests: list[Test], environment: drivers.Environment) -> str:
    """Changes with the selection, the driver's libraries or its settings."""
    libraries = [(path, path.stat().st_mtime_ns) for folder in
                 environment.get('LD_LIBRARY_PATH', '').split(':') if folder
                 for path in sorted(Path(folder).glob('*.so*'))
                 if path.exists()]
    settings = sorted(item for item in environment.items()
                      if item[0].startswith('VP870_'))
    names = [test.name for test in tests]
    return hashlib.sha256(
        repr((names, libraries, settings)).encode()).hexdigest()


def run(tests: list[Test], store: Store, options: argparse.Namespace,
        **settings: str) -> None:
    environment = drivers.environment(options.peer or 'vp870', **settings)
    this_run = fingerprint(tests, environment)
    interrupted, first_row = store.note('unfinished') or (None, 0)
    if options.fresh or interrupted != this_run:
        first_row = store.latest_row()
    store.set_note('unfinished', (this_run, first_row))

    keep_all = options.resume or (options.peer and not options.fresh)
    done = store.recorded_since(0 if keep_all else first_row)
    tests = [test for test in tests if test.name not in done]
    if tests:
        start = time.monotonic()
        runner.run(tests, environment, store, runner.Limits(
            options.jobs, options.timeout, options.memory, options.isolate))
        print(f'ran {len(tests)} tests in {time.monotonic() - start:.0f} s')
    store.set_note('unfinished', None)


def check(results: Results, lists: Expectations, verbose: bool) -> Tally:
    """Tallies outcomes: an expected failure passes, any surprise fails."""
    surprises = lists.surprises(results)
    problems = [f'{name}: {status}, expected {expected}'
                for name, (expected, status) in sorted(
                    surprises.items(), key=lambda item: item[1][1] == 'skip')]
    problems += [f'{name}: listed without a cause'
                 for name in lists.unexplained]
    print(f'{len(problems)} differences from the expectations')
    report.print_lines(problems, None if verbose else report.LISTED, '  ')

    tally = Tally('skipped' if status == 'skip' else 'passed'
                  for test, result in results.items()
                  for name, status in result.outcomes(test).items()
                  if name not in surprises)
    return tally + Tally(failed=len(problems))


def compare(results: Results, store: Store,
            options: argparse.Namespace) -> Tally:
    peer = open_store('llvmpipe').results(results)
    total, misses = report.compare(results, peer, options.advertised)
    unjudged = {name: result for name, result in results.items()
                if name not in peer}
    failures = report.failures(unjudged)
    if options.compare:
        report.print_misses(store, misses + failures, options.verbose)
        print()
        report.print_groups(misses + failures, options.verbose)
    if total:
        which = ' and vp870 does not skip' if options.advertised else ''
        passed = total - len(misses)
        print(f'of the results that llvmpipe passes{which}, vp870 passes '
              f'{passed} of {total} ({10000 * passed // total / 100:.2f}%)')
    if unjudged and (peer or options.compare):
        print(f'llvmpipe has not run {len(unjudged)} of these tests; '
              f'vp870 has {len(failures)} failures among them')
    return Tally(passed=total - len(misses), failed=len(misses + failures))


def run_and_judge(tests: list[Test], lists: Expectations,
                  options: argparse.Namespace, executor: str = '') -> Tally:
    label = options.peer or (f'vp870-{executor}' if executor else 'vp870')
    store = open_store(label)
    if not options.no_run:
        run(tests, store, options,
            **({'VP870_EXECUTOR': executor} if executor else {}))

    results = store.results(test.name for test in tests)
    print(f'{label}: {report.counts(results)}')
    if len(results) < len(tests):
        print(f'{len(tests) - len(results)} tests have no result yet')
    if options.peer:
        if options.compare:
            report.print_misses(store, report.failures(results),
                                options.verbose)
        return Tally()

    against_peer = compare(results, store, options)
    if options.update:
        # An earlier executor of this run may have rewritten the lists.
        Expectations().update(results, catalogue.load(catalogue.PROFILES))
        lists = Expectations()
    return (against_peer if options.compare
            else check(results, lists, options.verbose))


def main() -> int:
    options = parse_arguments()
    lists = Expectations()
    tests = select(options, lists)
    if options.list:
        print('\n'.join(test.name for test in tests))
        return 0

    tally = run_and_judge(tests, lists, options)
    if options.sample and not options.peer:
        *slower, fastest = drivers.supported_executors()
        for executor in drivers.EXECUTORS:
            if executor in slower:
                tally += run_and_judge(tests[::SMALL_SAMPLE_ONE_IN], lists,
                                       options, executor)
            elif executor != fastest:
                print(f'vp870-{executor}: skipped, this CPU lacks it')

    partial = (options.filter or options.profile or options.sample
               or options.failed or options.one_in > 1 or options.no_run)
    if options.html or not partial:
        RESULTS.mkdir(parents=True, exist_ok=True)
        report.write_html({driver: open_store(driver) for driver
                           in ('llvmpipe', options.peer or 'vp870')},
                          [test.name for test in tests], RESULTS)
    if tally and not options.compare:
        print(', '.join(f'{tally[outcome]} {outcome}'
                        for outcome in ('passed', 'failed', 'skipped')))
    return 1 if tally['failed'] else 0


if __name__ == '__main__':
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit('interrupted: the same command goes on from here')
