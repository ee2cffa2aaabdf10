# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Support for plain OpenGL programs. They link glvnd, so any driver runs them.

plain_gl_deps = [
  dependency('egl'),
  dependency('opengl'),
  dependency('libpng'),
  meson.get_compiler('c').find_library('m'),
]
plain_gl_args = ['-D_POSIX_C_SOURCE=200809L', '-ffp-contract=off']

dep_plain_gl = declare_dependency(
  link_with : static_library(
    'plain_gl',
    files('app.c', 'matrix.c', 'mesh.c', 'noise.c', 'program.c', 'target.c'),
    c_args : plain_gl_args,
    dependencies : plain_gl_deps,
  ),
  compile_args : plain_gl_args,
  include_directories : include_directories('..'),
  dependencies : plain_gl_deps,
)
