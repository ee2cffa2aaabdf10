# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs real libraries and programs on vp870 and on llvmpipe, and compares
their pictures, which stay in build/pictures/."""

import base64
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Callable

from tests import drivers
from tests.platform import pictures

CLIENTS = Path(__file__).parent / 'clients'
RECIPES = drivers.ROOT / 'examples/recipes'

# Draws to the path on the driver, and returns text that names the renderer.
Client = Callable[[str, Path], str]


class Clients(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.settings = {'DISPLAY': self.enterContext(drivers.x_display())}

    def start(self, driver: str, *command: str | Path) -> str:
        done = subprocess.run(
            command, env=drivers.environment(driver, **self.settings),
            cwd=self.directory, stdout=subprocess.PIPE, text=True, timeout=300,
            stderr=subprocess.STDOUT, errors='replace')
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def compare(self, name: str, client: Client) -> None:
        paths = {driver: pictures.path_for(name, driver)
                 for driver in ('vp870', 'llvmpipe')}
        for driver, path in paths.items():
            self.assertRegex(client(driver, path), f'(?i)renderer.*{driver}')
        pictures.check_agree(*paths.values())

    def compare_command(self, name: str, *command: str | Path) -> None:
        self.compare(name,
                     lambda driver, path: self.start(driver, *command, path))

    def compile(self, name: str, *libraries: str) -> Path:
        flags = subprocess.check_output(
            ['pkg-config', '--cflags', '--libs', 'libpng', *libraries],
            text=True).split()
        subprocess.run(['cc', '-Wall', '-Werror', CLIENTS / f'{name}.c', '-o',
                        self.directory / name, *flags], check=True)
        return self.directory / name

    def test_moderngl_without_a_display(self) -> None:
        self.settings['DISPLAY'] = ''
        self.compare_command('moderngl', sys.executable,
                             RECIPES / 'headless.py')

    def test_pyglet(self) -> None:
        self.compare_command('pyglet', sys.executable,
                             CLIENTS / 'pyglet_shapes.py')

    def test_vtk(self) -> None:
        for kind in 'surface', 'volume':
            self.compare_command(f'vtk-{kind}', sys.executable,
                                 drivers.ROOT / 'bench/vtk_scene.py', kind,
                                 '320', '240')

    def test_glew_and_glut(self) -> None:
        self.compare_command('glut',
                             self.compile('glut_teapot', 'glew', 'glut'))

    def test_sdl2(self) -> None:
        program = self.compile('sdl_sprites', 'sdl2', 'gl')
        for api in 'opengl', 'opengles2':
            self.settings['SDL_RENDER_DRIVER'] = api
            self.compare_command(f'sdl-{api}', program)

    def test_apitrace_replays_a_trace_from_llvmpipe(self) -> None:
        self.start('llvmpipe', 'apitrace', 'trace', '-o', 'teapot.trace',
                   self.compile('glut_teapot', 'glew', 'glut'), 'live.png')

        def replay(driver: str, path: Path) -> str:
            self.start(driver, 'glretrace', '-s', driver, 'teapot.trace')
            frame = max(self.directory.glob(f'{driver}*.png'))
            path.write_bytes(frame.read_bytes())
            return self.start(driver, 'glretrace', '-D', 'last', 'teapot.trace')

        self.compare('apitrace', replay)

    def test_webgl_in_chromium(self) -> None:
        def browse(driver: str, path: Path) -> str:
            page = self.start(
                driver, *drivers.chromium(), '--enable-gpu', '--use-gl=angle',
                '--use-angle=gl', '--ignore-gpu-blocklist',
                f'--user-data-dir={driver}', '--dump-dom',
                (CLIENTS / 'webgl.html').as_uri())
            found = re.search(r'<pre>(.*)\n.*base64,(.*)</pre>', page)
            assert found, page
            path.write_bytes(base64.b64decode(found[2]))
            return found[1]

        self.compare('webgl', browse)

    def test_two_mpi_ranks_give_the_picture_of_one(self) -> None:
        frames, triangles = [], []
        for ranks in 1, 2:
            path = pictures.path_for(f'mpi-{ranks}', 'vp870')
            said = self.start(
                'vp870', 'mpirun', '--allow-run-as-root', '--oversubscribe',
                '--mca', 'btl', 'self,vader', '-n', str(ranks), sys.executable,
                RECIPES / 'mpi_sphere.py', path)
            triangles.append([int(count) for count in re.findall(
                r'(\d+) triangles, renderer: vp870', said)])
            frames.append(path)

        (whole,), pieces = triangles
        self.assertEqual(pieces, [whole // 2] * 2)
        pictures.check_agree(*frames)
        self.assertEqual(frames[0].read_bytes(), frames[1].read_bytes())
