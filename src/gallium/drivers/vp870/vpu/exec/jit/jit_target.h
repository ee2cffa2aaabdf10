/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the target-neutral half of the JIT and a target ask of each other. */

#pragma once

#include "jit_ir.h"
#include "jit_liveness.h"

#define JIT_MAX_PARTS 2
#define JIT_MAX_REGS  56

/* The frame's vector registers that no launch or call fills are the JIT's: a
 * few to stage operands in, two for moves between registers, and spill slots.
 */
#define JIT_FRAME_VECTOR(index)  offsetof(struct vp870_frame, v[index])
#define JIT_FIRST_STAGING_REG    8
#define JIT_FIRST_STAGING_SCALAR 16
#define JIT_FIRST_MOVE_VECTOR    30
#define JIT_FIRST_SPILL_VECTOR   32
#define JIT_FIRST_SPILL_SCALAR   32

/* The contents of an ISA register, in one or both of two forms. A number has
 * itself as its scalar, if it is uniform; a predicate has its ballot.
 */
struct jit_value {
   jit_ref scalar;
   jit_ref part[JIT_MAX_PARTS];
   bool inverted; /* the parts of a predicate hold its complement */
};

struct jit_compiler {
   struct jit_ir ir;
   const struct vp870_program *program;
   enum vp870_wave_shape shape;

   /* Set by the target. Registers of all classes are numbered in one range. */
   unsigned num_parts;
   enum jit_class predicate_class;
   uint64_t allocatable[JIT_NUM_CLASSES];

   struct jit_liveness liveness;
   struct vp870_reg_set launch_regs;
   struct jit_value regs[VP870_NUM_REG_IDS];
};

/* Builds the intermediate form of the whole program. */
void jit_translate(struct jit_compiler *c);

struct jit_value jit_read_reg(struct jit_compiler *c, unsigned id);

/* The rest is the target's. */

enum jit_debug_flag {
   JIT_DEBUG_HOST = 1 << 0,
   JIT_DEBUG_PERF = 1 << 1,
   JIT_DEBUG_GATHER = 1 << 2,
   JIT_DEBUG_NO_GATHER = 1 << 3,
};

/* Returns a compiler with an empty list. */
struct jit_compiler *jit_target_create(void *mem_ctx,
                                       const struct vp870_program *program,
                                       enum vp870_wave_shape shape,
                                       uint64_t debug_flags);

/* A register's value at launch: the frame's, or zero. */
struct jit_value jit_target_initial_value(struct jit_compiler *c, unsigned id);

/* Any instruction but `if` to `endn`. */
void jit_target_select(struct jit_compiler *c, const struct vp870_instr *instr);

/* Whether the scalar result of an instruction arises in a vector register. */
bool jit_target_gives_vector(const struct vp870_instr *instr);

/* A register's contents in the form that its phi has. */
struct jit_value jit_target_phi_input(struct jit_compiler *c, unsigned id,
                                      bool in_vector);

enum jit_outcome {
   JIT_NOT_TAKEN,
   JIT_TAKEN,
   JIT_TESTED
};

/* Makes the test for a branch that is taken if the condition holds in any
 * lane, or in none, unless the outcome is known.
 */
enum jit_outcome jit_target_test(struct jit_compiler *c,
                                 struct vp870_operand condition, bool if_any,
                                 struct jit_node *test);

void jit_target_burn_fuel(struct jit_compiler *c);
void jit_target_begin_wave(struct jit_compiler *c);

/* Makes the test for a branch that steps to the next wave, if there is one. */
void jit_target_next_wave(struct jit_compiler *c, struct jit_node *test);

void jit_target_end_program(struct jit_compiler *c);

/* Combines nodes, once their uses are counted. */
void jit_target_combine(struct jit_compiler *c);

/* Whether an operand can be read from its home or spill slot. With no node,
 * whether it usually can.
 */
bool jit_target_can_fold(const struct jit_compiler *c,
                         const struct jit_node *node, unsigned operand,
                         const struct jit_node *value);

struct jit_constraints {
   uint64_t clobbered;
   uint8_t reusable; /* the operands whose register the result may take */
   bool destructive; /* taking any other register costs a move */
};

/* `folded` is the operand that is in memory, or -1. */
struct jit_constraints jit_target_constraints(const struct jit_compiler *c,
                                              const struct jit_node *node,
                                              int folded);

/* Position-independent: constants, then from `entry` on, instructions. */
struct jit_image {
   const uint8_t *bytes;
   size_t entry, size;
};

struct jit_allocation;

struct jit_image jit_target_emit(struct jit_compiler *c,
                                 const struct jit_allocation *allocation);

void jit_target_print(FILE *out, const struct jit_image *image);
