/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Which instructions of a program matter, and which registers where flow meets.
 */

#pragma once

#include "util/compiler.h"
#include "vpu/exec/vp870_program.h"

struct jit_liveness {
   bool *is_needed;

   /* What is live just after each else, endif, loop and endloop. */
   struct vp870_reg_set **live_after;

   struct vp870_reg_set live_at_end;
};

static inline bool
jit_is_register(struct vp870_operand operand)
{
   return operand.file <= VP870_FILE_PREDICATE;
}

static inline unsigned
jit_reg_id(struct vp870_operand operand)
{
   return operand.value + (operand.file == VP870_FILE_VECTOR ? 0
                           : operand.file == VP870_FILE_SCALAR
                              ? VP870_FIRST_SCALAR_ID
                              : VP870_FIRST_PREDICATE_ID);
}

/* Adds the vector registers that a call gives back. */
void jit_add_call_results(struct vp870_reg_set *regs);

void jit_find_liveness(void *mem_ctx, const struct vp870_program *program,
                       struct jit_liveness *liveness);
