# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The tests of docs/platforms.md. `make check-kms` runs the ones for KMS.

dep_platform_rig = declare_dependency(
  link_with : reliability_rig,
  include_directories : include_directories('..'),
  dependencies : dep_plain_gl,
)

executable(
  'x11',
  ['drawable.c', 'x11.c'],
  dependencies : [
    dep_platform_rig,
    dependency('glx'),
    dependency('x11'),
    dependency('x11-xcb'),
    dependency('xcb'),
  ],
)

test(
  'platform-x11',
  test_python,
  args : ['-m', 'unittest', 'tests.platform.test_x11'],
  env : test_environment,
  timeout : 120,
)

platform_egl = executable('egl', 'egl.c', dependencies : dep_platform_rig)
foreach name : ['texture-image', 'renderbuffer-image', 'fence']
  test(
    f'platform-egl-@name@',
    env_program,
    args : [test_launcher, platform_egl, name],
  )
endforeach

executable(
  'kms',
  'kms.c',
  link_with : mesa.get_variable('libgbm'),
  include_directories : mesa.get_variable('inc_gbm'),
  dependencies : [dep_platform_rig, dependency('libdrm')],
)

shared_module('linger', 'linger.c')
