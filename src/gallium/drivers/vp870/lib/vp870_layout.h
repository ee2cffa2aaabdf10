/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Where the pixels of a resource lie in memory. */

#pragma once

#include "pipe/p_state.h"
#include "util/u_math.h"

#define VP870_MAX_LEVELS 15

/* Levels follow each other, and so do the layers (or faces, or slices) of a
 * level and the samples of a layer. Each image is rows of pixels. The size
 * includes 16 spare bytes, so a wide load of the last pixel is in bounds.
 */
struct vp870_layout {
   struct {
      uint32_t offset;
      uint32_t row_stride;
      uint32_t layer_stride;
   } levels[VP870_MAX_LEVELS];
   uint32_t sample_stride;
   uint32_t size;
};

static inline unsigned
vp870_num_layers(const struct pipe_resource *resource, unsigned level)
{
   return resource->target == PIPE_TEXTURE_3D
             ? u_minify(resource->depth0, level)
             : MAX2(resource->array_size, 1);
}

/* A row_stride of 0 leaves the choice here. Returns false if the resource is
 * too large for a descriptor.
 */
bool vp870_layout_init(struct vp870_layout *layout,
                       const struct pipe_resource *templ, uint32_t row_stride);
