#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Checks that other CPUs draw this machine's bits, under qemu-user.

They are an aarch64, for which it cross-builds, and an x86-64 without AVX2."""

import os
import platform
import shutil
from pathlib import Path

import fetch
from project import (BUILD, CACHE, ROOT, SCRIPTS, Command, Failure, announce,
                     locked, output, run_main, update_link, whole_directory)
from side_build import side_build

RESULTS = BUILD / 'cross'

# Mesa is left unoptimised, which takes a third of the time to build.
MACHINE_FILE = """\
[constants]
root = '{root}'
triple = 'aarch64-linux-gnu'

[binaries]
c = ['ccache', triple + '-gcc', '--sysroot=' + root]
cpp = ['ccache', triple + '-g++', '--sysroot=' + root]
ar = triple + '-ar'
strip = triple + '-strip'
pkg-config = 'pkg-config'
python3 = '/usr/bin/python3'

[properties]
sys_root = root
pkg_config_libdir = [root / 'usr/lib' / triple / 'pkgconfig',
                     root / 'usr/share/pkgconfig'{protocols}]
vp870_args = ['-O2']

[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
"""


def system_root() -> Path:
    """The build's libraries for arm64, unpacked and never installed."""
    root = CACHE / 'arm64' / 'root'
    libraries = [name for name in (SCRIPTS / 'packages/build.txt').read_text()
                 .split() if name.endswith('-dev') and 'zydis' not in name]
    with locked(root.parent):
        if not root.is_dir():
            announce("Unpacking Debian's libraries for arm64")
            with whole_directory(root) as partial:
                output(['mmdebstrap', '--variant=extract', '--arch=arm64',
                        '--skip=check/qemu', '--mode=chrootless',
                        f'--include=libstdc++6,{",".join(libraries)}',
                        'bookworm', partial, fetch.debian_mirror()])
                for link in list(partial.rglob('*.so*')):
                    if link.is_symlink() and link.readlink().is_absolute():
                        update_link(link, partial / str(link.readlink())[1:])
    return root


def cross_build(root: Path) -> Path:
    protocols = fetch.wayland_protocols()
    if protocols:
        # pkg-config puts the root before every path, this package's too.
        tools = CACHE / 'tools'
        update_link(root / tools.relative_to('/'), tools)
    return side_build('aarch64', MACHINE_FILE.format(
        root=root, protocols=f", '{protocols}'" if protocols else ''),
        is_cross=True, options=['-Doptimization=0'])


def draw(name: str, build: Path, emulator: Command) -> dict[str, bytes]:
    """Runs the demo's programs, and replays the capture."""
    pictures = RESULTS / name
    pictures.mkdir()
    start = [build / 'vp870-run', *emulator]
    announce(f'Drawing on {name}')
    said = output([*start, build / 'examples/brick', pictures / 'brick.png'])
    if emulator and 'vp870 (interp)' not in said:
        raise Failure(f'{name} did not get the interpreter: {said}')
    output([*start, build / 'examples/gallery-scenes', '--output', pictures,
            '--shaders', ROOT / 'examples/shaders'])
    output([*start, build / 'bin/vp870-replay', RESULTS / 'scene.cap',
            '-o', pictures / 'replay-%d.png'])
    return {path.name: path.read_bytes() for path in pictures.iterdir()}


def main() -> None:
    if platform.machine() != 'x86_64':
        raise Failure('this check starts from an x86-64 machine')
    root = system_root()
    aarch64 = cross_build(root)

    os.environ['MESA_SHADER_CACHE_DISABLE'] = 'true'
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir()
    output([BUILD / 'vp870-run', BUILD / 'tests/fuzz/fuzz-state', '1', '20'],
           env={'VP870_CAPTURE': str(RESULTS / 'scene.cap')})

    expected = draw('native', BUILD, [])
    others: list[tuple[str, Path, Command]] = [
        ('aarch64', aarch64, ['qemu-aarch64', '-L', root]),
        ('nehalem', BUILD, ['qemu-x86_64', '-cpu', 'Nehalem'])]
    for name, build, emulator in others:
        found = draw(name, build, emulator)
        if wrong := sorted(picture for picture in expected
                           if found.get(picture) != expected[picture]):
            raise Failure(f'{", ".join(wrong)} differ in {RESULTS / name}')
        announce(f'All {len(expected)} pictures are the same on {name}')


if __name__ == '__main__':
    run_main(main)
