/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The calls that Mesa makes into the GL2 front end.
 */

#ifndef GL2_HOOKS_H
#define GL2_HOOKS_H

#include <stdbool.h>

struct gl_context;
struct pipe_rasterizer_state;

void (*gl2_hook_get_proc_address(const char *name))(void);

/* The extensions that a context has, by index; then NULL. */
const char *gl2_hook_extension(const struct gl_context *ctx, unsigned index);

/* Once the dispatch tables are filled in. False if memory runs out. */
bool gl2_hook_create_context(struct gl_context *ctx);
void gl2_hook_destroy_context(struct gl_context *ctx);

/* Before Mesa derives its state, and so before any draw that follows a change. */
void gl2_hook_update_state(struct gl_context *ctx);

bool gl2_hook_has_vertex_shader(const struct gl_context *ctx);
void gl2_hook_rasterizer(const struct gl_context *ctx,
                         struct pipe_rasterizer_state *rasterizer);

#endif
