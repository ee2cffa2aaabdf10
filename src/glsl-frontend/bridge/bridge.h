/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the bridge keeps beside each of Mesa's compatibility contexts.
 */

#ifndef GL2_BRIDGE_H
#define GL2_BRIDGE_H

#include "main/context.h"
#include "util/list.h"

#include "glsl-frontend/api/host.h"

struct gl2_bridge {
   struct gl2_context api;
   struct gl_context *ctx;
   struct list_head link;
   struct gl2_share *share;

   /* The GL2 call in progress, or NULL. */
   const char *function;

   /* It has made a GL2 call. Until then the hooks leave it alone. */
   bool active;

   /* Scale and bias are switched off for a pixel transfer. */
   bool hides_pixel_state;
};

static inline const struct gl2_bridge *
gl2_bridge_of(const struct gl2_context *context)
{
   return container_of(context, const struct gl2_bridge, api);
}

/* NULL unless the context is active. */
struct gl2_bridge *gl2_find_bridge(const struct gl_context *ctx);

/* The GL2 program in use as of the last state update, or NULL. */
const struct gl2_interface *gl2_program_in_use(const struct gl_context *ctx);

/* Wrap the GL functions that take the extensions' enums, and those that act
 * differently under a GL2 program.
 */
void gl2_wrap_queries(struct _glapi_table *table);
void gl2_wrap_drawing(struct _glapi_table *table);

#endif
