#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Has lintian judge the package, then installs, uses and removes it in a
minimal Debian 12 root. It needs root and mounts."""

import functools
import shutil
from pathlib import Path

import debian_root
from project import BUILD, CACHE, Failure, announce, output, run, run_main

# What examples/brick.c links, beside the driver.
PROGRAM_PACKAGES = ['libopengl0', 'libpng16-16']


def files_in(root: Path) -> set[Path]:
    return {path for directory in ('etc', 'usr', 'var/lib/dpkg/info')
            for path in (root / directory).rglob('*')}


def main() -> None:
    debian_root.require_root()
    package = max(BUILD.glob('vp870_*.deb'),
                  key=lambda path: path.stat().st_mtime)
    run(['lintian', '--allow-root', '--fail-on=error', package])

    root = CACHE / 'deb-root'
    debian_root.create(root)
    inside = functools.partial(debian_root.inside, root)
    for path in package, BUILD / 'examples/brick':
        shutil.copy(path, root / 'tmp')

    depends = output(['dpkg-deb', '--field', package, 'Depends']).strip()
    output(inside('apt-get', 'update'))
    output(inside('DEBIAN_FRONTEND=noninteractive', 'apt-get', 'satisfy', '-y',
                  '--no-install-recommends', depends, *PROGRAM_PACKAGES))
    before = files_in(root)
    output(inside('dpkg', '--install', f'/tmp/{package.name}'))

    brick = ['/tmp/brick', '/tmp/brick.png']
    if 'vp870' in output(inside(*brick)):
        raise Failure('vp870 answers without the override')
    output([BUILD / 'vp870-run', BUILD / 'examples/brick', root / 'here.png'])
    for start in 'MESA_LOADER_DRIVER_OVERRIDE=vp870', 'vp870-run':
        (root / 'tmp/brick.png').unlink()
        if ('vp870' not in output(inside(start, *brick))
                or (root / 'tmp/brick.png').read_bytes()
                != (root / 'here.png').read_bytes()):
            raise Failure(f"{start} did not give this build's picture")

    output(inside('dpkg', '--remove', 'vp870'))
    if changed := sorted(files_in(root) ^ before):
        raise Failure(f'removal left a difference: {changed}')
    shutil.rmtree(root)
    announce(f'{package.name} installs, draws and leaves nothing')


if __name__ == '__main__':
    run_main(main)
