# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Builds a fuzz target with libFuzzer and the sanitizers, and runs it."""

import argparse
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Iterator

from tests.drivers import BUILD, ROOT, require
from tests.tools import capture_file

# Which of the build's sources each target has.
SOURCES = {
    'assembler': r'vp870/(tools/fuzz/assembler|isa/vp870_)',
    'draft': r'glsl-frontend/(tests/fuzz|language/)',
    'capture': (r'vp870/(tools/fuzz/capture|isa/vp870_|hw/vp870_|'
                r'tools/replay/reader|'
                r'vpu/exec/vp870_(program|frame|executor|interp)|'
                r'vpu/capture/vp870_(address|references|capture_file))|'
                r'src/util/(blob|compress|ralloc)\.c'),
}

# Mesa's loop over an empty array adds zero to a null pointer.
SANITIZE = ['-O1', '-g', '-fsanitize=fuzzer,address,undefined',
            '-fno-sanitize=pointer-overflow', '-fno-sanitize-recover=all',
            '-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION']


def build(target: str, directory: Path) -> Path:
    clang = require('clang-19', 'clang-19 libclang-rt-19-dev')
    objects: list[Path] = []
    for entry in json.loads((BUILD / 'compile_commands.json').read_text()):
        # The tools' tests compile some of the same files again.
        if (not re.search(SOURCES[target], entry['file'])
                or '/tools/tests/' in entry['output']):
            continue
        flags = [word for word in shlex.split(entry['command'])
                 if re.match(r'-[DI]|-std=|-m(avx2|fma)$', word)]
        objects.append(directory / f'{len(objects)}.o')

        # The executors are linked, but a reader never runs them.
        runs = 'vp870_interp' not in entry['file']
        subprocess.run([clang, '-w', *(SANITIZE if runs else []), *flags,
                        '-UVP870_HAVE_JIT', '-DVP870_HAVE_JIT=0', '-c',
                        entry['file'], '-o', objects[-1]], cwd=BUILD,
                       check=True)

    program = directory / target
    subprocess.run([clang, *SANITIZE, '-fuse-ld=lld', '-o', program, *objects,
                    *BUILD.glob('subprojects/*/src/util/**/*.a'),
                    *BUILD.glob('subprojects/*/src/c11/impl/*.a'), '-lzstd',
                    '-lz'], check=True)
    return program


def plain_chunk(kind: int, payload: bytes) -> bytes:
    return bytes([kind]) + capture_file.sized(payload)


def seeds(target: str) -> Iterator[bytes]:
    if target == 'draft':
        yield from map(Path.read_bytes,
                       sorted(ROOT.glob('examples/shaders/draft/*')))
        return

    if target == 'assembler':
        page = (ROOT / 'docs/isa.md').read_text()
        yield page.split('```')[1].encode()
        yield b'V870\x01\0\x04\0\0\0\0\0\x02\0\0\0\0\0\x01\0\x07\xc0\0\0'
        for form in re.findall(r'^\| \d+ \| `(.*?)`', page, re.MULTILINE):
            line = re.sub(r'\b[nvspbi]\b', lambda letter: {
                'n': 'v1', 'b': 'p1', 'i': '1'}.get(letter[0], letter[0] + '1'),
                form.replace('…', ''))
            yield f'.stage fragment\nloop\n{line}\nendloop\n'.encode()
        return

    capture = capture_file.VERSION_1.read_bytes()
    yield capture

    # Short inputs run faster, so each has one submission and empty programs.
    programs = b''
    for kind, payload in capture_file.chunks(capture):
        if kind == capture_file.PROGRAM:
            header = payload.partition(b'\0')[2][:12]
            programs += plain_chunk(kind, b'p\0' + header + bytes(4))
        elif kind == capture_file.MEMORY:
            yield plain_chunk(kind, payload[:8] + capture_file.sized(b'data'))
        else:
            yield programs + plain_chunk(kind, payload)


def run(target: str, seconds: int) -> bool:
    directory = BUILD / 'fuzz' / target
    corpus = directory / 'corpus'
    corpus.mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(seeds(target)):
        (corpus / f'seed-{index}').write_bytes(seed)

    program = build(target, directory)
    failed = subprocess.call(
        [program, corpus, '-timeout=60', f'-max_total_time={seconds}',
         '-verbosity=0', '-print_final_stats=1',
         f'-artifact_prefix={directory}/'])
    print(f'{target}: a finding. Repeat it with\n  {program} FILE\n'
          'where FILE is the test unit named above' if failed
          else f'{target}: no finding', flush=True)
    return not failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('target', choices=SOURCES)
    parser.add_argument('--seconds', type=int, default=600)
    args = parser.parse_args()
    return 0 if run(args.target, args.seconds) else 1


if __name__ == '__main__':
    sys.exit(main())
