# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The compiler, from NIR to machine code.

files_vp870_compiler = files(
  'vp870_allocate.c',
  'vp870_assemble_part.c',
  'vp870_builder.c',
  'vp870_coalesce.c',
  'vp870_compile.c',
  'vp870_dead_code.c',
  'vp870_gather_info.c',
  'vp870_hoist.c',
  'vp870_ir.c',
  'vp870_ir_validate.c',
  'vp870_link.c',
  'vp870_math.c',
  'vp870_nir_lower_arrays.c',
  'vp870_nir_lower_buffers.c',
  'vp870_nir_lower_fragment_io.c',
  'vp870_nir_lower_inputs.c',
  'vp870_nir_lower_outputs.c',
  'vp870_nir_lower_patch_outputs.c',
  'vp870_nir_lower_rare_ops.c',
  'vp870_nir_lower_system_values.c',
  'vp870_nir_options.c',
  'vp870_preprocess.c',
  'vp870_select.c',
  'vp870_select_alu.c',
  'vp870_select_double.c',
  'vp870_select_if.c',
  'vp870_select_loop.c',
  'vp870_select_memory.c',
  'vp870_select_part_io.c',
  'vp870_select_phi.c',
  'vp870_select_subgroup.c',
  'vp870_select_word.c',
  'vp870_simplify.c',
  'vp870_sink.c',
  'vp870_tidy_flow.c',
  'vp870_varyings.c',
)

libvp870_compiler = static_library(
  'vp870_compiler',
  files_vp870_compiler,
  dependencies : [idep_vp870_isa, idep_vp870_hw, idep_vp870_support, idep_nir],
)

idep_vp870_compiler = declare_dependency(
  link_with : libvp870_compiler,
  dependencies : [idep_vp870_isa, idep_vp870_hw, idep_vp870_support, idep_nir],
)
