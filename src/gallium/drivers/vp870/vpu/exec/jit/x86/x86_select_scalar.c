/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects general-purpose instructions for the common integer scalars: loop
 * counters, offsets and conditions.
 */

#include "x86_target.h"

enum shape {
   NONE,
   BINARY,
   SHIFT,
   COMPARE,
   PICK,
   OTHER
};

static const struct {
   uint8_t shape;
   uint8_t op; /* or the condition */
   uint8_t by_register;
} rows[VP870_NUM_OPCODES] = {
   [VP870_OP_IADD] = {BINARY, X86_ADD},
   [VP870_OP_ISUB] = {BINARY, X86_SUB},
   [VP870_OP_IMUL] = {BINARY, X86_IMUL},
   [VP870_OP_IAND] = {BINARY, X86_AND},
   [VP870_OP_IOR] = {BINARY, X86_OR},
   [VP870_OP_IXOR] = {BINARY, X86_XOR},
   [VP870_OP_POPCNT] = {BINARY, X86_POPCNT},
   [VP870_OP_ISHL] = {SHIFT, X86_SHL, X86_SHLX},
   [VP870_OP_ISHR] = {SHIFT, X86_SAR, X86_SARX},
   [VP870_OP_USHR] = {SHIFT, X86_SHR, X86_SHRX},
   [VP870_OP_ILT] = {COMPARE, X86_LESS},
   [VP870_OP_ILE] = {COMPARE, X86_NOT_GREATER},
   [VP870_OP_ULT] = {COMPARE, X86_BELOW},
   [VP870_OP_ULE] = {COMPARE, X86_NOT_ABOVE},
   [VP870_OP_IEQ] = {COMPARE, X86_EQUAL},
   [VP870_OP_INE] = {COMPARE, X86_NOT_EQUAL},
   [VP870_OP_IMIN] = {PICK, X86_LESS},
   [VP870_OP_IMAX] = {PICK, X86_GREATER},
   [VP870_OP_UMIN] = {PICK, X86_BELOW},
   [VP870_OP_UMAX] = {PICK, X86_ABOVE},
   [VP870_OP_IANDN] = {OTHER},
   [VP870_OP_SEL] = {OTHER},
};

bool
x86_has_scalar_form(enum vp870_opcode op)
{
   return rows[op].shape != NONE;
}

/* Puts a literal second, where it can be an immediate. */
static struct x86_test
make_test(const struct x86_compiler *c, enum x86_condition condition, jit_ref a,
          jit_ref b)
{
   static const uint8_t mirrored[] = {
      [X86_LESS] = X86_GREATER, [X86_NOT_GREATER] = X86_NOT_LESS,
      [X86_BELOW] = X86_ABOVE,  [X86_NOT_ABOVE] = X86_NOT_BELOW,
      [X86_EQUAL] = X86_EQUAL,  [X86_NOT_EQUAL] = X86_NOT_EQUAL,
   };

   return jit_has_fact(&c->base.ir, a, JIT_IS_LITERAL)
             ? (struct x86_test){mirrored[condition], b, a}
             : (struct x86_test){condition, a, b};
}

static jit_ref
binary(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b)
{
   const unsigned both = x86_node(c, a)->facts & x86_node(c, b)->facts;
   const bool is_logic = op == X86_AND || op == X86_OR || op == X86_XOR;

   if (op == X86_XOR && jit_is_literal(&c->base.ir, b, ~0u) &&
       x86_node(c, a)->op == X86_SET) {
      struct x86_test test = x86_test_not_zero(c, a);

      test.condition ^= 1;
      return x86_scalar_set(c, test);
   }
   return x86_assume(c, x86_scalar_op(c, op, a, b),
                     is_logic ? both & JIT_IS_BOOLEAN : 0);
}

static jit_ref
select_result(struct x86_compiler *c, enum vp870_opcode op, const jit_ref *src)
{
   const jit_ref a = src[0], b = src[1];

   switch (rows[op].shape) {
   case BINARY:
      return binary(c, rows[op].op, a, b);
   case SHIFT:
      return jit_has_fact(&c->base.ir, b, JIT_IS_LITERAL)
                ? x86_scalar_shift(c, rows[op].op, a, x86_node(c, b)->imm % 32)
                : x86_scalar_op(c, rows[op].by_register, a, b);
   case COMPARE:
      return x86_scalar_set(c, make_test(c, rows[op].op, a, b));
   case PICK:
      return x86_scalar_select(c, (struct x86_test){rows[op].op, a, b}, a, b);
   default:
      if (op == VP870_OP_SEL)
         return x86_scalar_select(c, x86_test_not_zero(c, a), b, src[2]);

      return binary(c, X86_AND, a,
                    binary(c, X86_XOR, b, x86_immediate(c, ~0u)));
   }
}

bool
x86_select_scalar(struct x86_compiler *c, const struct vp870_instr *instr)
{
   jit_ref src[3] = {0};

   if (!x86_has_scalar_form(instr->op) ||
       instr->dest[0].file != VP870_FILE_SCALAR)
      return false;

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      src[s] = x86_read(c, instr->src[s]).scalar;
      if (!src[s])
         return false;
   }

   x86_write(c, instr->dest[0],
             (struct jit_value){select_result(c, instr->op, src)});
   return true;
}
