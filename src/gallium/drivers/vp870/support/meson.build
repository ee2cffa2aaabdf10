# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# What the compiler and the JIT both build on.

libvp870_support = static_library(
  'vp870_support',
  'vp870_arena.c',
  dependencies : idep_vp870_common,
)

idep_vp870_support = declare_dependency(
  link_with : libvp870_support,
  dependencies : idep_vp870_common,
)
