# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The executors.

files_vp870_exec = files(
  'vp870_executor.c',
  'vp870_frame.c',
  'vp870_interp_translate.c',
  'vp870_program.c',
)

if with_vp870_jit
  subdir('jit')
  files_vp870_exec += vp870_jit_files
endif

vp870_interp_builds = {'portable' : []}
if host_machine.cpu_family() == 'x86_64'
  vp870_interp_builds += {'avx2' : ['-DVP870_INTERP_AVX2', '-mavx2', '-mfma']}
endif

libs_vp870_interp = []
foreach name, args : vp870_interp_builds
  libs_vp870_interp += static_library(
    'vp870_interp_' + name,
    files('vp870_interp_run.c', 'vp870_interp_step.c'),
    # Tracking variables through the loop's many cases takes most of a build.
    c_args : [
      args, '-O3', '-g1', '-fno-math-errno', '-fno-trapping-math',
      meson.get_external_property('vp870_args', []),
    ],
    dependencies : [idep_vp870_isa, idep_vp870_hw],
  )
endforeach

libvp870_exec = static_library(
  'vp870_exec',
  files_vp870_exec,
  link_whole : libs_vp870_interp,
  dependencies : [idep_vp870_isa, idep_vp870_hw, idep_vp870_support],
)

idep_vp870_exec = declare_dependency(
  link_with : libvp870_exec,
  dependencies : [idep_vp870_isa, idep_vp870_hw],
)

test(
  'vp870_exec_opcodes',
  prog_python,
  args : [
    files('tests/opcodes.py'),
    executable(
      'vp870_exec_runner',
      'tests/runner.c',
      dependencies : idep_vp870_exec,
    ),
  ],
  env : {'PYTHONPATH' : meson.current_source_dir() / '../../isa'},
  protocol : 'tap',
  suite : 'vp870',
  timeout : 600,
)

# Each NAME here is the program tests/NAME.c.
foreach name : ['selection']
  test(
    'vp870_exec_' + name,
    executable(
      'vp870_exec_' + name,
      'tests' / name + '.c',
      dependencies : idep_vp870_exec,
    ),
    suite : 'vp870',
  )
endforeach

if with_vp870_jit
  subdir('jit/tests')
endif
