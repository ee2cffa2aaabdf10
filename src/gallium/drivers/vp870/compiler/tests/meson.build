# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The compiler's tests, which run what it makes on the interpreter.

foreach name : ['arithmetic', 'passes', 'random_flow']
  test(
    'vp870_compiler_' + name,
    executable(
      'vp870_compiler_' + name,
      [name + '.c', 'harness.c'],
      dependencies : [idep_vp870_compiler, idep_vp870_exec],
    ),
    suite : 'vp870',
    timeout : 120,
  )
endforeach
