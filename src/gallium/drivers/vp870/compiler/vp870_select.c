/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The walk over the shader, and the values that selection shares.
 */

#include "compiler/vp870_select_flow.h"

vp870_value *
vp870_define(struct vp870_select *s, const nir_def *def)
{
   const unsigned count = vp870_num_words(def);
   const struct vp870_ir *ir = s->builder.ir;
   vp870_value *words = vp870_arena_check(
      ir->memory, linear_alloc_array(ir->linear, vp870_value, count));

   for (unsigned i = 0; i < count; i++)
      words[i] = vp870_imm(0);

   s->words[def->index] = words;
   return words;
}

void
vp870_constant_words(nir_const_value constant, unsigned bit_size,
                     vp870_value *words)
{
   const uint64_t bits = nir_const_value_as_uint(constant, bit_size);

   words[0] = vp870_imm(bit_size == 1 ? -bits : bits);
   if (bit_size == 64)
      words[1] = vp870_imm(bits >> 32);
}

vp870_value
vp870_read_lanes(struct vp870_select *s, int reg)
{
   struct vp870_builder *b = &s->builder;

   if (reg == VP870_NO_PREDICATE)
      return vp870_imm(~0u);
   return vp870_read(b, vp870_fixed_variable(b, VP870_FILE_PREDICATE, reg));
}

vp870_value
vp870_uniform_word(struct vp870_select *s, vp870_value v)
{
   struct vp870_builder *b = &s->builder;

   if (!vp870_varies(v))
      return v;
   if (v.file == VP870_FILE_PRIMITIVE)
      v = OP1(MOV, v);
   if (!vp870_varies(s->active))
      return OPI(READLANE, v, 0);

   return OP2(READLANE, v, OP1(CLZ, OP1(BITREV, OP1(BALLOT, s->active))));
}

vp870_value
vp870_uniform_condition(struct vp870_select *s, vp870_value v)
{
   struct vp870_builder *b = &s->builder;

   return vp870_varies(v) ? vp870_any(b, OP2(IAND, v, s->active)) : v;
}

static void
select_constant(struct vp870_select *s, const nir_load_const_instr *constant)
{
   const nir_def *def = &constant->def;
   vp870_value *words = vp870_define(s, def);

   for (unsigned i = 0; i < def->num_components; i++) {
      vp870_constant_words(constant->value[i], def->bit_size,
                           words + i * vp870_component_words(def));
   }
}

bool
vp870_select_instr(struct vp870_select *s, nir_instr *instr)
{
   switch (instr->type) {
   case nir_instr_type_load_const:
      select_constant(s, nir_instr_as_load_const(instr));
      return true;
   case nir_instr_type_undef:
      vp870_define(s, &nir_instr_as_undef(instr)->def);
      return true;
   case nir_instr_type_alu:
      return vp870_select_alu(s, nir_instr_as_alu(instr));
   case nir_instr_type_intrinsic:
      return vp870_select_part_io(s, nir_instr_as_intrinsic(instr)) ||
             vp870_select_memory(s, nir_instr_as_intrinsic(instr)) ||
             vp870_select_subgroup(s, nir_instr_as_intrinsic(instr));
   case nir_instr_type_jump:
      if (nir_instr_as_jump(instr)->type != nir_jump_break &&
          nir_instr_as_jump(instr)->type != nir_jump_continue)
         return false;
      vp870_select_jump(s, nir_instr_as_jump(instr));
      return true;
   case nir_instr_type_phi:   /* the branch or loop has defined it */
   case nir_instr_type_deref: /* nothing that is supported reads it */
      return true;
   default:
      return false;
   }
}

static bool
select_block(struct vp870_select *s, nir_block *block)
{
   nir_foreach_instr (instr, block) {
      if (!s->unsupported && !vp870_select_instr(s, instr))
         s->unsupported = instr;
   }
   return !s->unsupported && !nir_block_ends_in_jump(block);
}

bool
vp870_select_list(struct vp870_select *s, struct exec_list *list)
{
   foreach_list_typed (nir_cf_node, node, node, list) {
      const bool goes_on = node->type == nir_cf_node_if
                              ? vp870_select_if(s, nir_cf_node_as_if(node))
                           : node->type == nir_cf_node_loop
                              ? vp870_select_loop(s, nir_cf_node_as_loop(node))
                              : select_block(s, nir_cf_node_as_block(node));

      if (!goes_on || s->unsupported)
         return false;
   }
   return true;
}

static bool
has_loop(nir_function_impl *impl)
{
   nir_foreach_block (block, impl) {
      if (block->cf_node.parent->type == nir_cf_node_loop)
         return true;
   }
   return false;
}

const nir_instr *
vp870_select(nir_shader *nir, const struct vp870_select_options *options,
             struct vp870_ir *ir)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   struct vp870_select s = {.options = options,
                            .shared_bytes = nir->info.shared_size};

   if (has_loop(impl))
      nir_convert_to_lcssa(nir, false, false);

   /* Without flow, the sources' files tell all that there is to know. */
   if (!exec_list_is_singular(&impl->body))
      nir_divergence_analysis(nir);

   vp870_builder_init(&s.builder, ir);
   s.words = vp870_ir_array(ir, vp870_value *, impl->ssa_alloc);
   s.active = s.entry_lanes = vp870_read_lanes(&s, options->entry_lanes);
   /* Too large a size must not wrap to one that validation accepts. */
   ir->scratch_bytes = MIN2(align64(nir->scratch_size, 4) * VP870_LANES,
                            2 * VP870_MAX_SCRATCH_BYTES);

   vp870_select_list(&s, &impl->body);
   return s.unsupported;
}
