/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_batch.h"

#include "vp870_context.h"
#include "vp870_locks.h"

#define DEFAULT_CAPACITY (96 * 1024)

/* How far a context may run ahead of the VPU. */
#define MAX_BATCHES_IN_FLIGHT  48
#define MAX_FLUSHES_IN_FLIGHT  4
#define MAX_ORPHANED_IN_FLIGHT (32u << 20)

uint64_t
vp870_next_stamp(void)
{
   static uint64_t last;

   return p_atomic_inc_return(&last);
}

void
vp870_batch_list(struct vp870_batch *batch, struct vp870_object *object,
                 enum vp870_access access)
{
   assert(batch->num_objects < VP870_BATCH_MAX_OBJECTS);

   access |= VP870_READ;
   batch->objects[batch->num_objects].object = object;
   batch->objects[batch->num_objects++].access = access;

   vp870_object_ref(object);
   p_atomic_set(&object->listed, batch->stamp << 2 | access);
   p_atomic_inc(&object->any.open_batches);
   if (access & VP870_WRITE)
      p_atomic_inc(&object->writes.open_batches);
}

static void
close_usage(struct vp870_usage *usage, uint64_t fence)
{
   p_atomic_set(&usage->fence, fence);
   p_atomic_dec(&usage->open_batches);
}

static void
retire(struct vp870_context *ctx, struct vp870_batch *batch)
{
   for (unsigned i = 0; i < batch->num_objects; i++)
      vp870_object_unref(batch->objects[i].object);

   list_del(&batch->link);
   if (batch->capacity == DEFAULT_CAPACITY)
      list_add(&batch->link, &ctx->idle_batches);
   else
      free(batch);
}

/* Retires what has finished, waiting first if too much is in flight. */
static void
throttle(struct vp870_context *ctx)
{
   struct vp870_vpu *vpu = ctx->screen->vpu;
   unsigned batches = 0, flushes = 0;
   uint64_t orphaned = 0;

   list_for_each_entry_rev (struct vp870_batch, batch, &ctx->busy_batches,
                            link) {
      batches++;
      flushes += batch->is_flush;
      orphaned += batch->orphaned_bytes;

      if (batches > MAX_BATCHES_IN_FLIGHT || flushes > MAX_FLUSHES_IN_FLIGHT ||
          orphaned > MAX_ORPHANED_IN_FLIGHT) {
         vp870_vpu_wait(vpu, batch->fence, OS_TIMEOUT_INFINITE);
         break;
      }
   }

   list_for_each_entry_safe (struct vp870_batch, batch, &ctx->busy_batches,
                             link) {
      if (!vp870_vpu_has_passed(vpu, batch->fence))
         break;
      retire(ctx, batch);
   }
}

static struct vp870_batch *
open_batch(struct vp870_context *ctx, size_t bytes)
{
   const size_t capacity =
      MAX2(ALIGN_POT(bytes, VP870_STATE_ALIGNMENT), DEFAULT_CAPACITY);
   struct vp870_batch *batch;

   throttle(ctx);

   if (capacity == DEFAULT_CAPACITY && !list_is_empty(&ctx->idle_batches)) {
      batch = list_first_entry(&ctx->idle_batches, struct vp870_batch, link);
      list_del(&batch->link);
   } else {
      batch = malloc(sizeof(*batch) + capacity + VP870_DESCRIPTOR_PADDING);
      if (!batch)
         return NULL;
   }

   memset(batch, 0, offsetof(struct vp870_batch, objects));
   batch->stamp = vp870_next_stamp();
   batch->capacity = batch->state_start = capacity;
   if (capacity > DEFAULT_CAPACITY)
      batch->orphaned_bytes = capacity;

   vp870_dirty_batch_state(ctx);
   return batch;
}

struct vp870_batch *
vp870_batch_reserve(struct vp870_context *ctx, size_t bytes)
{
   if (unlikely(p_atomic_read_relaxed(&ctx->fault))) {
      vp870_report_reset(ctx);
      return NULL;
   }

   struct vp870_batch *batch = ctx->batch;

   bytes += VP870_RESERVED_BYTES;
   if (batch && batch->state_start - batch->packet_end >= bytes &&
       batch->num_objects <= VP870_BATCH_MAX_OBJECTS - VP870_RESERVED_OBJECTS)
      return batch;

   vp870_submit(ctx, VP870_SUBMIT_MORE_FOLLOWS);
   ctx->batch = open_batch(ctx, bytes);
   if (!ctx->batch)
      vp870_out_of_memory(ctx);

   return ctx->batch;
}

static void
follow_other_contexts(struct vp870_context *ctx,
                      const struct vp870_batch *batch)
{
   for (unsigned i = 0; i < batch->num_objects; i++) {
      struct vp870_object *object = batch->objects[i].object;

      if (object->last_context != ctx->stamp && !object->is_program) {
         vp870_vpu_order_after(ctx->screen->vpu, object->any.fence,
                               &ctx->fault);
         object->last_context = ctx->stamp;
      }
   }
}

uint64_t
vp870_submit(struct vp870_context *ctx, enum vp870_submit_hint hint)
{
   struct vp870_vpu *vpu = ctx->screen->vpu;
   struct vp870_batch *batch = ctx->batch;

   if (!batch) {
      if (hint == VP870_SUBMIT_FLUSH && !ctx->is_flushed) {
         ctx->last_fence = vp870_vpu_submit(vpu, NULL, 0, &ctx->fault, hint);
         ctx->is_flushed = true;
      }
      return ctx->last_fence;
   }

   vp870_lock_submission();
   follow_other_contexts(ctx, batch);
   batch->fence =
      vp870_vpu_submit(vpu, batch->data, batch->packet_end, &ctx->fault, hint);
   batch->is_flush = hint == VP870_SUBMIT_FLUSH;

   for (unsigned i = 0; i < batch->num_objects; i++) {
      struct vp870_object *object = batch->objects[i].object;

      close_usage(&object->any, batch->fence);
      if (batch->objects[i].access & VP870_WRITE)
         close_usage(&object->writes, batch->fence);
   }
   vp870_unlock_submission();

   list_addtail(&batch->link, &ctx->busy_batches);
   ctx->batch = NULL;
   ctx->last_fence = batch->fence;
   ctx->is_flushed = hint != VP870_SUBMIT_MORE_FOLLOWS;
   return batch->fence;
}

bool
vp870_is_busy(struct vp870_context *ctx, const struct vp870_usage *usage)
{
   return p_atomic_read(&usage->open_batches) ||
          !vp870_vpu_has_passed(ctx->screen->vpu, p_atomic_read(&usage->fence));
}

/* What another context has not flushed is, in OpenGL, not ours to wait for. */
void
vp870_wait_for(struct vp870_context *ctx, const struct vp870_usage *usage)
{
   if (!vp870_is_busy(ctx, usage))
      return;

   if (p_atomic_read(&usage->open_batches))
      vp870_submit(ctx, VP870_SUBMIT_WAIT_FOLLOWS);

   vp870_vpu_wait(ctx->screen->vpu, p_atomic_read(&usage->fence),
                  OS_TIMEOUT_INFINITE);
}

void
vp870_batches_finish(struct vp870_context *ctx)
{
   vp870_vpu_wait(ctx->screen->vpu,
                  vp870_submit(ctx, VP870_SUBMIT_WAIT_FOLLOWS),
                  OS_TIMEOUT_INFINITE);

   list_for_each_entry_safe (struct vp870_batch, batch, &ctx->busy_batches,
                             link)
      retire(ctx, batch);
   list_for_each_entry_safe (struct vp870_batch, batch, &ctx->idle_batches,
                             link)
      free(batch);
}
