/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Removes the moves from and to variables, where a value can simply live in the
 * variable: that is, where nothing else writes it while the value is needed.
 */

#include "compiler/vp870_ir.h"

struct coalesce {
   struct vp870_ir *ir;
   const struct vp870_interval *intervals;
   uint32_t *next_write; /* of a move's variable, by position */
   uint32_t *busy_until; /* by variable */
   uint32_t *home;       /* one more than a value's variable, or zero */
   uint32_t run_start;   /* where control last could have gone another way */
};

static bool
is_variable(const struct vp870_ir *ir, vp870_value v)
{
   return vp870_is_reg(v) && !vp870_reg(ir, v)->def;
}

static bool
call_writes(const struct vp870_reg *reg)
{
   return reg->file == VP870_FILE_VECTOR && reg->fixed != VP870_NOT_FIXED &&
          reg->fixed >= VP870_CALL_VECTOR_BASE;
}

static void
find_next_writes(struct coalesce *c)
{
   const struct vp870_ir *ir = c->ir;
   uint32_t *next = vp870_ir_array(ir, uint32_t, vp870_num_regs(ir));
   uint32_t next_call = UINT32_MAX;

   memset(next, 0xff, vp870_num_regs(ir) * sizeof(*next));

   for (unsigned i = vp870_num_nodes(ir); i-- > 0;) {
      const struct vp870_instr *instr = &vp870_nodes(ir)[i]->instr;

      if (instr->op == VP870_OP_CALL)
         next_call = i;
      if (instr->op != VP870_OP_MOV)
         continue;

      const bool writes = is_variable(ir, instr->dest[0]);
      const vp870_value variable = writes ? instr->dest[0] : instr->src[0];

      if (!is_variable(ir, variable))
         continue;

      c->next_write[i] = next[variable.value];
      if (call_writes(vp870_reg(ir, variable)))
         c->next_write[i] = MIN2(c->next_write[i], next_call);
      if (writes)
         next[variable.value] = i;
   }
}

static bool
try_merge(struct coalesce *c, const struct vp870_node *move)
{
   const vp870_value dest = move->instr.dest[0], src = move->instr.src[0];
   const bool writes = is_variable(c->ir, dest);
   const vp870_value variable = writes ? dest : src;
   const vp870_value value = writes ? src : dest;

   if (dest.file != src.file || !is_variable(c->ir, variable))
      return false;
   if (c->home[value.value])
      return c->home[value.value] == variable.value + 1;

   const uint32_t end = c->intervals[value.value].end;
   const uint32_t def = vp870_reg(c->ir, value)->def->position;

   if (end > c->next_write[move->position])
      return false;
   if (writes && (def < c->run_start || def < c->busy_until[variable.value]))
      return false;

   c->home[value.value] = variable.value + 1;
   c->busy_until[variable.value] = MAX2(c->busy_until[variable.value], end);
   return true;
}

static bool
ends_run(enum vp870_opcode op)
{
   return vp870_opens_block(op) || vp870_closes_block(op) ||
          op == VP870_OP_BREAK || op == VP870_OP_BREAKN ||
          op == VP870_OP_CONT || op == VP870_OP_CALL;
}

static void
rename_regs(const struct coalesce *c, vp870_value *operands, unsigned count)
{
   vp870_foreach_reg_in (operands, count, operand) {
      if (c->home[operand->value])
         operand->value = c->home[operand->value] - 1;
   }
}

void
vp870_coalesce(struct vp870_ir *ir)
{
   struct coalesce c = {
      .ir = ir,
      .intervals = vp870_ir_intervals(ir),
      .next_write = vp870_ir_array(ir, uint32_t, vp870_num_nodes(ir)),
      .busy_until = vp870_ir_array(ir, uint32_t, vp870_num_regs(ir)),
      .home = vp870_ir_array(ir, uint32_t, vp870_num_regs(ir)),
   };

   find_next_writes(&c);

   vp870_foreach_node (ir, node) {
      if (ends_run(node->instr.op))
         c.run_start = node->position;
      if (node->instr.op != VP870_OP_MOV)
         continue;

      if (try_merge(&c, node))
         *node_at = NULL;

      const vp870_value dest = node->instr.dest[0];
      const vp870_value variable =
         is_variable(ir, dest) ? dest : node->instr.src[0];

      if (is_variable(ir, variable)) {
         c.busy_until[variable.value] =
            MAX2(c.busy_until[variable.value], node->position);
      }
   }
   vp870_ir_compact(ir);

   vp870_foreach_node (ir, node) {
      rename_regs(&c, node->instr.src, node->instr.num_srcs);
      rename_regs(&c, node->instr.dest, node->instr.num_dests);
   }
}
