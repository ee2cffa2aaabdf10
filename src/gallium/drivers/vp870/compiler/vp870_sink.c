/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Orders instructions so that few of the host's vector registers are in use.
 *
 * An instruction moves down to its first user when that keeps no more wide
 * registers live, and into a branch that holds all of its users. It never
 * enters or leaves a loop. The rest keep the order of the source, which knows
 * best how to go through long sums.
 */

#include "compiler/vp870_ir.h"

struct place {
   uint32_t anchor;           /* the node that stays, and that this precedes */
   struct vp870_node *guests; /* those that have this as their anchor */
   struct vp870_node *next_guest;
   bool placed;
};

struct sink {
   struct vp870_ir *ir;
   struct place *places;        /* by position */
   struct vp870_interval *uses; /* the first and last anchor, by register */
   float *weights;              /* by register: see weigh() */
   struct vp870_node **order, **stack;
   unsigned count;
};

static bool
is_wide(vp870_value v)
{
   return v.file == VP870_FILE_VECTOR || v.file == VP870_FILE_PREDICATE;
}

/* What it costs, in registers, to keep a value for one of its users. The users
 * share the cost; and a value with one user can follow it down, in which case
 * its own sources count.
 */
static void
weigh(struct sink *s)
{
   unsigned *users = vp870_ir_array(s->ir, unsigned, vp870_num_regs(s->ir));

   vp870_foreach_node (s->ir, node) {
      vp870_foreach_src_reg (node, src)
         users[src->value]++;
   }

   vp870_foreach_node (s->ir, node) {
      float sources = node->movable && node->instr.num_dests == 1 ? 0.0f : 1.0f;

      vp870_foreach_src_reg (node, src)
         sources += s->weights[src->value];

      vp870_foreach_dest (node, dest) {
         const unsigned count = users[dest->value];

         if (is_wide(*dest))
            s->weights[dest->value] =
               count > 1 ? 1.0f / count : MIN2(sources, 1.0f);
      }
   }
}

/* The latest place that comes before all of `uses` and in no further loop. */
static uint32_t
latest_anchor(const struct sink *s, const struct vp870_node *node,
              struct vp870_interval uses)
{
   if (node->scope && uses.end > node->scope->end)
      return node->position;

   uint32_t anchor = uses.start;

   for (const struct vp870_node *scope = vp870_nodes(s->ir)[anchor]->scope;
        scope != node->scope; scope = scope->scope) {
      if (scope->instr.op == VP870_OP_LOOP || scope->end < uses.end)
         anchor = scope->construct;
   }
   return anchor;
}

static uint32_t
choose_anchor(const struct sink *s, struct vp870_node *node)
{
   struct vp870_interval uses = {UINT32_MAX, 0};
   float saved = 0.0f;

   if (!node->movable)
      return node->position;

   vp870_foreach_dest (node, dest) {
      uses.start = MIN2(uses.start, s->uses[dest->value].start);
      uses.end = MAX2(uses.end, s->uses[dest->value].end);
      saved += is_wide(*dest);
   }
   if (uses.start == UINT32_MAX)
      return node->position;

   const uint32_t anchor = latest_anchor(s, node, uses);

   /* Work that a branch may skip is worth a register or two. */
   if (vp870_nodes(s->ir)[anchor]->scope != node->scope)
      return anchor;

   vp870_foreach_src_reg (node, src) {
      if (s->uses[src->value].end < anchor)
         saved -= s->weights[src->value];
   }
   return saved >= 0 ? anchor : node->position;
}

static void
choose_anchors(struct sink *s)
{
   for (unsigned i = 0; i < vp870_num_regs(s->ir); i++)
      s->uses[i].start = UINT32_MAX;

   for (unsigned i = vp870_num_nodes(s->ir); i-- > 0;) {
      struct vp870_node *node = vp870_nodes(s->ir)[i];
      const uint32_t anchor = choose_anchor(s, node);

      s->places[i].anchor = anchor;
      if (anchor != i) {
         s->places[i].next_guest = s->places[anchor].guests;
         s->places[anchor].guests = node;
      }

      vp870_foreach_src_reg (node, src) {
         struct vp870_interval *uses = &s->uses[src->value];

         uses->start = MIN2(uses->start, anchor);
         uses->end = MAX2(uses->end, anchor);
      }
   }
}

/* The earliest, since that tends to head the longest chain. */
static struct vp870_node *
unplaced_source(const struct sink *s, struct vp870_node *node)
{
   struct vp870_node *first = NULL;

   vp870_foreach_src_reg (node, src) {
      struct vp870_node *def = vp870_reg(s->ir, *src)->def;

      if (def && !s->places[def->position].placed &&
          (!first || def->position < first->position))
         first = def;
   }
   return first;
}

/* Places a node straight after the sources that are still missing. */
static void
place(struct sink *s, struct vp870_node *root)
{
   unsigned depth = 0;

   if (!s->places[root->position].placed)
      s->stack[depth++] = root;

   while (depth) {
      struct vp870_node *node = s->stack[depth - 1];
      struct vp870_node *source = unplaced_source(s, node);

      if (source) {
         s->stack[depth++] = source;
      } else {
         s->places[node->position].placed = true;
         s->order[s->count++] = node;
         depth--;
      }
   }
}

void
vp870_sink(struct vp870_ir *ir)
{
   const unsigned count = vp870_num_nodes(ir);
   struct sink s = {
      .ir = ir,
      .places = vp870_ir_array(ir, struct place, count),
      .uses = vp870_ir_array(ir, struct vp870_interval, vp870_num_regs(ir)),
      .weights = vp870_ir_array(ir, float, vp870_num_regs(ir)),
      .order = vp870_ir_array(ir, struct vp870_node *, count),
      .stack = vp870_ir_array(ir, struct vp870_node *, count),
   };

   vp870_ir_number(ir);
   weigh(&s);
   choose_anchors(&s);

   vp870_foreach_node (ir, node) {
      const struct place *here = &s.places[node->position];

      if (here->anchor != node->position)
         continue;

      /* Only the guests of a block's opening are not among its sources. */
      if (vp870_opens_block(node->instr.op)) {
         for (struct vp870_node *guest = here->guests; guest;
              guest = s.places[guest->position].next_guest)
            place(&s, guest);
      }
      place(&s, node);
   }

   assert(s.count == count);
   vp870_foreach_node (ir, node)
      *node_at = *s.order++;
}
