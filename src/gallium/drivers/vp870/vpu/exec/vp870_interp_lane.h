/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What each lane-wise opcode does to one lane: the ISA's reference.
 *
 * The functions have no branches that a compiler cannot turn into selections,
 * so that a loop over a wave becomes vector code.
 */

#pragma once

#include <math.h>
#include <string.h>

#include "util/detect_arch.h"
#include "util/u_math.h"
#include "vpu/exec/vp870_interp.h"

#if DETECT_ARCH_SSE
#include <immintrin.h>
#endif

#define LANE_FUNCTION static ALWAYS_INLINE

/* In vp870_float_mode_enter()'s mode, x86 flushes just as the ISA does. */
#ifdef VP870_INTERP_AVX2
#define HOST_FLUSHES true
#else
#define HOST_FLUSHES false
#endif

#if DETECT_ARCH_SSE && !defined(__FMA__)
/* libm's emulation is slow, and assumes that denormals are kept. The product
 * of floats is exact as a double, and a sum rounded to odd rounds again safely.
 */
LANE_FUNCTION float
f32_fused(float x, float y, float z)
{
   const double product = (double)x * y, sum = product + z;
   const double addend_part = sum - product;
   const double error = (product - (sum - addend_part)) + (z - addend_part);
   union di odd = {.d = sum};
   const uint64_t inexact = fabs(error) > 0;
   const uint64_t rounded_away = ((union di){.d = error}.ui ^ odd.ui) >> 63;

   odd.ui = (odd.ui - (inexact & rounded_away)) | inexact;
   return (float)odd.d;
}

static inline double
f64_fused(double x, double y, double z)
{
   const unsigned mode = _mm_getcsr();
   volatile double ordered = x;

   _mm_setcsr(VP870_MXCSR_IEEE);
   ordered = fma(ordered, y, z);
   _mm_setcsr(mode);
   return ordered;
}
#else
#define f32_fused fmaf
#define f64_fused fma
#endif

#define FLOAT         float
#define BITS          uint32_t
#define MANTISSA_BITS 23
#define FN(name)      f32_##name
#define MATH(name)    name##f
#include "vpu/exec/vp870_interp_float.h"

#define FLOAT         double
#define BITS          uint64_t
#define MANTISSA_BITS 52
#define FN(name)      f64_##name
#define MATH(name)    name
#include "vpu/exec/vp870_interp_float.h"

#define F32_SIGN      0x80000000u
#define F32_ONE       0x3f800000u
#define F32_QUIET_NAN 0x7fc00000u

/* Adding one half leaves a half denormal's bits at the bottom of a float. */
LANE_FUNCTION uint32_t
float_to_half(uint32_t a)
{
   const uint32_t magnitude = a & ~F32_SIGN;
   const uint32_t normal =
      (magnitude - fui(0x1p-15f) + 0xfff + (a >> 13 & 1)) >> 13;
   const uint32_t denormal = fui(uif(magnitude) + 0.5f) - fui(0.5f);
   const uint32_t number =
      magnitude < fui(0x1p-14f) ? denormal : MIN2(normal, 0x7c00);

   return (a >> 16 & 0x8000) |
          (f32_is_nan(a) ? 0x7e00 | (a >> 13 & 0x3ff) : number);
}

LANE_FUNCTION uint32_t
half_to_float(uint32_t a)
{
   const uint32_t magnitude = a & 0x7fff, widened = magnitude << 13;
   uint32_t bits = widened + fui(0x1p-15f);

   bits = magnitude < 0x400 ? fui((float)(int32_t)magnitude * 0x1p-24f) : bits;
   bits = magnitude == 0x7c00 ? fui(INFINITY) : bits;
   bits = magnitude > 0x7c00 ? widened | F32_QUIET_NAN : bits;
   return (a & 0x8000) << 16 | bits;
}

LANE_FUNCTION uint64_t
float_to_double(uint32_t a)
{
   const uint64_t nan = (uint64_t)(a & F32_SIGN) << 32 | 0x7ff8ull << 48 |
                        (uint64_t)(a & 0x3fffff) << 29;

   return f32_is_nan(a) ? nan : f64_bits(f32_value(f32_flush(a)));
}

LANE_FUNCTION uint32_t
double_to_float(uint64_t a)
{
   const double x = f64_value(a);
   const uint32_t nan =
      (a >> 32 & F32_SIGN) | F32_QUIET_NAN | (a >> 29 & 0x3fffff);

   return f64_is_nan(a) ? nan
                        : f32_settle(f32_flush(fui((float)x)), (float)(x + x));
}

LANE_FUNCTION uint32_t
double_to_unsigned(double x)
{
   return x > 0 ? (uint32_t)MIN2(x, (double)UINT32_MAX) : 0;
}

LANE_FUNCTION int32_t
sext(uint32_t a, unsigned bits)
{
   return (int32_t)(a << (32 - bits)) >> (32 - bits);
}

LANE_FUNCTION uint32_t
dot_of_bytes(uint32_t a, uint32_t b)
{
   const int32_t sum =
      (int32_t)(a & 0xff) * sext(b, 8) + (int32_t)(a >> 8) * sext(b >> 8, 8);

   return CLAMP(sum, INT16_MIN, INT16_MAX);
}

LANE_FUNCTION uint32_t
top_bit_masks(uint32_t bytes)
{
   return (bytes >> 7 & 0x01010101) * 0xff;
}

#define WORD_OP(name, expression)                                              \
   LANE_FUNCTION uint32_t lane_##name(uint32_t a, uint32_t b, uint32_t c)      \
   {                                                                           \
      return (expression);                                                     \
   }

/* In the expression x and y are one element of each source, zero-extended. */
#define ELEMENT(name, mask, shift)                                             \
   ((element_##name(a >> (shift) & (mask), b >> (shift) & (mask), a, b) &      \
     (mask))                                                                   \
    << (shift))

#define ELEMENT_FUNCTION(name, expression)                                     \
   LANE_FUNCTION uint32_t element_##name(uint32_t x, uint32_t y, uint32_t a,   \
                                         uint32_t b)                           \
   {                                                                           \
      return (expression);                                                     \
   }

#define HALF_OP(name, expression)                                              \
   ELEMENT_FUNCTION(name, expression)                                          \
   WORD_OP(name, ELEMENT(name, 0xffff, 0) | ELEMENT(name, 0xffff, 16))

#define BYTE_OP(name, expression)                                              \
   ELEMENT_FUNCTION(name, expression)                                          \
   WORD_OP(name, ELEMENT(name, 0xff, 0) | ELEMENT(name, 0xff, 8) |             \
                    ELEMENT(name, 0xff, 16) | ELEMENT(name, 0xff, 24))

/* A source that is a single word arrives zero-extended in a. */
#define DOUBLE_OP(name, expression)                                            \
   static inline uint64_t lane_##name(uint64_t a, uint64_t b, uint64_t c)      \
   {                                                                           \
      return (expression);                                                     \
   }

/* clang-format off */
WORD_OP(mov, a)
WORD_OP(sel, a ? b : c)

WORD_OP(fadd, f32_add(a, b))
WORD_OP(fsub, f32_result(f32_value(a) - f32_value(b), a, b, 0))
WORD_OP(fmul, f32_mul(a, b))
WORD_OP(fdiv, f32_div(a, b))
WORD_OP(fsqrt, f32_sqrt(a))
WORD_OP(ffma, f32_fma(a, b, c, 0, 0))
WORD_OP(ffms, f32_fma(a, b, c, 0, F32_SIGN))
WORD_OP(ffnma, f32_fma(a, b, c, F32_SIGN, 0))
WORD_OP(fmin, f32_min(a, b))
WORD_OP(fmax, f32_max(a, b))
WORD_OP(fsat, f32_value(a) > 0 ? MIN2(a, F32_ONE) : 0)
WORD_OP(fneg, a ^ F32_SIGN)
WORD_OP(fabs, a & ~F32_SIGN)
WORD_OP(ffloor, f32_floor(a))
WORD_OP(fceil, f32_ceil(a))
WORD_OP(ftrunc, f32_trunc(a))
WORD_OP(frnd, f32_rint(a))
WORD_OP(flt, f32_value(a) < f32_value(b))
WORD_OP(fle, f32_value(a) <= f32_value(b))
WORD_OP(feq, f32_value(a) == f32_value(b))
WORD_OP(fne, f32_value(a) != f32_value(b))

WORD_OP(f2i, f32_to_int(uif(a)))
WORD_OP(f2i_rte, f32_to_int(rintf(uif(a))))
WORD_OP(i2f, fui((float)(int32_t)a))
WORD_OP(f2h, float_to_half(a))
WORD_OP(h2f, half_to_float(a))

WORD_OP(iadd, a + b)
WORD_OP(isub, a - b)
WORD_OP(imul, a * b)
WORD_OP(imulh, (int64_t)(int32_t)a * (int32_t)b >> 32)
WORD_OP(umulh, (uint64_t)a * b >> 32)
WORD_OP(iabs, (int32_t)a < 0 ? -a : a)
WORD_OP(imin, MIN2((int32_t)a, (int32_t)b))
WORD_OP(imax, MAX2((int32_t)a, (int32_t)b))
WORD_OP(umin, MIN2(a, b))
WORD_OP(umax, MAX2(a, b))
WORD_OP(iand, a & b)
WORD_OP(iandn, a & ~b)
WORD_OP(ior, a | b)
WORD_OP(ixor, a ^ b)
WORD_OP(ishl, a << b % 32)
WORD_OP(ishr, (int32_t)a >> b % 32)
WORD_OP(ushr, a >> b % 32)
WORD_OP(popcnt, util_bitcount(a))
WORD_OP(clz, 32 - util_last_bit(a))
WORD_OP(bitrev, util_bitreverse(a))
WORD_OP(ilt, (int32_t)a < (int32_t)b)
WORD_OP(ile, (int32_t)a <= (int32_t)b)
WORD_OP(ult, a < b)
WORD_OP(ule, a <= b)
WORD_OP(ieq, a == b)
WORD_OP(ine, a != b)

HALF_OP(add16, x + y)
HALF_OP(sub16, x - y)
HALF_OP(uaddsat16, MIN2(x + y, 0xffff))
HALF_OP(usubsat16, MAX2(x, y) - y)
HALF_OP(mul16, x * y)
HALF_OP(umulh16, x * y >> 16)
HALF_OP(mulrs16, (sext(x, 16) * sext(y, 16) + 0x4000) >> 15)
HALF_OP(umin16, MIN2(x, y))
HALF_OP(imin16, MIN2(sext(x, 16), sext(y, 16)))
HALF_OP(imax16, MAX2(sext(x, 16), sext(y, 16)))
HALF_OP(shl16, x << b % 16)
HALF_OP(ishr16, sext(x, 16) >> b % 16)
HALF_OP(ushr16, x >> b % 16)
WORD_OP(dot16, (uint32_t)(sext(a, 16) * sext(b, 16)) +
               (uint32_t)(sext(a >> 16, 16) * sext(b >> 16, 16)))

BYTE_OP(uaddsat8, MIN2(x + y, 0xff))
BYTE_OP(usubsat8, MAX2(x, y) - y)
BYTE_OP(umin8, MIN2(x, y))
BYTE_OP(umax8, MAX2(x, y))
BYTE_OP(uavg8, (x + y + 1) >> 1)
HALF_OP(dot8, dot_of_bytes(x, y))
BYTE_OP(bperm, a >> y % 4 * 8 & ~top_bit_masks(y))
WORD_OP(bsel, a ^ ((a ^ b) & top_bit_masks(c)))

DOUBLE_OP(dadd, f64_add(a, b))
DOUBLE_OP(dmul, f64_mul(a, b))
DOUBLE_OP(ddiv, f64_div(a, b))
DOUBLE_OP(dsqrt, f64_sqrt(a))
DOUBLE_OP(dfma, f64_fma(a, b, c, 0, 0))
DOUBLE_OP(dmin, f64_min(a, b))
DOUBLE_OP(dmax, f64_max(a, b))
DOUBLE_OP(dfloor, f64_floor(a))
DOUBLE_OP(dceil, f64_ceil(a))
DOUBLE_OP(dtrunc, f64_trunc(a))
DOUBLE_OP(drnd, f64_rint(a))
DOUBLE_OP(dlt, f64_value(a) < f64_value(b))
DOUBLE_OP(dle, f64_value(a) <= f64_value(b))
DOUBLE_OP(deq, f64_value(a) == f64_value(b))
DOUBLE_OP(dne, f64_value(a) != f64_value(b))
DOUBLE_OP(f2d, float_to_double(a))
DOUBLE_OP(i2d, f64_bits((int32_t)a))
DOUBLE_OP(u2d, f64_bits((uint32_t)a))
DOUBLE_OP(d2f, double_to_float(a))
DOUBLE_OP(d2i, f64_to_int(f64_value(a)))
DOUBLE_OP(d2u, double_to_unsigned(f64_value(a)))
/* clang-format on */
