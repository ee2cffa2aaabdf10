/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finds where each value is used next, in the order of the code. A value from
 * outside a loop is used again in the next iteration, so it lives to the end.
 */

#include "jit_regalloc.h"

/* Added to the length of a loop to put what follows it further away. */
#define LOOP_EXIT_DISTANCE 64

struct open_loop {
   struct jit_loop *loop;
   uint32_t first_index;
};

static bool
comes_from_outside(const struct jit_node *value, const struct jit_loop *loop,
                   unsigned depth)
{
   return value->kind == JIT_HOME ? value->level < depth
                                  : value->position < loop->start;
}

static void
note_use(struct jit_ir *ir, const struct util_dynarray *open, jit_ref ref,
         uint32_t position)
{
   struct jit_node *value = jit_node(ir, ref);

   if (value->kind == JIT_PINNED)
      return;

   for (unsigned depth = util_dynarray_num_elements(open, struct open_loop);
        depth; depth--) {
      struct jit_loop *loop =
         util_dynarray_element(open, struct open_loop, depth - 1)->loop;
      const struct jit_loop_input input = {ref, position, 0};

      if (value->last_use > loop->start ||
          !comes_from_outside(value, loop, depth))
         break;
      vp870_arena_append(&loop->inputs, struct jit_loop_input, input);
   }
   value->last_use = position;
}

static void
number_forwards(struct jit_ir *ir, struct jit_next_uses *uses)
{
   struct util_dynarray open;
   uint32_t position = 0;

   util_dynarray_init(&open, ir->mem_ctx);

   for (uint32_t i = 0; i < ir->length; i++) {
      struct jit_node *node = jit_node(ir, ir->order[i]);

      node->position = ++position;
      for (unsigned s = 0; s < JIT_NUM_SRCS; s++) {
         if (node->src[s])
            note_use(ir, &open, node->src[s], position);
      }

      if (jit_has_edge(node)) {
         const struct jit_edge *edge = jit_edge(ir, node->link);
         const struct jit_label *label = jit_label(ir, edge->label);

         for (unsigned a = 0; a < label->num_phis; a++) {
            const jit_ref arg = jit_edge_args(ir, edge)[a];
            struct jit_node *value = jit_node(ir, arg);

            note_use(ir, &open, arg, position);
            if (!value->feeds_phi || (label->is_loop && edge->previous))
               value->feeds_phi = label->first_phi + a;
         }
      } else if (node->kind == JIT_LABEL) {
         const struct jit_label *label = jit_label(ir, node->link);
         const struct open_loop entry = {&uses->loops[node->link], i};

         for (unsigned p = 0; p < label->num_phis; p++)
            jit_node(ir, label->first_phi + p)->position = position;

         if (label->is_loop) {
            entry.loop->start = position;
            util_dynarray_init(&entry.loop->inputs, ir->mem_ctx);
            vp870_arena_append(&open, struct open_loop, entry);
         }
      } else if (node->kind == JIT_LOOP_END) {
         const struct open_loop entry =
            util_dynarray_pop(&open, struct open_loop);

         entry.loop->end = position;
         util_dynarray_foreach (&entry.loop->inputs, struct jit_loop_input,
                                input)
            jit_node(ir, input->value)->last_use = position;
         position += i - entry.first_index + LOOP_EXIT_DISTANCE;
      }
   }
}

struct pressure {
   int of[JIT_NUM_CLASSES];
};

struct scan {
   struct jit_ir *ir;
   struct pressure live, peak;
   struct util_dynarray outer_peaks;
};

/* Returns the use after this one. */
static uint32_t
use_at(struct scan *scan, jit_ref ref, uint32_t position)
{
   struct jit_node *value = jit_node(scan->ir, ref);
   const uint32_t later = value->next_use;

   if (later == JIT_NEVER && value->kind >= JIT_PHI) {
      scan->live.of[value->cls]++;
      scan->peak.of[value->cls] =
         MAX2(scan->peak.of[value->cls], scan->live.of[value->cls]);
   }
   value->next_use = position;
   return later;
}

static void
define(struct scan *scan, const struct jit_node *value)
{
   scan->live.of[value->cls] -= value->next_use != JIT_NEVER;
}

static void
pass_loop_end(struct scan *scan, struct jit_loop *loop)
{
   vp870_arena_append(&scan->outer_peaks, struct pressure, scan->peak);
   scan->peak = scan->live;

   util_dynarray_foreach (&loop->inputs, struct jit_loop_input, input) {
      const uint32_t again =
         loop->end + MIN2(input->first_use - loop->start, LOOP_EXIT_DISTANCE);

      input->use_after = use_at(scan, input->value, again);
   }
}

static void
pass_loop_start(struct scan *scan, struct jit_loop *loop)
{
   const struct pressure outer =
      util_dynarray_pop(&scan->outer_peaks, struct pressure);

   for (unsigned cls = 0; cls < JIT_NUM_CLASSES; cls++) {
      loop->pressure[cls] = scan->peak.of[cls] - scan->live.of[cls];
      scan->peak.of[cls] = MAX2(scan->peak.of[cls], outer.of[cls]);
   }
}

static void
scan_backwards(struct jit_ir *ir, struct jit_next_uses *uses)
{
   struct scan scan = {.ir = ir};

   util_dynarray_init(&scan.outer_peaks, ir->mem_ctx);

   for (uint32_t i = ir->length; i--;) {
      const struct jit_node *node = jit_node(ir, ir->order[i]);

      if (jit_has_edge(node)) {
         const struct jit_edge *edge = jit_edge(ir, node->link);

         for (unsigned a = jit_label(ir, edge->label)->num_phis; a--;) {
            uses->of_args[edge->first_arg + a] =
               use_at(&scan, jit_edge_args(ir, edge)[a], node->position);
         }
      } else if (node->kind == JIT_LABEL) {
         const struct jit_label *label = jit_label(ir, node->link);

         for (unsigned p = 0; p < label->num_phis; p++)
            define(&scan, jit_node(ir, label->first_phi + p));
         if (label->is_loop)
            pass_loop_start(&scan, &uses->loops[node->link]);
      } else if (node->kind == JIT_LOOP_END) {
         pass_loop_end(&scan, &uses->loops[node->link]);
      }

      define(&scan, node);

      /* Backwards, so that of equal operands the last has the real answer. */
      for (unsigned s = JIT_NUM_SRCS; s--;) {
         if (node->src[s])
            uses->of_srcs[i][s] = use_at(&scan, node->src[s], node->position);
      }
   }
}

void
jit_find_next_uses(struct jit_ir *ir, struct jit_next_uses *uses)
{
   *uses = (struct jit_next_uses){
      .of_srcs = vp870_arena_check(
         ir->mem_ctx,
         ralloc_array_size(ir->mem_ctx, sizeof(*uses->of_srcs), ir->length)),
      .of_args = vp870_arena_check(ir->mem_ctx,
                                   ralloc_size(ir->mem_ctx, ir->args.size)),
      .loops = vp870_arena_zeroed(
         ir->mem_ctx, struct jit_loop,
         util_dynarray_num_elements(&ir->labels, struct jit_label)),
   };

   number_forwards(ir, uses);
   scan_backwards(ir, uses);
}
