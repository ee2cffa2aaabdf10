# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Compares the gallery on vp870 with the gallery on llvmpipe, where the draft
scenes use their separately written modern shaders."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from demo import (BUILD, EXAMPLES, ON_VP870, PROGRAMS, Command, gallery)

SYSTEM_LLVMPIPE = ['env', '-u', 'MESA_LOADER_DRIVER_OVERRIDE',
                   'LIBGL_ALWAYS_SOFTWARE=1', 'GALLIUM_DRIVER=llvmpipe']


def llvmpipe() -> Command:
    """The one from `make peers`, or else the system's."""
    peer: Command = [BUILD / 'peer-run', 'llvmpipe']
    missing = subprocess.run([*peer, 'true'], capture_output=True).returncode
    return SYSTEM_LLVMPIPE if missing else peer


class Gallery(unittest.TestCase):
    def test_pictures_match_llvmpipe(self) -> None:
        with tempfile.TemporaryDirectory() as ours, \
                tempfile.TemporaryDirectory() as theirs:
            pictures = gallery(ON_VP870, '--output', ours)
            gallery(llvmpipe(), '--modern', '--output', theirs)

            drafts = {f'draft-{path.stem}'
                      for path in EXAMPLES.glob('shaders/draft/*.frag')}
            self.assertLessEqual(drafts, {path.stem for path in pictures})
            for picture in pictures:
                with self.subTest(picture.stem):
                    self.assertEqual(subprocess.call(
                        [PROGRAMS / 'pictures', 'compare', picture,
                         Path(theirs, picture.name)]), 0)

    def test_window(self) -> None:
        gallery(['xvfb-run', '--auto-servernum', *ON_VP870], '--window',
                '--frames=3', 'draft-brick', 'glsl110-toon')


if __name__ == '__main__':
    unittest.main()
