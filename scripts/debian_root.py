# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Makes a minimal Debian 12 root, and runs commands in it."""

import os
import shutil
from pathlib import Path

import fetch
from project import Command, Failure, announce, output

# The mounts live in a namespace of their own, and so vanish with it.
ENTER = '''
set -eu
root=$1
shift
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
exec chroot "$root" "$@"
'''


def require_root() -> None:
    if os.geteuid():
        raise Failure('making and entering a Debian root needs root')


def create(root: Path) -> None:
    """It has only the essential packages and make."""
    announce(f'Making a Debian 12 root in {root}')
    shutil.rmtree(root, ignore_errors=True)
    output(['unshare', '--mount', 'debootstrap', '--variant=minbase',
            '--include=make', 'bookworm', root, fetch.debian_mirror()])
    # The root reaches the mirror in the way that this machine does.
    shutil.copy('/etc/hosts', root / 'etc/hosts')
    proxies = output(['apt-config', 'dump', 'Acquire::http', 'Acquire::https'])
    (root / 'etc/apt/apt.conf.d/50host').write_text(proxies)


def inside(root: Path, *command: str | Path) -> Command:
    environment = ['HOME=/root', 'PATH=/usr/sbin:/usr/bin:/sbin:/bin']
    environment += [f'{name}={value}' for name, value in os.environ.items()
                    if name.lower() in ('http_proxy', 'no_proxy')]
    return ['unshare', '--mount', 'sh', '-c', ENTER, 'sh', root,
            'env', '-i', *environment, *command]
