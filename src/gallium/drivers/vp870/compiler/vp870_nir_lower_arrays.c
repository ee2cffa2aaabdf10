/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Removes a shader's private variables. Arrays with dynamic indices go to
 * scratch memory, which is cleared first so that no result depends on what an
 * earlier wave left there.
 */

#include "compiler/vp870_nir_passes.h"

#define ROWS_PER_ITERATION 4

static void
clear_scratch(nir_shader *nir)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   nir_builder builder = nir_builder_at(nir_before_impl(impl)), *b = &builder;
   nir_variable *cursor =
      nir_local_variable_create(impl, glsl_uint_type(), NULL);

   nir->scratch_size = align(nir->scratch_size, ROWS_PER_ITERATION * 4);
   nir_store_var(b, cursor, nir_imm_int(b, 0), 1);

   nir_push_loop(b);
   nir_def *offset = nir_load_var(b, cursor);
   nir_def *next = nir_iadd_imm(b, offset, ROWS_PER_ITERATION * 4);

   nir_store_scratch(b, nir_imm_zero(b, ROWS_PER_ITERATION, 32), offset,
                     .align_mul = 4);
   nir_store_var(b, cursor, next, 1);
   nir_break_if(b, nir_uge_imm(b, next, nir->scratch_size));
   nir_pop_loop(b, NULL);

   nir_metadata_preserve(impl, nir_metadata_none);
}

static bool
has_variables(nir_shader *nir)
{
   nir_foreach_variable_with_modes (variable, nir, nir_var_shader_temp)
      return true;
   return !exec_list_is_empty(&nir_shader_get_entrypoint(nir)->locals);
}

void
vp870_nir_lower_arrays(nir_shader *nir)
{
   if (!has_variables(nir))
      return;

   NIR_PASS_V(nir, nir_lower_global_vars_to_local);
   NIR_PASS_V(nir, nir_lower_variable_initializers, nir_var_function_temp);
   NIR_PASS_V(nir, nir_split_var_copies);
   NIR_PASS_V(nir, nir_lower_var_copies);
   NIR_PASS_V(nir, nir_lower_vars_to_ssa);
   NIR_PASS_V(nir, nir_opt_constant_folding);
   NIR_PASS_V(nir, nir_lower_vars_to_scratch, nir_var_function_temp, 0,
              glsl_get_natural_size_align_bytes,
              glsl_get_natural_size_align_bytes);

   if (nir->scratch_size)
      clear_scratch(nir);

   NIR_PASS_V(nir, nir_lower_vars_to_ssa);
   NIR_PASS_V(nir, nir_opt_dce);
   NIR_PASS_V(nir, nir_remove_dead_variables,
              nir_var_function_temp | nir_var_shader_temp, NULL);
}
