/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_resource.h"

#include "util/format/u_format.h"
#include "util/u_memory.h"
#include "vp870_reserve.h"

static void
free_resource(struct vp870_resource *resource)
{
   if (!vp870_return_reserve(resource))
      FREE_CL(resource);
}

struct vp870_resource *
vp870_resource_alloc(struct pipe_screen *screen,
                     const struct pipe_resource *templ, uint32_t row_stride)
{
   struct vp870_resource *resource = CALLOC_STRUCT_CL(vp870_resource);

   if (templ->flags & VP870_RESOURCE_FLAG_UPLOAD)
      resource = vp870_or_reserve(resource, sizeof(*resource));
   if (!resource)
      return NULL;

   if (!vp870_layout_init(&resource->layout, templ, row_stride)) {
      free_resource(resource);
      return NULL;
   }

   resource->base = *templ;
   resource->base.screen = screen;
   pipe_reference_init(&resource->base.reference, 1);
   util_range_init(&resource->written);
   return resource;
}

void
vp870_resource_destroy(struct pipe_screen *screen,
                       struct pipe_resource *presource)
{
   struct vp870_resource *resource = vp870_resource(presource);

   if (resource->drawable)
      vp870_front_forget(resource);
   vp870_memory_unref(resource->memory);
   util_range_destroy(&resource->written);
   free_resource(resource);
}

static struct pipe_resource *
resource_create(struct pipe_screen *screen, const struct pipe_resource *templ)
{
   if (vp870_is_single_image(templ) &&
       (templ->bind &
        (PIPE_BIND_DISPLAY_TARGET | PIPE_BIND_SCANOUT | PIPE_BIND_SHARED)))
      return vp870_display_target_create(screen, templ);

   struct vp870_resource *resource = vp870_resource_alloc(screen, templ, 0);
   if (!resource)
      return NULL;

   resource->memory = vp870_memory_create(resource->layout.size, true);
   if (!resource->memory && !(templ->flags & VP870_RESOURCE_FLAG_UPLOAD)) {
      vp870_resource_destroy(screen, &resource->base);
      return NULL;
   }

   return &resource->base;
}

static bool
can_create_resource(struct pipe_screen *screen,
                    const struct pipe_resource *templ)
{
   struct vp870_layout layout;

   return vp870_layout_init(&layout, templ, 0);
}

struct vp870_surface
vp870_resource_surface(struct pipe_resource *presource, unsigned level,
                       unsigned x, unsigned y, unsigned layer)
{
   const struct vp870_resource *resource = vp870_resource(presource);
   const struct vp870_layout *layout = &resource->layout;
   struct vp870_surface surface = {
      .row_stride = layout->levels[level].row_stride,
      .layer_stride = layout->levels[level].layer_stride,
      .sample_stride = layout->sample_stride,
      .pixel_bytes = presource->target == PIPE_BUFFER
                        ? 1
                        : util_format_get_blocksize(presource->format),
   };

   surface.base =
      vp870_address(resource->memory->data) + layout->levels[level].offset +
      (uint64_t)layer * surface.layer_stride +
      (uint64_t)y * surface.row_stride + (uint64_t)x * surface.pixel_bytes;
   return surface;
}

void
vp870_screen_init_resources(struct vp870_screen *screen)
{
   screen->base.resource_create = resource_create;
   screen->base.resource_destroy = vp870_resource_destroy;
   screen->base.can_create_resource = can_create_resource;
}
