#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Proves the set-up: runs make targets on a fresh clone of the last commit, in
a minimal Debian 12 root that has only make. It needs root and mounts."""

import argparse
import shutil

import debian_root
from project import CACHE, ROOT, announce, output, run, run_main


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('targets', nargs='*', default=['demo', 'check'])
    parser.add_argument('--resume', action='store_true',
                        help='go on in the root that a failed run left')
    args = parser.parse_args()
    debian_root.require_root()

    root = CACHE / 'clean-root'
    if not (args.resume and (root / 'vp870').is_dir()):
        debian_root.create(root)
        output(['git', 'clone', ROOT, root / 'vp870'])
    else:
        output(['git', 'pull', ROOT, 'HEAD'], root / 'vp870')

    for target in args.targets:
        announce(f'make {target}, in the clean root')
        run(debian_root.inside(root, 'make', '-C', '/vp870', target))
    shutil.rmtree(root)
    announce(f'Passed in a clean root: {", ".join(args.targets)}')


if __name__ == '__main__':
    run_main(main)
