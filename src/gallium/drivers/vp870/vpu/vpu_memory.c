/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The slow paths of arenas and buffers. */

#include "vpu/vpu_memory.h"

#include <string.h>

#include "hw/vp870_packets.h"
#include "util/u_memory.h"

/* Larger requests get a block of their own, which is not recycled. */
#define BLOCK_BYTES (1024 * 1024)

/* One patch can be amplified beyond any memory. Failing costs a context, where
 * trying would have the kernel kill the process.
 */
#define MAX_ARENA_BYTES (1024 * 1024 * 1024)

struct vpu_block {
   struct vpu_block *next;
   size_t size;
   alignas(VPU_CACHE_LINE) uint8_t data[];
};

static void *
alloc_padded(size_t size)
{
   if (size > VP870_DESCRIPTOR_MAX_SIZE)
      return NULL;

   return align_malloc(size + VP870_DESCRIPTOR_PADDING, VPU_CACHE_LINE);
}

static struct vpu_block *
take_block(struct vpu_block_pool *pool, size_t size)
{
   struct vpu_block *block = NULL;

   if (size <= BLOCK_BYTES) {
      size = BLOCK_BYTES;
      simple_mtx_lock(&pool->lock);
      block = pool->blocks;
      if (block)
         pool->blocks = block->next;
      simple_mtx_unlock(&pool->lock);
   }

   if (!block)
      block = alloc_padded(sizeof(*block) + size);
   if (block)
      block->size = size;
   return block;
}

bool
vpu_arena_grow(struct vpu_arena *arena, struct vpu_block_pool *pool,
               size_t size)
{
   struct vpu_block *block =
      arena->used + size <= MAX_ARENA_BYTES ? take_block(pool, size) : NULL;
   if (!block)
      return false;

   block->next = arena->blocks;
   arena->blocks = block;
   arena->next = block->data;
   arena->room = block->size;
   return true;
}

void
vpu_arena_reset(struct vpu_arena *arena, struct vpu_block_pool *pool)
{
   while (arena->blocks) {
      struct vpu_block *block = arena->blocks;

      arena->blocks = block->next;
      if (block->size == BLOCK_BYTES) {
         simple_mtx_lock(&pool->lock);
         block->next = pool->blocks;
         pool->blocks = block;
         simple_mtx_unlock(&pool->lock);
      } else {
         align_free(block);
      }
   }

   *arena = (struct vpu_arena){0};
}

void
vpu_arena_rewind(struct vpu_arena *arena, void *from)
{
   size_t size = (uintptr_t)arena->next - (uintptr_t)from;

   if (size <= arena->blocks->size - arena->room) {
      size &= ~(size_t)15;
      arena->next -= size;
      arena->room += size;
      arena->used -= size;
   }
}

void
vpu_block_pool_finish(struct vpu_block_pool *pool)
{
   while (pool->blocks) {
      struct vpu_block *block = pool->blocks;

      pool->blocks = block->next;
      align_free(block);
   }
}

bool
vpu_buffer_grow(struct vpu_buffer *buffer, size_t size)
{
   size = MAX2(size + VPU_CACHE_LINE, buffer->size + buffer->size / 2);

   uint8_t *data = alloc_padded(size);
   if (!data)
      return false;

   if (buffer->data)
      memcpy(data, buffer->data, buffer->size);
   memset(data + buffer->size, 0, size - buffer->size);

   align_free(buffer->data);
   buffer->data = data;
   buffer->size = size;
   return true;
}

void
vpu_buffer_finish(struct vpu_buffer *buffer)
{
   align_free(buffer->data);
   *buffer = (struct vpu_buffer){0};
}
