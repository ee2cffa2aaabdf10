# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs every opcode on every executor, and reports in TAP.

Usage: opcodes.py RUNNER [NAME...], with the isa directory in PYTHONPATH.
"""

import itertools
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import flow_cases
import lane_cases
import wave_cases
from machine import Program
from reference import FUNCTIONS
from vp870_opcodes import OPCODES

EXECUTORS = ["interp", "portable", "portable-unflushed", "avx2", "avx512"]


def programs(names: list[str]) -> Iterator[Program]:
    for op in OPCODES:
        if op.name in FUNCTIONS and (not names or op.name in names):
            yield from lane_cases.programs(op)
    for program in itertools.chain(wave_cases.programs(),
                                   flow_cases.programs()):
        if not names or program.name in names:
            yield program


def main(runner: str, names: list[str]) -> int:
    faults: dict[str, list[str]] = {executor: [] for executor in EXECUTORS}
    untested = {op.name for op in OPCODES}

    with tempfile.TemporaryDirectory() as directory:
        for program in programs(names):
            untested -= program.opcodes()
            arguments = program.write_files(Path(directory))
            for executor in list(faults):
                found = program.check([runner, executor, *arguments])
                if found is None:
                    del faults[executor]
                else:
                    faults[executor] += (
                        f"{program.name} ({program.shape}): {fault}"
                        for fault in found[:3])

    faults["every opcode has a case"] = [] if names else sorted(untested)
    print(f"1..{len(EXECUTORS) + 1}")
    for name in EXECUTORS:
        if name not in faults:
            print(f"ok - {name} # SKIP this host cannot run it")
    for name, found in faults.items():
        print(f"{'not ok' if found else 'ok'} - {name}")
        for fault in found:
            print(f"# {fault}")
    return any(faults.values())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
