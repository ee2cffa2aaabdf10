/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A context's lifetime, flushes, barriers and loss. */

#include "vp870_context.h"

#include "util/u_blitter.h"
#include "util/u_debug_cb.h"
#include "util/u_upload_mgr.h"
#include "vp870_inspect.h"
#include "vp870_kms.h"

#define UPLOAD_BYTES (1024 * 1024)

void
vp870_dirty_descriptors(struct vp870_context *ctx)
{
   for (unsigned i = 0; i < VP870_NUM_SHADER_STAGES; i++)
      ctx->stages[i].dirty |= VP870_STAGE_DIRTY_DESCRIPTORS;
}

void
vp870_dirty_batch_state(struct vp870_context *ctx)
{
   ctx->dirty |= VP870_DIRTY_BATCH;
   ctx->batch_has_framebuffer = false;

   for (unsigned i = 0; i < VP870_NUM_SHADER_STAGES; i++) {
      ctx->stages[i].dirty |= VP870_STAGE_DIRTY_DESCRIPTORS |
                              VP870_STAGE_DIRTY_UNIFORMS |
                              VP870_STAGE_DIRTY_CONSTANTS;
   }
}

void
vp870_emit_barrier(struct vp870_context *ctx, struct vp870_batch *batch)
{
   vp870_emit(batch, barrier, BARRIER);
   ctx->barrier_stamp = ctx->pass_stamp = vp870_next_stamp();
   ctx->surfaces_sampled = 0;
}

static void
barrier(struct pipe_context *pctx, unsigned flags)
{
   struct vp870_context *ctx = vp870_context(pctx);
   struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);

   if (batch)
      vp870_emit_barrier(ctx, batch);
}

static void
flush(struct pipe_context *pctx, struct pipe_fence_handle **fence,
      unsigned flags)
{
   struct vp870_context *ctx = vp870_context(pctx);

   /* glFinish() is the one caller that passes this hint. */
   const bool wait_follows = fence && (flags & PIPE_FLUSH_HINT_FINISH);
   const uint64_t vpu_fence = vp870_submit(
      ctx, wait_follows ? VP870_SUBMIT_WAIT_FOLLOWS : VP870_SUBMIT_FLUSH);

   /* A dma-buf's other users count on the kernel to hold them back until work
    * that was flushed is done, and the kernel knows nothing of ours.
    */
   if (vp870_has_dma_bufs())
      vp870_vpu_wait(ctx->screen->vpu, vpu_fence, OS_TIMEOUT_INFINITE);

   if (!fence)
      return;

   pctx->screen->fence_reference(pctx->screen, fence, NULL);
   *fence = vp870_fence_create(vpu_fence);
   if (!*fence)
      vp870_vpu_wait(ctx->screen->vpu, vpu_fence, OS_TIMEOUT_INFINITE);
}

static void
fence_server_sync(struct pipe_context *pctx, struct pipe_fence_handle *fence)
{
   struct vp870_context *ctx = vp870_context(pctx);

   vp870_vpu_order_after(ctx->screen->vpu, vp870_fence_value(fence),
                         &ctx->fault);
   barrier(pctx, 0);
}

static void
flush_resource(struct pipe_context *pctx, struct pipe_resource *resource)
{
   /* Mesa calls this as it makes an EGL image, and has no context at export. */
   vp870_kms_make_exportable(vp870_context(pctx), vp870_resource(resource));

   if (vp870_resource(resource)->is_external) {
      if (unlikely(vp870_screen(pctx->screen)->is_capturing))
         vp870_note_frame(vp870_context(pctx), resource, 0, 0);
      vp870_wait_for(vp870_context(pctx),
                     &vp870_resource_memory(resource)->object.writes);
   }
}

/* To the VPU, all that the driver cannot do is a lack of resources. */
void
vp870_lose_context(struct vp870_context *ctx, const char *format, ...)
{
   char reason[256];
   va_list arguments;

   if (p_atomic_cmpxchg(&ctx->fault, VP870_FAULT_NONE,
                        VP870_FAULT_OUT_OF_MEMORY) != VP870_FAULT_NONE)
      return;

   va_start(arguments, format);
   vsnprintf(reason, sizeof(reason), format, arguments);
   va_end(arguments);
   fprintf(stderr, "vp870: %s; the context is lost.\n", reason);
}

void
vp870_out_of_memory(struct vp870_context *ctx)
{
   vp870_lose_context(ctx, "out of memory");
}

/* A reset is reported once, as applications wait for the status to clear. */
static enum pipe_reset_status
get_device_reset_status(struct pipe_context *pctx)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (!p_atomic_read(&ctx->fault) || ctx->reset_reported)
      return PIPE_NO_RESET;

   ctx->reset_reported = true;
   return PIPE_GUILTY_CONTEXT_RESET;
}

void
vp870_report_reset(struct vp870_context *ctx)
{
   if (!ctx->reset_reported && ctx->reset_callback.reset) {
      ctx->reset_reported = true;
      ctx->reset_callback.reset(ctx->reset_callback.data,
                                PIPE_GUILTY_CONTEXT_RESET);
   }
}

static void
set_device_reset_callback(struct pipe_context *pctx,
                          const struct pipe_device_reset_callback *callback)
{
   vp870_context(pctx)->reset_callback =
      callback ? *callback : (struct pipe_device_reset_callback){0};
}

static void
destroy_context(struct pipe_context *pctx)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (ctx->blitter)
      util_blitter_destroy(ctx->blitter);
   if (pctx->stream_uploader)
      u_upload_destroy(pctx->stream_uploader);

   vp870_batches_finish(ctx);
   vp870_release_bindings(ctx);
   vp870_shader_destroy(ctx->empty_fs);
   vp870_memory_unref(ctx->statistics);
   free(ctx);
}

struct pipe_context *
vp870_create_context(struct pipe_screen *screen, void *priv, unsigned flags)
{
   struct vp870_context *ctx = calloc(1, sizeof(*ctx));
   if (!ctx)
      return NULL;

   ctx->screen = vp870_screen(screen);
   ctx->stamp = ctx->pass_stamp = ctx->barrier_stamp = vp870_next_stamp();
   ctx->is_flushed = true;
   ctx->dirty = ~0u;
   ctx->sample_mask = ~0u;
   ctx->samples = 1;
   list_inithead(&ctx->busy_batches);
   list_inithead(&ctx->idle_batches);

   struct pipe_context *pctx = &ctx->base;

   pctx->screen = screen;
   pctx->priv = priv;
   pctx->destroy = destroy_context;
   pctx->flush = flush;
   pctx->flush_resource = flush_resource;
   pctx->fence_server_sync = fence_server_sync;
   pctx->texture_barrier = barrier;
   pctx->memory_barrier = barrier;
   pctx->get_device_reset_status = get_device_reset_status;
   pctx->set_device_reset_callback = set_device_reset_callback;
   pctx->set_debug_callback = u_default_set_debug_callback;

   vp870_context_init_shaders(pctx);
   vp870_context_init_state(pctx);
   vp870_context_init_bindings(pctx);
   vp870_context_init_framebuffer(pctx);
   vp870_context_init_transfers(pctx);
   vp870_context_init_draw(pctx);
   vp870_context_init_compute(pctx);
   vp870_context_init_xfb(pctx);
   vp870_context_init_clear(pctx);
   vp870_context_init_blit(pctx);
   vp870_context_init_queries(pctx);
   vp870_context_init_notes(pctx);

   pctx->stream_uploader = pctx->const_uploader =
      u_upload_create(pctx, UPLOAD_BYTES,
                      PIPE_BIND_VERTEX_BUFFER | PIPE_BIND_INDEX_BUFFER |
                         PIPE_BIND_CONSTANT_BUFFER,
                      PIPE_USAGE_STREAM, VP870_RESOURCE_FLAG_UPLOAD);
   if (!pctx->stream_uploader) {
      destroy_context(pctx);
      return NULL;
   }

   return pctx;
}
