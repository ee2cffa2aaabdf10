# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Programs for control flow, calls and the state that a wave starts in."""

from collections.abc import Iterator

from machine import LANES, Program

# A condition's file and value, and whether it holds in any lane.
CONDITIONS = [("p", 0, False), ("p", 0x8000, True), ("p", 1, True),
              ("s", 0, False), ("s", 1 << 31, True), ("u", 0, False),
              ("c", 1 << 16, True), ("i", 0, False), ("i", 1 << 16, True)]


def condition(p: Program, file: str, value: int) -> str:
    return p.predicate(1, value) if file == "p" else p.word(file, 1, value)


def branches() -> Program:
    p = Program("branches")
    for file, value, holds in CONDITIONS:
        test = condition(p, file, value)
        for suffix, taken in (("", holds), ("n", not holds)):
            p.emit(f"if{suffix} {test}", "v1 = mov 1", "else", "v1 = mov 2",
                   "endif", f"if{suffix} {test}", "v1 = iadd v1, 10", "endif")
            p.expect_word("v1", 11 if taken else 2, f"if{suffix} {test}")
            p.emit("s2 = mov 1", "loop", f"break{suffix} {test}", "s2 = mov 2",
                   "break 1", "endloop")
            p.expect_word("s2", 1 if taken else 2, f"break{suffix} {test}")
        p.emit("s2 = mov 0", "loop", "s2 = iadd s2, 1", "s3 = ieq s2, 3",
               "break s3", f"cont {test}", "break 1", "endloop")
        p.expect_word("s2", 3 if holds else 1, f"cont {test}")
    return p


def endings() -> Iterator[Program]:
    for file, value, holds in CONDITIONS:
        for name, ends in (("end", holds), ("endn", not holds)):
            p = Program(name)
            p.emit("count 1", "loop", f"{name} {condition(p, file, value)}",
                   "break 1", "endloop", "count 0x0f00")
            p.samples = 2 if ends else 10
            yield p


def nested_loops() -> Program:
    """Lane k adds up i * j for j < i < k."""
    p = Program("nested loops")
    p.emit("v1 = laneid", "loop", "p1 = ilt s2, v1", "breakn p1", "s3 = mov 0",
           "loop", "s4 = ile s2, s3", "if s4", "break 1", "endif",
           "s4 = imul s2, s3", "v3 = iadd v2, s4", "v2 = sel p1, v3, v2",
           "s3 = iadd s3, 1", "endloop", "s2 = iadd s2, 1", "endloop")
    p.expect("v2", (sum(i * j for i in range(k) for j in range(i))
                    for k in LANES))
    return p


def unwritten_registers() -> Program:
    p = Program("unwritten registers")
    p.emit("if u0", "v1 = mov 1", "s1 = mov 1", "p1 = pmov 1", "else",
           "v3 = iadd v1, 7", "endif", "loop", "breakn u0", "v2 = mov 1",
           "endloop")
    for register in ("v0", "v1", "v2", "s1", "p0", "p1", "v511", "p127"):
        p.expect_word(register, 0)
    p.expect_word("v3", 7)
    p.expect_word("s0", 3)

    # The second wave must see none of this.
    p.emit("v0 = mov 5", "v1 = mov 5", "s0 = mov 5", "s1 = mov 5",
           "p0 = pmov 5", "p127 = pmov 5")
    return p


def barriers() -> Program:
    p = Program("barriers", stage="compute", barriers=4)
    p.emit("v9 = iadd v0, 1", "p9 = ult v0, 104", "loop", "barrier",
           "v9 = iadd v9, s0", "s9 = iadd s9, 1", "s10 = ieq s9, 3",
           "break s10", "endloop", "barrier")
    p.expect("v9", (110 + k for k in LANES))
    p.expect_mask("p9", 0x000F)
    p.expect_mask("p0", 0x7FFE)
    return p


def calls() -> Program:
    p = Program("calls", subroutine="""
        v1 = iadd v1, v144
        v1 = iadd v1, s15
        v1 = iadd v1, v150
        v2 = load8 10, s12, 0
        v159 = sel p15, v1, v2
        s12 = mov 99
        p15 = pmov 0
        end 1
        v159 = mov 0""")
    p.emit("v1 = mov 77", "v144 = laneid", "s12 = mov 4", "s15 = mov 1000",
           "p15 = pmov 0x00ff")
    for missing in (0, 2, -1):
        p.emit(f"call {missing}")
        p.expect_word("v159", 0)
    for file in "si":
        p.emit(f"call {p.word(file, 1, 1)}")
        p.expect("v159", (1000 + k if k < 8 else 20 for k in LANES))
    p.expect_word("v1", 77)
    p.expect_word("s12", 4)
    p.expect_mask("p15", 0x00FF)
    p.emit("v150 = mov 1")
    return p


def clock() -> Program:
    p = Program("clock")
    p.emit("s1, s2 = clock", "loop", "s3, s4 = clock", "s5 = ine s1, s3",
           "break s5", "endloop", "s5 = isub s4, s2", "s5 = ule s5, 20")
    p.expect_word("s5", -1)
    return p


def programs() -> Iterator[Program]:
    yield from (branches(), nested_loops(), unwritten_registers(), barriers(),
                calls(), clock(), Program("empty"))
    yield from endings()
    yield Program("endless loop", lines=["loop", "endloop"], stopped=True)
    yield Program("endless cont", lines=["loop", "cont 1", "break 1",
                                         "endloop"], stopped=True)
    yield Program("endless call", lines=["call 1", "count 1"],
                  subroutine="loop\nendloop", stopped=True)
