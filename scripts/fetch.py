# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Gets Mesa's source, and the tools that Debian 12 has too old, into the
cache. The system's apt state is never changed."""

import functools
import hashlib
import re
import shutil
import sys
import urllib.request
from pathlib import Path
from typing import Optional

from project import (CACHE, MESA_NAME, MESA_VERSION, MESA_WRAP, Failure,
                     announce, locked, output, whole_directory)

SUITE = 'trixie'
KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg'
ORIG_TARBALL = f'mesa_{MESA_VERSION}.orig.tar.xz'


def debian_mirror() -> str:
    """The Debian archive that this machine is set up to use."""
    if shutil.which('apt-get'):
        query = ['apt-get', 'indextargets', '--format', '$(REPO_URI)']
        # The second form answers before any `apt-get update` has run.
        for mirror in (output([*query, 'Label: Debian']).split() or
                       output([*query, '--no-release-info']).split()):
            if 'security' not in mirror:
                return mirror.rstrip('/')
    raise Failure('apt has no Debian mirror')


@functools.cache
def private_apt() -> list[str]:
    """An apt-get command that sees only the newer Debian release."""
    state = CACHE / 'apt'
    for directory in 'parts', 'lists/partial', 'cache/archives/partial':
        (state / directory).mkdir(parents=True, exist_ok=True)
    source = f'[signed-by={KEYRING}] {debian_mirror()} {SUITE} main'
    (state / 'sources.list').write_text(f'deb {source}\ndeb-src {source}\n')
    command = ['apt-get',
               f'-oDir::Etc::SourceList={state}/sources.list',
               f'-oDir::Etc::SourceParts={state}/parts',
               f'-oDir::State::Lists={state}/lists',
               f'-oDir::Cache={state}/cache',
               '-oAcquire::Languages=none']
    announce(f'Reading the package index of Debian {SUITE}')
    output([*command, 'update'])
    return command


def _from_debian_source(directory: Path) -> Path:
    output([*private_apt(), 'source', '--download-only', 'mesa'], directory)
    return directory / ORIG_TARBALL


def _from_debian_pool(directory: Path) -> Path:
    output(['/usr/lib/apt/apt-helper', 'download-file',
            f'{debian_mirror()}/pool/main/m/mesa/{ORIG_TARBALL}',
            directory / ORIG_TARBALL])
    return directory / ORIG_TARBALL


def _from_mesa_archive(directory: Path) -> Path:
    path = directory / MESA_WRAP['source_filename']
    with urllib.request.urlopen(MESA_WRAP['source_url'], timeout=30) as reply:
        path.write_bytes(reply.read())
    return path


def _is_pinned_release(path: Path) -> bool:
    return path.is_file() and (hashlib.sha256(path.read_bytes()).hexdigest()
                               == MESA_WRAP['source_hash'])


def mesa_tarball() -> Path:
    """The pinned release, verified. Every route gives the same bytes."""
    downloads = CACHE / 'downloads'
    tarball = downloads / MESA_WRAP['source_filename']
    with locked(downloads):
        if _is_pinned_release(tarball):
            return tarball
        scratch = downloads / 'partial'
        scratch.mkdir(exist_ok=True)
        for name, route in (("Debian's source package", _from_debian_source),
                            ("Debian's pool", _from_debian_pool),
                            ("Mesa's archive", _from_mesa_archive)):
            announce(f'Downloading {MESA_NAME} (47 MB) from {name}')
            try:
                fetched = route(scratch)
                if not _is_pinned_release(fetched):
                    fetched.unlink(missing_ok=True)
                    raise Failure('it does not have the pinned SHA-256')
            except (Failure, OSError) as error:
                print(f'    no luck: {error}', flush=True)
                continue
            fetched.replace(tarball)
            shutil.rmtree(scratch)
            return tarball
    raise Failure(f'cannot download Mesa. Save {MESA_WRAP["source_url"]} as '
                  f'{tarball} and try again.')


def unpack_mesa(directory: Path) -> None:
    """Puts the pristine source in an existing directory."""
    tarball = mesa_tarball()
    announce(f'Unpacking {MESA_NAME}')
    output(['tar', '-xf', tarball, '--no-same-owner', '--strip-components=1'],
           directory)


def _unpacked_package(name: str) -> Path:
    """The files of an architecture-independent package of the newer Debian."""
    tree = CACHE / 'tools' / name
    with locked(tree.parent):
        if not tree.is_dir():
            with whole_directory(tree) as partial:
                apt = private_apt()
                announce(f'Downloading {name}')
                output([*apt, 'download', name], partial)
                package = next(partial.glob('*.deb'))
                output(['dpkg-deb', '-x', package, partial])
                package.unlink()
    return tree


def _reports_at_least(command: list[str], version: tuple[int, int]) -> bool:
    try:
        numbers = re.findall(r'\d+', output(command))
    except (Failure, OSError):
        return False
    return tuple(map(int, numbers)) >= version


def meson() -> list[str]:
    """A command that runs a Meson new enough for Mesa."""
    script = CACHE / 'tools/meson/usr/lib/python3/dist-packages/meson.py'
    if not script.exists():
        if _reports_at_least(['meson', '--version'], (1, 1)):
            return ['meson']
        try:
            tree = _unpacked_package('meson')
        except Failure as error:
            raise Failure(f'install Meson 1.1 or later: {error}') from error
        # Beside its package, the script needs no PYTHONPATH when Ninja runs
        # it again.
        shutil.copy(tree / 'usr/bin/meson', script)
    return [sys.executable, str(script)]


def wayland_protocols() -> Optional[Path]:
    """A pkg-config directory for the protocols, if the system's are old."""
    if _reports_at_least(['pkg-config', '--modversion', 'wayland-protocols'],
                         (1, 38)):
        return None
    try:
        prefix = _unpacked_package('wayland-protocols') / 'usr'
    except Failure as error:
        raise Failure(
            f'install wayland-protocols 1.38 or later: {error}') from error
    description = prefix / 'share/pkgconfig/wayland-protocols.pc'
    description.write_text(description.read_text().replace(
        'prefix=/usr\n', 'prefix=${pcfiledir}/../..\n'))
    return description.parent
