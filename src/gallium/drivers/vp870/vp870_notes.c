/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Tells a capture what the VPU has no need to know: which memory is a picture,
 * where frames end, and what the application calls its draws.
 */

#include "util/format/u_format.h"
#include "vp870_inspect.h"

static struct vp870_packet_note
make_note(enum vp870_note kind)
{
   return (struct vp870_packet_note){
      .header = {VP870_PACKET_NOTE, sizeof(struct vp870_packet_note)},
      .kind = kind,
   };
}

static struct vp870_packet_note
describe_picture(enum vp870_note kind, struct pipe_resource *resource,
                 enum pipe_format format, unsigned level, unsigned layer)
{
   struct vp870_packet_note note = make_note(kind);

   note.picture = vp870_resource_surface(resource, level, 0, 0, layer);
   note.width = u_minify(resource->width0, level);
   note.height = u_minify(resource->height0, level);
   note.bottom_up =
      !(resource->bind & (PIPE_BIND_DISPLAY_TARGET | PIPE_BIND_SCANOUT));
   snprintf(note.text, sizeof(note.text), "%s", util_format_short_name(format));
   return note;
}

void
vp870_note_target(struct vp870_context *ctx, struct vp870_batch *batch)
{
   struct vp870_packet_note note = make_note(VP870_NOTE_TARGET);

   for (unsigned i = 0; i < VP870_MAX_SURFACES && !note.width; i++) {
      struct pipe_surface *surface = vp870_bound_surface(ctx, i);

      if (surface) {
         note = describe_picture(VP870_NOTE_TARGET, surface->texture,
                                 surface->format, surface->u.tex.level,
                                 surface->u.tex.first_layer);
      }
   }

   vp870_batch_append(batch, &note, sizeof(note));
}

void
vp870_note_frame(struct vp870_context *ctx, struct pipe_resource *resource,
                 unsigned level, unsigned layer)
{
   if (resource->target == PIPE_BUFFER || resource->nr_samples > 1 ||
       util_format_is_depth_or_stencil(resource->format))
      return;

   struct vp870_memory *memory = vp870_resource_memory(resource);
   const struct vp870_usage *writes = &memory->object.writes;

   /* Looking again at a picture that has not changed is no new frame. */
   if (!p_atomic_read(&writes->open_batches) &&
       p_atomic_read(&writes->fence) <= memory->noted_fence)
      return;

   struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);
   if (!batch)
      return;

   const struct vp870_packet_note note = describe_picture(
      VP870_NOTE_FRAME, resource, resource->format, level, layer);

   vp870_batch_use(batch, &memory->object, VP870_READ);
   vp870_batch_append(batch, &note, sizeof(note));
   memory->noted_fence = vp870_submit(ctx, VP870_SUBMIT_FLUSH);
}

static void
emit_string_marker(struct pipe_context *pctx, const char *text, int length)
{
   struct vp870_context *ctx = vp870_context(pctx);
   struct vp870_batch *batch =
      ctx->screen->is_capturing ? vp870_batch_reserve(ctx, 0) : NULL;

   if (batch) {
      struct vp870_packet_note note = make_note(VP870_NOTE_LABEL);

      snprintf(note.text, sizeof(note.text), "%.*s", length, text);
      vp870_batch_append(batch, &note, sizeof(note));
   }
}

void
vp870_context_init_notes(struct pipe_context *pctx)
{
   pctx->emit_string_marker = emit_string_marker;
}
