/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Identities between machine instructions. None changes a result, but for the
 * sign and payload of a NaN.
 */

#include "compiler/vp870_builder.h"

#define SIGN_BIT 0x80000000u

/* Stands for "no simpler form". */
static const vp870_value none = {VP870_FILE_LITERAL + 1, 0};

static uint32_t
bits_up_to(uint64_t highest)
{
   return BITFIELD64_MASK(MIN2(util_last_bit64(highest), 32));
}

uint32_t
vp870_result_bits(const struct vp870_builder *b,
                  const struct vp870_instr *instr)
{
   if (instr->num_srcs == 0)
      return instr->op == VP870_OP_LANEID ? VP870_LANES - 1 : ~0u;

   const vp870_value second = instr->src[instr->num_srcs > 1];
   const uint32_t x = vp870_nonzero_bits(b, instr->src[0]);
   const uint32_t y = vp870_nonzero_bits(b, second);
   uint32_t bytes = 0;

   switch (instr->op) {
   case VP870_OP_IAND:
      return x & y;
   case VP870_OP_IOR:
   case VP870_OP_IXOR:
      return x | y;
   case VP870_OP_SEL:
      return y | vp870_nonzero_bits(b, instr->src[2]);
   case VP870_OP_IADD:
      return bits_up_to((uint64_t)x + y);
   case VP870_OP_IMUL:
      return bits_up_to((uint64_t)x * y);
   case VP870_OP_UMIN:
      return bits_up_to(MIN2(x, y));
   case VP870_OP_ISHL:
      return vp870_is_imm(second) ? x << (y & 31) : ~0u;
   case VP870_OP_USHR:
      return vp870_is_imm(second) ? x >> (y & 31) : bits_up_to(x);
   case VP870_OP_BPERM:
      for (unsigned i = 0; i < 32; i += 8)
         bytes |= y >> i & 0x80 ? 0 : 0xffu << i;
      return bytes;
   case VP870_OP_LOAD8:
   case VP870_OP_POPCNT:
   case VP870_OP_CLZ:
      return 0xff;
   case VP870_OP_LOAD16:
   case VP870_OP_F2H:
   case VP870_OP_BALLOT:
      return 0xffff;
   default:
      return ~0u;
   }
}

/* Enough for the addresses and masks that instruction selection makes. */
static vp870_value
fold(enum vp870_opcode op, uint32_t x, uint32_t y)
{
   switch (op) {
   case VP870_OP_IADD:
      return vp870_imm(x + y);
   case VP870_OP_ISUB:
      return vp870_imm(x - y);
   case VP870_OP_IMUL:
      return vp870_imm(x * y);
   case VP870_OP_UMIN:
      return vp870_imm(MIN2(x, y));
   case VP870_OP_IAND:
      return vp870_imm(x & y);
   case VP870_OP_IANDN:
      return vp870_imm(x & ~y);
   case VP870_OP_IOR:
      return vp870_imm(x | y);
   case VP870_OP_IXOR:
      return vp870_imm(x ^ y);
   case VP870_OP_ISHL:
      return vp870_imm(x << (y & 31));
   case VP870_OP_USHR:
      return vp870_imm(x >> (y & 31));
   case VP870_OP_IEQ:
      return vp870_imm(x == y ? ~0u : 0);
   case VP870_OP_INE:
      return vp870_imm(x != y ? ~0u : 0);
   case VP870_OP_FNEG:
      return vp870_imm(x ^ SIGN_BIT);
   case VP870_OP_BALLOT:
      return vp870_imm(x & VP870_ALL_LANES);
   default:
      return none;
   }
}

static bool
commutes(enum vp870_opcode op)
{
   switch (op) {
   case VP870_OP_FADD:
   case VP870_OP_FMUL:
   case VP870_OP_FFMA:
   case VP870_OP_FFMS:
   case VP870_OP_FFNMA:
   case VP870_OP_FEQ:
   case VP870_OP_FNE:
   case VP870_OP_IADD:
   case VP870_OP_IMUL:
   case VP870_OP_IMIN:
   case VP870_OP_IMAX:
   case VP870_OP_UMIN:
   case VP870_OP_UMAX:
   case VP870_OP_IAND:
   case VP870_OP_IOR:
   case VP870_OP_IXOR:
   case VP870_OP_IEQ:
   case VP870_OP_INE:
      return true;
   default:
      return false;
   }
}

/* Literals go last, where the host can take an operand from memory. */
static uint64_t
rank(vp870_value v)
{
   return (uint64_t)(v.file == VP870_FILE_PREDICATE ? 0 : v.file) << 32 |
          v.value;
}

static bool
strip_negation(const struct vp870_builder *b, vp870_value *v)
{
   const struct vp870_instr *negation = vp870_match(b, *v, VP870_OP_FNEG);

   if (negation)
      *v = negation->src[0];
   return negation;
}

static vp870_value
simplify_fma(struct vp870_builder *b, vp870_value x, vp870_value y,
             vp870_value z)
{
   const bool minus_x = strip_negation(b, &x);
   const bool minus_y = strip_negation(b, &y);

   if (minus_x != minus_y)
      return OP3(FFNMA, x, y, z);
   if (strip_negation(b, &z))
      return OP3(FFMS, x, y, z);
   return minus_x ? OP3(FFMA, x, y, z) : none;
}

static vp870_value
simplify_float(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
               vp870_value y)
{
   const struct vp870_instr *inner;

   switch (op) {
   case VP870_OP_FNEG:
      return strip_negation(b, &x) ? x : none;
   case VP870_OP_FABS:
      return strip_negation(b, &x) ? OP1(FABS, x) : none;
   case VP870_OP_FSAT:
      return vp870_match(b, x, VP870_OP_FSAT) ? x : none;
   case VP870_OP_FMAX:
      return vp870_is_imm(y) && vp870_match_imm(b, x, op, y.value, &y) ? x
                                                                       : none;
   case VP870_OP_FADD:
      return strip_negation(b, &y)   ? OP2(FSUB, x, y)
             : strip_negation(b, &x) ? OP2(FSUB, y, x)
                                     : none;
   case VP870_OP_FSUB:
      return strip_negation(b, &y) ? OP2(FADD, x, y) : none;
   case VP870_OP_FMUL:
      if ((!vp870_varies(y) || vp870_match(b, y, VP870_OP_FNEG)) &&
          vp870_varies(x) && strip_negation(b, &x))
         return OP2(FMUL, x, OP1(FNEG, y));
      return none;
   case VP870_OP_F2I:
      inner = vp870_match(b, x, VP870_OP_FRND);
      if (inner)
         return OP1(F2I_RTE, inner->src[0]);
      inner = vp870_match(b, x, VP870_OP_FTRUNC);
      return inner ? OP1(F2I, inner->src[0]) : none;
   default:
      return none;
   }
}

static vp870_value
invert_comparison(struct vp870_builder *b, vp870_value v)
{
   static const enum vp870_opcode pairs[][2] = {
      {VP870_OP_FEQ, VP870_OP_FNE},
      {VP870_OP_IEQ, VP870_OP_INE},
      {VP870_OP_ILT, VP870_OP_ILE},
      {VP870_OP_ULT, VP870_OP_ULE},
   };

   for (unsigned i = 0; i < ARRAY_SIZE(pairs); i++) {
      for (unsigned side = 0; side < 2; side++) {
         const struct vp870_instr *test = vp870_match(b, v, pairs[i][side]);

         if (test)
            return vp870_op2(b, pairs[i][!side], test->src[1], test->src[0]);
      }
   }
   return none;
}

static vp870_value
simplify_and(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const uint32_t bits = vp870_nonzero_bits(b, x);
   vp870_value inner;

   if (!(bits & vp870_nonzero_bits(b, y)))
      return vp870_imm(0);
   if (vp870_same(x, y) || (vp870_is_imm(y) && !(bits & ~y.value)))
      return x;
   if (vp870_match_imm(b, y, VP870_OP_IXOR, ~0u, &inner))
      return OP2(IANDN, x, inner);
   if (vp870_match_imm(b, x, VP870_OP_IXOR, ~0u, &inner) && !vp870_is_imm(y))
      return OP2(IANDN, y, inner);

   for (unsigned byte = 1; byte < 3 && vp870_is(y, 0xff); byte++) {
      if (vp870_match_imm(b, x, VP870_OP_USHR, 8 * byte, &inner) &&
          vp870_varies(inner))
         return OPI(BPERM, inner, 0x80808000 | byte);
   }
   return none;
}

static vp870_value
simplify_and_not(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const struct vp870_instr *part;
   vp870_value inner;

   if (vp870_is(x, 0) || vp870_same(x, y))
      return vp870_imm(0);
   if (vp870_is_imm(y))
      return OPI(IAND, x, ~y.value);
   if (vp870_is(x, ~0u))
      return NOT(y);
   if (vp870_match_imm(b, y, VP870_OP_IXOR, ~0u, &inner))
      return OP2(IAND, x, inner);

   /* Lanes leave a mask by way of a subset of it. */
   part = vp870_match(b, y, VP870_OP_IAND);
   if (part && (vp870_same(part->src[0], x) || vp870_same(part->src[1], x)))
      return OP2(IANDN, x, part->src[vp870_same(part->src[0], x)]);

   part = vp870_match(b, y, VP870_OP_IANDN);
   if (part && vp870_same(part->src[0], x))
      return OP2(IAND, x, part->src[1]);
   return none;
}

static vp870_value
simplify_add(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const struct vp870_instr *sum = vp870_match(b, x, VP870_OP_IADD);
   const struct vp870_instr *difference = vp870_match(b, y, VP870_OP_ISUB);

   if (vp870_is(y, 0))
      return x;
   if (sum && vp870_is_imm(y) && vp870_is_imm(sum->src[1]))
      return OPI(IADD, sum->src[0], sum->src[1].value + y.value);
   if (difference && vp870_is(difference->src[0], 0))
      return OP2(ISUB, x, difference->src[1]);
   return none;
}

/* Constant terms move outwards, where a memory instruction can absorb them. */
static vp870_value
simplify_scale(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
               vp870_value y)
{
   if (!vp870_is_imm(y))
      return none;

   const uint32_t factor = op == VP870_OP_IMUL ? y.value : 1u << (y.value & 31);
   const struct vp870_instr *sum = vp870_match(b, x, VP870_OP_IADD);
   const struct vp870_instr *shift = vp870_match(b, x, VP870_OP_ISHL);

   if (factor <= 1)
      return factor ? x : y;
   if (sum && vp870_is_imm(sum->src[1]))
      return OPI(IADD, OPI(IMUL, sum->src[0], factor),
                 sum->src[1].value * factor);
   if (shift && vp870_is_imm(shift->src[1]))
      return OPI(IMUL, shift->src[0], factor << (shift->src[1].value & 31));
   if (op == VP870_OP_IMUL && util_is_power_of_two_nonzero(factor))
      return OPI(ISHL, x, util_logbase2(factor));
   return none;
}

/* Comparing a boolean's number with zero gives the boolean back. */
static vp870_value
simplify_test(struct vp870_builder *b, bool equal, vp870_value x, vp870_value y)
{
   const struct vp870_instr *choice = vp870_match(b, x, VP870_OP_SEL);

   if (!choice || !vp870_is(y, 0) || !vp870_is(choice->src[2], 0) ||
       !vp870_is_imm(choice->src[1]) || !choice->src[1].value)
      return none;
   return equal ? NOT(choice->src[0]) : choice->src[0];
}

static vp870_value
simplify_select(struct vp870_builder *b, vp870_value which, vp870_value x,
                vp870_value y)
{
   vp870_value inverse;

   if (vp870_is_imm(which))
      return which.value ? x : y;
   if (vp870_same(x, y))
      return x;
   if (vp870_match_imm(b, which, VP870_OP_IXOR, ~0u, &inverse))
      return OP3(SEL, inverse, y, x);
   return none;
}

static vp870_value
simplify(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
         vp870_value y, vp870_value z)
{
   vp870_value inner;

   switch (op) {
   case VP870_OP_SEL:
      return simplify_select(b, x, y, z);
   case VP870_OP_FFMA:
      return simplify_fma(b, x, y, z);
   case VP870_OP_IADD:
      return simplify_add(b, x, y);
   case VP870_OP_ISUB:
      return vp870_is_imm(y) ? OPI(IADD, x, -y.value) : none;
   case VP870_OP_IMUL:
   case VP870_OP_ISHL:
      return simplify_scale(b, op, x, y);
   case VP870_OP_ISHR:
   case VP870_OP_USHR:
      return vp870_is(y, 0) ? x : none;
   case VP870_OP_UMIN:
      return vp870_is_imm(y) && vp870_nonzero_bits(b, x) <= y.value ? x : none;
   case VP870_OP_IAND:
      return simplify_and(b, x, y);
   case VP870_OP_IANDN:
      return simplify_and_not(b, x, y);
   case VP870_OP_IOR:
      return vp870_is(y, 0) || vp870_same(x, y) ? x
             : vp870_is(y, ~0u)                 ? y
                                                : none;
   case VP870_OP_IXOR:
      if (!vp870_is(y, ~0u))
         return vp870_is(y, 0) ? x : none;
      if (vp870_match_imm(b, x, VP870_OP_IXOR, ~0u, &inner))
         return inner;
      return invert_comparison(b, x);
   case VP870_OP_IEQ:
   case VP870_OP_INE:
      return simplify_test(b, op == VP870_OP_IEQ, x, y);
   case VP870_OP_QUADPERM:
      return x.file != VP870_FILE_VECTOR ? x : none;
   case VP870_OP_SHUFFLE:
   case VP870_OP_READLANE:
      return !vp870_varies(x) ? x : none;
   default:
      return simplify_float(b, op, x, y);
   }
}

/* Selection counts on these for legal operands, and to see constant masks. */
static bool
is_needed(enum vp870_opcode op, const vp870_value *src)
{
   switch (op) {
   case VP870_OP_SEL:
   case VP870_OP_QUADPERM:
   case VP870_OP_SHUFFLE:
   case VP870_OP_READLANE:
      return true;
   case VP870_OP_IAND:
   case VP870_OP_IANDN:
   case VP870_OP_IOR:
   case VP870_OP_IXOR:
      return vp870_is(src[0], 0) || vp870_is(src[1], 0) ||
             vp870_is(src[0], ~0u) || vp870_is(src[1], ~0u);
   default:
      return false;
   }
}

bool
vp870_simplify(struct vp870_builder *b, enum vp870_opcode op, vp870_value *src,
               vp870_value *result)
{
   if (commutes(op) && rank(src[0]) > rank(src[1])) {
      const vp870_value first = src[0];

      src[0] = src[1];
      src[1] = first;
   }

   *result = none;
   if (vp870_is_imm(src[0]) && vp870_is_imm(src[1]))
      *result = fold(op, src[0].value, src[1].value);
   if (vp870_same(*result, none) && (b->ir->optimise || is_needed(op, src)))
      *result = simplify(b, op, src[0], src[1], src[2]);
   return !vp870_same(*result, none);
}
