# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The pipe driver, and the settings that all of vp870's parts share.

files_vp870 = files(
  'vp870_batch.c',
  'vp870_bindings.c',
  'vp870_blit.c',
  'vp870_cache.c',
  'vp870_caps.c',
  'vp870_clear.c',
  'vp870_compute.c',
  'vp870_context.c',
  'vp870_counters.c',
  'vp870_debug.c',
  'vp870_display.c',
  'vp870_draw.c',
  'vp870_fence.c',
  'vp870_foreign.c',
  'vp870_format.c',
  'vp870_fragment_state.c',
  'vp870_framebuffer.c',
  'vp870_front.c',
  'vp870_import.c',
  'vp870_kms.c',
  'vp870_locks.c',
  'vp870_memory.c',
  'vp870_notes.c',
  'vp870_query.c',
  'vp870_raster_state.c',
  'vp870_reserve.c',
  'vp870_resource.c',
  'vp870_screen.c',
  'vp870_shader.c',
  'vp870_shader_db.c',
  'vp870_shader_files.c',
  'vp870_stage.c',
  'vp870_state.c',
  'vp870_transfer.c',
  'vp870_variant.c',
  'vp870_xfb.c',
)

with_vp870_jit = host_machine.cpu_family() == 'x86_64'
dep_zydis = null_dep
if with_vp870_jit
  dep_zydis = cc.find_library('Zydis', has_headers : ['Zydis/Encoder.h'])
endif

with_vp870_checks = get_option('vp870-checks') or not with_mesa_ndebug

vp870_c_args = [
  '-g',
  '-Werror',
  '-ffp-contract=off',
  '-fvisibility=hidden',
  '-DVP870_CHECKS=@0@'.format(with_vp870_checks.to_int()),
  '-DVP870_HAVE_JIT=@0@'.format(with_vp870_jit.to_int()),
]

# A machine file can instrument or optimise vp870 apart from the rest of Mesa.
vp870_c_args += meson.get_external_property('vp870_args', [])

inc_vp870 = [include_directories('.')]
if with_vp870_checks
  inc_vp870 += include_directories('checks')
else
  # What only an assertion reads or rules out draws these once it is gone.
  vp870_c_args += cc.get_supported_arguments(
    '-Wno-array-bounds',
    '-Wno-maybe-uninitialized',
    '-Wno-unused-but-set-variable',
    '-Wno-unused-variable',
  )
endif

idep_vp870_common = declare_dependency(
  compile_args : vp870_c_args,
  include_directories : [inc_vp870, inc_include, inc_src],
  dependencies : [idep_mesautil, dep_m, dep_thread],
)

subdir('support')
subdir('isa')
subdir('hw')
subdir('compiler')
subdir('vpu')
subdir('lib')
subdir('compiler/tests')

libvp870 = static_library(
  'vp870',
  files_vp870,
  include_directories : [inc_gallium, inc_gallium_aux],
  dependencies : [
    idep_vp870_compiler, idep_vp870_lib, idep_vp870_vpu, idep_xmlconfig,
    dep_libdrm,
  ],
)

driver_vp870 = declare_dependency(
  compile_args : '-DGALLIUM_VP870',
  link_with : libvp870,
)

subdir('tools')
