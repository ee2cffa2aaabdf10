# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The command-line tools, and capture and replay.

executable('scene', 'scene.c', dependencies : dep_plain_gl)

foreach name : ['pages', 'programs', 'replay', 'windows']
  test(
    'tools-' + name,
    test_python,
    args : ['-m', 'unittest', 'tests.tools.test_' + name],
    env : test_environment,
    timeout : 300,
  )
endforeach

test(
  'tools-counters',
  find_program('env'),
  args : [
    test_launcher,
    executable('counters', 'counters.c', dependencies : dep_plain_gl),
  ],
)
