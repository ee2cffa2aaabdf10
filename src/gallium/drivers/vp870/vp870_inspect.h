/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The driver's side of the debugging tools. Each is off until asked for. */

#pragma once

#include "vp870_context.h"

/* vp870_notes.c. Call these only if the screen is_capturing. */
void vp870_note_target(struct vp870_context *ctx, struct vp870_batch *batch);
void vp870_note_frame(struct vp870_context *ctx, struct pipe_resource *resource,
                      unsigned level, unsigned layer);
void vp870_context_init_notes(struct pipe_context *pctx);

/* vp870_shader_files.c. Takes over the binary, and returns the one to run. */
struct vp870_binary *vp870_exchange_binary(struct vp870_binary *binary,
                                           const char *name);

/* vp870_shader_db.c */
void vp870_report_variant(struct vp870_context *ctx,
                          const struct vp870_shader *shader,
                          struct vp870_variant *variant);
void vp870_precompile(struct vp870_context *ctx, struct vp870_shader *shader);

/* vp870_counters.c. The change is 1 when a query begins, and -1 at its end. */
void vp870_counter_toggled(struct vp870_context *ctx, unsigned query_type,
                           int change);
void vp870_count_fetches(struct vp870_context *ctx, struct vp870_batch *batch,
                         struct vp870_stage_bindings *stage);
void vp870_counter_result(unsigned query_type,
                          const struct vp870_statistics *begin,
                          const struct vp870_statistics *end,
                          union pipe_query_result *result);
