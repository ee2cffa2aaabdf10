# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""A test program with the state that it must leave, and a way to run it.

runner.c gives a program the input words as descriptor 8 and as the u file,
from word 1 as the c file, and from word 2 + k as quad k's q file. Descriptor 9
is the output, 10 a window into counting bytes, 11 is empty, and 12 is the
window's first three bytes. Registers start with rubbish. A fragment program
runs as two waves that differ only in their place in the tile.
"""

import struct
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from reference import WORD

LANES = range(16)
WINDOW_START = 16
WINDOW_BYTES = 150
PLANE_WORDS = 64 * 64 + 80
PADDING_WORDS = 16
SKIPPED = 77


def pack(words: Sequence[int]) -> bytes:
    return struct.pack(f"<{len(words)}I", *words)


@dataclass
class Program:
    name: str
    stage: str = "fragment"
    shape: str = "block"
    subroutine: str = ""
    lines: list[str] = field(default_factory=list)
    inputs: list[int] = field(default_factory=lambda: [0, 0])
    outputs: list[int] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    window: bytearray = field(default_factory=lambda: bytearray(range(256)))
    tile: list[int] = field(
        default_factory=lambda: list(range(2 * PLANE_WORDS)))
    stopped: bool = False
    barriers: int = 0
    samples: int = 0

    def emit(self, *lines: str) -> None:
        self.lines += lines

    def add_inputs(self, words: Iterable[int]) -> int:
        start = len(self.inputs)
        self.inputs += (word & WORD for word in words)
        return start

    def vector(self, number: int, lanes: Iterable[int]) -> str:
        self.emit(f"v{number} = loadb 8, 0, {4 * self.add_inputs(lanes)}")
        return f"v{number}"

    def predicate(self, number: int, mask: int) -> str:
        self.emit(f"p{number} = unballot {self.word('u', 0, mask)}")
        return f"p{number}"

    def word(self, file: str, number: int, value: int) -> str:
        """An operand in s, u or c, or for "i" a literal."""
        if file == "i":
            return hex(value & WORD)
        index = self.add_inputs([value])
        if file != "s":
            return f"{file}{index - (file == 'c')}"
        self.emit(f"s{number} = load 8, 0, {4 * index}")
        return f"s{number}"

    def number(self, file: str, number: int,
               lanes: Sequence[int]) -> tuple[str, list[int]]:
        """An operand with as much of `lanes` as it can hold, and its lanes."""
        if file == "v":
            return self.vector(number, lanes), list(lanes)
        if file == "q":
            index = self.add_inputs(lanes[:4]) - 2
            packed = self.shape == "packed"
            return f"q{index}", [lanes[k // 4 * packed] for k in LANES]
        return self.word(file, number, lanes[0]), [lanes[0]] * len(LANES)

    def expect(self, register: str, lanes: Iterable[int],
               cause: str = "") -> None:
        cause = f"{register} after `{cause or self.lines[-1]}`"
        if register.startswith("p"):
            self.emit(f"v500 = sel {register}, -1, 0")
            register = "v500"
        self.emit(f"storeb 9, 0, {4 * len(self.outputs)}, 0xffff, {register}")
        self.outputs += (word & WORD for word in lanes)
        self.causes.append(cause)

    def expect_word(self, register: str, word: int, cause: str = "") -> None:
        self.expect(register, [word] * len(LANES), cause)

    def expect_mask(self, register: str, mask: int) -> None:
        self.expect(register, (-(mask >> k & 1) for k in LANES))

    def opcodes(self) -> set[str]:
        return {line.split("=")[-1].split()[0] for line in self.lines}

    def write_files(self, directory: Path) -> list[str]:
        """Returns the runner's arguments after the executor."""
        input_file, main, callee = (directory / name for name in "imc")
        input_file.write_bytes(pack(self.inputs + [0] * 2 * PADDING_WORDS))
        main.write_text("\n".join([f".stage {self.stage}", *self.lines]))
        callee.write_text(f".stage subroutine\n{self.subroutine}")
        return [self.shape, str(input_file), str(len(self.outputs)), str(main),
                str(callee)]

    def check(self, command: list[str]) -> list[str] | None:
        """Returns what went wrong, or None if the executor cannot run here."""
        run = subprocess.run(command, capture_output=True, timeout=120)
        if run.returncode == SKIPPED:
            return None
        if run.returncode:
            return [f"exit status {run.returncode}: {run.stderr.decode()}"]

        faults = []
        rest = run.stdout
        for name, wanted in (
                ("status", pack([self.stopped, self.barriers, self.samples])),
                ("window", bytes(self.window)), ("tile", pack(self.tile))):
            got, rest = rest[:len(wanted)], rest[len(wanted):]
            if got != wanted:
                at = next(i for i, byte in enumerate(wanted) if got[i] != byte)
                faults.append(f"{name} byte {at} is {got[at]}, "
                              f"not {wanted[at]}")

        words = struct.unpack(f"<{len(self.outputs)}I", rest)
        return faults + [
            f"{self.causes[i // 16]}: lane {i % 16} is {got:#x}, not {good:#x}"
            for i, (got, good) in enumerate(zip(words, self.outputs))
            if got != good]
