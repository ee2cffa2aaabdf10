# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Prints the opcode table as a C header ("h") or C source ("c")."""

import sys
from collections.abc import Callable

from vp870_opcodes import OPCODES, PIXEL_GROUP, Opcode


def is_lanewise(op: Opcode) -> bool:
    return op.pure and set(op.srcs) <= set("ni")


def x_macro(name: str, comment: str, wanted: Callable[[Opcode], bool]) -> str:
    rows = "".join(f" \\\n   X({op.name.upper()}, {op.name}, {len(op.srcs)})"
                   for op in OPCODES if is_lanewise(op) and wanted(op))
    return f"\n/* {comment} */\n#define {name}(X){rows}\n"


def header() -> str:
    def on_doubles(op: Opcode) -> bool:
        return op.group.startswith("64-bit")

    names = "".join(f"   VP870_OP_{op.name.upper()},\n" for op in OPCODES)
    return (
        "#pragma once\n\n"
        f"enum vp870_opcode {{\n{names}   VP870_NUM_OPCODES\n}};\n"
        + x_macro("VP870_WORD_OPCODES",
                  "X(NAME, name, sources): words to a word, in each lane.",
                  lambda op: op.dests == "n" and not on_doubles(op))
        + x_macro("VP870_COMPARE_OPCODES", "Two words to a condition.",
                  lambda op: op.dests == "b" and not on_doubles(op))
        + x_macro("VP870_DOUBLE_OPCODES", "To or from doubles.", on_doubles))


def source() -> str:
    def row(op: Opcode) -> str:
        flags = (op.pure, op.side_effects, op.group == PIXEL_GROUP)
        return (f'   {{"{op.name}", "{op.dests}", "{op.srcs}", '
                f"{', '.join(str(flag).lower() for flag in flags)}}},\n")

    return ('#include "isa/vp870_isa.h"\n\n'
            "const struct vp870_opcode_info "
            "vp870_opcode_infos[VP870_NUM_OPCODES] = {\n"
            f"{''.join(map(row, OPCODES))}}};\n")


if __name__ == "__main__":
    print({"h": header, "c": source}[sys.argv[1]](), end="")
