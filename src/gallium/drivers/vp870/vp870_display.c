/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Resources whose memory belongs to the window system, and showing them. */

#include "vp870_inspect.h"
#include "vp870_kms.h"

#include "frontend/sw_winsys.h"

#define ROW_ALIGNMENT 64

/* These hold the layout's spare bytes and the descriptor's padding. The window
 * clips them away.
 */
#define SPARE_ROWS 2

/* The target stays mapped for as long as a batch may use it. */
struct display_memory {
   struct vp870_memory base;
   struct sw_winsys *winsys;
   struct sw_displaytarget *target;
};

static void
destroy_display_memory(struct vp870_object *object)
{
   struct display_memory *memory = (struct display_memory *)object;

   if (memory->base.data)
      memory->winsys->displaytarget_unmap(memory->winsys, memory->target);
   memory->winsys->displaytarget_destroy(memory->winsys, memory->target);
   free(memory);
}

/* Takes over the target, also when it fails. */
static struct pipe_resource *
wrap_target(struct pipe_screen *screen, const struct pipe_resource *templ,
            struct sw_displaytarget *target, unsigned row_stride)
{
   struct sw_winsys *winsys = vp870_screen(screen)->winsys;

   if (!target)
      return NULL;

   struct display_memory *memory = calloc(1, sizeof(*memory));
   if (!memory) {
      winsys->displaytarget_destroy(winsys, target);
      return NULL;
   }

   vp870_object_init(&memory->base.object, destroy_display_memory);
   memory->winsys = winsys;
   memory->target = target;
   memory->base.data =
      winsys->displaytarget_map(winsys, target, PIPE_MAP_READ_WRITE);

   struct vp870_resource *resource =
      memory->base.data ? vp870_resource_alloc(screen, templ, row_stride)
                        : NULL;
   if (!resource) {
      vp870_memory_unref(&memory->base);
      return NULL;
   }

   memory->base.size =
      MIN2(resource->layout.size,
           (uint64_t)row_stride * (templ->height0 + SPARE_ROWS) -
              VP870_DESCRIPTOR_PADDING);
   resource->memory = &memory->base;
   resource->display_target = target;
   resource->is_external = true;
   return &resource->base;
}

struct pipe_resource *
vp870_display_target_create(struct pipe_screen *screen,
                            const struct pipe_resource *templ)
{
   struct sw_winsys *winsys = vp870_screen(screen)->winsys;
   unsigned row_stride = 0;

   if (vp870_is_kms(screen))
      return vp870_kms_resource_create(screen, templ);

   struct sw_displaytarget *target = winsys->displaytarget_create(
      winsys, templ->bind, templ->format, templ->width0,
      templ->height0 + SPARE_ROWS, ROW_ALIGNMENT, NULL, &row_stride);

   return wrap_target(screen, templ, target, row_stride);
}

static bool
resource_get_handle(struct pipe_screen *screen, struct pipe_context *pctx,
                    struct pipe_resource *presource,
                    struct winsys_handle *handle, unsigned usage)
{
   struct sw_winsys *winsys = vp870_screen(screen)->winsys;
   struct sw_displaytarget *target = vp870_resource(presource)->display_target;

   return target && winsys->displaytarget_get_handle(winsys, target, handle);
}

static void
flush_frontbuffer(struct pipe_screen *pscreen, struct pipe_context *pctx,
                  struct pipe_resource *presource, unsigned level,
                  unsigned layer, void *drawable, unsigned num_boxes,
                  struct pipe_box *boxes)
{
   struct vp870_screen *screen = vp870_screen(pscreen);
   struct vp870_resource *resource = vp870_resource(presource);

   if (!resource->display_target)
      return;

   struct vp870_usage *writes = &resource->memory->object.writes;

   if (unlikely(screen->is_capturing) && pctx)
      vp870_note_frame(vp870_context(pctx), presource, level, layer);

   if (pctx)
      vp870_wait_for(vp870_context(pctx), writes);
   else
      vp870_vpu_wait(screen->vpu, writes->fence, OS_TIMEOUT_INFINITE);

   screen->winsys->displaytarget_display(
      screen->winsys, resource->display_target, drawable, num_boxes, boxes);
   if (pctx)
      vp870_front_update(vp870_context(pctx), resource, drawable);
}

void
vp870_screen_init_display(struct vp870_screen *screen)
{
   screen->base.flush_frontbuffer = flush_frontbuffer;

   if (vp870_is_kms(&screen->base)) {
      vp870_screen_init_kms(screen);
   } else {
      screen->base.resource_get_handle = resource_get_handle;
      screen->base.resource_create_front = vp870_front_create;
   }
}
