/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finds pixels that are sure to fail the depth test, before they cost a wave.
 *
 * The fragment program makes the real test. This one errs on the side of
 * keeping, and reads tile memory itself, so it has no state to go stale. Hidden
 * pixels come in crowds, so a visible one ends the search for a while.
 */

#pragma once

#include "vpu/simd/vpu_waves.h"

#define VPU_SMALL_PRIMITIVES_BETWEEN_PROBES 7

/* Depth in the surface's units, with its sign chosen so that a greater value is
 * hidden by a lesser one.
 */
struct vpu_depth_probe {
   vfloat lanes[VPU_PARTS]; /* the change from a block's first pixel */
   float corner, dx, dy; /* the least that it can be, from the bin's corner */
   float limit;          /* where clamping stops it */
   int32_t mask, sign;
   bool is_float;

   const uint8_t *planes;
   unsigned samples, sample_stride;
};

static ALWAYS_INLINE void
vpu_aim_probe(struct vpu_depth_probe *probe, const struct vpu_raster *r,
              const struct vp870_primitive *p)
{
   const struct vp870_framebuffer *framebuffer = r->tile.framebuffer;
   enum vp870_depth_format format = framebuffer->depth_format;
   bool is_float = format == VP870_DEPTH_FLOAT;
   float sign = r->draw.depth_sign;
   float scale = sign * (is_float ? 1.0f : (float)vpu_depth_max(format));
   float x = (float)(int)r->tile.x - p->origin_x;
   float y = (float)(int)r->tile.y - p->origin_y;
   float slope_x = fabsf(p->z.dx), slope_y = fabsf(p->z.dy);
   float size = fabsf(p->z.c) + slope_x * (fabsf(x) + VPU_BIN_SIZE) +
                slope_y * (fabsf(y) + VPU_BIN_SIZE);
   float error = size * 0x1p-20f;
   float rounding = is_float ? 0.0f : 2.0f;
   float clamp = sign > 0 ? MIN2(p->z_max, 1.0f) : MAX2(p->z_min, 0.0f);

   if (r->draw.is_multisampled)
      error += 0.5f * (slope_x + slope_y);

   probe->corner =
      (p->z.c + p->z.dx * x + p->z.dy * y - sign * error) * scale - rounding;
   probe->dx = p->z.dx * scale;
   probe->dy = p->z.dy * scale;
   probe->limit = clamp * scale - rounding;
   probe->mask = is_float ? INT32_MAX : (int32_t)vpu_depth_max(format);
   probe->sign = sign > 0 ? 0 : INT32_MIN;
   probe->is_float = is_float;
   probe->planes = r->tile.surfaces[VP870_DEPTH_SURFACE].planes;
   probe->samples = framebuffer->samples;
   probe->sample_stride =
      vp870_pixel_words(
         framebuffer->surfaces[VP870_DEPTH_SURFACE].pixel_bytes) *
      VP870_TILE_PLANE_BYTES;

   VPU_UNROLL
   for (unsigned part = 0; part < VPU_PARTS; part++) {
      probe->lanes[part] =
         vint_to_float(VPU_LANE_X(vint_lanes(part))) * probe->dx +
         vint_to_float(VPU_LANE_Y(vint_lanes(part))) * probe->dy;
   }
}

/* Whether every sample is hidden in the given pixels of the 4x4 from (x, y).
 * `quads` has the offsets of its quads in a plane.
 */
static ALWAYS_INLINE bool
vpu_all_hidden(const struct vpu_depth_probe *probe, int x, int y,
               const unsigned *quads, unsigned pixels)
{
   float first = probe->corner + (float)x * probe->dx + (float)y * probe->dy;
   const uint8_t *plane = probe->planes;
   unsigned samples_left = probe->samples;

   do {
      unsigned hidden = 0;

      VPU_UNROLL
      for (unsigned part = 0; part < VPU_PARTS; part++) {
         const void *records[VPU_WIDTH];

         VPU_UNROLL
         for (unsigned k = 0; k < VPU_WIDTH; k += 4)
            records[k] = plane + quads[(part * VPU_WIDTH + k) / 4];

         vint bits = vint_load_quarters(records) & probe->mask;

         if (!probe->is_float)
            bits = (vint)vint_to_float(bits);

         vfloat stored = (vfloat)(bits ^ probe->sign);
         vfloat z = probe->lanes[part] + first;

         hidden |= vint_signs((z > stored) & (probe->limit > stored))
                   << part * VPU_WIDTH;
      }

      if (pixels & ~hidden)
         return false;
      plane += probe->sample_stride;
   } while (--samples_left);

   return true;
}

static ALWAYS_INLINE bool
vpu_should_probe(struct vpu_raster *r, bool is_small)
{
   if (!r->draw.depth_sign)
      return false;
   if (!is_small || !r->draw.unprobed)
      return true;

   r->draw.unprobed--;
   return false;
}

static ALWAYS_INLINE void
vpu_note_hidden(struct vpu_raster *r, unsigned blocks)
{
   r->draw.unprobed = blocks ? 0 : VPU_SMALL_PRIMITIVES_BETWEEN_PROBES;
   r->draw.profile.hidden_blocks += blocks;
}

static ALWAYS_INLINE bool
vpu_stamp_is_hidden(struct vpu_raster *r, const struct vp870_primitive *p,
                    int x, int y, unsigned pixels)
{
   if (!vpu_should_probe(r, true))
      return false;

   struct vpu_depth_probe probe;
   unsigned quads[4];

   /* A quad outside the bin has no pixels, so any place will do for it. */
   VPU_UNROLL
   for (unsigned q = 0; q < 4; q++) {
      quads[q] = vpu_quad_at((x + VPU_LANE_X(4 * q)) & (VPU_BIN_SIZE - 1),
                             (y + VPU_LANE_Y(4 * q)) & (VPU_BIN_SIZE - 1)) *
                 VPU_QUAD_BYTES;
   }

   vpu_aim_probe(&probe, r, p);
   bool is_hidden = vpu_all_hidden(&probe, x, y, quads, pixels);

   vpu_note_hidden(r, is_hidden);
   return is_hidden;
}

/* Takes the hidden blocks out of those of the region at (x, y). */
static ALWAYS_INLINE unsigned
vpu_visible_blocks(struct vpu_raster *r, const struct vpu_depth_probe *probe,
                   int x, int y, unsigned blocks)
{
   unsigned visible = blocks;

   for (unsigned left = blocks; left; left &= left - 1) {
      unsigned lane = __builtin_ctz(left);
      unsigned block = vpu_block_at(x, y) + vpu_lane_blocks[lane];
      unsigned at = block * VPU_BLOCK_BYTES;
      const unsigned quads[4] = {at, at + VPU_QUAD_BYTES,
                                 at + 2 * VPU_QUAD_BYTES,
                                 at + 3 * VPU_QUAD_BYTES};

      if (vpu_all_hidden(probe, vpu_block_x(block), vpu_block_y(block), quads,
                         0xffff))
         visible &= ~BITFIELD_BIT(lane);
      else if (visible == blocks)
         break;
   }

   vpu_note_hidden(r, __builtin_popcount(blocks ^ visible));
   return visible;
}
