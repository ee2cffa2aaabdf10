/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The emitter's state, shared by the instructions and the longer sequences. */

#pragma once

#include "vpu/exec/jit/jit_regalloc.h"
#include "x86_target.h"

/* In place of a condition. */
#define X86_ALWAYS 16

struct x86_emitter {
   struct x86_compiler *c;
   const struct jit_allocation *allocation;

   /* The constants, then the code. */
   struct util_dynarray *image;

   /* Offsets of labels; the program's own come first. */
   struct util_dynarray labels;
   struct util_dynarray fixups;

   uint32_t leave, stop, refuel, first_resume;
   struct util_dynarray refuel_stubs;
};

void x86_emit(struct x86_emitter *e, const struct x86_instr *instr);
void x86_emit_bytes(struct x86_emitter *e, const void *bytes, size_t size);

/* An instruction with only a reg and an rm operand. */
void x86_emit_rm(struct x86_emitter *e, enum x86_op op, enum x86_width width,
                 int reg, struct x86_rm rm);

/* `op` is one of ADD, OR, AND, SUB, XOR and CMP. */
void x86_emit_alu_imm(struct x86_emitter *e, enum x86_op op,
                      enum x86_width width, struct x86_rm rm, int32_t imm);
void x86_emit_mov_imm(struct x86_emitter *e, struct x86_rm rm, uint32_t imm);

/* Loads or stores a whole register of any class. */
void x86_emit_transfer(struct x86_emitter *e, int reg, struct x86_rm rm,
                       bool is_store);

uint32_t x86_new_label(struct x86_emitter *e);
void x86_place_label(struct x86_emitter *e, uint32_t label);
void x86_emit_jump(struct x86_emitter *e, unsigned condition, uint32_t label);
void x86_emit_local_call(struct x86_emitter *e, uint32_t label);
void x86_resolve_labels(struct x86_emitter *e);

void x86_emit_entry(struct x86_emitter *e);
void x86_emit_exits(struct x86_emitter *e);
void x86_emit_sequence(struct x86_emitter *e, const struct jit_node *node,
                       const struct jit_step *step);
