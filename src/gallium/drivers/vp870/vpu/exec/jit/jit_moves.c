/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Orders the moves on an edge so that none overwrites what another must read.
 */

#include "jit_regalloc.h"

#include "util/bitscan.h"

#define CYCLE_SLOT  JIT_FRAME_VECTOR(JIT_FIRST_MOVE_VECTOR)
#define BORROW_SLOT JIT_FRAME_VECTOR(JIT_FIRST_MOVE_VECTOR + 1)

struct mover {
   const struct jit_compiler *c;
   struct util_dynarray pending;
   struct util_dynarray *out;
   uint64_t busy; /* the registers that are read, or live at the label */
};

static struct jit_place
in_reg(int reg)
{
   return (struct jit_place){.reg = reg};
}

static struct jit_place
in_frame(uint32_t offset)
{
   return (struct jit_place){.reg = JIT_NO_REG, .offset = offset};
}

static bool
same_place(struct jit_place a, struct jit_place b)
{
   return a.reg == b.reg && a.home == b.home && a.offset == b.offset;
}

static int
find_reg(const struct jit_state *state, jit_ref value)
{
   for (int reg = 0; reg < JIT_MAX_REGS; reg++) {
      if (state->holds[reg] == value)
         return reg;
   }
   return JIT_NO_REG;
}

static void
add_move(struct util_dynarray *moves, enum jit_class cls, struct jit_place to,
         struct jit_place from)
{
   const struct jit_move move = {cls, to, from};

   vp870_arena_append(moves, struct jit_move, move);
}

static void
require(struct mover *m, const struct jit_state *before, struct jit_place to,
        jit_ref value)
{
   if (to.reg != JIT_NO_REG && before->holds[to.reg] == value)
      return;

   const int reg = find_reg(before, value);
   const struct jit_node *node = jit_node(&m->c->ir, value);

   if (to.reg == JIT_NO_REG && node->spilled && node->slot == to.offset)
      return;
   if (reg != JIT_NO_REG)
      m->busy |= BITFIELD64_BIT(reg);

   add_move(
      &m->pending, node->cls, to,
      reg != JIT_NO_REG ? in_reg(reg) : jit_memory_place(&m->c->ir, value));
}

/* Memory goes to memory through a free register, or else a borrowed one. */
static void
perform(struct mover *m, enum jit_class cls, struct jit_place to,
        struct jit_place from)
{
   if (to.reg != JIT_NO_REG || from.reg != JIT_NO_REG) {
      add_move(m->out, cls, to, from);
      return;
   }

   const uint64_t available = m->c->allocatable[cls] & ~m->busy;
   const struct jit_place via =
      in_reg(ffsll(available ? available : m->c->allocatable[cls]) - 1);

   if (!available)
      add_move(m->out, cls, in_frame(BORROW_SLOT), via);
   add_move(m->out, cls, via, from);
   add_move(m->out, cls, to, via);
   if (!available)
      add_move(m->out, cls, via, in_frame(BORROW_SLOT));
}

static bool
is_still_read(const struct mover *m, struct jit_place place)
{
   util_dynarray_foreach (&m->pending, struct jit_move, move) {
      if (same_place(move->from, place))
         return true;
   }
   return false;
}

static bool
perform_unblocked(struct mover *m)
{
   struct jit_move *moves = util_dynarray_begin(&m->pending);
   bool progress = false;

   for (unsigned i = util_dynarray_num_elements(&m->pending, struct jit_move);
        i--;) {
      if (is_still_read(m, moves[i].to))
         continue;

      perform(m, moves[i].cls, moves[i].to, moves[i].from);
      moves[i] = util_dynarray_pop(&m->pending, struct jit_move);
      progress = true;
   }
   return progress;
}

/* All that is left is cycles. Setting one value aside unwinds a whole cycle. */
static void
break_cycle(struct mover *m)
{
   struct jit_move *move = util_dynarray_top_ptr(&m->pending, struct jit_move);
   const uint64_t available = m->c->allocatable[move->cls] & ~m->busy;
   const struct jit_place aside =
      available ? in_reg(ffsll(available) - 1) : in_frame(CYCLE_SLOT);

   if (available)
      m->busy |= BITFIELD64_BIT(aside.reg);
   perform(m, move->cls, aside, move->from);
   move->from = aside;
}

void
jit_find_edge_moves(const struct jit_compiler *c,
                    const struct jit_allocation *allocation,
                    const struct jit_edge *edge, struct util_dynarray *moves)
{
   const struct jit_label *label = jit_label(&c->ir, edge->label);
   const struct jit_state *before = jit_state(allocation, edge->state);
   const struct jit_state *after = jit_state(allocation, label->state);
   const jit_ref *args = jit_edge_args(&c->ir, edge);
   struct mover m = {.c = c, .out = moves};

   util_dynarray_clear(moves);
   util_dynarray_init(&m.pending, c->ir.mem_ctx);

   for (int reg = 0; reg < JIT_MAX_REGS; reg++) {
      const jit_ref value = after->holds[reg];
      const uint32_t phi = value - label->first_phi;

      if (value) {
         m.busy |= BITFIELD64_BIT(reg);
         require(&m, before, in_reg(reg),
                 phi < label->num_phis ? args[phi] : value);
      }
   }

   for (unsigned i = 0; i < label->num_phis; i++) {
      const jit_ref phi = label->first_phi + i;

      if (jit_node(&c->ir, phi)->spilled && find_reg(after, phi) == JIT_NO_REG)
         require(&m, before, jit_memory_place(&c->ir, phi), args[i]);
   }

   while (m.pending.size) {
      if (!perform_unblocked(&m))
         break_cycle(&m);
   }
   util_dynarray_fini(&m.pending);
}
