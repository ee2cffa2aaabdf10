/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Brings NIR from any source to one form: lowered I/O, no variables, and
 * descriptor numbers for buffers. The state tracker has already optimised, so
 * this only tidies up after its last lowerings.
 */

#include "compiler/vp870_nir_passes.h"

static int
count_slots(const struct glsl_type *type, bool bindless)
{
   return glsl_count_attribute_slots(type, false);
}

/* For shaders from TGSI, and those that helpers build. */
static void
lower_io_variables(nir_shader *nir)
{
   const nir_variable_mode io = nir_var_shader_in | nir_var_shader_out;
   const unsigned stage = BITFIELD_BIT(nir->info.stage);
   const nir_variable_mode direct =
      (vp870_nir_options.support_indirect_inputs & stage ? 0
                                                         : nir_var_shader_in) |
      (vp870_nir_options.support_indirect_outputs & stage ? 0
                                                          : nir_var_shader_out);

   NIR_PASS_V(nir, nir_lower_var_copies);
   NIR_PASS_V(nir, nir_lower_indirect_derefs, direct, UINT32_MAX);
   NIR_PASS_V(nir, nir_lower_io, io, count_slots,
              nir_lower_io_lower_64bit_to_32 |
                 nir_lower_io_use_interpolated_input_intrinsics);
   NIR_PASS_V(nir, nir_lower_system_values);
   NIR_PASS_V(nir, nir_opt_constant_folding);
   NIR_PASS_V(nir, nir_io_add_const_offset_to_base, io);
   nir->info.io_lowered = true;
}

static void
lower_compute(nir_shader *nir)
{
   NIR_PASS_V(nir, nir_lower_system_values);
   NIR_PASS_V(nir, nir_lower_compute_system_values, NULL);
   NIR_PASS_V(nir, nir_lower_vars_to_explicit_types, nir_var_mem_shared,
              glsl_get_natural_size_align_bytes);
   NIR_PASS_V(nir, nir_lower_explicit_io, nir_var_mem_shared,
              nir_address_format_32bit_offset);
}

/* Gathering counts only what has variables, which lowered shaders may lack. */
static void
update_shader_info(nir_shader *nir)
{
   const unsigned num_images = nir->info.num_images;

   nir_shader_gather_info(nir, nir_shader_get_entrypoint(nir));
   nir->info.num_images = MAX3(nir->info.num_images, num_images,
                               BITSET_LAST_BIT(nir->info.images_used));
}

/* Every stage may ask, and all find the answer in the u file. */
static bool
lower_view_index(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   const struct vp870_bindings *at = data;

   if (intr->intrinsic != nir_intrinsic_load_view_index)
      return false;

   b->cursor = nir_before_instr(&intr->instr);
   return vp870_nir_replace(
      intr, nir_load_preamble(b, 1, 32, .base = at->view_uniform));
}

void
vp870_preprocess_nir(nir_shader *nir, struct vp870_shader_info *info)
{
   if (nir->info.stage == MESA_SHADER_COMPUTE)
      lower_compute(nir);
   else if (!nir->info.io_lowered)
      lower_io_variables(nir);

   vp870_nir_lower_arrays(nir);

   NIR_PASS_V(nir, nir_opt_constant_folding);
   NIR_PASS_V(nir, nir_opt_dce);

   update_shader_info(nir);
   vp870_gather_info(nir, info);
   vp870_nir_lower_buffers(nir, &info->bindings);

   if (info->bindings.view_uniform < info->bindings.preamble_uniforms) {
      nir_shader_intrinsics_pass(nir, lower_view_index,
                                 nir_metadata_control_flow, &info->bindings);
   }
}
