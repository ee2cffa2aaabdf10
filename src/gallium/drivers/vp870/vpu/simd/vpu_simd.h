/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Vectors of the host's width. The files in this directory are compiled once
 * for each width, and every build gives the same bits.
 */

#pragma once

#include <stdint.h>
#include <string.h>

#include "util/macros.h"
#include "util/rounding.h"

#if defined(VPU_SIMD_AVX512)
#define VPU_WIDTH       16
#define VPU_SIMD(name)  name##_avx512
#define X86(name)       _mm512_##name
#define X86_TYPE(shape) __m512##shape
#elif defined(VPU_SIMD_AVX2)
#define VPU_WIDTH       8
#define VPU_SIMD(name)  name##_avx2
#define X86(name)       _mm256_##name
#define X86_TYPE(shape) __m256##shape
#else
#define VPU_WIDTH      4
#define VPU_SIMD(name) name##_portable
#if defined(__SSE2__)
#define X86(name)       _mm_##name
#define X86_TYPE(shape) __m128##shape
#endif
#endif

#ifdef X86
#include <immintrin.h>
#endif

/* The vectors that make up 16 lanes. */
#define VPU_PARTS (16 / VPU_WIDTH)

typedef float vfloat __attribute__((vector_size(VPU_WIDTH * 4)));
typedef int32_t vint __attribute__((vector_size(VPU_WIDTH * 4)));
typedef float float4 __attribute__((vector_size(16)));
typedef int32_t int4 __attribute__((vector_size(16)));
typedef uint16_t ushort8 __attribute__((vector_size(16)));

/* These two work at any alignment. */
#define VPU_LOAD(type, address)                                                \
   __extension__({                                                             \
      type loaded_;                                                            \
      memcpy(&loaded_, address, sizeof(loaded_));                              \
      loaded_;                                                                 \
   })

#define VPU_STORE(address, value)                                              \
   do {                                                                        \
      __auto_type stored_ = value;                                             \
      memcpy(address, &stored_, sizeof(stored_));                              \
   } while (0)

#define VPU_UNROLL _Pragma("GCC unroll 16")

/* `mask` is all ones or zero in each lane. */
#define VPU_SELECT(mask, a, b) (((mask) & (a)) | (~(mask) & (b)))

static ALWAYS_INLINE vint
vint_splat(int32_t value)
{
   return (vint){0} + value;
}

static ALWAYS_INLINE vfloat
vint_to_float(vint v)
{
   return __builtin_convertvector(v, vfloat);
}

/* A bit for each lane's sign. */
static ALWAYS_INLINE unsigned
vint_signs(vint v)
{
#if defined(VPU_SIMD_AVX512)
   return _mm512_movepi32_mask((__m512i)v);
#elif defined(X86)
   return X86(movemask_ps)((X86_TYPE())v);
#else
   unsigned signs = 0;
   for (unsigned i = 0; i < VPU_WIDTH; i++)
      signs |= (v[i] < 0) << i;
   return signs;
#endif
}

static ALWAYS_INLINE vint
vint_min(vint a, vint b)
{
#if VPU_WIDTH > 4
   return (vint)X86(min_epi32)((X86_TYPE(i))a, (X86_TYPE(i))b);
#else
   return VPU_SELECT(a < b, a, b);
#endif
}

static ALWAYS_INLINE vint
vint_max(vint a, vint b)
{
#if VPU_WIDTH > 4
   return (vint)X86(max_epi32)((X86_TYPE(i))a, (X86_TYPE(i))b);
#else
   return VPU_SELECT(a > b, a, b);
#endif
}

/* To the nearest integer, ties to even. The values must be in range. */
static ALWAYS_INLINE vint
vfloat_round(vfloat v)
{
#ifdef X86
   return (vint)X86(cvtps_epi32)((X86_TYPE())v);
#else
   vint rounded;
   for (unsigned i = 0; i < VPU_WIDTH; i++)
      rounded[i] = _mesa_lroundevenf(v[i]);
   return rounded;
#endif
}

/* Transposes each group of four lanes across the four vectors. */
static ALWAYS_INLINE void
vint_transpose(vint v[4])
{
#ifdef X86
   X86_TYPE(i) a = (X86_TYPE(i))v[0], b = (X86_TYPE(i))v[1];
   X86_TYPE(i) c = (X86_TYPE(i))v[2], d = (X86_TYPE(i))v[3];
   X86_TYPE(i) ab0 = X86(unpacklo_epi32)(a, b), ab1 = X86(unpackhi_epi32)(a, b);
   X86_TYPE(i) cd0 = X86(unpacklo_epi32)(c, d), cd1 = X86(unpackhi_epi32)(c, d);

   v[0] = (vint)X86(unpacklo_epi64)(ab0, cd0);
   v[1] = (vint)X86(unpackhi_epi64)(ab0, cd0);
   v[2] = (vint)X86(unpacklo_epi64)(ab1, cd1);
   v[3] = (vint)X86(unpackhi_epi64)(ab1, cd1);
#else
   vint rows[4] = {v[0], v[1], v[2], v[3]};
   for (unsigned i = 0; i < 16; i++)
      v[i / 4][i % 4] = rows[i % 4][i / 4];
#endif
}

/* The same for two vectors, with two lanes as an element. */
static ALWAYS_INLINE void
vint_transpose_pairs(vint v[2])
{
   vint a = v[0], b = v[1];

#ifdef X86
   v[0] = (vint)X86(unpacklo_epi64)((X86_TYPE(i))a, (X86_TYPE(i))b);
   v[1] = (vint)X86(unpackhi_epi64)((X86_TYPE(i))a, (X86_TYPE(i))b);
#else
   v[0] = (vint){a[0], a[1], b[0], b[1]};
   v[1] = (vint){a[2], a[3], b[2], b[3]};
#endif
}

/* Takes lanes from `a` and `b` in turn. */
static ALWAYS_INLINE void
int4_zip(int4 *low, int4 *high, int4 a, int4 b)
{
   *low = (int4){a[0], b[0], a[1], b[1]};
   *high = (int4){a[2], b[2], a[3], b[3]};
}

/* A vector of the four-word records 0, 4, 8 and so on. */
static ALWAYS_INLINE vint
vint_load_quarters(const void *const *records)
{
#if defined(VPU_SIMD_AVX512)
   return (vint)_mm512_inserti64x4(
      _mm512_castsi256_si512(_mm256_loadu2_m128i(records[4], records[0])),
      _mm256_loadu2_m128i(records[12], records[8]), 1);
#elif defined(VPU_SIMD_AVX2)
   return (vint)_mm256_loadu2_m128i(records[4], records[0]);
#else
   return VPU_LOAD(vint, records[0]);
#endif
}

/* A vector of the four-word records that are `stride` bytes apart. */
static ALWAYS_INLINE vint
vint_load_spaced(const void *first, size_t stride)
{
   const void *records[VPU_WIDTH];

   VPU_UNROLL
   for (unsigned k = 0; k < VPU_WIDTH; k += 4)
      records[k] = (const char *)first + k / 4 * stride;
   return vint_load_quarters(records);
}

static ALWAYS_INLINE void
vint_store_spaced(void *first, size_t stride, vint v)
{
   VPU_UNROLL
   for (unsigned k = 0; k < VPU_WIDTH; k += 4) {
      VPU_STORE((char *)first + k / 4 * stride,
                ((int4){v[k], v[k + 1], v[k + 2], v[k + 3]}));
   }
}

/* Lane k of words[w] becomes word w of record k. */
static ALWAYS_INLINE void
vint_load_records(vint words[4], const void *const records[VPU_WIDTH])
{
   VPU_UNROLL
   for (unsigned i = 0; i < 4; i++)
      words[i] = vint_load_quarters(records + i);
   vint_transpose(words);
}

/* The reverse, to consecutive records. It changes `words`. */
static ALWAYS_INLINE void
vint_store_records(void *records, vint words[4])
{
   vint_transpose(words);

   VPU_UNROLL
   for (unsigned i = 0; i < 4; i++) {
      vint_store_spaced((char *)records + i * sizeof(int4), 4 * sizeof(int4),
                        words[i]);
   }
}

/* Where each lane of a wave lies in its 4x4 block. */
#define VPU_LANE_X(lane) (((lane) & 1) | ((lane) >> 1 & 2))
#define VPU_LANE_Y(lane) (((lane) >> 1 & 1) | ((lane) >> 2 & 2))

/* The lane numbers of one part of a wave. */
static ALWAYS_INLINE vint
vint_lanes(unsigned part)
{
   static const int32_t numbers[16] = {0, 1, 2,  3,  4,  5,  6,  7,
                                       8, 9, 10, 11, 12, 13, 14, 15};

   return VPU_LOAD(vint, numbers + part * VPU_WIDTH);
}
