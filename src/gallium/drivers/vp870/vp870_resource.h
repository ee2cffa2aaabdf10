/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Buffers and textures. */

#pragma once

#include "lib/vp870_layout.h"
#include "util/list.h"
#include "util/u_range.h"
#include "vp870_screen.h"

struct vp870_context;

/* Mesa drops a draw in silence if its uploader gets no buffer. So such a buffer
 * is made even with no memory, and the mapping that follows loses the context.
 */
#define VP870_RESOURCE_FLAG_UPLOAD PIPE_RESOURCE_FLAG_DRV_PRIV

struct vp870_resource {
   struct pipe_resource base;
   struct vp870_layout layout;

   /* Replaced when the host wants to write while the VPU still reads. */
   struct vp870_memory *memory;

   /* What has ever been written of a buffer. The rest needs no waiting. */
   struct util_range written;

   /* Mappings that are open. They, and outside owners, pin the memory. */
   uint32_t maps;
   bool is_external;

   struct sw_displaytarget *display_target; /* owned by the memory */

   /* The window that shows it, once that is known: see vp870_front.c. */
   const void *drawable;
   struct list_head window_link;
   bool is_front;
};

static inline struct vp870_resource *
vp870_resource(struct pipe_resource *resource)
{
   return (struct vp870_resource *)resource;
}

static inline struct vp870_memory *
vp870_resource_memory(struct pipe_resource *resource)
{
   return resource ? vp870_resource(resource)->memory : NULL;
}

static inline void
vp870_buffer_written(struct pipe_resource *buffer, uint32_t offset,
                     uint32_t size)
{
   util_range_add(buffer, &vp870_resource(buffer)->written, offset,
                  MIN2((uint64_t)offset + size, buffer->width0));
}

/* Whether a row stride is all it takes to describe the resource to others. */
static inline bool
vp870_is_single_image(const struct pipe_resource *templ)
{
   return templ->target != PIPE_BUFFER && templ->last_level == 0 &&
          templ->nr_samples <= 1 && util_max_layer(templ, 0) == 0;
}

/* A resource with a layout and no memory yet. */
struct vp870_resource *vp870_resource_alloc(struct pipe_screen *screen,
                                            const struct pipe_resource *templ,
                                            uint32_t row_stride);
void vp870_resource_destroy(struct pipe_screen *screen,
                            struct pipe_resource *resource);

struct pipe_resource *
vp870_display_target_create(struct pipe_screen *screen,
                            const struct pipe_resource *templ);

struct pipe_resource *vp870_front_create(struct pipe_screen *screen,
                                         const struct pipe_resource *templ,
                                         const void *drawable);
void vp870_front_update(struct vp870_context *ctx, struct vp870_resource *shown,
                        const void *drawable);
void vp870_front_forget(struct vp870_resource *resource);

/* The pixels of a level from (x, y, layer) on. */
struct vp870_surface vp870_resource_surface(struct pipe_resource *resource,
                                            unsigned level, unsigned x,
                                            unsigned y, unsigned layer);
