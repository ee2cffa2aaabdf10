#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Installs the driver and its tools beside the system's Mesa, or removes them.

Mesa's own install step would replace the system's libgbm and headers, so it
runs into a scratch directory and only our files are taken from there."""

import argparse
import contextlib
import os
import tempfile
from pathlib import Path
from typing import Iterator

import fetch
import launchers
from project import (BUILD, ROOT, SCRIPTS, Failure, announce, output,
                     run_main, update_file)

LIBRARIES = Path('lib/vp870')
MANIFEST = LIBRARIES / 'installed-files'
GLVND_DIRECTORIES = {Path('/usr'): Path('/usr/share/glvnd/egl_vendor.d'),
                     Path('/usr/local'): Path('/etc/glvnd/egl_vendor.d')}

# A file's place in the running system, its content and its mode.
File = tuple[Path, bytes, int]


def default_vendor_directory(prefix: Path) -> Path:
    return GLVND_DIRECTORIES.get(prefix, prefix / 'share/glvnd/egl_vendor.d')


def _built_files(prefix: Path) -> Iterator[File]:
    with tempfile.TemporaryDirectory() as scratch:
        output([*fetch.meson(), 'install', '-C', BUILD, '--no-rebuild',
                '--strip', '--destdir', scratch])
        for path in Path(scratch).rglob('*'):
            if path.is_symlink() or not path.is_file():
                continue
            if place := launchers.library_place(path.name):
                yield prefix / LIBRARIES / place, path.read_bytes(), 0o644
            elif path.parent.name == 'bin':
                yield prefix / 'bin' / path.name, path.read_bytes(), 0o755
            elif path.parent.name == 'man1':
                yield (prefix / 'share/man/man1' / path.name, path.read_bytes(),
                       0o644)
            elif path.match('pkgconfig/vp870*.pc'):
                yield (prefix / 'lib/pkgconfig' / path.name, path.read_bytes(),
                       0o644)
            elif 'vp870' in path.relative_to(scratch).parts:
                # Data and headers, under share/vp870 or include/vp870.
                parts = path.relative_to(scratch).parts
                place = '/'.join(parts[parts.index('vp870') - 1:])
                yield prefix / place, path.read_bytes(), 0o644


def product_files(prefix: Path, vendor_directory: Path) -> Iterator[File]:
    libraries = prefix / LIBRARIES
    yield from _built_files(prefix)
    yield (prefix / 'bin/vp870-run',
           launchers.launcher('vp870-run', f'../{LIBRARIES}'), 0o755)
    yield (prefix / 'share/man/man1/vp870-run.1',
           (SCRIPTS / 'vp870-run.1').read_bytes(), 0o644)
    yield (libraries / launchers.VENDOR_FILE,
           launchers.vendor_description(launchers.EGL_LIBRARY), 0o644)
    yield (vendor_directory / launchers.VENDOR_FILE,
           launchers.vendor_description(str(libraries / launchers.EGL_LIBRARY)),
           0o644)
    yield (prefix / 'share/doc/vp870/copyright',
           (ROOT / 'LICENSE').read_bytes(), 0o644)


def staged(destdir: Path, path: Path) -> Path:
    return destdir / path.relative_to('/')


def remove(prefix: Path, destdir: Path) -> None:
    """Deletes what the manifest lists. It lists a directory before its files,
    and only if the installation made it."""
    for name in reversed(
            staged(destdir, prefix / MANIFEST).read_text().splitlines()):
        path = staged(destdir, Path(name))
        if path.is_dir():
            with contextlib.suppress(OSError):
                path.rmdir()
        else:
            path.unlink(missing_ok=True)


def install(prefix: Path, destdir: Path, vendor_directory: Path) -> None:
    files = list(product_files(prefix, vendor_directory))
    manifest = staged(destdir, prefix / MANIFEST)
    if manifest.exists():
        remove(prefix, destdir)
    paths = {prefix / MANIFEST, *(path for path, _, _ in files)}
    paths |= {parent for path in paths for parent in path.parents[:-1]
              if not staged(destdir, parent).exists()}
    update_file(manifest,
                ''.join(f'{path}\n' for path in sorted(paths)).encode())
    for path, content, mode in files:
        update_file(staged(destdir, path), content, mode)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--prefix', type=Path, default=Path('/usr/local'))
    parser.add_argument('--destdir', type=Path, default=Path('/'))
    parser.add_argument('--vendor-dir', type=Path,
                        help="where glvnd's vendor file goes")
    parser.add_argument('--remove', action='store_true')
    args = parser.parse_args()
    os.umask(0o022)
    prefix = args.prefix.expanduser().absolute()
    place = staged(args.destdir, prefix)

    if args.remove:
        if not staged(args.destdir, prefix / MANIFEST).exists():
            raise Failure(f'vp870 is not installed in {place}')
        remove(prefix, args.destdir)
        announce(f'Removed vp870 from {place}')
        return

    vendors = (args.vendor_dir or default_vendor_directory(prefix)).absolute()
    install(prefix, args.destdir, vendors)
    announce(f'Installed vp870 in {place}')
    if vendors not in GLVND_DIRECTORIES.values():
        print(f'glvnd does not look in {vendors}, so start programs with '
              f'{prefix}/bin/vp870-run.')


if __name__ == '__main__':
    run_main(main)
