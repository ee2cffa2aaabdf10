# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Finds the drivers of this build, and gives their programs an X server."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get('VP870_BUILD_DIR', ROOT / 'build')).resolve()
CACHE = Path(os.environ.get('XDG_CACHE_HOME') or Path.home() / '.cache',
             'vp870')

PEERS = ('llvmpipe', 'softpipe')

# From slowest to fastest, with the CPU flags that each one needs.
EXECUTORS: dict[str, set[str]] = {
    'interp': set(),
    'avx2': {'avx2', 'fma'},
    'avx512': {'avx512f', 'avx512bw', 'avx512dq', 'avx512vl'},
}

Environment = dict[str, str]


def cpu_info(field: str) -> str:
    """Returns a field of /proc/cpuinfo, or nothing if this CPU has none."""
    for line in Path('/proc/cpuinfo').read_text().splitlines():
        key, _, value = line.partition(':')
        if key.strip() == field:
            return value.strip()
    return ''


def supported_executors() -> list[str]:
    flags = set(cpu_info('flags').split())
    return [name for name, needs in EXECUTORS.items() if needs <= flags]


def require(program: str, package: str) -> str:
    """Returns the path of a program, or exits naming its package."""
    path = shutil.which(program, path=os.environ['PATH'] + ':/usr/games')
    if not path:
        sys.exit(f'{program} is missing: apt-get install {package}')
    return path


def chromium() -> list[str]:
    """A headless browser that stays off the network. Root gets no sandbox."""
    return [require('chromium', 'chromium'), '--headless', '--no-first-run',
            '--disable-sync', '--disable-background-networking',
            '--disable-quic', '--disable-component-update',
            '--host-resolver-rules=MAP * ~NOTFOUND',
            *(['--no-sandbox'] if os.geteuid() == 0 else [])]


def environment(driver: str, build: Path = BUILD, /,
                **settings: str) -> Environment:
    """Returns what the driver's launcher would give a program.

    Starting programs directly keeps the launcher out of every timing. The
    shader cache is off, so that no run depends on an earlier one.
    """
    if driver in PEERS:
        launcher, target = [str(build / 'peer-run'), driver], 'make peers'
    else:
        launcher, target = [str(build / 'vp870-run')], 'make'
    if not os.access(launcher[0], os.X_OK):
        sys.exit(f'{launcher[0]} is missing: run `{target}`')

    done = subprocess.run([*launcher, 'env', '-0'], stdout=subprocess.PIPE,
                          text=True, errors='surrogateescape')
    if done.returncode:
        sys.exit(f'cannot start {driver}: run `{target}`')
    pairs = (item.partition('=') for item in done.stdout.split('\0') if item)
    return {'MESA_SHADER_CACHE_DISABLE': 'true',
            **{key: value for key, _, value in pairs}, **settings}


class XServer:
    """A private Xvfb. It runs on the system's Mesa, whatever is tested."""

    _environment = dict(os.environ)

    def __init__(self, *options: str) -> None:
        self._process = subprocess.Popen(
            [require('Xvfb', 'xvfb'), '-displayfd', '1', '-noreset',
             '-nolisten', 'tcp', '-screen', '0', '1280x1024x24', *options],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True,
            env=self._environment)
        assert self._process.stdout
        with self._process.stdout as announcement:
            number = announcement.readline().strip()
        if not number:
            sys.exit('Xvfb did not start')
        self.display = f':{number}'

    def alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()


@contextlib.contextmanager
def x_display(*options: str) -> Iterator[str]:
    server = XServer(*options)
    try:
        yield server.display
    finally:
        server.stop()


@contextlib.contextmanager
def wayland_display() -> Iterator[str]:
    """A private Weston that draws in memory, and allows screenshots."""
    with tempfile.TemporaryDirectory() as runtime:
        socket = Path(runtime, 'display')
        config = Path(runtime, 'weston.ini')
        config.write_text('[shell]\nstartup-animation=none\n')
        with subprocess.Popen(
                [require('weston', 'weston'), f'--config={config}', '--debug',
                 '--backend=headless-backend.so', '--use-pixman',
                 '--width=320', '--height=240',
                 f'--socket={socket.name}'], stderr=subprocess.DEVNULL,
                env={**os.environ, 'XDG_RUNTIME_DIR': runtime}) as weston:
            try:
                while not socket.exists():
                    if weston.poll() is not None:
                        sys.exit('Weston did not start')
                    time.sleep(0.05)
                yield str(socket)
            finally:
                weston.terminate()
