# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The packets and descriptors.

files_vp870_hw = files(
  'vp870_dump.c',
  'vp870_schema.c',
)

files_vp870_hw += custom_target(
  'vp870_schema_tables.c',
  input : ['vp870_schema_gen.py', 'vp870_packets.h'],
  output : 'vp870_schema_tables.c',
  command : [prog_python, '@INPUT@'],
  capture : true,
)

libvp870_hw = static_library(
  'vp870_hw',
  files_vp870_hw,
  dependencies : [idep_vp870_common],
)

idep_vp870_hw = declare_dependency(
  link_with : libvp870_hw,
  dependencies : [idep_vp870_common],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
  test(
    'vp870_hw_' + name,
    executable(
      'vp870_hw_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_hw,
    ),
    suite : 'vp870',
  )
endforeach
