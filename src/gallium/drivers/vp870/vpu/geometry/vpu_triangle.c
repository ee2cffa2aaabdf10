/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sets up triangles one at a time: clipped, unfilled, smooth or stippled. */

#include "vpu/geometry/vpu_view.h"

struct triangle {
   const struct vpu_view *view;
   struct vpu_face face;
   uint32_t cuts;    /* the codes of the planes that it crosses */
   uint32_t outline; /* of the three edges before clipping */
   struct vpu_polygon polygon;
   int64_t area; /* of the polygon */
   struct vp870_primitive planes;
};

static uint32_t
visible_edges(const struct vpu_view *view, const uint16_t vertices[3],
              uint32_t edges)
{
   for (unsigned k = 0; view->list->obeys_edge_flags && k < 3; k++) {
      const float *flag = vpu_misc(view, vertices[k], VP870_MISC_EDGE_FLAG);

      if (flag && *flag == 0)
         edges &= ~BITFIELD_BIT(k);
   }

   return edges;
}

static void
make_polygon(struct triangle *t)
{
   const uint16_t *vertices = t->face.entry.vertices;
   struct vpu_polygon *polygon = &t->polygon;
   struct vpu_corner *corners = polygon->corners;

   if (t->cuts) {
      vpu_clip_triangle(t->view, vertices, t->cuts, t->outline, polygon);
   } else {
      polygon->count = 3;
      polygon->outline = t->outline;
      for (unsigned k = 0; k < 3; k++) {
         corners[k] = (struct vpu_corner){t->view->mesh->screen[vertices[k]],
                                          k == 1, k == 2};
      }
   }

   t->area = 0;
   for (unsigned k = 2; k < polygon->count; k++) {
      t->area += vpu_triangle_area(&corners[0].screen, &corners[k - 1].screen,
                                   &corners[k].screen);
   }
}

/* All pieces of a clipped triangle share the planes of the whole. Returns false
 * if it has none.
 */
static bool
make_planes(struct triangle *t)
{
   const uint16_t *vertices = t->face.entry.vertices;
   const struct vpu_screen_vertex *screen = t->view->mesh->screen;
   const struct vpu_screen_vertex *v[3] = {
      &screen[vertices[0]], &screen[vertices[1]], &screen[vertices[2]]};

   if (t->cuts & VPU_CODE_GUARD) {
      const struct vpu_screen_vertex *near = &t->polygon.corners[0].screen;
      struct vp870_rect origin =
         vpu_pixel_box(t->view->viewport, 0, near->x, near->y, 0, 0);

      t->planes.origin_x = origin.min_x;
      t->planes.origin_y = origin.min_y;
      return vpu_homogeneous_planes(t->view, vertices, &t->planes);
   }

   int64_t area = vpu_triangle_area(v[0], v[1], v[2]);
   if (area)
      vpu_triangle_planes(&t->planes, v, area);
   return area;
}

static float
depth_offset(const struct triangle *t)
{
   const struct vpu_geometry *g = t->view->g;
   float max_z = 0;

   for (unsigned k = 0; k < t->polygon.count; k++)
      max_z = MAX2(max_z, fabsf(t->polygon.corners[k].screen.z));

   return vpu_polygon_offset(g->raster, g->target.framebuffer->depth_format,
                             &t->planes.z, max_z);
}

/* Moves an edge out by half a pixel, across which coverage fades. */
static struct vp870_plane
soften(struct vpu_edge *edge, const struct vp870_primitive *p)
{
   double length = sqrt((double)edge->a * edge->a + (double)edge->b * edge->b);

   edge->c += (int64_t)(length * VPU_HALF_PIXEL);

   double at_origin = (double)edge->a * p->origin_x +
                      (double)edge->b * p->origin_y +
                      (double)edge->c / VPU_PIXEL;
   return (struct vp870_plane){at_origin / length, edge->a / length,
                               edge->b / length};
}

/* Adds the piece of the polygon's fan that ends at corner `last`. */
static void
fill_piece(const struct triangle *t, unsigned last)
{
   const struct vpu_corner *corners = t->polygon.corners;
   const struct vpu_screen_vertex *v[3] = {
      &corners[0].screen, &corners[last - 1].screen, &corners[last].screen};
   uint32_t flags = t->view->g->flags;
   int64_t area = vpu_triangle_area(v[0], v[1], v[2]);
   bool is_smooth = (flags & VP870_RASTER_SMOOTH_POLYGON) &&
                    !(flags & VP870_RASTER_MULTISAMPLE);
   int32_t reach = is_smooth ? VPU_HALF_PIXEL : 0;

   if (!area || (area < 0) != (t->area < 0))
      return;

   struct vpu_shape *shape =
      vpu_add_shape(t->view, &t->face,
                    vpu_pixel_box(t->view->viewport, flags,
                                  MIN3(v[0]->x, v[1]->x, v[2]->x) - reach,
                                  MIN3(v[0]->y, v[1]->y, v[2]->y) - reach,
                                  MAX3(v[0]->x, v[1]->x, v[2]->x) + reach,
                                  MAX3(v[0]->y, v[1]->y, v[2]->y) + reach));
   if (!shape)
      return;

   shape->planes = t->planes;
   shape->planes.z.c += t->face.depth_offset;
   vpu_triangle_edges(shape->edges, v, area < 0, flags);
   if (flags & VP870_RASTER_POLYGON_STIPPLE)
      shape->stipple = VPU_STIPPLE_POLYGON;

   const uint32_t edge_bits[3] = {
      last == 2,
      BITFIELD_BIT(last - 1),
      (last + 1 == t->polygon.count) << last,
   };
   for (unsigned k = 0; is_smooth && k < 3; k++) {
      if (t->polygon.outline & edge_bits[k])
         shape->planes.smooth[k] = soften(&shape->edges[k], &shape->planes);
   }
}

/* The face that draws an edge, or a corner if the two are the same. */
static struct vpu_face
part_of(const struct triangle *t, unsigned from, unsigned to)
{
   const uint16_t *vertices = t->face.entry.vertices;
   bool first = t->view->g->flags & VP870_RASTER_FLATSHADE_FIRST;
   struct vpu_face part = t->face;

   part.entry.kind = from == to ? VPU_POINT : VPU_LINE;
   part.entry.vertices[0] = vertices[from];
   part.entry.vertices[1] = vertices[to];
   part.entry.vertices[2] = vertices[first ? 0 : 2];
   return part;
}

static void
draw_edges(const struct triangle *t, unsigned first_edge)
{
   const struct vpu_polygon *polygon = &t->polygon;

   for (unsigned i = 0; i < polygon->count; i++) {
      unsigned from = (first_edge + i) % polygon->count;
      unsigned to = (from + 1) % polygon->count;

      if (!(polygon->outline & BITFIELD_BIT(from)))
         continue;

      if (t->cuts) {
         const struct vpu_corner ends[2] = {polygon->corners[from],
                                            polygon->corners[to]};
         vpu_add_segment(t->view, &t->face, ends);
      } else {
         struct vpu_face edge = part_of(t, from, to);
         vpu_add_line(t->view, &edge);
      }
   }
}

static void
draw_corners(const struct triangle *t)
{
   for (unsigned k = 0; k < 3; k++) {
      struct vpu_face corner = part_of(t, k, k);

      if (t->outline & BITFIELD_BIT(k))
         vpu_add_point(t->view, &corner);
   }
}

void
vpu_set_up_triangle(const struct vpu_view *view, unsigned index)
{
   static const uint32_t offset_flags[] = {
      [VP870_FILL_SOLID] = VP870_RASTER_OFFSET_TRI,
      [VP870_FILL_LINE] = VP870_RASTER_OFFSET_LINE,
      [VP870_FILL_POINT] = VP870_RASTER_OFFSET_POINT,
   };
   struct vpu_geometry *g = view->g;
   unsigned flags =
      view->list->flags ? view->list->flags[index] : VPU_ALL_EDGES;
   uint32_t all = ~0u, any = 0;
   struct triangle t;

   t.view = view;
   t.face = (struct vpu_face){0};
   vpu_init_entry(&t.face.entry, view, index, 3);
   for (unsigned k = 0; k < 3; k++) {
      all &= view->codes[t.face.entry.vertices[k]];
      any |= view->codes[t.face.entry.vertices[k]];
   }

   if (flags & VPU_STARTS_OUTLINE)
      g->stipple_position = 0;
   if (vpu_codes_reject(all, any))
      return;

   t.cuts = any & VPU_CODES_CUT;
   t.outline =
      visible_edges(view, t.face.entry.vertices, flags & VPU_ALL_EDGES);
   make_polygon(&t);

   bool is_back = (t.area < 0) != !!(g->flags & VP870_RASTER_FRONT_CCW);
   unsigned fill = is_back ? g->raster->fill_back : g->raster->fill_front;
   if (t.polygon.count < 3 || fill > VP870_FILL_POINT ||
       (g->flags &
        (is_back ? VP870_RASTER_CULL_BACK : VP870_RASTER_CULL_FRONT)))
      return;

   bool has_offset = g->flags & offset_flags[fill];
   t.face.entry.is_back = is_back;

   if (fill == VP870_FILL_SOLID || has_offset) {
      t.planes = (struct vp870_primitive){0};
      vpu_common_planes(&t.planes, view->mesh, is_back, g->flags);
      if (!make_planes(&t) && fill == VP870_FILL_SOLID)
         return;
      if (has_offset)
         t.face.depth_offset = depth_offset(&t);
   }

   if (fill == VP870_FILL_SOLID) {
      for (unsigned last = 2; last < t.polygon.count; last++)
         fill_piece(&t, last);
   } else if (fill == VP870_FILL_LINE) {
      /* The first piece of a larger polygon may have its first edge last. */
      draw_edges(&t, (flags & VPU_ALL_EDGES) == 5 ? t.polygon.count - 1 : 0);
   } else {
      draw_corners(&t);
   }
}
