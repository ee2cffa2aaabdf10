/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sets up points: whole-pixel squares, sprites and discs. */

#include "vpu/geometry/vpu_view.h"

/* In fixed point. */
static inline int32_t
point_size(const struct vpu_view *view, unsigned vertex)
{
   const float *size = view->g->flags & VP870_RASTER_POINT_SIZE_PER_VERTEX
                          ? vpu_misc(view, vertex, VP870_MISC_POINT_SIZE)
                          : NULL;
   float pixels = size ? *size : view->g->raster->point_size;

   return (int32_t)(CLAMP(pixels, 1.0f / VPU_PIXEL, VP870_MAX_POINT_SIZE) *
                       VPU_PIXEL +
                    0.5f);
}

static struct vpu_shape *
add_point_shape(const struct vpu_view *view, const struct vpu_face *face,
                struct vp870_rect box, int32_t size)
{
   struct vpu_shape *shape = vpu_add_shape(view, face, box);

   if (shape) {
      vpu_point_planes(&shape->planes,
                       &view->mesh->screen[face->entry.vertices[0]], size,
                       view->g->flags);
      shape->planes.z.c += face->depth_offset;
   }

   return shape;
}

/* A point that covers parts of pixels: by samples, or else as a disc. */
static void
add_fine_point(const struct vpu_view *view, const struct vpu_face *face,
               struct vp870_rect bounds, int32_t size)
{
   const struct vpu_screen_vertex *v =
      &view->mesh->screen[face->entry.vertices[0]];
   uint32_t flags = view->g->flags;
   bool is_disc = !(flags & VP870_RASTER_MULTISAMPLE);
   int32_t reach = size / 2 + (is_disc ? VPU_HALF_PIXEL : 0);
   struct vpu_shape *shape =
      add_point_shape(view, face,
                      vpu_pixel_box(bounds, flags, v->x - reach, v->y - reach,
                                    v->x + reach, v->y + reach),
                      size);
   if (!shape)
      return;

   shape->edges[0] = vpu_edge_at(v, 1, 0, reach, flags);
   shape->edges[1] = vpu_edge_at(v, -1, 0, reach, flags);
   shape->edges[2] = vpu_edge_at(v, 0, 1, reach, flags);
   shape->edges[3] = vpu_edge_at(v, 0, -1, reach, flags);

   if (is_disc) {
      shape->planes.is_disc = ~0u;
      shape->planes.smooth[0] = (struct vp870_plane){0, 1, 0};
      shape->planes.smooth[1] = (struct vp870_plane){0, 0, 1};
      shape->planes.smooth[2].c = vpu_to_pixels(reach);
   }
}

/* `entry` is the one from vpu_next_entry(). */
static ALWAYS_INLINE void
add_point(const struct vpu_view *view, struct vpu_entry *entry,
          float depth_offset)
{
   unsigned vertex = entry->vertices[0];
   uint32_t flags = view->g->flags;
   bool clips_as_square = flags & VP870_RASTER_POINT_LINE_TRI_CLIP;

   if (view->codes[vertex] & ~(clips_as_square ? VPU_CODES_SIDES : 0))
      return;

   struct vp870_rect bounds = clips_as_square ? view->viewport : view->scissor;
   int32_t x = view->mesh->screen[vertex].x, y = view->mesh->screen[vertex].y;
   int32_t size = point_size(view, vertex);
   int32_t bottom_rule = !!(flags & VP870_RASTER_BOTTOM_EDGE_RULE);
   bool is_sprite = flags & VP870_RASTER_POINT_QUAD;

   if (unlikely(flags & VP870_RASTER_MULTISAMPLE) ||
       unlikely((flags & VP870_RASTER_SMOOTH_POINT) && !is_sprite)) {
      add_fine_point(view, &(struct vpu_face){*entry, depth_offset}, bounds,
                     size);
      return;
   }

   /* A sprite obeys the fill rule. Other points have a whole size, and round
    * their centre as OpenGL 2.1 says.
    */
   if (is_sprite) {
      size = MAX2(size, VPU_PIXEL);
      x += VPU_PIXEL - 1;
      y += VPU_PIXEL - 1 + bottom_rule;
   } else {
      size = MAX2((size + VPU_HALF_PIXEL - 1) & -VPU_PIXEL, VPU_PIXEL);
      x += VPU_PIXEL;
      y += VPU_PIXEL - bottom_rule;
   }

   x -= size / 2;
   y -= size / 2;

   struct vp870_rect box = vpu_rect_clip(
      bounds, x >> VPU_SUBPIXEL_BITS, y >> VPU_SUBPIXEL_BITS,
      (x + size) >> VPU_SUBPIXEL_BITS, (y + size) >> VPU_SUBPIXEL_BITS);

   if (depth_offset != 0) {
      add_point_shape(view, &(struct vpu_face){*entry, depth_offset}, box,
                      size);
   } else if (!vpu_rect_is_empty(box)) {
      vpu_keep_entry(view->g, entry)->box = box;
      entry->point_size_less_one = size - 1;
   }
}

void
vpu_add_point(const struct vpu_view *view, const struct vpu_face *face)
{
   struct vpu_entry *entry = vpu_next_entry(view->g);

   *entry = face->entry;
   add_point(view, entry, face->depth_offset);
}

void
vpu_set_up_points(const struct vpu_view *view, unsigned first, unsigned end)
{
   for (unsigned i = first; i < end; i++)
      add_point(view, vpu_init_entry(vpu_next_entry(view->g), view, i, 1), 0);
}
