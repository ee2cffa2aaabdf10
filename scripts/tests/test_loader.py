# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests that the launcher selects vp870 on each EGL platform."""

import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from clients import probe
from project import BUILD, output

RUN = BUILD / 'vp870-run'
XVFB = ['xvfb-run', '--auto-servernum', '--server-args=-screen 0 64x64x24']


class Loader(unittest.TestCase):
    def test_egl_without_a_display(self) -> None:
        for platform in 'surfaceless', 'device':
            with self.subTest(platform):
                driver = probe([RUN], platform)
                self.assertIn('vp870', driver['gl']['renderer'])
                self.assertIn('vp870', driver['gles']['renderer'])

    def test_egl_on_x11(self) -> None:
        self.assertIn('vp870', probe([*XVFB, RUN], 'x11')['gl']['renderer'])

    def test_egl_on_wayland(self) -> None:
        with tempfile.TemporaryDirectory() as runtime:
            socket = Path(runtime, 'display')
            weston = subprocess.Popen(
                ['env', f'XDG_RUNTIME_DIR={runtime}', 'weston', '--no-config',
                 '--backend=headless-backend.so', '--shell=kiosk-shell.so',
                 f'--socket={socket.name}'], stderr=subprocess.DEVNULL)
            try:
                while not socket.exists() and weston.poll() is None:
                    time.sleep(0.05)
                driver = probe([RUN], 'wayland', WAYLAND_DISPLAY=str(socket))
            finally:
                weston.terminate()
                weston.wait()
        self.assertIn('vp870', driver['gl']['renderer'])

    def test_the_override_outranks_gallium_driver(self) -> None:
        driver = probe([RUN], GALLIUM_DRIVER='llvmpipe')
        self.assertIn('vp870', driver['gl']['renderer'])

    def test_the_launcher_passes_arguments_and_status(self) -> None:
        self.assertEqual(output([RUN, 'printf', '%s|', 'a b', '$c']), 'a b|$c|')
        self.assertEqual(subprocess.call([RUN, 'sh', '-c', 'exit 7']), 7)
        self.assertEqual(subprocess.call([RUN], stderr=subprocess.DEVNULL), 2)


if __name__ == '__main__':
    unittest.main()
