#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Proves the set-up: runs make targets on a fresh clone of the last commit, in
a minimal Debian 12 root that has only make. It needs root and mounts."""

import argparse
import os
import shutil
from pathlib import Path

import fetch
from project import CACHE, ROOT, Failure, announce, output, run, run_main

# The mounts live in a namespace of their own, and so vanish with it.
ENTER = '''
set -eu
root=$1
shift
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
exec chroot "$root" "$@"
'''


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('targets', nargs='*', default=['demo', 'check'])
    parser.add_argument('--resume', action='store_true',
                        help='go on in the root that a failed run left')
    args = parser.parse_args()
    if os.geteuid():
        raise Failure('making and entering a Debian root needs root')

    root = CACHE / 'clean-root'
    if not (args.resume and (root / 'vp870').is_dir()):
        announce(f'Making a Debian 12 root in {root}')
        shutil.rmtree(root, ignore_errors=True)
        output(['unshare', '--mount', 'debootstrap', '--variant=minbase',
                '--include=make', 'bookworm', root, fetch.debian_mirror()])
        # The root reaches the mirror in the way that this machine does.
        shutil.copy('/etc/hosts', root / 'etc/hosts')
        proxies = output(['apt-config', 'dump', 'Acquire::http',
                          'Acquire::https'])
        (root / 'etc/apt/apt.conf.d/50host').write_text(proxies)
        output(['git', 'clone', ROOT, root / 'vp870'])
    else:
        output(['git', 'pull', ROOT, 'HEAD'], root / 'vp870')

    environment = ['HOME=/root', 'PATH=/usr/sbin:/usr/bin:/sbin:/bin']
    environment += [f'{name}={value}' for name, value in os.environ.items()
                    if name.lower() in ('http_proxy', 'no_proxy')]
    for target in args.targets:
        announce(f'make {target}, in the clean root')
        run(['unshare', '--mount', 'sh', '-c', ENTER, 'sh', root,
             'env', '-i', *environment, 'make', '-C', Path('/vp870'), target])
    shutil.rmtree(root)
    announce(f'Passed in a clean root: {", ".join(args.targets)}')


if __name__ == '__main__':
    run_main(main)
