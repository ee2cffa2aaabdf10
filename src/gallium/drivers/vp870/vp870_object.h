/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the VPU uses after a call has returned: memory and programs.
 *
 * Each batch holds a reference to the objects that it names until its fence has
 * passed, so dropping the last reference never has to wait.
 */

#pragma once

#include "hw/vp870_packets.h"
#include "util/u_inlines.h"

enum vp870_access {
   VP870_READ = 1 << 0,
   VP870_WRITE = 1 << 1,
};

/* The work that accesses an object in some way. */
struct vp870_usage {
   uint64_t fence;        /* of the newest such submission */
   uint32_t open_batches; /* not submitted yet, in any context */
};

struct vp870_object {
   struct pipe_reference reference;
   void (*destroy)(struct vp870_object *object);

   /* The last batch to list it, above the vp870_access that it was listed for.
    * This only saves listing it twice, so contexts may race on it.
    */
   uint64_t listed;

   struct vp870_usage any, writes;

   /* The contexts that use memory do so in the order of their fences, so that
    * the newest fence stands for all. Nobody waits for a program.
    */
   uint64_t last_context; /* its stamp */
   bool is_program;
};

static inline void
vp870_object_init(struct vp870_object *object,
                  void (*destroy)(struct vp870_object *object))
{
   *object = (struct vp870_object){.destroy = destroy};
   pipe_reference_init(&object->reference, 1);
}

static inline void
vp870_object_ref(struct vp870_object *object)
{
   pipe_reference(NULL, &object->reference);
}

static inline void
vp870_object_unref(struct vp870_object *object)
{
   if (object && pipe_reference(&object->reference, NULL))
      object->destroy(object);
}

/* Aligned to a cache line, and followed by a descriptor's padding. */
struct vp870_memory {
   struct vp870_object object;
   uint8_t *data;
   uint32_t size;

   /* The stamp of the last pass that drew to it: see vp870_context. */
   uint64_t drawn_in_pass;

   uint64_t noted_fence; /* of the last frame that a capture saw in it */
};

struct vp870_memory *vp870_memory_create(uint32_t size, bool zeroed);

static inline void
vp870_memory_unref(struct vp870_memory *memory)
{
   vp870_object_unref(memory ? &memory->object : NULL);
}

/* The part of the range that lies in the memory, which may be NULL. */
struct vp870_descriptor vp870_describe(const struct vp870_memory *memory,
                                       uint64_t offset, uint64_t size);
