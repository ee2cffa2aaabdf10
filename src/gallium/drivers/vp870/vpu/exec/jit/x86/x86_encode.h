/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* An encoder for the few x86 instructions that the JIT emits. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "x86_opcodes.h"

#define X86_MAX_INSTR_BYTES 15

/* Registers are numbered as the allocator numbers them. */
enum x86_reg {
   X86_NO_REG = -1,
   X86_RAX,
   X86_RCX,
   X86_RDX,
   X86_RBX,
   X86_RSP,
   X86_RBP,
   X86_RSI,
   X86_RDI,
   X86_R8,
   X86_R9,
   X86_R10,
   X86_R11,
   X86_R12,
   X86_R13,
   X86_R14,
   X86_R15,
   X86_VECTOR0,
   X86_K0 = X86_VECTOR0 + 32,

   /* As a base: the displacement counts from the start of the image. */
   X86_IMAGE = X86_K0 + 8,
};

/* The operand size. A scalar instruction has the first two. */
enum x86_width {
   X86_XMM,
   X86_YMM,
   X86_ZMM,
   X86_DWORD = X86_XMM,
   X86_QWORD = X86_YMM,
};

/* Flipping the low bit gives the opposite. */
enum x86_condition {
   X86_BELOW = 2,
   X86_NOT_BELOW,
   X86_EQUAL,
   X86_NOT_EQUAL,
   X86_NOT_ABOVE,
   X86_ABOVE,
   X86_SIGN,
   X86_LESS = 12,
   X86_NOT_LESS,
   X86_NOT_GREATER,
   X86_GREATER,
};

/* Where a node's result d and operands a, b and c go. */
enum x86_form {
   X86_FORM_RM,      /* reg = d, rm = a */
   X86_FORM_RVM,     /* reg = d, vvvv = a, rm = b */
   X86_FORM_RMV,     /* reg = d, rm = a, vvvv = b */
   X86_FORM_RVMR,    /* as RVM, with c in the immediate */
   X86_FORM_MR,      /* rm = d or memory, reg = a */
   X86_FORM_STORE,   /* reg = a, vvvv = b */
   X86_FORM_SHIFT,   /* rm = a, and vvvv = d or else d = a */
   X86_FORM_ALU,     /* reg = d = a, rm = b */
   X86_FORM_TERNARY, /* reg = d = a, vvvv = b, rm = c */
   X86_FORM_FMA,     /* the 132 row, followed by 213 and 231 */
   X86_FORM_TEST,    /* reg = a, rm = b */
   X86_FORM_GATHER,
   X86_FORM_SEQUENCE, /* not one instruction */
};

enum x86_flag {
   X86_IMM8 = 1 << 0,
   X86_IMM32 = 1 << 1,
   X86_W = 1 << 2,
   X86_EVEX_W = 1 << 3,
   X86_LEGACY = 1 << 4,
   X86_VEX_ONLY = 1 << 5,
   X86_EVEX_ONLY = 1 << 6,
   X86_BYTE_REG = 1 << 7,
   X86_NO_FOLD = 1 << 8,   /* a register operand has no memory form */
   X86_SPLAT = 1 << 9,     /* EVEX can broadcast a word from memory */
   X86_MASKABLE = 1 << 10, /* a mask's bits select words */
   X86_SWAPS = 1 << 11,
   X86_SWAPS_NUMBERS = 1 << 12, /* the order only decides between two NaNs */
   X86_HAS_DIGIT = 1 << 13,     /* the reg field extends the opcode */
};

#define X86_DIGIT_SHIFT 14

enum x86_op {
#define X(name, ...) X86_##name,
   X86_OPCODES(X)
#undef X
   X86_NUM_ENCODINGS,

   /* Sequences, which are in x86_emit.c and x86_sequences.c. */
   X86_SELECT = X86_NUM_ENCODINGS,
   X86_SET,
   X86_SCATTER,
   X86_BURN_FUEL,
   X86_BEGIN_WAVE,
   X86_NEXT_WAVE,
   X86_BARRIER,
   X86_INTERPRET,
   X86_SUBROUTINE,
   X86_END,

   /* Homes. */
   X86_HOME_IMMEDIATE,
   X86_HOME_WORD,
   X86_HOME_POINTER,
   X86_HOME_SPLAT,
   X86_HOME_VECTOR,

   X86_NUM_OPS
};

enum {
   X86_SIZE_FULL = 0,
   X86_SIZE_HALF = 3
};

struct x86_op_info {
   uint8_t form, prefix, map, opcode;
   uint8_t size; /* of the memory operand: in bytes, or an X86_SIZE */
   uint32_t flags;
};

extern const struct x86_op_info x86_op_infos[X86_NUM_ENCODINGS];

static inline enum x86_form
x86_form(enum x86_op op)
{
   return op < X86_NUM_ENCODINGS ? x86_op_infos[op].form : X86_FORM_SEQUENCE;
}

static inline bool
x86_has_flag(enum x86_op op, unsigned flags)
{
   return op < X86_NUM_ENCODINGS && (x86_op_infos[op].flags & flags);
}

/* A register, or memory if `reg` is X86_NO_REG. */
struct x86_rm {
   int8_t reg, base, index;
   uint8_t scale;
   bool splat;
   int32_t displacement;
};

static inline struct x86_rm
x86_in_reg(int reg)
{
   return (struct x86_rm){.reg = reg, .base = X86_NO_REG, .index = X86_NO_REG};
}

static inline struct x86_rm
x86_at(int base, int32_t displacement)
{
   return (struct x86_rm){X86_NO_REG, base, X86_NO_REG,
                          .displacement = displacement};
}

/* Fields that an instruction does not use are zero. */
struct x86_instr {
   enum x86_op op;
   uint8_t width;
   uint8_t condition; /* added to the opcode */
   int8_t reg, vvvv, mask;
   bool zeroing;
   struct x86_rm rm;
   uint32_t imm;
};

/* Writes an instruction at `offset` in an image, and returns its length. */
unsigned x86_encode(uint8_t *image, uint32_t offset,
                    const struct x86_instr *instr, bool use_evex);
