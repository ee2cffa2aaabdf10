/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sets up lines: by the diamond-exit rule or as rectangles, with stipple. */

#include "vpu/geometry/vpu_view.h"

#define STIPPLE_BITS 16

/* For a line that runs towards greater `major`: the first pixel whose diamond
 * it has not left at this point.
 */
static inline int
next_pixel(int32_t major, int32_t minor)
{
   int pixel = (major + VPU_HALF_PIXEL) >> VPU_SUBPIXEL_BITS;
   int32_t past = major - pixel * VPU_PIXEL;
   int32_t aside =
      ((minor + VPU_HALF_PIXEL) & (VPU_PIXEL - 1)) - VPU_HALF_PIXEL;

   return pixel + ((past > 0) & (past + abs(aside) >= VPU_HALF_PIXEL));
}

/* The pixels of a diamond-exit line along its major axis. */
struct span {
   bool x_major;
   int direction;
   int first, count;
};

static ALWAYS_INLINE struct span
diamond_span(const struct vpu_screen_vertex *v0,
             const struct vpu_screen_vertex *v1, uint32_t flags)
{
   bool x_major = vpu_line_is_x_major(v0, v1);
   int32_t from = x_major ? v0->x : v0->y, to = x_major ? v1->x : v1->y;
   int direction = to < from ? -1 : 1;
   int first = next_pixel(from * direction, x_major ? v0->y : v0->x);
   int end = next_pixel(to * direction, x_major ? v1->y : v1->x);

   if (unlikely(flags & VP870_RASTER_LINE_LAST_PIXEL) && from != to)
      end++;
   return (struct span){x_major, direction, first * direction, end - first};
}

static ALWAYS_INLINE struct vp870_rect
diamond_box(struct vp870_rect bounds, struct span span,
            const struct vpu_screen_vertex *v0,
            const struct vpu_screen_vertex *v1, int32_t half_width)
{
   int32_t a = span.x_major ? v0->y : v0->x, b = span.x_major ? v1->y : v1->x;
   int32_t major = abs(span.x_major ? v1->x - v0->x : v1->y - v0->y);

   /* The end pixels can lie half a pixel past the ends, along the slope. */
   int32_t reach =
      half_width + 1 + abs(a - b) * VPU_HALF_PIXEL / MAX2(major, 1);
   int low = (MIN2(a, b) - reach + VPU_PIXEL - 1) >> VPU_SUBPIXEL_BITS;
   int high = (MAX2(a, b) + reach + VPU_PIXEL) >> VPU_SUBPIXEL_BITS;
   int start = span.direction < 0 ? span.first + 1 - span.count : span.first;
   int end = start + span.count;

   return vpu_rect_clip(bounds, span.x_major ? start : low,
                        span.x_major ? low : start, span.x_major ? end : high,
                        span.x_major ? high : end);
}

/* A wide line is clipped to the view by its middle, and may reach outside. */
static inline bool
is_cut_at_sides(const struct vpu_geometry *g)
{
   return g->raster->line_width > 1 &&
          !(g->flags & VP870_RASTER_POINT_LINE_TRI_CLIP);
}

static inline struct vp870_rect
line_bounds(const struct vpu_view *view)
{
   return is_cut_at_sides(view->g) ? view->scissor : view->viewport;
}

/* `along` is the distance from the line's start. The shape may be NULL. */
static void
stipple(struct vpu_geometry *g, struct vpu_shape *shape,
        struct vp870_plane along, float length)
{
   if (!(g->flags & VP870_RASTER_LINE_STIPPLE))
      return;

   if (shape) {
      shape->stipple = VPU_STIPPLE_LINE;
      shape->stipple_position = along;
      shape->stipple_position.c += g->stipple_position;
   }

   g->stipple_position =
      fmodf(g->stipple_position + length,
            STIPPLE_BITS * MAX2(g->raster->line_stipple_factor, 1));
}

static struct vpu_shape *
add_diamond_line(const struct vpu_view *view, const struct vpu_face *face,
                 const struct vpu_screen_vertex *v0,
                 const struct vpu_screen_vertex *v1)
{
   struct vpu_geometry *g = view->g;
   struct span span = diamond_span(v0, v1, g->flags);
   int32_t half_width = vpu_line_half_width(g->raster);
   struct vpu_shape *shape = vpu_add_shape(
      view, face, diamond_box(line_bounds(view), span, v0, v1, half_width));
   float origin = vpu_to_pixels(span.x_major ? v0->x : v0->y);
   float step = span.direction;

   if (shape)
      vpu_diamond_line_edges(shape->edges, v0, v1, half_width, g->flags);

   stipple(
      g, shape,
      (struct vp870_plane){(origin - (float)span.first) * step + 0.5f,
                           span.x_major ? step : 0, span.x_major ? 0 : step},
      MAX2(span.count, 0));
   return shape;
}

/* A smooth line grows by half a pixel all round, where its coverage fades. */
static struct vpu_shape *
add_rectangle(const struct vpu_view *view, const struct vpu_face *face,
              const struct vpu_screen_vertex *v0,
              const struct vpu_screen_vertex *v1)
{
   struct vpu_geometry *g = view->g;
   uint32_t flags = g->flags;
   bool is_smooth =
      (flags & VP870_RASTER_SMOOTH_LINE) && !(flags & VP870_RASTER_MULTISAMPLE);
   int32_t dx = v1->x - v0->x, dy = v1->y - v0->y;
   double length = sqrt((double)dx * dx + (double)dy * dy);
   double fade = is_smooth ? VPU_HALF_PIXEL : 0;
   double side = fade + VPU_HALF_PIXEL * CLAMP(g->raster->line_width, 0.0f,
                                               VP870_MAX_LINE_WIDTH);
   int32_t reach = (int32_t)(side + fade) + 1;
   float ux = dx / length, uy = dy / length, pixels = length / VPU_PIXEL;
   struct vpu_shape *shape = vpu_add_shape(
      view, face,
      vpu_pixel_box(line_bounds(view), flags, MIN2(v0->x, v1->x) - reach,
                    MIN2(v0->y, v1->y) - reach, MAX2(v0->x, v1->x) + reach,
                    MAX2(v0->y, v1->y) + reach));

   stipple(g, shape, (struct vp870_plane){0, ux, uy}, pixels);
   if (!shape)
      return NULL;

   vpu_line_sides(shape->edges, v0, v1, (int64_t)(side * length), flags);
   shape->edges[2] = vpu_edge_at(v0, dx, dy, (int64_t)(fade * length), flags);
   shape->edges[3] = vpu_edge_at(v1, -dx, -dy, (int64_t)(fade * length), flags);

   if (is_smooth) {
      struct vp870_plane *smooth = shape->planes.smooth;

      smooth[0] = (struct vp870_plane){side / VPU_PIXEL, -uy, ux};
      smooth[1] = (struct vp870_plane){side / VPU_PIXEL, uy, -ux};
      smooth[2] = (struct vp870_plane){0.5f, ux, uy};
      smooth[3] = (struct vp870_plane){0.5f + pixels, -ux, -uy};
   }

   return shape;
}

void
vpu_add_segment(const struct vpu_view *view, const struct vpu_face *face,
                const struct vpu_corner ends[2])
{
   const struct vpu_screen_vertex *v0 = &ends[0].screen, *v1 = &ends[1].screen;
   bool is_rectangle = view->g->flags & (VP870_RASTER_LINE_RECTANGULAR |
                                         VP870_RASTER_SMOOTH_LINE);

   if (v0->x == v1->x && v0->y == v1->y)
      return;

   struct vpu_shape *shape = is_rectangle
                                ? add_rectangle(view, face, v0, v1)
                                : add_diamond_line(view, face, v0, v1);
   if (!shape)
      return;

   const uint16_t *vertices = face->entry.vertices;
   struct vp870_primitive *p = &shape->planes;

   vpu_line_planes(p, &ends[0], &ends[1], is_rectangle);
   p->z.c += face->depth_offset;
   p->i_w = vpu_mesh_slot(view->mesh, vertices[1], VP870_POSITION_SLOT)[3];
   p->j_w = vpu_mesh_slot(view->mesh, vertices[2], VP870_POSITION_SLOT)[3];
}

static void
add_unusual_line(const struct vpu_view *view, struct vpu_face face,
                 uint32_t cuts)
{
   const uint16_t *vertices = face.entry.vertices;
   struct vpu_corner ends[2] = {
      {view->mesh->screen[vertices[0]], 0, 0},
      {view->mesh->screen[vertices[1]], 1, 0},
   };

   if (!cuts || vpu_clip_line(view, vertices, cuts, ends))
      vpu_add_segment(view, &face, ends);
}

/* `entry` is the one from vpu_next_entry(). */
static ALWAYS_INLINE void
add_line(const struct vpu_view *view, struct vpu_entry *entry,
         float depth_offset)
{
   struct vpu_geometry *g = view->g;
   const uint16_t *vertices = entry->vertices;
   uint32_t code0 = view->codes[vertices[0]], code1 = view->codes[vertices[1]];
   uint32_t cuts = (code0 | code1) &
                   (VPU_CODES_CUT | (is_cut_at_sides(g) ? VPU_CODES_SIDES : 0));
   uint32_t spared =
      g->flags & VP870_RASTER_POINT_LINE_TRI_CLIP ? VPU_CODES_SIDES : 0;

   if (vpu_codes_reject(code0 & code1 & ~spared, code0 | code1))
      return;

   if (cuts || depth_offset != 0 ||
       (g->flags & (VP870_RASTER_LINE_RECTANGULAR | VP870_RASTER_SMOOTH_LINE |
                    VP870_RASTER_LINE_STIPPLE | VP870_RASTER_MULTISAMPLE))) {
      add_unusual_line(view, (struct vpu_face){*entry, depth_offset}, cuts);
      return;
   }

   const struct vpu_screen_vertex *v0 = &view->mesh->screen[vertices[0]];
   const struct vpu_screen_vertex *v1 = &view->mesh->screen[vertices[1]];
   struct vp870_rect box =
      diamond_box(line_bounds(view), diamond_span(v0, v1, g->flags), v0, v1,
                  vpu_line_half_width(g->raster));

   if (!vpu_rect_is_empty(box))
      vpu_keep_entry(g, entry)->box = box;
}

void
vpu_add_line(const struct vpu_view *view, const struct vpu_face *face)
{
   struct vpu_entry *entry = vpu_next_entry(view->g);

   *entry = face->entry;
   add_line(view, entry, face->depth_offset);
}

void
vpu_set_up_lines(const struct vpu_view *view, unsigned first, unsigned end)
{
   const uint8_t *flags = view->list->flags;

   for (unsigned i = first; i < end; i++) {
      if (flags && (flags[i] & VPU_STARTS_OUTLINE))
         view->g->stipple_position = 0;
      add_line(view, vpu_init_entry(vpu_next_entry(view->g), view, i, 2), 0);
   }
}
