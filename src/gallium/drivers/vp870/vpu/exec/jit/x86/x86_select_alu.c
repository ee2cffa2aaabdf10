/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects the vector instructions for arithmetic on words and their fields.
 *
 * A scalar result comes from the same code on broadcast operands, where both
 * parts are then the same node.
 */

#include "x86_target.h"

#include "util/u_math.h"

#define SIGN_BIT 0x80000000u

enum {
   ROUND_EVEN = 8,
   ROUND_DOWN,
   ROUND_UP,
   ROUND_TO_ZERO
};

/* The opcodes that are one instruction with the same operands. */
static const struct {
   uint8_t op, imm;
} direct[VP870_NUM_OPCODES] = {
   [VP870_OP_FADD] = {X86_VADDPS},
   [VP870_OP_FSUB] = {X86_VSUBPS},
   [VP870_OP_FMUL] = {X86_VMULPS},
   [VP870_OP_FDIV] = {X86_VDIVPS},
   [VP870_OP_FSQRT] = {X86_VSQRTPS},
   [VP870_OP_FFMA] = {X86_VFMADD132PS},
   [VP870_OP_FFMS] = {X86_VFMSUB132PS},
   [VP870_OP_FFNMA] = {X86_VFNMADD132PS},
   [VP870_OP_FMIN] = {X86_VMINPS},
   [VP870_OP_FMAX] = {X86_VMAXPS},
   [VP870_OP_FFLOOR] = {X86_VROUNDPS, ROUND_DOWN},
   [VP870_OP_FCEIL] = {X86_VROUNDPS, ROUND_UP},
   [VP870_OP_FTRUNC] = {X86_VROUNDPS, ROUND_TO_ZERO},
   [VP870_OP_FRND] = {X86_VROUNDPS, ROUND_EVEN},
   [VP870_OP_F2I] = {X86_VCVTTPS2DQ},
   [VP870_OP_F2I_RTE] = {X86_VCVTPS2DQ},
   [VP870_OP_IADD] = {X86_VPADDD},
   [VP870_OP_ISUB] = {X86_VPSUBD},
   [VP870_OP_IMUL] = {X86_VPMULLD},
   [VP870_OP_IABS] = {X86_VPABSD},
   [VP870_OP_IMIN] = {X86_VPMINSD},
   [VP870_OP_IMAX] = {X86_VPMAXSD},
   [VP870_OP_UMIN] = {X86_VPMINUD},
   [VP870_OP_UMAX] = {X86_VPMAXUD},
   [VP870_OP_IAND] = {X86_VPAND},

   [VP870_OP_IXOR] = {X86_VPXOR},
   [VP870_OP_ADD16] = {X86_VPADDW},
   [VP870_OP_SUB16] = {X86_VPSUBW},
   [VP870_OP_UADDSAT16] = {X86_VPADDUSW},
   [VP870_OP_USUBSAT16] = {X86_VPSUBUSW},
   [VP870_OP_MUL16] = {X86_VPMULLW},
   [VP870_OP_UMULH16] = {X86_VPMULHUW},
   [VP870_OP_MULRS16] = {X86_VPMULHRSW},
   [VP870_OP_UMIN16] = {X86_VPMINUW},
   [VP870_OP_IMIN16] = {X86_VPMINSW},
   [VP870_OP_IMAX16] = {X86_VPMAXSW},
   [VP870_OP_DOT16] = {X86_VPMADDWD},
   [VP870_OP_UADDSAT8] = {X86_VPADDUSB},
   [VP870_OP_USUBSAT8] = {X86_VPSUBUSB},
   [VP870_OP_UMIN8] = {X86_VPMINUB},
   [VP870_OP_UMAX8] = {X86_VPMAXUB},
   [VP870_OP_UAVG8] = {X86_VPAVGB},
   [VP870_OP_DOT8] = {X86_VPMADDUBSW},
};

static jit_ref
shift(struct x86_compiler *c, enum x86_op op, jit_ref a, unsigned count)
{
   return count ? x86_op_imm(c, op, a, 0, count) : a;
}

static jit_ref
shift_by(struct x86_compiler *c, enum x86_op by_imm, enum x86_op by_vector,
         jit_ref a, jit_ref count)
{
   if (jit_has_fact(&c->base.ir, count, JIT_IS_LITERAL))
      return shift(c, by_imm, a, x86_node(c, count)->imm % 32);

   return x86_op(c, by_vector, a, x86_op_literal(c, X86_VPAND, count, 31));
}

static jit_ref
permute_bytes(struct x86_compiler *c, jit_ref a, uint32_t selectors)
{
   uint32_t quad[4];

   for (unsigned i = 0; i < 4; i++)
      quad[i] = (selectors & 0x83838383u) + i * 0x04040404u;
   return x86_op(c, X86_VPSHUFB, a, x86_quad_constant(c, quad));
}

static jit_ref
select_bytes(struct x86_compiler *c, jit_ref a, jit_ref b, uint32_t selectors)
{
   const uint32_t from_b = (selectors >> 7 & 0x01010101u) * 0xff;

   if (c->evex) {
      const unsigned third_picks_second = 0xd8;

      return x86_op3(c, X86_VPTERNLOGD, a, b, x86_literal(c, from_b),
                     third_picks_second);
   }
   if (from_b == 0xffffu || from_b == 0xffff0000u)
      return x86_op_imm(c, X86_VPBLENDW, a, b, from_b & 1 ? 0x55 : 0xaa);

   return x86_op3(c, X86_VPBLENDVB, a, b, x86_literal(c, from_b), 0);
}

static jit_ref
multiply_high(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b)
{
   const jit_ref even = x86_op(c, op, a, b);
   const jit_ref odd_a = x86_op_imm(c, X86_VPSHUFD, a, 0, 0xf5);
   const jit_ref odd_b = x86_op_imm(c, X86_VPSHUFD, b, 0, 0xf5);
   const jit_ref highs =
      x86_op_imm(c, X86_VSHUFPS, even, x86_op(c, op, odd_a, odd_b), 0xdd);

   return x86_op_imm(c, X86_VPSHUFD, highs, 0, 0xd8);
}

/* Looks up each byte's low or high nibble in a table of 16 bytes. */
static jit_ref
map_nibbles(struct x86_compiler *c, jit_ref a, bool high, const uint32_t *table)
{
   const jit_ref nibbles = x86_op_literal(
      c, X86_VPAND, shift(c, X86_VPSRLD, a, high ? 4 : 0), 0x0f0f0f0f);

   return x86_op(c, X86_VPSHUFB, x86_quad_constant(c, table), nibbles);
}

static jit_ref
count_bits(struct x86_compiler *c, jit_ref a)
{
   static const uint32_t counts[] = {0x02010100, 0x03020201, 0x03020201,
                                     0x04030302};
   const jit_ref low = map_nibbles(c, a, false, counts);
   const jit_ref bytes =
      x86_op(c, X86_VPADDB, low, map_nibbles(c, a, true, counts));

   return x86_op_literal(c, X86_VPMADDWD,
                         x86_op_literal(c, X86_VPMADDUBSW, bytes, 0x01010101),
                         0x00010001);
}

static jit_ref
reverse_bits(struct x86_compiler *c, jit_ref a)
{
   static const uint32_t reversed[] = {0x0c040800, 0x0e060a02, 0x0d050901,
                                       0x0f070b03};
   const jit_ref low =
      shift(c, X86_VPSLLD, map_nibbles(c, a, false, reversed), 4);

   return permute_bytes(
      c, x86_op(c, X86_VPOR, low, map_nibbles(c, a, true, reversed)),
      0x00010203);
}

/* The exponent of the number as a float, with a bit cleared so that it cannot
 * round up. A negative number's sign makes the difference saturate to zero.
 */
static jit_ref
count_leading_zeros(struct x86_compiler *c, jit_ref a)
{
   const jit_ref exact = x86_op(c, X86_VPANDN, shift(c, X86_VPSRLD, a, 8), a);
   const jit_ref exponent =
      shift(c, X86_VPSRLD, x86_op(c, X86_VCVTDQ2PS, exact, 0), 23);
   const jit_ref zeros =
      x86_op(c, X86_VPSUBUSW, x86_literal(c, 127 + 31), exponent);

   return x86_op_literal(c, X86_VPMINUD, zeros, 32);
}

static jit_ref
pack_halves(struct x86_compiler *c, jit_ref a)
{
   static const uint32_t low_halves[] = {0x05040100, 0x0d0c0908, 0, 0};

   if (c->evex)
      return x86_op(c, X86_VPMOVDW, a, 0);

   a = x86_op(c, X86_VPSHUFB, a, x86_quad_constant(c, low_halves));
   return x86_op_imm(c, X86_VPERMQ, a, 0, 0x08);
}

static jit_ref
shuffle(struct x86_compiler *c, struct jit_value table, jit_ref lanes)
{
   if (table.scalar)
      return x86_as_vector(c, table);

   if (c->evex || jit_has_fact(&c->base.ir, lanes, JIT_IS_LITERAL)) {
      const unsigned lane = c->evex ? 0 : x86_node(c, lanes)->imm % VP870_LANES;

      return x86_op(c, X86_VPERMD, lanes, table.part[lane / c->part_lanes]);
   }

   const jit_ref low = x86_op(c, X86_VPERMD, lanes, table.part[0]);
   const jit_ref high = x86_op(c, X86_VPERMD, lanes, table.part[1]);
   return x86_op3(c, X86_VBLENDVPS, low, high, shift(c, X86_VPSLLD, lanes, 28),
                  0);
}

static jit_ref
saturate(struct x86_compiler *c, jit_ref a)
{
   if (x86_unsaturated(c, a))
      return a;

   a = x86_op_literal(c, X86_VMAXPS, a, 0);
   return x86_op_literal(c, X86_VMINPS, a, fui(1.0f));
}

static jit_ref
lane_ids(struct x86_compiler *c)
{
   uint32_t lanes[VP870_LANES];

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] = i;
   return x86_constant(c, lanes);
}

static jit_ref
select_part(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const char *letters = vp870_opcode_infos[instr->op].srcs;
   const uint32_t imm =
      instr->num_srcs ? instr->src[instr->num_srcs - 1].value : 0;
   jit_ref src[3] = {0};

   for (unsigned s = 0; s < instr->num_srcs && letters[s] != 'i'; s++)
      src[s] = x86_read_vector(c, instr->src[s]);

   const jit_ref a = src[0], b = src[1];

   if (direct[instr->op].op)
      return x86_op3(c, direct[instr->op].op, a, b, src[2],
                     direct[instr->op].imm);

   switch (instr->op) {
   case VP870_OP_FSAT:
      return x86_assume(c, saturate(c, a), JIT_IS_NUMBER);
   case VP870_OP_FNEG:
      return x86_op_literal(c, X86_VXORPS, a, SIGN_BIT);
   case VP870_OP_FABS:
      return x86_op_literal(c, X86_VANDPS, a, ~SIGN_BIT);
   case VP870_OP_I2F:
      return x86_assume(c, x86_op(c, X86_VCVTDQ2PS, a, 0), JIT_IS_NUMBER);
   case VP870_OP_F2H:
      return x86_op(c, X86_VPMOVZXWD, x86_op(c, X86_VCVTPS2PH, a, 0), 0);
   case VP870_OP_H2F:
      return x86_op(c, X86_VCVTPH2PS, pack_halves(c, a), 0);
   case VP870_OP_IMULH:
      return multiply_high(c, X86_VPMULDQ, a, b);
   case VP870_OP_UMULH:
      return multiply_high(c, X86_VPMULUDQ, a, b);
   case VP870_OP_IOR:
      return x86_or_bytes(c, a, b);
   case VP870_OP_IANDN:
      return x86_op(c, X86_VPANDN, b, a);
   case VP870_OP_ISHL:
      return shift_by(c, X86_VPSLLD, X86_VPSLLVD, a, b);
   case VP870_OP_ISHR:
      return shift_by(c, X86_VPSRAD, X86_VPSRAVD, a, b);
   case VP870_OP_USHR:
      return shift_by(c, X86_VPSRLD, X86_VPSRLVD, a, b);
   case VP870_OP_POPCNT:
      return count_bits(c, a);
   case VP870_OP_CLZ:
      return count_leading_zeros(c, a);
   case VP870_OP_BITREV:
      return reverse_bits(c, a);
   case VP870_OP_SHL16:
      return shift(c, X86_VPSLLW, a, imm % 16);
   case VP870_OP_ISHR16:
      return shift(c, X86_VPSRAW, a, imm % 16);
   case VP870_OP_USHR16:
      return shift(c, X86_VPSRLW, a, imm % 16);
   case VP870_OP_BPERM:
      return permute_bytes(c, a, imm);
   case VP870_OP_BSEL:
      return select_bytes(c, a, b, imm);
   case VP870_OP_LANEID:
      return lane_ids(c);
   case VP870_OP_QUADPERM:
      return x86_op_imm(c, X86_VPSHUFD, a, 0, imm & 0xff);
   default:
      unreachable("not an arithmetic opcode");
   }
}

void
x86_select_alu(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const struct vp870_operand *src = instr->src;
   struct jit_value result = {0};

   if (vp870_opcode_infos[instr->op].dests[0] == 'b') {
      x86_foreach_part(c, part)
      {
         const jit_ref a = x86_read_vector(c, src[0]);

         x86_compare(c, instr->op, a, x86_read_vector(c, src[1]), &result);
      }
      x86_write_condition(c, instr->dest[0], result);
      return;
   }

   if (instr->op == VP870_OP_SEL) {
      const struct jit_value condition = x86_read_condition(c, src[0]);

      x86_foreach_part(c, part)
      {
         const jit_ref if_true = x86_read_vector(c, src[1]);

         result.part[part] =
            x86_blend(c, condition, if_true, x86_read_vector(c, src[2]));
      }
   } else if (instr->op == VP870_OP_SHUFFLE || instr->op == VP870_OP_READLANE) {
      const struct jit_value table = x86_read(c, src[0]);

      x86_foreach_part(c, part)
      {
         result.part[part] = x86_assume(
            c, shuffle(c, table, x86_read_vector(c, src[1])), JIT_IS_IRREGULAR);
      }
   } else {
      x86_foreach_part(c, part) result.part[part] = select_part(c, instr);
   }
   x86_write(c, instr->dest[0], result);
}
