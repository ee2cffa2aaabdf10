/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Register allocation, and what it hands to the target's emitter.
 *
 * A value that ever loses its register is stored once, where it is defined. So
 * a live value that is in no register is always in its slot or its home.
 */

#pragma once

#include "jit_target.h"

/* The value in each register at some point. */
struct jit_state {
   jit_ref holds[JIT_MAX_REGS];
};

/* A node with its registers, or the reload of a value. */
struct jit_step {
   jit_ref node;
   bool is_reload;
   int8_t dest;
   int8_t src[JIT_NUM_SRCS]; /* JIT_NO_REG for an operand in memory */
};

struct jit_allocation {
   struct util_dynarray steps;
   struct util_dynarray states; /* of the labels and the edges */
};

static inline struct jit_state *
jit_state(const struct jit_allocation *allocation, uint32_t index)
{
   return util_dynarray_element(&allocation->states, struct jit_state, index);
}

/* A value from outside a loop that the loop reads. */
struct jit_loop_input {
   jit_ref value;
   uint32_t first_use;
   uint32_t use_after; /* the first use after the loop */
};

struct jit_loop {
   uint32_t start, end;
   struct util_dynarray inputs;

   /* The most of the loop's own values that are live at once. */
   int pressure[JIT_NUM_CLASSES];
};

/* Where each operand is used next. Uses after a loop count as far away. */
struct jit_next_uses {
   uint32_t (*of_srcs)[JIT_NUM_SRCS]; /* indexed as jit_ir::order */
   uint32_t *of_args;                 /* indexed as jit_ir::args */
   struct jit_loop *loops;            /* indexed by label */
};

/* Also sets each node's position, first use, last use and feeds_phi. */
void jit_find_next_uses(struct jit_ir *ir, struct jit_next_uses *uses);

/* Fails if the frame has too few spill slots. */
bool jit_allocate(struct jit_compiler *c, struct jit_allocation *allocation);

bool jit_assign_slots(struct jit_compiler *c, const struct jit_next_uses *uses);

/* A register, or else a home, or else an offset in the frame. */
struct jit_place {
   int reg;
   jit_ref home;
   uint32_t offset;
};

static inline struct jit_place
jit_memory_place(const struct jit_ir *ir, jit_ref value)
{
   const struct jit_node *node = jit_node(ir, value);

   assert(node->kind == JIT_HOME || node->spilled);
   return (struct jit_place){JIT_NO_REG, node->kind == JIT_HOME ? value : 0,
                             node->slot};
}

/* At least one of the places is a register. */
struct jit_move {
   enum jit_class cls;
   struct jit_place to, from;
};

/* Replaces `moves` with those that take an edge's state to its label's. */
void jit_find_edge_moves(const struct jit_compiler *c,
                         const struct jit_allocation *allocation,
                         const struct jit_edge *edge,
                         struct util_dynarray *moves);
