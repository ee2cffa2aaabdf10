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
OPENARENA_FRAMES = 400
NEVERBALL_SECONDS = 10


def openarena(width: int, height: int, home: Path) -> list[str]:
    """The first frames of its time demo, with no sound and no network."""
    variables = {'r_mode': -1, 'r_customwidth': width, 'r_customheight': height,
                 'r_fullscreen': 0, 's_initsound': 0, 'net_enabled': 0,
                 'cl_motd': 0, 'fs_homepath': home, 'timedemo': 1}
    return [drivers.require('openarena', 'openarena'),
            *(word for name, value in variables.items()
              for word in ('+set', name, str(value))),
            '+demo', 'demo088-test1', '+wait', str(2 * OPENARENA_FRAMES),
            '+quit']


def neverball(width: int, height: int, home: Path) -> list[str]:
    """The replay that its help screen shows."""
    (home / '.neverball').mkdir()
    (home / '.neverball/neverballrc').write_text(
        f'width {width}\nheight {height}\nfullscreen 0\nvsync 0\n')
    return ['timeout', '--preserve-status', str(NEVERBALL_SECONDS),
            drivers.require('neverball', 'neverball'), '--replay',
            '/usr/share/games/neverball/gui/demo1.nbr']


Game = Callable[[int, int, Path], list[str]]


@functools.cache
def recording(game: Game, size: tuple[int, int], threads: int,
              display: str) -> tuple[Path, str]:
    """A trace of the game on llvmpipe, and the call that ends a late frame."""
    apitrace = drivers.require('apitrace', 'apitrace')
    path = drivers.CACHE / 'traces' / '{}-{}x{}.trace'.format(game.__name__,
                                                              *size)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as home:
            partial = Path(home, path.name)
            Contender('llvmpipe', threads).run(
                [apitrace, 'trace', '-o', partial, *game(*size, Path(home))],
                DISPLAY=display, HOME=home, SDL_AUDIODRIVER='dummy')
            partial.rename(path)

    swaps = re.findall(r'^(\d+) .*SwapBuffers', subprocess.check_output(
        [apitrace, 'dump', '--calls=frame', path], text=True), re.MULTILINE)
    if not swaps:
        raise Failed(f'{path} holds no frame; delete it to record again')
    return path, swaps[3 * len(swaps) // 4]


def replay(game: Game, settings: Settings, display: str,
           contender: Contender) -> Entry:
    def entry(picture: Path | None) -> Sample:
        trace, call = recording(game, settings.size, settings.threads, display)
        run = functools.partial(contender.run, DISPLAY=display)
        contender.confirm(run([drivers.require('glxinfo', 'mesa-utils'), '-B']))
        if picture:
            with tempfile.TemporaryDirectory(dir=picture.parent) as folder:
                run(['glretrace', '-b', '-S', call, '-s', f'{folder}/', trace])
                for snapshot in Path(folder).glob('*.png'):
                    snapshot.rename(picture)

        rate = re.search(r'average of ([\d.]+) fps',
                         run(['glretrace', '-b', trace]))
        if not rate:
            raise Failed(f'the replay did not finish on {contender.driver}')
        return Sample(1000 / float(rate[1]))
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
