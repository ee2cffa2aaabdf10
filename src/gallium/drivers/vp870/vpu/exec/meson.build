# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The executors.

files_vp870_exec = files(
)

libvp870_exec = static_library(
  'vp870_exec',
  files_vp870_exec,
  dependencies : [idep_vp870_isa, idep_vp870_hw, dep_zydis],
)

idep_vp870_exec = declare_dependency(
  link_with : libvp870_exec,
  dependencies : [idep_vp870_isa, idep_vp870_hw, dep_zydis],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
  test(
    'vp870_exec_' + name,
    executable(
      'vp870_exec_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_exec,
    ),
    suite : 'vp870',
  )
endforeach
