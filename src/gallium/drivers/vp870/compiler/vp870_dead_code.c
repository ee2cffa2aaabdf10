/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Removes the instructions whose results nothing needs, and empty branches. */

#include "compiler/vp870_ir.h"

struct marks {
   bool *live_nodes;
   bool *live_regs;
   bool *passed_over; /* registers with a write that was taken for dead */
   bool again;
};

static bool
is_needed(const struct vp870_ir *ir, struct vp870_node *node, struct marks *m)
{
   if (vp870_opcode_infos[node->instr.op].side_effects)
      return true;

   vp870_foreach_dest (node, dest) {
      if (m->live_regs[dest->value] ||
          vp870_reg(ir, *dest)->fixed != VP870_NOT_FIXED)
         return true;
      m->passed_over[dest->value] = true;
   }
   return false;
}

static void
mark(const struct vp870_ir *ir, struct marks *m)
{
   uint32_t next_live = UINT32_MAX;

   for (unsigned i = vp870_num_nodes(ir); i-- > 0;) {
      struct vp870_node *node = vp870_nodes(ir)[i];
      const enum vp870_opcode op = node->instr.op;

      if (op == VP870_OP_ELSE || op == VP870_OP_ENDIF)
         continue;

      if (op == VP870_OP_IF || op == VP870_OP_IFN) {
         const struct vp870_node *closer = vp870_nodes(ir)[node->end];
         const uint32_t end =
            closer->instr.op == VP870_OP_ELSE ? closer->end : node->end;

         if (next_live > end)
            continue;
         m->live_nodes[node->end] = m->live_nodes[end] = true;
      } else if (!is_needed(ir, node, m)) {
         continue;
      }

      m->live_nodes[i] = true;
      next_live = i;
      vp870_foreach_src_reg (node, src) {
         m->again |= m->passed_over[src->value] && !m->live_regs[src->value];
         m->live_regs[src->value] = true;
      }
   }
}

static void
trim_load(struct vp870_instr *load, const bool *live_regs)
{
   while (!live_regs[load->dest[load->num_dests - 1].value])
      load->num_dests--;

   while (!live_regs[load->dest[0].value]) {
      load->num_dests--;
      memmove(load->dest, load->dest + 1,
              load->num_dests * sizeof(vp870_value));
      load->src[2].value += 4;
   }
}

void
vp870_remove_dead_code(struct vp870_ir *ir)
{
   struct marks m = {
      .live_nodes = vp870_ir_array(ir, bool, vp870_num_nodes(ir)),
      .live_regs = vp870_ir_array(ir, bool, vp870_num_regs(ir)),
      .passed_over = vp870_ir_array(ir, bool, vp870_num_regs(ir)),
   };

   vp870_ir_number(ir);
   do {
      m.again = false;
      mark(ir, &m);
   } while (m.again);

   vp870_foreach_node (ir, node) {
      if (!m.live_nodes[node->position])
         *node_at = NULL;
      else if (node->instr.op == VP870_OP_LOAD)
         trim_load(&node->instr, m.live_regs);
   }
   vp870_ir_compact(ir);
}
