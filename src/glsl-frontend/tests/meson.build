# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

test(
  'gl2_tool',
  find_program('python3'),
  args : [files('test_tool.py'), vp870_glsl],
  suite : 'vp870',
)

gl2_rig = static_library('gl2_rig', 'rig.c', dependencies : [dep_gl2, dep_plain_gl])

foreach name : ['api', 'language', 'pipeline', 'state']
  test(
    'gl2_' + name,
    find_program('sh'),
    args : [
      meson.project_build_root() / 'vp870-run',
      executable(
        'gl2_' + name,
        name + '.c',
        link_with : gl2_rig,
        dependencies : [dep_gl2, dep_plain_gl],
      ),
    ],
    suite : 'vp870',
    timeout : 120,
  )
endforeach

# Only Clang can link the fuzz target. This keeps it compiling.
static_library('gl2_fuzz', 'fuzz.c', dependencies : dep_gl2_language)
