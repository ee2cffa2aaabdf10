# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The compiler, from NIR to machine code.

files_vp870_compiler = files(
)

libvp870_compiler = static_library(
  'vp870_compiler',
  files_vp870_compiler,
  dependencies : [idep_vp870_isa, idep_vp870_hw, idep_nir],
)

idep_vp870_compiler = declare_dependency(
  link_with : libvp870_compiler,
  dependencies : [idep_vp870_isa, idep_vp870_hw, idep_nir],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
  test(
    'vp870_compiler_' + name,
    executable(
      'vp870_compiler_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_compiler,
    ),
    suite : 'vp870',
  )
endforeach
