# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Takes captures apart and builds them, from docs/capture-format.md alone."""

import ctypes
import struct
import zlib
from pathlib import Path
from typing import Iterable, Iterator

VERSION_1 = Path(__file__).with_name('version-1.cap')
HEADER_BYTES = 24
CHUNK_HEADER_BYTES = 20
PROGRAM, MEMORY, SUBMISSION = 1, 2, 3

Chunk = tuple[int, bytes]


def zstd(function: str, data: bytes, capacity: int, *more: int) -> bytes:
    out = ctypes.create_string_buffer(capacity)
    size = getattr(ctypes.CDLL('libzstd.so.1'), function)(
        out, ctypes.c_size_t(capacity), data, ctypes.c_size_t(len(data)), *more)
    assert size >= 0
    return out.raw[:size]


def chunks(capture: bytes) -> Iterator[Chunk]:
    at = HEADER_BYTES
    while at < len(capture):
        kind, size, stored = struct.unpack_from('<3I', capture, at)
        at += CHUNK_HEADER_BYTES
        yield kind, zstd('ZSTD_decompress', capture[at:at + stored], size)
        at += stored


def checked(data: bytes) -> bytes:
    return data + struct.pack('<I', zlib.crc32(data))


def build(parts: Iterable[Chunk], version: int = 1) -> bytes:
    capture = checked(b'VP870CAP' + struct.pack('<3I', version, 1, 1))
    for kind, payload in parts:
        stored = zstd('ZSTD_compress', payload, 2 * len(payload) + 100, 1)
        capture += checked(struct.pack('<4I', kind, len(payload), len(stored),
                                       zlib.crc32(stored))) + stored
    return capture


def tag(name: str) -> bytes:
    return struct.pack('<I', zlib.crc32(name.encode()))


def sized(data: bytes) -> bytes:
    return struct.pack('<I', len(data)) + data


def structure(**fields: int | bytes) -> bytes:
    return sized(b''.join(
        tag(name) + sized(value if isinstance(value, bytes) else value.to_bytes(
            max(1, -(-value.bit_length() // 8)), 'little'))
        for name, value in fields.items()))


def item(name: str, /, **fields: int | bytes) -> bytes:
    return tag(name) + struct.pack('<I', 1) + structure(**fields)
