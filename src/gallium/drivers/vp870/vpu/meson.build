# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The emulated chip.

subdir('capture')
subdir('exec')

# These are compiled once for each width of vector.
files_vp870_vpu_simd = files(
  'simd/vpu_cull.c',
  'simd/vpu_kernels.c',
  'simd/vpu_project.c',
  'simd/vpu_raster.c',
  'simd/vpu_rows.c',
  'simd/vpu_tile.c',
  'simd/vpu_waves.c',
)

vp870_vpu_args = ['-O3', '-fwrapv', '-fno-strict-aliasing', '-fno-math-errno']

# Gathering scalar code into vectors mostly adds shuffles and stalls here.
vp870_vpu_args += '-fno-tree-slp-vectorize'
vp870_vpu_args += meson.get_external_property('vp870_args', [])

vp870_simd_variants = {'portable' : []}
if with_vp870_jit
  vp870_avx2_args = ['-mavx2', '-mbmi', '-mbmi2']
  vp870_simd_variants += {
    'avx2' : vp870_avx2_args + ['-DVPU_SIMD_AVX2'],
    'avx512' : vp870_avx2_args + [
      '-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl',
      '-DVPU_SIMD_AVX512',
    ],
  }
endif

libvp870_vpu_simd = []
foreach name, args : vp870_simd_variants
  libvp870_vpu_simd += static_library(
    'vp870_vpu_' + name,
    files_vp870_vpu_simd,
    c_args : vp870_vpu_args + args,
    dependencies : [idep_vp870_exec],
  )
endforeach

files_vp870_vpu = files(
  'geometry/vpu_assemble.c',
  'geometry/vpu_batch.c',
  'geometry/vpu_bins.c',
  'geometry/vpu_clip.c',
  'geometry/vpu_feedback.c',
  'geometry/vpu_gs.c',
  'geometry/vpu_line.c',
  'geometry/vpu_point.c',
  'geometry/vpu_tess.c',
  'geometry/vpu_tess_cache.c',
  'geometry/vpu_tessellator.cpp',
  'geometry/vpu_triangle.c',
  'geometry/vpu_vertex.c',
  'geometry/vpu_view.c',
  'vp870_vpu.c',
  'vpu_check.c',
  'vpu_command.c',
  'vpu_compute.c',
  'vpu_memory.c',
  'vpu_options.c',
  'vpu_queue.c',
  'vpu_threads.c',
  'vpu_transfer.c',
  'vpu_turns.c',
  'vpu_watchdog.c',
  'vpu_worker.c',
)

libvp870_vpu = static_library(
  'vp870_vpu',
  [files_vp870_vpu, files_vp870_capture],
  # For the tessellator.
  include_directories : [inc_gallium, inc_gallium_aux],
  c_args : vp870_vpu_args,
  link_with : libgallium,
  link_whole : libvp870_vpu_simd,
  dependencies : [idep_vp870_exec],
)

idep_vp870_vpu = declare_dependency(
  link_with : libvp870_vpu,
  dependencies : [idep_vp870_exec],
)

# Each NAME here is the program tests/NAME.c.
foreach name : ['coverage', 'guest', 'order']
  test(
    'vp870_vpu_' + name,
    executable(
      'vp870_vpu_' + name,
      ['tests' / name + '.c', 'tests/rig.c'],
      dependencies : idep_vp870_vpu,
    ),
    suite : 'vp870',
    timeout : 300,
  )
endforeach
