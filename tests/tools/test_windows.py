# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Real programs in a window: a replay has the bytes that the X server shows."""

import ctypes
import os
import re
import shutil
import signal
import subprocess
import time
import unittest

from bench import programs
from tests import drivers
from tests.tools.case import ToolCase

WIDTH, HEIGHT = 320, 240
Z_PIXMAP = 2


class XImage(ctypes.Structure):
    _fields_ = [('size_and_format', ctypes.c_int * 4),
                ('data', ctypes.c_void_p)]


def screen_rows(display: str, width: int = 1280,
                height: int = 1024) -> list[bytes]:
    x11 = ctypes.CDLL('libX11.so.6')
    x11.XOpenDisplay.restype = ctypes.c_void_p
    x11.XGetImage.restype = ctypes.POINTER(XImage)
    connection = ctypes.c_void_p(x11.XOpenDisplay(display.encode()))
    root = ctypes.c_ulong(x11.XDefaultRootWindow(connection))
    image = x11.XGetImage(connection, root, 0, 0, width, height,
                          ctypes.c_long(-1), Z_PIXMAP)
    bgrx = ctypes.string_at(image.contents.data, 4 * width * height)
    x11.XCloseDisplay(connection)

    rgb = bytearray(3 * width * height)
    for channel in range(3):
        rgb[channel::3] = bgrx[2 - channel::4]
    return [bytes(rgb[at:at + 3 * width])
            for at in range(0, len(rgb), 3 * width)]


def shows(screen: list[bytes], picture: list[bytes]) -> bool:
    middle = len(picture) // 2
    for y in range(len(screen) - len(picture) + 1):
        x = screen[y + middle].find(picture[middle])
        if x >= 0 and all(screen[y + i].startswith(row, x)
                          for i, row in enumerate(picture)):
            return True
    return False


class Windows(ToolCase):
    def frames(self) -> list[int]:
        listing = subprocess.run(
            [drivers.BUILD / 'bin/vp870-replay', self.directory / 'live.cap',
             '--list'], capture_output=True, text=True).stdout
        return [int(n) for n in re.findall(r'frame (\d+) ends', listing)]

    def freeze(self, command: list[str], first_frame: int) -> list[bytes]:
        """Captures some frames, and returns the screen as the last left it."""
        with drivers.x_display() as display, subprocess.Popen(
                command, cwd=self.directory, stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL, start_new_session=True,
                env=drivers.environment(
                    'vp870', DISPLAY=display, HOME=str(self.directory),
                    SDL_AUDIODRIVER='dummy', VP870_CAPTURE='live.cap',
                    VP870_CAPTURE_FRAMES=f'{first_frame}-')) as program:
            try:
                while len(self.frames()) < 3:
                    self.assertIsNone(program.poll(), 'the program has ended')
                    time.sleep(0.05)
                os.killpg(program.pid, signal.SIGSTOP)
                time.sleep(0.5)
                return screen_rows(display)
            finally:
                if program.poll() is None:
                    os.killpg(program.pid, signal.SIGKILL)

    def check(self, command: list[str], first_frame: int) -> None:
        screen = self.freeze(command, first_frame)

        # The program may have been stopped before it showed its last frame.
        for executor in drivers.supported_executors():
            pictures = []
            for frame in self.frames()[-2:]:
                self.output('vp870-replay', 'live.cap', '--executor', executor,
                            '--frame', frame, '-o', 'out.png')
                pictures.append(self.picture('out.png'))
            self.assertGreater(len(set(pictures[0])), HEIGHT // 4)
            self.assertTrue(any(shows(screen, rows) for rows in pictures))

    def test_glmark2(self) -> None:
        self.check([drivers.require('glmark2', 'glmark2-x11'), '-s',
                    f'{WIDTH}x{HEIGHT}', '-b', 'refract:duration=200'], 2)

    def test_the_hud_gets_the_counters(self) -> None:
        names = ('primitives', 'lane-occupancy', 'fragment-time')
        with drivers.x_display() as display:
            self.output('vp870-run', drivers.require('glmark2', 'glmark2-x11'),
                        '-s', f'{WIDTH}x{HEIGHT}', '-b', 'texture:nframes=8',
                        DISPLAY=display, GALLIUM_HUD=','.join(names),
                        GALLIUM_HUD_PERIOD='0', GALLIUM_HUD_DUMP_DIR='.')
        primitives, occupancy, microseconds = (
            float(self.read(name.replace('-', '_')).split()[-1])
            for name in names)
        self.assertEqual(primitives, 12, 'the scene is one cube')
        self.assertTrue(50 < occupancy < 100, occupancy)
        self.assertGreater(microseconds, 0)

    @unittest.skipUnless(shutil.which('/usr/games/openarena'),
                         'openarena is not installed')
    def test_openarena(self) -> None:
        self.check(programs.openarena(WIDTH, HEIGHT, self.directory), 150)


if __name__ == '__main__':
    unittest.main()
