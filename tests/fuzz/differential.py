# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs seeds under several set-ups of the driver, and compares the results."""

import subprocess
import tempfile
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

from tests import drivers
from tests.fuzz import glsl

SECONDS_FOR_A_SEED = 60


class Setup(NamedTuple):
    name: str
    environment: drivers.Environment


class Finding(NamedTuple):
    seed: int
    text: str


def setups(fuzzer: str, other_build: Optional[Path]) -> list[Setup]:
    """The first is the reference for the others."""
    def setup(executor: str, threads: int, debug: str = '') -> Setup:
        settings = {'VP870_EXECUTOR': executor, 'VP870_THREADS': str(threads),
                    'VP870_DEBUG': debug}
        return Setup(' '.join(f'{key}={value}'
                              for key, value in settings.items() if value),
                     drivers.environment('vp870', **settings))

    *slower, fastest = drivers.supported_executors()
    if other_build:
        return [Setup(f'the driver in {other_build}',
                      drivers.environment('vp870', other_build)),
                setup(fastest, 3)]

    plainest = setup(fastest, 1, 'noopt' if fuzzer == 'glsl' else 'sync')
    return [setup(fastest, 3), plainest, *(setup(each, 2) for each in slower)]


def transcripts(fuzzer: str, setup: Setup, seeds: range,
                directory: Path) -> dict[int, list[str]] | Finding:
    """What each seed printed. Any message from the driver is a finding."""
    with subprocess.Popen(
            [drivers.BUILD / f'tests/fuzz/fuzz-{fuzzer}', str(seeds.start),
             str(len(seeds))], cwd=directory, env=setup.environment, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            errors='replace') as process:
        try:
            text = process.communicate(
                timeout=SECONDS_FOR_A_SEED + 5 * len(seeds))[0]
            ending = f'ends with status {process.returncode}'
        except subprocess.TimeoutExpired:
            process.kill()
            text, ending = process.communicate()[0], 'hangs'

    seed, found = seeds.start, {seeds.start: list[str]()}
    for line in text.splitlines():
        if line.startswith('seed '):
            seed = int(line.split()[1])
        found.setdefault(seed, []).append(line)
        if line.startswith(('vp870:', 'MESA:')) and not process.returncode:
            return Finding(seed, f'with {setup.name} the driver says\n{line}')

    if process.returncode:
        return Finding(seed, '\n'.join([*found[seed],
                                        f'with {setup.name} it {ending}']))
    return found


def difference(seed: int, lines: dict[str, list[str]]) -> Finding:
    common = next((index for index, row in enumerate(zip(*lines.values()))
                   if len(set(row)) > 1), min(map(len, lines.values())))
    return Finding(seed, '\n'.join([
        *next(iter(lines.values()))[:common],
        *(f'{"".join(each[common:common + 1])}   with {name}'
          for name, each in lines.items())]))


def compare(fuzzer: str, all_setups: list[Setup], seeds: range,
            directory: Path) -> Iterator[Finding]:
    results = {}
    for setup in all_setups:
        result = transcripts(fuzzer, setup, seeds, directory)
        if isinstance(result, Finding):
            yield result
            return
        results[setup.name] = result

    for seed in seeds:
        lines = {name: result[seed] for name, result in results.items()}
        if len({tuple(each) for each in lines.values()}) > 1:
            yield difference(seed, lines)


def run(fuzzer: str, all_setups: list[Setup], seeds: range) -> list[Finding]:
    """Leaves the shaders of the seeds that fail in the build directory."""
    with tempfile.TemporaryDirectory() as directory:
        for seed in seeds if fuzzer == 'glsl' else ():
            glsl.write(seed, Path(directory))
        findings = list(compare(fuzzer, all_setups, seeds, Path(directory)))

    if fuzzer != 'glsl':
        return findings

    kept = drivers.BUILD / 'fuzz/glsl'
    kept.mkdir(parents=True, exist_ok=True)
    for finding in findings:
        glsl.write(finding.seed, kept)
    return [Finding(seed, f'{text}\nthe shaders are {kept}/{seed}.*')
            for seed, text in findings]
