/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The JIT's intermediate form: host instructions in SSA form, in one list.
 *
 * The passes know a node's kind, class and operands. What its opcode means is
 * the target's business.
 */

#pragma once

#include "support/vp870_arena.h"
#include "vpu/exec/vp870_program.h"

/* An index into jit_ir::nodes; 0 is none. */
typedef uint32_t jit_ref;

enum jit_class {
   JIT_NO_VALUE,
   JIT_SCALAR,
   JIT_VECTOR,
   JIT_MASK,
   JIT_NUM_CLASSES
};

enum jit_kind {
   /* Values outside the list. */
   JIT_PINNED, /* a pointer that owns a register */
   JIT_HOME,   /* a literal or unchanging memory: reloaded, never spilled */
   JIT_PHI,

   JIT_PURE,   /* shared between equal nodes, and hoisted out of loops */
   JIT_LOAD,   /* stays in place, but goes if it is unused */
   JIT_EFFECT, /* always runs */

   JIT_CUT, /* nothing moves across it */
   JIT_LABEL,
   JIT_BRANCH,
   JIT_JUMP,
   JIT_LOOP_END,
};

/* Operands 0 to 2 are data. */
enum {
   JIT_SRC_MASK = 3,
   JIT_SRC_BASE,
   JIT_SRC_INDEX,
   JIT_NUM_SRCS
};

enum jit_fact {
   JIT_IS_LITERAL = 1 << 0, /* every word is `imm` */
   JIT_IS_BOOLEAN = 1 << 1, /* every word is all ones or zero */
   JIT_IS_NUMBER = 1 << 2,  /* no word is a NaN */
   JIT_COMMUTES = 1 << 3,   /* operands 0 and 1 may change places */

   /* A guess: it comes from a look-up, so its lanes follow no pattern. */
   JIT_IS_IRREGULAR = 1 << 4,
};

#define JIT_NO_REG (-1)
#define JIT_NEVER  UINT32_MAX

struct jit_node {
   /* Nodes are equal if these fields are. */
   uint16_t op;
   uint8_t kind;
   uint8_t cls;
   uint8_t width;
   uint8_t scale; /* log2 of the index's factor */
   uint16_t condition;
   uint32_t imm;
   int32_t offset;
   jit_ref src[JIT_NUM_SRCS];

   uint8_t facts;
   uint8_t part;   /* of the wave, where a register holds less than a wave */
   uint16_t level; /* how many loops deep its value can change */
   uint32_t scope;
   jit_ref next;
   uint32_t link; /* the edge of a branch or jump, else the label */

   /* From the scheduler on. */
   uint32_t num_uses;
   uint32_t position;
   uint32_t next_use;
   uint32_t last_use;
   jit_ref feeds_phi;
   uint32_t idle_since; /* the loop state after which nothing has read it */
   uint32_t slot;       /* its offset in the frame, if spilled */
   int8_t reg;
   int8_t preferred_reg;
   bool spilled;
};

struct jit_label {
   jit_ref first_phi; /* the phis are consecutive nodes */
   uint32_t num_phis;
   uint32_t last_edge;
   bool is_loop;
   uint32_t state;
};

struct jit_edge {
   uint32_t label;
   uint32_t previous;  /* the label's edge before this one; 0 is none */
   uint32_t first_arg; /* in jit_ir::args, one for each phi */
   uint32_t state;
};

struct jit_ir {
   void *mem_ctx; /* an arena */

   struct jit_node *nodes;
   uint32_t num_nodes, max_nodes;
   jit_ref first, last;

   struct util_dynarray labels, edges, args;

   /* The list as an array, once it is complete. */
   jit_ref *order;
   uint32_t length;

   /* While building. A thrifty builder hoists nothing and reuses only what is
    * recent, so that few more values are live than the program has registers.
    */
   bool thrifty;
   unsigned part;
   uint32_t scope;
   struct util_dynarray scope_is_open;
   struct util_dynarray loops;
   jit_ref *table;
   uint32_t table_mask, table_used;
};

/* Adding a node invalidates these pointers. */
static inline struct jit_node *
jit_node(const struct jit_ir *ir, jit_ref ref)
{
   return &ir->nodes[ref];
}

static inline struct jit_label *
jit_label(const struct jit_ir *ir, uint32_t index)
{
   return util_dynarray_element(&ir->labels, struct jit_label, index);
}

static inline struct jit_edge *
jit_edge(const struct jit_ir *ir, uint32_t index)
{
   return util_dynarray_element(&ir->edges, struct jit_edge, index);
}

static inline jit_ref *
jit_edge_args(const struct jit_ir *ir, const struct jit_edge *edge)
{
   return util_dynarray_element(&ir->args, jit_ref, edge->first_arg);
}

static inline bool
jit_has_edge(const struct jit_node *node)
{
   return node->kind == JIT_BRANCH || node->kind == JIT_JUMP;
}

static inline bool
jit_has_fact(const struct jit_ir *ir, jit_ref ref, enum jit_fact fact)
{
   return ir->nodes[ref].facts & fact;
}

static inline bool
jit_is_literal(const struct jit_ir *ir, jit_ref ref, uint32_t value)
{
   return jit_has_fact(ir, ref, JIT_IS_LITERAL) && ir->nodes[ref].imm == value;
}

void jit_ir_init(struct jit_ir *ir, void *mem_ctx, unsigned expected_nodes);

/* Adds a node, or returns an equal one that is available here. */
jit_ref jit_add(struct jit_ir *ir, const struct jit_node *node);

void jit_cut(struct jit_ir *ir);

/* What is made in a scope is not reused after it. Opening returns the outer
 * scope, which closing takes.
 */
uint32_t jit_open_scope(struct jit_ir *ir);
void jit_close_scope(struct jit_ir *ir, uint32_t outer);

uint32_t jit_new_label(struct jit_ir *ir);

/* Adds a branch, or a jump if `test` is NULL, and returns its edge. Control
 * reaches a label only through edges.
 */
uint32_t jit_branch(struct jit_ir *ir, const struct jit_node *test,
                    uint32_t label);

/* A label's phis are added together, and before any edge gets arguments. */
jit_ref jit_add_phi(struct jit_ir *ir, uint32_t label, enum jit_class cls);
void jit_set_args(struct jit_ir *ir, uint32_t edge, const jit_ref *args);

void jit_place_label(struct jit_ir *ir, uint32_t label);

/* Adds the jump into a loop and its label, and returns that edge. The phis are
 * added after this.
 */
uint32_t jit_begin_loop(struct jit_ir *ir, uint32_t label);
void jit_end_loop(struct jit_ir *ir, uint32_t label);

/* Fills in `order` and `num_uses`, leaving out what nothing needs. */
void jit_remove_dead_code(struct jit_ir *ir);

/* Runs stretches of code part by part where there are too few registers to
 * have both parts of the wave in flight.
 */
void jit_schedule_parts(struct jit_ir *ir, unsigned num_vector_regs);
