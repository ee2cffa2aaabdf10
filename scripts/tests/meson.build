# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Tests of the build scripts, the Mesa patches and installation.

foreach name : ['scripts', 'loader', 'install']
  test(
    'build_' + name,
    find_program('python3'),
    args : files('test_@0@.py'.format(name)),
    env : {'PYTHONPATH' : meson.project_source_root() / 'scripts'},
    suite : 'vp870',
    timeout : 120,
  )
endforeach

test(
  'build_raster_textures',
  find_program('sh'),
  args : [
    meson.project_build_root() / 'vp870-run',
    executable('raster_textures', 'raster_textures.c', dependencies : dep_plain_gl),
  ],
  suite : 'vp870',
)
