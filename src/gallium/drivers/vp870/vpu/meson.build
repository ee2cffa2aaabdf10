# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The emulated chip.

subdir('capture')
subdir('exec')

files_vp870_vpu = files(
)

libvp870_vpu = static_library(
  'vp870_vpu',
  [files_vp870_vpu, files_vp870_capture],
  # For the tessellator.
  include_directories : [inc_gallium, inc_gallium_aux],
  link_with : libgallium,
  dependencies : [idep_vp870_exec],
)

idep_vp870_vpu = declare_dependency(
  link_with : libvp870_vpu,
  dependencies : [idep_vp870_exec],
)

# Each NAME here is the program tests/NAME.c.
foreach name : []
  test(
    'vp870_vpu_' + name,
    executable(
      'vp870_vpu_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_vpu,
    ),
    suite : 'vp870',
  )
endforeach
