#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Applies the series to pristine Mesa, builds it as Mesa's developers would,
and runs piglit's sanity profile: with vp870 alone, then beside llvmpipe."""

import json
import shlex
import shutil
import sys
from pathlib import Path

import fetch
import launchers
import peers
import toolchain
import upstream
from project import (ROOT, SCRIPTS, Failure, announce, output, run, run_main,
                     update_file)

WORK = ROOT / 'build-upstream'
SOURCE, OBJECTS, PREFIX = WORK / 'mesa', WORK / 'objects', WORK / 'prefix'

# The peers' launcher sets the paths. vp870 must win over its GALLIUM_DRIVER.
LAUNCHER = """\
#!/bin/sh
exec {peer_run} llvmpipe env MESA_LOADER_DRIVER_OVERRIDE=vp870 "$@"
"""


def build(drivers: str) -> None:
    """Unoptimised, and with all of Mesa's assertions."""
    announce(f'Building with -Dgallium-drivers={drivers}')
    llvm = 'enabled' if 'llvmpipe' in drivers else 'disabled'
    toolchain.configure(SOURCE, OBJECTS, [
        *peers.PLATFORM_OPTIONS, '--buildtype=plain', '-Db_ndebug=false',
        f'--prefix={PREFIX}', f'-Dgallium-drivers={drivers}', f'-Dllvm={llvm}'],
        peers.llvm_config())
    toolchain.compile_all(OBJECTS)
    shutil.rmtree(PREFIX, ignore_errors=True)
    output([*fetch.meson(), 'install', '--no-rebuild', '-C', OBJECTS])


def check_renderer(name: str, *launcher: str | Path) -> None:
    renderer = json.loads(output([*launcher, sys.executable, SCRIPTS /
                                  'probe.py', 'surfaceless']))['gl']['renderer']
    if name not in renderer:
        raise Failure(f'asked for {name}, and got {renderer}')


def main() -> None:
    shutil.rmtree(WORK, ignore_errors=True)
    SOURCE.mkdir(parents=True)
    upstream.clone_pristine(SOURCE)
    upstream.git_in(SOURCE, 'am', *sorted(upstream.SERIES.glob('*.patch')))

    peer_run, vp870_run = WORK / 'peer-run', WORK / 'vp870-run'
    update_file(peer_run, launchers.launcher('peer-run', str(PREFIX)), 0o755)
    update_file(vp870_run, LAUNCHER.format(
        peer_run=shlex.quote(str(peer_run))).encode(), 0o755)

    for drivers in 'vp870', 'llvmpipe,vp870':
        build(drivers)
        check_renderer('vp870', vp870_run)
        run([sys.executable, 'tests/piglit/run.py', '--profile=sanity'], ROOT,
            {'VP870_BUILD_DIR': str(WORK)})
    check_renderer('llvmpipe', peer_run, 'llvmpipe')

    shutil.rmtree(WORK)
    announce('The series applies, builds and passes')


if __name__ == '__main__':
    run_main(main)
