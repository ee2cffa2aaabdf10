/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The hook for Mesa's draw module, which the state tracker uses for raster
 * position, selection and feedback. Without LLVM it has no way of its own to
 * read a resource. This is compiled with that module, not with the driver.
 */

#ifndef VP870_FEEDBACK_H
#define VP870_FEEDBACK_H

#include "tgsi/tgsi_exec.h"

struct draw_context;

/* Starts zeroed, and lives as long as its vertex shader. */
struct vp870_feedback {
   struct tgsi_sampler sampler;
   struct tgsi_image image;
   struct tgsi_buffer buffer;
   struct draw_context *draw;
};

/* Binds a vertex shader to draw's interpreter, with access to its resources. */
void vp870_feedback_bind(struct vp870_feedback *feedback,
                         struct draw_context *draw,
                         const struct tgsi_token *tokens);

#endif
