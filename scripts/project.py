# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The paths and small helpers that the build scripts share."""

import configparser
import contextlib
import fcntl
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable, Iterator, Mapping, Optional, Sequence, Union

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get('VP870_BUILD_DIR', ROOT / 'build')).resolve()
SCRIPTS = ROOT / 'scripts'
DRIVER = Path('src/gallium/drivers/vp870')
FRONTEND = Path('src/glsl-frontend')
PATCHES = ROOT / 'subprojects/packagefiles/mesa'
CACHE = Path(os.environ.get('XDG_CACHE_HOME') or Path.home() / '.cache',
             'vp870').absolute()

_wrap = configparser.ConfigParser()
_wrap.read(ROOT / 'subprojects/mesa.wrap')
MESA_WRAP = _wrap['wrap-file']
MESA_NAME = MESA_WRAP['directory']
MESA_VERSION = MESA_NAME.removeprefix('mesa-')
PEERS = CACHE / 'peers' / MESA_NAME
MAINTAINER = 'The vp870 authors <vp870@example.invalid>'

Command = Sequence[Union[str, Path]]


class Failure(Exception):
    """An error whose message is all that the user needs to see."""


def announce(step: str) -> None:
    print(f'==> {step}', flush=True)


def run(command: Command, cwd: Optional[Path] = None,
        env: Optional[Mapping[str, str]] = None) -> None:
    """Runs a command, with `env` added to the environment."""
    if subprocess.run(command, cwd=cwd,
                      env={**os.environ, **(env or {})}).returncode:
        raise Failure(f'`{shlex.join(map(str, command))}` failed')


def output(command: Command, cwd: Optional[Path] = None,
           env: Optional[Mapping[str, str]] = None) -> str:
    """Runs a command and returns what it prints; shows it only on failure."""
    done = subprocess.run(command, cwd=cwd, env={**os.environ, **(env or {})},
                          stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, errors='replace')
    if done.returncode:
        tail = (done.stdout + done.stderr).splitlines()[-25:]
        raise Failure('\n'.join(
            [f'`{shlex.join(map(str, command))}` failed:', *tail]))
    return done.stdout


@contextlib.contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Keeps other runs of these scripts out of a directory."""
    directory.mkdir(parents=True, exist_ok=True)
    with open(directory / '.vp870-lock', 'w') as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            announce(f'Waiting for another build that is using {directory}')
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@contextlib.contextmanager
def whole_directory(path: Path) -> Iterator[Path]:
    """Yields a directory that becomes `path` only once it is complete."""
    partial = path.with_name(f'.{path.name}.partial')
    shutil.rmtree(partial, ignore_errors=True)
    partial.mkdir(parents=True)
    yield partial
    shutil.rmtree(path, ignore_errors=True)
    partial.rename(path)


def update_file(path: Path, content: bytes, mode: int = 0o644) -> None:
    """Writes a file atomically, and keeps its time if it has not changed."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f'.{path.name}.partial')
    partial.write_bytes(content)
    partial.chmod(mode)
    partial.replace(path)


def update_link(link: Path, target: Path) -> None:
    """Makes a relative symbolic link, so that the checkout can be moved."""
    link.parent.mkdir(parents=True, exist_ok=True)
    relative = os.path.relpath(target, link.parent.resolve())
    if link.is_symlink():
        if os.readlink(link) == relative:
            return
        link.unlink()
    elif link.exists():
        raise Failure(f'{link} is in the way of a link to {target}')
    link.symlink_to(relative)


def run_main(main: Callable[[], Optional[int]]) -> None:
    try:
        sys.exit(main())
    except (Failure, OSError) as error:
        sys.exit(f'error: {error}')
    except KeyboardInterrupt:
        sys.exit('Interrupted. Run the same command again to resume.')
