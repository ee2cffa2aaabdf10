/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gives spilled values their places in the frame, where they also outlast a
 * barrier. A phi shares its slot with its inputs where it can, which saves a
 * copy from memory to memory.
 */

#include "jit_regalloc.h"

#define SCALAR_SLOT_BYTES 8
#define NUM_SCALAR_SLOTS                                                       \
   ((VP870_NUM_SCALAR_REGS - JIT_FIRST_SPILL_SCALAR) * 4 / SCALAR_SLOT_BYTES)
#define NO_SLOT (-1)

struct slot {
   uint32_t busy_until;

   /* Until then it is kept for the inputs of this loop phi. */
   uint32_t kept_until;
   jit_ref kept_for;
};

/* Slots are numbered through the scalars' area and then the vectors'. */
struct slots {
   struct jit_ir *ir;
   struct slot *slot;
   int count;
   unsigned vector_bytes;
   int *of_value;
};

static uint32_t
slot_offset(const struct slots *s, int index)
{
   if (index < NUM_SCALAR_SLOTS) {
      return offsetof(struct vp870_frame, s[JIT_FIRST_SPILL_SCALAR]) +
             index * SCALAR_SLOT_BYTES;
   }

   const uint32_t offset = JIT_FRAME_VECTOR(JIT_FIRST_SPILL_VECTOR) +
                           (index - NUM_SCALAR_SLOTS) * s->vector_bytes;
   if (offset < JIT_FRAME_VECTOR(VP870_CALL_VECTOR_BASE))
      return offset;

   return offset + VP870_CALL_VECTOR_COUNT * VP870_LANES * sizeof(uint32_t);
}

static bool
is_usable(const struct slots *s, int index, const struct jit_node *value)
{
   const struct slot *slot = &s->slot[index];

   /* A node reads its operands before its result is stored. */
   return slot->busy_until <= value->position &&
          (slot->kept_until < value->position ||
           slot->kept_for == value->feeds_phi);
}

static int
related_slot(const struct slots *s, jit_ref related,
             const struct jit_node *value)
{
   const struct jit_node *node = jit_node(s->ir, related);

   if (!node->spilled || !node->slot)
      return NO_SLOT;

   return is_usable(s, s->of_value[related], value) ? s->of_value[related]
                                                    : NO_SLOT;
}

static int
find_slot(const struct slots *s, jit_ref ref)
{
   const struct jit_node *value = jit_node(s->ir, ref);
   int index = related_slot(s, value->feeds_phi, value);

   if (value->kind == JIT_PHI) {
      const struct jit_label *label = jit_label(s->ir, value->link);

      for (uint32_t e = label->last_edge; e && index == NO_SLOT;
           e = jit_edge(s->ir, e)->previous) {
         const jit_ref *args = jit_edge_args(s->ir, jit_edge(s->ir, e));

         index = related_slot(s, args[ref - label->first_phi], value);
      }
   }

   for (int i = value->cls == JIT_VECTOR ? NUM_SCALAR_SLOTS : 0;
        i < s->count && index == NO_SLOT; i++) {
      if (is_usable(s, i, value))
         index = i;
   }
   return index;
}

static bool
assign_slot(struct slots *s, jit_ref ref, uint32_t loop_end)
{
   struct jit_node *value = jit_node(s->ir, ref);

   if (!value->spilled)
      return true;

   const int index = find_slot(s, ref);
   if (index == NO_SLOT)
      return false;

   s->slot[index].busy_until = value->last_use;
   if (loop_end > s->slot[index].kept_until) {
      s->slot[index].kept_until = loop_end;
      s->slot[index].kept_for = ref;
   }
   s->of_value[ref] = index;
   value->slot = slot_offset(s, index);
   return true;
}

bool
jit_assign_slots(struct jit_compiler *c, const struct jit_next_uses *uses)
{
   const unsigned num_vectors =
      (sizeof(struct vp870_frame) - JIT_FRAME_VECTOR(JIT_FIRST_SPILL_VECTOR)) /
         (VP870_LANES * sizeof(uint32_t)) -
      VP870_CALL_VECTOR_COUNT;
   struct jit_ir *ir = &c->ir;
   struct slots s = {
      .ir = ir,
      .count = NUM_SCALAR_SLOTS + num_vectors * c->num_parts,
      .vector_bytes = VP870_LANES * sizeof(uint32_t) / c->num_parts,
      .of_value = vp870_arena_array(ir->mem_ctx, int, ir->num_nodes),
   };

   s.slot = vp870_arena_zeroed(ir->mem_ctx, struct slot, s.count);

   for (uint32_t i = 0; i < ir->length; i++) {
      const struct jit_node *node = jit_node(ir, ir->order[i]);

      if (!assign_slot(&s, ir->order[i], 0))
         return false;
      if (node->kind != JIT_LABEL)
         continue;

      const struct jit_label *label = jit_label(ir, node->link);
      for (unsigned p = 0; p < label->num_phis; p++) {
         if (!assign_slot(&s, label->first_phi + p,
                          uses->loops[node->link].end))
            return false;
      }
   }
   return true;
}
