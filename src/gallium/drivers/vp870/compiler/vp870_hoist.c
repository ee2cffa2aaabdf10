/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Moves the work that is the same for a whole draw into a preamble, which
 * leaves its results in the u file. No instruction can fault, so it also takes
 * work from branches that may never run.
 */

#include "compiler/vp870_ir.h"

/* Bounds the u file, which the driver allocates for each draw. */
#define MAX_INSTRUCTIONS 4096

static bool
preamble_can_read(vp870_value descriptor, unsigned end_descriptor)
{
   return vp870_is_imm(descriptor) && descriptor.value >= VP870_DESC_UNIFORMS &&
          descriptor.value < end_descriptor;
}

static bool
can_hoist(struct vp870_node *node, const bool *hoisted, unsigned end_descriptor)
{
   const struct vp870_instr *instr = &node->instr;

   if (!node->movable || instr->dest[0].file != VP870_FILE_SCALAR)
      return false;

   if (!vp870_opcode_infos[instr->op].pure &&
       !preamble_can_read(instr->src[0], end_descriptor))
      return false;

   for (unsigned i = 0; i < instr->num_srcs; i++) {
      const vp870_value src = instr->src[i];

      if (vp870_varies(src) || (vp870_is_reg(src) && !hoisted[src.value]))
         return false;
   }
   return true;
}

/* Stores the results of `node` that the body reads. */
static void
store_results(struct vp870_ir *preamble, struct vp870_node *node,
              const uint32_t *words)
{
   vp870_foreach_dest (node, dest) {
      if (!words[dest->value])
         continue;

      const struct vp870_instr store = {
         .op = VP870_OP_STORE,
         .num_srcs = 5,
         .src = {vp870_imm(VP870_DESC_OUTPUT),
                 vp870_imm((words[dest->value] - 1) * 4), vp870_imm(0),
                 vp870_imm(1), *dest},
      };
      vp870_ir_append(preamble, &store);
   }
}

unsigned
vp870_hoist(struct vp870_ir *ir, struct vp870_ir *preamble,
            const struct vp870_hoist_options *options)
{
   bool *hoisted = vp870_ir_array(ir, bool, vp870_num_regs(ir));
   unsigned count = 0;

   *preamble = *ir;
   preamble->scratch_bytes = 0;
   util_dynarray_init(&preamble->nodes, ir->memory);

   vp870_foreach_node (ir, node) {
      if (count < MAX_INSTRUCTIONS &&
          can_hoist(node, hoisted, options->end_descriptor)) {
         count++;
         vp870_foreach_dest (node, dest)
            hoisted[dest->value] = true;
      }
   }

   if (count < options->min_instructions)
      return options->first_word;

   /* For each result, one more than its place in the u file. */
   uint32_t *words = vp870_ir_array(ir, uint32_t, vp870_num_regs(ir));
   unsigned size = options->first_word;

   vp870_foreach_node (ir, node) {
      if (node->movable && hoisted[node->instr.dest[0].value])
         continue;

      vp870_foreach_src_reg (node, src) {
         if (!hoisted[src->value])
            continue;
         if (!words[src->value])
            words[src->value] = ++size;
         *src = (vp870_value){VP870_FILE_UNIFORM, words[src->value] - 1};
      }
   }

   vp870_foreach_node (ir, node) {
      if (node->movable && hoisted[node->instr.dest[0].value]) {
         vp870_arena_append(&preamble->nodes, struct vp870_node *, node);
         store_results(preamble, node, words);
         *node_at = NULL;
      }
   }
   vp870_ir_compact(ir);
   return size;
}
