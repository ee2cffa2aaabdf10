# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Prints the opcode table as a C header ("h") or C source ("c")."""

import sys

from vp870_opcodes import OPCODES


def header() -> str:
    names = "".join(f"   VP870_OP_{op.name.upper()},\n" for op in OPCODES)
    return ("#pragma once\n\n"
            f"enum vp870_opcode {{\n{names}   VP870_NUM_OPCODES\n}};\n")


def source() -> str:
    rows = "".join(
        f'   {{"{op.name}", "{op.dests}", "{op.srcs}", '
        f"{str(op.pure).lower()}, {str(op.side_effects).lower()}}},\n"
        for op in OPCODES)
    return ('#include "isa/vp870_isa.h"\n\n'
            "const struct vp870_opcode_info "
            f"vp870_opcode_infos[VP870_NUM_OPCODES] = {{\n{rows}}};\n")


if __name__ == "__main__":
    print({"h": header, "c": source}[sys.argv[1]](), end="")
