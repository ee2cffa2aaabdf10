# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The instruction set.

files_vp870_isa = files(
)

libvp870_isa = static_library(
  'vp870_isa',
  files_vp870_isa,
  dependencies : [idep_vp870_common],
)

idep_vp870_isa = declare_dependency(
  link_with : libvp870_isa,
  dependencies : [idep_vp870_common],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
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
