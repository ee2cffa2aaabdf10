/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What each NIR operation on 32-bit words and booleans is in machine code. */

#include "compiler/vp870_select.h"

#define SIGN_BIT 0x80000000u

/* One more than the opcode, for those that are one instruction as they are. */
#define SAME(nir, op) [nir_op_##nir] = (VP870_OP_##op + 1)

static const uint8_t direct_ops[nir_num_opcodes] = {
   SAME(fadd, FADD),
   SAME(fsub, FSUB),
   SAME(fmul, FMUL),
   SAME(ffma, FFMA),
   SAME(fsqrt, FSQRT),
   SAME(fsat, FSAT),
   SAME(fneg, FNEG),
   SAME(fabs, FABS),
   SAME(ffloor, FFLOOR),
   SAME(fceil, FCEIL),
   SAME(ftrunc, FTRUNC),
   SAME(fround_even, FRND),
   SAME(flt, FLT),
   SAME(feq, FEQ),
   SAME(fneu, FNE),
   SAME(f2i32, F2I),
   SAME(f2i16, F2I),
   SAME(f2i8, F2I),
   SAME(f2u16, F2I),
   SAME(f2u8, F2I),
   SAME(i2f32, I2F),
   SAME(i2f16, I2F),
   SAME(iadd, IADD),
   SAME(isub, ISUB),
   SAME(imul, IMUL),
   SAME(amul, IMUL),
   SAME(imul_high, IMULH),
   SAME(umul_high, UMULH),
   SAME(iabs, IABS),
   SAME(imin, IMIN),
   SAME(imax, IMAX),
   SAME(umin, UMIN),
   SAME(umax, UMAX),
   SAME(iand, IAND),
   SAME(ior, IOR),
   SAME(ixor, IXOR),
   SAME(ishl, ISHL),
   SAME(ishr, ISHR),
   SAME(ushr, USHR),
   SAME(bit_count, POPCNT),
   SAME(uclz, CLZ),
   SAME(bitfield_reverse, BITREV),
   SAME(ilt, ILT),
   SAME(ult, ULT),
   SAME(ieq, IEQ),
   SAME(ine, INE),
   SAME(unpack_half_2x16_split_x, H2F),
};

static vp870_value
to_number(struct vp870_builder *b, vp870_value condition, uint32_t one)
{
   return OP3(SEL, condition, vp870_imm(one), vp870_imm(0));
}

static bool
is_never_nan(const struct vp870_builder *b, vp870_value v, unsigned depth)
{
   const struct vp870_node *def =
      vp870_is_reg(v) && depth ? vp870_reg(b->ir, v)->def : NULL;

   if (!def)
      return vp870_is_imm(v) && !isnan(uif(v.value));

   if (def->instr.op == VP870_OP_FMIN || def->instr.op == VP870_OP_FMAX)
      return is_never_nan(b, def->instr.src[1], depth - 1);
   return def->instr.op == VP870_OP_FSAT || def->instr.op == VP870_OP_I2F;
}

/* Programs rely on a number winning over a NaN. The machine gives the second
 * source then, so that must not be the NaN.
 */
static vp870_value
min_or_max(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
           vp870_value y)
{
   const bool swap = vp870_is_imm(x) || (!vp870_varies(x) && vp870_varies(y));
   const vp870_value first = swap ? y : x, second = swap ? x : y;

   if (is_never_nan(b, second, 16))
      return vp870_op2(b, op, first, second);
   if (is_never_nan(b, first, 16))
      return vp870_op2(b, op, second, first);

   const vp870_value loser =
      vp870_immf(op == VP870_OP_FMIN ? INFINITY : -INFINITY);

   return vp870_op2(b, op, first, vp870_op2(b, op, second, loser));
}

static vp870_value
divide(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const float divisor = vp870_is_imm(y) ? fabsf(uif(y.value)) : 0.0f;
   const bool power_of_two = !(y.value & BITFIELD_MASK(23));

   if (power_of_two && divisor >= 0x1p-126f && divisor <= 0x1p126f)
      return OPF(FMUL, x, 1.0f / uif(y.value));
   return OP2(FDIV, x, y);
}

/* Gives exactly x at 0 and y at 1. */
static vp870_value
interpolate(struct vp870_builder *b, vp870_value x, vp870_value y,
            vp870_value t)
{
   if (vp870_is(x, 0))
      return OP2(FMUL, t, y);

   if (vp870_is_imm(x) && vp870_is_imm(y)) {
      const float span = uif(y.value) - uif(x.value);

      if (span + uif(x.value) == uif(y.value))
         return OP3(FFMA, t, vp870_immf(span), x);
   }

   const vp870_value rest = OP3(FFNMA, t, x, x);

   return vp870_is(y, 0) ? rest : OP3(FFMA, t, y, rest);
}

static vp870_value
float_sign(struct vp870_builder *b, vp870_value x)
{
   const vp870_value sign = OPI(IAND, x, SIGN_BIT);
   const vp870_value one = OPI(IOR, sign, fui(1.0f));

   return OP3(SEL, OP2(FLT, vp870_imm(0), OP1(FABS, x)), one, sign);
}

static vp870_value
select_float(struct vp870_builder *b, nir_op op, vp870_value x, vp870_value y,
             vp870_value z, bool *known)
{
   switch (op) {
   case nir_op_fmin:
      return min_or_max(b, VP870_OP_FMIN, x, y);
   case nir_op_fmax:
      return min_or_max(b, VP870_OP_FMAX, x, y);
   case nir_op_fsat_signed:
      return OPF(FMIN, OPF(FMAX, x, -1.0f), 1.0f);
   case nir_op_fdiv:
      return divide(b, x, y);
   case nir_op_frcp:
      return OP2(FDIV, vp870_immf(1.0f), x);
   case nir_op_frsq:
      return OP2(FDIV, vp870_immf(1.0f), OP1(FSQRT, x));
   case nir_op_ffract:
      return OP2(FSUB, x, OP1(FFLOOR, x));
   case nir_op_fmod:
      return OP3(FFNMA, y, OP1(FFLOOR, divide(b, x, y)), x);
   case nir_op_frem:
      return OP3(FFNMA, y, OP1(FTRUNC, divide(b, x, y)), x);
   case nir_op_flrp:
      return interpolate(b, x, y, z);
   case nir_op_fsign:
      return float_sign(b, x);
   case nir_op_fexp2:
      return vp870_exp2(b, x);
   case nir_op_flog2:
      return vp870_log2(b, x);
   case nir_op_fpow:
      return vp870_pow(b, x, y);
   case nir_op_fsin:
      return vp870_sin(b, x);
   case nir_op_fcos:
      return vp870_cos(b, x);
   case nir_op_fge:
      return OP2(FLE, y, x);
   case nir_op_slt:
      return to_number(b, OP2(FLT, x, y), fui(1.0f));
   case nir_op_sge:
      return to_number(b, OP2(FLE, y, x), fui(1.0f));
   case nir_op_seq:
      return to_number(b, OP2(FEQ, x, y), fui(1.0f));
   case nir_op_sne:
      return to_number(b, OP2(FNE, x, y), fui(1.0f));
   case nir_op_fcsel:
      return OP3(SEL, OPI(FNE, x, 0), y, z);
   default:
      *known = false;
      return x;
   }
}

/* Narrow values arrive widened, and the caller narrows the result. */
static vp870_value
select_conversion(struct vp870_builder *b, nir_op op, vp870_value x,
                  vp870_value y, bool *known)
{
   switch (op) {
   case nir_op_f2f16:
   case nir_op_f2f16_rtne:
   case nir_op_f2f32:
   case nir_op_i2i8:
   case nir_op_i2i16:
   case nir_op_i2i32:
   case nir_op_u2u8:
   case nir_op_u2u16:
   case nir_op_u2u32:
   case nir_op_unpack_32_2x16_split_x:
      return x;
   case nir_op_unpack_32_2x16_split_y:
      return OPI(USHR, x, 16);
   case nir_op_pack_32_2x16_split:
      return OP2(IOR, x, OPI(ISHL, y, 16));
   case nir_op_unpack_half_2x16_split_y:
      return OP1(H2F, OPI(USHR, x, 16));
   case nir_op_u2f16:
   case nir_op_u2f32:
      return vp870_u2f(b, x);
   case nir_op_f2u32:
      return vp870_f2u(b, x);
   case nir_op_b2f16:
   case nir_op_b2f32:
      return to_number(b, x, fui(1.0f));
   case nir_op_b2i8:
   case nir_op_b2i16:
   case nir_op_b2i32:
      return to_number(b, x, 1);
   case nir_op_b2b32:
      return to_number(b, x, ~0u);
   case nir_op_b2b1:
      return OPI(INE, x, 0);
   default:
      *known = false;
      return x;
   }
}

static vp870_value
extract(struct vp870_builder *b, bool is_signed, vp870_value x,
        vp870_value offset, vp870_value bits)
{
   if (!is_signed && vp870_is_imm(bits))
      return OPI(IAND, OP2(USHR, x, offset),
                 BITFIELD_MASK(MIN2(bits.value, 32)));

   const vp870_value below = OP2(ISUB, vp870_imm(32), bits);
   const vp870_value top = OP2(ISHL, x, OP2(ISUB, below, offset));
   const vp870_value field =
      vp870_op2(b, is_signed ? VP870_OP_ISHR : VP870_OP_USHR, top, below);

   return OP3(SEL, OPI(IEQ, bits, 0), vp870_imm(0), field);
}

static vp870_value
extract_part(struct vp870_builder *b, bool is_signed, vp870_value x,
             vp870_value index, unsigned bits)
{
   return extract(b, is_signed, x, OPI(IMUL, index, bits), vp870_imm(bits));
}

static vp870_value
insert(struct vp870_builder *b, vp870_value base, vp870_value x,
       vp870_value offset, vp870_value bits)
{
   const vp870_value ones =
      OP2(USHR, vp870_imm(~0u), OP2(ISUB, vp870_imm(32), bits));
   const vp870_value low = OP3(SEL, OPI(IEQ, bits, 0), vp870_imm(0), ones);
   const vp870_value mask = OP2(ISHL, low, offset);
   const vp870_value field = OP2(IAND, OP2(ISHL, x, offset), mask);

   return OP2(IOR, field, OP2(IANDN, base, mask));
}

static vp870_value
highest_bit(struct vp870_builder *b, vp870_value x)
{
   return OP2(ISUB, vp870_imm(31), OP1(CLZ, x));
}

static vp870_value
select_integer(struct vp870_builder *b, nir_op op, const vp870_value *src,
               bool *known)
{
   const vp870_value x = src[0], y = src[1];

   switch (op) {
   case nir_op_ineg:
      return OP2(ISUB, vp870_imm(0), x);
   case nir_op_inot:
      return NOT(x);
   case nir_op_isign:
      return OPI(IMIN, OPI(IMAX, x, -1), 1);
   case nir_op_ige:
      return OP2(ILE, y, x);
   case nir_op_uge:
      return OP2(ULE, y, x);
   case nir_op_uadd_carry:
      return to_number(b, OP2(ULT, OP2(IADD, x, y), x), 1);
   case nir_op_usub_borrow:
      return to_number(b, OP2(ULT, x, y), 1);
   case nir_op_uadd_sat:
      return OP2(IADD, OP2(UMIN, x, NOT(y)), y);
   case nir_op_usub_sat:
      return OP2(ISUB, OP2(UMAX, x, y), y);
   case nir_op_ufind_msb:
      return highest_bit(b, x);
   case nir_op_ifind_msb:
      return highest_bit(b, OP2(IXOR, x, OPI(ISHR, x, 31)));
   case nir_op_find_lsb:
      return highest_bit(b, OP2(IAND, x, OP2(ISUB, vp870_imm(0), x)));
   case nir_op_extract_u8:
   case nir_op_extract_i8:
      return extract_part(b, op == nir_op_extract_i8, x, y, 8);
   case nir_op_extract_u16:
   case nir_op_extract_i16:
      return extract_part(b, op == nir_op_extract_i16, x, y, 16);
   case nir_op_ubitfield_extract:
   case nir_op_ibitfield_extract:
      return extract(b, op == nir_op_ibitfield_extract, x, y, src[2]);
   case nir_op_ubfe:
   case nir_op_ibfe:
      return extract(b, op == nir_op_ibfe, x, OPI(IAND, y, 31),
                     OPI(IAND, src[2], 31));
   case nir_op_bitfield_insert:
      return insert(b, x, y, src[2], src[3]);
   default:
      *known = false;
      return x;
   }
}

bool
vp870_select_word_op(struct vp870_builder *b, nir_op op, const vp870_value *src,
                     vp870_value *result)
{
   bool known = true;

   if (direct_ops[op]) {
      *result = vp870_op3(b, direct_ops[op] - 1, src[0], src[1], src[2]);
      return true;
   }

   *result = select_float(b, op, src[0], src[1], src[2], &known);
   if (known)
      return true;

   known = true;
   *result = select_conversion(b, op, src[0], src[1], &known);
   if (known)
      return true;

   known = true;
   *result = select_integer(b, op, src, &known);
   return known;
}
