# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Checks that a program's frames have the same bits on an AVX-512 CPU.

The program is captured on this machine. The capture then replays here and in
an emulator, where the rasteriser and the JIT are the 16-lane ones.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.contest import EXIT_SKIPPED
from tests import drivers

DRIVER = 'src/gallium/drivers/vp870'
EMULATOR = drivers.ROOT / DRIVER / 'vpu/exec/jit/tests/in_bochs.py'


def digest(*command: str | Path) -> tuple[str, list[str]]:
    """The executor that ran, and a line for each frame."""
    environment = {name: value for name, value in os.environ.items()
                   if name != 'VP870_EXECUTOR'}
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True,
                          env={**environment, 'VP870_THREADS': '1'})
    if done.returncode:
        print(done.stdout, f'{command[0]} ended with status {done.returncode}')
        sys.exit(done.returncode)

    executor, *frames = done.stdout.strip().splitlines()
    return executor, frames


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('command', nargs=argparse.REMAINDER)
    options = parser.parse_args()

    player = next(drivers.BUILD.glob(
        f'subprojects/*/{DRIVER}/tools/tests/vp870_digest'), None)
    if not player or 'avx512' in drivers.supported_executors():
        print('this CPU runs AVX-512 itself' if player
              else 'the static player is not built')
        return EXIT_SKIPPED

    with tempfile.TemporaryDirectory() as directory:
        capture = Path(directory, 'capture')
        subprocess.run(
            options.command, check=True, stdout=subprocess.DEVNULL,
            env=drivers.environment('vp870', VP870_CAPTURE=str(capture)))
        _, expected = digest(player, capture)
        executor, found = digest(sys.executable, EMULATOR, player,
                                 f'@{capture}')

    wrong = [line for line in expected if line not in found]
    print(*wrong, sep='\n')
    print(f'{len(wrong)} of {len(expected)} frames differ on {executor}')
    return 0 if executor == 'avx512' and expected and not wrong else 1


if __name__ == '__main__':
    sys.exit(main())
