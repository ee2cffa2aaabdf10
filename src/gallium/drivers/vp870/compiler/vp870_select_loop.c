/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Loops and jumps. A loop that lanes leave one by one keeps a mask of those
 * still in it, and catches each lane's results as it leaves.
 */

#include "compiler/vp870_select_flow.h"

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
   unsigned i = 0;

   nir_foreach_phi (phi, loop->header) {
      const bool masked = loop->continues_apart || loop->is_result[i];

      vp870_assign(s, loop->header_variables[i++], vp870_phi_source(phi, from),
                   masked ? s->active : vp870_imm(~0u));
   }
}

static void
assign_exit_phis(struct vp870_select *s, nir_block *from)
{
   const struct vp870_loop *loop = s->loop;
   unsigned i = 0;

   nir_foreach_phi (phi, loop->exit) {
      const nir_def *value = vp870_phi_source(phi, from);

      if (!loop->parts)
         vp870_assign(s, loop->exit_variables[i], value, vp870_imm(~0u));
      else if (value != loop->exit_defaults[i])
         vp870_assign(s, loop->exit_variables[i], value, s->active);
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

/* If lanes always leave with the value of one header phi, its variables can
 * keep the result, by no longer changing in those lanes.
 */
static bool
share_header_phi(struct vp870_loop *loop, nir_phi_instr *exit, unsigned index)
{
   nir_def *value = NULL;
   unsigned i = 0;

   nir_foreach_phi_src (src, exit) {
      if (value && value != src->src.ssa)
         return false;
      value = src->src.ssa;
   }

   nir_foreach_phi (phi, loop->header) {
      if (&phi->def == value && phi->def.divergent) {
         loop->is_result[i] = true;
         loop->exit_variables[index] = loop->header_variables[i];
         loop->exit_defaults[index] = value;
         return true;
      }
      i++;
   }
   return false;
}

static void
prepare_exit_phi(struct vp870_select *s, struct vp870_loop *loop,
                 nir_phi_instr *phi, unsigned index)
{
   if (share_header_phi(loop, phi, index))
      return;

   loop->exit_defaults[index] = exit_default(s, phi);
   if (loop->exit_defaults[index])
      vp870_assign(s, loop->exit_variables[index], loop->exit_defaults[index],
                   vp870_imm(~0u));
   else
      vp870_assign_zero(s, loop->exit_variables[index], &phi->def);
}

static void
prepare_masks(struct vp870_select *s, struct vp870_loop *loop)
{
   struct vp870_builder *b = &s->builder;
   unsigned i = 0;

   loop->exit_variables = vp870_phi_variables(s, loop->exit, true);
   loop->exit_defaults =
      vp870_ir_array(b->ir, nir_def *, vp870_count_phis(loop->exit));

   nir_foreach_phi (phi, loop->exit)
      prepare_exit_phi(s, loop, phi, i++);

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
   vp870_read_phis(s, loop->header, loop->header_variables);
   vp870_forward_phis(s, loop->exit, from);
}

bool
vp870_select_loop(struct vp870_select *s, nir_loop *nloop)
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

   loop.header_variables = vp870_phi_variables(s, loop.header, false);
   loop.is_result = vp870_ir_array(b->ir, bool, vp870_count_phis(loop.header));
   vp870_assign_phis(s, loop.header, loop.header_variables,
                     nir_cf_node_cf_tree_prev(&nloop->cf_node), vp870_imm(~0u));

   if (loop.parts)
      prepare_masks(s, &loop);
   else if (loop.exit->predecessors->entries != 1)
      loop.exit_variables = vp870_phi_variables(s, loop.exit, false);

   const bool may_skip = loop.parts && !vp870_is(s->active, ~0u);

   if (may_skip)
      vp870_control(b, VP870_OP_IF, s->active);

   vp870_control(b, VP870_OP_LOOP, vp870_imm(0));
   vp870_read_phis(s, loop.header, loop.header_variables);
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
   if (may_skip)
      vp870_control(b, VP870_OP_ENDIF, vp870_imm(0));

   s->loop = loop.outer;
   s->active = before;

   if (s->unsupported || !(loop.parts || loop.ever_breaks))
      return false;

   if (loop.exit_variables)
      vp870_read_phis(s, loop.exit, loop.exit_variables);
   else
      forward_exit_phis(s, &loop);
   return true;
}
