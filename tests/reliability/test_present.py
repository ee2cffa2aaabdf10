# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs present.c under a private Xvfb and a headless Weston."""

import subprocess
import tempfile
import unittest

from tests import drivers

PRESENT = drivers.BUILD / 'tests/reliability/present'


class Present(unittest.TestCase):
    def present(self, platform: str, **settings: str) -> None:
        with tempfile.TemporaryDirectory() as pictures:
            environment = drivers.environment(
                'vp870', XDG_PICTURES_DIR=pictures, **settings)
            subprocess.run([PRESENT, platform], env=environment, cwd=pictures,
                           check=True, timeout=60)

    def test_x11(self) -> None:
        with drivers.x_display() as display:
            self.present('x11', DISPLAY=display)

    def test_wayland(self) -> None:
        with drivers.wayland_display() as display:
            self.present('wayland', WAYLAND_DISPLAY=display)
