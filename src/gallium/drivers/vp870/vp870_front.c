/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Keeps a window's front buffer equal to what the window shows.
 *
 * Mesa makes a front buffer only once it is read or drawn to, and a swap goes
 * past it to the window. So a new one starts as the frame that was shown last,
 * and each later swap is copied to it. Asking the X server instead would end
 * the program if the window were not on the screen.
 */

#include "vp870_context.h"

/* The newest come first, as a dead drawable's address may be used again. */
static struct list_head window_buffers = {&window_buffers, &window_buffers};
static simple_mtx_t lock = SIMPLE_MTX_INITIALIZER;

/* Lists the resource as the drawable's. Returns a reference to the memory of
 * the drawable's other buffer, if it has one that is laid out alike.
 */
static struct vp870_memory *
pair_up(struct vp870_resource *resource, const void *drawable)
{
   struct vp870_memory *found = NULL;

   simple_mtx_lock(&lock);
   if (!resource->drawable)
      list_add(&resource->window_link, &window_buffers);
   resource->drawable = drawable;

   list_for_each_entry (struct vp870_resource, other, &window_buffers,
                        window_link) {
      if (other->drawable == drawable &&
          other->is_front != resource->is_front &&
          other->base.format == resource->base.format &&
          other->base.width0 == resource->base.width0 &&
          other->base.height0 == resource->base.height0) {
         found = other->memory;
         vp870_object_ref(&found->object);
         break;
      }
   }

   simple_mtx_unlock(&lock);
   return found;
}

/* Draws to the back buffer that are not submitted yet stay out of the copy. */
struct pipe_resource *
vp870_front_create(struct pipe_screen *screen,
                   const struct pipe_resource *templ, const void *drawable)
{
   struct pipe_resource *presource = screen->resource_create(screen, templ);
   struct vp870_resource *front = vp870_resource(presource);

   if (!front || !front->display_target)
      return presource;

   front->is_front = true;

   struct vp870_memory *back = pair_up(front, drawable);
   if (back) {
      vp870_vpu_wait(vp870_screen(screen)->vpu,
                     p_atomic_read(&back->object.writes.fence),
                     OS_TIMEOUT_INFINITE);
      memcpy(front->memory->data, back->data, back->size);
      vp870_memory_unref(back);
   }

   return presource;
}

void
vp870_front_update(struct vp870_context *ctx, struct vp870_resource *shown,
                   const void *drawable)
{
   struct vp870_memory *front =
      shown->is_front ? NULL : pair_up(shown, drawable);

   if (front) {
      vp870_wait_for(ctx, &front->object.any);
      memcpy(front->data, shown->memory->data, front->size);
      vp870_memory_unref(front);
   }
}

void
vp870_front_forget(struct vp870_resource *resource)
{
   simple_mtx_lock(&lock);
   list_del(&resource->window_link);
   simple_mtx_unlock(&lock);
}
