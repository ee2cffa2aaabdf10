# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests an installation in a scratch prefix, beside the system's Mesa."""

import sys
import tempfile
import unittest
from pathlib import Path

from clients import probe
from project import ROOT, SCRIPTS, output

LINKER_SYMBOLS = {'__bss_start', '_edata', '_end'}

# Mesa's version script exports these for parts that this build lacks.
LISTED_BY_MESA = {
    '_mesa_glapi_get_context', '_mesa_glapi_get_dispatch',
    '_mesa_glapi_get_proc_offset', '_mesa_glapi_tls_Context',
    'ddebug_screen_create', 'dri2GalliumConfigQueryf', 'dri2_set_in_fence_fd',
    'driCopyContext', 'driCreateNewContext', 'dri_throttle',
    'noop_screen_create', 'trace_screen_create', 'util_run_tests'}


def install(prefix: Path, *options: str) -> None:
    output([sys.executable, SCRIPTS / 'install.py', f'--prefix={prefix}',
            *options])


class Installed(unittest.TestCase):
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.prefix = Path(scratch.name, 'a prefix')
        install(cls.prefix)

    def beside_the_system(self) -> list[str]:
        return ['env', f'__EGL_VENDOR_LIBRARY_DIRS={self.prefix}/share/glvnd/'
                'egl_vendor.d:/usr/share/glvnd/egl_vendor.d']

    def test_the_launcher_needs_nothing_from_the_checkout(self) -> None:
        driver = probe([self.prefix / 'bin/vp870-run'])
        self.assertIn('vp870', driver['gl']['renderer'])
        self.assertEqual([path for path in driver['libraries']
                          if Path(path).is_relative_to(ROOT)], [])

    def test_the_override_alone_selects_vp870(self) -> None:
        driver = probe(self.beside_the_system(),
                       MESA_LOADER_DRIVER_OVERRIDE='vp870')
        self.assertIn('vp870', driver['gl']['renderer'])

    def test_without_the_override_nothing_changes(self) -> None:
        driver = probe(self.beside_the_system())
        self.assertEqual(driver['gl'], probe([])['gl'])
        self.assertNotIn('vp870', driver['gl']['renderer'])
        self.assertEqual([path for path in driver['libraries']
                          if 'vp870/gbm' in path], [])

    def test_the_driver_is_under_25_mb(self) -> None:
        files = (self.prefix / 'lib').rglob('*')
        self.assertLess(sum(path.stat().st_size for path in files), 25e6)

    def symbols(self, pattern: str, kind: str = '--defined-only') -> set[str]:
        libraries = list((self.prefix / 'lib/vp870').glob(pattern))
        self.assertTrue(libraries)
        return {name.partition('@')[0] for library in libraries
                for name in output(['nm', '--dynamic', '--just-symbols', kind,
                                    library]).split()}

    def test_the_vendors_export_only_their_entry_points(self) -> None:
        self.assertEqual(self.symbols('libEGL*'), {'__egl_Main'})
        self.assertEqual(self.symbols('libGLX*'), {
            '__glx_Main', 'MesaGLInteropGLXExportObject',
            'MesaGLInteropGLXFlushObjects', 'MesaGLInteropGLXQueryDeviceInfo'})

    def test_gbm_exports_only_its_api(self) -> None:
        self.assertLessEqual({name for name in self.symbols('gbm/*')
                              if not name.startswith('gbm')}, LINKER_SYMBOLS)

    def test_libgallium_exports_only_what_the_vendors_import(self) -> None:
        imported = (self.symbols('lib*_vp870.so.0', '--undefined-only')
                    | self.symbols('gbm/*', '--undefined-only'))
        self.assertEqual(
            self.symbols('libgallium*') - imported - LISTED_BY_MESA, set())

    def test_every_program_has_a_manual_and_starts(self) -> None:
        programs = list(self.prefix.glob('bin/*'))
        self.assertIn(self.prefix / 'bin/vp870-replay', programs)
        for program in programs:
            with self.subTest(program.name):
                self.assertTrue(
                    (self.prefix / f'share/man/man1/{program.name}.1').exists())
                self.assertIn(program.name, output([program, '--help']))


class Removal(unittest.TestCase):
    def test_removal_leaves_only_what_was_there(self) -> None:
        with tempfile.TemporaryDirectory() as destdir:
            theirs = Path(destdir, 'usr/local/bin/theirs')
            theirs.parent.mkdir(parents=True)
            theirs.touch()
            before = set(Path(destdir).rglob('*'))
            for _ in range(2):
                install(Path('/usr/local'), f'--destdir={destdir}')
            self.assertTrue(
                Path(destdir, 'etc/glvnd/egl_vendor.d/40_vp870.json').exists())
            install(Path('/usr/local'), f'--destdir={destdir}', '--remove')
            self.assertEqual(set(Path(destdir).rglob('*')), before)


if __name__ == '__main__':
    unittest.main()
