# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The part of the benchmark that runs glmark2's default scenes."""

import re
import statistics
from typing import Iterator

from bench.contest import Contender, Entry, Failed, Row, Sample, Side, hold
from bench.parts import Settings
from tests import drivers

# Glmark2 times each scene's first frame, and so its shader compilation, with
# the rest. Longer runs than our own scenes' dilute that.
STRETCH = 2.5


def run(contender: Contender, display: str, *arguments: str) -> str:
    output = contender.run(
        [drivers.require('glmark2', 'glmark2-x11'), *arguments],
        DISPLAY=display)
    contender.confirm(''.join(re.findall(r'GL_RENDERER: *(.*)', output)))
    return output


def validate(contender: Contender, display: str) -> dict[str, str]:
    """Glmark2's verdict on each scene's pixels, by the scene's -b argument."""
    return {f'{scene}:{options}'.removesuffix(':<default>'): verdict
            for scene, options, verdict in re.findall(
                r'^\[(\w+)\] (.*): Validation: (\w+)',
                run(contender, display, '--validate'), re.MULTILINE)}


def timed(contender: Contender, display: str, *arguments: str) -> Entry:
    def entry(_: object) -> Sample:
        found = re.search(r'FrameTime: ([\d.]+) ms',
                          run(contender, display, *arguments))
        if not found:
            raise Failed(f'the scene did not run on {contender.driver}')
        return Sample(float(found[1]))
    return entry


def score(sides: list[Side]) -> Side:
    """The score is the mean frame rate. This is its inverse."""
    return Side([Sample(statistics.harmonic_mean(
        [side.median() for side in sides]))])


def rows(settings: Settings, windowed: bool = False) -> Iterator[Row]:
    """The drivers take turns a scene at a time, and the last row is the score.
    """
    contenders = [Contender(driver, settings.threads)
                  for driver in (settings.driver, 'llvmpipe')]
    target = ['-s', '{}x{}'.format(*settings.size),
              *([] if windowed else ['--off-screen', '--frame-end=finish'])]
    done = []

    with drivers.x_display() as display:
        try:
            verdicts = validate(contenders[0], display)
        except Failed as reason:
            yield Row('score', failed=str(reason))
            return

        for scene, verdict in verdicts.items():
            ours, peer = (
                timed(each, display, *target, '-b',
                      f'{scene}:duration={STRETCH * settings.seconds}')
                for each in contenders)
            row = hold(re.sub(r'[\w-]+=', '', scene), ours, peer, 1)
            if verdict == 'Failure':
                row.failed = 'glmark2 finds its picture wrong'
            done.append(row)
            yield row

    if done and all(row.counts() for row in done):
        yield Row('score', score([row.first for row in done]),
                  score([row.second for row in done]))
    else:
        yield Row('score', failed='not every scene has a time')
