# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The JIT: its target-neutral passes, then the x86 target.

vp870_jit_files = files(
  'jit_ir.c',
  'jit_liveness.c',
  'jit_moves.c',
  'jit_next_use.c',
  'jit_regalloc.c',
  'jit_schedule.c',
  'jit_slots.c',
  'jit_translate.c',
  'vp870_jit.c',
  'x86/x86_assemble.c',
  'x86/x86_build.c',
  'x86/x86_dense_rows.c',
  'x86/x86_emit.c',
  'x86/x86_encode.c',
  'x86/x86_gather.c',
  'x86/x86_pack_bytes.c',
  'x86/x86_predicates.c',
  'x86/x86_print.c',
  'x86/x86_select_alu.c',
  'x86/x86_select_call.c',
  'x86/x86_select_double.c',
  'x86/x86_select_memory.c',
  'x86/x86_select_pixel.c',
  'x86/x86_select_scalar.c',
  'x86/x86_sequences.c',
  'x86/x86_target.c',
  'x86/x86_values.c',
)
