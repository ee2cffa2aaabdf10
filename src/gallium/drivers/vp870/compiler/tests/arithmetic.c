/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The functions against the C library's, and integer operations of every size
 * against NIR's own definitions of them.
 */

#include <float.h>
#include <math.h>

#include "compiler/nir/nir_constant_expressions.h"
#include "harness.h"

#define NUM_SAMPLES 4096

static struct test_memory memory;

/* Sources are in pairs of rows, and the result follows them. */
static struct test_shader
compile_op(nir_op op, const unsigned *bit_sizes)
{
   nir_builder builder = test_begin(), *b = &builder;
   nir_def *src[4] = {0};

   for (unsigned i = 0; i < nir_op_infos[op].num_inputs; i++) {
      src[i] = test_load(b, 2 * i);
      src[i] = bit_sizes[i] == 64
                  ? nir_pack_64_2x32_split(b, src[i], test_load(b, 2 * i + 1))
                  : nir_u2uN(b, src[i], bit_sizes[i]);
   }

   nir_def *result = nir_build_alu_src_arr(b, op, src);

   if (result->bit_size == 64) {
      test_store(b, 8, nir_unpack_64_2x32_split_x(b, result));
      test_store(b, 9, nir_unpack_64_2x32_split_y(b, result));
   } else {
      test_store(
         b, 8,
         result->bit_size == 1 ? nir_b2i32(b, result) : nir_u2u32(b, result));
      test_store(b, 9, nir_imm_int(b, 0));
   }
   return test_compile(b);
}

static const unsigned words[] = {32, 32, 32, 32};

static float
apply(nir_op op, float x, float y)
{
   struct test_shader shader = compile_op(op, words);

   memory.rows[0][0] = fui(x);
   memory.rows[2][0] = fui(y);
   test_run(&shader, &memory, 1);
   test_finish(&shader);
   return uif(memory.rows[8][0]);
}

/* The error is relative where the result is above `floor`. */
static void
sweep(nir_op op, double (*reference)(double), float from, float to,
      double floor, double tolerance)
{
   struct test_shader shader = compile_op(op, words);

   for (unsigned first = 0; first < NUM_SAMPLES; first += VP870_LANES) {
      for (unsigned k = 0; k < VP870_LANES; k++)
         memory.rows[0][k] =
            fui(from + (to - from) / NUM_SAMPLES * (first + k));
      test_run(&shader, &memory, VP870_ALL_LANES);

      for (unsigned k = 0; k < VP870_LANES; k++) {
         const double x = uif(memory.rows[0][k]), got = uif(memory.rows[8][k]);
         const double expected = reference(x);

         EXPECT(fabs(got - expected) <= tolerance * fmax(fabs(expected), floor),
                "%s(%.9g) is %.9g, not %.9g", nir_op_infos[op].name, x, got,
                expected);
      }
   }
   test_finish(&shader);
}

static void
check_functions(void)
{
   static const struct {
      nir_op op;
      float x, y, expected;
   } exact[] = {
      {nir_op_fsin, 0, 0, 0},
      {nir_op_fsin, M_PI_2, 0, 1},
      {nir_op_fcos, 0, 0, 1},
      {nir_op_fcos, M_PI, 0, -1},
      {nir_op_fexp2, 0, 0, 1},
      {nir_op_fexp2, -3, 0, 0.125f},
      {nir_op_fexp2, 127, 0, 0x1p127f},
      {nir_op_fexp2, 1000, 0, INFINITY},
      {nir_op_fexp2, -INFINITY, 0, 0},
      {nir_op_flog2, 1, 0, 0},
      {nir_op_flog2, 1024, 0, 10},
      {nir_op_flog2, 0, 0, -INFINITY},
      {nir_op_flog2, INFINITY, 0, INFINITY},
      {nir_op_fpow, 0, 0.01f, 0},
      {nir_op_fpow, 0, 0, 1},
      {nir_op_fpow, 1, 1e6f, 1},
      {nir_op_fpow, 4, 1.5f, 8},
      {nir_op_fpow, 0, -1, INFINITY},
      {nir_op_fmin, NAN, 2, 2},
      {nir_op_fmin, 2, NAN, 2},
      {nir_op_fmax, NAN, 2, 2},
      {nir_op_fmax, 2, NAN, 2},
      {nir_op_fsign, -3, 0, -1},
      {nir_op_fmod, 7, -3, -2},
   };

   for (unsigned i = 0; i < ARRAY_SIZE(exact); i++) {
      const float got = apply(exact[i].op, exact[i].x, exact[i].y);

      EXPECT(got == exact[i].expected, "%s(%g, %g) is %.9g",
             nir_op_infos[exact[i].op].name, exact[i].x, exact[i].y, got);
   }

   EXPECT(fui(apply(nir_op_f2u32, 3e9f, 0)) == 3000000000u, "a large f2u");
   EXPECT(fui(apply(nir_op_f2u32, 5e9f, 0)) == UINT32_MAX, "f2u saturates");
   EXPECT(isnan(apply(nir_op_flog2, -1, 0)), "log2 of a negative number");
   EXPECT(isnan(apply(nir_op_fexp2, NAN, 0)), "exp2 of NaN");
   EXPECT(fabsf(apply(nir_op_fsin, FLT_MAX, 0)) <= 1, "sine of a huge angle");

   sweep(nir_op_fsin, sin, -7, 7, 1, 0x1p-22);
   sweep(nir_op_fcos, cos, -7, 7, 1, 0x1p-22);
   sweep(nir_op_fsin, sin, -1e4f, 1e4f, 1, 0x1p-21);
   sweep(nir_op_fexp2, exp2, -126, 127.9f, 0, 0x1p-22);
   sweep(nir_op_flog2, log2, 0.01f, 4, 0, 0x1p-21);
   sweep(nir_op_flog2, log2, 1, 1e30f, 0, 0x1p-22);
}

static const uint64_t edges[VP870_LANES] = {
   0,          1,
   2,          7,
   15,         0x7f,
   0x80,       0x1234,
   0x8000,     0x1000001,
   0x7fffffff, 0x80000000,
   0xfffffffe, 0x123456789abcdef,
   1ull << 63, UINT64_MAX,
};

static void
check_lane(nir_op op, unsigned size, const unsigned *bit_sizes, unsigned k)
{
   const nir_op_info *info = &nir_op_infos[op];
   const unsigned result_size = nir_alu_type_get_type_size(info->output_type);
   nir_const_value values[4], *src[4], expected;

   for (unsigned i = 0; i < info->num_inputs; i++) {
      values[i] = nir_const_value_for_raw_uint(
         (uint64_t)memory.rows[2 * i + 1][k] << 32 | memory.rows[2 * i][k],
         bit_sizes[i]);
      src[i] = &values[i];
   }
   nir_eval_const_opcode(op, &expected, 1, size, src, 0);

   const uint64_t got = (uint64_t)memory.rows[9][k] << 32 | memory.rows[8][k];

   EXPECT(got == nir_const_value_as_uint(expected,
                                         result_size ? result_size : size),
          "%u-bit %s of %#x and %#x is %#" PRIx64, size, info->name,
          memory.rows[0][k], memory.rows[2][k], got);
}

static void
check_integer_op(nir_op op, unsigned size)
{
   const nir_op_info *info = &nir_op_infos[op];
   const bool divides = strstr(info->name, "div") || strstr(info->name, "mod");
   unsigned bit_sizes[4] = {0};

   for (unsigned i = 0; i < info->num_inputs; i++) {
      bit_sizes[i] = nir_alu_type_get_type_size(info->input_types[i]);
      bit_sizes[i] = bit_sizes[i] ? bit_sizes[i] : size;
   }

   struct test_shader shader = compile_op(op, bit_sizes);

   for (unsigned turn = 0; turn < VP870_LANES; turn++) {
      for (unsigned i = 0; i < info->num_inputs; i++) {
         for (unsigned k = 0; k < VP870_LANES; k++) {
            uint64_t value = edges[(k + i * turn) % VP870_LANES];

            /* Keep to where the result is defined. */
            if (info->num_inputs > 2 && i >= info->num_inputs - 2u)
               value = (k + i * turn) % 17;
            if (divides && i == 1)
               value = (value & ~4ull) | 1;

            memory.rows[2 * i][k] = value;
            memory.rows[2 * i + 1][k] = value >> 32;
         }
      }

      test_run(&shader, &memory, VP870_ALL_LANES);
      for (unsigned k = 0; k < VP870_LANES; k++)
         check_lane(op, size, bit_sizes, k);
   }
   test_finish(&shader);
}

int
main(void)
{
   static const nir_op any_size[] = {
      nir_op_iadd,     nir_op_isub,      nir_op_imul,      nir_op_ineg,
      nir_op_iabs,     nir_op_isign,     nir_op_imin,      nir_op_umax,
      nir_op_inot,     nir_op_ishl,      nir_op_ishr,      nir_op_ushr,
      nir_op_ilt,      nir_op_uge,       nir_op_ieq,       nir_op_udiv,
      nir_op_idiv,     nir_op_umod,      nir_op_imod,      nir_op_i2i32,
      nir_op_u2f32,    nir_op_i2f32,     nir_op_bit_count, nir_op_ufind_msb,
      nir_op_find_lsb, nir_op_umul_high, nir_op_usub_sat,
   };
   static const nir_op only_words[] = {
      nir_op_ifind_msb,
      nir_op_uadd_carry,
      nir_op_usub_borrow,
      nir_op_uadd_sat,
      nir_op_ubitfield_extract,
      nir_op_ibitfield_extract,
      nir_op_bitfield_insert,
      nir_op_bitfield_reverse,
      nir_op_u2f64,
      nir_op_i2i64,
   };

   check_functions();

   for (unsigned i = 0; i < ARRAY_SIZE(any_size); i++) {
      for (unsigned size = 8; size <= 64; size *= 2)
         check_integer_op(any_size[i], size);
   }
   for (unsigned i = 0; i < ARRAY_SIZE(only_words); i++)
      check_integer_op(only_words[i], 32);
   return 0;
}
