/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Tests edges at 16 places at once: the blocks of a region, or 4x4 pixels. */

#pragma once

#include "vpu/simd/vpu_waves.h"

/* An edge function this large in a bin has one sign in all of it. */
#define VPU_EDGE_LIMIT ((int64_t)1 << (30 + VPU_SUBPIXEL_BITS))

/* The two counts are constants wherever a scanner is used. */
struct vpu_scan_mode {
   unsigned num_edges;
   unsigned num_samples; /* 1 for the centre alone */
};

/* Edges in steps of a pixel from the bin's corner. Dropping the low bits of c
 * changes the sign at no sample.
 */
struct vpu_scanner {
   int32_t a[VPU_MAX_EDGES], b[VPU_MAX_EDGES], c[VPU_MAX_EDGES];
   int32_t samples[VPU_MAX_EDGES][VP870_MAX_SAMPLES]; /* added to the centre */
   vint lanes[VPU_MAX_EDGES][VPU_PARTS];
};

static ALWAYS_INLINE void
vpu_scanner_init(struct vpu_scanner *s, struct vpu_scan_mode mode,
                 const struct vpu_tile *tile, const struct vpu_edge *edges)
{
   VPU_UNROLL
   for (unsigned k = 0; k < mode.num_edges; k++) {
      int32_t a = edges[k].a, b = edges[k].b;
      int64_t corner =
         edges[k].c + ((int64_t)a * tile->x + (int64_t)b * tile->y) * VPU_PIXEL;

      corner = MIN2(MAX2(corner, -VPU_EDGE_LIMIT), VPU_EDGE_LIMIT);
      s->a[k] = a;
      s->b[k] = b;
      s->c[k] = corner >> VPU_SUBPIXEL_BITS;

      VPU_UNROLL
      for (unsigned i = 0; i + 4 <= mode.num_samples; i += 4) {
         int4 offsets = VPU_LOAD(int4, &tile->sample_x[i]) * a +
                        VPU_LOAD(int4, &tile->sample_y[i]) * b +
                        (int32_t)(corner & (VPU_PIXEL - 1));

         VPU_STORE(&s->samples[k][i], offsets >> VPU_SUBPIXEL_BITS);
      }

      VPU_UNROLL
      for (unsigned part = 0; part < VPU_PARTS; part++) {
         s->lanes[k][part] =
            VPU_LANE_X(vint_lanes(part)) * a + VPU_LANE_Y(vint_lanes(part)) * b;
      }
   }
}

static ALWAYS_INLINE int32_t
vpu_edge_value(const struct vpu_scanner *s, unsigned edge, int x, int y)
{
   return s->a[edge] * x + s->b[edge] * y + s->c[edge];
}

/* Finds the covered samples among the given pixels of a 4x4, where the edges
 * have `values` at the first centre. Returns the pixels that have any.
 */
static ALWAYS_INLINE unsigned
vpu_scan_pixels(const struct vpu_scanner *s, struct vpu_scan_mode mode,
                const int32_t *values, unsigned pixels, ushort8 *coverage)
{
   ushort8 samples = {0};
   unsigned any = 0;

   VPU_UNROLL
   for (unsigned i = 0; i < mode.num_samples; i++) {
      unsigned outside = 0;

      VPU_UNROLL
      for (unsigned part = 0; part < VPU_PARTS; part++) {
         vint signs = {0};

         VPU_UNROLL
         for (unsigned k = 0; k < mode.num_edges; k++) {
            vint centre = s->lanes[k][part] + values[k];

            signs |= mode.num_samples > 1 ? centre + s->samples[k][i] : centre;
         }
         outside |= vint_signs(signs) << part * VPU_WIDTH;
      }

      samples[i] = pixels & ~outside;
      any |= pixels & ~outside;
   }

   *coverage = mode.num_samples > 1 ? samples : vpu_every_sample(any);
   return any;
}

/* Masks over a region's blocks have the order of a wave's lanes. */
struct vpu_region {
   int32_t values[VPU_MAX_EDGES][VPU_REGION_BLOCKS]; /* at each block's corner */
   unsigned touched, inside;
};

static ALWAYS_INLINE void
vpu_scan_region(const struct vpu_scanner *s, struct vpu_scan_mode mode, int x,
                int y, struct vpu_region *region)
{
   vint missed[VPU_PARTS] = {0}, crossed[VPU_PARTS] = {0};

   VPU_UNROLL
   for (unsigned k = 0; k < mode.num_edges; k++) {
      int32_t span = abs(s->a[k]) + abs(s->b[k]);
      int32_t reach = mode.num_samples > 1 ? 2 * span + 2 : (3 * span + 1) >> 1;
      int32_t middle = (3 * (s->a[k] + s->b[k])) >> 1;

      VPU_UNROLL
      for (unsigned part = 0; part < VPU_PARTS; part++) {
         vint corners =
            s->lanes[k][part] * VPU_BLOCK_SIZE + vpu_edge_value(s, k, x, y);

         VPU_STORE(&region->values[k][part * VPU_WIDTH], corners);
         missed[part] |= corners + (middle + reach);
         crossed[part] |= corners + (middle - reach);
      }
   }

   region->touched = region->inside = 0xffff;
   VPU_UNROLL
   for (unsigned part = 0; part < VPU_PARTS; part++) {
      region->touched &= ~(vint_signs(missed[part]) << part * VPU_WIDTH);
      region->inside &= ~(vint_signs(crossed[part]) << part * VPU_WIDTH);
   }
}

/* Whether every sample of the bin is inside. */
static ALWAYS_INLINE bool
vpu_scan_covers_bin(const struct vpu_scanner *s, struct vpu_scan_mode mode)
{
   int32_t signs = 0;

   VPU_UNROLL
   for (unsigned k = 0; k < mode.num_edges; k++) {
      signs |= vpu_edge_value(s, k, s->a[k] < 0 ? VPU_BIN_SIZE : -1,
                              s->b[k] < 0 ? VPU_BIN_SIZE : -1);
   }

   return signs >= 0;
}

/* The lanes in some of a 4x4's columns and rows, each given as four bits. */
static inline unsigned
vpu_lanes_in(unsigned columns, unsigned rows)
{
   static const uint16_t in_columns[16] = {
      0x0000, 0x0505, 0x0a0a, 0x0f0f, 0x5050, 0x5555, 0x5a5a, 0x5f5f,
      0xa0a0, 0xa5a5, 0xaaaa, 0xafaf, 0xf0f0, 0xf5f5, 0xfafa, 0xffff,
   };
   static const uint16_t in_rows[16] = {
      0x0000, 0x0033, 0x00cc, 0x00ff, 0x3300, 0x3333, 0x33cc, 0x33ff,
      0xcc00, 0xcc33, 0xcccc, 0xccff, 0xff00, 0xff33, 0xffcc, 0xffff,
   };

   return in_columns[columns & 0xf] & in_rows[rows & 0xf];
}

/* The bits from `min` up to `max`, which is greater. */
static inline uint64_t
vpu_span_bits(unsigned min, unsigned max)
{
   return UINT64_MAX >> (64 - (max - min)) << min;
}
