# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs a static program on an emulated CPU that has AVX-512.

Usage: in_bochs.py PROGRAM [ARGUMENT...]

The program gets the VP870_* variables, and can allocate memory and print.
boot.S is the whole operating system. For an argument @FILE, the file is put in
memory, and the program gets memory:ADDRESS+SIZE.
"""

import os
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

SKIPPED = 77
MEGABYTE = 1 << 20
PAGE = 4096
CYLINDER = 16 * 63 * 512

PAGE_TABLES = MEGABYTE
STRINGS = 2 * MEGABYTE - PAGE  # linkers put programs above this
STACK = STRINGS - PAGE
HEAP = 64 * MEGABYTE
MEMORY = 1024 * MEGABYTE

PT_LOAD = 1
AT_PHDR, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_RANDOM = 3, 4, 5, 6, 25

CONFIGURATION = f"""
memory: guest={MEMORY // MEGABYTE}, host={MEMORY // MEGABYTE}
cpu: model=corei7_skylake_x, reset_on_triple_fault=0, ips=100000000
floppya: 1_44=boot, status=inserted
boot: floppy
optramimage1: file=tables, address={PAGE_TABLES:#x}
ata0-master: type=disk, path=disk, mode=flat
display_library: term
speaker: enabled=0
sound: driver=dummy
port_e9_hack: enabled=1
panic: action=fatal
log: log
"""


class Memory:
    def __init__(self, start: int) -> None:
        self.start = start
        self.data = bytearray()

    def put(self, address: int, data: bytes) -> None:
        end = address - self.start + len(data)
        self.data.extend(bytes(max(end - len(self.data), 0)))
        self.data[address - self.start:end] = data

    def put_words(self, address: int, words: list[int]) -> None:
        self.put(address, struct.pack(f"<{len(words)}Q", *words))


def page_tables() -> Memory:
    memory = Memory(PAGE_TABLES)
    writable, large = 0x03, 0x80
    for table in (PAGE_TABLES, PAGE_TABLES + PAGE):
        memory.put_words(table, [table + PAGE | writable])
    memory.put_words(PAGE_TABLES + 2 * PAGE,
                     [address | writable | large
                      for address in range(0, MEMORY, 2 * MEGABYTE)])
    return memory


def place_file(memory: Memory, argument: str) -> str:
    if not argument.startswith("@"):
        return argument

    data = Path(argument[1:]).read_bytes()
    address = memory.start + len(memory.data) + PAGE
    if address + len(data) > HEAP:
        sys.exit(f"{argument[1:]} is too large")
    memory.put(address, data)
    return f"memory:{address}+{len(data)}"


def load(memory: Memory, arguments: list[str]) -> int:
    """Does what execve() would, and returns the entry point."""
    elf = Path(arguments[0]).read_bytes()
    entry, headers = struct.unpack_from("<QQ", elf, 24)
    header_size, num_headers = struct.unpack_from("<HH", elf, 54)
    starts = []
    for i in range(num_headers):
        kind, _, offset, address, _, size, extent = struct.unpack_from(
            "<IIQQQQQ", elf, headers + i * header_size)
        if kind == PT_LOAD:
            memory.put(address, elf[offset:offset + size])
            memory.put(address + extent, b"")
            starts.append(address)

    stack, string = [len(arguments)], STRINGS
    for texts in ([place_file(memory, each) for each in arguments],
                  [f"{name}={value}" for name, value in os.environ.items()
                   if name.startswith("VP870_")]):
        for text in map(os.fsencode, texts):
            memory.put(string, text)
            stack.append(string)
            string += len(text) + 1
        stack.append(0)
    memory.put_words(STACK, stack + [
        AT_PHDR, min(starts) + headers, AT_PHENT, header_size,
        AT_PHNUM, num_headers, AT_PAGESZ, PAGE, AT_RANDOM, STRINGS, 0, 0])
    return int(entry)


def make_boot_sector(directory: Path, entry: int, end: int) -> None:
    symbols = {"ENTRY": entry, "PAGE_TABLES": PAGE_TABLES, "STACK": STACK,
               "END": end, "HEAP": HEAP}
    subprocess.run(["as", "-o", directory / "boot.o",
                    Path(__file__).with_name("boot.S")], check=True)
    subprocess.run(["ld", "-Ttext=0x7c00", "--oformat=binary",
                    *(f"--defsym={name}={value}"
                      for name, value in symbols.items()),
                    "-o", "boot", "boot.o"], cwd=directory, check=True)


def main() -> int:
    if not shutil.which("bochs"):
        print("bochs is not installed")
        return SKIPPED

    memory = Memory(STACK)
    entry = load(memory, sys.argv[1:])

    with tempfile.TemporaryDirectory() as name:
        directory = Path(name)
        make_boot_sector(directory, entry, STACK + len(memory.data))
        (directory / "tables").write_bytes(page_tables().data)
        (directory / "disk").write_bytes(
            memory.data + bytes(-len(memory.data) % CYLINDER))
        (directory / "bochsrc").write_text(CONFIGURATION)
        (directory / "commands").write_text("continue\nquit\n")
        # The guest's memory comes from malloc(), and has to start as zero.
        environment = os.environ | {"TERM": "vt100", "MALLOC_PERTURB_": "0"}
        console = subprocess.run(
            ["bochs", "-q", "-f", "bochsrc", "-rc", "commands"],
            cwd=directory, env=environment,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, check=False).stdout
        output, exited, rest = console.split(b"\1", 1)[-1].partition(b"\0")
        print(output.decode(errors="replace"))
        if not exited:
            print((directory / "log").read_text(errors="replace")[-3000:])
        return rest[0] if exited else 1


if __name__ == "__main__":
    sys.exit(main())
