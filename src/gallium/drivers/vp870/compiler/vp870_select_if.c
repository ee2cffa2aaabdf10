/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Branches. One that is the same for the whole wave stays a branch. Where lanes
 * part, both sides run under their own masks and `sel` merges them; a side gets
 * a branch around it only if it is long.
 */

#include "compiler/vp870_select_flow.h"

/* About the number of instructions that a mispredicted branch costs, times the
 * odds of that.
 */
#define WORTH_SKIPPING 24

static unsigned
instr_cost(nir_instr *instr)
{
   if (instr->type == nir_instr_type_alu) {
      const nir_alu_instr *alu = nir_instr_as_alu(instr);

      switch (alu->op) {
      case nir_op_fsin:
      case nir_op_fcos:
      case nir_op_fexp2:
      case nir_op_flog2:
      case nir_op_fpow:
         return 16;
      case nir_op_fdiv:
      case nir_op_frcp:
      case nir_op_fsqrt:
      case nir_op_frsq:
         return 6;
      default:
         return nir_op_is_vec_or_mov(alu->op) ? 0 : alu->def.num_components;
      }
   }

   if (instr->type != nir_instr_type_intrinsic)
      return 0;

   switch (nir_instr_as_intrinsic(instr)->intrinsic) {
   case nir_intrinsic_load_preamble:
   case nir_intrinsic_load_uniform:
   case nir_intrinsic_load_primitive_vp870:
   case nir_intrinsic_import_vp870:
   case nir_intrinsic_import_scalar_vp870:
      return 0;
   case nir_intrinsic_alu_vp870:
   case nir_intrinsic_export_vp870:
   case nir_intrinsic_demote:
   case nir_intrinsic_terminate:
      return 1;
   case nir_intrinsic_load_ubo:
      return nir_src_is_const(nir_instr_as_intrinsic(instr)->src[1])
                ? 0
                : WORTH_SKIPPING;
   case nir_intrinsic_load_tile_vp870:
   case nir_intrinsic_store_tile_vp870:
      return 4;
   default:
      return WORTH_SKIPPING;
   }
}

/* Stops counting once the list is worth skipping, which any loop is. */
static unsigned
list_cost(struct exec_list *list)
{
   unsigned cost = 0;

   foreach_list_typed (nir_cf_node, node, node, list) {
      if (node->type == nir_cf_node_loop)
         return WORTH_SKIPPING;

      if (node->type == nir_cf_node_if) {
         cost += list_cost(&nir_cf_node_as_if(node)->then_list);
         cost += list_cost(&nir_cf_node_as_if(node)->else_list);
      } else {
         nir_foreach_instr (instr, nir_cf_node_as_block(node))
            cost += instr_cost(instr);
      }

      if (cost >= WORTH_SKIPPING)
         break;
   }
   return cost;
}

struct side {
   struct exec_list *list;
   nir_block *last;
   vp870_value condition;
};

static bool
select_only_side(struct vp870_select *s, const struct side *side,
                 nir_block *merge)
{
   if (!vp870_select_list(s, side->list))
      return false;

   vp870_forward_phis(s, merge, side->last);
   return true;
}

static unsigned
masked_jumps(const struct vp870_select *s)
{
   return s->loop ? s->loop->masked_jumps : 0;
}

/* Goes on with those of `lanes` that have not jumped since `jumps`. */
static void
resume(struct vp870_select *s, vp870_value lanes, unsigned jumps)
{
   struct vp870_builder *b = &s->builder;
   struct vp870_loop *loop = s->loop;

   s->active = lanes;
   if (jumps == masked_jumps(s))
      return;

   s->active = vp870_read(b, loop->running);
   if (loop->divergent_depth) {
      s->active = OP2(IAND, s->active, lanes);
   } else if (loop->lanes_left) {
      vp870_control(b, VP870_OP_BREAKN, vp870_read(b, loop->alive));
      loop->lanes_left = false;
   }
}

/* Runs a side for its lanes, and writes its results if there are variables. */
static bool
select_masked_side(struct vp870_select *s, const struct side *side, bool skip,
                   nir_block *merge, vp870_value **variables)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value before = s->active;

   s->active = OP2(IAND, before, side->condition);
   if (skip)
      vp870_control(b, VP870_OP_IF, s->active);

   if (s->loop)
      s->loop->divergent_depth++;
   const bool reaches_end = vp870_select_list(s, side->list);
   if (s->loop)
      s->loop->divergent_depth--;

   if (reaches_end && variables)
      vp870_assign_phis(s, merge, variables, side->last, side->condition);
   if (skip)
      vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));

   s->active = before;
   return reaches_end;
}

static void
merge_with_select(struct vp870_select *s, const struct side *sides,
                  nir_block *merge)
{
   nir_foreach_phi (phi, merge) {
      const vp870_value *x =
         s->words[vp870_phi_source(phi, sides[0].last)->index];
      const vp870_value *y =
         s->words[vp870_phi_source(phi, sides[1].last)->index];
      vp870_value *words = vp870_define(s, &phi->def);

      for (unsigned i = 0; i < vp870_num_words(&phi->def); i++)
         words[i] = vp870_choose(&s->builder, &phi->def, sides[0].condition,
                                 x[i], y[i]);
   }
}

/* The second side is the longer one. */
static bool
select_divergent_sides(struct vp870_select *s, const struct side *sides,
                       const bool *skip, nir_block *merge)
{
   bool reaches[2];

   if (!skip[1]) {
      for (unsigned i = 0; i < 2; i++)
         reaches[i] = select_masked_side(s, &sides[i], false, merge, NULL);

      if (reaches[0] && reaches[1])
         merge_with_select(s, sides, merge);
      else if (reaches[0] || reaches[1])
         vp870_forward_phis(s, merge, sides[reaches[1]].last);
      return reaches[0] || reaches[1];
   }

   vp870_value **variables = vp870_phi_variables(s, merge, true);
   unsigned count = 0;

   reaches[0] =
      !skip[0] && select_masked_side(s, &sides[0], false, merge, NULL);
   if (reaches[0]) {
      vp870_assign_phis(s, merge, variables, sides[0].last, vp870_imm(~0u));
   } else {
      nir_foreach_phi (phi, merge)
         vp870_assign_zero(s, variables[count++], &phi->def);
   }

   if (skip[0])
      reaches[0] = select_masked_side(s, &sides[0], true, merge, variables);
   reaches[1] = select_masked_side(s, &sides[1], true, merge, variables);

   vp870_read_phis(s, merge, variables);
   return reaches[0] || reaches[1];
}

static bool
select_uniform_sides(struct vp870_select *s, const struct side *sides,
                     nir_block *merge)
{
   struct vp870_builder *b = &s->builder;
   vp870_value **variables = vp870_phi_variables(s, merge, false);
   const vp870_value before = s->active;
   bool reaches_merge = false;

   for (unsigned i = 0; i < 2; i++) {
      vp870_control(b, i ? VP870_OP_ELSE : VP870_OP_IF, sides[0].condition);
      s->active = before;

      if (vp870_select_list(s, sides[i].list)) {
         vp870_assign_phis(s, merge, variables, sides[i].last, vp870_imm(~0u));
         reaches_merge = true;
      }
   }
   vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));

   if (reaches_merge)
      vp870_read_phis(s, merge, variables);
   return reaches_merge;
}

static void
swap_sides(struct side *sides)
{
   const struct side first = sides[0];

   sides[0] = sides[1];
   sides[1] = first;
}

bool
vp870_select_if(struct vp870_select *s, nir_if *nif)
{
   struct vp870_builder *b = &s->builder;
   nir_block *merge = nir_cf_node_cf_tree_next(&nif->cf_node);
   vp870_value condition = vp870_source(s, nif->condition)[0];

   if (!nif->condition.ssa->divergent)
      condition = vp870_uniform_condition(s, condition);

   struct side sides[] = {
      {&nif->then_list, nir_if_last_then_block(nif), condition},
      {&nif->else_list, nir_if_last_else_block(nif), NOT(condition)},
   };

   if (vp870_is_imm(condition))
      return select_only_side(s, &sides[!condition.value], merge);

   const vp870_value before = s->active;
   const unsigned jumps = masked_jumps(s);
   bool reaches_merge;

   if (nir_block_ends_in_jump(sides[1].last))
      swap_sides(sides);

   /* After a side that jumps, the other is simply what comes next. */
   if (nir_block_ends_in_jump(sides[0].last)) {
      if (vp870_varies(condition)) {
         select_masked_side(s, &sides[0],
                            list_cost(sides[0].list) >= WORTH_SKIPPING, merge,
                            NULL);
      } else {
         vp870_control(b, VP870_OP_IF, sides[0].condition);
         vp870_select_list(s, sides[0].list);
         vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));
      }

      resume(s, before, jumps);
      return !s->unsupported && select_only_side(s, &sides[1], merge);
   }

   if (vp870_varies(condition)) {
      bool skip[] = {list_cost(sides[0].list) >= WORTH_SKIPPING,
                     list_cost(sides[1].list) >= WORTH_SKIPPING};

      if (skip[0] && !skip[1]) {
         swap_sides(sides);
         skip[0] = false;
         skip[1] = true;
      }
      reaches_merge = select_divergent_sides(s, sides, skip, merge);
   } else {
      reaches_merge = select_uniform_sides(s, sides, merge);
   }

   resume(s, before, jumps);
   return reaches_merge;
}
