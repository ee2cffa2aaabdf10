# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs x11.c through GLX and EGL, under a private Xvfb."""

import subprocess
import unittest

from tests import drivers

PROGRAM = drivers.BUILD / 'tests/platform/x11'

BOTH = ['shared-memory', 'swap-interval', 'pbuffer', 'pixmap', 'samples-4']

# GLX has only the sample counts of the X server's own driver.
EGL_ONLY = ['samples-2', 'samples-8']
GLX_ONLY = ['single-buffer', 'texture-from-pixmap', 'read-front', 'draw-front']


class X11(unittest.TestCase):
    def run_all(self, display: str, interface: str, names: list[str]) -> None:
        environment = drivers.environment('vp870', DISPLAY=display)
        for name in names:
            with self.subTest(name, interface=interface):
                subprocess.run([PROGRAM, name, interface], env=environment,
                               check=True, timeout=60)

    def test_drawables(self) -> None:
        with drivers.x_display() as display:
            self.run_all(display, 'glx', BOTH + GLX_ONLY)
            self.run_all(display, 'egl', BOTH + EGL_ONLY)

    def test_server_without_shared_memory(self) -> None:
        with drivers.x_display('-extension', 'MIT-SHM') as display:
            for interface in 'glx', 'egl':
                self.run_all(display, interface, ['no-shared-memory'])
