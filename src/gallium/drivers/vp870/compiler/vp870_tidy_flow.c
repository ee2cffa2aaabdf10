/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Shortens the branches that earlier passes have left empty on one side, or
 * holding nothing but a jump.
 */

#include "compiler/vp870_ir.h"

static bool
is_if(const struct vp870_node *node)
{
   return node->instr.op == VP870_OP_IF || node->instr.op == VP870_OP_IFN;
}

static bool
always_breaks(const struct vp870_node *node)
{
   return node->instr.op == VP870_OP_BREAK && vp870_is(node->instr.src[0], ~0u);
}

void
vp870_tidy_flow(struct vp870_ir *ir)
{
   struct vp870_node **out = vp870_nodes(ir);
   unsigned count = 0;

   vp870_foreach_node (ir, node) {
      if (node->instr.op == VP870_OP_ELSE && is_if(out[count - 1])) {
         enum vp870_opcode *op = &out[count - 1]->instr.op;

         *op = *op == VP870_OP_IF ? VP870_OP_IFN : VP870_OP_IF;
         continue;
      }

      if (node->instr.op == VP870_OP_ENDIF) {
         if (out[count - 1]->instr.op == VP870_OP_ELSE)
            count--;

         if (is_if(out[count - 1])) {
            count--;
            continue;
         }

         if (always_breaks(out[count - 1]) && is_if(out[count - 2])) {
            enum vp870_opcode *op = &out[--count - 1]->instr.op;

            *op = *op == VP870_OP_IF ? VP870_OP_BREAK : VP870_OP_BREAKN;
            continue;
         }
      }

      out[count++] = node;
   }
   ir->nodes.size = count * sizeof(*out);
}
