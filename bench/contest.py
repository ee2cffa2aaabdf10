# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs two contenders in turn on one workload, and compares the outcome."""

import dataclasses
import json
import math
import os
import statistics
import subprocess
from pathlib import Path
from typing import Any, Callable, Sequence

from tests import drivers

PROGRAMS = drivers.BUILD / 'bench'
EXIT_SKIPPED = 77
TIME_LIMIT = 900

# Two right pictures may differ by rounding everywhere and by more along edges.
MAX_MEAN_ERROR = 2.0
MAX_OUTLIERS = 0.01

# OpenGL lets a line's pixels lie one away from where its exact rule puts them.
MOSTLY_LINES = ('lines',)


class Skipped(Exception):
    """The workload needs something that a driver or this machine lacks."""


class Failed(Exception):
    """A program crashed, hung or ran on the wrong driver."""


@dataclasses.dataclass
class Contender:
    """A driver, with a thread count and as many CPUs to itself."""

    driver: str
    threads: int
    executor: str = ''

    def __post_init__(self) -> None:
        self.environment = drivers.environment(
            self.driver, VP870_THREADS=str(self.threads),
            LP_NUM_THREADS=str(self.threads),
            **({'VP870_EXECUTOR': self.executor} if self.executor else {}))

    def run(self, command: Sequence[object], **settings: str) -> str:
        """Returns all that a command prints."""
        allowed = os.sched_getaffinity(0)
        name = Path(str(command[0])).name
        os.sched_setaffinity(0, sorted(allowed)[:self.threads])
        try:
            done = subprocess.run(
                list(map(str, command)), env={**self.environment, **settings},
                stdin=subprocess.DEVNULL, capture_output=True, text=True,
                errors='replace', timeout=TIME_LIMIT)
        except subprocess.TimeoutExpired:
            raise Failed(f'{name} hung on {self.driver}')
        finally:
            os.sched_setaffinity(0, allowed)

        if done.returncode == EXIT_SKIPPED:
            raise Skipped(f'{done.stdout.strip()} ({self.driver})')
        if done.returncode:
            raise Failed(f'{name} ended with {done.returncode} on '
                         f'{self.driver}: {done.stderr.strip()[-300:]}')
        return done.stdout + done.stderr

    def confirm(self, renderer: str) -> None:
        """Guards against timing some other driver that answered instead."""
        if self.driver not in renderer or (
                self.executor not in renderer.lower().replace('-', '')):
            raise Failed(f'wanted {self.driver} {self.executor}, '
                         f'but got "{renderer}"')

    def report(self, command: Sequence[object],
               **settings: str) -> dict[str, Any]:
        """Runs a program that prints its figures as a line of JSON."""
        lines = self.run(command, **settings).splitlines()
        figures = json.loads(next(line for line in lines if line[:1] == '{'))
        self.confirm(figures['renderer'])
        return dict(figures)


@dataclasses.dataclass
class Sample:
    """One run's time a frame. The other figures are 0 where not measured."""

    ms: float
    cpu_ms: float = 0
    peak_kb: float = 0


@dataclasses.dataclass
class Side:
    samples: list[Sample] = dataclasses.field(default_factory=list)

    def median(self, field: str = 'ms') -> float:
        return float(statistics.median(getattr(sample, field)
                                       for sample in self.samples))

    def spread(self) -> float:
        """Half the range of the runs, as a share of their median."""
        times = [sample.ms for sample in self.samples]
        return (max(times) - min(times)) / 2 / self.median()


@dataclasses.dataclass
class Row:
    """The outcome of a contest: two sides, or the reason for having none."""

    name: str
    first: Side = dataclasses.field(default_factory=Side)
    second: Side = dataclasses.field(default_factory=Side)
    picture: dict[str, Any] = dataclasses.field(default_factory=dict)
    skipped: str = ''
    failed: str = ''

    def ratio(self, field: str = 'ms') -> float:
        """How many times as fast the first side is."""
        return self.second.median(field) / self.first.median(field)

    def counts(self) -> bool:
        return not self.skipped and not self.failed


def geometric_mean(rows: list[Row]) -> float:
    ratios = [row.ratio() for row in rows if row.counts()]
    return statistics.geometric_mean(ratios) if ratios else math.nan


def compare_pictures(row: Row, first: Path, second: Path) -> None:
    leeway = ['--nearby'] if row.name in MOSTLY_LINES else []
    done = subprocess.run([PROGRAMS / 'picture-diff', first, second, *leeway],
                          capture_output=True, text=True)
    if done.returncode:
        raise Failed(done.stderr.strip())
    row.picture = json.loads(done.stdout)
    if row.picture['blank']:
        raise Failed(f'{first} is blank')
    if (row.picture['mean_error'] > MAX_MEAN_ERROR
            or row.picture['outliers'] > MAX_OUTLIERS):
        raise Failed(f'{first} differs from {second.name}')


# Runs a workload once, saving its picture if given a path.
Entry = Callable[[Path | None], Sample]


def hold(name: str, first: Entry, second: Entry, rounds: int,
         pictures: tuple[Path, Path] | None = None) -> Row:
    """Alternates the entries, swapping which one starts, to cancel drift."""
    row = Row(name)
    turns = list(zip((row.first, row.second), (first, second),
                     pictures or (None, None)))
    try:
        for path in pictures or ():
            path.unlink(missing_ok=True)
        for index in range(rounds):
            for side, entry, picture in turns:
                side.samples.append(entry(None if index else picture))
            turns.reverse()
        if pictures:
            compare_pictures(row, *pictures)
    except Skipped as reason:
        return Row(name, skipped=str(reason))
    except Failed as reason:
        row.failed = str(reason)
    return row
