#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Builds llvmpipe and softpipe from the pristine pinned Mesa, as a release
build, and installs them in the cache for every clone to use."""

import shutil

import fetch
import toolchain
from project import PEERS, announce, locked, output, run_main, whole_directory

PLATFORM_OPTIONS = [
    '--libdir=lib', '-Dshared-llvm=enabled', '-Dplatforms=x11,wayland',
    '-Dglvnd=enabled', '-Dglx=dri', '-Degl=enabled', '-Dgbm=enabled',
    '-Dvulkan-drivers=', '-Dvideo-codecs=', '-Dgallium-va=disabled',
    '-Dgallium-vdpau=disabled', '-Dgallium-xa=disabled',
    '-Dlibunwind=disabled', '-Dlmsensors=disabled', '-Dvalgrind=disabled',
]

OPTIONS = [
    *PLATFORM_OPTIONS, '--buildtype=release', f'--prefix={PEERS}',
    '-Db_ndebug=true', '-Dgallium-drivers=llvmpipe,softpipe', '-Dllvm=enabled',
]


def llvm_config() -> dict[str, str]:
    found = shutil.which('llvm-config-19')
    return {'llvm-config': found} if found else {}


def build_peers() -> None:
    work = PEERS.with_name(f'{PEERS.name}-work')
    source, build, staged = work / 'source', work / 'build', work / 'staged'
    if not source.is_dir():
        with whole_directory(source) as partial:
            fetch.unpack_mesa(partial)
    if not toolchain.is_configured(build):
        announce('Configuring the peers')
        toolchain.configure(source, build, OPTIONS, llvm_config())
    announce('Compiling llvmpipe and softpipe (minutes, the first time only)')
    toolchain.compile_all(build)
    output([*fetch.meson(), 'install', '--no-rebuild', '--destdir', staged,
            '-C', build])
    (staged / PEERS.relative_to('/')).rename(PEERS)
    shutil.rmtree(work)


def main() -> None:
    with locked(PEERS.parent):
        if not PEERS.is_dir():
            build_peers()
    announce(f'The peers are in {PEERS}')


if __name__ == '__main__':
    run_main(main)
