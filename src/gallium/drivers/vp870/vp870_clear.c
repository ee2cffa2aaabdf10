/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Clears of the framebuffer, which join its pass, and fills of resources. */

#include "lib/vp870_depth_stencil.h"
#include "util/u_surface.h"
#include "vp870_context.h"

struct masked_pixel {
   uint32_t value[4], mask[4];
};

static struct masked_pixel
color_pixel(enum pipe_format format, const union pipe_color_union *color)
{
   struct masked_pixel pixel = {.mask = {~0u, ~0u, ~0u, ~0u}};

   util_format_pack_rgba(format, pixel.value, color, 1);
   return pixel;
}

static struct masked_pixel
depth_stencil_pixel(enum pipe_format format, unsigned buffers, double depth,
                    unsigned stencil)
{
   const enum vp870_depth_format depth_format = vp870_depth_format(format);
   const bool has_depth = depth_format != VP870_DEPTH_NONE;
   const bool has_stencil =
      util_format_has_stencil(util_format_description(format));
   const unsigned word = vp870_stencil_word(format);
   const unsigned shift = vp870_stencil_shift(format);
   struct masked_pixel pixel = {.mask = {~0u, ~0u, ~0u, ~0u}};

   if (has_depth && (buffers & PIPE_CLEAR_DEPTH))
      pixel.value[0] = vp870_pack_depth(depth_format, (float)depth);
   else if (has_depth)
      pixel.mask[0] = shift ? 0xffu << shift : 0;

   if (has_stencil && (buffers & PIPE_CLEAR_STENCIL))
      pixel.value[word] |= (stencil & 0xff) << shift;
   else if (has_stencil)
      pixel.mask[word] &= ~(0xffu << shift);

   return pixel;
}

static void
fill(struct pipe_context *pctx, struct pipe_resource *resource,
     struct vp870_surface dst, const struct pipe_box *size, const void *pixel)
{
   struct vp870_batch *batch = vp870_batch_reserve(vp870_context(pctx), 0);
   uint32_t words[4] = {0};

   if (!batch)
      return;

   memcpy(words, pixel, dst.pixel_bytes);
   vp870_batch_use(batch, &vp870_resource_memory(resource)->object,
                   VP870_WRITE);
   vp870_emit(batch, fill, FILL, .dst = dst, .width = size->width,
              .height = size->height, .layers = size->depth,
              .samples = util_res_sample_count(resource),
              .value = {words[0], words[1], words[2], words[3]});
}

static void
clear_texture(struct pipe_context *pctx, struct pipe_resource *resource,
              unsigned level, const struct pipe_box *box, const void *pixel)
{
   fill(pctx, resource,
        vp870_resource_surface(resource, level, box->x, box->y, box->z), box,
        pixel);
}

static void
clear_buffer(struct pipe_context *pctx, struct pipe_resource *buffer,
             unsigned offset, unsigned size, const void *value, int value_size)
{
   struct vp870_surface dst = vp870_resource_surface(buffer, 0, offset, 0, 0);
   struct pipe_box box;

   dst.pixel_bytes = value_size;
   u_box_1d(0, size / value_size, &box);
   vp870_buffer_written(buffer, offset, size);
   fill(pctx, buffer, dst, &box, value);
}

static void
clear_render_target(struct pipe_context *pctx, struct pipe_surface *surface,
                    const union pipe_color_union *color, unsigned x, unsigned y,
                    unsigned width, unsigned height, bool is_conditional)
{
   const unsigned layer = surface->u.tex.first_layer;
   struct pipe_box box;

   if (is_conditional && !vp870_condition_passes(vp870_context(pctx)))
      return;

   u_box_3d(x, y, layer, width, height, surface->u.tex.last_layer - layer + 1,
            &box);
   clear_texture(pctx, surface->texture, surface->u.tex.level, &box,
                 color_pixel(surface->format, color).value);
}

/* A pass has only the layers that all surfaces have, but a clear covers all. */
static void
clear_surplus_layers(struct vp870_context *ctx, struct pipe_surface *surface,
                     struct vp870_rect rect, const struct masked_pixel *pixel)
{
   const int first = surface->u.tex.first_layer + ctx->pass_framebuffer.layers;
   const int last = surface->u.tex.last_layer;
   struct pipe_box box;

   if (first > last || (pixel->mask[0] & pixel->mask[1]) != UINT32_MAX)
      return;

   u_box_3d(rect.min_x, rect.min_y, first, rect.max_x - rect.min_x,
            rect.max_y - rect.min_y, last - first + 1, &box);
   clear_texture(&ctx->base, surface->texture, surface->u.tex.level, &box,
                 pixel->value);
}

static void
clear(struct pipe_context *pctx, unsigned buffers,
      const struct pipe_scissor_state *scissor,
      const union pipe_color_union *color, double depth, unsigned stencil)
{
   struct vp870_context *ctx = vp870_context(pctx);
   const struct vp870_rect rect = vp870_scissor_rect(ctx, scissor);

   if (rect.min_x == rect.max_x || rect.min_y == rect.max_y ||
       !vp870_condition_passes(ctx))
      return;

   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      struct pipe_surface *surface = vp870_bound_surface(ctx, i);
      const bool is_depth = i == VP870_DEPTH_SURFACE;

      if (!surface || !(buffers & (is_depth ? PIPE_CLEAR_DEPTHSTENCIL
                                            : PIPE_CLEAR_COLOR0 << i)))
         continue;

      const struct masked_pixel p =
         is_depth
            ? depth_stencil_pixel(surface->format, buffers, depth, stencil)
            : color_pixel(surface->format, color);

      struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);
      if (!batch)
         return;

      vp870_emit_framebuffer(ctx, batch);
      vp870_write_surfaces(ctx, batch, BITFIELD_BIT(i));
      vp870_emit(batch, clear, CLEAR, .rect = rect, .surface = i,
                 .value = {p.value[0], p.value[1], p.value[2], p.value[3]},
                 .mask = {p.mask[0], p.mask[1], p.mask[2], p.mask[3]});
      clear_surplus_layers(ctx, surface, rect, &p);
   }
}

void
vp870_context_init_clear(struct pipe_context *pctx)
{
   pctx->clear = clear;
   pctx->clear_texture = clear_texture;
   pctx->clear_buffer = clear_buffer;
   pctx->clear_render_target = clear_render_target;
}
