# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Times vp870 beside llvmpipe and softpipe, and checks that pictures agree.

Fails if a program fails or a picture differs, never because of a time.
"""

import argparse
import functools
import json
import os
import re
import sys
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

from bench import glmark2, parts, programs, report
from bench.contest import Row, geometric_mean
from tests import drivers


def mean_and_slowest(rows: list[Row]) -> str:
    slowest = min(rows, key=Row.ratio)
    return (f'geometric mean of {len(rows)}: {geometric_mean(rows):.2f}x; '
            f'lowest: {slowest.name}, {slowest.ratio():.2f}x')


def glmark2_scores(rows: list[Row]) -> str:
    *scenes, score = rows
    if score.name != 'score':
        return mean_and_slowest(rows)
    return (f'score {1000 / score.first.median():.0f} against '
            f'{1000 / score.second.median():.0f}; {mean_and_slowest(scenes)}')


def amdahl(rows: list[Row]) -> str:
    """Charges all that two threads fall short of 2x to serial work."""
    lines = []
    for row in rows:
        serial = min(1, max(0, 2 / row.ratio() - 1))
        projection = ', '.join(
            f'{1 / (serial + (1 - serial) / cores):.1f}x on {cores} cores'
            for cores in (16, 64))
        lines.append(f'{row.name}: {serial:.1%} serial; projected {projection}')
    return '\n'.join(lines)


class Part(NamedTuple):
    title: str
    rows: Callable[[parts.Settings], Iterator[Row]]
    conclusion: Callable[[list[Row]], str] | None = None
    sides: tuple[str, str] = ('', 'llvmpipe')


PARTS = {
    'scenes': Part('Scenes', parts.scenes, mean_and_slowest),
    'startup': Part('Process start to first pixel', parts.startup),
    'glmark2': Part('glmark2, off-screen', glmark2.rows, glmark2_scores),
    'windowed': Part('glmark2, in a window of Xvfb',
                     functools.partial(glmark2.rows, windowed=True),
                     glmark2_scores),
    'threads': Part('Two threads against one', parts.threads, amdahl,
                    ('two', 'one')),
    'scaling': Part('Cost of ten times the work', parts.scaling, None,
                    ('1x', '10x')),
    'avx2': Part('Scenes on the AVX2 executor',
                 functools.partial(parts.scenes, executor='avx2'),
                 mean_and_slowest),
    'interp': Part('The interpreter against softpipe, on smaller scenes',
                   parts.interpreter, mean_and_slowest, ('', 'softpipe')),
    'programs': Part('Real programs', programs.rows, mean_and_slowest),
}
DEFAULT_PARTS = ('scenes', 'startup', 'glmark2', 'threads', 'scaling')


def size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r'([1-9]\d*)x([1-9]\d*)', text)
    if not found:
        raise argparse.ArgumentTypeError('give WIDTHxHEIGHT')
    return int(found[1]), int(found[2])


def parse_arguments() -> tuple[list[str], parts.Settings]:
    cpus = len(os.sched_getaffinity(0))
    known = parts.scene_names() + list(programs.PROGRAMS)
    parser = argparse.ArgumentParser(prog='run.py', description=__doc__)
    add = parser.add_argument
    add('parts', nargs='*', metavar='PART',
        help=f'any of {", ".join(PARTS)}, or all '
        f'(default: {" ".join(DEFAULT_PARTS)})')
    add('-s', '--scene', action='append', choices=known, metavar='NAME',
        help=f'only this scene or program (repeatable): {", ".join(known)}')
    add('-q', '--quick', action='store_true',
        help='one short round, and by default only the scenes')
    add('--rounds', type=int, help='runs of each driver (default: 3)')
    add('--seconds', type=float, help='least length of a run (default: 0.4)')
    add('--size', type=size, default=(1280, 720), metavar='WxH')
    add('--threads', type=int, default=cpus, help='default: one for each CPU')
    add('--driver', choices=('vp870', *drivers.PEERS), default='vp870',
        help='llvmpipe against itself shows the noise')
    add('-o', '--output', type=Path, default=drivers.BUILD / 'bench/results',
        help='folder for results.json, chart.svg and the pictures')
    options = parser.parse_args()

    if options.rounds is None:
        options.rounds = 1 if options.quick else 3
    if options.seconds is None:
        options.seconds = 0.15 if options.quick else 0.4
    if min(options.rounds, options.seconds, options.threads) <= 0:
        parser.error('rounds, seconds and threads must be above 0')
    for name in set(options.parts) - {*PARTS, 'all'}:
        parser.error(f'no part is called "{name}"')

    chosen = list(PARTS) if 'all' in options.parts else options.parts
    if not chosen and options.scene:
        chosen = ['scenes', 'programs']
    elif not chosen:
        chosen = ['scenes'] if options.quick else list(DEFAULT_PARTS)
    return chosen, parts.Settings(
        options.driver, options.threads, options.scene or known, options.size,
        options.rounds, options.seconds, options.output.resolve())


def has_assertions() -> bool:
    path = drivers.BUILD / 'meson-info/intro-buildoptions.json'
    return any(option['name'] == 'vp870-checks' and option['value']
               for option in json.loads(path.read_text()))


def describe(settings: parts.Settings) -> dict[str, Any]:
    return {'driver': settings.driver,
            'cpu': drivers.cpu_info('model name'),
            'executors': drivers.supported_executors(),
            'threads': settings.threads,
            'size': '{}x{}'.format(*settings.size),
            'rounds': settings.rounds,
            'load_average': round(os.getloadavg()[0], 2),
            'assertions': has_assertions()}


def run_part(part: Part, settings: parts.Settings) -> list[Row]:
    rows: list[Row] = []
    for row in part.rows(settings):
        if not rows:
            print(f'\n{part.title}')
            print(report.heading(part.sides[0] or settings.driver,
                                 part.sides[1]))
        print(report.line(row), flush=True)
        rows.append(row)

    counted = [row for row in rows if row.counts()]
    if counted and part.conclusion:
        print(part.conclusion(counted))
    return rows


def write_chart(results: dict[str, list[Row]],
                settings: parts.Settings) -> None:
    bars = {row.name: row.ratio() for part in ('scenes', 'programs')
            for row in results.get(part, []) if row.counts()}
    for part, label in (('glmark2', 'glmark2 score'), ('startup', 'start-up')):
        bars.update({label: row.ratio() for row in results.get(part, [])[-1:]
                     if row.counts()})
    path = settings.output / 'chart.svg'
    path.unlink(missing_ok=True)
    if bars:
        path.write_text(report.chart(
            f'Speed of {settings.driver} as a multiple of llvmpipe\'s, '
            f'{settings.threads} threads', bars))


def main() -> int:
    if not parts.SCENE.exists():
        sys.exit(f'{parts.SCENE} is missing: run `make`')
    chosen, settings = parse_arguments()
    settings.output.mkdir(parents=True, exist_ok=True)
    setup = describe(settings)
    print(', '.join(f'{key}: {value}' for key, value in setup.items()))
    if setup['assertions']:
        print('warning: this build has assertions; `make CHECKS=0` is faster')
    if setup['load_average'] > 0.5:
        print('warning: the machine is busy, so only "by CPU" means much')

    results = {name: run_part(PARTS[name], settings) for name in chosen}
    (settings.output / 'results.json').write_text(json.dumps(
        {'setup': setup, **{name: list(map(report.to_json, rows))
                            for name, rows in results.items()}}, indent=1))
    write_chart(results, settings)
    print(f'\nresults, chart and pictures: {settings.output}')
    return int(any(row.failed for rows in results.values() for row in rows))


if __name__ == '__main__':
    sys.exit(main())
