/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Copies and blits: a packet where bytes only move, and else a draw. */

#include "util/u_blitter.h"
#include "util/u_surface.h"
#include "vp870_context.h"

static struct vp870_batch *
begin_copy(struct vp870_context *ctx, struct pipe_resource *dst,
           struct pipe_resource *src)
{
   struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);

   if (batch) {
      vp870_batch_use(batch, &vp870_resource_memory(src)->object, VP870_READ);
      vp870_batch_use(batch, &vp870_resource_memory(dst)->object, VP870_WRITE);
   }

   return batch;
}

static void
resource_copy_region(struct pipe_context *pctx, struct pipe_resource *dst,
                     unsigned dst_level, unsigned x, unsigned y, unsigned z,
                     struct pipe_resource *src, unsigned src_level,
                     const struct pipe_box *box)
{
   struct vp870_batch *batch = begin_copy(vp870_context(pctx), dst, src);
   if (!batch)
      return;

   if (dst->target == PIPE_BUFFER)
      vp870_buffer_written(dst, x, box->width);

   vp870_emit(
      batch, copy, COPY, .dst = vp870_resource_surface(dst, dst_level, x, y, z),
      .src = vp870_resource_surface(src, src_level, box->x, box->y, box->z),
      .width = box->width, .height = box->height, .layers = box->depth,
      .samples = util_res_sample_count(dst));
}

static bool
box_is_inside(const struct pipe_resource *resource, unsigned level,
              const struct pipe_box *box)
{
   const int top = MIN2(box->y, box->y + box->height);

   return box->x >= 0 && top >= 0 && box->depth == 1 &&
          box->x + box->width <= (int)u_minify(resource->width0, level) &&
          top + abs(box->height) <= (int)u_minify(resource->height0, level);
}

static bool
is_rgba8(enum pipe_format format)
{
   return format == PIPE_FORMAT_R8G8B8A8_UNORM ||
          format == PIPE_FORMAT_R8G8B8X8_UNORM;
}

static bool
is_bgra8(enum pipe_format format)
{
   return format == PIPE_FORMAT_B8G8R8A8_UNORM ||
          format == PIPE_FORMAT_B8G8R8X8_UNORM;
}

/* Presenting, reading back and resolving 8-bit colour, perhaps upside down. */
static bool
try_blit_bytes(struct vp870_context *ctx, const struct pipe_blit_info *info)
{
   const enum pipe_format from = info->src.format, to = info->dst.format;
   const struct pipe_box *src_box = &info->src.box, *dst_box = &info->dst.box;
   const bool resolves = info->src.resource->nr_samples > 1;
   const bool flips = src_box->height < 0;
   const bool swaps = is_rgba8(from) != is_rgba8(to);
   const unsigned channels = util_format_get_mask(to);

   if (!(is_rgba8(from) || is_bgra8(from)) || !(is_rgba8(to) || is_bgra8(to)) ||
       (util_format_has_alpha(to) && !util_format_has_alpha(from)) ||
       (info->mask & channels) != channels || info->scissor_enable ||
       info->swizzle_enable || info->alpha_blend || info->sample0_only ||
       info->src.resource == info->dst.resource ||
       info->dst.resource->nr_samples > 1 || (resolves && (flips || swaps)) ||
       src_box->width != dst_box->width ||
       abs(src_box->height) != dst_box->height ||
       !box_is_inside(info->src.resource, info->src.level, src_box) ||
       !box_is_inside(info->dst.resource, info->dst.level, dst_box))
      return false;

   struct vp870_batch *batch =
      begin_copy(ctx, info->dst.resource, info->src.resource);
   if (!batch)
      return true;

   const struct vp870_surface dst = vp870_resource_surface(
      info->dst.resource, info->dst.level, dst_box->x, dst_box->y, dst_box->z);
   struct vp870_surface src =
      vp870_resource_surface(info->src.resource, info->src.level, src_box->x,
                             src_box->y - flips, src_box->z);

   if (flips)
      src.row_stride = -src.row_stride;

   if (resolves) {
      vp870_emit(batch, resolve, RESOLVE, .dst = dst, .src = src,
                 .width = dst_box->width, .height = dst_box->height,
                 .samples = info->src.resource->nr_samples);
   } else {
      vp870_emit(batch, copy, COPY, .dst = dst, .src = src,
                 .width = dst_box->width, .height = dst_box->height,
                 .layers = 1, .samples = 1, .swap_red_blue = swaps);
   }

   return true;
}

static void
save_state(struct vp870_context *ctx)
{
   struct vp870_stage_bindings *fs = &ctx->stages[VP870_STAGE_FRAGMENT];
   struct blitter_context *blitter = ctx->blitter;

   util_blitter_save_vertex_buffers(blitter, ctx->vertex_buffers,
                                    ctx->num_vertex_buffers);
   util_blitter_save_vertex_elements(blitter, ctx->vertex_elements);
   util_blitter_save_vertex_shader(blitter,
                                   ctx->stages[VP870_STAGE_VERTEX].bound);
   util_blitter_save_tessctrl_shader(blitter,
                                     ctx->stages[VP870_STAGE_TESS_CTRL].bound);
   util_blitter_save_tesseval_shader(blitter,
                                     ctx->stages[VP870_STAGE_TESS_EVAL].bound);
   util_blitter_save_geometry_shader(blitter,
                                     ctx->stages[VP870_STAGE_GEOMETRY].bound);
   util_blitter_save_so_targets(blitter, ctx->num_xfb_targets, ctx->xfb_targets,
                                ctx->xfb_topology);
   util_blitter_save_rasterizer(blitter, ctx->rasterizer);
   util_blitter_save_viewport(blitter, ctx->viewports);
   util_blitter_save_scissor(blitter, ctx->scissors);
   util_blitter_save_fragment_shader(blitter, fs->bound);
   util_blitter_save_fragment_sampler_states(blitter, 2, (void **)fs->samplers);
   util_blitter_save_fragment_sampler_views(blitter, 2, fs->views);
   util_blitter_save_blend(blitter, ctx->blend);
   util_blitter_save_depth_stencil_alpha(blitter, ctx->depth_stencil);
   util_blitter_save_stencil_ref(blitter, &ctx->stencil_ref);
   util_blitter_save_sample_mask(blitter, ctx->sample_mask, ctx->min_samples);
   util_blitter_save_framebuffer(blitter, &ctx->framebuffer);
   util_blitter_save_render_condition(blitter, ctx->condition.query,
                                      ctx->condition.skip_on,
                                      ctx->condition.mode);
}

static void
blit(struct pipe_context *pctx, const struct pipe_blit_info *info)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (info->render_condition_enable && !vp870_condition_passes(ctx))
      return;

   if (util_try_blit_via_copy_region(pctx, info, false) ||
       try_blit_bytes(ctx, info))
      return;

   if (!ctx->blitter)
      ctx->blitter = util_blitter_create(pctx);
   if (!ctx->blitter) {
      vp870_out_of_memory(ctx);
      return;
   }

   save_state(ctx);
   util_blitter_blit(ctx->blitter, info, NULL);
}

void
vp870_context_init_blit(struct pipe_context *pctx)
{
   pctx->resource_copy_region = resource_copy_region;
   pctx->blit = blit;
}
