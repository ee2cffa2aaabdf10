/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Storage, numbering and live intervals of the back end's programs. */

#include "compiler/vp870_ir.h"

void
vp870_ir_init(struct vp870_ir *ir, void *arena, bool optimise)
{
   const linear_opts options = {.min_buffer_size = 32 * 1024};

   *ir = (struct vp870_ir){.memory = arena};
   ir->linear =
      vp870_arena_check(arena, linear_context_with_opts(arena, &options));
   util_dynarray_init(&ir->nodes, ir->memory);
   util_dynarray_init(&ir->regs, ir->memory);
   ir->optimise = optimise;
}

struct vp870_node *
vp870_ir_append(struct vp870_ir *ir, const struct vp870_instr *instr)
{
   struct vp870_node *node = vp870_arena_check(
      ir->memory, linear_alloc(ir->linear, struct vp870_node));

   *node = (struct vp870_node){.instr = *instr};
   vp870_arena_append(&ir->nodes, struct vp870_node *, node);
   return node;
}

vp870_value
vp870_ir_new_reg(struct vp870_ir *ir, enum vp870_file file,
                 struct vp870_node *def)
{
   const vp870_value value = {file, vp870_num_regs(ir)};
   const struct vp870_reg reg = {
      .def = def,
      .file = file,
      .fixed = VP870_NOT_FIXED,
      .nonzero = ~0u,
   };

   vp870_arena_append(&ir->regs, struct vp870_reg, reg);
   return value;
}

void
vp870_ir_compact(struct vp870_ir *ir)
{
   struct vp870_node **nodes = vp870_nodes(ir);
   unsigned kept = 0;

   for (unsigned i = 0; i < vp870_num_nodes(ir); i++) {
      if (nodes[i])
         nodes[kept++] = nodes[i];
   }
   ir->nodes.size = kept * sizeof(*nodes);
}

void
vp870_ir_number(struct vp870_ir *ir)
{
   struct vp870_node *scope = NULL;
   uint32_t position = 0;

   vp870_foreach_node (ir, node) {
      node->position = node->construct = position++;

      if (vp870_closes_block(node->instr.op)) {
         assert(scope);
         scope->end = node->position;
         node->construct = scope->construct;
         scope = scope->scope;
      }

      node->scope = scope;
      if (vp870_opens_block(node->instr.op))
         scope = node;
   }
}

/* What enters a loop from outside stays live until the loop's end. No register
 * that is first written inside a loop is read in a later iteration.
 */
static void
extend(struct vp870_interval *interval, const struct vp870_node *node)
{
   interval->start = MIN2(interval->start, node->position);
   if (interval->end > node->position)
      return;

   interval->end = node->position;
   for (const struct vp870_node *scope = node->scope;
        scope && scope->position > interval->start; scope = scope->scope) {
      if (scope->instr.op == VP870_OP_LOOP)
         interval->end = scope->end;
   }
}

struct vp870_interval *
vp870_ir_intervals(struct vp870_ir *ir)
{
   struct vp870_interval *intervals =
      vp870_ir_array(ir, struct vp870_interval, vp870_num_regs(ir));

   for (unsigned i = 0; i < vp870_num_regs(ir); i++)
      intervals[i].start = UINT32_MAX;

   vp870_ir_number(ir);
   vp870_foreach_node (ir, node) {
      vp870_foreach_src_reg (node, src)
         extend(&intervals[src->value], node);
      vp870_foreach_dest (node, dest)
         extend(&intervals[dest->value], node);
   }
   return intervals;
}
