/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Phis, as variables that each way into their block writes. */

#include "compiler/vp870_select_flow.h"

unsigned
vp870_count_phis(nir_block *block)
{
   unsigned count = 0;

   nir_foreach_phi (phi, block)
      count++;
   return count;
}

vp870_value **
vp870_phi_variables(struct vp870_select *s, nir_block *block, bool divergent)
{
   struct vp870_ir *ir = s->builder.ir;
   vp870_value **variables =
      vp870_ir_array(ir, vp870_value *, vp870_count_phis(block));
   vp870_value **next = variables;

   nir_foreach_phi (phi, block) {
      const unsigned words = vp870_num_words(&phi->def);
      const enum vp870_file file =
         !divergent && !phi->def.divergent ? VP870_FILE_SCALAR
         : phi->def.bit_size == 1          ? VP870_FILE_PREDICATE
                                           : VP870_FILE_VECTOR;

      *next = vp870_ir_array(ir, vp870_value, words);
      for (unsigned i = 0; i < words; i++)
         (*next)[i] = vp870_ir_new_reg(ir, file, NULL);
      next++;
   }
   return variables;
}

vp870_value
vp870_choose(struct vp870_builder *b, const nir_def *def, vp870_value which,
             vp870_value x, vp870_value y)
{
   return def->bit_size == 1 ? vp870_select_condition(b, which, x, y)
                             : OP3(SEL, which, x, y);
}

void
vp870_assign(struct vp870_select *s, const vp870_value *variables,
             const nir_def *value, vp870_value lanes)
{
   struct vp870_builder *b = &s->builder;

   for (unsigned i = 0; i < vp870_num_words(value); i++) {
      vp870_value word = s->words[value->index][i];

      if (variables[i].file == VP870_FILE_SCALAR) {
         word = value->bit_size == 1 ? vp870_uniform_condition(s, word)
                                     : vp870_uniform_word(s, word);
      } else if (!vp870_is(lanes, ~0u)) {
         word =
            vp870_choose(b, value, lanes, word, vp870_read(b, variables[i]));
      }
      vp870_write(b, variables[i], word);
   }
}

nir_def *
vp870_phi_source(nir_phi_instr *phi, nir_block *from)
{
   return nir_phi_get_src_from_block(phi, from)->src.ssa;
}

void
vp870_assign_phis(struct vp870_select *s, nir_block *block,
                  vp870_value **variables, nir_block *from, vp870_value lanes)
{
   nir_foreach_phi (phi, block)
      vp870_assign(s, *variables++, vp870_phi_source(phi, from), lanes);
}

void
vp870_assign_zero(struct vp870_select *s, const vp870_value *variables,
                  const nir_def *def)
{
   for (unsigned i = 0; i < vp870_num_words(def); i++)
      vp870_write(&s->builder, variables[i], vp870_imm(0));
}

static void
read_phi(struct vp870_select *s, nir_phi_instr *phi,
         const vp870_value *variables)
{
   vp870_value *words = vp870_define(s, &phi->def);

   for (unsigned i = 0; i < vp870_num_words(&phi->def); i++)
      words[i] = vp870_read(&s->builder, variables[i]);
}

void
vp870_read_phis(struct vp870_select *s, nir_block *block,
                vp870_value **variables)
{
   nir_foreach_phi (phi, block)
      read_phi(s, phi, *variables++);
}

void
vp870_forward_phis(struct vp870_select *s, nir_block *block, nir_block *from)
{
   nir_foreach_phi (phi, block)
      s->words[phi->def.index] = s->words[vp870_phi_source(phi, from)->index];
}
