# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs fuzzers, one after another. A finding comes with its command."""

import argparse
import functools
import random
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

from tests import drivers
from tests.fuzz import differential
from tests.fuzz.differential import Finding
from tests.tools import fuzz as tools

# The seeds that one process runs.
SEEDED = {'isa': 2000, 'glsl': 40, 'state': 100}
FUZZERS = [*SEEDED, *tools.SOURCES]


def run_isa(seeds: range) -> list[Finding]:
    program, = drivers.BUILD.glob('subprojects/*/src/gallium/drivers/vp870/'
                                  'vpu/exec/jit/tests/vp870_jit_fuzz')
    findings = []
    for executor in drivers.supported_executors()[1:]:
        for gathers in 'gather', 'nogather':
            done = subprocess.run(
                [program, executor, str(len(seeds)), str(seeds.start)],
                env={'VP870_DEBUG': gathers}, stdout=subprocess.PIPE, text=True)
            where = f'with {executor} and VP870_DEBUG={gathers}'
            failed = re.findall(r'^seed (\d+) fails', done.stdout, re.MULTILINE)
            if failed or (done.returncode and len(seeds) == 1):
                findings.append(Finding(int(failed[0]) if failed else seeds[0],
                                        done.stdout + where))
            elif done.returncode:
                # It crashed, and has not said on which seed.
                half = len(seeds) // 2
                return (run_isa(seeds[:half]) or run_isa(seeds[half:])
                        or [Finding(seeds[0], f'{seeds} crashes {where}')])
    return findings


def run_seeded(name: str, args: argparse.Namespace) -> bool:
    run: Callable[[range], list[Finding]] = run_isa
    again = ['python3', '-m', 'tests.fuzz.run', name]
    if name != 'isa':
        run = functools.partial(differential.run, name,
                                differential.setups(name, args.against))
        again += [f'--against={args.against}'] if args.against else []
    elif drivers.supported_executors() == ['interp']:
        print('isa: skipped, this CPU has only the interpreter')
        return True

    deadline = time.monotonic() + args.seconds
    findings: list[Finding] = []
    seed = args.seed
    while not findings and (seed < args.seed + args.count if args.count
                            else time.monotonic() < deadline):
        seeds = range(seed, seed + SEEDED[name])
        if args.count:
            seeds = seeds[:args.seed + args.count - seed]
        findings, seed = run(seeds), seeds.stop

    for finding in findings[:3]:
        print(f'{finding.text}\n{name}: seed {finding.seed} fails. Repeat it '
              f'with\n  {shlex.join(again)} --seed={finding.seed} --count=1\n')
    print(f'{name}: {len(findings)} findings in {seed - args.seed} seeds from '
          f'{args.seed}', flush=True)
    return not findings


def positive(text: str) -> int:
    if int(text) <= 0:
        raise ValueError
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog='python3 -m tests.fuzz.run',
                                     description=__doc__)
    add = parser.add_argument
    add('fuzzers', nargs='*', metavar='FUZZER',
        help=f'{", ".join(FUZZERS)} (default: all)')
    add('--seconds', type=positive, default=1800,
        help='for each fuzzer (default: %(default)s)')
    add('--seed', type=positive, default=random.randrange(1, 10**9),
        help='the first seed (default: a random one)')
    add('--count', type=positive, help='run so many seeds, however long it is')
    add('--against', type=Path, metavar='BUILD',
        help='have glsl and state compare this build with another')
    args = parser.parse_args()
    for name in set(args.fuzzers) - set(FUZZERS):
        parser.error(f'{name!r} is none of {", ".join(FUZZERS)}')

    failed = [name for name in args.fuzzers or FUZZERS
              if not (run_seeded(name, args) if name in SEEDED
                      else tools.run(name, args.seconds))]
    if failed:
        print(f'failed: {", ".join(failed)}')
    return 1 if failed else 0


if __name__ == '__main__':
    sys.exit(main())
