/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Memory that the host and the VPU share. */

#include <stdlib.h>
#include <sys/mman.h>

#include "util/u_math.h"
#include "vp870_object.h"

#define ALIGNMENT       64
#define HUGE_PAGE_BYTES (2u << 20)

static void
destroy_memory(struct vp870_object *object)
{
   free(object);
}

static size_t
mapping_bytes(uint32_t size)
{
   return sizeof(struct vp870_memory) + HUGE_PAGE_BYTES + (size_t)size +
          VP870_DESCRIPTOR_PADDING;
}

static void
unmap_memory(struct vp870_object *object)
{
   munmap(object, mapping_bytes(((struct vp870_memory *)object)->size));
}

/* Each row of a large image lies in a small page of its own, so a bin or a
 * filter's footprint would miss the TLB on every row.
 */
static struct vp870_memory *
map_huge_pages(uint32_t size)
{
   struct vp870_memory *memory =
      mmap(NULL, mapping_bytes(size), PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
   if (memory == MAP_FAILED)
      return NULL;

   vp870_object_init(&memory->object, unmap_memory);
   memory->data =
      (uint8_t *)align_uintptr((uintptr_t)(memory + 1), HUGE_PAGE_BYTES);
   memory->size = size;

#ifdef MADV_HUGEPAGE
   madvise(memory->data, size, MADV_HUGEPAGE);
#endif
   return memory;
}

struct vp870_memory *
vp870_memory_create(uint32_t size, bool zeroed)
{
   if (size >= HUGE_PAGE_BYTES)
      return map_huge_pages(size);

   /* calloc() leaves the pages of a large block untouched, which an aligned
    * allocation followed by memset() would not.
    */
   const size_t total = sizeof(struct vp870_memory) + ALIGNMENT + (size_t)size +
                        VP870_DESCRIPTOR_PADDING;
   struct vp870_memory *memory = zeroed ? calloc(1, total) : malloc(total);
   if (!memory)
      return NULL;

   *memory = (struct vp870_memory){
      .data = (uint8_t *)align_uintptr((uintptr_t)(memory + 1), ALIGNMENT),
      .size = size,
   };
   vp870_object_init(&memory->object, destroy_memory);
   return memory;
}

struct vp870_descriptor
vp870_describe(const struct vp870_memory *memory, uint64_t offset,
               uint64_t size)
{
   static const uint8_t nothing[VP870_DESCRIPTOR_PADDING];

   if (!memory || offset >= memory->size)
      return (struct vp870_descriptor){.base = vp870_address(nothing)};

   return (struct vp870_descriptor){
      .base = vp870_address(memory->data + offset),
      .size = MIN2(size, memory->size - offset),
   };
}
