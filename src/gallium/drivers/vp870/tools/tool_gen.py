# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Prints what a tool is built with, from a text file.

Usage: tool_gen.py help|man|string FILE

A manual is a summary line, then sections that each open with "Title:". It
becomes the text of --help as C source, or a manual page. "string" makes a C
string of any file.
"""

import re
import sys
from pathlib import Path

HELP_OPTION = "  -h, --help\n      Print this help.\n"


def c_string(name: str, text: str) -> str:
    numbers = "".join(f"{byte:#x},{chr(10) * (byte == 10)}"
                      for byte in text.encode())
    return f"const unsigned char {name}_bytes[] = {{\n{numbers}0}};\n" \
           f"const char *const {name} = (const char *){name}_bytes;\n"


def read_manual(path: Path) -> tuple[str, dict[str, str]]:
    summary, *parts = re.split(r"\n\n([A-Z][a-z]+):(?=\n)", path.read_text())
    sections = {title: body.removeprefix("\n").rstrip() + "\n"
                for title, body in zip(parts[::2], parts[1::2])}
    sections["Options"] = sections["Options"].lstrip("\n") + HELP_OPTION
    return summary, sections


def help_source(path: Path) -> str:
    summary, sections = read_manual(path)
    text = f"{path.stem}: {summary}\n" + "".join(
        f"\n{body}" if title == "Description" else f"\n{title}:\n{body}"
        for title, body in sections.items())
    return c_string("tool_name", path.stem) + c_string("tool_help", text)


def roff(text: str) -> str:
    escapes = {ord("\\"): r"\e", ord("-"): r"\-", ord("'"): r"\(aq"}
    return r"\&" + text.strip().translate(escapes)


def man_line(title: str, line: str) -> str:
    if not line:
        return ".PP"
    if title in ("Options", "Environment") and not line.startswith("    "):
        return f".TP\n\\fB{roff(line)}\\fR"
    return roff(line)


def man_page(path: Path) -> str:
    summary, sections = read_manual(path)
    lines = [f'.TH {path.stem.upper()} 1 "" vp870', ".SH NAME",
             f"{path.stem} \\- {summary}"]
    for title, body in sections.items():
        text = [man_line(title, line) for line in body.splitlines()]
        lines.append(f".SH {title.replace('Usage', 'Synopsis').upper()}")
        lines += [".EX", *text, ".EE"] if title in ("Usage",
                                                    "Example") else text
    return "\n".join(lines) + "\n"


def file_source(path: Path) -> str:
    return c_string(path.name.replace(".", "_"),
                    path.read_text(encoding="utf-8"))


if __name__ == "__main__":
    kinds = {"help": help_source, "man": man_page, "string": file_source}
    print(kinds[sys.argv[1]](Path(sys.argv[2])), end="")
