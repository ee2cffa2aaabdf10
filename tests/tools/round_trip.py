# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Checks that each binary in a directory survives vp870-disasm and vp870-asm.

`make check` runs this on all that the driver compiled for the piglit sample.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from tests.tools.case import BIN


def survives(binary: Path) -> bool:
    text = subprocess.run([BIN / 'vp870-disasm', binary],
                          stdout=subprocess.PIPE).stdout
    again = subprocess.run([BIN / 'vp870-asm', '-', '-o', '-'], input=text,
                           stdout=subprocess.PIPE).stdout
    return again == binary.read_bytes()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('directory', type=Path, help='a VP870_SHADER_DUMP')
    directory = parser.parse_args().directory
    binaries = list(directory.glob('*.bin'))
    if not binaries:
        sys.exit(f'{directory} holds no binaries')

    changed = [binary for binary in binaries if not survives(binary)]
    for binary in changed:
        print(f'{binary} does not come back the same')
    print(f'{len(binaries) - len(changed)} of {len(binaries)} programs '
          'came back the same')
    return 1 if changed else 0


if __name__ == '__main__':
    sys.exit(main())
