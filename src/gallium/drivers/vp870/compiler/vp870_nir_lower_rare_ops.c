/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* NIR's own lowerings, for the operations that instruction selection leaves to
 * them: integer division, 64-bit integers, packing, and the like. They take
 * longer than all of the back end, so they run only when it asks.
 */

#include "compiler/vp870_nir_passes.h"

static bool
needs_subgroup_lowering(const nir_instr *instr, const void *data)
{
   if (instr->type != nir_instr_type_intrinsic)
      return false;

   const nir_intrinsic_instr *intr = nir_instr_as_intrinsic(instr);

   switch (intr->intrinsic) {
   case nir_intrinsic_reduce:
   case nir_intrinsic_inclusive_scan:
   case nir_intrinsic_exclusive_scan:
      return intr->def.bit_size != 32;
   default:
      return true;
   }
}

static const nir_lower_subgroups_options subgroup_options = {
   .filter = needs_subgroup_lowering,
   .subgroup_size = VP870_LANES,
   .ballot_bit_size = 32,
   .ballot_components = 1,
   .lower_to_scalar = true,
   .lower_vote_eq = true,
   .lower_vote_bool_eq = true,
   .lower_subgroup_masks = true,
   .lower_relative_shuffle = true,
   .lower_quad_vote = true,
   .lower_rotate_to_shuffle = true,
   .lower_rotate_clustered_to_shuffle = true,
   .lower_inverse_ballot = true,
   .lower_reduce = true,
   .lower_boolean_reduce = true,
};

static unsigned
widen_to_words(const nir_instr *instr, void *data)
{
   if (instr->type != nir_instr_type_alu)
      return 0;

   const nir_alu_instr *alu = nir_instr_as_alu(instr);

   return (alu->def.bit_size == 8 || alu->def.bit_size == 16) &&
                !vp870_op_works_widened(alu->op)
             ? 32
             : 0;
}

/* Lowering one operation often gives another that needs it. */
void
vp870_nir_lower_rare_ops(nir_shader *nir)
{
   const nir_lower_idiv_options division = {0};
   bool progress;

   NIR_PASS_V(nir, nir_lower_returns);

   do {
      progress = false;
      NIR_PASS(progress, nir, nir_lower_subgroups, &subgroup_options);
      NIR_PASS(progress, nir, nir_lower_vars_to_ssa);
      NIR_PASS(progress, nir, nir_lower_alu_to_scalar, NULL, NULL);
      NIR_PASS(progress, nir, nir_lower_frexp);
      NIR_PASS(progress, nir, nir_lower_pack);
      NIR_PASS(progress, nir, nir_lower_bit_size, widen_to_words, NULL);
      NIR_PASS_V(nir, nir_copy_prop);
      NIR_PASS_V(nir, nir_opt_constant_folding);
      NIR_PASS_V(nir, nir_opt_dce);
      NIR_PASS(progress, nir, nir_opt_idiv_const, 8);
      NIR_PASS(progress, nir, nir_lower_int64);
      NIR_PASS(progress, nir, nir_lower_idiv, &division);
      NIR_PASS(progress, nir, nir_opt_algebraic);
   } while (progress);

   NIR_PASS_V(nir, nir_opt_dce);
}
