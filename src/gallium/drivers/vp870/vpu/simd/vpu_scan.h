/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finds the samples of a bin that lie inside a box and some edges. */

#pragma once

#include "vpu/simd/vpu_waves.h"

/* An edge function this large at the bin's corner has one sign in all of it. */
#define VPU_EDGE_LIMIT (1 << 30)

/* Edges in steps of a pixel from the bin's corner. Dropping the low bits of c
 * changes the sign at no sample.
 */
struct vpu_scanner {
   int32_t a[VPU_MAX_EDGES], b[VPU_MAX_EDGES];
   int32_t c[VPU_MAX_EDGES][VP870_MAX_SAMPLES];
   int32_t least[VPU_MAX_EDGES], most[VPU_MAX_EDGES]; /* in the first block */
   vint lanes[VPU_MAX_EDGES][VPU_PARTS];
};

static ALWAYS_INLINE void
vpu_scanner_init(struct vpu_scanner *s, const struct vpu_tile *tile,
                 const struct vpu_edge *edges, unsigned num_edges,
                 bool is_multisampled)
{
   const struct vp870_framebuffer *framebuffer = tile->framebuffer;

   VPU_UNROLL
   for (unsigned k = 0; k < num_edges; k++) {
      int64_t a = edges[k].a, b = edges[k].b;
      int64_t corner = edges[k].c + (a * tile->x + b * tile->y) * VPU_PIXEL;
      int32_t least = INT32_MAX, most = INT32_MIN;

      corner = CLAMP(corner, -(int64_t)VPU_EDGE_LIMIT * VPU_PIXEL,
                     (int64_t)VPU_EDGE_LIMIT * VPU_PIXEL);

      for (unsigned i = 0; i < (is_multisampled ? framebuffer->samples : 1);
           i++) {
         int64_t offset = is_multisampled
                             ? a * (framebuffer->sample_x[i] - 8) +
                                  b * (framebuffer->sample_y[i] - 8)
                             : 0;

         s->c[k][i] = (corner + offset * (VPU_PIXEL / 16)) >> VPU_SUBPIXEL_BITS;
         least = MIN2(least, s->c[k][i]);
         most = MAX2(most, s->c[k][i]);
      }

      s->a[k] = a;
      s->b[k] = b;
      s->least[k] = least + 3 * (MIN2(s->a[k], 0) + MIN2(s->b[k], 0));
      s->most[k] = most + 3 * (MAX2(s->a[k], 0) + MAX2(s->b[k], 0));

      VPU_UNROLL
      for (unsigned part = 0; part < VPU_PARTS; part++) {
         s->lanes[k][part] = VPU_LANE_X(vint_lanes(part)) * s->a[k] +
                             VPU_LANE_Y(vint_lanes(part)) * s->b[k];
      }
   }
}

/* The pixels of the block at (x, y) in which a sample is inside. */
static ALWAYS_INLINE unsigned
vpu_scan_block(const struct vpu_scanner *s, unsigned num_edges, int x, int y,
               unsigned sample)
{
   unsigned outside = 0;

   VPU_UNROLL
   for (unsigned part = 0; part < VPU_PARTS; part++) {
      vint signs = {0};

      VPU_UNROLL
      for (unsigned k = 0; k < num_edges; k++)
         signs |=
            s->lanes[k][part] + (s->a[k] * x + s->b[k] * y + s->c[k][sample]);
      outside |= vint_signs(signs) << part * VPU_WIDTH;
   }

   return ~outside & 0xffff;
}

/* The blocks of the row at y in which no edge's `value` is negative. */
static ALWAYS_INLINE unsigned
vpu_scan_row(const struct vpu_scanner *s, unsigned num_edges, int y,
             const int32_t *value)
{
   unsigned outside = 0;

   VPU_UNROLL
   for (unsigned part = 0; part < VPU_PARTS; part++) {
      vint signs = {0};

      VPU_UNROLL
      for (unsigned k = 0; k < num_edges; k++) {
         signs |= vint_lanes(part) * (s->a[k] * VPU_BLOCK_SIZE) +
                  (s->b[k] * y + value[k]);
      }
      outside |= vint_signs(signs) << part * VPU_WIDTH;
   }

   return ~outside;
}

/* The pixels of a block in some columns or rows, given as four bits. */
static inline unsigned
vpu_column_pixels(unsigned columns)
{
   static const uint16_t pixels[16] = {
      0x0000, 0x0505, 0x0a0a, 0x0f0f, 0x5050, 0x5555, 0x5a5a, 0x5f5f,
      0xa0a0, 0xa5a5, 0xaaaa, 0xafaf, 0xf0f0, 0xf5f5, 0xfafa, 0xffff,
   };

   return pixels[columns & 0xf];
}

static inline unsigned
vpu_row_pixels(unsigned rows)
{
   static const uint16_t pixels[16] = {
      0x0000, 0x0033, 0x00cc, 0x00ff, 0x3300, 0x3333, 0x33cc, 0x33ff,
      0xcc00, 0xcc33, 0xcccc, 0xccff, 0xff00, 0xff33, 0xffcc, 0xffff,
   };

   return pixels[rows & 0xf];
}

static inline uint64_t
vpu_span_bits(unsigned min, unsigned max)
{
   return UINT64_MAX >> (VPU_BIN_SIZE - (max - min)) << min;
}

/* Fills the rasteriser's coverage, and returns its number of blocks. `is_full`
 * says whether every sample in the box is covered, if that was easy to see.
 */
static ALWAYS_INLINE unsigned
vpu_scan(struct vpu_raster *r, struct vp870_rect box,
         const struct vpu_edge *edges, unsigned num_edges, bool is_multisampled,
         bool *is_full)
{
   struct vpu_coverage *restrict out = &r->coverage;
   unsigned num_samples = r->tile.framebuffer->samples;
   uint64_t columns = vpu_span_bits(box.min_x, box.max_x);
   uint64_t rows = vpu_span_bits(box.min_y, box.max_y);
   unsigned first = box.min_x / VPU_BLOCK_SIZE;
   unsigned last = (box.max_x - 1u) / VPU_BLOCK_SIZE;
   unsigned in_box = (2u << last) - (1u << first), partial_anywhere = 0;
   bool is_wide = last - first >= (is_multisampled ? 1 : 2);
   unsigned count = 0;
   struct vpu_scanner s;

   vpu_scanner_init(&s, &r->tile, edges, num_edges, is_multisampled);

   for (unsigned y = box.min_y & ~3u; y < box.max_y; y += VPU_BLOCK_SIZE) {
      unsigned row_pixels = vpu_row_pixels(rows >> y);
      unsigned touched = in_box, inside = num_edges ? 0 : in_box;

      if (num_edges && is_wide) {
         touched &= vpu_scan_row(&s, num_edges, y, s.most);
         inside = touched & vpu_scan_row(&s, num_edges, y, s.least);
      }
      partial_anywhere |= inside ^ in_box;

      for (unsigned left = inside; left; left &= left - 1, count++) {
         unsigned column = __builtin_ctz(left);
         unsigned pixels =
            row_pixels & vpu_column_pixels(columns >> column * VPU_BLOCK_SIZE);

         out->blocks[count] = y * (VPU_BLOCKS_A_ROW / VPU_BLOCK_SIZE) + column;
         out->pixels[count] = pixels;
         if (is_multisampled)
            VPU_STORE(out->samples[count], vpu_every_sample(pixels));
      }

      for (unsigned left = touched & ~inside; left; left &= left - 1) {
         unsigned column = __builtin_ctz(left), x = column * VPU_BLOCK_SIZE;
         unsigned in_bounds = row_pixels & vpu_column_pixels(columns >> x);
         unsigned pixels = 0;

         for (unsigned i = 0; i < (is_multisampled ? num_samples : 1); i++) {
            unsigned mask = vpu_scan_block(&s, num_edges, x, y, i) & in_bounds;

            if (is_multisampled)
               out->samples[count][i] = mask;
            pixels |= mask;
         }

         out->blocks[count] = y * (VPU_BLOCKS_A_ROW / VPU_BLOCK_SIZE) + column;
         out->pixels[count] = pixels;
         count += pixels != 0;
      }
   }

   *is_full = !partial_anywhere;
   return count;
}
