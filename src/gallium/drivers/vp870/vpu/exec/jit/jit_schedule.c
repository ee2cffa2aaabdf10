/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns the list of nodes into its final order.
 *
 * Where a wave takes two registers, the list has each instruction's two parts
 * side by side. That hides latency but doubles the registers in use, so where
 * they run short a stretch runs for the first part and then for the second.
 * The stretch stays short enough for the CPU to overlap the two.
 */

#include "jit_ir.h"

/* In nodes, for both parts together. */
#define MIN_STRETCH 48
#define MAX_STRETCH 160

/* Kept for broadcasts and for the temporaries within one instruction. */
#define SPARE_REGS 3

static void
count_edge_uses(struct jit_ir *ir, const struct jit_edge *edge)
{
   const struct jit_label *label = jit_label(ir, edge->label);
   jit_ref *args = jit_edge_args(ir, edge);

   for (unsigned i = 0; i < label->num_phis; i++) {
      if (label->is_loop || jit_node(ir, label->first_phi + i)->num_uses)
         jit_node(ir, args[i])->num_uses++;
      else
         args[i] = 0;
   }
}

void
jit_remove_dead_code(struct jit_ir *ir)
{
   jit_ref *order = vp870_arena_array(ir->mem_ctx, jit_ref, ir->num_nodes);
   uint32_t length = 0;

   for (jit_ref ref = ir->first; ref; ref = jit_node(ir, ref)->next)
      order[length++] = ref;

   uint32_t first_kept = length;
   for (uint32_t i = length; i--;) {
      const struct jit_node *node = jit_node(ir, order[i]);

      if (node->kind < JIT_EFFECT && !node->num_uses)
         continue;

      for (unsigned s = 0; s < JIT_NUM_SRCS; s++)
         jit_node(ir, node->src[s])->num_uses++;
      if (jit_has_edge(node))
         count_edge_uses(ir, jit_edge(ir, node->link));
      order[--first_kept] = order[i];
   }

   ir->order = order + first_kept;
   ir->length = length - first_kept;
}

/* Counts a vector as live from here back to its definition. A value from
 * outside the loop does not count, as it can be a memory operand for nothing.
 */
static unsigned
make_live(struct jit_ir *ir, jit_ref ref, unsigned level, bool *is_live)
{
   const struct jit_node *node = jit_node(ir, ref);

   if (node->cls != JIT_VECTOR || node->kind == JIT_HOME ||
       node->level < level || is_live[ref])
      return 0;

   is_live[ref] = true;
   return 1;
}

/* The number of vectors that are live before each node. */
static uint16_t *
measure_pressure(struct jit_ir *ir)
{
   uint16_t *pressure = vp870_arena_array(ir->mem_ctx, uint16_t, ir->length);
   bool *is_live = vp870_arena_zeroed(ir->mem_ctx, bool, ir->num_nodes);
   unsigned live = 0;

   for (uint32_t i = ir->length; i--;) {
      struct jit_node *node = jit_node(ir, ir->order[i]);

      node->position = i;
      live -= is_live[ir->order[i]];
      for (unsigned s = 0; s < JIT_SRC_MASK; s++)
         live += make_live(ir, node->src[s], node->level, is_live);

      if (jit_has_edge(node)) {
         const struct jit_edge *edge = jit_edge(ir, node->link);

         for (unsigned a = 0; a < jit_label(ir, edge->label)->num_phis; a++)
            live += make_live(ir, jit_edge_args(ir, edge)[a], 0, is_live);
      } else if (node->kind == JIT_LABEL) {
         const struct jit_label *label = jit_label(ir, node->link);

         for (unsigned p = 0; p < label->num_phis; p++)
            live -= is_live[label->first_phi + p];
      }
      pressure[i] = MIN2(live, UINT16_MAX);
   }
   return pressure;
}

/* Whether the node at `index` must follow all that lies from `start` to it. */
static bool
ends_stretch(const struct jit_ir *ir, uint32_t start, uint32_t index)
{
   const struct jit_node *node = jit_node(ir, ir->order[index]);

   if (node->kind >= JIT_CUT)
      return true;

   for (unsigned s = 0; s < JIT_NUM_SRCS && !node->part; s++) {
      const struct jit_node *src = jit_node(ir, node->src[s]);

      if (src->part && src->position >= start)
         return true;
   }
   return false;
}

struct limits {
   unsigned pressure, min_length, max_length;
};

/* A stretch ends as soon as everything fits in registers, or else where the
 * least is live.
 */
static uint32_t
find_stretch_end(const struct jit_ir *ir, const uint16_t *pressure,
                 uint32_t start, const struct limits *limits)
{
   uint32_t best = 0;

   for (uint32_t i = start + 1; i < ir->length; i++) {
      if (ends_stretch(ir, start, i))
         return i;

      const bool between_instrs = jit_node(ir, ir->order[i - 1])->part &&
                                  !jit_node(ir, ir->order[i])->part;
      if (!between_instrs)
         continue;
      if (pressure[i] <= limits->pressure)
         return i;

      if (i - start >= limits->min_length &&
          (!best || pressure[i] <= pressure[best]))
         best = i;
      if (i - start >= limits->max_length)
         return best;
   }
   return ir->length;
}

void
jit_schedule_parts(struct jit_ir *ir, unsigned num_vector_regs)
{
   const struct limits limits = {num_vector_regs - SPARE_REGS, MIN_STRETCH,
                                 MAX_STRETCH};
   const uint16_t *pressure = measure_pressure(ir);
   jit_ref *order = vp870_arena_array(ir->mem_ctx, jit_ref, ir->length);
   uint32_t length = 0;

   while (length < ir->length) {
      const uint32_t start = length;
      const uint32_t end = jit_node(ir, ir->order[start])->kind >= JIT_CUT
                              ? start + 1
                              : find_stretch_end(ir, pressure, start, &limits);

      for (unsigned part = 0; part < 2; part++) {
         for (uint32_t i = start; i < end; i++) {
            if (jit_node(ir, ir->order[i])->part == part)
               order[length++] = ir->order[i];
         }
      }
   }
   ir->order = order;
}
