# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Presents the benchmark's rows as a table, as JSON and as an SVG chart."""

import dataclasses
import html
from typing import Any

from bench.contest import Row, Side

NAME_WIDTH = 28


def heading(first: str, second: str) -> str:
    return (f'{"":{NAME_WIDTH}}{first + " ms":>16}{second + " ms":>16}'
            f'{"ratio":>8}{"by CPU":>8}{"peak MB":>12}  picture error')


def timing(side: Side) -> str:
    spread = f'±{side.spread():.0%}' if len(side.samples) > 1 else ''
    return f'{side.median():10.2f} {spread:>5}'


def line(row: Row) -> str:
    name = row.name
    if len(name) >= NAME_WIDTH:
        name = f'{name[:12]}…{name[14 - NAME_WIDTH:]}'
    text = f'{name:{NAME_WIDTH}}'
    if row.skipped:
        return f'{text}skipped: {row.skipped}'

    if row.first.samples and row.second.samples:
        cpu = memory = ''
        if row.first.median('cpu_ms'):
            cpu = f'{row.ratio("cpu_ms"):.2f}x'
        if row.first.median('peak_kb'):
            memory = ' / '.join(f'{side.median("peak_kb") / 1024:.0f}'
                                for side in (row.first, row.second))
        text += (f'{timing(row.first)}{timing(row.second)}'
                 f'{row.ratio():7.2f}x{cpu:>8}{memory:>12}  ')
    if row.picture:
        text += (f'{row.picture["mean_error"]:.2f}, '
                 f'{row.picture["outliers"]:.2%} far  ')
    return f'{text}FAILED: {row.failed}' if row.failed else text.rstrip()


def to_json(row: Row) -> dict[str, Any]:
    return {**dataclasses.asdict(row),
            'ratio': row.ratio() if row.counts() else None}


def chart(title: str, bars: dict[str, float]) -> str:
    """Horizontal bars of ratios, with a line at each whole one."""
    left, span, top, pitch = 150, 480, 44, 22
    limit = int(max(2, *bars.values())) + 1
    bottom = top + pitch * len(bars)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + span + 60}" '
        f'height="{bottom + 30}" font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="12" y="24" font-size="15">{html.escape(title)}</text>']

    for tick in range(1, limit + 1, 1 + limit // 12):
        x = left + span * tick / limit
        colour = '#444' if tick == 1 else '#ddd'
        parts.append(f'<path d="M{x:.0f} {top - 4}V{bottom}" '
                     f'stroke="{colour}"/><text x="{x:.0f}" y="{bottom + 18}" '
                     f'text-anchor="middle">{tick}×</text>')

    for index, (name, ratio) in enumerate(bars.items()):
        y, width = top + pitch * index, span * ratio / limit
        colour = '#2b6cb0' if ratio >= 1 else '#c05621'
        parts.append(
            f'<text x="{left - 8}" y="{y + 13}" text-anchor="end">'
            f'{html.escape(name)}</text><rect x="{left}" y="{y}" '
            f'width="{width:.1f}" height="16" fill="{colour}"/>'
            f'<text x="{left + width + 6:.0f}" y="{y + 13}">'
            f'{ratio:.2f}×</text>')
    return '\n'.join([*parts, '</svg>\n'])
