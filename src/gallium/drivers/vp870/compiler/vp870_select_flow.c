/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Branches and loops.
 *
 * Flow that is the same for the whole wave stays flow. Where lanes part, both
 * sides run under their own masks and `sel` merges them; a side gets a branch
 * around it only if it is long. A loop that lanes leave one by one keeps a mask
 * of those still in it, and catches each lane's results as it leaves.
 */

#include "compiler/vp870_select.h"

/* About the number of instructions that a mispredicted branch costs, times the
 * odds of that.
 */
#define WORTH_SKIPPING 24

struct vp870_loop {
   struct vp870_loop *outer;
   nir_block *header, *exit;

   /* The words of each phi, in order. */
   vp870_value **header_variables, **exit_variables;

   /* What lanes get that leave without writing an exit variable. */
   nir_def **exit_defaults;

   /* Whether lanes may leave the loop, or an iteration, apart. */
   bool parts, continues_apart;

   /* Variables for the lanes in the loop and those in this iteration. */
   vp870_value alive, running;

   unsigned divergent_depth; /* of the branches around us in this loop */
   unsigned masked_jumps;
   bool lanes_left;  /* since the last test for an empty loop */
   bool ever_breaks; /* as a whole wave */
};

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

/* Makes the variables for each of a block's phis, in order. */
static vp870_value **
phi_variables(struct vp870_select *s, nir_block *block, bool divergent)
{
   struct vp870_ir *ir = s->builder.ir;
   unsigned count = 0;

   nir_foreach_phi (phi, block)
      count++;

   vp870_value **variables = vp870_ir_array(ir, vp870_value *, count);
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

static vp870_value
choose(struct vp870_builder *b, const nir_def *def, vp870_value which,
       vp870_value x, vp870_value y)
{
   return def->bit_size == 1 ? vp870_select_condition(b, which, x, y)
                             : OP3(SEL, which, x, y);
}

/* Writes `value` in `lanes`. A scalar is the same whichever lanes write it. */
static void
assign(struct vp870_select *s, const vp870_value *variables,
       const nir_def *value, vp870_value lanes)
{
   struct vp870_builder *b = &s->builder;

   for (unsigned i = 0; i < vp870_num_words(value); i++) {
      vp870_value word = s->words[value->index][i];

      if (variables[i].file == VP870_FILE_SCALAR) {
         word = value->bit_size == 1 ? vp870_uniform_condition(s, word)
                                     : vp870_uniform_word(s, word);
      } else if (!vp870_is(lanes, ~0u)) {
         word = choose(b, value, lanes, word, vp870_read(b, variables[i]));
      }
      vp870_write(b, variables[i], word);
   }
}

static nir_def *
phi_source(nir_phi_instr *phi, nir_block *from)
{
   return nir_phi_get_src_from_block(phi, from)->src.ssa;
}

static void
assign_phis(struct vp870_select *s, nir_block *block, vp870_value **variables,
            nir_block *from, vp870_value lanes)
{
   nir_foreach_phi (phi, block)
      assign(s, *variables++, phi_source(phi, from), lanes);
}

static void
clear(struct vp870_select *s, const vp870_value *variables, const nir_def *def)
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

static void
read_phis(struct vp870_select *s, nir_block *block, vp870_value **variables)
{
   nir_foreach_phi (phi, block)
      read_phi(s, phi, *variables++);
}

/* For when `from` is the only way in. */
static void
forward_phis(struct vp870_select *s, nir_block *block, nir_block *from)
{
   nir_foreach_phi (phi, block)
      s->words[phi->def.index] = s->words[phi_source(phi, from)->index];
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

   forward_phis(s, merge, side->last);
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
      assign_phis(s, merge, variables, side->last, side->condition);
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
      const vp870_value *x = s->words[phi_source(phi, sides[0].last)->index];
      const vp870_value *y = s->words[phi_source(phi, sides[1].last)->index];
      vp870_value *words = vp870_define(s, &phi->def);

      for (unsigned i = 0; i < vp870_num_words(&phi->def); i++)
         words[i] =
            choose(&s->builder, &phi->def, sides[0].condition, x[i], y[i]);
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
         forward_phis(s, merge, sides[reaches[1]].last);
      return reaches[0] || reaches[1];
   }

   vp870_value **variables = phi_variables(s, merge, true);
   unsigned count = 0;

   reaches[0] =
      !skip[0] && select_masked_side(s, &sides[0], false, merge, NULL);
   if (reaches[0]) {
      assign_phis(s, merge, variables, sides[0].last, vp870_imm(~0u));
   } else {
      nir_foreach_phi (phi, merge)
         clear(s, variables[count++], &phi->def);
   }

   if (skip[0])
      reaches[0] = select_masked_side(s, &sides[0], true, merge, variables);
   reaches[1] = select_masked_side(s, &sides[1], true, merge, variables);

   read_phis(s, merge, variables);
   return reaches[0] || reaches[1];
}

static bool
select_uniform_sides(struct vp870_select *s, const struct side *sides,
                     nir_block *merge)
{
   struct vp870_builder *b = &s->builder;
   vp870_value **variables = phi_variables(s, merge, false);
   const vp870_value before = s->active;
   bool reaches_merge = false;

   for (unsigned i = 0; i < 2; i++) {
      vp870_control(b, i ? VP870_OP_ELSE : VP870_OP_IF, sides[0].condition);
      s->active = before;

      if (vp870_select_list(s, sides[i].list)) {
         assign_phis(s, merge, variables, sides[i].last, vp870_imm(~0u));
         reaches_merge = true;
      }
   }
   vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));

   if (reaches_merge)
      read_phis(s, merge, variables);
   return reaches_merge;
}

static void
swap_sides(struct side *sides)
{
   const struct side first = sides[0];

   sides[0] = sides[1];
   sides[1] = first;
}

static bool
select_if(struct vp870_select *s, nir_if *nif)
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

static void
remove_active_lanes(struct vp870_select *s, vp870_value variable)
{
   struct vp870_builder *b = &s->builder;

   vp870_write(b, variable, OP2(IANDN, vp870_read(b, variable), s->active));
}

static bool
has_discard(nir_loop *loop)
{
   nir_foreach_block_in_cf_node (block, &loop->cf_node) {
      nir_foreach_instr (instr, block) {
         if (instr->type != nir_instr_type_intrinsic)
            continue;

         const nir_intrinsic_op op = nir_instr_as_intrinsic(instr)->intrinsic;

         if (op == nir_intrinsic_terminate || op == nir_intrinsic_terminate_if)
            return true;
      }
   }
   return false;
}

/* Another iteration starts without the lanes that were discarded in this one.
 */
static void
drop_stopped_lanes(struct vp870_select *s)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value lanes = vp870_read_lanes(s, s->options->loop_lanes);
   const vp870_value alive = OP2(IAND, vp870_read(b, s->loop->alive), lanes);

   vp870_write(b, s->loop->alive, alive);
   vp870_control(b, VP870_OP_BREAKN, alive);
}

static void
end_iteration(struct vp870_select *s, nir_block *from)
{
   const struct vp870_loop *loop = s->loop;

   assign_phis(s, loop->header, loop->header_variables, from,
               loop->continues_apart ? s->active : vp870_imm(~0u));
}

static void
assign_exit_phis(struct vp870_select *s, nir_block *from)
{
   const struct vp870_loop *loop = s->loop;
   unsigned i = 0;

   nir_foreach_phi (phi, loop->exit) {
      const nir_def *value = phi_source(phi, from);

      if (!loop->parts)
         assign(s, loop->exit_variables[i], value, vp870_imm(~0u));
      else if (value != loop->exit_defaults[i])
         assign(s, loop->exit_variables[i], value, s->active);
      i++;
   }
}

void
vp870_select_jump(struct vp870_select *s, nir_jump_instr *jump)
{
   struct vp870_loop *loop = s->loop;
   const bool breaks = jump->type == nir_jump_break;

   if (!breaks)
      end_iteration(s, jump->instr.block);
   else if (loop->exit_variables)
      assign_exit_phis(s, jump->instr.block);

   if (!loop->divergent_depth && !loop->continues_apart) {
      vp870_control(&s->builder, breaks ? VP870_OP_BREAK : VP870_OP_CONT,
                    vp870_imm(~0u));
      loop->ever_breaks |= breaks;
      return;
   }

   assert(loop->parts && (breaks || loop->continues_apart));
   loop->masked_jumps++;
   loop->lanes_left |= breaks;
   if (loop->continues_apart)
      remove_active_lanes(s, loop->running);
   if (breaks)
      remove_active_lanes(s, loop->alive);
}

/* A result that is known before the loop needs no catching. */
static nir_def *
exit_default(struct vp870_select *s, nir_phi_instr *phi)
{
   nir_foreach_phi_src (src, phi) {
      if (nir_src_is_const(src->src) || nir_src_is_undef(src->src))
         vp870_select_instr(s, src->src.ssa->parent_instr);
      if (s->words[src->src.ssa->index])
         return src->src.ssa;
   }
   return NULL;
}

static void
prepare_masks(struct vp870_select *s, struct vp870_loop *loop)
{
   struct vp870_builder *b = &s->builder;
   unsigned count = 0;

   nir_foreach_phi (phi, loop->exit)
      count++;

   loop->exit_variables = phi_variables(s, loop->exit, true);
   loop->exit_defaults = vp870_ir_array(b->ir, nir_def *, count);

   count = 0;
   nir_foreach_phi (phi, loop->exit) {
      nir_def *known = exit_default(s, phi);

      if (known)
         assign(s, loop->exit_variables[count], known, vp870_imm(~0u));
      else
         clear(s, loop->exit_variables[count], &phi->def);
      loop->exit_defaults[count++] = known;
   }

   loop->alive = vp870_ir_new_reg(b->ir, VP870_FILE_PREDICATE, NULL);
   loop->running = loop->continues_apart
                      ? vp870_ir_new_reg(b->ir, VP870_FILE_PREDICATE, NULL)
                      : loop->alive;

   s->active =
      OP2(IAND, s->active, vp870_read_lanes(s, s->options->loop_lanes));
   vp870_write(b, loop->alive, s->active);
}

/* With one way out, a loop's results are where it left them. */
static void
forward_exit_phis(struct vp870_select *s, const struct vp870_loop *loop)
{
   nir_block *from =
      (nir_block *)_mesa_set_next_entry(loop->exit->predecessors, NULL)->key;

   /* Reading the variables again spares a copy in every iteration. */
   read_phis(s, loop->header, loop->header_variables);
   forward_phis(s, loop->exit, from);
}

static bool
select_loop(struct vp870_select *s, nir_loop *nloop)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value before = s->active;

   /* Only a loop with a mask can find that no lane is in it. */
   const bool may_be_empty =
      s->loop && (s->loop->continues_apart || s->loop->lanes_left);

   struct vp870_loop loop = {
      .outer = s->loop,
      .header = nir_loop_first_block(nloop),
      .exit = nir_cf_node_cf_tree_next(&nloop->cf_node),
      .parts = nir_loop_is_divergent(nloop) || may_be_empty,
      .continues_apart = nloop->divergent_continue,
   };

   assert(!nir_loop_has_continue_construct(nloop));

   if (loop.parts) {
      prepare_masks(s, &loop);
      vp870_control(b, VP870_OP_IF, s->active);
   } else if (loop.exit->predecessors->entries != 1) {
      loop.exit_variables = phi_variables(s, loop.exit, false);
   }

   loop.header_variables = phi_variables(s, loop.header, false);
   assign_phis(s, loop.header, loop.header_variables,
               nir_cf_node_cf_tree_prev(&nloop->cf_node), vp870_imm(~0u));

   vp870_control(b, VP870_OP_LOOP, vp870_imm(0));
   read_phis(s, loop.header, loop.header_variables);
   s->loop = &loop;

   if (loop.parts) {
      if (s->options->stage == VP870_STAGE_FRAGMENT && has_discard(nloop))
         drop_stopped_lanes(s);
      s->active = vp870_read(b, loop.alive);
      vp870_write(b, loop.running, s->active);
   }

   if (vp870_select_list(s, &nloop->body))
      end_iteration(s, nir_loop_last_block(nloop));
   if (loop.lanes_left)
      vp870_control(b, VP870_OP_BREAKN, vp870_read(b, loop.alive));

   vp870_control(b, VP870_OP_ENDLOOP, vp870_imm(0));
   if (loop.parts)
      vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));

   s->loop = loop.outer;
   s->active = before;

   if (s->unsupported || !(loop.parts || loop.ever_breaks))
      return false;

   if (loop.exit_variables)
      read_phis(s, loop.exit, loop.exit_variables);
   else
      forward_exit_phis(s, &loop);
   return true;
}

bool
vp870_select_list(struct vp870_select *s, struct exec_list *list)
{
   foreach_list_typed (nir_cf_node, node, node, list) {
      const bool goes_on =
         node->type == nir_cf_node_if ? select_if(s, nir_cf_node_as_if(node))
         : node->type == nir_cf_node_loop
            ? select_loop(s, nir_cf_node_as_loop(node))
            : vp870_select_block(s, nir_cf_node_as_block(node));

      if (!goes_on || s->unsupported)
         return false;
   }
   return true;
}
