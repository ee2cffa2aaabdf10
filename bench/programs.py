# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The part of the benchmark that runs other people's programs.

A game is recorded once with apitrace, and each driver replays the recording.
So both draw the very same frames, and their pictures can be compared.
"""

import functools
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Callable, Iterator

from bench.contest import Contender, Entry, Failed, Row, Sample
from bench.parts import Settings
from tests import drivers

SYSTEM_PYTHON = '/usr/bin/python3'
OPENARENA_FRAMES = 240
NEVERBALL_SECONDS = 8


def openarena(width: int, height: int, home: Path) -> list[str]:
    """The first frames of its time demo, with no sound and no network."""
    variables = {'r_mode': -1, 'r_customwidth': width, 'r_customheight': height,
                 'r_fullscreen': 0, 's_initsound': 0, 'net_enabled': 0,
                 'cl_motd': 0, 'fs_homepath': home, 'com_hunkMegs': 256,
                 'timedemo': 1}
    return [drivers.require('openarena', 'openarena'),
            *(word for name, value in variables.items()
              for word in ('+set', name, str(value))),
            '+demo', 'demo088-test1', '+wait', str(2 * OPENARENA_FRAMES),
            '+quit']


def neverball(width: int, height: int, home: Path) -> list[str]:
    """The replay that its help screen shows. The game never quits itself."""
    (home / '.neverball').mkdir()
    (home / '.neverball/neverballrc').write_text(
        f'width {width}\nheight {height}\nfullscreen 0\nvsync 0\n')
    return ['sh', '-c', f'timeout {NEVERBALL_SECONDS} "$@"; [ $? = 124 ]', 'sh',
            drivers.require('neverball', 'neverball'), '--replay',
            '/usr/share/games/neverball/gui/demo1.nbr']


Game = Callable[[int, int, Path], list[str]]


def record(game: Game, settings: Settings, display: str) -> Path:
    """A trace of the game on llvmpipe, made once and kept in the cache."""
    apitrace = drivers.require('apitrace', 'apitrace')
    width, height = settings.size
    path = drivers.CACHE / 'traces' / f'{game.__name__}-{width}x{height}.trace'
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as home:
            partial = Path(home, path.name)
            output = Contender('llvmpipe', settings.threads).run(
                [apitrace, 'trace', '-o', partial,
                 *game(width, height, Path(home))],
                DISPLAY=display, HOME=home, SDL_AUDIODRIVER='dummy')
            # OpenArena answers an error by going back to its menu.
            if error := re.search(r'^ERROR: .*', output, re.MULTILINE):
                raise Failed(error[0])
            partial.rename(path)
    return path


@functools.cache
def timed_frames(trace: Path) -> list[str]:
    """The calls that end each frame, once the game has finished loading."""
    swaps = re.findall(r'^(\d+) .*SwapBuffers', subprocess.check_output(
        ['apitrace', 'dump', '--calls=frame', trace], text=True), re.MULTILINE)
    if len(swaps) < 40:
        raise Failed(f'{trace} is too short; delete it to record again')
    return swaps[len(swaps) // 4:-2]


def replay(game: Game, settings: Settings, display: str,
           contender: Contender) -> Entry:
    """Times the stretch between two snapshots, and keeps the second."""
    def entry(picture: Path | None) -> Sample:
        trace = record(game, settings, display)
        calls = timed_frames(trace)
        run = functools.partial(contender.run, DISPLAY=display)
        contender.confirm(run([drivers.require('glxinfo', 'mesa-utils'), '-B']))

        with tempfile.TemporaryDirectory(dir=settings.output) as folder:
            run(['glretrace', '-b', '-S', f'{calls[0]},{calls[-1]}',
                 '-s', f'{folder}/', trace])
            snapshots = sorted(Path(folder).glob('*.png'))
            if len(snapshots) != 2:
                raise Failed(f'the replay stopped early on {contender.driver}')
            start, end = (path.stat().st_mtime for path in snapshots)
            if picture:
                snapshots[1].rename(picture)
        return Sample(1000 * (end - start) / (len(calls) - 1))
    return entry


def vtk(kind: str, settings: Settings, display: str,
        contender: Contender) -> Entry:
    def entry(picture: Path | None) -> Sample:
        figures = contender.report(
            [SYSTEM_PYTHON, Path(__file__).with_name('vtk_scene.py'), kind,
             *settings.size, *([picture] if picture else [])], DISPLAY=display)
        return Sample(figures['ms'], figures['cpu_ms'])
    return entry


PROGRAMS: dict[str, Callable[[Settings, str, Contender], Entry]] = {
    'openarena': functools.partial(replay, openarena),
    'neverball': functools.partial(replay, neverball),
    'vtk-surface': functools.partial(vtk, 'surface'),
    'vtk-volume': functools.partial(vtk, 'volume'),
}


def rows(settings: Settings) -> Iterator[Row]:
    for name in settings.chosen(*PROGRAMS):
        with drivers.x_display() as display:
            yield settings.contest(
                name, functools.partial(PROGRAMS[name], settings, display))
