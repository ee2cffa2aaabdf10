# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Builds Mesa as a subproject, with our driver linked into its source tree.
# Run it through the Makefile, which prepares that tree.

project(
  'vp870',
  ['c', 'cpp'],
  version : '0.1.0',
  license : 'MIT',
  meson_version : '>= 1.1.0',
  default_options : [
    'b_ndebug=true',
    'buildtype=custom',
    'c_std=c11',
    'cpp_std=c++17',
    'debug=false',
    'optimization=2',
    'werror=true',
  ],
)

# Mesa folds constants and builds matrices on the host. A contracted
# multiply-add there would make pictures differ between CPU architectures.
add_global_arguments('-ffp-contract=off', language : ['c', 'cpp'])

# The installed vendor libraries find libgallium beside themselves.
add_global_link_arguments('-Wl,-rpath,$ORIGIN', language : ['c', 'cpp'])

# `make sanitize` compiles our code with these, and leaves Mesa's as it is.
vp870_args = meson.get_external_property('vp870_args', [])
add_global_link_arguments(vp870_args, language : ['c', 'cpp'])

# Mesa links these whenever it finds them, and nothing in this build uses them.
foreach unused : ['SPIRV-Tools', 'libudev', 'openmp', 'xcb-keysyms']
  meson.override_dependency(unused, dependency('', required : false))
endforeach

mesa = subproject(
  get_option('mesa-subproject'),
  default_options : [
    'b_ndebug=true',
    'egl=enabled',
    'expat=disabled',
    'gallium-drivers=vp870',
    'gallium-va=disabled',
    'gallium-vdpau=disabled',
    'gallium-xa=disabled',
    'gbm=enabled',
    'gles1=enabled',
    'gles2=enabled',
    'glvnd-vendor-name=vp870',
    'glvnd=enabled',
    'glx=dri',
    'libunwind=disabled',
    'llvm=disabled',
    'lmsensors=disabled',
    'platforms=x11,wayland',
    'shader-cache=enabled',
    'valgrind=disabled',
    'video-codecs=',
    'vulkan-drivers=',
    'werror=false',
    'xlib-lease=disabled',
    'xmlconfig=disabled',
    'zstd=enabled',
  ],
)

add_project_arguments('-ggdb', '-D_GNU_SOURCE', vp870_args, language : 'c')

subdir('src/glsl-frontend')
subdir('examples')
subdir('src/glsl-frontend/tests')
subdir('bench')
subdir('tests')
subdir('scripts/tests')
