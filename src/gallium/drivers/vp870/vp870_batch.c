/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_batch.h"

#include "vp870_context.h"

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

/* Contexts close their batches in any order, so a fence only ever rises. */
static void
close_usage(struct vp870_usage *usage, uint64_t fence)
{
   uint64_t seen = p_atomic_read(&usage->fence);

   while (seen < fence)
      seen = p_atomic_cmpxchg(&usage->fence, seen, fence);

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

   const uint64_t completed = vp870_vpu_completed(vpu);

   list_for_each_entry_safe (struct vp870_batch, batch, &ctx->busy_batches,
                             link) {
      if (batch->fence > completed)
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

/* Hazards are tracked within a context, so the work of two never overlaps. */
static uint64_t
submit_packets(struct vp870_context *ctx, const void *packets, size_t size,
               enum vp870_submit_hint hint)
{
   static const struct vp870_packet_barrier barrier = {
      {VP870_PACKET_BARRIER, sizeof(barrier)}};
   static uint64_t last_context;
   struct vp870_vpu *vpu = ctx->screen->vpu;
   const uint64_t previous = p_atomic_xchg(&last_context, ctx->stamp);

   if (previous && previous != ctx->stamp) {
      vp870_vpu_submit(vpu, &barrier, sizeof(barrier), &ctx->fault,
                       VP870_SUBMIT_MORE_FOLLOWS);
   }

   return vp870_vpu_submit(vpu, packets, size, &ctx->fault, hint);
}

uint64_t
vp870_submit(struct vp870_context *ctx, enum vp870_submit_hint hint)
{
   struct vp870_batch *batch = ctx->batch;

   if (!batch) {
      if (hint == VP870_SUBMIT_FLUSH && !ctx->is_flushed) {
         ctx->last_fence = submit_packets(ctx, NULL, 0, hint);
         ctx->is_flushed = true;
      }
      return ctx->last_fence;
   }

   batch->fence = submit_packets(ctx, batch->data, batch->packet_end, hint);
   batch->is_flush = hint == VP870_SUBMIT_FLUSH;

   for (unsigned i = 0; i < batch->num_objects; i++) {
      struct vp870_object *object = batch->objects[i].object;

      close_usage(&object->any, batch->fence);
      if (batch->objects[i].access & VP870_WRITE)
         close_usage(&object->writes, batch->fence);
   }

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
          p_atomic_read(&usage->fence) > vp870_vpu_completed(ctx->screen->vpu);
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
