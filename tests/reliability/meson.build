# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The tests of docs/reliability.md. Each runs as `PROGRAM TEST`.

reliability_rig = static_library(
  'reliability_rig',
  files('cache_directory.c', 'rig.c'),
  dependencies : [dep_plain_gl, dep_gl2],
)

reliability_tests = {
  'cache' : ['damaged', 'read-only', 'full', 'other-executor'],
  'growth' : ['programs', 'contexts', 'draft-contexts', 'displays', 'frames'],
  'hangs' : [
    'reset',
    'unnoticed-reset',
    'long-loop',
    'long-dispatch',
    'others-carry-on',
    'overtaking-keeps-order',
  ],
  'host' : [
    'float-mode',
    'signals',
    'small-stacks',
    'mdwe',
    'seccomp',
    'late-seccomp',
    'bad-settings',
  ],
  'imports' : ['dma-buf', 'bad-dma-buf', 'planes', 'memory-object', 'pinned'],
  'limits' : [
    'largest',
    'one-past',
    'samples',
    'resources-without-memory',
    'work-without-memory',
    'large-draw',
    'amplified-draw',
    'shader-too-large',
  ],
  'process' : ['fork', 'fork-with-cache', 'fork-while-drawing', 'exit'],
  'threads' : [
    'shared-objects',
    'fence-between-contexts',
    'thread-count',
    'idle',
    'no-threads',
  ],
  'wild' : [
    'shader-indices',
    'draw-ranges',
    'stage-indices',
    'stale-bindings',
    'indirect-dispatch',
    'positions',
    'texture-coordinates',
  ],
}

# What an executor has to uphold is tested on the interpreter as well.
reliability_interpreted = ['hangs', 'wild']

env_program = find_program('env')
drm_headers = dependency('libdrm').partial_dependency(compile_args : true)

reliability_programs = {}
foreach group, names : reliability_tests
  program = executable(
    group,
    f'@group@.c',
    link_with : reliability_rig,
    dependencies : [dep_plain_gl, dependency('threads'), drm_headers],
  )
  reliability_programs += {group : program}

  foreach name : names
    test(
      f'reliability-@group@-@name@',
      env_program,
      args : [test_launcher, program, name],
      timeout : 120,
    )
    if group == 'wild'
      test(
        f'reliability-@group@-@name@-robust',
        env_program,
        args : [test_launcher, program, name, 'robust'],
        timeout : 120,
      )
    endif
    if group in reliability_interpreted
      test(
        f'reliability-@group@-@name@-interp',
        env_program,
        args : ['VP870_EXECUTOR=interp', test_launcher, program, name],
        timeout : 120,
      )
    endif
  endforeach
endforeach

test(
  'reliability-cache-stored-binary',
  env_program,
  args : [
    test_launcher,
    reliability_programs['cache'],
    'stored-binary',
    files('pattern.program'),
  ],
)

test(
  'reliability-unload',
  env_program,
  args : [
    test_launcher,
    executable('unload', 'unload.c', dependencies : dependency('dl')),
  ],
)

executable(
  'starve',
  files('refusal.c', 'starve.c'),
  link_with : reliability_rig,
  dependencies : dep_plain_gl,
  export_dynamic : true,
)

test(
  'reliability-starve',
  test_python,
  args : ['-m', 'unittest', 'tests.reliability.test_starve.EachCaller'],
  env : test_environment,
  timeout : 300,
)

xdg_shell = []
foreach kind, output : {
  'client-header' : 'xdg-shell.h',
  'private-code' : 'xdg-shell.c',
}
  xdg_shell += custom_target(
    input : dependency('wayland-protocols').get_variable('pkgdatadir')
            / 'stable/xdg-shell/xdg-shell.xml',
    output : output,
    command : [find_program('wayland-scanner'), kind, '@INPUT@', '@OUTPUT@'],
  )
endforeach

executable(
  'present',
  ['present.c', xdg_shell],
  link_with : reliability_rig,
  dependencies : [
    dep_plain_gl,
    dependency('wayland-client'),
    dependency('wayland-egl'),
    dependency('x11'),
  ],
)

test(
  'reliability-present',
  test_python,
  args : ['-m', 'unittest', 'tests.reliability.test_present'],
  env : test_environment,
  timeout : 150,
)
