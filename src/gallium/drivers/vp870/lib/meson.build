# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The fixed-function stages, as NIR lowerings.

files_vp870_lib = files(
  'vp870_layout.c',
)

libvp870_lib = static_library(
  'vp870_lib',
  files_vp870_lib,
  include_directories : inc_gallium,
  dependencies : [idep_vp870_compiler],
)

idep_vp870_lib = declare_dependency(
  link_with : libvp870_lib,
  include_directories : inc_gallium,
  dependencies : [idep_vp870_compiler],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
  test(
    'vp870_lib_' + name,
    executable(
      'vp870_lib_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_lib,
    ),
    suite : 'vp870',
  )
endforeach
