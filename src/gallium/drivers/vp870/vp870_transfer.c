/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The host's access to resources, which is direct unless they have samples. */

#include "util/format/u_format.h"
#include "util/u_transfer.h"
#include "util/u_transfer_helper.h"
#include "vp870_inspect.h"
#include "vp870_reserve.h"

/* Up to this size, copying a resource costs less than stalling the pipeline. */
#define MAX_COPY_ON_WRITE_BYTES (512 * 1024)

/* Gives the resource new memory, and leaves the old to the work in flight. */
static bool
replace_memory(struct vp870_context *ctx, struct vp870_resource *resource,
               bool keep_contents)
{
   struct vp870_memory *old = resource->memory;

   if (resource->is_external || p_atomic_read(&resource->maps))
      return false;

   struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);
   struct vp870_memory *memory =
      batch ? vp870_memory_create(old->size, !keep_contents) : NULL;
   if (!memory)
      return false;

   if (keep_contents)
      memcpy(memory->data, old->data, old->size);

   resource->memory = memory;
   batch->orphaned_bytes += old->size;
   vp870_memory_unref(old);
   vp870_dirty_batch_state(ctx);

   /* Old copies are freed, and throttled, a batch at a time. */
   if (batch->orphaned_bytes > 16 * (uint64_t)MAX_COPY_ON_WRITE_BYTES)
      vp870_submit(ctx, VP870_SUBMIT_MORE_FOLLOWS);

   return true;
}

static bool
discard_contents(struct vp870_context *ctx, struct vp870_resource *resource)
{
   if (vp870_is_busy(ctx, &resource->memory->object.any) &&
       !replace_memory(ctx, resource, false))
      return false;

   if (!resource->is_external && !p_atomic_read(&resource->maps))
      util_range_set_empty(&resource->written);
   return true;
}

/* Returns the usage that the host has to wait for, if any. */
static const struct vp870_usage *
prepare_access(struct vp870_context *ctx, struct vp870_resource *resource,
               unsigned usage, const struct pipe_box *box)
{
   const struct vp870_object *object = &resource->memory->object;

   if (usage & PIPE_MAP_UNSYNCHRONIZED)
      return NULL;
   if (!(usage & PIPE_MAP_WRITE))
      return &object->writes;

   if (resource->base.target == PIPE_BUFFER) {
      if (!util_ranges_intersect(&resource->written, box->x,
                                 box->x + box->width))
         return NULL;
      if ((usage & PIPE_MAP_DISCARD_RANGE) &&
          box->width == resource->base.width0)
         usage |= PIPE_MAP_DISCARD_WHOLE_RESOURCE;
   }

   if ((usage & PIPE_MAP_DISCARD_WHOLE_RESOURCE) &&
       discard_contents(ctx, resource))
      return NULL;

   if (resource->memory->size <= MAX_COPY_ON_WRITE_BYTES &&
       vp870_is_busy(ctx, &object->any) &&
       !vp870_is_busy(ctx, &object->writes) &&
       replace_memory(ctx, resource, true))
      return NULL;

   return &object->any;
}

static void *
map_resource(struct pipe_context *pctx, struct pipe_resource *presource,
             unsigned level, unsigned usage, const struct pipe_box *box,
             struct pipe_transfer **out)
{
   struct vp870_context *ctx = vp870_context(pctx);
   struct vp870_resource *resource = vp870_resource(presource);

   if (unlikely(!resource->memory)) {
      vp870_out_of_memory(ctx);
      return NULL;
   }

   if (unlikely(ctx->screen->is_capturing) && !(usage & PIPE_MAP_WRITE))
      vp870_note_frame(ctx, presource, level, box->z);

   const struct vp870_usage *pending =
      prepare_access(ctx, resource, usage, box);

   if (pending) {
      if ((usage & PIPE_MAP_DONTBLOCK) && vp870_is_busy(ctx, pending))
         return NULL;
      vp870_wait_for(ctx, pending);
   }

   struct pipe_transfer *transfer =
      vp870_or_reserve(malloc(sizeof(*transfer)), sizeof(*transfer));
   if (!transfer)
      return NULL;

   const struct vp870_surface surface =
      vp870_resource_surface(presource, level, box->x, box->y, box->z);

   *transfer = (struct pipe_transfer){
      .usage = usage,
      .level = level,
      .box = *box,
      .stride = surface.row_stride,
      .layer_stride = surface.layer_stride,
   };
   pipe_resource_reference(&transfer->resource, presource);

   if (presource->target == PIPE_BUFFER && (usage & PIPE_MAP_WRITE))
      vp870_buffer_written(presource, box->x, box->width);

   p_atomic_inc(&resource->maps);
   *out = transfer;
   return vp870_pointer(surface.base);
}

static void
unmap_resource(struct pipe_context *pctx, struct pipe_transfer *transfer)
{
   p_atomic_dec(&vp870_resource(transfer->resource)->maps);
   pipe_resource_reference(&transfer->resource, NULL);
   if (!vp870_return_reserve(transfer))
      free(transfer);
}

bool
vp870_read_buffer(struct vp870_context *ctx, struct pipe_resource *buffer,
                  uint64_t offset, uint32_t size, void *data)
{
   if (!buffer || offset + size > buffer->width0)
      return false;

   const struct vp870_memory *memory = vp870_resource_memory(buffer);

   vp870_wait_for(ctx, &memory->object.writes);
   memcpy(data, memory->data + offset, size);
   return true;
}

static void
invalidate_resource(struct pipe_context *pctx, struct pipe_resource *resource)
{
   if (resource->target == PIPE_BUFFER)
      discard_contents(vp870_context(pctx), vp870_resource(resource));
}

/* Mesa maps a multisampled window to read it, and expects resolved pixels. */
struct u_transfer_helper *
vp870_create_transfer_helper(void)
{
   static const struct u_transfer_vtbl direct = {
      .transfer_map = map_resource,
      .transfer_unmap = unmap_resource,
      .transfer_flush_region = u_default_transfer_flush_region,
   };

   return u_transfer_helper_create(&direct, U_TRANSFER_HELPER_MSAA_MAP);
}

void
vp870_context_init_transfers(struct pipe_context *pctx)
{
   pctx->buffer_map = map_resource;
   pctx->buffer_unmap = unmap_resource;
   pctx->texture_map = u_transfer_helper_transfer_map;
   pctx->texture_unmap = u_transfer_helper_transfer_unmap;
   pctx->transfer_flush_region = u_default_transfer_flush_region;
   pctx->buffer_subdata = u_default_buffer_subdata;
   pctx->texture_subdata = u_default_texture_subdata;
   pctx->invalidate_resource = invalidate_resource;
}
