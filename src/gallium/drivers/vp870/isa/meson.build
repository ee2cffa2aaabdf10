# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The instruction set.

files_vp870_isa = files(
  'vp870_assemble.c',
  'vp870_disassemble.c',
  'vp870_encoding.c',
  'vp870_text.c',
  'vp870_validate.c',
)

vp870_opcodes = []
foreach kind : ['h', 'c']
  vp870_opcodes += custom_target(
    'vp870_opcodes.' + kind,
    input : 'vp870_opcodes_gen.py',
    output : 'vp870_opcodes.' + kind,
    command : [prog_python, '@INPUT@', kind],
    depend_files : 'vp870_opcodes.py',
    capture : true,
  )
endforeach

libvp870_isa = static_library(
  'vp870_isa',
  [files_vp870_isa, vp870_opcodes],
  dependencies : [idep_vp870_common],
)

idep_vp870_isa = declare_dependency(
  sources : vp870_opcodes[0],
  link_with : libvp870_isa,
  dependencies : [idep_vp870_common],
)

# Each NAME here is the program tests/NAME.c.
foreach name : ['assembly']
  test(
    'vp870_isa_' + name,
    executable(
      'vp870_isa_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_isa,
    ),
    suite : 'vp870',
  )
endforeach
