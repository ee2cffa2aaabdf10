#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Builds vp870 into build/, after whichever set-up steps are still to do."""

import argparse
import json
from pathlib import Path

import fetch
import launchers
import mesa_tree
import toolchain
from project import BUILD, ROOT, Failure, announce, locked, output, run_main


def configured_options() -> dict[str, object]:
    options = json.loads(
        (BUILD / 'meson-info/intro-buildoptions.json').read_text())
    return {option['name']: option['value'] for option in options}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--checks', choices=['0', '1'],
                        help='assertions in our code; the choice is kept')
    parser.add_argument('--mesa', type=Path,
                        help='your own Mesa checkout; the choice is kept')
    parser.add_argument('--setup', action='append', default=[], metavar='ARG',
                        help='for `meson setup`, when that is still to do')
    parser.add_argument('ninja', nargs='*', help='arguments for Ninja')
    args = parser.parse_args()

    with locked(BUILD):
        meson = fetch.meson()
        current = (configured_options() if toolchain.is_configured(BUILD)
                   else {})
        subproject = current.get('mesa-subproject', 'mesa')
        if args.mesa:
            if current and subproject != mesa_tree.CHECKOUT_LINK:
                raise Failure('build/ holds the pinned Mesa; '
                              'run `make clean` first')
            subproject = mesa_tree.CHECKOUT_LINK
            mesa_tree.prepare_checkout(args.mesa.resolve())
        elif subproject == 'mesa':
            mesa_tree.prepare_pinned()

        checks = f'-Dvp870-checks={"true" if args.checks == "1" else "false"}'
        if not current:
            announce('Configuring')
            toolchain.configure(
                ROOT, BUILD,
                [checks, f'-Dmesa-subproject={subproject}', *args.setup], {})
            announce('Compiling Mesa and vp870 (minutes, the first time only)')
        else:
            # The cache may have been emptied since.
            fetch.wayland_protocols()
            if args.checks and current['vp870-checks'] != (args.checks == '1'):
                output([*meson, 'configure', checks, BUILD])
        try:
            toolchain.compile_all(BUILD, args.ninja)
        finally:
            launchers.stage_build()


if __name__ == '__main__':
    run_main(main)
