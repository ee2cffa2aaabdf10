# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Builds the project another way, and leaves build/ as it is.

Such a build is build-NAME/, beside build/. At the same depth Mesa's files have
the same command lines, so ccache supplies all that is compiled alike."""

import sys
from pathlib import Path
from typing import Sequence

from project import ROOT, SCRIPTS, run, update_file


def side_build(name: str, machine_file: str, is_cross: bool = False,
               options: Sequence[str] = ()) -> Path:
    """Our assertions are on in it."""
    directory = ROOT / f'build-{name}'
    update_file(directory / 'machine.ini', machine_file.encode())
    kind = 'cross' if is_cross else 'native'
    setup = [f'--{kind}-file={directory}/machine.ini', *options]
    run([sys.executable, SCRIPTS / 'build.py', '--checks=1',
         *(f'--setup={argument}' for argument in setup)],
        env={'VP870_BUILD_DIR': str(directory)})
    return directory
