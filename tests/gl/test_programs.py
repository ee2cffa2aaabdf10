# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs Debian's unmodified OpenGL programs on vp870."""

import json
import os
import re
import subprocess
import unittest
from pathlib import Path

from bench.parts import SCENE
from tests import drivers

TRIANGLE = (str(SCENE), '-s', '32x32', '-n', '0', 'triangle')
SYSTEM_VENDORS = Path('/usr/share/glvnd/egl_vendor.d')


class WithDisplay(unittest.TestCase):
    def setUp(self) -> None:
        self.environment = drivers.environment(
            'vp870', DISPLAY=self.enterContext(drivers.x_display()))

    def output(self, *command: str, status: int | None = 0) -> str:
        done = subprocess.run(command, env=self.environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              errors='replace')
        if status is not None:
            self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout


class Tools(WithDisplay):
    def test_glxinfo(self) -> None:
        output = self.output('glxinfo', '-B')
        self.assertRegex(output, r'OpenGL renderer string: .*vp870')
        self.assertRegex(output, r'OpenGL ES profile version string: OpenGL ES')

    def test_eglinfo(self) -> None:
        # Its status counts the platforms that this machine lacks.
        _, *pieces = re.split(r'^(\w+) platform:$', flags=re.MULTILINE,
                              string=self.output('eglinfo', status=None))
        sections = dict(zip(pieces[::2], pieces[1::2]))
        for platform in ('X11', 'Surfaceless', 'Device'):
            with self.subTest(platform):
                self.assertIn('vp870', sections[platform])

    def test_glxgears(self) -> None:
        """It reports its frames after five seconds, and never ends."""
        with subprocess.Popen(['stdbuf', '-oL', 'glxgears', '-info'], text=True,
                              env=self.environment,
                              stdout=subprocess.PIPE) as gears:
            output = ''
            for line in gears.stdout or ():
                output += line
                if 'frames in' in line:
                    break
            gears.terminate()
        self.assertRegex(output, r'GL_RENDERER *= .*vp870')
        self.assertRegex(output, r'[1-9]\d+ frames in')


class Glmark2(WithDisplay):
    def validate(self, program: str) -> None:
        output = self.output(program, '--validate')
        self.assertRegex(output, r'GL_RENDERER: .*vp870')

        # Glmark2 has no reference for some scenes, and calls those unknown.
        verdicts = [line.rpartition(': ')[2] for line in output.splitlines()
                    if line.startswith('[')]
        self.assertEqual(set(verdicts) - {'Unknown'}, {'Success'}, output)

    def test_desktop(self) -> None:
        self.validate('glmark2')

    def test_es(self) -> None:
        self.validate('glmark2-es2')


class Loading(WithDisplay):
    def test_no_llvm(self) -> None:
        self.environment['LD_DEBUG'] = 'libs'
        for command in (TRIANGLE, ('glxinfo', '-B')):
            with self.subTest(command[0]):
                loaded = ' '.join(
                    Path(path).name for path in re.findall(
                        r'calling init: (.*)', self.output(*command)))
                self.assertIn('libgallium-vp870', loaded)
                self.assertNotIn('llvm', loaded.lower())

    def test_egl_declines_without_the_override(self) -> None:
        del self.environment['MESA_LOADER_DRIVER_OVERRIDE']
        self.assertIn('no EGL driver', self.output(*TRIANGLE, status=1))

    def test_glx_declines_without_the_override(self) -> None:
        del self.environment['MESA_LOADER_DRIVER_OVERRIDE']
        self.assertNotRegex(self.output('glxinfo', '-B', status=None),
                            r'renderer string: .*vp870')

    def test_the_override_chooses_between_us_and_the_system(self) -> None:
        self.environment['__EGL_VENDOR_LIBRARY_FILENAMES'] += (
            os.pathsep + str(SYSTEM_VENDORS / '50_mesa.json'))

        def renderer() -> str:
            line = self.output(*TRIANGLE).splitlines()[-1]
            return str(json.loads(line)['renderer'])

        self.assertIn('vp870', renderer())
        del self.environment['MESA_LOADER_DRIVER_OVERRIDE']
        self.assertNotIn('vp870', renderer())
