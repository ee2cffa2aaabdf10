#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Packs the finished build as a Debian package in build/."""

import email.utils
import gzip
import hashlib
import json
import os
import tempfile
from pathlib import Path

import install
from project import (BUILD, MAINTAINER, MESA_VERSION, ROOT, announce, output,
                     run_main, update_file)

PREFIX = Path('/usr')
DOCUMENTS = PREFIX / 'share/doc/vp870'

CONTROL = """\
Package: vp870
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {size}
Depends: {depends}
Suggests: libzydis4.0
Section: libs
Priority: optional
Description: OpenGL driver that runs a virtual GPU on the CPU
 vp870 is a Mesa Gallium driver that needs neither a GPU nor LLVM. It installs
 beside the system's Mesa as a glvnd vendor of its own, and answers only when
 MESA_LOADER_DRIVER_OVERRIDE=vp870 is set or a program is started by vp870-run.
"""

CHANGELOG = """\
vp870 ({version}) unstable; urgency=medium

  * Build against Mesa {mesa}.

 -- {maintainer}  {date}
"""


def library_dependencies(work: Path, binaries: list[Path]) -> str:
    # The tool insists on a source package around it.
    update_file(work / 'debian/control',
                b'Source: vp870\n\nPackage: vp870\nArchitecture: any\n')
    line = output(['dpkg-shlibdeps', '-O', '--ignore-missing-info',
                   f'-l{work}/debian/vp870{PREFIX / install.LIBRARIES}',
                   *binaries], work)
    return line.strip().removeprefix('shlibs:Depends=')


def as_policy_wants(file: install.File) -> install.File:
    """Debian has manual pages and the changelog compressed."""
    path, content, mode = file
    if path.parent.name != 'man1' and path.name != 'changelog':
        return file
    return (path.with_name(f'{path.name}.gz'), gzip.compress(content, mtime=0),
            mode)


def main() -> None:
    os.umask(0o022)
    fields = {
        'version': json.loads((BUILD / 'meson-info/intro-projectinfo.json')
                              .read_text())['version'],
        'architecture': output(['dpkg', '--print-architecture']).strip(),
        'maintainer': MAINTAINER,
        'mesa': MESA_VERSION,
        'date': email.utils.formatdate(localtime=True),
    }
    files = [as_policy_wants(file) for file in (
        *install.product_files(PREFIX,
                               install.default_vendor_directory(PREFIX)),
        (DOCUMENTS / 'changelog', CHANGELOG.format(**fields).encode(), 0o644))]

    package = BUILD / 'vp870_{version}_{architecture}.deb'.format(**fields)
    with tempfile.TemporaryDirectory() as directory:
        tree = Path(directory, 'debian/vp870')
        (tree / 'DEBIAN').mkdir(parents=True)
        for path, content, mode in files:
            update_file(install.staged(tree, path), content, mode)
        depends = library_dependencies(Path(directory), [
            install.staged(tree, path) for path, content, _ in files
            if content.startswith(b'\x7fELF')])
        if any(b'python3' in content[:30] for _, content, _ in files):
            depends += ', python3'
        update_file(tree / 'DEBIAN/control', CONTROL.format(
            size=sum(len(content) for _, content, _ in files) // 1024,
            depends=f'{depends}, libegl1, libglx0', **fields).encode())
        update_file(tree / 'DEBIAN/md5sums', ''.join(
            f'{hashlib.md5(content).hexdigest()}  {path.relative_to("/")}\n'
            for path, content, _ in sorted(files)).encode())
        output(['dpkg-deb', '--root-owner-group', '--build', tree, package])
    announce(f'Wrote {package.relative_to(ROOT)}')


if __name__ == '__main__':
    run_main(main)
