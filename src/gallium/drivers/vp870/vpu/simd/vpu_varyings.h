/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Writes a primitive's varyings, once it is known to have a pixel to shade. */

#pragma once

#include "vpu/simd/vpu_variant.h"

static ALWAYS_INLINE float4
vpu_load_varying(const uint8_t *vertex, unsigned slot, bool saturates)
{
   const float4 one = {1, 1, 1, 1};
   float4 value = VPU_LOAD(float4, vertex + slot * VP870_SLOT_BYTES);

   if (saturates) {
      value = (float4)((value > 0.0f) & (int4)value);
      value = (float4)VPU_SELECT(value < one, (int4)value, (int4)one);
   }

   return value;
}

/* `vertices` are the three corners, then the provoking vertex. */
static inline void
vpu_special_varying(struct vp870_varying_plane *out, unsigned flags,
                    unsigned source, unsigned flat_mask,
                    const uint8_t *const vertices[4], uint32_t id)
{
   bool saturates = flags & VP870_VARYING_COLOR;
   float4 base = {0, 0, 0, 1}, di = {0}, dj = {0};

   if (flags & VP870_VARYING_SPRITE) {
      di[0] = dj[1] = 1;
   } else if (source == VP870_SOURCE_PRIMITIVE_ID) {
      base = (float4)(int4){id};
   } else if (source != VP870_SOURCE_NONE) {
      int4 is_flat = ((int4){1, 2, 4, 8} & (int)flat_mask) != 0;
      float4 flat = vpu_load_varying(vertices[3], source, saturates);

      base = vpu_load_varying(vertices[0], source, saturates);
      di = vpu_load_varying(vertices[1], source, saturates) - base;
      dj = vpu_load_varying(vertices[2], source, saturates) - base;
      base = (float4)VPU_SELECT(is_flat, (int4)flat, (int4)base);
      di = (float4)(~is_flat & (int4)di);
      dj = (float4)(~is_flat & (int4)dj);
   }

   VPU_STORE(out->base, base);
   VPU_STORE(out->di, di);
   VPU_STORE(out->dj, dj);
}

static ALWAYS_INLINE void
vpu_write_varyings(const struct vpu_raster *r, const struct vpu_mesh *mesh,
                   const struct vpu_entry *entry, enum vpu_kind kind,
                   struct vp870_varying_plane *restrict out)
{
   const struct vp870_linkage *linkage = r->draw.linkage;
   uint32_t raster_flags = r->draw.flags;
   bool provoking_first =
      kind == VPU_TRIANGLE && (raster_flags & VP870_RASTER_FLATSHADE_FIRST);
   unsigned active_flags =
      (kind == VPU_POINT ? VP870_VARYING_SPRITE : 0) |
      (raster_flags & VP870_RASTER_CLAMP_COLOR ? VP870_VARYING_COLOR : 0);
   const uint8_t *v0 = mesh->vertices + entry->vertices[0] * mesh->stride;
   const uint8_t *v1 = mesh->vertices + entry->vertices[1] * mesh->stride;
   const uint8_t *v2 = mesh->vertices + entry->vertices[2] * mesh->stride;
   bool is_back = entry->is_back;

   for (unsigned i = 0, count = linkage->num_varyings; i < count; i++, out++) {
      const struct vp870_varying *varying = &linkage->varyings[i];
      unsigned source = is_back ? varying->back : varying->front;
      unsigned flags = varying->flags & active_flags;

      if (unlikely((flags | varying->flat_mask) ||
                   source >= VP870_SOURCE_PRIMITIVE_ID)) {
         const uint8_t *const vertices[4] = {
            v0, v1, kind == VPU_TRIANGLE ? v2 : v0, provoking_first ? v0 : v2};

         vpu_special_varying(out, flags, source, varying->flat_mask, vertices,
                             entry->id);
         continue;
      }

      const float4 zero = {0};
      float4 base = vpu_load_varying(v0, source, false);
      float4 di = vpu_load_varying(v1, source, false) - base;
      float4 dj = vpu_load_varying(v2, source, false) - base;

      VPU_STORE(out->base, base);
      VPU_STORE(out->di, kind == VPU_POINT ? zero : di);
      VPU_STORE(out->dj, kind == VPU_TRIANGLE ? dj : zero);
   }
}
