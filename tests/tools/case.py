# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""What the tools' tests share: a scratch directory, and running things."""

import os
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

from tests import drivers

BIN = drivers.BUILD / 'bin'
SCENE = drivers.BUILD / 'tests/tools/scene'
CHANNELS = {2: 3, 6: 4}


def paeth(left: int, up: int, corner: int) -> int:
    return min((left, up, corner), key=lambda x: abs(left + up - corner - x))


def read_png(path: Path) -> list[bytes]:
    """Returns the rows of an 8-bit picture, without alpha."""
    data = path.read_bytes()
    width, height, _, kind = struct.unpack_from('>IIBB', data, 16)
    step, packed, at = CHANNELS[kind], b'', 8
    while at < len(data):
        size, name = struct.unpack_from('>I4s', data, at)
        packed += data[at + 8:at + 8 + size] if name == b'IDAT' else b''
        at += size + 12

    raw, stride = zlib.decompress(packed), width * step + 1
    rows, up = [], bytearray(stride + step)
    for start in range(0, height * stride, stride):
        row = bytearray(step) + raw[start + 1:start + stride]
        for i in range(step, len(row) if raw[start] else 0):
            left, method = row[i - step], raw[start]
            row[i] = row[i] + (left if method == 1 else up[i] if method == 2
                               else (left + up[i]) // 2 if method == 3
                               else paeth(left, up[i], up[i - step])) & 255
        up = row
        rows.append(b''.join(row[i:i + 3] for i in range(step, len(row), step)))
    return rows


class ToolCase(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        self.directory = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *command: object, status: int = 0,
              **settings: str) -> subprocess.CompletedProcess[str]:
        """Runs a command in the directory, with the tools in its PATH."""
        path = f'{BIN}:{drivers.BUILD}:{os.environ["PATH"]}'
        done = subprocess.run(
            [str(word) for word in command], cwd=self.directory, text=True,
            errors='replace', capture_output=True, timeout=300,
            env={**os.environ, 'PATH': path,
                 'MESA_SHADER_CACHE_DISABLE': 'true', **settings})
        self.assertEqual(done.returncode, status,
                         f'{command}\n{done.stdout}{done.stderr}')
        return done

    def output(self, *command: object, **settings: str) -> str:
        return self.start(*command, status=0, **settings).stdout

    def refuses(self, message: str, *command: object, status: int = 1) -> None:
        self.assertIn(message, self.start(*command, status=status).stderr)

    def write(self, name: str, content: str | bytes) -> str:
        (self.directory / name).write_bytes(
            content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name: str) -> bytes:
        return (self.directory / name).read_bytes()

    def picture(self, name: str) -> list[bytes]:
        return read_png(self.directory / name)

    def capture_scene(self, **settings: str) -> str:
        """Also leaves the live frames, as live1.png to live3.png."""
        self.output('vp870-run', SCENE, 'live', VP870_CAPTURE='scene.cap',
                    **settings)
        return 'scene.cap'
