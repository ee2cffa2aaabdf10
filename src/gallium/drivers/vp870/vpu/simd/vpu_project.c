/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gives each vertex its clip codes and its place on the screen. */

#include "vpu/simd/vpu_variant.h"

/* Inside the clipper's planes by more than any rounding error, so that it never
 * cuts an edge whose ends were both accepted here.
 */
#define ACCEPT_MIN ((float)((VPU_GUARD_MIN + 16) * VPU_PIXEL))
#define ACCEPT_MAX ((float)((VPU_GUARD_MAX - 16) * VPU_PIXEL))

#define INFINITE_BITS 0x7f800000

uint32_t
vpu_project(const struct vpu_view *restrict view,
            struct vpu_screen_vertex *restrict screen, uint32_t *restrict codes)
{
   const uint8_t *vertices = view->list->vertices;
   size_t stride = view->list->stride, count = view->list->num_vertices;
   uint32_t flags = view->g->flags;
   bool is_window_space = flags & VP870_RASTER_WINDOW_SPACE;
   float near = flags & VP870_RASTER_CLIP_HALF_Z ? 0.0f : -1.0f;
   int32_t kept = VPU_CODE_GUARD | VPU_CODE_INVALID;
   vint any = {0};

   if (!is_window_space) {
      kept |= VPU_CODES_SIDES |
              (flags & VP870_RASTER_DEPTH_CLIP_NEAR ? VPU_CODE_NEAR : 0) |
              (flags & VP870_RASTER_DEPTH_CLIP_FAR ? VPU_CODE_FAR : 0);
   }

   for (size_t i = 0; i < count; i += VPU_WIDTH) {
      const void *positions[VPU_WIDTH];
      vint words[4], largest = {0};

      if (likely(i + VPU_WIDTH <= count)) {
         VPU_UNROLL
         for (unsigned k = 0; k < VPU_WIDTH; k++)
            positions[k] = vertices + (i + k) * stride;
         vint_load_records(words, positions);
      } else {
         for (unsigned k = 0; k < VPU_WIDTH; k++)
            positions[k] = vertices + MIN2(i + k, count - 1) * stride;
         vint_load_records(words, positions);
      }

      VPU_UNROLL
      for (unsigned k = 0; k < 4; k++)
         largest = vint_max(largest, words[k] & INT32_MAX);

      vfloat x = (vfloat)words[0], y = (vfloat)words[1], z = (vfloat)words[2];
      vfloat w = (vfloat)words[3];
      vfloat one_over_w = is_window_space ? w : 1.0f / w;
      vint code = ((x < -w) & VPU_CODE_LEFT) | ((x > w) & VPU_CODE_RIGHT) |
                  ((y < -w) & VPU_CODE_BOTTOM) | ((y > w) & VPU_CODE_TOP) |
                  ((z < near * w) & VPU_CODE_NEAR) | ((z > w) & VPU_CODE_FAR) |
                  ((largest >= INFINITE_BITS) & VPU_CODE_INVALID);

      if (!is_window_space) {
         x *= one_over_w;
         y *= one_over_w;
         z *= one_over_w;
      }

      x = x * view->scale[0] + view->translate[0];
      y = y * view->scale[1] + view->translate[1];
      z = z * view->scale[2] + view->translate[2];

      vint accepted = (x >= ACCEPT_MIN) & (x <= ACCEPT_MAX) &
                      (y >= ACCEPT_MIN) & (y <= ACCEPT_MAX) &
                      (one_over_w > 0.0f);

      code = (code | (~accepted & VPU_CODE_GUARD)) & kept;
      any |= code;
      VPU_STORE(codes + i, code);

      words[0] = vfloat_round((vfloat)((vint)x & accepted));
      words[1] = vfloat_round((vfloat)((vint)y & accepted));
      words[2] = (vint)z;
      words[3] = (vint)one_over_w;
      vint_store_records(screen + i, words);
   }

   uint32_t all_lanes = 0;
   for (unsigned k = 0; k < VPU_WIDTH; k++)
      all_lanes |= any[k];
   return all_lanes;
}
