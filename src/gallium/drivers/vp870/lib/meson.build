# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The fixed-function stages, as NIR lowerings.

files_vp870_lib = files(
  'texture/vp870_nir_lower_images.c',
  'texture/vp870_nir_lower_textures.c',
  'texture/vp870_tex_binding.c',
  'texture/vp870_tex_cube.c',
  'texture/vp870_tex_fetch.c',
  'texture/vp870_tex_filter.c',
  'texture/vp870_tex_filter8.c',
  'texture/vp870_tex_footprint.c',
  'texture/vp870_tex_lod.c',
  'texture/vp870_tex_lookup.c',
  'texture/vp870_tex_sample.c',
  'texture/vp870_tex_state.c',
  'texture/vp870_tex_subroutine.c',
  'texture/vp870_tex_wrap.c',
  'texture/vp870_tex_ycbcr.c',
  'vp870_blend.c',
  'vp870_blend_unorm8.c',
  'vp870_depth_stencil.c',
  'vp870_fragment_parts.c',
  'vp870_layout.c',
  'vp870_nir_format.c',
  'vp870_vertex_fetch.c',
)

libvp870_lib = static_library(
  'vp870_lib',
  files_vp870_lib,
  include_directories : [inc_gallium, inc_gallium_aux],
  dependencies : [idep_vp870_compiler],
)

idep_vp870_lib = declare_dependency(
  link_with : libvp870_lib,
  include_directories : [inc_gallium, inc_gallium_aux],
  dependencies : [idep_vp870_compiler],
)

# Each NAME here is the program tests/NAME.c.
foreach name : ['formats', 'layout', 'sampling']
  test(
    'vp870_lib_' + name,
    executable(
      'vp870_lib_' + name,
      ['tests' / name + '.c', 'tests/rig.c'],
      dependencies : [idep_vp870_lib, idep_vp870_exec],
    ),
    suite : 'vp870',
  )
endforeach
