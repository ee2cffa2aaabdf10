/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The edges and interpolation planes of points, lines and triangles. */

#pragma once

#include <math.h>
#include <stdlib.h>

#include "util/u_math.h"
#include "vpu/vpu_scene.h"

#define VPU_SMOOTH_FLAGS                                                       \
   (VP870_RASTER_SMOOTH_POINT | VP870_RASTER_SMOOTH_LINE |                     \
    VP870_RASTER_SMOOTH_POLYGON)

/* A place in a primitive, with its weights for the second and third vertex. */
struct vpu_corner {
   struct vpu_screen_vertex screen;
   float i, j;
};

static inline float
vpu_to_pixels(int32_t fixed)
{
   return (float)fixed * (1.0f / VPU_PIXEL);
}

/* Twice the area; negative if the triangle is counter-clockwise. */
static inline int64_t
vpu_triangle_area(const struct vpu_screen_vertex *v0,
                  const struct vpu_screen_vertex *v1,
                  const struct vpu_screen_vertex *v2)
{
   return (int64_t)(v1->x - v0->x) * (v2->y - v0->y) -
          (int64_t)(v2->x - v0->x) * (v1->y - v0->y);
}

/* The edge whose normal (a, b) points inside, and whose function is `reach` at
 * a vertex. Samples exactly on it belong to left edges, and to top edges or,
 * under the bottom edge rule, bottom ones.
 */
static inline struct vpu_edge
vpu_edge_at(const struct vpu_screen_vertex *v, int32_t a, int32_t b,
            int64_t reach, uint32_t flags)
{
   int32_t down = flags & VP870_RASTER_BOTTOM_EDGE_RULE ? -b : b;
   bool owns_ties = 2 * a + (down > 0) > 0;

   return (struct vpu_edge){
      a, b, reach - (int64_t)a * v->x - (int64_t)b * v->y - !owns_ties};
}

static inline void
vpu_triangle_edges(struct vpu_edge edges[3],
                   const struct vpu_screen_vertex *const v[3], bool is_ccw,
                   uint32_t flags)
{
   int32_t sign = is_ccw ? -1 : 1;

   for (unsigned k = 0; k < 3; k++) {
      const struct vpu_screen_vertex *from = v[k], *to = v[k == 2 ? 0 : k + 1];

      edges[k] = vpu_edge_at(from, (from->y - to->y) * sign,
                             (to->x - from->x) * sign, 0, flags);
   }
}

static inline bool
vpu_line_is_x_major(const struct vpu_screen_vertex *v0,
                    const struct vpu_screen_vertex *v1)
{
   return abs(v1->x - v0->x) >= abs(v1->y - v0->y);
}

/* How far a line that is not rectangular reaches along its minor axis. */
static inline int32_t
vpu_line_half_width(const struct vp870_raster_state *raster)
{
   return (int)(CLAMP(raster->line_width, 1.0f, VP870_MAX_LINE_WIDTH) + 0.5f) *
          VPU_HALF_PIXEL;
}

/* The two long sides. `reach` is their distance from the middle times the
 * line's length.
 */
static inline void
vpu_line_sides(struct vpu_edge edges[2], const struct vpu_screen_vertex *v0,
               const struct vpu_screen_vertex *v1, int64_t reach,
               uint32_t flags)
{
   int32_t dx = v1->x - v0->x, dy = v1->y - v0->y;

   edges[0] = vpu_edge_at(v0, -dy, dx, reach, flags);
   edges[1] = vpu_edge_at(v0, dy, -dx, reach, flags);
}

/* The sides of a line that is not rectangular. Its box makes the ends. */
static inline void
vpu_diamond_line_edges(struct vpu_edge edges[2],
                       const struct vpu_screen_vertex *v0,
                       const struct vpu_screen_vertex *v1, int32_t half_width,
                       uint32_t flags)
{
   int64_t major = MAX2(abs(v1->x - v0->x), abs(v1->y - v0->y));

   vpu_line_sides(edges, v0, v1, major * half_width, flags);
}

static inline void
vpu_set_origin(struct vp870_primitive *p, const struct vpu_screen_vertex *v)
{
   p->origin_x = vpu_to_pixels(v->x);
   p->origin_y = vpu_to_pixels(v->y);
}

static inline void
vpu_triangle_planes(struct vp870_primitive *restrict p,
                    const struct vpu_screen_vertex *const v[3], int64_t area)
{
   const struct vpu_screen_vertex v0 = *v[0], v1 = *v[1], v2 = *v[2];
   float scale = VPU_PIXEL / (float)area;
   float i_dx = (float)(v2.y - v0.y) * scale;
   float i_dy = (float)(v0.x - v2.x) * scale;
   float j_dx = (float)(v0.y - v1.y) * scale;
   float j_dy = (float)(v1.x - v0.x) * scale;
   float z1 = v1.z - v0.z, z2 = v2.z - v0.z;
   float w1 = v1.one_over_w - v0.one_over_w;
   float w2 = v2.one_over_w - v0.one_over_w;

   vpu_set_origin(p, &v0);
   p->z =
      (struct vp870_plane){v0.z, z1 * i_dx + z2 * j_dx, z1 * i_dy + z2 * j_dy};
   p->one_over_w = (struct vp870_plane){v0.one_over_w, w1 * i_dx + w2 * j_dx,
                                        w1 * i_dy + w2 * j_dy};
   p->i_over_w =
      (struct vp870_plane){0, v1.one_over_w * i_dx, v1.one_over_w * i_dy};
   p->j_over_w =
      (struct vp870_plane){0, v2.one_over_w * j_dx, v2.one_over_w * j_dy};
   p->i_w = 1.0f / v1.one_over_w;
   p->j_w = 1.0f / v2.one_over_w;
}

static inline struct vp870_plane
vpu_ramp(float from, float to, float dx, float dy)
{
   return (struct vp870_plane){from, (to - from) * dx, (to - from) * dy};
}

/* Values change along a rectangular line, and along the major axis of others.
 * The caller sets i_w and j_w.
 */
static inline void
vpu_line_planes(struct vp870_primitive *restrict p, const struct vpu_corner *c0,
                const struct vpu_corner *c1, bool rectangular)
{
   const struct vpu_screen_vertex *v0 = &c0->screen, *v1 = &c1->screen;
   bool x_major = vpu_line_is_x_major(v0, v1);
   float dx = vpu_to_pixels(rectangular || x_major ? v1->x - v0->x : 0);
   float dy = vpu_to_pixels(rectangular || !x_major ? v1->y - v0->y : 0);
   float scale = 1.0f / (dx * dx + dy * dy);

   dx *= scale;
   dy *= scale;
   vpu_set_origin(p, v0);
   p->z = vpu_ramp(v0->z, v1->z, dx, dy);
   p->one_over_w = vpu_ramp(v0->one_over_w, v1->one_over_w, dx, dy);
   p->i_over_w =
      vpu_ramp(c0->i * v0->one_over_w, c1->i * v1->one_over_w, dx, dy);
   p->j_over_w =
      vpu_ramp(c0->j * v0->one_over_w, c1->j * v1->one_over_w, dx, dy);
}

/* On a point, i and j are the sprite's s and t. */
static inline void
vpu_point_planes(struct vp870_primitive *restrict p,
                 const struct vpu_screen_vertex *v, int32_t size,
                 uint32_t flags)
{
   float middle = 0.5f * v->one_over_w;
   float step = v->one_over_w / vpu_to_pixels(size);

   vpu_set_origin(p, v);
   p->z = (struct vp870_plane){v->z, 0, 0};
   p->one_over_w = (struct vp870_plane){v->one_over_w, 0, 0};
   p->i_over_w = (struct vp870_plane){middle, step, 0};
   p->j_over_w = (struct vp870_plane){
      middle, 0, flags & VP870_RASTER_SPRITE_LOWER_LEFT ? -step : step};
   p->i_w = p->j_w = 1.0f / v->one_over_w;
}

/* Sets the words of a primitive that its position does not affect. */
static inline void
vpu_common_planes(struct vp870_primitive *p, const struct vpu_mesh *mesh,
                  bool is_back, uint32_t flags)
{
   p->z_min = mesh->viewport->z_min;
   p->z_max = mesh->viewport->z_max;
   p->front_facing = is_back ? 0 : ~0u;

   if (unlikely(flags & VPU_SMOOTH_FLAGS)) {
      p->is_disc = 0;
      for (unsigned k = 0; k < ARRAY_SIZE(p->smooth); k++)
         p->smooth[k] = (struct vp870_plane){1, 0, 0};
   }
}

/* The largest stored value of a depth format that is not float. */
static inline uint32_t
vpu_depth_max(enum vp870_depth_format format)
{
   return format == VP870_DEPTH_UNORM16 ? 0xffff : 0xffffff;
}

/* `max_z` is the largest magnitude of depth in the polygon. */
static inline float
vpu_polygon_offset(const struct vp870_raster_state *raster,
                   enum vp870_depth_format format, const struct vp870_plane *z,
                   float max_z)
{
   float slope = MAX2(fabsf(z->dx), fabsf(z->dy));
   float unit = format == VP870_DEPTH_FLOAT
                   ? uif(fui(max_z) & 0x7f800000) * 0x1p-23f
                   : 2.0f / (float)vpu_depth_max(format);
   float offset = slope * raster->offset_scale + unit * raster->offset_units;

   if (raster->offset_clamp > 0)
      return MIN2(offset, raster->offset_clamp);
   if (raster->offset_clamp < 0)
      return MAX2(offset, raster->offset_clamp);
   return offset;
}

static inline float
vpu_triangle_max_z(const struct vpu_screen_vertex *const v[3])
{
   return MAX3(fabsf(v[0]->z), fabsf(v[1]->z), fabsf(v[2]->z));
}
