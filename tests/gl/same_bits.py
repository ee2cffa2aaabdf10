# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Checks that a scene's bits depend on neither executor nor thread count."""

import argparse
import sys

from bench.contest import EXIT_SKIPPED, Contender, Failed, Skipped
from bench.parts import SCENE
from tests import drivers

# Several bins each way, and not a multiple of the tile size.
SIZE = '203x141'
LOAD = 0.05
REFERENCE = ('interp', 1)


def picture_hash(scene: str, executor: str, threads: int) -> str:
    figures = Contender('vp870', threads, executor).report(
        [SCENE, '-s', SIZE, '-l', LOAD, '-n', 0, scene])
    return str(figures['hash'])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('scene')
    parser.add_argument('executor', choices=list(drivers.EXECUTORS))
    options = parser.parse_args()

    runs = {REFERENCE, *((options.executor, threads) for threads in (1, 2, 7))}
    try:
        if options.executor not in drivers.supported_executors():
            raise Skipped(f'this CPU cannot run {options.executor}')
        hashes = {run: picture_hash(options.scene, *run) for run in runs}
    except (Skipped, Failed) as reason:
        print(reason)
        return EXIT_SKIPPED if isinstance(reason, Skipped) else 1

    for (executor, threads), value in sorted(hashes.items()):
        print(f'{value} on {executor} with {threads} threads')
    return 0 if len(set(hashes.values())) == 1 else 1


if __name__ == '__main__':
    sys.exit(main())
