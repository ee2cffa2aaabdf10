/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The interpreter's form of a program: steps with their operands resolved. */

#pragma once

#include "vpu/exec/vp870_program.h"

#define VP870_MXCSR_IEEE  0x1f80u
#define VP870_MXCSR_FLUSH 0x8040u

/* An operand lies at an offset from one of these. */
enum vp870_base {
   VP870_BASE_FRAME,
   VP870_BASE_UNIFORMS,
   VP870_BASE_CONSTANTS,
   VP870_BASE_PRIMITIVE,
   VP870_BASE_STEPS, /* a literal is kept in its step */
   VP870_NUM_BASES
};

/* A form has a bit for each of the first three sources that is one word and
 * not a row of lanes, or says that the result is a scalar.
 */
#define VP870_FORM_SCALAR 8
#define VP870_NUM_FORMS   9

#define VP870_STEP(op, form) ((op) * VP870_NUM_FORMS + (form))

enum vp870_step_kind {
   /* Below are the VP870_STEP() of opcodes. A lane-wise opcode has any form,
    * and the others form 0, with a row for each `n` and a mask for each `b`.
    */
   VP870_STEP_GENERIC = VP870_STEP(VP870_NUM_OPCODES, 0),
   VP870_STEP_SPREAD_QUADS, /* a q operand of a packed wave, as a row */
   VP870_STEP_WORD_TO_MASK,
   VP870_STEP_JUMP_IF_ANY,
   VP870_STEP_JUMP_IF_NONE,
   VP870_STEP_REPEAT_IF_ANY,
   VP870_STEP_END,
};

#define VP870_STEP_SRCS 3

struct vp870_step {
   uint16_t kind;
   uint8_t base[VP870_STEP_SRCS];
   uint32_t offset[VP870_STEP_SRCS];
   uint32_t literal[VP870_STEP_SRCS];

   /* The destination's offset in the frame, or the step to jump to. */
   uint32_t target;
   uint32_t instr; /* the index of the instruction that it comes from */
};

struct vp870_interp_program;

typedef enum vp870_run_result vp870_interp_function(
   const struct vp870_interp_program *program, struct vp870_frame *frame,
   const struct vp870_fragment_wave *waves, unsigned num_waves);

struct vp870_interp_program {
   vp870_interp_function *run;
   enum vp870_wave_shape shape;
   const struct vp870_instr *instrs;
   struct vp870_step *steps;
};

/* Returns NULL if memory ran out. */
struct vp870_interp_program *
vp870_interp_create(const struct vp870_program *program,
                    enum vp870_wave_shape shape);
void vp870_interp_destroy(struct vp870_interp_program *interp);

/* The interpreter is built twice on x86-64, the second time for CPUs that can
 * run the AVX2 executor. Tests set this to reach the portable build on those.
 */
extern bool vp870_interp_force_portable;

vp870_interp_function vp870_interp_run_portable, vp870_interp_run_avx2;

typedef bool vp870_step_function(struct vp870_frame *frame,
                                 const struct vp870_instr *instr,
                                 const struct vp870_fragment_wave *wave,
                                 enum vp870_wave_shape shape);

vp870_step_function vp870_interp_step_portable, vp870_interp_step_avx2;

#ifdef VP870_INTERP_AVX2
#define VP870_INTERP_BUILD(name) name##_avx2
#else
#define VP870_INTERP_BUILD(name) name##_portable
#endif

bool vp870_cpu_supports(enum vp870_executor executor);
