/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Checks the rules that the passes rely on. The machine code has a validator of
 * its own, which checks the operands' files.
 */

#include "compiler/vp870_ir.h"

static const char *
check_nesting(const struct vp870_ir *ir)
{
   unsigned depth = 0;

   vp870_foreach_node (ir, node) {
      if (vp870_closes_block(node->instr.op) && depth-- == 0)
         return "a block closes that is not open";
      depth += vp870_opens_block(node->instr.op);
   }
   return depth ? "a block stays open" : NULL;
}

static const char *
check_node(const struct vp870_ir *ir, struct vp870_node *node, bool *written)
{
   vp870_foreach_src_reg (node, src) {
      const struct vp870_reg *reg = vp870_reg(ir, *src);

      if (reg->file != src->file)
         return "a source is in the wrong file";
      if (!written[src->value] && reg->fixed == VP870_NOT_FIXED)
         return "a register is read before it is written";
   }

   vp870_foreach_dest (node, dest) {
      const struct vp870_reg *reg = vp870_reg(ir, *dest);

      if (reg->file != dest->file)
         return "a destination is in the wrong file";
      if (reg->def && (reg->def != node || written[dest->value]))
         return "a value has two definitions";
      written[dest->value] = true;
   }
   return NULL;
}

const char *
vp870_ir_validate(struct vp870_ir *ir)
{
   bool *written = vp870_ir_array(ir, bool, vp870_num_regs(ir));

   vp870_foreach_node (ir, node) {
      const char *error = check_node(ir, node, written);

      if (error)
         return error;
   }
   return check_nesting(ir);
}
