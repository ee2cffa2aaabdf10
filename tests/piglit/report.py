# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Turns stored results into counts, comparisons and piglit's HTML summary."""

import json
import subprocess
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from tests.piglit import catalogue
from tests.piglit.store import STATUSES, Results, Store, is_bad

LISTED = 25
OUTPUT_LINES = 8
COMMAND_LENGTH = 500


class Miss(NamedTuple):
    test: str
    outcome: str
    status: str


def counts(results: Results) -> str:
    tally = Counter(status for name, result in results.items()
                    for status in result.outcomes(name).values())
    cpu_seconds = sum(result.cpu_seconds for result in results.values())
    return (', '.join(f'{tally[status]} {status}' for status in STATUSES)
            + f' ({len(results)} tests, {cpu_seconds:.0f} s of CPU)')


def compare(ours: Results, peer: Results,
            advertised: bool) -> tuple[int, list[Miss]]:
    """How many outcomes the peer passes, and which of those we do not.

    With `advertised`, one that we skip is left out of both.
    """
    total = 0
    misses = []
    for test in sorted(ours.keys() & peer.keys()):
        own = ours[test].outcomes(test)
        absent = ours[test].status if is_bad(ours[test].status) else 'skip'
        passed = {name: own.get(name, absent) for name, status
                  in peer[test].outcomes(test).items() if status == 'pass'}
        if is_bad(own.get(test, 'pass')) and not peer[test].failed() and (
                set(passed.values()) == {'pass'}):
            passed[test] = own[test]
        for name, status in passed.items():
            if status == 'skip' and advertised:
                continue
            total += 1
            if status != 'pass':
                misses.append(Miss(test, name, status))
    return total, misses


def failures(results: Results) -> list[Miss]:
    return [Miss(test, name, status) for test, result in results.items()
            for name, status in result.outcomes(test).items()
            if is_bad(status)]


def print_lines(lines: list[str], limit: int | None, indent: str) -> None:
    for line in lines[:limit]:
        print(indent + line[:None if limit is None else 240])
    if limit is not None and len(lines) > limit:
        print(f'{indent}... and {len(lines) - limit} more')


def print_test(store: Store, misses: list[Miss], verbose: bool) -> None:
    test = misses[0].test
    details = store.details(test)
    statuses = '/'.join(sorted({miss.status for miss in misses}))
    subtests = [miss.outcome[len(test) + 1:] for miss in misses
                if miss.outcome != test]
    print(f'  {statuses}: {test.rpartition("@")[2]}')
    if subtests:
        print_lines([f'{len(subtests)} subtests: {", ".join(subtests)}'],
                    None if verbose else 1, '    ')
    if statuses != 'skip' or verbose:
        command = details['command']
        if len(command) > COMMAND_LENGTH and not verbose:
            command = f'{command[:COMMAND_LENGTH]}... (--verbose has the rest)'
        print(f'    $ {command}')
    output = f'{details["err"]}\n{details["out"]}'.splitlines()
    print_lines([line for line in output if line.strip()],
                None if verbose else OUTPUT_LINES, '    | ')


def print_misses(store: Store, misses: list[Miss], verbose: bool) -> None:
    """Each test's command and output, under its directory."""
    tree: dict[str, dict[str, list[Miss]]] = defaultdict(
        lambda: defaultdict(list))
    for miss in misses:
        tree[catalogue.directory(miss.test)][miss.test].append(miss)
    for directory, tests in sorted(tree.items()):
        print(f'\n{directory}')
        for of_one_test in tests.values():
            print_test(store, of_one_test, verbose)


def print_groups(misses: list[Miss], verbose: bool) -> None:
    """Where the misses are, worst group first."""
    groups: dict[str, Counter[str]] = defaultdict(Counter)
    for miss in misses:
        groups[catalogue.group(miss.test)][miss.status] += 1
    ranked = sorted(groups.items(), key=lambda item: -item[1].total())
    print_lines([f'{group}: ' + ', '.join(f'{number} {status}' for
                                          status, number in tally.items())
                 for group, tally in ranked],
                None if verbose else LISTED, '  ')


def write_html(stores: dict[str, Store], names: list[str],
               folder: Path) -> None:
    """Has piglit summarise the stores side by side."""
    version = catalogue.framework('backends.json').CURRENT_JSON_VERSION
    paths = []
    for driver, store in stores.items():
        tests = {name: store.details(name) for name in store.results(names)}
        if tests:
            paths.append(folder / f'{driver}.json')
            paths[-1].write_text(json.dumps({
                'results_version': version, 'name': driver, 'tests': tests}))
    subprocess.run(['piglit', 'summary', 'html', '--overwrite',
                    '--exclude-details=pass', '--exclude-details=skip',
                    folder / 'html', *paths], check=True)
    print(f'summary: {folder}/html/index.html')
