/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Dumb buffers of a KMS device, which it scans out and shares as dma-bufs. */

#pragma once

#include "vp870_context.h"
#include "vp870_foreign.h"

bool vp870_is_kms(struct pipe_screen *screen);

struct pipe_resource *
vp870_kms_resource_create(struct pipe_screen *screen,
                          const struct pipe_resource *templ);

/* Moves an ordinary image to a dumb buffer, if there is one to be had. */
void vp870_kms_make_exportable(struct vp870_context *ctx,
                               struct vp870_resource *resource);

/* Gets the device's own handle to a dma-buf, if the device will take it. */
void vp870_kms_import(struct vp870_resource *resource,
                      struct winsys_handle *handle);

/* Maps the memory by that handle. */
bool vp870_kms_map(struct vp870_foreign_memory *memory, uint64_t bytes);
void vp870_kms_release(struct vp870_foreign_memory *memory);

void vp870_screen_init_kms(struct vp870_screen *screen);
