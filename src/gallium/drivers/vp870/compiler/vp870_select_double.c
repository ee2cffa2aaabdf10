/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Operations on 64-bit floats, and moves of 64-bit values. NIR lowers the
 * arithmetic of 64-bit integers.
 */

#include <float.h>

#include "compiler/vp870_select.h"

#define SIGN_BIT 0x80000000u
#define ONE_HIGH 0x3ff00000u

struct pair {
   vp870_value low, high;
};

static const struct pair zero = {{VP870_FILE_LITERAL, 0},
                                 {VP870_FILE_LITERAL, 0}};
static const struct pair one = {{VP870_FILE_LITERAL, 0},
                                {VP870_FILE_LITERAL, ONE_HIGH}};

/* Takes as many words of the sources as the instruction has, and gives as many
 * as it makes.
 */
static struct pair
op3(struct vp870_builder *b, enum vp870_opcode op, struct pair x, struct pair y,
    struct pair z)
{
   struct vp870_instr instr = {
      .op = op,
      .num_dests = strlen(vp870_opcode_infos[op].dests),
      .num_srcs = strlen(vp870_opcode_infos[op].srcs),
      .src = {x.low, x.high, y.low, y.high, z.low, z.high},
   };
   const vp870_value *dest = vp870_emit(b, &instr, true)->instr.dest;

   return (struct pair){dest[0], dest[1]};
}

#define D1(op, x)       op3(b, VP870_OP_##op, x, zero, zero)
#define D2(op, x, y)    op3(b, VP870_OP_##op, x, y, zero)
#define D3(op, x, y, z) op3(b, VP870_OP_##op, x, y, z)

static struct pair
negate(struct vp870_builder *b, struct pair x)
{
   return (struct pair){x.low, OPI(IXOR, x.high, SIGN_BIT)};
}

static struct pair
sign(struct vp870_builder *b, struct pair x)
{
   const vp870_value bit = OPI(IAND, x.high, SIGN_BIT);
   const vp870_value unit = OPI(IOR, bit, ONE_HIGH);

   return (struct pair){zero.low, OP3(SEL, D2(DNE, x, zero).low, unit, bit)};
}

/* The machine flushes the last few values below the least normal float, which
 * IEEE 754 rounds up to it.
 */
static vp870_value
to_float(struct vp870_builder *b, struct pair x)
{
   const vp870_value result = D1(D2F, x).low;
   const vp870_value near = OPI(IEQ, OPI(IAND, x.high, ~SIGN_BIT), 0x380fffff);
   const vp870_value rounds_up =
      OP2(IAND, near, OP2(ULE, vp870_imm(0xe0000000), x.low));

   return OP3(SEL, rounds_up, OPI(IOR, result, fui(FLT_MIN)), result);
}

static bool
select_pair(struct vp870_builder *b, nir_op op, struct pair x, struct pair y,
            struct pair z, struct pair *r)
{
   static const struct {
      nir_op nir;
      enum vp870_opcode op;
   } direct[] = {
      {nir_op_fadd, VP870_OP_DADD},        {nir_op_fmul, VP870_OP_DMUL},
      {nir_op_fdiv, VP870_OP_DDIV},        {nir_op_fsqrt, VP870_OP_DSQRT},
      {nir_op_ffma, VP870_OP_DFMA},        {nir_op_fmin, VP870_OP_DMIN},
      {nir_op_fmax, VP870_OP_DMAX},        {nir_op_ffloor, VP870_OP_DFLOOR},
      {nir_op_fceil, VP870_OP_DCEIL},      {nir_op_ftrunc, VP870_OP_DTRUNC},
      {nir_op_fround_even, VP870_OP_DRND}, {nir_op_flt, VP870_OP_DLT},
      {nir_op_feq, VP870_OP_DEQ},          {nir_op_fneu, VP870_OP_DNE},
      {nir_op_f2f64, VP870_OP_F2D},        {nir_op_i2f64, VP870_OP_I2D},
      {nir_op_u2f64, VP870_OP_U2D},        {nir_op_f2i32, VP870_OP_D2I},
      {nir_op_f2u32, VP870_OP_D2U},
   };

   for (unsigned i = 0; i < ARRAY_SIZE(direct); i++) {
      if (direct[i].nir == op) {
         *r = op3(b, direct[i].op, x, y, z);
         return true;
      }
   }

   switch (op) {
   case nir_op_fsub:
      *r = D2(DADD, x, negate(b, y));
      return true;
   case nir_op_fneg:
      *r = negate(b, x);
      return true;
   case nir_op_fabs:
      *r = (struct pair){x.low, OPI(IAND, x.high, ~SIGN_BIT)};
      return true;
   case nir_op_fsat:
      *r = D2(DMIN, D2(DMAX, x, zero), one);
      return true;
   case nir_op_fsign:
      *r = sign(b, x);
      return true;
   case nir_op_frcp:
      *r = D2(DDIV, one, x);
      return true;
   case nir_op_frsq:
      *r = D2(DDIV, one, D1(DSQRT, x));
      return true;
   case nir_op_ffract:
      *r = D2(DADD, x, negate(b, D1(DFLOOR, x)));
      return true;
   case nir_op_fmod:
   case nir_op_frem:
      *r = D2(DDIV, x, y);
      *r = op == nir_op_fmod ? D1(DFLOOR, *r) : D1(DTRUNC, *r);
      *r = D2(DADD, x, negate(b, D2(DMUL, y, *r)));
      return true;
   case nir_op_flrp:
      *r = D3(DFMA, z, y, D3(DFMA, negate(b, z), x, x));
      return true;
   case nir_op_f2f32:
      r->low = to_float(b, x);
      return true;
   case nir_op_fge:
      *r = D2(DLE, y, x);
      return true;
   case nir_op_b2f64:
      *r = (struct pair){zero.low, OP3(SEL, x.low, one.high, zero.high)};
      return true;
   case nir_op_pack_64_2x32_split:
      *r = (struct pair){x.low, y.low};
      return true;
   case nir_op_unpack_64_2x32_split_x:
      r->low = x.low;
      return true;
   case nir_op_unpack_64_2x32_split_y:
      r->low = x.high;
      return true;
   default:
      return false;
   }
}

bool
vp870_select_double(struct vp870_builder *b, const nir_alu_instr *alu,
                    const vp870_value *const *src, vp870_value *result)
{
   struct pair in[3] = {zero, zero, zero}, out = zero;
   const unsigned count = MIN2(nir_op_infos[alu->op].num_inputs, 3);

   for (unsigned i = 0; i < count; i++) {
      in[i].low = src[i][0];
      if (nir_src_bit_size(alu->src[i].src) == 64)
         in[i].high = src[i][1];
   }

   if (alu->op == nir_op_f2f64 && nir_src_bit_size(alu->src[0].src) == 64)
      out = in[0];
   else if (!select_pair(b, alu->op, in[0], in[1], in[2], &out))
      return false;

   result[0] = out.low;
   if (alu->def.bit_size == 64)
      result[1] = out.high;
   return true;
}
