# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Tests that use the driver from outside, through the launcher that make writes.

test_python = find_program('/usr/bin/python3', 'python3')
test_launcher = meson.project_build_root() / 'vp870-run'
test_environment = {
  'PYTHONPATH' : meson.project_source_root(),
  'VP870_BUILD_DIR' : meson.project_build_root(),
}

foreach name, target : {
  'gl-tools' : 'tests.gl.test_programs.Tools',
  'gl-glmark2' : 'tests.gl.test_programs.Glmark2',
  'gl-loading' : 'tests.gl.test_programs.Loading',
  'piglit-judging' : 'tests.piglit.test_judging',
}
  test(
    name,
    test_python,
    args : ['-m', 'unittest', target],
    env : test_environment,
    timeout : 120,
  )
endforeach

foreach scene : bench_scene_names
  foreach executor : ['interp', 'avx2', 'avx512']
    test(
      f'gl-same-bits-@scene@-@executor@',
      test_python,
      args : ['-m', 'tests.gl.same_bits', scene, executor],
      env : test_environment,
    )
  endforeach
endforeach

emulated = {'fuzz-state' : ['tests/fuzz/fuzz-state', '1', '20']}
foreach scene : bench_scene_names
  emulated += {
    scene : ['bench/scene', '-s', '203x141', '-l', '0.05', '-n', '0', scene],
  }
endforeach

foreach name, command : emulated
  test(
    'gl-emulated-avx512-' + name,
    test_python,
    args : ['-m', 'tests.gl.emulated', command],
    env : test_environment,
    workdir : meson.project_build_root(),
    timeout : 900,
  )
endforeach

watertight = executable(
  'watertight',
  'gl/watertight.c',
  dependencies : dep_plain_gl,
)

foreach samples : ['0', '2', '4', '8']
  test(
    f'gl-watertight-@samples@-samples',
    find_program('env'),
    args : [test_launcher, watertight, samples],
    timeout : 60,
  )
endforeach

foreach name : ['multiview', 'large_point', 'read_then_write']
  test(
    'gl-' + name.replace('_', '-'),
    find_program('env'),
    args : [
      test_launcher,
      executable(name, f'gl/@name@.c', dependencies : dep_plain_gl),
    ],
  )
endforeach

subdir('tools')
subdir('fuzz')

subdir('reliability')

subdir('platform')
