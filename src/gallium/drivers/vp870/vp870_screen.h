/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The screen: what all contexts of one display connection share. */

#pragma once

#include "pipe/p_screen.h"
#include "util/simple_mtx.h"
#include "vp870_cache.h"
#include "vp870_debug.h"
#include "vpu/vp870_vpu.h"

#define VP870_MAX_CONSTANT_BUFFERS 16
#define VP870_MAX_CONSTANT_BYTES   65536
#define VP870_MAX_SHADER_BUFFERS   32

struct vp870_screen {
   struct pipe_screen base;
   struct sw_winsys *winsys;
   struct vp870_vpu *vpu;
   struct disk_cache *disk_cache;
   uint32_t debug;
   bool is_capturing;
   char name[32];

   /* What does not depend on an application's shader is compiled once. */
   simple_mtx_t parts_lock;
   struct vp870_cache vertex_parts, fragment_parts, subroutines;
};

static inline struct vp870_screen *
vp870_screen(struct pipe_screen *screen)
{
   return (struct vp870_screen *)screen;
}

void vp870_screen_init_caps(struct vp870_screen *screen);
void vp870_screen_init_formats(struct vp870_screen *screen);
void vp870_screen_init_resources(struct vp870_screen *screen);
void vp870_screen_init_display(struct vp870_screen *screen);
void vp870_screen_init_imports(struct vp870_screen *screen);
void vp870_screen_init_fences(struct vp870_screen *screen);
void vp870_screen_init_counters(struct vp870_screen *screen);

struct u_transfer_helper *vp870_create_transfer_helper(void);

struct pipe_context *vp870_create_context(struct pipe_screen *screen,
                                          void *priv, unsigned flags);

/* Returns NULL if memory ran out. */
struct pipe_fence_handle *vp870_fence_create(uint64_t vpu_fence);
uint64_t vp870_fence_value(const struct pipe_fence_handle *fence);
