/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The operations on a whole wave that the interpreter's loop and its general
 * path share. A row is a word for each lane, aligned as the frame's are.
 */

#pragma once

#include "util/u_atomic.h"
#include "vpu/exec/vp870_interp_lane.h"

/* A destination is one of the sources or apart from them, never a lane off. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 4")
#endif

#define FOREACH_LANE(i) INDEPENDENT for (unsigned i = 0; i < VP870_LANES; i++)

#define ROW(name)  alignas(64) uint32_t name[VP870_LANES]
#define ROW_BYTES  (VP870_LANES * sizeof(uint32_t))
#define QUAD_BYTES (ROW_BYTES / 4)

static const ROW(lane_bits) = {
   0x001, 0x002, 0x004, 0x008, 0x0010, 0x0020, 0x0040, 0x0080,
   0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000,
};

LANE_FUNCTION void
copy_row(uint32_t *dst, const uint32_t *src)
{
   FOREACH_LANE (i)
      dst[i] = src[i];
}

LANE_FUNCTION void
fill_row(uint32_t *dst, uint32_t word)
{
   FOREACH_LANE (i)
      dst[i] = word;
}

/* Each lane of the row is all ones or zero. */
LANE_FUNCTION uint16_t
row_to_mask(const uint32_t *row)
{
#ifdef VP870_INTERP_AVX2
   return _mm256_movemask_ps(_mm256_load_ps((const float *)row)) |
          _mm256_movemask_ps(_mm256_load_ps((const float *)row + 8)) << 8;
#else
   uint32_t mask = 0;

   for (unsigned i = 0; i < VP870_LANES; i++)
      mask |= row[i] & lane_bits[i];

   return mask;
#endif
}

LANE_FUNCTION uint32_t
select_lane(uint32_t mask, unsigned lane, uint32_t inside, uint32_t outside)
{
   return mask & lane_bits[lane] ? inside : outside;
}

typedef uint32_t quad_words __attribute__((vector_size(QUAD_BYTES)));

/* A load that spans two recent stores stalls, so rows are written in the same
 * pieces in which they are read.
 */
LANE_FUNCTION void
join_quads(uint32_t *dst, const quad_words quads[4])
{
#ifdef VP870_INTERP_AVX2
   for (unsigned i = 0; i < 2; i++) {
      _mm256_store_si256(
         (__m256i *)dst + i,
         _mm256_setr_m128i((__m128i)quads[2 * i], (__m128i)quads[2 * i + 1]));
   }
#else
   memcpy(dst, quads, ROW_BYTES);
#endif
}

LANE_FUNCTION uint32_t
word_at(const void *base, size_t offset)
{
   uint32_t word;

   memcpy(&word, (const char *)base + offset, sizeof(word));
   return word;
}

LANE_FUNCTION void
spread_quads(uint32_t *dst, const struct vp870_fragment_wave *wave,
             enum vp870_wave_shape shape, uint32_t byte_offset)
{
   quad_words quads[4];

   for (unsigned q = 0; q < 4; q++)
      quads[q] = (quad_words){0} +
                 word_at(wave->primitive[shape == VP870_WAVE_BLOCK ? 0 : q],
                         byte_offset);

   join_quads(dst, quads);
}

LANE_FUNCTION void
shuffle_row(uint32_t *dst, const uint32_t *src, const uint32_t *picks)
{
#ifdef VP870_INTERP_AVX2
   const __m256 low = _mm256_load_ps((const float *)src),
                high = _mm256_load_ps((const float *)src + 8);

   for (unsigned i = 0; i < VP870_LANES; i += 8) {
      const __m256i pick = _mm256_load_si256((const __m256i *)&picks[i]);

      _mm256_store_ps((float *)dst + i,
                      _mm256_blendv_ps(_mm256_permutevar8x32_ps(low, pick),
                                       _mm256_permutevar8x32_ps(high, pick),
                                       (__m256)_mm256_slli_epi32(pick, 28)));
   }
#else
   ROW(result);

   FOREACH_LANE (i)
      result[i] = src[picks[i] % VP870_LANES];
   copy_row(dst, result);
#endif
}

LANE_FUNCTION void
permute_quads(uint32_t *dst, const uint32_t *src, uint32_t pattern)
{
#ifdef VP870_INTERP_AVX2
   const __m256i from = _mm256_srlv_epi32(
      _mm256_set1_epi32(pattern), _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6));

   for (unsigned i = 0; i < VP870_LANES; i += 8) {
      _mm256_store_ps(
         (float *)dst + i,
         _mm256_permutevar_ps(_mm256_load_ps((const float *)src + i), from));
   }
#else
   ROW(result);

   FOREACH_LANE (i)
      result[i] = src[(i & ~3u) | (pattern >> i % 4 * 2 & 3)];
   copy_row(dst, result);
#endif
}

/* The axis is 0 for columns and 1 for rows. */
LANE_FUNCTION void
pixel_positions(uint32_t *dst, const struct vp870_fragment_wave *wave,
                enum vp870_wave_shape shape, unsigned axis)
{
   static const float in_block[2][VP870_LANES] = {
      {0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3},
      {0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3},
   };
   const float *first = axis ? wave->y : wave->x;

   if (shape == VP870_WAVE_BLOCK) {
      const float corner = first[0];

      FOREACH_LANE (i)
         dst[i] = fui(corner + in_block[axis][i]);
   } else {
      typedef float quad_floats __attribute__((vector_size(QUAD_BYTES)));
      const quad_floats in_quad = {0, in_block[axis][1], in_block[axis][2], 1};
      quad_words quads[4];

      for (unsigned q = 0; q < 4; q++)
         quads[q] = (quad_words)(in_quad + first[q]);
      join_quads(dst, quads);
   }
}

LANE_FUNCTION void
load_tile(uint32_t *dst, const struct vp870_frame *frame,
          const struct vp870_fragment_wave *wave, enum vp870_wave_shape shape,
          uint32_t plane)
{
   if (plane >= frame->num_planes) {
      fill_row(dst, 0);
      return;
   }

   const uint8_t *words = frame->tile + (size_t)plane * VP870_TILE_PLANE_BYTES;

   if (shape == VP870_WAVE_BLOCK) {
      copy_row(dst, (const uint32_t *)(words + wave->tile_offset[0]));
   } else {
      quad_words quads[4];

      for (unsigned q = 0; q < 4; q++)
         memcpy(&quads[q], words + wave->tile_offset[q], QUAD_BYTES);
      join_quads(dst, quads);
   }
}

LANE_FUNCTION void
store_tile(struct vp870_frame *frame, const struct vp870_fragment_wave *wave,
           enum vp870_wave_shape shape, uint32_t plane, uint32_t mask,
           const uint32_t *src)
{
   if (plane >= frame->num_planes)
      return;

   uint8_t *words = frame->tile + (size_t)plane * VP870_TILE_PLANE_BYTES;
   ROW(merged);

   load_tile(merged, frame, wave, shape, plane);
   FOREACH_LANE (i)
      merged[i] = select_lane(mask, i, src[i], merged[i]);

   if (shape == VP870_WAVE_BLOCK) {
      copy_row((uint32_t *)(words + wave->tile_offset[0]), merged);
   } else {
      for (unsigned quad = 0; quad < 4; quad++)
         memcpy(words + wave->tile_offset[quad], &merged[4 * quad], QUAD_BYTES);
   }
}

/* Lanes that are out of bounds read the descriptor's start, and drop it. */
LANE_FUNCTION void
gather(uint32_t *dst, const uint8_t *base, const uint32_t *offsets,
       const uint32_t *inside, unsigned bytes)
{
   const uint32_t mask = BITFIELD_MASK(MIN2(bytes, 4) * 8);
   quad_words quads[4];
   ROW(words);

   for (unsigned q = 0; q < 4; q++, offsets += 4) {
      quads[q] =
         (quad_words){word_at(base, offsets[0]), word_at(base, offsets[1]),
                      word_at(base, offsets[2]), word_at(base, offsets[3])};
   }

   join_quads(words, quads);
   FOREACH_LANE (i)
      dst[i] = words[i] & inside[i] & mask;
}

LANE_FUNCTION void
load_block(uint32_t *dst, struct vp870_descriptor memory, uint32_t offset)
{
   if (offset + (uint64_t)ROW_BYTES > memory.size) {
      fill_row(dst, 0);
      return;
   }

   FOREACH_LANE (i)
      dst[i] =
         word_at(vp870_pointer(memory.base + offset), i * sizeof(uint32_t));
}

LANE_FUNCTION void
count_fetch(const struct vp870_frame *frame, uint32_t descriptor,
            unsigned lanes)
{
   const struct vp870_stage_state *stage = frame->counted_stage;

   if (unlikely(stage) &&
       descriptor - stage->first_texture < stage->texture_count)
      p_atomic_add((uint64_t *)vp870_pointer(stage->fetch_counter), lanes);
}

/* Writes the vector destinations of a load, load8 or load16. */
LANE_FUNCTION void
load_lanes(struct vp870_frame *frame, const struct vp870_instr *instr,
           uint32_t descriptor, const uint32_t *offset_row)
{
   const struct vp870_descriptor memory =
      vp870_frame_descriptor(frame, descriptor);
   const uint32_t bytes = vp870_access_bytes(instr), bias = instr->src[2].value;
   const uint32_t starts = memory.size < bytes ? 0 : memory.size - bytes + 1;
   ROW(offsets);
   ROW(inside);

   count_fetch(frame, descriptor, VP870_LANES);

   FOREACH_LANE (i) {
      inside[i] = -(uint32_t)(offset_row[i] + bias < starts);
      offsets[i] = (offset_row[i] + bias) & inside[i];
   }

   for (unsigned word = 0; word < instr->num_dests; word++) {
      gather(frame->v[instr->dest[word].value],
             vp870_pointer(memory.base + 4 * word), offsets, inside, bytes);
   }
}
