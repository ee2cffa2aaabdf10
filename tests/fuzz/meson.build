# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The differential fuzzers that use OpenGL, and a quick run of each.

fuzz_harness = static_library(
  'fuzz_harness',
  'harness.c',
  dependencies : dep_plain_gl,
)

foreach name, sources : {
  'glsl' : files('programs.c'),
  'state' : files(
    'state/draws.c',
    'state/formats.c',
    'state/pipeline.c',
    'state/shading.c',
    'state/steps.c',
    'state/targets.c',
    'state/textures.c',
  ),
}
  executable(
    'fuzz-' + name,
    sources,
    link_with : fuzz_harness,
    dependencies : dep_plain_gl,
  )

  test(
    'fuzz-' + name,
    test_python,
    args : ['-m', 'tests.fuzz.run', name, '--seed=1', '--count=40'],
    env : test_environment,
    timeout : 300,
  )
endforeach
