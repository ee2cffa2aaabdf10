# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Says where the driver's files go, and writes the launchers that use them.

The build directory and an installation share one layout, so that the tests
run the launcher that users get."""

import fnmatch
import json
import shlex
from pathlib import Path
from typing import Optional

from project import BUILD, PEERS, SCRIPTS, update_file, update_link

VENDOR_FILE = '40_vp870.json'
EGL_LIBRARY = 'libEGL_vp870.so.0'


def library_place(name: str) -> Optional[str]:
    """Where one of Mesa's outputs goes in our library directory, if at all.

    GBM is kept apart so that only the launcher shadows the system's."""
    if fnmatch.fnmatch(name, 'lib*_vp870.so.0.0.0'):
        return name.removesuffix('.0.0')
    if fnmatch.fnmatch(name, 'libgallium-vp870-*.so'):
        return name
    return {'libgbm.so.1.0.0': 'gbm/libgbm.so.1',
            'dri_gbm.so': 'gbm/dri_gbm.so'}.get(name)


def vendor_description(library: str) -> bytes:
    description = {'file_format_version': '1.0.0',
                   'ICD': {'library_path': library}}
    return (json.dumps(description, indent=4) + '\n').encode()


def launcher(template: str, directory: str) -> bytes:
    text = (SCRIPTS / f'{template}.in').read_text()
    return text.replace('@DIRECTORY@', shlex.quote(directory)).encode()


def stage_build() -> None:
    """Gathers Meson's scattered outputs in build/lib and build/bin."""
    installed = json.loads(
        (BUILD / 'meson-info/intro-installed.json').read_text())
    links = {}
    for source, destination in installed.items():
        if place := library_place(Path(source).name):
            links[BUILD / 'lib' / place] = Path(source)
        elif Path(destination).parent.name == 'bin':
            links[BUILD / 'bin' / Path(destination).name] = Path(source)
    for path in [*BUILD.glob('bin/*'), *BUILD.glob('lib/**/*')]:
        if path.is_symlink() and path not in links:
            path.unlink()
    for link, target in links.items():
        update_link(link, target)

    update_file(BUILD / 'lib' / VENDOR_FILE, vendor_description(EGL_LIBRARY))
    update_file(BUILD / 'vp870-run', launcher('vp870-run', 'lib'), 0o755)
    update_file(BUILD / 'peer-run', launcher('peer-run', str(PEERS)), 0o755)
