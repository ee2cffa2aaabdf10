# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

libgl2_api = static_library(
  'gl2_api',
  files(
    'attributes.c',
    'context.c',
    'executable.c',
    'objects.c',
    'programs.c',
    'shaders.c',
    'uniforms.c',
  ),
  c_args : ['-Wall', '-Werror', meson.get_external_property('vp870_args', [])],
  gnu_symbol_visibility : 'hidden',
  include_directories : [inc_include, inc_src],
  link_with : libgl2_language,
)
