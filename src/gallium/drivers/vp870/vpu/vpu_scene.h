/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What geometry hands to the rasteriser: primitives, sorted into bins.
 *
 * Window positions are fixed point, and shifted so that pixel centres lie on
 * whole numbers.
 */

#pragma once

#include <stdbool.h>

#include "hw/vp870_packets.h"
#include "util/macros.h"

#define VPU_BIN_SHIFT 6
#define VPU_BIN_SIZE  (1 << VPU_BIN_SHIFT)

#define VPU_SUBPIXEL_BITS 8
#define VPU_PIXEL         (1 << VPU_SUBPIXEL_BITS)
#define VPU_HALF_PIXEL    (VPU_PIXEL >> 1)

/* The guard band, in pixels. Its width keeps the change of an edge function
 * across a bin under 2^30.
 */
#define VPU_GUARD_MIN (-4096)
#define VPU_GUARD_MAX (VP870_MAX_EXTENT + 4096)

struct vpu_screen_vertex {
   int32_t x, y;
   float z, one_over_w;
};

/* Shaded vertices, as one viewport sees them. */
struct vpu_mesh {
   const struct vp870_draw_state *state;
   const struct vp870_viewport *viewport;
   const uint8_t *vertices;
   const struct vpu_screen_vertex *screen;
   uint32_t stride;
};

/* A position is inside if a * x + b * y + c >= 0. */
struct vpu_edge {
   int32_t a, b;
   int64_t c;
};

#define VPU_MAX_EDGES 4

enum vpu_stipple {
   VPU_STIPPLE_NONE,
   VPU_STIPPLE_POLYGON,
   VPU_STIPPLE_LINE,
};

/* The edges and planes of a primitive that is not plain, such as a clipped or
 * a smooth one. The rasteriser derives those of the plain ones itself.
 */
struct vpu_shape {
   const struct vpu_mesh *mesh;
   struct vpu_edge edges[VPU_MAX_EDGES];
   enum vpu_stipple stipple;
   struct vp870_plane stipple_position; /* in pixels along the line */
   struct vp870_primitive planes;
};

enum vpu_kind {
   VPU_POINT,
   VPU_LINE,
   VPU_TRIANGLE,
   VPU_CLEAR,
};

/* One primitive, or a clear, in one bin. */
struct vpu_entry {
   union {
      const struct vpu_mesh *mesh;
      const struct vpu_shape *shape;
      const struct vp870_packet_clear *clear;
   };

   /* No pixel outside is covered. A plain point covers all of it. */
   struct vp870_rect box;

   /* A point or line has its provoking vertex last. */
   uint16_t vertices[3];

   union {
      /* If not zero, a triangle's coverage in the four quads at the box. */
      uint16_t stamp;
      uint16_t point_size_less_one; /* in fixed point, where 256 needs 17 bits */
   };

   uint32_t id;
   uint16_t layer : 15;
   uint16_t is_shaped : 1;
   uint8_t kind;
   bool is_back;
};

static_assert(sizeof(struct vpu_entry) <= 32, "two entries to a cache line");

/* A range of bins, and of layers. The maxima are exclusive. */
struct vpu_extent {
   struct vp870_rect bins;
   uint16_t min_layer, max_layer;
};

/* The entries of one batch, in order within each cell of a grid that starts at
 * the extent's first bin. A cell is 2^shift bins on a side.
 */
struct vpu_bins {
   struct vpu_extent extent;
   uint16_t shift;
   uint16_t columns;
   const uint32_t *starts; /* of each cell, and the end of the last */
   const struct vpu_entry *entries;
};

#define VPU_SCENE_BATCHES 512

/* Batches that are rasterised together, with one visit to each bin. */
struct vpu_scene {
   struct vp870_framebuffer framebuffer;
   struct vpu_extent extent;
   unsigned num_batches;
   struct vpu_bins batches[VPU_SCENE_BATCHES];
};

static inline bool
vpu_rect_is_empty(struct vp870_rect rect)
{
   return rect.min_x >= rect.max_x || rect.min_y >= rect.max_y;
}

static inline uint32_t
vpu_rect_area(struct vp870_rect rect)
{
   return (rect.max_x - rect.min_x) * (rect.max_y - rect.min_y);
}

/* The part of `bounds` that lies between the given sides. */
static inline struct vp870_rect
vpu_rect_clip(struct vp870_rect bounds, int min_x, int min_y, int max_x,
              int max_y)
{
   return (struct vp870_rect){
      MIN2(MAX2(min_x, bounds.min_x), bounds.max_x),
      MIN2(MAX2(min_y, bounds.min_y), bounds.max_y),
      MIN2(MAX2(max_x, bounds.min_x), bounds.max_x),
      MIN2(MAX2(max_y, bounds.min_y), bounds.max_y),
   };
}

static inline void
vpu_rect_include(struct vp870_rect *rect, struct vp870_rect other)
{
   rect->min_x = MIN2(rect->min_x, other.min_x);
   rect->min_y = MIN2(rect->min_y, other.min_y);
   rect->max_x = MAX2(rect->max_x, other.max_x);
   rect->max_y = MAX2(rect->max_y, other.max_y);
}

#define VPU_EMPTY_EXTENT                                                       \
   ((struct vpu_extent){{UINT16_MAX, UINT16_MAX, 0, 0}, UINT16_MAX, 0})

static inline const float *
vpu_mesh_slot(const struct vpu_mesh *mesh, unsigned vertex, unsigned slot)
{
   return (const float *)(mesh->vertices + (size_t)vertex * mesh->stride +
                          slot * VP870_SLOT_BYTES);
}

static inline const struct vp870_stage_state *
vpu_stage(const struct vp870_draw_state *state, unsigned stage)
{
   return vp870_pointer(state->stages[stage]);
}

/* Whether samples are tested one by one, and not the centre for all. */
static inline bool
vpu_is_multisampled(const struct vp870_framebuffer *framebuffer,
                    const struct vp870_raster_state *raster)
{
   return framebuffer->samples > 1 &&
          (raster->flags & VP870_RASTER_MULTISAMPLE);
}

static inline unsigned
vpu_surface_planes(const struct vp870_framebuffer *framebuffer,
                   unsigned surface)
{
   return framebuffer->samples *
          vp870_pixel_words(framebuffer->surfaces[surface].pixel_bytes);
}

static inline uint8_t *
vpu_surface_pixel(const struct vp870_surface *surface, unsigned x, unsigned y,
                  unsigned layer, unsigned sample)
{
   return (uint8_t *)vp870_pointer(surface->base) +
          (size_t)layer * surface->layer_stride +
          (size_t)sample * surface->sample_stride +
          (ptrdiff_t)y * (int32_t)surface->row_stride +
          (size_t)x * surface->pixel_bytes;
}

static inline size_t
vpu_primitive_bytes(const struct vp870_linkage *linkage)
{
   return sizeof(struct vp870_primitive) +
          linkage->num_varyings * sizeof(struct vp870_varying_plane);
}
