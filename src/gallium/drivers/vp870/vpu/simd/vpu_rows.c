/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Loops over rows of indices and pixels, written for the compiler's vectoriser.
 */

#include "vpu/simd/vpu_variant.h"

uint64_t
vpu_rebase_indices(uint32_t *indices, size_t count, uint32_t *least)
{
   uint32_t low = UINT32_MAX, high = 0;

   for (size_t i = 0; i < count; i++) {
      low = MIN2(low, indices[i]);
      high = MAX2(high, indices[i]);
   }

   for (size_t i = 0; low && i < count; i++)
      indices[i] -= low;

   *least = low;
   return (uint64_t)high - low + 1;
}

static ALWAYS_INLINE void
fill_pixels(uint8_t *restrict dst, const void *restrict pixel, size_t bytes,
            size_t count)
{
   for (size_t i = 0; i < count; i++)
      memcpy(dst + i * bytes, pixel, bytes);
}

void
vpu_fill(uint8_t *dst, const void *pixel, size_t pixel_bytes, size_t count)
{
   switch (pixel_bytes) {
   case 1:
      fill_pixels(dst, pixel, 1, count);
      break;
   case 2:
      fill_pixels(dst, pixel, 2, count);
      break;
   case 4:
      fill_pixels(dst, pixel, 4, count);
      break;
   case 8:
      fill_pixels(dst, pixel, 8, count);
      break;
   case 16:
      fill_pixels(dst, pixel, 16, count);
      break;
   default:
      fill_pixels(dst, pixel, pixel_bytes, count);
   }
}

void
vpu_swap_red_blue(uint8_t *dst, const uint8_t *src, size_t count)
{
   for (size_t i = 0; i < count; i++) {
      uint32_t pixel = VPU_LOAD(uint32_t, src + 4 * i);

      VPU_STORE(dst + 4 * i, (pixel & 0xff00ff00) | (pixel >> 16 & 0xff) |
                                (pixel & 0xff) << 16);
   }
}

/* Alternate bytes are summed in halves of words. */
static ALWAYS_INLINE void
average(uint8_t *restrict dst, const uint8_t *restrict src,
        size_t sample_stride, unsigned log_samples, size_t count)
{
   const unsigned samples = 1u << log_samples;

   for (size_t i = 0; i < count; i++) {
      uint32_t even = 0x00010001u * (samples / 2), odd = even;

      VPU_UNROLL
      for (unsigned s = 0; s < samples; s++) {
         uint32_t pixel = VPU_LOAD(uint32_t, src + s * sample_stride + 4 * i);

         even += pixel & 0x00ff00ff;
         odd += pixel >> 8 & 0x00ff00ff;
      }

      VPU_STORE(dst + 4 * i, (even >> log_samples & 0x00ff00ff) |
                                (odd << (8 - log_samples) & 0xff00ff00));
   }
}

void
vpu_resolve(uint8_t *dst, const uint8_t *src, size_t sample_stride,
            unsigned samples, size_t count)
{
   if (samples == 8)
      average(dst, src, sample_stride, 3, count);
   else if (samples == 4)
      average(dst, src, sample_stride, 2, count);
   else if (samples == 2)
      average(dst, src, sample_stride, 1, count);
   else
      memmove(dst, src, 4 * count);
}
