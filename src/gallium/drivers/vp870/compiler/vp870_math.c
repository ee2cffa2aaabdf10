/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The functions that the machine lacks, as short sequences of those that it
 * has. The polynomials are minimax fits, good to about 2^-22.
 */

#include <float.h>

#include "compiler/vp870_builder.h"

/* Adding this to a small float leaves the nearest integer in the low bits. */
#define ROUNDING_BIAS 0x1.8p23f

#define MANTISSA_BITS 23
#define EXPONENT_BIAS 127

/* Coefficients go from the highest power down. */
static vp870_value
polynomial(struct vp870_builder *b, vp870_value x, const float *coefficients,
           unsigned count)
{
   vp870_value sum = vp870_immf(coefficients[0]);

   for (unsigned i = 1; i < count; i++)
      sum = OP3(FFMA, sum, x, vp870_immf(coefficients[i]));
   return sum;
}

/* For x from -127, which gives zero, to 128, which gives infinity. */
static vp870_value
exp2_in_range(struct vp870_builder *b, vp870_value x)
{
   static const float fit[] = {
      0.00186713066f, 0.00901702887f, 0.0557999144f,
      0.24016445f,    0.693151312f,   1.0f,
   };
   const vp870_value whole = OP1(FFLOOR, x);
   const vp870_value mantissa =
      polynomial(b, OP2(FSUB, x, whole), fit, ARRAY_SIZE(fit));
   const vp870_value exponent = OPF(FADD, whole, ROUNDING_BIAS + EXPONENT_BIAS);

   return OP2(FMUL, mantissa, OPI(ISHL, exponent, MANTISSA_BITS));
}

vp870_value
vp870_exp2(struct vp870_builder *b, vp870_value x)
{
   /* In this order the limits let a NaN through. */
   x = OP2(FMAX, vp870_immf(-EXPONENT_BIAS), x);
   return exp2_in_range(b, OP2(FMIN, vp870_immf(EXPONENT_BIAS + 1), x));
}

static vp870_value
log2_of_normal(struct vp870_builder *b, vp870_value x)
{
   static const float fit[] = {
      -0.149721571f, 0.235701889f, -0.248323614f, 0.286869971f,
      -0.360263485f, 0.480931123f, -0.721352486f, 1.44269492f,
   };

   /* The mantissa is taken from sqrt(1/2) to sqrt(2). */
   const uint32_t lowest = fui(M_SQRT1_2);
   const vp870_value above = OPI(ISUB, x, lowest);
   const vp870_value exponent = OP1(I2F, OPI(ISHR, above, MANTISSA_BITS));
   const vp870_value mantissa =
      OPI(IADD, OPI(IAND, above, BITFIELD_MASK(MANTISSA_BITS)), lowest);
   const vp870_value t = OPF(FSUB, mantissa, 1.0f);

   return OP3(FFMA, polynomial(b, t, fit, ARRAY_SIZE(fit)), t, exponent);
}

vp870_value
vp870_log2(struct vp870_builder *b, vp870_value x)
{
   vp870_value result = log2_of_normal(b, x);

   result = OP3(SEL, OPF(FLT, x, INFINITY), result, x);

   const vp870_value edge =
      OP3(SEL, OPF(FEQ, x, 0.0f), vp870_immf(-INFINITY), vp870_immf(NAN));

   return OP3(SEL, OP2(FLT, vp870_imm(0), x), result, edge);
}

static vp870_value
integer_power(struct vp870_builder *b, vp870_value x, unsigned n)
{
   vp870_value power = x;

   for (unsigned bit = util_logbase2(n); bit-- > 0;) {
      power = OP2(FMUL, power, power);
      if (n & BITFIELD_BIT(bit))
         power = OP2(FMUL, power, x);
   }
   return power;
}

/* A base that is negative or NaN counts as zero, and 0 to the 0 is 1. */
vp870_value
vp870_pow(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const float n = vp870_is_imm(y) ? uif(y.value) : 0.0f;

   if (n >= 1.0f && n <= 256.0f && n == (float)(unsigned)n)
      return integer_power(b, OPF(FMAX, x, 0.0f), n);

   const vp870_value normal = log2_of_normal(b, x);
   const vp870_value logarithm =
      OP3(SEL, OP2(FLT, vp870_imm(0), x), normal, vp870_immf(-FLT_MAX));
   const vp870_value power = OPF(FMAX, OP2(FMUL, logarithm, y), -EXPONENT_BIAS);

   return exp2_in_range(b, OPF(FMIN, power, EXPONENT_BIAS + 1));
}

/* The sine of x - turns * pi, which is within a quarter turn of zero, negated
 * if `parity` is odd. An angle too large to reduce still gives a value in range.
 */
static vp870_value
reduced_sine(struct vp870_builder *b, vp870_value x, vp870_value turns,
             vp870_value parity)
{
   static const float fit[] = {
      2.60548126e-06f,
      -0.000198094748f,
      0.00833306461f,
      -0.166666595f,
   };
   const float pi = M_PI;

   x = OP3(FFNMA, turns, vp870_immf(pi), x);
   x = OP3(FFNMA, turns, vp870_immf(M_PI - pi), x);
   x = OP2(IXOR, x, OPI(ISHL, parity, 31));

   const vp870_value square = OP2(FMUL, x, x);
   const vp870_value cube = OP2(FMUL, square, x);
   const vp870_value sine =
      OP3(FFMA, polynomial(b, square, fit, ARRAY_SIZE(fit)), cube, x);

   return OPF(FMIN, OPF(FMAX, sine, -1.0f), 1.0f);
}

vp870_value
vp870_sin(struct vp870_builder *b, vp870_value x)
{
   const vp870_value biased =
      OP3(FFMA, x, vp870_immf(M_1_PI), vp870_immf(ROUNDING_BIAS));

   return reduced_sine(b, x, OPF(FSUB, biased, ROUNDING_BIAS), biased);
}

vp870_value
vp870_cos(struct vp870_builder *b, vp870_value x)
{
   const vp870_value shifted =
      OP3(FFMA, x, vp870_immf(M_1_PI), vp870_immf(0.5f));
   const vp870_value biased = OPF(FADD, shifted, ROUNDING_BIAS);
   const vp870_value turns = OPF(FSUB, OPF(FSUB, biased, ROUNDING_BIAS), 0.5f);

   return reduced_sine(b, x, turns, biased);
}

vp870_value
vp870_u2f(struct vp870_builder *b, vp870_value x)
{
   if (vp870_nonzero_bits(b, x) <= INT32_MAX)
      return OP1(I2F, x);

   const vp870_value high = OP1(I2F, OPI(USHR, x, 16));
   const vp870_value low = OP1(I2F, OPI(IAND, x, 0xffff));

   return OP3(FFMA, high, vp870_immf(0x1p16f), low);
}

/* No less than x, as far as the usual ways to pack a channel show. */
static float
upper_bound(const struct vp870_builder *b, vp870_value x, unsigned depth)
{
   const struct vp870_node *def =
      vp870_is_reg(x) && depth ? vp870_reg(b->ir, x)->def : NULL;

   if (!def)
      return vp870_is_imm(x) ? uif(x.value) : INFINITY;

   const vp870_value *src = def->instr.src;
   const bool scales = vp870_is_imm(src[1]) && uif(src[1].value) > 0.0f;

   switch (def->instr.op) {
   case VP870_OP_FSAT:
      return 1.0f;
   case VP870_OP_FMIN:
      return upper_bound(b, src[1], 0);
   case VP870_OP_FRND:
   case VP870_OP_FFLOOR:
      return upper_bound(b, src[0], depth - 1) + 1.0f;
   case VP870_OP_FMUL:
   case VP870_OP_FFMA:
      if (!scales)
         return INFINITY;
      return upper_bound(b, src[0], depth - 1) * uif(src[1].value) +
             upper_bound(b, src[2], 0);
   default:
      return INFINITY;
   }
}

/* A large number saturates. A negative one wraps, as a signed integer would. */
vp870_value
vp870_f2u(struct vp870_builder *b, vp870_value x)
{
   const vp870_value small = OP1(F2I, x);

   if (upper_bound(b, x, 4) < 0x1p30f)
      return small;

   /* Out of range, the excess has only its top bit set. */
   const vp870_value excess = OP1(F2I, OPF(FSUB, x, 0x1p31f));
   const vp870_value large =
      OPI(IOR, OP2(IOR, excess, OPI(ISHR, excess, 31)), 0x80000000);

   return OP3(SEL, OP2(FLE, vp870_immf(0x1p31f), x), large, small);
}
