# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Keeps Mesa's source tree patched, with our directories linked in.

Decisions rest on contents, never on times, and a file is written only when it
changes. So a new patch recompiles just what it touches."""

import hashlib
import re
import shutil
import tempfile
from pathlib import Path

import fetch
from project import (DRIVER, FRONTEND, MESA_NAME, PATCHES, ROOT, Failure,
                     announce, output, update_file, update_link,
                     whole_directory)

CHECKOUT_LINK = 'mesa-checkout'


def series() -> list[Path]:
    return sorted(PATCHES.glob('*.patch'))


def required_series() -> list[Path]:
    """The patches that the driver needs. The rest serve the 2002 language."""
    return [patch for patch in series() if patch.name < '0100']


def changed_lines(patches: list[Path]) -> tuple[int, int]:
    """How many lines the patches add, and how many they remove."""
    # Inside a repository, git would skip paths outside the current directory.
    rows = [line.split() for line in output(
        ['git', 'apply', '--numstat', *patches], Path('/')).splitlines()]
    return (sum(int(row[0]) for row in rows), sum(int(row[1]) for row in rows))


def _files_under(directory: Path) -> set[Path]:
    return {path.relative_to(directory)
            for path in directory.rglob('*') if path.is_file()}


def apply_series(tree: Path, patches: list[Path]) -> None:
    """Brings the tree to pristine plus `patches`, whatever it had before."""
    stamp = tree / '.vp870/series'
    texts = b''.join(patch.read_bytes() for patch in patches)
    digest = hashlib.sha256(texts).hexdigest().encode()
    if stamp.exists() and stamp.read_bytes() == digest:
        return
    announce(f'Applying {len(patches)} patches to Mesa')
    stamp.unlink(missing_ok=True)

    # Before a file is first written, its original is saved here. An empty
    # one stands for a file that Mesa does not have.
    originals = tree / '.vp870/originals'
    for name in re.findall(r'^\+\+\+ b/(\S+)', texts.decode(), re.MULTILINE):
        if not (originals / name).exists():
            path = tree / name
            update_file(originals / name,
                        path.read_bytes() if path.exists() else b'')
    originals.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as directory:
        work = Path(directory)
        shutil.copytree(originals, work, dirs_exist_ok=True)
        for patch in patches:
            output(['patch', '-p1', '--force', '--no-backup-if-mismatch',
                    '-i', patch], work)
        for relative in _files_under(originals):
            if content := (work / relative).read_bytes():
                update_file(tree / relative, content)
            else:
                (tree / relative).unlink(missing_ok=True)
    update_file(stamp, digest)


def _link_our_directories(tree: Path) -> None:
    for directory in DRIVER, FRONTEND:
        update_link(tree / directory, ROOT / directory)


def prepare_pinned() -> None:
    tree = ROOT / 'subprojects' / MESA_NAME
    if not tree.is_dir():
        with whole_directory(tree) as partial:
            fetch.unpack_mesa(partial)
    apply_series(tree, series())
    _link_our_directories(tree)


def prepare_checkout(tree: Path) -> None:
    """Links a developer's own Mesa in. Patching it is left to its owner."""
    if not (tree / 'src/gallium/meson.build').is_file():
        raise Failure(f'{tree} is not a Mesa source tree')
    if 'with_gallium_vp870' not in (tree / 'meson.build').read_text():
        raise Failure(f'{tree} does not register vp870. Apply the patches:\n'
                      f'   git -C {tree} am -3 {PATCHES}/*.patch')
    _link_our_directories(tree)
    update_link(ROOT / 'subprojects' / CHECKOUT_LINK, tree)
