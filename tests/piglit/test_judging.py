# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Checks the code that decides whether a piglit run is good."""

import tempfile
import unittest
from pathlib import Path

from tests.piglit import catalogue, report
from tests.piglit.expectations import Expectations
from tests.piglit.store import Result, Store

PASS, FAIL, SKIP = (Result(status, {}) for status in ('pass', 'fail', 'skip'))


class Judging(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def lists(self, **contents: str) -> Expectations:
        for kind in ('fails', 'flakes', 'skips', 'unsupported'):
            (self.folder / f'vp870-{kind}.txt').write_text(
                f'# Header.\n\n{contents.get(kind, "")}')
        return Expectations(self.folder)

    def test_every_change_of_status_is_a_surprise(self) -> None:
        lists = self.lists(fails='# Why.\na@fixed,Fail\na@known,Fail\n',
                           flakes='flaky', unsupported='b')
        self.assertEqual(
            lists.surprises({'a@fixed': PASS, 'a@known': FAIL, 'a@new': FAIL,
                             'a@flaky': FAIL, 'a@gone': SKIP, 'a@good': PASS,
                             'b@absent': SKIP, 'b@added': PASS, 'bb': SKIP}),
            {'a@fixed': ('fail', 'pass'), 'a@new': ('pass', 'fail'),
             'a@gone': ('pass', 'skip'), 'b@added': ('skip', 'pass'),
             'bb': ('pass', 'skip')})

    def test_a_crash_counts_after_subtests_that_passed(self) -> None:
        ours = {'t': Result('crash', {'one': 'pass'})}
        self.assertEqual(self.lists().surprises(ours), {'t': ('pass', 'crash')})
        self.assertEqual(
            report.compare(ours, {'t': Result('pass', {'one': 'pass'})}, False),
            (2, [report.Miss('t', 't', 'crash')]))

    def test_a_failure_needs_a_cause(self) -> None:
        lists = self.lists(fails='# Why.\na,Fail\n\nb,Fail\n')
        self.assertEqual(lists.unexplained, ['b'])

    def test_update_keeps_causes_and_tests_that_did_not_run(self) -> None:
        results = {'a@fixed': PASS, 'a@new': FAIL, 'b@1': SKIP, 'b@2': SKIP,
                   'c@1': PASS}
        names = [*results, 'a@known', 'c@2']
        self.lists(fails='# Old.\na@fixed,Fail\n\n# Why.\na@known,Fail\n',
                   unsupported='c').update(
            results, [catalogue.Test(name, '') for name in names])

        updated = Expectations(self.folder)
        self.assertEqual(updated.surprises({**results, 'a@known': FAIL}), {})
        self.assertEqual(updated.unexplained, ['a@new'])
        self.assertEqual((self.folder / 'vp870-unsupported.txt').read_text(),
                         '# Header.\n\nb\nc@2\n')

    def test_a_skip_is_a_miss_unless_only_advertised_counts(self) -> None:
        ours = {'a': SKIP, 'b': PASS, 'c': FAIL}
        peer = {'a': Result('pass', {'x': 'pass'}), 'b': PASS, 'c': FAIL}
        self.assertEqual(report.compare(ours, peer, False),
                         (2, [report.Miss('a', 'a@x', 'skip')]))
        self.assertEqual(report.compare(ours, peer, True), (1, []))

    def test_a_resumed_run_knows_what_it_has_done(self) -> None:
        store = Store(self.folder / 'store.sqlite')
        store.put('a', FAIL, {})
        store.put('b', FAIL, {})
        mark = store.latest_row()
        store.put('b', PASS, {})
        self.assertEqual(store.recorded_since(mark), {'b'})
        self.assertEqual(store.results(['a', 'b']), {'a': FAIL, 'b': PASS})
