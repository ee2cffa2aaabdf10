# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The parts of the benchmark that run our own scenes."""

import dataclasses
import functools
import subprocess
import time
from pathlib import Path
from typing import Callable, Iterator

from bench.contest import PROGRAMS, Contender, Entry, Row, Sample, hold
from tests import drivers

SCENE = PROGRAMS / 'scene'
STARTUP_SCENE = 'triangle'


@dataclasses.dataclass
class Settings:
    driver: str
    threads: int
    scenes: list[str]
    size: tuple[int, int]
    rounds: int
    seconds: float
    output: Path

    def contest(self, name: str, entry: Callable[[Contender], Entry],
                peer: str = 'llvmpipe', executor: str = '') -> Row:
        """Our driver against a peer, with their pictures compared."""
        ours = Contender(self.driver, self.threads, executor)
        stem = f'{name}-{executor}' if executor else name
        return hold(name, entry(ours), entry(Contender(peer, self.threads)),
                    self.rounds, (self.output / f'{stem}.png',
                                  self.output / f'{stem}.{peer}.png'))

    def chosen(self, *names: str) -> list[str]:
        return [name for name in names if name in self.scenes]


def scene_names() -> list[str]:
    listing = subprocess.check_output([SCENE, '-L'], text=True)
    names = [line.split()[0] for line in listing.splitlines()]
    return [name for name in names if name != STARTUP_SCENE]


def scene_entry(settings: Settings, name: str, contender: Contender,
                load: float = 1, area: float = 1) -> Entry:
    width, height = (max(1, round(side * area ** 0.5))
                     for side in settings.size)

    def entry(picture: Path | None) -> Sample:
        figures = contender.report(
            [SCENE, '-s', f'{width}x{height}', '-l', load, '-n', 3, '-t',
             settings.seconds, *(('-o', picture) if picture else ()), name])
        return Sample(figures['ms'], figures['cpu_ms'], figures['peak_kb'])
    return entry


def scenes(settings: Settings, executor: str = '') -> Iterator[Row]:
    for name in settings.chosen(*scene_names()):
        if executor and executor not in drivers.supported_executors():
            yield Row(name, skipped=f'this CPU cannot run {executor}')
        else:
            yield settings.contest(
                name, functools.partial(scene_entry, settings, name),
                executor=executor)


def interpreter(settings: Settings) -> Iterator[Row]:
    """Softpipe takes up to half a minute for a full frame, so all shrink."""
    for name in settings.chosen(*scene_names()):
        yield settings.contest(
            name, functools.partial(scene_entry, settings, name, load=1 / 4,
                                    area=1 / 16), 'softpipe', 'interp')


def startup(settings: Settings) -> Iterator[Row]:
    def entry(contender: Contender) -> Entry:
        def start(picture: Path | None) -> Sample:
            started = time.clock_gettime(time.CLOCK_MONOTONIC)
            figures = contender.report(
                [SCENE, '-s', '256x256', '-n', 0,
                 *(('-o', picture) if picture else ()), STARTUP_SCENE])
            return Sample(1000 * (figures['first_frame_at'] - started),
                          peak_kb=figures['peak_kb'])
        return start

    yield dataclasses.replace(settings, rounds=5 * settings.rounds).contest(
        STARTUP_SCENE, entry)


def threads(settings: Settings) -> Iterator[Row]:
    two, one = Contender(settings.driver, 2), Contender(settings.driver, 1)
    for name in settings.chosen('mesh', 'raymarch', 'sprites'):
        if settings.threads < 2:
            yield Row(name, skipped='needs two CPUs')
        else:
            yield hold(name, scene_entry(settings, name, two),
                       scene_entry(settings, name, one), settings.rounds)


def scaling(settings: Settings) -> Iterator[Row]:
    ours = Contender(settings.driver, settings.threads)
    for name, what, knob, base in (('mesh', 'triangles', 'load', 0.5),
                                   ('draws', 'draws', 'load', 0.5),
                                   ('brick', 'pixels', 'area', 1)):
        if settings.chosen(name):
            small, large = (scene_entry(settings, name, ours,
                                        **{knob: base * factor})
                            for factor in (1, 10))
            yield hold(f'{name} ({what})', small, large, settings.rounds)
