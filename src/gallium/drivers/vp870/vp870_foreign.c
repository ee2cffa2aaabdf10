/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Memory that is not ours alone: a mapped file, or the application's pages. */

#include "vp870_foreign.h"

#include <unistd.h>
#include <sys/mman.h>

#include "vp870_kms.h"

static uint32_t num_dma_bufs;

static void
destroy_foreign_memory(struct vp870_object *object)
{
   struct vp870_foreign_memory *memory = (struct vp870_foreign_memory *)object;

   if (memory->mapping)
      munmap(memory->mapping, memory->mapping_size);
   if (memory->target)
      vp870_kms_release(memory);
   if (memory->is_dma_buf)
      p_atomic_dec(&num_dma_bufs);
   free(memory);
}

struct vp870_foreign_memory *
vp870_foreign_create(uint32_t size)
{
   struct vp870_foreign_memory *memory = calloc(1, sizeof(*memory));

   if (memory) {
      vp870_object_init(&memory->base.object, destroy_foreign_memory);
      memory->base.size = size;
   }

   return memory;
}

struct vp870_foreign_memory *
vp870_foreign(struct vp870_memory *memory)
{
   return memory->object.destroy == destroy_foreign_memory
             ? (struct vp870_foreign_memory *)memory
             : NULL;
}

/* The file goes over the start of an anonymous mapping, whose remaining pages
 * are the spare bytes and the padding that the file may lack.
 */
bool
vp870_foreign_map(struct vp870_foreign_memory *memory, int fd, uint64_t offset,
                  uint64_t bytes, int sharing)
{
   const int access = PROT_READ | PROT_WRITE;
   const size_t lead = offset % sysconf(_SC_PAGESIZE);
   const size_t size = lead + memory->base.size + VP870_DESCRIPTOR_PADDING;
   uint8_t *mapping =
      mmap(NULL, size, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

   if (mapping == MAP_FAILED)
      return false;

   if (mmap(mapping, lead + bytes, access, sharing | MAP_FIXED, fd,
            (off_t)(offset - lead)) == MAP_FAILED) {
      munmap(mapping, size);
      return false;
   }

   memory->mapping = mapping;
   memory->mapping_size = size;
   memory->base.data = mapping + lead;
   return true;
}

void
vp870_foreign_mark_dma_buf(struct vp870_foreign_memory *memory)
{
   memory->is_dma_buf = true;
   p_atomic_inc(&num_dma_bufs);
}

bool
vp870_has_dma_bufs(void)
{
   return p_atomic_read(&num_dma_bufs);
}
