# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Programs for the lane-wise opcodes: edge values, and every operand form."""

import functools
import itertools
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from machine import LANES, Program
from reference import F32, F64, FUNCTIONS, WORD, Format, power
from vp870_opcodes import Opcode

Values = tuple[int, ...]

INTEGERS = [0, 1, 2, 15, 16, 31, 32, 33, 0x7F, 0x80, 0xFF, 0x3FF, 0x400,
            0x7BFF, 0x7C00, 0x7C01, 0x7FFF, 0x8000, 0xFFFF, 0x10000,
            0x1000001, 0x1000003, 0x7F7F7F7F, 0x7FFF7FFF, 0x7FFFFFFF,
            0x80000000, 0x80008000, 0x80808080, 0x8001FE03, 0xFFFFFFFF]


@functools.cache
def specials(f: Format) -> list[int]:
    one = f.round(Fraction(1))
    return [0, f.sign, 1, f.sign | f.smallest - 1, f.smallest, one,
            f.sign | one, f.infinity - 1, f.infinity, f.sign | f.infinity,
            f.infinity | 5, f.nan() | 9]


@functools.cache
def boundaries(f: Format) -> list[int]:
    """Ties and limits of rounding, of integers and of narrower formats."""
    values = [Fraction(1, 2), Fraction(3, 2), Fraction(5, 2), Fraction(65504),
              Fraction(65520), 1 + power(-11), 1 + 3 * power(-11),
              1 + power(-24), 3 * power(-25), power(-14) - power(-25),
              power(-126) - power(-150), power(-126) - power(-151),
              power(128) - power(103), power(31) - 1, power(32) - 1,
              *map(power, (-126, -25, -24, -14, 0, 23, 24, 31, 32, 52))]
    return [(f.round(value) + step) % f.sign | sign for value in values
            for step in (-1, 0, 1) for sign in (0, f.sign)]


def random_float(rng: random.Random, f: Format) -> int:
    exponent = f.bias + rng.randint(-6, 12)
    return (rng.choice((0, f.sign)) | exponent * f.smallest
            | rng.getrandbits(f.mantissa_bits))


def hard_cases(rng: random.Random, f: Format, name: str) -> Iterator[Values]:
    """Results next to the smallest normal number, cancellation and ties."""
    one = f.round(Fraction(1))
    for _ in range(150):
        a, b = random_float(rng, f), random_float(rng, f)
        small = one - rng.randint(1, 3 * f.smallest)
        near = f.div(f.smallest, small) + rng.randint(-1, 1)
        if name.endswith("div"):
            yield f.smallest + rng.randint(0, 3), one + rng.randint(0, 4), 0
            yield 2 * f.smallest - 1, one + f.smallest - rng.randint(0, 1), 0
        yield small, near, rng.choice((0, f.sign))
        yield a, b, f.mul(a, b) ^ rng.choice((0, f.sign))
    for sign in (0, f.sign):
        for shift in range(f.mantissa_bits, f.mantissa_bits + 4):
            for step in (-1, 0, 1):
                yield (f.round(power(-shift)) + step | sign, f.smallest,
                       f.smallest)
        # The product is a hair off half a unit of the addend's last place.
        half_unit = f.round(power(-f.mantissa_bits - 1))
        yield one + 1 | sign, half_unit - 2, one + 1


def source_format(op: Opcode) -> Format | None:
    if op.group.startswith("64-bit") and op.name.startswith("d"):
        return F64
    return F32 if op.name.startswith("f") else None


def edge_cases(rng: random.Random, op: Opcode, arity: int) -> list[Values]:
    f = source_format(op)
    if not f:
        cases = list(itertools.product(INTEGERS, repeat=min(arity, 2)))
        cases = [(*case, rng.getrandbits(32)) for case in cases]
        cases += [tuple(rng.getrandbits(32) for _ in "abc")
                  for _ in range(160)]
    else:
        cases = list(itertools.product(specials(f), repeat=arity))
        cases += [(a, rng.choice(boundaries(f)), a) for a in boundaries(f)]
        cases += [tuple(rng.randrange(2 * f.sign) for _ in "abc")
                  for _ in range(64)]
        cases += hard_cases(rng, f, op.name)
    return [case[:arity] for case in cases]


class Builder:
    def __init__(self, op: Opcode) -> None:
        self.op = op
        self.rng = random.Random(op.name)
        self.width = 2 if source_format(op) == F64 else 1
        self.function = functools.cache(FUNCTIONS[op.name])
        self.cases = edge_cases(self.rng, op, len(op.srcs) // self.width)

    def results(self, words: Sequence[int]) -> list[int]:
        values = [sum(words[i + k] << 32 * k for k in range(self.width))
                  for i in range(0, len(words), self.width)]
        result = self.function(*values)
        if self.op.dests == "b":
            return [-result]
        return [result >> 32 * k for k in range(len(self.op.dests))]

    def add(self, program: Program, files: Sequence[str], scalar: bool,
            cases: Sequence[Values]) -> None:
        sources, columns = zip(*(
            program.number(file, 1 + i, [
                case[i // self.width] >> 32 * (i % self.width) & WORD
                for case in cases])
            for i, file in enumerate(files)))

        # The numbers overlap the sources', so destinations often alias them.
        file = "s" if scalar else "p" if self.op.dests == "b" else "v"
        dests = [f"{file}{number}" for number in self.rng.sample(
            range(1, len(files) + 3), len(self.op.dests))]
        line = f"{', '.join(dests)} = {self.op.name} {', '.join(sources)}"
        program.emit(line)
        for dest, lanes in zip(dests, zip(*map(self.results, zip(*columns)))):
            program.expect(dest, lanes, line)

    def forms(self, files: str) -> list[tuple[str, ...]]:
        choices = ["i" if letter == "i" else files for letter in self.op.srcs]
        if len(choices) <= 3:
            return list(itertools.product(*choices))
        return [tuple(map(self.rng.choice, choices)) for _ in range(40)]

    def program(self, shape: str) -> Program:
        program = Program(self.op.name, shape=shape)
        forms = self.forms("vsucqi")
        if shape == "packed":
            forms = [form for form in forms if "q" in form]
        else:
            ring = self.cases * 2
            for start in range(0, len(self.cases), len(LANES)):
                self.add(program, self.forms("v")[0], False,
                         ring[start:start + len(LANES)])
            some = self.rng.sample(self.cases, min(len(self.cases), 300))
            for form, case in zip(itertools.cycle(self.forms("suci")), some):
                self.add(program, form, True, [case] * len(LANES))

        # Few values for each form, and many forms for an opcode with few.
        for form in forms * max(1, 64 // len(forms)):
            self.add(program, form, False,
                     self.rng.choices(self.cases, k=len(LANES)))
        return program


def programs(op: Opcode) -> list[Program]:
    builder = Builder(op)
    return [builder.program("block"), builder.program("packed")]
