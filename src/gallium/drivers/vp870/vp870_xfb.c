/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Transform feedback targets. */

#include "vp870_context.h"
#include "vp870_reserve.h"

static struct vp870_xfb_target *
xfb_target(struct pipe_stream_output_target *target)
{
   return (struct vp870_xfb_target *)target;
}

static struct pipe_stream_output_target *
create_target(struct pipe_context *pctx, struct pipe_resource *buffer,
              unsigned offset, unsigned size)
{
   struct vp870_xfb_target *target =
      vp870_or_reserve(calloc(1, sizeof(*target)), sizeof(*target));
   if (!target)
      return NULL;

   pipe_reference_init(&target->base.reference, 1);
   pipe_resource_reference(&target->base.buffer, buffer);
   target->base.context = pctx;
   target->base.buffer_offset = offset;
   target->base.buffer_size = size;
   return &target->base;
}

static void
destroy_target(struct pipe_context *pctx,
               struct pipe_stream_output_target *target)
{
   vp870_memory_unref(xfb_target(target)->offset);
   pipe_resource_reference(&target->buffer, NULL);
   if (!vp870_return_reserve(target))
      free(target);
}

/* Earlier draws may still be advancing the old word. */
static void
restart_target(struct vp870_context *ctx, struct vp870_xfb_target *target,
               uint32_t offset)
{
   vp870_memory_unref(target->offset);
   target->offset = vp870_memory_create(sizeof(offset), false);

   if (target->offset)
      memcpy(target->offset->data, &offset, sizeof(offset));
   else
      vp870_out_of_memory(ctx);
}

static void
set_targets(struct pipe_context *pctx, unsigned count,
            struct pipe_stream_output_target **targets, const unsigned *offsets,
            enum mesa_prim topology)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (!count && !ctx->num_xfb_targets)
      return;

   /* Draws on one side of this call may read what the other side writes. */
   pctx->memory_barrier(pctx, PIPE_BARRIER_STREAMOUT_BUFFER);

   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++) {
      struct pipe_stream_output_target *target = i < count ? targets[i] : NULL;
      const bool appends = target && offsets[i] == ~0u;

      pipe_so_target_reference(&ctx->xfb_targets[i], target);
      if (target && (!appends || !xfb_target(target)->offset))
         restart_target(ctx, xfb_target(target), appends ? 0 : offsets[i]);
   }

   ctx->num_xfb_targets = count;
   ctx->xfb_topology = topology;
   ctx->dirty |= VP870_DIRTY_XFB;
}

uint64_t
vp870_emit_xfb(struct vp870_context *ctx, struct vp870_batch *batch)
{
   const struct vp870_xfb_state *layout = vp870_last_geometry_shader(ctx)->xfb;

   if (!layout || !ctx->num_xfb_targets)
      return 0;

   struct vp870_xfb_state *xfb =
      vp870_pointer(vp870_batch_upload(batch, layout, sizeof(*layout)));

   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++) {
      struct vp870_xfb_target *target = xfb_target(ctx->xfb_targets[i]);
      struct vp870_xfb_buffer *buffer = &xfb->buffers[i];

      if (!target || !buffer->stride) {
         buffer->memory = vp870_describe(NULL, 0, 0);
         continue;
      }

      const struct pipe_stream_output_target *range = &target->base;
      struct vp870_memory *memory = vp870_resource_memory(range->buffer);

      vp870_batch_use(batch, &memory->object, VP870_WRITE);
      vp870_batch_use(batch, &target->offset->object, VP870_WRITE);
      vp870_buffer_written(range->buffer, range->buffer_offset,
                           range->buffer_size);

      buffer->memory =
         vp870_describe(memory, range->buffer_offset, range->buffer_size);
      buffer->offset = vp870_address(target->offset->data);
      target->stride = buffer->stride;
   }

   return vp870_address(xfb);
}

unsigned
vp870_xfb_vertex_count(struct vp870_context *ctx,
                       struct pipe_stream_output_target *ptarget)
{
   struct vp870_xfb_target *target = xfb_target(ptarget);
   uint32_t bytes;

   if (!target->offset || !target->stride)
      return 0;

   vp870_wait_for(ctx, &target->offset->object.writes);
   memcpy(&bytes, target->offset->data, sizeof(bytes));
   return bytes / target->stride;
}

void
vp870_context_init_xfb(struct pipe_context *pctx)
{
   pctx->create_stream_output_target = create_target;
   pctx->stream_output_target_destroy = destroy_target;
   pctx->set_stream_output_targets = set_targets;
}
