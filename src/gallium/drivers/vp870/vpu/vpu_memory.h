/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's working memory: arenas of recycled blocks, and growing buffers. */

#pragma once

#include <stdalign.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/simple_mtx.h"
#include "util/u_math.h"

#define VPU_CACHE_LINE 64

struct vpu_block;

/* The last block in is the first out, as it is the likeliest to be cached. */
struct vpu_block_pool {
   simple_mtx_t lock;
   struct vpu_block *blocks;
};

/* One thread allocates from an arena, and all of it is freed at once. */
struct vpu_arena {
   alignas(VPU_CACHE_LINE) uint8_t *next;
   size_t room;
   size_t used;
   struct vpu_block *blocks;
};

bool vpu_arena_grow(struct vpu_arena *arena, struct vpu_block_pool *pool,
                    size_t size);
void vpu_arena_reset(struct vpu_arena *arena, struct vpu_block_pool *pool);

/* Frees `from` and all later allocations, if they are in the newest block. */
void vpu_arena_rewind(struct vpu_arena *arena, void *from);

void vpu_block_pool_finish(struct vpu_block_pool *pool);

/* The memory is 16-byte aligned and can back a descriptor. NULL on failure. */
static inline void *
vpu_arena_alloc(struct vpu_arena *arena, struct vpu_block_pool *pool,
                size_t size)
{
   size = ALIGN_POT(size, 16);
   if (unlikely(size >= arena->room) && !vpu_arena_grow(arena, pool, size))
      return NULL;

   void *memory = arena->next;
   arena->next += size;
   arena->room -= size;
   arena->used += size;
   return memory;
}

/* Memory that starts on a cache line and can back a descriptor. */
struct vpu_buffer {
   void *data;
   size_t size;
};

bool vpu_buffer_grow(struct vpu_buffer *buffer, size_t size);
void vpu_buffer_finish(struct vpu_buffer *buffer);

/* Keeps the contents, even on failure, when it returns NULL. */
static inline void *
vpu_buffer_reserve(struct vpu_buffer *buffer, size_t size)
{
   if (unlikely(size >= buffer->size) && !vpu_buffer_grow(buffer, size))
      return NULL;

   return buffer->data;
}
