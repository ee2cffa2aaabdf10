# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests the logic of the build scripts on small made-up inputs."""

import difflib
import os
import sys
import tempfile
import unittest
from pathlib import Path

import check
import include_rules
import mesa_tree
import upstream
from project import DRIVER, FRONTEND, Failure


class PatchSeries(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.tree = Path(scratch.name)
        for name in 'ab':
            (self.tree / name).write_text('old\n')

    def patch(self, name: str, before: str, after: str) -> Path:
        path = self.tree / f'{name}-{after}.patch'
        path.write_text(''.join(difflib.unified_diff(
            [f'{before}\n'] if before else [], [f'{after}\n'],
            f'a/{name}' if before else '/dev/null', f'b/{name}')))
        return path

    def test_an_edited_patch_rewrites_only_its_file(self) -> None:
        kept = self.patch('a', 'old', 'new')
        mesa_tree.apply_series(self.tree, [kept, self.patch('b', 'old', 'x')])
        os.utime(self.tree / 'a', (1, 1))
        mesa_tree.apply_series(self.tree, [kept, self.patch('b', 'old', 'y')])
        self.assertEqual((self.tree / 'a').read_text(), 'new\n')
        self.assertEqual((self.tree / 'a').stat().st_mtime, 1)
        self.assertEqual((self.tree / 'b').read_text(), 'y\n')

    def test_a_dropped_patch_is_undone(self) -> None:
        mesa_tree.apply_series(self.tree, [self.patch('a', 'old', 'new'),
                                           self.patch('c', '', 'added')])
        self.assertEqual((self.tree / 'c').read_text(), 'added\n')
        mesa_tree.apply_series(self.tree, [])
        self.assertEqual((self.tree / 'a').read_text(), 'old\n')
        self.assertFalse((self.tree / 'c').exists())

    def test_a_bad_patch_changes_nothing_and_keeps_failing(self) -> None:
        series = [self.patch('a', 'old', 'new'), self.patch('b', 'no', 'x')]
        for _ in range(2):
            with self.assertRaises(Failure):
                mesa_tree.apply_series(self.tree, series)
        self.assertEqual((self.tree / 'a').read_text(), 'old\n')

    def test_lines_are_counted_over_all_patches(self) -> None:
        series = [self.patch('a', 'old', 'new'), self.patch('c', '', 'added')]
        self.assertEqual(mesa_tree.changed_lines(series), (2, 1))

    def test_mesa_gains_at_most_200_lines(self) -> None:
        added, _ = mesa_tree.changed_lines(mesa_tree.required_series())
        self.assertLessEqual(added, 200)


class IncludeRules(unittest.TestCase):
    def test_each_boundary(self) -> None:
        for path, name, allowed in (
                (DRIVER / 'isa/x.c', 'util/macros.h', True),
                (DRIVER / 'isa/x.c', 'hw/x.h', False),
                (DRIVER / 'vpu/exec/x.c', 'isa/x.h', True),
                (DRIVER / 'vpu/exec/x.c', 'nir.h', False),
                (DRIVER / 'vpu/x.c', 'util/u_inlines.h', False),
                (DRIVER / 'vpu/x.c', 'vpu/../compiler/x.h', False),
                (DRIVER / 'lib/x.c', 'nir_builder.h', True),
                (DRIVER / 'lib/x.c', 'vpu/x.h', False),
                (DRIVER / 'compiler/x.c', 'pipe/p_context.h', False),
                (DRIVER / 'x.c', 'pipe/p_context.h', True),
                (DRIVER / 'x.c', 'vpu/exec/x.h', False),
                (DRIVER / 'x.c', 'draw/draw_context.h', False),
                (DRIVER / 'feedback/x.c', 'draw/draw_private.h', True),
                (DRIVER / 'feedback/x.c', 'vpu/vp870_vpu.h', False),
                (FRONTEND / 'x.c', 'main/context.h', False),
                (FRONTEND / 'bridge/x.c', 'main/context.h', True)):
            with self.subTest(path=path, name=name):
                found = include_rules.violations(path, f'#include "{name}"')
                self.assertEqual(not list(found), allowed)


class Counting(unittest.TestCase):
    def test_closing_lines_and_exit_codes(self) -> None:
        for program, expected in (
                ('pass', '1 passed, 0 failed'),
                ('exit(3)', '0 passed, 1 failed'),
                ('print("5 passed, 2 failed"); exit(1)', '5 passed, 2 failed'),
                ('print("5 passed, 0 failed"); exit(1)', '5 passed, 1 failed')):
            tally = check.script([sys.executable, '-c', program])
            self.assertEqual(check.summary(tally), expected)


class Features(unittest.TestCase):
    def test_only_what_the_driver_has_is_marked(self) -> None:
        template = ('GL 3.0, GLSL 1.30 --- all DONE: iris{0}\n'
                    '  GL_A    DONE (v3d)\n'
                    'GL 4.0, GLSL 4.00 --- all DONE: iris\n'
                    '  GL_B    DONE (v3d{0})\n'
                    '  GL_C    DONE (v3d)\n'
                    '  GL_D    DONE (all drivers)\n')
        self.assertEqual(
            upstream.mark_features(template.format(''), {'GL': '3.3'},
                                   {'GL_A', 'GL_B', 'GL_D'}),
            template.format(', vp870'))


if __name__ == '__main__':
    unittest.main()
