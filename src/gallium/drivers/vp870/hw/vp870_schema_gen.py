# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Prints the tables of vp870_schema.h, from the text of vp870_packets.h."""

import os
import re
import sys
import zlib
from pathlib import Path

# The enumeration that names the values of a field.
ENUMS = {
    "framebuffer.depth_format": "depth_format",
    "raster_state.flags": "raster_flag",
    "raster_state.fill_front": "fill",
    "raster_state.fill_back": "fill",
    "varying.flags": "varying_flag",
    "tess_state.domain": "tess_domain",
    "tess_state.spacing": "tess_spacing",
    "gs_state.topology": "topology",
    "draw_state.fragment_flags": "fragment_flag",
    "draw_state.profile": "profile_flag",
    "packet_dispatch.profile": "profile_flag",
    "packet_draw.topology": "topology",
    "packet_note.kind": "note",
}

# The VPU writes these, so they are memory and not state.
RESULTS = {"struct vp870_statistics"}

PROGRAM = "vp870_program_handle"
KINDS = {"float": "FLOAT", "char": "TEXT", PROGRAM: "PROGRAM",
         **{f"int{bits}_t": "SIGNED" for bits in (8, 16, 32, 64)},
         **{f"uint{bits}_t": "UNSIGNED" for bits in (8, 16, 32, 64)}}

# An array of programs is described as one of these.
PROGRAM_SLOT = f"struct vp870_program_slot {{\n{PROGRAM} program;\n}};\n"


def identity(name: str) -> str:
    return f'.name = "{name}", .tag = {zlib.crc32(name.encode()):#x}u'


def schema_of(c_type: str) -> str:
    name = "vp870_program_slot" if c_type == PROGRAM else c_type.split()[1]
    return f"&{name}_schema"


def field(owner: str, declaration: str, body: str) -> str:
    match = re.fullmatch(r"(.*[\w)])\s+(\w+)(\[.*\])?", declaration.strip())
    if not match:
        sys.exit(f"vp870_{owner}: cannot read {declaration.strip()!r}")
    c_type, name = match[1], match[2]
    parts = [identity(name),
             f".offset = offsetof(struct vp870_{owner}, {name})",
             f".size = sizeof(((struct vp870_{owner} *)0)->{name})",
             f".element_size = sizeof({c_type})"]

    target = c_type.removeprefix("VP870_ADDRESS(").removesuffix(")")
    if c_type.startswith("struct"):
        kind = "STRUCT"
    elif target == c_type:
        kind = KINDS[c_type]
    elif target.startswith(("struct", PROGRAM)) and target not in RESULTS:
        kind = "BLOCK"
        if f" num_{name};" in body:
            parts.append(f'.count_field = "num_{name}"')
    else:
        kind = "MEMORY"
        if target != "void":
            parts.append(f".memory_bytes = sizeof({target})")

    if kind in ("STRUCT", "BLOCK"):
        parts.append(f".type = {schema_of(target)}")
    if enum := ENUMS.get(f"{owner}.{name}"):
        parts.append(f".names = {enum}_names, "
                     f".names_are_flags = {int(enum.endswith('flag'))}")
    return f"   {{.kind = VP870_FIELD_{kind}, {', '.join(parts)}}},\n"


def structure(name: str, body: str) -> str:
    fields = [field(name, declaration, body)
              for declaration in body.split(";")[:-1]
              if "vp870_packet_header" not in declaration]
    packet = f"VP870_{name.upper()}" if "vp870_packet_header" in body else "-1"
    return (f"static const struct vp870_field {name}_fields[] = {{\n"
            f"{''.join(fields)}   {{0}},\n}};\n\n"
            f"const struct vp870_struct vp870_{name}_schema = {{\n"
            f"   {identity(name)}, .size = sizeof(struct vp870_{name}),\n"
            f"   .packet_type = {packet}, .fields = {name}_fields,\n}};\n")


def enumeration(name: str, body: str) -> str:
    members = re.findall(r"^\s*(VP870_\w+)", body, re.MULTILINE)
    prefix = os.path.commonprefix(members).rfind("_") + 1
    rows = "".join(f'   {{"{member[prefix:].lower()}", {member}}},\n'
                   for member in members)
    return (f"static const struct vp870_enumerator {name}_names[] = {{\n"
            f"{rows}   {{0}},\n}};\n")


def main(header: Path) -> None:
    text = PROGRAM_SLOT + re.sub(r"/\*.*?\*/", "", header.read_text(),
                                 flags=re.DOTALL)
    definition = r" vp870_(\w+) \{(.*?)\};"
    structures = re.findall("struct" + definition, text, re.DOTALL)

    print(f'#include "hw/vp870_schema.h"\n\n{PROGRAM_SLOT}')
    for name, body in re.findall("enum" + definition, text, re.DOTALL):
        if name in ENUMS.values():
            print(enumeration(name, body))
    for name, body in structures:
        print(structure(name, body))
    print("const struct vp870_struct *const vp870_structs[] = {")
    for name, _ in structures:
        print(f"   &vp870_{name}_schema,")
    print("   NULL,\n};")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
