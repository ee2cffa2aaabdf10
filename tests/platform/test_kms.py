# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs kmscube and kms.c on a display without 3D hardware."""

import tempfile
import unittest
from pathlib import Path

from PIL import Image

from tests import drivers
from tests.platform import pictures
from tests.platform.machine import Machine

WIDTH, HEIGHT = 640, 480
PROGRAMS = drivers.BUILD / 'tests/platform'
ON_VP870 = drivers.BUILD / 'vp870-run'


class Kms(unittest.TestCase):
    machine: Machine

    @classmethod
    def setUpClass(cls) -> None:
        directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(directory.cleanup)
        cls.machine = Machine(Path(directory.name), WIDTH, HEIGHT)
        cls.addClassCleanup(cls.machine.stop)

    def last_frame(self, launcher: str | Path,
                   *command: str | Path) -> tuple[str, Image.Image]:
        self.machine.start(launcher, 'env', 'MESA_SHADER_CACHE_DISABLE=true',
                           f'LD_PRELOAD={PROGRAMS}/liblinger.so', *command)
        said = self.machine.read_until(r'\[lingering\]')
        self.assertIn('[lingering]', said)
        with Image.open(self.machine.screen_dump()) as screen:
            frame = screen.convert('RGB')
        self.machine.type('')
        self.machine.finish()
        return said, frame

    def test_kmscube_looks_as_on_the_system_s_llvmpipe(self) -> None:
        frames = []
        for driver, launcher in ('vp870', str(ON_VP870)), ('llvmpipe', 'env'):
            said, frame = self.last_frame(launcher, 'kmscube', '--count=5')
            self.assertRegex(said, f'renderer: "{driver}')
            frames.append(pictures.path_for('kmscube', driver))
            frame.save(frames[-1])
        pictures.check_agree(*frames)

    def test_the_screen_has_every_pixel(self) -> None:
        _, frame = self.last_frame(ON_VP870, PROGRAMS / 'kms', 'scan-out')
        # This is rig_pattern() for the last of kms.c's frames.
        expected = b''.join(
            (x + y * 4099 + 6 * 65537).to_bytes(4, 'little')[:3]
            for y in reversed(range(HEIGHT)) for x in range(WIDTH))
        self.assertTrue(frame.tobytes() == expected)

    def test_buffers(self) -> None:
        for name in ('export-bo', 'export-texture', 'read-only', 'formats',
                     'release'):
            with self.subTest(name):
                self.machine.start(ON_VP870, PROGRAMS / 'kms', name)
                self.machine.finish()
