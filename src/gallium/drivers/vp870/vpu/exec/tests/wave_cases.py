# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Programs for the opcodes that see a whole wave, memory or pixels."""

import itertools
import operator
import random
from collections.abc import Callable, Iterator

from machine import LANES, PLANE_WORDS, WINDOW_BYTES, WINDOW_START, Program
from reference import F32, FUNCTIONS, WORD, Function

MASKS = [0, 0xFFFF, 0x0001, 0x8000, 0x00FF, 0xFF00, 0x5A3C]
SIZES = {10: WINDOW_BYTES, 11: 0, 12: 3, 7: 0, 13: 0, WORD: 0}

rng = random.Random(870)


def noise() -> list[int]:
    return [rng.getrandbits(32) for _ in LANES]


def mask_operand(p: Program, number: int, mask: int) -> str:
    return p.predicate(number, mask) if rng.random() < 0.7 else hex(mask)


def any_word(p: Program, number: int, value: int) -> str:
    return p.word(rng.choice("suci"), number, value)


def binding(p: Program, number: int, value: int, exists: bool) -> str:
    """The VPU refuses a program that has a missing binding as a literal."""
    return p.word(rng.choice("suci" if exists else "suc"), number, value)


def any_number(p: Program, number: int,
               lanes: list[int]) -> tuple[str, list[int]]:
    return p.number(rng.choice("vvvvvsucqi"), number, lanes)


def predicates(p: Program) -> None:
    functions: dict[str, Function] = {
        "pand": operator.and_, "pandn": lambda a, b: a & ~b,
        "por": operator.or_, "pxor": operator.xor}
    for a, b in itertools.product(MASKS, repeat=2):
        for name, function in functions.items():
            dest = f"p{rng.randint(1, 3)}"
            p.emit(f"{dest} = {name} {mask_operand(p, 1, a)}, "
                   f"{mask_operand(p, 2, b)}")
            p.expect_mask(dest, function(a, b))
        p.emit(f"p127 = pmov {mask_operand(p, 1, a)}")
        p.expect_mask("p127", a)
        p.emit(f"s511 = ballot {mask_operand(p, 1, a)}")
        p.expect_word("s511", a)
        p.emit(f"p1 = unballot {any_word(p, 1, a | b << 16)}")
        p.expect_mask("p1", a)


def selection(p: Program) -> None:
    for files in itertools.product("psuci", "vsucqi", "vsucqi"):
        mask, word = rng.choice(MASKS), rng.choice((0, 1, 1 << 31, WORD))
        if files[0] == "p":
            condition = p.predicate(1, mask)
        else:
            condition, mask = p.word(files[0], 1, word), -bool(word)
        b, then = p.number(files[1], 2, noise())
        c, otherwise = p.number(files[2], 3, noise())
        for file in "v" if set(files) & set("pvq") else "vs":
            dest = f"{file}{rng.randint(1, 3)}"
            p.emit(f"{dest} = sel {condition}, {b}, {c}")
            p.expect(dest, ((then if mask >> k & 1 else otherwise)[k]
                            for k in LANES))


def across_lanes(p: Program) -> None:
    p.emit("v511 = laneid")
    p.expect("v511", LANES)
    for pattern in range(0, 300, 3):
        a, lanes = any_number(p, 1, noise())
        dest = f"v{rng.randint(1, 2)}"
        p.emit(f"{dest} = quadperm {a}, {pattern}")
        p.expect(dest, (lanes[k - k % 4 + (pattern >> k % 4 * 2) % 4]
                        for k in LANES))

        a, lanes = any_number(p, 1, noise())
        b, picks = any_number(p, 2, noise())
        p.emit(f"{dest} = shuffle {a}, {b}")
        p.expect(dest, (lanes[pick % 16] for pick in picks))

        lanes = noise()
        p.emit(f"s1 = readlane {p.vector(1, lanes)}, "
               f"{any_word(p, 1, pattern)}")
        p.expect_word("s1", lanes[pattern % 16])


class Access:
    """Operands for `size` bytes, often at the very end or wrapping."""

    def __init__(self, p: Program, size: int, scalar: bool = False) -> None:
        self.p = p
        self.size = size
        descriptor = rng.choice([10] * 8 + list(SIZES))
        self.limit = SIZES[descriptor]
        bias = rng.choice((0, 0, 5, 64, 1 << 31, WORD - 7))
        edges = [0, self.limit - size, self.limit - size + 1, self.limit, -1,
                 -size, (1 << 31) - 1, 1 << 31]
        wanted = [(rng.choice(edges) if rng.random() < 0.5
                   else rng.randrange(WINDOW_BYTES)) - bias for _ in LANES]
        offset, lanes = (p.number(rng.choice("suci"), 2, wanted) if scalar
                         else any_number(p, 2, wanted))
        self.offsets = [lane + bias & WORD for lane in lanes]
        number = binding(p, 1, descriptor, descriptor < 13)
        self.operands = f"{number}, {offset}, {bias}"

    def inside(self, offset: int) -> bool:
        return offset + self.size <= self.limit

    def read(self, offset: int) -> int:
        start = WINDOW_START + offset
        data = self.p.window[start:start + self.size]
        return int.from_bytes(data, "little") * self.inside(offset)

    def write(self, offset: int, value: int, size: int) -> None:
        start = WINDOW_START + offset
        self.p.window[start:start + size] = (
            value % (1 << 8 * size)).to_bytes(size, "little")


WIDTHS = [("8", 1), ("16", 2), ("", 4), ("", 8), ("", 12), ("", 16)]


def loads(p: Program) -> None:
    for (suffix, size), file, _ in itertools.product(WIDTHS, "vs", range(30)):
        access = Access(p, size, file == "s")
        dests = [f"{file}{n}" for n in rng.sample(range(1, 6), -(-size // 4))]
        line = f"{', '.join(dests)} = load{suffix} {access.operands}"
        p.emit(line)
        for i, dest in enumerate(dests):
            p.expect(dest, (access.read(offset) >> 32 * i
                            for offset in access.offsets), line)
    for _ in range(60):
        access = Access(p, 64, True)
        p.emit(f"v1 = loadb {access.operands}")
        p.expect("v1", (access.read(access.offsets[0]) >> 32 * k
                        for k in LANES))
    for descriptor, size in SIZES.items():
        p.emit(f"s1 = bufsize {binding(p, 1, descriptor, descriptor < 13)}")
        p.expect_word("s1", size)


def expect_window(p: Program) -> None:
    line = p.lines[-1]
    for start in (0, 64, WINDOW_BYTES - 64):
        p.emit(f"v9 = loadb 10, 0, {start}")
        at = WINDOW_START + start
        p.expect("v9", (int.from_bytes(p.window[at + 4 * k:at + 4 * k + 4],
                                       "little") for k in LANES), line)


def stored_values(p: Program, size: int) -> tuple[str, list[int]]:
    names, columns = zip(*(p.number(rng.choice("vvvsuci"), 4 + i, noise())
                           for i in range(-(-size // 4))))
    return ", ".join(names), [
        sum(word << 32 * i for i, word in enumerate(words))
        for words in zip(*columns)]


def stores(p: Program) -> None:
    for (suffix, size), mask in itertools.product(WIDTHS, MASKS * 4):
        access = Access(p, size)
        sources, values = stored_values(p, size)
        p.emit(f"store{suffix} {access.operands}, {mask_operand(p, 1, mask)}, "
               f"{sources}")
        for k, offset in enumerate(access.offsets):
            if mask >> k & 1 and access.inside(offset):
                access.write(offset, values[k], size)
        expect_window(p)
    p.emit("fence")


def block_stores(p: Program) -> None:
    def check(access: Access, stride: int, size: int, mask: int,
              values: list[int]) -> None:
        for k in LANES:
            if mask >> k & 1 and access.inside(access.offsets[0]):
                access.write(access.offsets[0] + k * stride, values[k], size)
        expect_window(p)

    for mask in MASKS * 10:
        access = Access(p, 64, True)
        sources, values = stored_values(p, 4)
        p.emit(f"storeb {access.operands}, {mask_operand(p, 1, mask)}, "
               f"{sources}")
        check(access, 4, 4, mask, values)

    strides = [0, 1, 4, 6, 8, 9, 0x11111112, 1 << 31, WORD] * 4
    for stride, size in itertools.product(strides, (4, 8, 12, 16)):
        access = Access(p, 15 * stride + size, True)
        sources, values = stored_values(p, size)
        p.emit(f"storestr {access.operands}, {any_word(p, 3, stride)}, "
               f"{sources}")
        check(access, stride, size, 0xFFFF, values)


def atomics(p: Program) -> None:
    def signals(bits: int) -> bool:
        return F32.is_nan(bits) and not bits >> 22 & 1

    def prefer_number(name: str) -> Function:
        return lambda old, new, _: (old if signals(old)
                                    else new if F32.is_nan(old) or signals(new)
                                    else FUNCTIONS[name](new, old))

    def plain(name: str) -> Function:
        return lambda old, new, _: FUNCTIONS[name](old, new)

    functions: dict[str, Function] = {
        **{name: plain("i" + name) for name in ("add", "and", "or", "xor")},
        **{name: plain(name)
           for name in ("imin", "umin", "imax", "umax", "fadd")},
        **{name: prefer_number(name) for name in ("fmin", "fmax")},
        "xchg": lambda old, new, key: new,
        "cmpxchg": lambda old, new, key: new if old == key else old,
        "fcmpxchg": lambda old, new, key: (new if FUNCTIONS["feq"](old, key)
                                           else old),
    }
    pool = [0, 1 << 31, 0x3F800000, 0xC0200000, 0x7FC00001, 0x41234567,
            0xFF800001]
    for _, mask, name in itertools.product(range(2), MASKS, functions):
        access = Access(p, 4)
        f, operands = any_number(p, 3, rng.choices(pool, k=16))
        g, keys = any_number(p, 4, rng.choices(pool, k=16))
        dest = f"v{rng.randint(2, 5)}"
        p.emit(f"{dest} = atomic {access.operands}, "
               f"{mask_operand(p, 1, mask)}, {name}, {f}, {g}")
        olds = [0] * 16
        for k, offset in enumerate(offset & ~3 for offset in access.offsets):
            if mask >> k & 1 and access.inside(offset):
                olds[k] = access.read(offset)
                access.write(
                    offset, functions[name](olds[k], operands[k], keys[k]), 4)
        p.expect(dest, olds)
        expect_window(p)


def pixels(p: Program) -> None:
    block = p.shape == "block"
    columns = [8, 10, 8, 10] if block else [8, 100, 30, 2]
    rows = [20, 20, 22, 22] if block else [20, 6, 50, 16382]
    p.emit("v1 = pixelx")
    p.expect("v1", (FUNCTIONS["i2f"](columns[k // 4] + k % 2) for k in LANES))
    p.emit("v1 = pixely")
    p.expect("v1", (FUNCTIONS["i2f"](rows[k // 4] + k % 4 // 2)
                    for k in LANES))

    for sample, mask in enumerate([0x1234, 0xFFFF, 0, 0x8001, 4, 5, 6,
                                   0xF0F0] * 2):
        p.emit(f"p1 = coverage {any_word(p, 1, sample)}")
        p.expect_mask("p1", mask)
        p.emit(f"count {mask_operand(p, 2, mask)}")
        p.samples += 2 * mask.bit_count()

    # The second wave lies 512 words on, and its results are the ones kept.
    quads = [32, 36, 40, 44] if block else [32, 8, 256, 124]
    for plane, mask in itertools.product((0, 1, 2, WORD), MASKS[::-1]):
        words = [plane * PLANE_WORDS + quads[k // 4] + k % 4 for k in LANES]
        p.emit(f"v1 = ldtile {binding(p, 1, plane, plane < 2)}")
        p.expect("v1", (p.tile[i + 512] if plane < 2 else 0 for i in words))
        source, lanes = any_number(p, 1, noise())
        p.emit(f"sttile {binding(p, 2, plane, plane < 2)}, "
               f"{mask_operand(p, 1, mask)}, {source}")
        for k, i in enumerate(words):
            if plane < 2 and mask >> k & 1:
                p.tile[i] = p.tile[i + 512] = lanes[k]


def programs() -> Iterator[Program]:
    builders: list[Callable[[Program], None]] = [
        predicates, selection, across_lanes, loads, pixels, stores,
        block_stores, atomics]
    for build, shape in itertools.product(builders, ("block", "packed")):
        program = Program(build.__name__, shape=shape)
        if build in (stores, block_stores, atomics):
            # The first wave does all the work, and the second none.
            program.emit("s9 = load 9, 0, 0", "end s9")
            program.expect_word("1", 1)
        build(program)
        yield program
