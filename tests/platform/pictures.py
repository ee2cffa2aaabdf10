# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Compares pictures from two drivers, by the benchmark's rule."""

from pathlib import Path

from bench import contest
from tests import drivers

RESULTS = drivers.BUILD / 'pictures'


def path_for(name: str, driver: str) -> Path:
    """Where a picture goes, with any older one out of the way."""
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / f'{name}-{driver}.png'
    path.unlink(missing_ok=True)
    return path


def check_agree(first: Path, second: Path) -> None:
    contest.compare_pictures(contest.Row(first.stem), first, second)
