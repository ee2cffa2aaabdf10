/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Set-up: from primitives under one viewport to the entries that they make. */

#pragma once

#include "vpu/geometry/vpu_geometry.h"
#include "vpu/vpu_setup.h"

/* The planes that a vertex is outside of. */
enum vpu_code {
   VPU_CODE_LEFT = 1 << 0,
   VPU_CODE_RIGHT = 1 << 1,
   VPU_CODE_BOTTOM = 1 << 2,
   VPU_CODE_TOP = 1 << 3,
   VPU_CODE_NEAR = 1 << 4,
   VPU_CODE_FAR = 1 << 5,
   VPU_CODE_GUARD = 1 << 6,   /* its screen vertex means nothing */
   VPU_CODE_INVALID = 1 << 7, /* it is not finite */
};

#define VPU_CODE_CLIP_SHIFT 8
#define VPU_CODE_CULL_SHIFT 16

#define VPU_CODES_SIDES 0xfu
#define VPU_CODES_CLIP  (0xffu << VPU_CODE_CLIP_SHIFT)

/* A primitive with a vertex outside any of these needs the clipper. */
#define VPU_CODES_CUT                                                          \
   (VPU_CODE_NEAR | VPU_CODE_FAR | VPU_CODE_GUARD | VPU_CODES_CLIP)

/* `all` and `any` are the AND and the OR of the vertices' codes. */
static inline bool
vpu_codes_reject(uint32_t all, uint32_t any)
{
   return (all & ~VPU_CODE_GUARD) || (any & VPU_CODE_INVALID);
}

struct vpu_view {
   struct vpu_geometry *g;
   const struct vpu_primitives *list;
   const struct vpu_mesh *mesh;

   const uint32_t *codes;
   uint32_t any_code;
   uint32_t clip_planes; /* a bit for each that is in use */

   /* From normalised device coordinates to fixed-point x and y, and depth. */
   float scale[3], translate[3];

   struct vp870_rect scissor;
   struct vp870_rect viewport; /* the part of the scissor inside it */
};

/* A primitive being set up. Edges and corners of polygons are drawn as these.
 */
struct vpu_face {
   struct vpu_entry entry; /* all but the box */
   float depth_offset;
};

static inline const float *
vpu_misc(const struct vpu_view *view, unsigned vertex,
         enum vp870_misc_word word)
{
   const struct vp870_linkage *linkage = view->g->linkage;

   return linkage->misc_mask & BITFIELD_BIT(word)
             ? vpu_mesh_slot(view->mesh, vertex, linkage->misc_slot) + word
             : NULL;
}

/* Describes primitive `index`, which has `size` corners, all but its box. This
 * writes in place, because copying an entry that is fresh would stall.
 */
static ALWAYS_INLINE struct vpu_entry *
vpu_init_entry(struct vpu_entry *restrict entry, const struct vpu_view *view,
               unsigned index, unsigned size)
{
   const uint32_t *corners = view->list->corners + index * size;
   bool first = view->g->flags & VP870_RASTER_FLATSHADE_FIRST;
   uint32_t provoking = corners[first ? 0 : size - 1];
   const float *named = vpu_misc(view, provoking, VP870_MISC_LAYER);
   uint32_t layer = named ? fui(*named) : view->g->state->default_layer;

   entry->mesh = view->mesh;
   entry->vertices[0] = corners[0];
   entry->vertices[1] = corners[size > 1];
   entry->vertices[2] = size == 3 ? corners[2] : provoking;
   entry->stamp = 0;
   entry->id = view->list->ids ? view->list->ids[index] : 0;
   entry->layer = layer < view->g->target.framebuffer->layers ? layer : 0;
   entry->is_shaped = false;
   entry->kind = VPU_POINT + size - 1;
   entry->is_back = false;
   return entry;
}

/* The pixels with a sample between the sides, which are fixed point. */
static inline struct vp870_rect
vpu_pixel_box(struct vp870_rect bounds, uint32_t flags, int32_t min_x,
              int32_t min_y, int32_t max_x, int32_t max_y)
{
   int32_t reach = flags & VP870_RASTER_MULTISAMPLE ? VPU_HALF_PIXEL : 0;

   return vpu_rect_clip(bounds,
                        (min_x - reach + VPU_PIXEL - 1) >> VPU_SUBPIXEL_BITS,
                        (min_y - reach + VPU_PIXEL - 1) >> VPU_SUBPIXEL_BITS,
                        (max_x + reach + VPU_PIXEL) >> VPU_SUBPIXEL_BITS,
                        (max_y + reach + VPU_PIXEL) >> VPU_SUBPIXEL_BITS);
}

/* Adds an entry with a shape that has no edges yet. Returns NULL if the box is
 * empty, and after a fault.
 */
struct vpu_shape *vpu_add_shape(const struct vpu_view *view,
                                const struct vpu_face *face,
                                struct vp870_rect box);

/* These take a range of the view's primitives. */
void vpu_set_up_points(const struct vpu_view *view, unsigned first,
                       unsigned end);
void vpu_set_up_lines(const struct vpu_view *view, unsigned first,
                      unsigned end);

/* Takes any triangle. The SIMD kernel leaves those that are not plain to it. */
void vpu_set_up_triangle(const struct vpu_view *view, unsigned index);

/* The face's first vertex, or its first two, are the ones drawn. */
void vpu_add_point(const struct vpu_view *view, const struct vpu_face *face);
void vpu_add_line(const struct vpu_view *view, const struct vpu_face *face);

/* A line between any two places in the face. */
void vpu_add_segment(const struct vpu_view *view, const struct vpu_face *face,
                     const struct vpu_corner ends[2]);

/* Each plane can add a corner, and rounding can make a few more. */
#define VPU_MAX_POLYGON_CORNERS 24

struct vpu_polygon {
   unsigned count;
   struct vpu_corner corners[VPU_MAX_POLYGON_CORNERS];
   uint32_t outline; /* bit k: the edge from corner k is a visible one */
};

/* `codes` names the planes to clip to. The guard band's code stands for its
 * four planes, which also keep w positive.
 */
void vpu_clip_triangle(const struct vpu_view *view, const uint16_t vertices[3],
                       uint32_t codes, uint32_t outline,
                       struct vpu_polygon *polygon);
bool vpu_clip_line(const struct vpu_view *view, const uint16_t vertices[2],
                   uint32_t codes, struct vpu_corner ends[2]);

/* The planes of a triangle with vertices that cannot be projected. They have
 * the origin that is in `p`. Returns false if the triangle is seen edge on.
 */
bool vpu_homogeneous_planes(const struct vpu_view *view,
                            const uint16_t vertices[3],
                            struct vp870_primitive *p);

static inline float
vpu_clip_distance(const struct vpu_view *view, unsigned vertex, unsigned plane)
{
   const struct vp870_linkage *linkage = view->g->linkage;

   if (linkage->num_clip_distances)
      return vpu_mesh_slot(view->mesh, vertex, linkage->distance_slot)[plane];

   const struct vp870_clip_planes *planes =
      vp870_pointer(view->g->state->clip_planes);
   const float *p = planes->planes[plane];
   const float *v =
      vpu_mesh_slot(view->mesh, vertex, linkage->clip_vertex_slot);

   return v[0] * p[0] + v[1] * p[1] + v[2] * p[2] + v[3] * p[3];
}
