#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Writes the driver as a `git am` series against the pinned Mesa.

Patches numbered from 0100 serve the 2002 shading language, which upstream
need not take. They go with that front end in a directory of their own."""

import email.utils
import functools
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Optional

import fetch
import mesa_tree
from project import (BUILD, CACHE, DRIVER, FRONTEND, MAINTAINER, MESA_NAME,
                     ROOT, SCRIPTS, announce, locked, output, run_main,
                     whole_directory)

SERIES = BUILD / 'upstream'

DRIVER_MESSAGE = """\
vp870: add a driver for a virtual GPU that runs on the CPU

It compiles NIR to the VP870's instruction set and runs that machine code on
an interpreter or a JIT, without LLVM. A later patch adds it to the build."""

HEADING = re.compile(r'(GL|GLES) ?(\d\.\d), GLSL.* all DONE: ')
FEATURE = re.compile(r'\s+(GL_\w+).* DONE \((?![Aa]ll)([^()]*)\)$')


def mark_features(text: str, versions: dict[str, str],
                  extensions: set[str]) -> str:
    """Adds vp870 to features.txt wherever the built driver has the feature."""
    lines = []
    covered_by_heading = False
    for line in text.splitlines():
        if heading := HEADING.match(line):
            covered_by_heading = heading[2] <= versions[heading[1]]
            line += ', vp870' if covered_by_heading else ''
        elif line[:1].isalpha():
            covered_by_heading = False
        elif ((feature := FEATURE.match(line)) and feature[1] in extensions
              and not covered_by_heading):
            line = line[:-1] + (', vp870)' if feature[2] else 'vp870)')
        lines.append(f'{line}\n')
    return ''.join(lines)


def write_documents(mesa: Path) -> None:
    shutil.copy(ROOT / 'docs/upstream/vp870.rst', mesa / 'docs/drivers')
    index = mesa / 'docs/index.rst'
    index.write_text(index.read_text().replace(
        '   drivers/zink\n', '   drivers/vp870\n   drivers/zink\n'))

    driver = json.loads(output([BUILD / 'vp870-run', sys.executable,
                                SCRIPTS / 'probe.py', 'surfaceless']))
    apis = {'GL': driver['gl'], 'GLES': driver['gles']}
    features = mesa / 'docs/features.txt'
    features.write_text(mark_features(
        features.read_text(),
        {name: re.findall(r'\d\.\d', api['version'])[0]
         for name, api in apis.items()},
        {name for api in apis.values() for name in api['extensions'].split()}))


def git_in(tree: Path, *arguments: object) -> str:
    """Runs git as the project, whatever the user's own settings are."""
    name, address = email.utils.parseaddr(MAINTAINER)
    return output(['git', '-c', f'user.name={name}', '-c', 'gc.auto=0',
                   '-c', f'user.email={address}', *map(str, arguments)], tree,
                  {'GIT_CONFIG_GLOBAL': '/dev/null'})


def clone_pristine(tree: Path) -> None:
    """Fills an empty directory with the release, as a commit tagged `mesa`."""
    repository = CACHE / 'pristine' / f'{MESA_NAME}.git'
    with locked(repository.parent):
        if not repository.is_dir():
            with whole_directory(repository) as partial, \
                    tempfile.TemporaryDirectory() as source:
                fetch.unpack_mesa(Path(source))
                git = functools.partial(git_in, partial, '--git-dir=.',
                                        f'--work-tree={source}')
                git_in(partial, 'init', '--bare')
                git('-c', 'core.compression=1', 'add', '--all', '--force')
                git('commit', '--message', MESA_NAME)
                git('tag', 'mesa')
    git_in(tree, 'clone', repository, '.')


def write_series(mesa: Path, destination: Path) -> None:
    git = functools.partial(git_in, mesa)

    def commit(message: str, directory: Optional[Path] = None) -> None:
        if directory:
            for file in output(['git', 'ls-files', '-z', directory],
                               ROOT).split('\0')[:-1]:
                (mesa / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / file, mesa / file)
        git('add', '--all', '--force')
        git('commit', '--message', message)

    def export(directory: Path) -> None:
        git('format-patch', '--no-signature', '-o', directory, 'exported')
        git('tag', '--force', 'exported')

    git('tag', 'exported')
    required = mesa_tree.required_series()
    commit(DRIVER_MESSAGE, DRIVER)
    git('am', *required)
    write_documents(mesa)
    commit('docs: describe vp870')
    export(destination)

    if optional := mesa_tree.series()[len(required):]:
        commit('glsl-frontend: add the 2002 shading language', FRONTEND)
        git('am', *optional)
        export(destination / 'optional')


def main() -> None:
    shutil.rmtree(SERIES, ignore_errors=True)
    with tempfile.TemporaryDirectory() as directory:
        clone_pristine(Path(directory))
        write_series(Path(directory), SERIES)
    announce('Wrote the series')
    for patch in sorted(SERIES.rglob('*.patch')):
        print(f'    {patch.relative_to(ROOT)}')
    added, removed = mesa_tree.changed_lines(mesa_tree.required_series())
    announce(f"Mesa's own code gains {added} lines and loses {removed}, "
             'without the optional patch')


if __name__ == '__main__':
    run_main(main)
