/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Memory that is not ours alone: a mapped file, or the application's pages. */

#pragma once

#include "vp870_resource.h"

struct vp870_foreign_memory {
   struct vp870_memory base;

   void *mapping; /* NULL for the application's pages */
   size_t mapping_size;
   bool is_dma_buf;

   /* A KMS device's handle to the dma-buf, and where in it the image starts. */
   struct sw_winsys *winsys;
   struct sw_displaytarget *target;
   uint32_t offset;
};

/* The memory has its size, and no address yet. */
struct vp870_foreign_memory *vp870_foreign_create(uint32_t size);

/* Returns NULL if the memory is of another kind. */
struct vp870_foreign_memory *vp870_foreign(struct vp870_memory *memory);

/* The memory's first `bytes` come from the file. `sharing` is mmap()'s flag. */
bool vp870_foreign_map(struct vp870_foreign_memory *memory, int fd,
                       uint64_t offset, uint64_t bytes, int sharing);

void vp870_foreign_mark_dma_buf(struct vp870_foreign_memory *memory);

/* Whether anything in this process is shared as a dma-buf. */
bool vp870_has_dma_bufs(void);
