/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gives every access to a buffer its descriptor number. From here on, whatever
 * emits load_ubo or an SSBO intrinsic speaks of descriptors.
 */

#include "compiler/vp870_nir_passes.h"

/* An index out of range stays among the descriptors of its own kind. */
static nir_def *
descriptor_in(nir_builder *b, nir_def *index, unsigned first, unsigned end)
{
   if (first == end)
      return nir_imm_int(b, VP870_DESC_CONSTANTS);
   return nir_iadd_imm(b, nir_umin_imm(b, index, end - first - 1), first);
}

static void
lower_ubo(nir_builder *b, nir_src *index, const struct vp870_bindings *at)
{
   if (nir_src_is_const(*index)) {
      const uint64_t bound = at->first_ubo + nir_src_as_uint(*index) - 1;
      const bool exists = bound >= at->first_ubo && bound < at->constant_data;

      nir_src_rewrite(index,
                      nir_imm_int(b, exists ? bound : VP870_DESC_CONSTANTS));
   } else {
      nir_src_rewrite(index, descriptor_in(b, nir_iadd_imm(b, index->ssa, -1),
                                           at->first_ubo, at->constant_data));
   }
}

static nir_def *
ssbo_descriptor(nir_builder *b, nir_def *index, const struct vp870_bindings *at)
{
   /* With no buffer at all, take the local descriptor that is always empty. */
   if (at->first_ssbo == at->first_texture)
      return nir_imm_int(b, VP870_DESC_FIRST_BOUND - 1);
   return descriptor_in(b, index, at->first_ssbo, at->first_texture);
}

static nir_def *
offset_with_base(nir_builder *b, nir_intrinsic_instr *intr, unsigned src)
{
   return nir_iadd_imm(b, intr->src[src].ssa, nir_intrinsic_base(intr));
}

static bool
lower_shared(nir_builder *b, nir_intrinsic_instr *intr)
{
   nir_def *shared = nir_imm_int(b, VP870_DESC_SHARED);
   const nir_def *def = &intr->def;

   if (intr->intrinsic == nir_intrinsic_store_shared) {
      nir_store_ssbo(b, intr->src[0].ssa, shared, offset_with_base(b, intr, 1),
                     .write_mask = nir_intrinsic_write_mask(intr));
      nir_instr_remove(&intr->instr);
      return true;
   }

   nir_def *offset = offset_with_base(b, intr, 0), *result;

   if (intr->intrinsic == nir_intrinsic_load_shared) {
      result =
         nir_load_ssbo(b, def->num_components, def->bit_size, shared, offset);
   } else if (intr->intrinsic == nir_intrinsic_shared_atomic) {
      result =
         nir_ssbo_atomic(b, def->bit_size, shared, offset, intr->src[1].ssa,
                         .atomic_op = nir_intrinsic_atomic_op(intr));
   } else {
      result = nir_ssbo_atomic_swap(b, def->bit_size, shared, offset,
                                    intr->src[1].ssa, intr->src[2].ssa,
                                    .atomic_op = nir_intrinsic_atomic_op(intr));
   }
   return vp870_nir_replace(intr, result);
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   const struct vp870_bindings *at = data;
   nir_src *index = &intr->src[intr->intrinsic == nir_intrinsic_store_ssbo];

   b->cursor = nir_before_instr(&intr->instr);

   switch (intr->intrinsic) {
   case nir_intrinsic_load_ubo:
   case nir_intrinsic_get_ubo_size:
      lower_ubo(b, index, at);
      return true;
   case nir_intrinsic_load_ssbo:
   case nir_intrinsic_store_ssbo:
   case nir_intrinsic_ssbo_atomic:
   case nir_intrinsic_ssbo_atomic_swap:
   case nir_intrinsic_get_ssbo_size:
      nir_src_rewrite(index, ssbo_descriptor(b, index->ssa, at));
      return true;
   case nir_intrinsic_load_constant:
      return vp870_nir_replace(
         intr, nir_load_ubo(b, intr->def.num_components, intr->def.bit_size,
                            nir_imm_int(b, at->constant_data),
                            offset_with_base(b, intr, 0), .range = ~0));
   case nir_intrinsic_load_shared:
   case nir_intrinsic_store_shared:
   case nir_intrinsic_shared_atomic:
   case nir_intrinsic_shared_atomic_swap:
      return lower_shared(b, intr);
   default:
      return false;
   }
}

void
vp870_nir_lower_buffers(nir_shader *nir, const struct vp870_bindings *bindings)
{
   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow,
                              (void *)bindings);
}
