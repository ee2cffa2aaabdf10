/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Projects a list's vertices through each viewport that its primitives use. */

#include "vpu/geometry/vpu_view.h"

#include <string.h>

#include "util/bitscan.h"
#include "vpu/simd/vpu_kernels.h"

/* The first pixel whose centre is not before a fixed-point position. */
static int
first_pixel(float position)
{
   float pixels = CLAMP(position / VPU_PIXEL, 0.0f, (float)VP870_MAX_EXTENT);
   int whole = (int)pixels;

   return whole + ((float)whole < pixels);
}

static void
set_transform(struct vpu_view *view, const struct vp870_viewport *viewport)
{
   const struct vp870_framebuffer *framebuffer = view->g->target.framebuffer;
   uint32_t flags = view->g->flags;
   float centre = flags & VP870_RASTER_HALF_PIXEL_CENTER ? 0.5f : 0.0f;
   bool is_identity = flags & VP870_RASTER_WINDOW_SPACE;
   float *scale = view->scale, *translate = view->translate;

   for (unsigned i = 0; i < 3; i++) {
      scale[i] = is_identity ? 1 : viewport->scale[i];
      translate[i] = is_identity ? 0 : viewport->translate[i];
   }

   for (unsigned i = 0; i < 2; i++) {
      scale[i] *= VPU_PIXEL;
      translate[i] = (translate[i] - centre) * VPU_PIXEL;
   }

   view->scissor = vpu_rect_clip(viewport->scissor, 0, 0, framebuffer->width,
                                 framebuffer->height);
   view->viewport =
      is_identity ? view->scissor
                  : vpu_rect_clip(view->scissor,
                                  first_pixel(translate[0] - fabsf(scale[0])),
                                  first_pixel(translate[1] - fabsf(scale[1])),
                                  first_pixel(translate[0] + fabsf(scale[0])),
                                  first_pixel(translate[1] + fabsf(scale[1])));
}

static uint32_t
clip_planes_in_use(const struct vpu_geometry *g)
{
   if (g->flags & VP870_RASTER_WINDOW_SPACE)
      return 0;
   if (g->linkage->num_clip_distances) {
      return g->raster->clip_enable &
             BITFIELD_MASK(g->linkage->num_clip_distances);
   }
   return g->state->clip_planes ? g->raster->clip_enable : 0;
}

static void
add_distance_codes(struct vpu_view *view, uint32_t *codes)
{
   const struct vp870_linkage *linkage = view->g->linkage;

   for (unsigned i = 0; i < view->list->num_vertices; i++) {
      const float *cull = vpu_mesh_slot(view->mesh, i, linkage->distance_slot) +
                          linkage->num_clip_distances;

      u_foreach_bit (plane, view->clip_planes) {
         float distance = vpu_clip_distance(view, i, plane);

         codes[i] |= (distance < 0) << (VPU_CODE_CLIP_SHIFT + plane);
         codes[i] |= isnan(distance) ? VPU_CODE_INVALID : 0;
      }

      for (unsigned k = 0; k < linkage->num_cull_distances; k++)
         codes[i] |= !(cull[k] >= 0) << (VPU_CODE_CULL_SHIFT + k);
      view->any_code |= codes[i];
   }
}

static bool
make_view(struct vpu_view *view, struct vpu_geometry *g,
          const struct vpu_primitives *list, unsigned index, uint32_t *codes)
{
   const struct vp870_viewport *viewport =
      (const struct vp870_viewport *)vp870_pointer(g->state->viewports) + index;
   struct vpu_mesh *mesh = vpu_scene_alloc(g, sizeof(*mesh));
   struct vpu_screen_vertex *screen = vpu_scene_alloc(
      g, align(list->num_vertices, VP870_LANES) * sizeof(*screen));
   if (!mesh || !screen)
      return false;

   *mesh = (struct vpu_mesh){
      .state = g->state,
      .viewport = viewport,
      .vertices = list->vertices,
      .screen = screen,
      .stride = list->stride,
   };
   *view = (struct vpu_view){
      .g = g,
      .list = list,
      .mesh = mesh,
      .codes = codes,
      .clip_planes = clip_planes_in_use(g),
   };

   set_transform(view, viewport);
   view->any_code =
      g->worker->environment->kernels->project(view, screen, codes);
   if (view->clip_planes || g->linkage->num_cull_distances)
      add_distance_codes(view, codes);
   return true;
}

static void
set_up_range(const struct vpu_view *view, unsigned first, unsigned end)
{
   if (view->list->size == 1)
      vpu_set_up_points(view, first, end);
   else if (view->list->size == 2)
      vpu_set_up_lines(view, first, end);
   else
      view->g->worker->environment->kernels->set_up_triangles(view, first, end);
}

static unsigned
viewport_of(const struct vpu_geometry *g, const struct vpu_primitives *list,
            unsigned primitive)
{
   unsigned corner =
      g->flags & VP870_RASTER_FLATSHADE_FIRST ? 0 : list->size - 1;
   const uint32_t *misc =
      (const uint32_t *)(list->vertices +
                         list->corners[primitive * list->size + corner] *
                            list->stride +
                         g->linkage->misc_slot * VP870_SLOT_BYTES);
   uint32_t index = misc[VP870_MISC_VIEWPORT];

   return index < g->state->num_viewports ? index : 0;
}

static void
set_up_and_count(const struct vpu_view *view, unsigned first, unsigned end)
{
   for (; first < end; first++) {
      size_t before = view->g->num_entries;

      set_up_range(view, first, first + 1);
      view->g->counts.culled_primitives += view->g->num_entries == before;
   }
}

void
vpu_set_up_primitives(struct vpu_geometry *g, const struct vpu_primitives *list)
{
   bool has_many = g->linkage->misc_mask & BITFIELD_BIT(VP870_MISC_VIEWPORT);
   size_t num_codes = align(list->num_vertices, VP870_LANES);
   uint32_t *codes = vpu_reserve(
      g->worker, &g->codes,
      (has_many ? g->state->num_viewports : 1) * num_codes * sizeof(*codes));
   struct vpu_view views[VP870_MAX_VIEWPORTS];
   uint32_t made = 0;

   if (g->flags & VP870_RASTER_LINE_STIPPLE)
      vpu_take_turn(g);

   for (unsigned first = 0, end; codes && first < list->count; first = end) {
      unsigned index = has_many ? viewport_of(g, list, first) : 0;

      end = has_many ? first + 1 : list->count;
      while (end < list->count && viewport_of(g, list, end) == index)
         end++;

      if (!(made & BITFIELD_BIT(index)) &&
          !make_view(&views[index], g, list, index, codes + index * num_codes))
         return;

      made |= BITFIELD_BIT(index);
      if (unlikely(g->state->profile & VP870_PROFILE_CULLING))
         set_up_and_count(&views[index], first, end);
      else
         set_up_range(&views[index], first, end);
   }
}

struct vpu_shape *
vpu_add_shape(const struct vpu_view *view, const struct vpu_face *face,
              struct vp870_rect box)
{
   struct vpu_shape *shape;

   if (vpu_rect_is_empty(box) ||
       !(shape = vpu_scene_alloc(view->g, sizeof(*shape))))
      return NULL;

   memset(shape, 0, sizeof(*shape));
   shape->mesh = view->mesh;
   vpu_common_planes(&shape->planes, view->mesh, face->entry.is_back,
                     view->g->flags);

   struct vpu_entry *entry = vpu_new_entry(view->g);
   *entry = face->entry;
   entry->shape = shape;
   entry->box = box;
   entry->is_shaped = true;
   return shape;
}
