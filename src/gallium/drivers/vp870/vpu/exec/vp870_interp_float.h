/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The ISA's arithmetic on one floating-point width, from the host's.
 *
 * The includer defines FLOAT, BITS, MANTISSA_BITS, FN() for our names and
 * MATH() for libm's. The results are the same whether the host keeps denormals
 * or flushes them, before or after rounding, and whatever NaN it makes.
 */

#define SIGN     ((BITS)1 << (sizeof(BITS) * 8 - 1))
#define SMALLEST ((BITS)1 << MANTISSA_BITS)
#define QUIET    (SMALLEST >> 1)
#define INFINITE (SIGN - SMALLEST)

LANE_FUNCTION BITS
FN(bits)(FLOAT value)
{
   BITS bits;

   memcpy(&bits, &value, sizeof(bits));
   return bits;
}

LANE_FUNCTION BITS
FN(flush)(BITS a)
{
   return a & INFINITE ? a : a & SIGN;
}

LANE_FUNCTION FLOAT
FN(value)(BITS a)
{
   const BITS bits = HOST_FLUSHES ? a : FN(flush)(a);
   FLOAT value;

   memcpy(&value, &bits, sizeof(bits));
   return value;
}

LANE_FUNCTION bool
FN(is_nan)(BITS a)
{
   return (a & ~SIGN) > INFINITE;
}

LANE_FUNCTION BITS
FN(result)(FLOAT value, BITS a, BITS b, BITS c)
{
   BITS nan = SIGN | INFINITE;

   nan = FN(is_nan)(c) ? c : nan;
   nan = FN(is_nan)(b) ? b : nan;
   nan = FN(is_nan)(a) ? a : nan;
   return isnan(value) ? nan | QUIET : FN(flush)(FN(bits)(value));
}

/* Hosts differ on results just below the smallest normal number. Twice the
 * result is rounded to full precision on all of them, which settles it.
 */
LANE_FUNCTION BITS
FN(settle)(BITS result, FLOAT doubled)
{
   const BITS tiny = (FN(bits)(doubled) & ~SIGN) == 2 * SMALLEST ? SMALLEST : 0;

   return HOST_FLUSHES || (result & ~SIGN) > SMALLEST ? result
                                                      : (result & SIGN) | tiny;
}

LANE_FUNCTION BITS
FN(add)(BITS a, BITS b)
{
   return FN(result)(FN(value)(a) + FN(value)(b), a, b, 0);
}

LANE_FUNCTION BITS
FN(mul)(BITS a, BITS b)
{
   const FLOAT x = FN(value)(a), y = FN(value)(b);

   return FN(settle)(FN(result)(x * y, a, b, 0), (x + x) * y);
}

LANE_FUNCTION BITS
FN(div)(BITS a, BITS b)
{
   const FLOAT x = FN(value)(a), y = FN(value)(b);

   return FN(settle)(FN(result)(x / y, a, b, 0), (x + x) / y);
}

/* The last two arguments are SIGN or 0, for the product and for the addend. */
LANE_FUNCTION BITS
FN(fma)(BITS a, BITS b, BITS c, BITS flip_product, BITS flip_addend)
{
   const FLOAT x = FN(value)(a ^ flip_product), y = FN(value)(b);
   const FLOAT z = FN(value)(c ^ flip_addend);
   const bool x_is_small = MATH(fabs)(x) < 1;

   return FN(settle)(
      FN(result)(FN(fused)(x, y, z), a, b, c),
      FN(fused)(x_is_small ? x + x : x, x_is_small ? y : y + y, z + z));
}

LANE_FUNCTION BITS
FN(min)(BITS a, BITS b)
{
   return FN(flush)(FN(value)(a) < FN(value)(b) ? a : b);
}

LANE_FUNCTION BITS
FN(max)(BITS a, BITS b)
{
   return FN(flush)(FN(value)(a) > FN(value)(b) ? a : b);
}

#define UNARY(name)                                                            \
   LANE_FUNCTION BITS FN(name)(BITS a)                                         \
   {                                                                           \
      return FN(result)(MATH(name)(FN(value)(FN(flush)(a))), a, 0, 0);         \
   }

UNARY(sqrt)
UNARY(floor)
UNARY(ceil)
UNARY(trunc)
UNARY(rint)

LANE_FUNCTION uint32_t
FN(to_int)(FLOAT value)
{
   return (int32_t)(MATH(fabs)(value) < (FLOAT)0x1p31 ? value : (FLOAT)-0x1p31);
}

#undef UNARY
#undef SIGN
#undef SMALLEST
#undef QUIET
#undef INFINITE
#undef FLOAT
#undef BITS
#undef MANTISSA_BITS
#undef FN
#undef MATH
