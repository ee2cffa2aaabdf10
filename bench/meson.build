# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

bench_scene_names = [
  'brick',
  'compile',
  'composite',
  'draws',
  'filter',
  'immediate',
  'lines',
  'matmul',
  'mesh',
  'msaa',
  'raymarch',
  'shadow',
  'sprites',
  'terrain',
  'tessellation',
  'triangle',
  'volume',
  'wood',
]

bench_scene_files = files('scenes/main.c', 'scenes/scene.c')
foreach name : bench_scene_names
  bench_scene_files += files('scenes' / name + '.c')
endforeach

bench_scenes = executable(
  'scene',
  bench_scene_files,
  c_args : '-Wno-unused-parameter',
  dependencies : dep_plain_gl,
)

executable('picture-diff', 'picture_diff.c', dependencies : dep_plain_gl)
