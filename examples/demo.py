#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Renders the examples through vp870, and gathers them on a contact sheet."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from typing import Sequence, Union

EXAMPLES = Path(__file__).resolve().parent
BUILD = Path(os.environ.get('VP870_BUILD_DIR', EXAMPLES.parent / 'build'))
PROGRAMS = BUILD / 'examples'
ON_VP870 = [BUILD / 'vp870-run']

Command = Sequence[Union[str, Path]]


def gallery(launcher: Command, *arguments: Union[str, Path]) -> list[Path]:
    """Runs the gallery, and returns the pictures that it wrote."""
    lines = subprocess.run(
        [*launcher, PROGRAMS / 'gallery-scenes', '--shaders',
         EXAMPLES / 'shaders', *arguments],
        check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    for line in lines:
        print(line, flush=True)
    return [Path(line.removeprefix('picture: ')) for line in lines
            if line.startswith('picture: ')]


def render(output: Path, scenes: list[str]) -> None:
    output.mkdir(parents=True, exist_ok=True)
    subprocess.run([*ON_VP870, PROGRAMS / 'brick', output / 'brick.png'],
                   check=True)
    if pictures := gallery(ON_VP870, '--output', output, '--', *scenes):
        sheet = output / 'contact-sheet.png'
        subprocess.run([PROGRAMS / 'pictures', 'sheet', sheet, *pictures],
                       check=True)
        print(f'contact sheet: {sheet}')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('scenes', nargs='*', metavar='PREFIX',
                        help='only the scenes whose names start like this')
    parser.add_argument('--output', type=Path, default=BUILD / 'demo',
                        help='where the pictures go (default: build/demo)')
    parser.add_argument('--window', action='store_true',
                        help='animate the scenes in a window instead: a key '
                        'goes on to the next, and Escape ends')
    args = parser.parse_args()
    try:
        if args.window:
            gallery(ON_VP870, '--window', '--', *args.scenes)
        else:
            render(args.output, args.scenes)
    except subprocess.CalledProcessError as error:
        sys.exit(f'error: an example ended with status {error.returncode}')
    except OSError as error:
        sys.exit(f'error: {error}')
    except KeyboardInterrupt:
        sys.exit('Interrupted.')


if __name__ == '__main__':
    main()
