# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The packets and descriptors.

files_vp870_hw = files(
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
