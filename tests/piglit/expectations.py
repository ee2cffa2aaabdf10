# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Reads, checks and rewrites the lists of what vp870 does not pass."""

import re
import sys
from collections import defaultdict
from pathlib import Path
from typing import Iterator

from tests import drivers
from tests.piglit import catalogue
from tests.piglit.store import Results, is_bad

LISTS = drivers.ROOT / 'src/gallium/drivers/vp870/ci'
UNEXPLAINED = '# Cause unknown: replace this line with the cause.'


def entries(path: Path) -> Iterator[tuple[str, str]]:
    """Each line of a list, with the comment that heads its paragraph."""
    cause = ''
    for line in path.read_text().splitlines():
        if not line.strip() or line.startswith('#'):
            cause = line.strip()
        else:
            yield line, cause


def prefixes(name: str) -> Iterator[str]:
    """a, a@b and a@b@c, for a@b@c."""
    parts = name.split('@')
    return ('@'.join(parts[:length + 1]) for length in range(len(parts)))


class Expectations:
    def __init__(self, folder: Path = LISTS) -> None:
        self._fails_path = folder / 'vp870-fails.txt'
        self._unsupported_path = folder / 'vp870-unsupported.txt'
        self._skips = self._patterns(folder / 'vp870-skips.txt')
        self._flakes = self._patterns(folder / 'vp870-flakes.txt')
        self._unsupported = {line for line, _ in
                             entries(self._unsupported_path)}
        self._fails = {}
        self.unexplained = []
        for line, cause in entries(self._fails_path):
            name, _, status = line.rpartition(',')
            if not name or status not in ('Fail', 'Warn', 'Crash', 'Timeout'):
                sys.exit(f'{self._fails_path}: "{line}" is not NAME,Status')
            self._fails[name] = status.lower()
            if cause in ('', UNEXPLAINED):
                self.unexplained.append(name)

    @staticmethod
    def _patterns(path: Path) -> re.Pattern[str]:
        try:
            return re.compile('|'.join(line for line, _ in entries(path))
                              or '(?!)')
        except re.error as error:
            sys.exit(f'{path}: {error}')

    def excludes(self, name: str) -> bool:
        return bool(self._skips.search(name))

    def expected(self, name: str) -> str:
        if name in self._fails:
            return self._fails[name]
        unsupported = not self._unsupported.isdisjoint(prefixes(name))
        return 'skip' if unsupported else 'pass'

    def _outcomes(self, results: Results) -> dict[str, str]:
        """Every outcome to judge, even a listed one that did not appear."""
        outcomes = {}
        for listed in self._fails:
            for test in results.keys() & prefixes(listed):
                outcomes[listed] = results[test].status
        for test, result in results.items():
            outcomes.update(result.outcomes(test))
        return outcomes

    def surprises(self, results: Results) -> dict[str, tuple[str, str]]:
        """The expected and the actual status, wherever they differ."""
        return {name: (self.expected(name), status)
                for name, status in self._outcomes(results).items()
                if status != self.expected(name)
                and not self._flakes.search(name)}

    def update(self, results: Results, tests: list[catalogue.Test]) -> None:
        """Makes the lists match these results, leaving other tests' lines."""
        self._update_fails(self.surprises(results))
        self._update_unsupported(results, tests)

    def _update_fails(self, surprises: dict[str, tuple[str, str]]) -> None:
        header, *paragraphs = self._fails_path.read_text().split('\n\n')
        paragraphs.append('\n'.join(
            [UNEXPLAINED, *(f'{name},{status.capitalize()}'
                            for name, (_, status) in sorted(surprises.items())
                            if is_bad(status))]))
        stale = {f'{name},{expected.capitalize()}'
                 for name, (expected, _) in surprises.items()}
        kept = [header.rstrip()]
        for paragraph in paragraphs:
            lines = [line for line in paragraph.splitlines()
                     if line not in stale]
            if not all(line.startswith('#') for line in lines):
                kept.append('\n'.join(lines))
        self._fails_path.write_text('\n\n'.join(kept) + '\n')

    def _update_unsupported(self, results: Results,
                            tests: list[catalogue.Test]) -> None:
        """Lists the skips, naming a whole directory where that is exact."""
        old_subtests = defaultdict(list)
        for line in self._unsupported:
            for prefix in prefixes(line):
                old_subtests[prefix].append(line)

        skipped: list[str] = []
        supported: set[str] = set()
        for name in (test.name for test in tests):
            if name in results:
                outcomes = results[name].outcomes(name)
            elif self.excludes(name):
                continue
            else:
                outcomes = {each: self.expected(each)
                            for each in (name, *old_subtests[name])}
            for each, status in outcomes.items():
                if status == 'skip':
                    skipped.append(each)
                else:
                    supported.update(prefixes(each))

        lines = {next((prefix for prefix in prefixes(name)
                       if prefix not in supported), name) for name in skipped}
        header = self._unsupported_path.read_text().split('\n\n')[0].rstrip()
        self._unsupported_path.write_text(
            '\n'.join([header, '', *sorted(lines)]).rstrip() + '\n')
