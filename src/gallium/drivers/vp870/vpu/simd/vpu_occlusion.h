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
   float corner, dx, dy; /* the least that it can be, from the bin's corner */
   float limit;          /* where clamping stops it */
   int32_t mask, sign;
   bool is_float;
};

static ALWAYS_INLINE struct vpu_depth_probe
vpu_depth_probe(const struct vpu_raster *r, const struct vp870_primitive *p)
{
   enum vp870_depth_format format = r->tile.framebuffer->depth_format;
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

   return (struct vpu_depth_probe){
      .corner =
         (p->z.c + p->z.dx * x + p->z.dy * y - sign * error) * scale - rounding,
      .dx = p->z.dx * scale,
      .dy = p->z.dy * scale,
      .limit = clamp * scale - rounding,
      .mask = is_float ? INT32_MAX : (int32_t)vpu_depth_max(format),
      .sign = sign > 0 ? 0 : INT32_MIN,
      .is_float = is_float,
   };
}

/* The pixels of the quad at (x, y) in which every sample is hidden. */
static ALWAYS_INLINE unsigned
vpu_hidden_in_quad(const struct vpu_raster *r,
                   const struct vpu_depth_probe *probe, int x, int y)
{
   const struct vp870_framebuffer *framebuffer = r->tile.framebuffer;
   const uint8_t *quad = r->tile.surfaces[VP870_DEPTH_SURFACE].planes +
                         vpu_quad_at(x, y) * VPU_QUAD_BYTES;
   size_t sample_stride =
      vp870_pixel_words(
         framebuffer->surfaces[VP870_DEPTH_SURFACE].pixel_bytes) *
      VP870_TILE_PLANE_BYTES;
   float4 z = probe->corner + ((float4){0, 1, 0, 1} + (float)x) * probe->dx +
              ((float4){0, 0, 1, 1} + (float)y) * probe->dy;
   unsigned hidden = 0xf, samples_left = framebuffer->samples;

   do {
      int4 bits = VPU_LOAD(int4, quad) & probe->mask;

      if (!probe->is_float)
         bits = (int4) __builtin_convertvector(bits, float4);

      float4 stored = (float4)(bits ^ probe->sign);
      hidden &= int4_signs((z > stored) & (probe->limit > stored));
      quad += sample_stride;
   } while (--samples_left && hidden);

   return hidden;
}

/* Whether all the given pixels of the 4x4 from (x, y) are hidden. */
static ALWAYS_INLINE bool
vpu_all_hidden(const struct vpu_raster *r, const struct vpu_depth_probe *probe,
               int x, int y, unsigned pixels)
{
   VPU_UNROLL
   for (unsigned lane = 0; lane < 16; lane += 4) {
      unsigned hidden = vpu_hidden_in_quad(
         r, probe, (x + VPU_LANE_X(lane)) & (VPU_BIN_SIZE - 1),
         (y + VPU_LANE_Y(lane)) & (VPU_BIN_SIZE - 1));

      if (pixels >> lane & ~hidden & 0xf)
         return false;
   }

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

   struct vpu_depth_probe probe = vpu_depth_probe(r, p);
   bool is_hidden = vpu_all_hidden(r, &probe, x, y, pixels);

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

      if (vpu_all_hidden(r, probe, x + VPU_LANE_X(lane) * VPU_BLOCK_SIZE,
                         y + VPU_LANE_Y(lane) * VPU_BLOCK_SIZE, 0xffff))
         visible &= ~BITFIELD_BIT(lane);
      else if (visible == blocks)
         break;
   }

   vpu_note_hidden(r, __builtin_popcount(blocks ^ visible));
   return visible;
}
