/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Surfaces, the framebuffer and its sample pattern. */

#include "lib/vp870_depth_stencil.h"
#include "util/u_framebuffer.h"
#include "vp870_inspect.h"
#include "vp870_reserve.h"

/* The standard patterns of Vulkan and Direct3D. That of n samples starts at
 * entry n - 1.
 */
static const uint8_t sample_patterns[2 * VP870_MAX_SAMPLES - 1][2] = {
   {8, 8},  {12, 12}, {4, 4}, {6, 2},  {14, 6}, {2, 10},  {10, 14}, {9, 5},
   {7, 11}, {13, 9},  {5, 3}, {3, 13}, {1, 7},  {11, 15}, {15, 1},
};

void
vp870_sample_position(unsigned samples, unsigned index, uint8_t xy[2])
{
   memcpy(xy, sample_patterns[samples - 1 + index], 2);
}

static void
get_sample_position(struct pipe_context *pctx, unsigned samples, unsigned index,
                    float *position)
{
   uint8_t xy[2];

   vp870_sample_position(MAX2(samples, 1), index, xy);
   position[0] = (float)xy[0] / 16.0f;
   position[1] = (float)xy[1] / 16.0f;
}

static struct pipe_surface *
create_surface(struct pipe_context *pctx, struct pipe_resource *resource,
               const struct pipe_surface *templ)
{
   struct pipe_surface *surface =
      vp870_or_reserve(calloc(1, sizeof(*surface)), sizeof(*surface));
   if (!surface)
      return NULL;

   pipe_surface_init(pctx, surface, resource, templ->u.tex.level,
                     templ->u.tex.first_layer);
   surface->format = templ->format;
   surface->u = templ->u;
   return surface;
}

static void
surface_destroy(struct pipe_context *pctx, struct pipe_surface *surface)
{
   pipe_resource_reference(&surface->texture, NULL);
   if (!vp870_return_reserve(surface))
      free(surface);
}

static void
set_framebuffer_state(struct pipe_context *pctx,
                      const struct pipe_framebuffer_state *state)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (util_framebuffer_state_equal(&ctx->framebuffer, state))
      return;

   util_copy_framebuffer_state(&ctx->framebuffer, state);
   ctx->samples = util_framebuffer_get_num_samples(state);
   ctx->batch_has_framebuffer = false;
   ctx->dirty |= VP870_DIRTY_FRAMEBUFFER;
}

struct pipe_surface *
vp870_bound_surface(const struct vp870_context *ctx, unsigned index)
{
   if (index == VP870_DEPTH_SURFACE)
      return ctx->framebuffer.zsbuf;
   return index < ctx->framebuffer.nr_cbufs ? ctx->framebuffer.cbufs[index]
                                            : NULL;
}

struct vp870_rect
vp870_scissor_rect(const struct vp870_context *ctx,
                   const struct pipe_scissor_state *scissor)
{
   struct vp870_rect rect = {.max_x = ctx->framebuffer.width,
                             .max_y = ctx->framebuffer.height};

   if (scissor) {
      rect.max_x = MIN2(rect.max_x, scissor->maxx);
      rect.max_y = MIN2(rect.max_y, scissor->maxy);
      rect.min_x = MIN2(rect.max_x, scissor->minx);
      rect.min_y = MIN2(rect.max_y, scissor->miny);
   }

   return rect;
}

static void
describe_framebuffer(const struct vp870_context *ctx,
                     struct vp870_framebuffer *out)
{
   const struct pipe_framebuffer_state *state = &ctx->framebuffer;
   unsigned layers = UINT16_MAX;

   memset(out, 0, sizeof(*out));
   out->width = state->width;
   out->height = state->height;
   out->samples = ctx->samples;

   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      const struct pipe_surface *surface = vp870_bound_surface(ctx, i);
      if (!surface)
         continue;

      out->surfaces[i] =
         vp870_resource_surface(surface->texture, surface->u.tex.level, 0, 0,
                                surface->u.tex.first_layer);
      layers = MIN2(
         layers, surface->u.tex.last_layer - surface->u.tex.first_layer + 1u);
   }

   out->layers = layers == UINT16_MAX ? MAX2(state->layers, 1) : layers;
   if (state->zsbuf)
      out->depth_format = vp870_depth_format(state->zsbuf->format);

   for (unsigned i = 0; i < ctx->samples; i++) {
      uint8_t xy[2];

      vp870_sample_position(ctx->samples, i, xy);
      out->sample_x[i] = xy[0];
      out->sample_y[i] = xy[1];
   }
}

void
vp870_emit_framebuffer(struct vp870_context *ctx, struct vp870_batch *batch)
{
   struct vp870_framebuffer framebuffer;

   if (ctx->batch_has_framebuffer)
      return;

   describe_framebuffer(ctx, &framebuffer);
   vp870_emit(batch, framebuffer, FRAMEBUFFER, .framebuffer = framebuffer);
   ctx->batch_has_framebuffer = true;
   if (unlikely(ctx->screen->is_capturing))
      vp870_note_target(ctx, batch);

   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      const struct pipe_surface *surface = vp870_bound_surface(ctx, i);

      if (surface) {
         vp870_batch_use(batch,
                         &vp870_resource_memory(surface->texture)->object,
                         VP870_READ);
      }
   }

   /* The VPU starts a pass by the same rule. What the last one drew may be
    * bound as a texture already.
    */
   if (memcmp(&framebuffer, &ctx->pass_framebuffer, sizeof(framebuffer)) != 0) {
      ctx->pass_framebuffer = framebuffer;
      ctx->pass_stamp = vp870_next_stamp();
      ctx->surfaces_sampled = 0;
      vp870_dirty_descriptors(ctx);
   }
}

unsigned
vp870_surfaces_of(const struct vp870_context *ctx,
                  const struct pipe_resource *resource)
{
   const struct pipe_framebuffer_state *state = &ctx->framebuffer;
   unsigned surfaces = 0;

   for (unsigned i = 0; i < state->nr_cbufs; i++) {
      if (state->cbufs[i] && state->cbufs[i]->texture == resource)
         surfaces |= BITFIELD_BIT(i);
   }

   if (state->zsbuf && state->zsbuf->texture == resource)
      surfaces |= BITFIELD_BIT(VP870_DEPTH_SURFACE);

   return surfaces;
}

void
vp870_write_surfaces(struct vp870_context *ctx, struct vp870_batch *batch,
                     unsigned surfaces)
{
   if (surfaces & ctx->surfaces_sampled)
      vp870_emit_barrier(ctx, batch);

   u_foreach_bit (i, surfaces) {
      struct vp870_memory *memory =
         vp870_resource_memory(vp870_bound_surface(ctx, i)->texture);

      vp870_batch_use(batch, &memory->object, VP870_WRITE);
      memory->drawn_in_pass = ctx->pass_stamp;
   }
}

void
vp870_context_init_framebuffer(struct pipe_context *pctx)
{
   pctx->create_surface = create_surface;
   pctx->surface_destroy = surface_destroy;
   pctx->set_framebuffer_state = set_framebuffer_state;
   pctx->get_sample_position = get_sample_position;
}
