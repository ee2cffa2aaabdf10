/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the executors share: the decoded program and the slow paths. */

#pragma once

#include "util/bitset.h"
#include "util/simple_mtx.h"
#include "vpu/exec/vp870_exec.h"

/* Registers of the three writable files, numbered in one range. */
#define VP870_FIRST_SCALAR_ID    VP870_NUM_VECTOR_REGS
#define VP870_FIRST_PREDICATE_ID (VP870_FIRST_SCALAR_ID + VP870_NUM_SCALAR_REGS)
#define VP870_NUM_REG_IDS        (VP870_FIRST_PREDICATE_ID + VP870_NUM_PREDICATE_REGS)

static inline unsigned
vp870_reg_id(struct vp870_operand reg)
{
   static const unsigned first[] = {0, VP870_FIRST_SCALAR_ID,
                                    VP870_FIRST_PREDICATE_ID};

   return first[reg.file] + reg.value;
}

struct vp870_reg_set {
   BITSET_DECLARE(ids, VP870_NUM_REG_IDS);
};

/* `waves` is NULL outside the fragment stage. */
typedef enum vp870_run_result (*vp870_host_function)(
   struct vp870_frame *frame, const struct vp870_fragment_wave *waves,
   unsigned num_waves);

struct vp870_host_code {
   vp870_host_function entry;
   void *memory;
   size_t size;
};

struct vp870_interp_program;

struct vp870_program {
   struct vp870_program_info info;
   enum vp870_executor executor;
   struct vp870_binary *binary;
   char *name;

   struct vp870_instr *instrs;
   unsigned num_instrs;

   /* For each control instruction, the index of its partner: `if` has its else
    * or endif, `else` its endif, `loop` and the breaks their endloop, and
    * `cont` and `endloop` their loop.
    */
   uint32_t *partner;

   /* Guards the making of what follows. Other stages use VP870_WAVE_BLOCK. */
   simple_mtx_t lock;
   struct vp870_host_code host[VP870_NUM_WAVE_SHAPES];
   struct vp870_interp_program *interp[VP870_NUM_WAVE_SHAPES];
   bool ready[VP870_NUM_WAVE_SHAPES]; /* may be read without the lock */

   /* While there is one, no shape is ready. */
   struct vp870_interposer *interposer;
};

/* The registers that a launch or a call fills. */
void vp870_launch_regs(enum vp870_stage stage, struct vp870_reg_set *regs);

/* Runs one instruction on the registers in the frame: any but the flow
 * instructions from `if` to `barrier`. Host code calls this for the rare ones.
 * `wave` is NULL outside the fragment stage. Returns false if the wave was
 * stopped, which only happens in a `call`.
 */
bool vp870_interp_step(struct vp870_frame *frame,
                       const struct vp870_instr *instr,
                       const struct vp870_fragment_wave *wave,
                       enum vp870_wave_shape shape);

/* Refills the fuel, and returns whether the wave may go on. */
bool vp870_frame_refuel(struct vp870_frame *frame);

/* Carries out `call`, and returns whether the wave may go on. */
bool vp870_frame_call(struct vp870_frame *frame, uint32_t subroutine);

static inline bool
vp870_takes_descriptor(enum vp870_opcode op)
{
   return op >= VP870_OP_LOAD && op <= VP870_OP_BUFSIZE;
}

static inline struct vp870_descriptor
vp870_frame_descriptor(const struct vp870_frame *frame, uint32_t number)
{
   if (number < VP870_DESC_FIRST_BOUND)
      return frame->local[number];

   number -= VP870_DESC_FIRST_BOUND;
   return number < frame->num_descriptors ? frame->descriptors[number]
                                          : vp870_empty_descriptor();
}

/* The bytes that one lane of a memory instruction reads or writes. */
static inline uint32_t
vp870_access_bytes(const struct vp870_instr *instr)
{
   switch (instr->op) {
   case VP870_OP_LOAD8:
   case VP870_OP_STORE8:
      return 1;
   case VP870_OP_LOAD16:
   case VP870_OP_STORE16:
      return 2;
   case VP870_OP_LOAD:
      return 4 * instr->num_dests;
   case VP870_OP_STORE:
   case VP870_OP_STORESTR:
      return 4 * (instr->num_srcs - 4);
   default:
      return 4;
   }
}

/* Copies out a source as a word for each lane; a predicate's is its mask. */
void vp870_read_operand(const struct vp870_frame *frame,
                        const struct vp870_fragment_wave *wave,
                        enum vp870_wave_shape shape,
                        struct vp870_operand operand,
                        uint32_t lanes[VP870_LANES]);

/* Whether the process may make executable memory. */
bool vp870_jit_permitted(void);

#define VP870_JIT_DENIED_MESSAGE                                               \
   "vp870: executable memory is denied; using the slower interpreter\n"

/* On failure the interpreter runs the program. */
bool vp870_jit_compile(const struct vp870_program *program,
                       enum vp870_wave_shape shape,
                       struct vp870_host_code *code);
void vp870_jit_release(struct vp870_host_code *code);
