# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Mesa's own build enters language/, api/ and bridge/, to put them in libgallium.
# A checkout without the optional patch does not, and gets only the tool.
libgl2_language = mesa.get_variable('libgl2_language', [])
if [libgl2_language] == [[]]
  subdir('language')
endif

dep_gl2_language = declare_dependency(
  link_with : libgl2_language,
  include_directories : include_directories('.'),
)

vp870_glsl = executable(
  'vp870-glsl',
  'tools/vp870-glsl.c',
  dependencies : dep_gl2_language,
  install : true,
)
install_man('tools/vp870-glsl.1')

inc_gl2 = include_directories('include')
dep_gl2 = declare_dependency(
  link_with : static_library(
    'vp870-gl2',
    'library/vp870_gl2.c',
    include_directories : inc_gl2,
    dependencies : dependency('egl'),
    pic : true,
    install : true,
    install_dir : 'lib/vp870',
  ),
  include_directories : inc_gl2,
  dependencies : dependency('egl'),
)
install_headers('include/vp870/gl2.h', subdir : 'vp870')
configure_file(
  input : 'library/vp870-gl2.pc.in',
  output : 'vp870-gl2.pc',
  configuration : {'VERSION' : meson.project_version()},
  install_dir : 'lib/pkgconfig',
)
