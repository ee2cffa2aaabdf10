/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Drops pixels that are sure to fail the depth test, before they cost a wave.
 *
 * The fragment program makes the real test. This one errs on the side of
 * keeping, and reads tile memory itself, so it has no state to go stale.
 */

#pragma once

#include "vpu/simd/vpu_waves.h"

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
vpu_depth_probe(const struct vpu_raster *r, const struct vp870_primitive *p,
                bool is_multisampled)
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

   if (is_multisampled)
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

/* For vectors of any width: the lanes in which `z` is hidden by `words`. */
#define VPU_IS_HIDDEN(probe, z, words)                                         \
   __extension__({                                                             \
      __auto_type bits_ = (words) & (probe)->mask;                             \
      if (!(probe)->is_float)                                                  \
         bits_ =                                                               \
            (__typeof__(bits_))__builtin_convertvector(bits_, __typeof__(z));  \
      __typeof__(z) stored_ = (__typeof__(z))(bits_ ^ (probe)->sign);          \
      ((z) > stored_) & ((probe)->limit > stored_);                            \
   })

/* The hidden pixels of the four quads from (x, y), in a single-sampled tile.
 * Quads outside the bin wrap round.
 */
static ALWAYS_INLINE unsigned
vpu_hidden_in_stamp(const struct vpu_raster *r, const struct vp870_primitive *p,
                    int x, int y)
{
   struct vpu_depth_probe probe = vpu_depth_probe(r, p, false);
   const int4 *quads =
      (const int4 *)r->tile.surfaces[VP870_DEPTH_SURFACE].planes;
   float4 first = probe.corner + ((float4){0, 1, 0, 1} + (float)x) * probe.dx +
                  ((float4){0, 0, 1, 1} + (float)y) * probe.dy;
   unsigned hidden = 0;

   VPU_UNROLL
   for (unsigned lane = 0; lane < 16; lane += 4) {
      int dx = VPU_LANE_X(lane), dy = VPU_LANE_Y(lane);
      int4 words = quads[vpu_quad_at((x + dx) & (VPU_BIN_SIZE - 1),
                                     (y + dy) & (VPU_BIN_SIZE - 1))];
      float4 z = first;

      if (dx)
         z += 2 * probe.dx;
      if (dy)
         z += 2 * probe.dy;
      hidden |= int4_signs(VPU_IS_HIDDEN(&probe, z, words)) << lane;
   }

   return hidden;
}

/* Thins out the coverage, and returns how many blocks are left. A pixel keeps
 * all of its samples or none, as the program can see which it has.
 */
static ALWAYS_INLINE unsigned
vpu_drop_hidden(struct vpu_raster *r, const struct vp870_primitive *p,
                unsigned count, bool is_multisampled)
{
   const struct vp870_framebuffer *framebuffer = r->tile.framebuffer;
   struct vpu_coverage *restrict coverage = &r->coverage;
   struct vpu_depth_probe probe = vpu_depth_probe(r, p, is_multisampled);
   const uint8_t *planes = r->tile.surfaces[VP870_DEPTH_SURFACE].planes;
   unsigned num_samples = is_multisampled ? framebuffer->samples : 1;
   size_t sample_stride =
      vp870_pixel_words(
         framebuffer->surfaces[VP870_DEPTH_SURFACE].pixel_bytes) *
      VP870_TILE_PLANE_BYTES;
   unsigned kept = 0;
   vfloat lanes[VPU_PARTS];

   VPU_UNROLL
   for (unsigned part = 0; part < VPU_PARTS; part++) {
      lanes[part] = probe.corner +
                    vint_to_float(VPU_LANE_X(vint_lanes(part))) * probe.dx +
                    vint_to_float(VPU_LANE_Y(vint_lanes(part))) * probe.dy;
   }

   for (unsigned i = 0; i < count; i++) {
      unsigned block = coverage->blocks[i], pixels = coverage->pixels[i];
      float offset =
         (float)(int)(block % VPU_BLOCKS_A_ROW) * (VPU_BLOCK_SIZE * probe.dx) +
         (float)(int)(block / VPU_BLOCKS_A_ROW) * (VPU_BLOCK_SIZE * probe.dy);
      unsigned visible = 0;

      for (unsigned s = 0; s < num_samples && visible != pixels; s++) {
         const vint *words = (const vint *)(planes + s * sample_stride +
                                            block * VPU_BLOCK_BYTES);
         unsigned hidden = 0;

         VPU_UNROLL
         for (unsigned part = 0; part < VPU_PARTS; part++) {
            vfloat z = lanes[part] + offset;

            hidden |= vint_signs(VPU_IS_HIDDEN(&probe, z, words[part]))
                      << part * VPU_WIDTH;
         }
         visible |=
            ~hidden & (is_multisampled ? coverage->samples[i][s] : pixels);
      }

      coverage->blocks[kept] = block;
      coverage->pixels[kept] = visible;
      if (is_multisampled) {
         VPU_STORE(coverage->samples[kept],
                   VPU_LOAD(ushort8, coverage->samples[i]) & (uint16_t)visible);
      }
      kept += visible != 0;
   }

   return kept;
}
