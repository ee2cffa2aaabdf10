# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

subdir('common')

executable('brick', 'brick.c', dependencies : dep_plain_gl)

executable(
  'gallery-scenes',
  files(
    'gallery/main.c',
    'gallery/scenes_draft.c',
    'gallery/scenes_glsl110.c',
    'gallery/scenes_glsl400.c',
    'gallery/shaders.c',
    'gallery/stage.c',
    'gallery/window.c',
  ),
  dependencies : [dep_gl2, dep_plain_gl, dependency('x11')],
)

executable(
  'pictures',
  'gallery/pictures.c',
  dependencies : [dep_gl2, dep_plain_gl],
)

test(
  'gallery',
  find_program('python3'),
  args : files('test_gallery.py'),
  suite : 'vp870',
  timeout : 120,
)
executable('flawed', 'flawed.c', dependencies : dep_plain_gl)
