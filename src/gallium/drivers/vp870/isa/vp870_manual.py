# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Rewrites the opcode reference at the end of a Markdown page.

Usage: vp870_manual.py [--check] PAGE
"""

import itertools
import sys
from pathlib import Path

from vp870_opcodes import OPCODES

MARKER = "<!-- vp870_manual.py writes the rest of this page. -->\n"


def operands(signature: str) -> str:
    return ", ".join(signature.rstrip("*")) + "…" * signature.endswith("*")


def reference() -> str:
    lines = []
    for group, members in itertools.groupby(enumerate(OPCODES),
                                            lambda pair: pair[1].group):
        lines += ["", f"### {group}", "", "| Number | Form | Meaning |",
                  "|---:|---|---|"]
        for number, op in members:
            form = f"{op.name} {operands(op.srcs)}".strip()
            if op.dests:
                form = f"{operands(op.dests)} = {form}"
            meaning = op.text.replace("*", "×").replace("<", "&lt;")
            lines.append(f"| {number} | `{form}` | {meaning} |")
    return "\n".join(lines) + "\n"


def main(arguments: list[str]) -> None:
    page = Path(arguments[-1])
    old = page.read_text(encoding="utf-8")
    new = old.partition(MARKER)[0] + MARKER + reference()
    if "--check" not in arguments:
        page.write_text(new, encoding="utf-8")
    elif new != old:
        sys.exit(f"{page} is stale: run python3 {sys.argv[0]} {page}")


if __name__ == "__main__":
    main(sys.argv[1:])
