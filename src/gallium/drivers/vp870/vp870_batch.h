/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Batches: the packets and state of one submission, and their lifetime.
 *
 * A batch is one block, with packets growing from its start and state from its
 * end. An operation first reserves all the room that it may need, so nothing
 * fails, and no batch ends, half-way through it. State blocks and the
 * framebuffer do not carry over: a new batch makes all state dirty.
 */

#pragma once

#include "util/list.h"
#include "util/u_atomic.h"
#include "vp870_object.h"
#include "vpu/vp870_vpu.h"

struct vp870_context;

#define VP870_BATCH_MAX_OBJECTS 2048

/* Besides what it asks for, a reservation covers this many objects and bytes:
 * enough for the bindings, the packets and the fixed-size state of any draw.
 */
#define VP870_RESERVED_OBJECTS 1280
#define VP870_RESERVED_BYTES   8192

#define VP870_STATE_ALIGNMENT 16

struct vp870_batch {
   struct list_head link;
   uint64_t stamp;
   uint64_t fence;

   size_t capacity;
   size_t packet_end, state_start;

   /* Roughly, vertices. It decides when the VPU gets an early start. */
   uint64_t work;

   /* Memory that only this batch and those before it keep alive. */
   uint64_t orphaned_bytes;
   bool is_flush;

   unsigned num_objects;
   struct {
      struct vp870_object *object;
      enum vp870_access access;
   } objects[VP870_BATCH_MAX_OBJECTS];

   alignas(VP870_STATE_ALIGNMENT) uint8_t data[];
};

/* A number that is greater than all before it, in any context. */
uint64_t vp870_next_stamp(void);

/* Returns the context's batch, or NULL once the context is lost. */
struct vp870_batch *vp870_batch_reserve(struct vp870_context *ctx,
                                        size_t bytes);

static inline void *
vp870_batch_alloc(struct vp870_batch *batch, size_t bytes)
{
   batch->state_start -= ALIGN_POT(bytes, VP870_STATE_ALIGNMENT);
   assert(batch->state_start >= batch->packet_end &&
          batch->state_start <= batch->capacity);
   return batch->data + batch->state_start;
}

static inline uint64_t
vp870_batch_upload(struct vp870_batch *batch, const void *data, size_t bytes)
{
   return vp870_address(memcpy(vp870_batch_alloc(batch, bytes), data, bytes));
}

static inline void
vp870_batch_append(struct vp870_batch *batch, const void *packet, size_t bytes)
{
   memcpy(batch->data + batch->packet_end, packet, bytes);
   batch->packet_end += bytes;
   assert(batch->packet_end <= batch->state_start);
}

/* Appends a struct vp870_packet_<name> with the given fields. */
#define vp870_emit(batch, name, TYPE, ...)                                     \
   vp870_batch_append(                                                         \
      batch,                                                                   \
      &(struct vp870_packet_##name){                                           \
         .header = {VP870_PACKET_##TYPE, sizeof(struct vp870_packet_##name)},  \
         __VA_ARGS__},                                                         \
      sizeof(struct vp870_packet_##name))

void vp870_batch_list(struct vp870_batch *batch, struct vp870_object *object,
                      enum vp870_access access);

static inline void
vp870_batch_use(struct vp870_batch *batch, struct vp870_object *object,
                enum vp870_access access)
{
   const uint64_t listed = p_atomic_read_relaxed(&object->listed);

   if (listed >> 2 != batch->stamp || (access & ~listed))
      vp870_batch_list(batch, object, access);
}

/* Returns the fence of all that the context has submitted. */
uint64_t vp870_submit(struct vp870_context *ctx, enum vp870_submit_hint hint);

bool vp870_is_busy(struct vp870_context *ctx, const struct vp870_usage *usage);
void vp870_wait_for(struct vp870_context *ctx, const struct vp870_usage *usage);

/* Waits for the context's work and frees its batches. */
void vp870_batches_finish(struct vp870_context *ctx);
