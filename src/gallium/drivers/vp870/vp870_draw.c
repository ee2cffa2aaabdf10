/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Draws: brings the derived state up to date and writes the packets. */

#include "util/u_prim.h"
#include "vp870_context.h"

/* A batch is handed over at this much work, so that the VPU shades vertices
 * while the application goes on. A draw counts as some vertices of its own.
 */
#define BATCH_WORK    16384
#define WORK_PER_DRAW 64

#define DIRTY_FRAGMENT_KEY                                                     \
   (VP870_DIRTY_SHADERS | VP870_DIRTY_RASTERIZER | VP870_DIRTY_BLEND |         \
    VP870_DIRTY_DEPTH_STENCIL | VP870_DIRTY_FRAMEBUFFER | VP870_DIRTY_QUERIES)

static struct vp870_shader *
empty_fragment_shader(struct vp870_context *ctx)
{
   if (!ctx->empty_fs) {
      ctx->empty_fs = vp870_shader_create(
         nir_builder_init_simple_shader(MESA_SHADER_FRAGMENT,
                                        &vp870_nir_options, "empty")
            .shader);
   }

   return ctx->empty_fs;
}

static bool
choose_shaders(struct vp870_context *ctx)
{
   struct vp870_shader *shaders[VP870_NUM_DRAW_STAGES];

   for (unsigned i = 0; i < VP870_NUM_DRAW_STAGES; i++)
      shaders[i] = ctx->stages[i].bound;

   struct vp870_shader **tcs = &shaders[VP870_STAGE_TESS_CTRL];
   struct vp870_shader **fs = &shaders[VP870_STAGE_FRAGMENT];

   if (!shaders[VP870_STAGE_TESS_EVAL]) {
      *tcs = NULL;
   } else if (!*tcs) {
      *tcs = vp870_passthrough_tcs(shaders[VP870_STAGE_VERTEX],
                                   ctx->patch_vertices);
      if (!*tcs)
         return false;

      /* Another stand-in may have had this address. */
      ctx->stages[VP870_STAGE_TESS_CTRL].dirty = VP870_STAGE_DIRTY_ALL;
   }

   if (!*fs)
      *fs = empty_fragment_shader(ctx);

   for (unsigned i = 0; i < VP870_NUM_DRAW_STAGES; i++) {
      struct vp870_stage_bindings *stage = &ctx->stages[i];

      if (stage->shader != shaders[i])
         stage->dirty = VP870_STAGE_DIRTY_ALL;
      else if (i != VP870_STAGE_VERTEX && i != VP870_STAGE_FRAGMENT)
         stage->dirty |= VP870_STAGE_DIRTY_VARIANT;

      stage->shader = shaders[i];
   }

   return *fs;
}

static struct vp870_tess_state
tess_state(const struct vp870_context *ctx)
{
   const struct vp870_shader *tcs = ctx->stages[VP870_STAGE_TESS_CTRL].shader;
   const struct vp870_shader *tes = ctx->stages[VP870_STAGE_TESS_EVAL].shader;

   if (!tes)
      return (struct vp870_tess_state){.vertices_in = ctx->patch_vertices};

   const shader_info *info = &tes->nir->info;
   const enum tess_primitive_mode mode = info->tess._primitive_mode;

   return (struct vp870_tess_state){
      .vertices_in = ctx->patch_vertices,
      .vertices_out = tcs->nir->info.tess.tcs_vertices_out,
      .patch_slots = tcs->info.patch_slots,
      .domain = mode == TESS_PRIMITIVE_QUADS      ? VP870_TESS_QUADS
                : mode == TESS_PRIMITIVE_ISOLINES ? VP870_TESS_ISOLINES
                                                  : VP870_TESS_TRIANGLES,
      .spacing = info->tess.spacing == TESS_SPACING_FRACTIONAL_ODD
                    ? VP870_TESS_FRACTIONAL_ODD
                 : info->tess.spacing == TESS_SPACING_FRACTIONAL_EVEN
                    ? VP870_TESS_FRACTIONAL_EVEN
                    : VP870_TESS_EQUAL,
      .ccw = info->tess.ccw,
      .point_mode = info->tess.point_mode,
   };
}

static struct vp870_gs_state
gs_state(const struct vp870_shader *gs)
{
   if (!gs)
      return (struct vp870_gs_state){0};

   return (struct vp870_gs_state){
      .max_vertices = gs->nir->info.gs.vertices_out,
      .invocations = MAX2(gs->nir->info.gs.invocations, 1),
      .topology = gs->nir->info.gs.output_primitive,
   };
}

static enum mesa_prim
rasterized_topology(const struct vp870_context *ctx, enum mesa_prim mode)
{
   if (ctx->stages[VP870_STAGE_GEOMETRY].shader)
      return u_reduced_prim(ctx->draw.gs.topology);
   if (!ctx->stages[VP870_STAGE_TESS_EVAL].shader)
      return u_reduced_prim(mode);
   if (ctx->draw.tess.point_mode)
      return MESA_PRIM_POINTS;
   return ctx->draw.tess.domain == VP870_TESS_ISOLINES ? MESA_PRIM_LINES
                                                       : MESA_PRIM_TRIANGLES;
}

/* The fragment stage is left alone, and uncompiled, while nothing reaches it. */
static unsigned
num_stages(const struct vp870_context *ctx)
{
   return ctx->rasterizer->rasterizer_discard ? VP870_STAGE_FRAGMENT
                                              : VP870_NUM_DRAW_STAGES;
}

static bool
select_programs(struct vp870_context *ctx, enum mesa_prim mode, size_t *bytes)
{
   if (ctx->dirty & VP870_DIRTY_SHADERS) {
      if (!choose_shaders(ctx)) {
         vp870_out_of_memory(ctx);
         return false;
      }
      ctx->draw.tess = tess_state(ctx);
      ctx->draw.gs = gs_state(ctx->stages[VP870_STAGE_GEOMETRY].shader);
   }

   const enum mesa_prim topology = rasterized_topology(ctx, mode);

   if (topology != ctx->reduced_topology) {
      ctx->reduced_topology = topology;
      ctx->dirty |= VP870_DIRTY_RASTERIZER;
   }

   if (ctx->dirty & DIRTY_FRAGMENT_KEY)
      vp870_update_fragment_key(ctx);

   for (unsigned i = 0; i < num_stages(ctx); i++) {
      if (ctx->stages[i].shader && !vp870_select_program(ctx, i, bytes))
         return false;
   }

   return true;
}

static bool
geometry_writes_memory(const struct vp870_context *ctx)
{
   for (unsigned i = 0; i < VP870_STAGE_FRAGMENT; i++) {
      if (ctx->stages[i].shader && ctx->stages[i].shader->info.has_side_effects)
         return true;
   }

   return false;
}

static void
emit_state(struct vp870_context *ctx, struct vp870_batch *batch)
{
   struct vp870_draw_state *draw = &ctx->draw;
   bool changed = ctx->dirty;

   /* Geometry runs ahead, and would overwrite what earlier draws still read. */
   if (geometry_writes_memory(ctx))
      vp870_emit_barrier(ctx, batch);

   vp870_emit_framebuffer(ctx, batch);

   for (unsigned i = 0; i < VP870_NUM_DRAW_STAGES; i++) {
      struct vp870_stage_bindings *stage = &ctx->stages[i];

      if (!stage->shader || i >= num_stages(ctx)) {
         draw->stages[i] = 0;
      } else if (stage->dirty || !draw->stages[i]) {
         draw->stages[i] = vp870_emit_stage(ctx, batch, i);
         changed = true;
      }
   }

   if (draw->stages[VP870_STAGE_FRAGMENT]) {
      vp870_write_surfaces(ctx, batch, draw->surfaces_written);
      ctx->surfaces_sampled |= ctx->surfaces_described;
   }

   if (!changed)
      return;

   vp870_emit_raster_state(ctx, batch);

   if (ctx->dirty & (VP870_DIRTY_BATCH | VP870_DIRTY_XFB | VP870_DIRTY_SHADERS))
      draw->xfb = vp870_emit_xfb(ctx, batch);

   if (ctx->dirty & (VP870_DIRTY_BATCH | VP870_DIRTY_QUERIES)) {
      draw->sample_counter = vp870_use_sample_counter(ctx, batch);
      draw->statistics = vp870_use_statistics(ctx, batch);
      draw->profile = ctx->profile;
   }

   ctx->draw_address = vp870_batch_upload(batch, draw, sizeof(*draw));
   ctx->dirty = 0;
}

static void
draw_view(struct vp870_context *ctx, const struct pipe_draw_info *info,
          unsigned draw_id, const struct pipe_draw_start_count_bias *range)
{
   const bool has_user_indices = info->index_size && info->has_user_indices;
   const uint64_t index_bytes = (uint64_t)range->count * info->index_size;
   size_t bytes = has_user_indices ? index_bytes : 0;

   if (!range->count || bytes > VP870_DESCRIPTOR_MAX_SIZE ||
       p_atomic_read_relaxed(&ctx->fault) ||
       !select_programs(ctx, info->mode, &bytes))
      return;

   struct vp870_batch *batch = vp870_batch_reserve(ctx, bytes);
   if (!batch)
      return;

   emit_state(ctx, batch);

   struct vp870_descriptor indices = vp870_describe(NULL, 0, 0);

   if (has_user_indices) {
      const uint8_t *user = info->index.user;

      indices.size = index_bytes;
      indices.base = vp870_batch_upload(
         batch, user + (size_t)range->start * info->index_size, index_bytes);
   } else if (info->index_size && info->index.resource) {
      struct vp870_memory *memory = vp870_resource_memory(info->index.resource);

      vp870_batch_use(batch, &memory->object, VP870_READ);
      indices = vp870_describe(memory, 0, info->index.resource->width0);
   }

   vp870_emit(batch, draw, DRAW, .state = ctx->draw_address, .indices = indices,
              .topology = info->mode, .index_bytes = info->index_size,
              .restart = info->index_size && info->primitive_restart,
              .restart_index = info->restart_index,
              .start = has_user_indices ? 0 : range->start,
              .count = range->count,
              .index_bias = info->index_size ? range->index_bias : 0,
              .base_instance = info->start_instance,
              .instance_count = info->instance_count, .draw_id = draw_id);

   batch->work += WORK_PER_DRAW + (uint64_t)range->count * info->instance_count;

   if (unlikely(ctx->screen->debug & VP870_DEBUG_SYNC)) {
      vp870_vpu_wait(ctx->screen->vpu,
                     vp870_submit(ctx, VP870_SUBMIT_WAIT_FOLLOWS),
                     OS_TIMEOUT_INFINITE);
   } else if (batch->work >= BATCH_WORK) {
      vp870_submit(ctx, VP870_SUBMIT_MORE_FOLLOWS);
   }
}

static void
set_view(struct vp870_context *ctx, unsigned view)
{
   if (ctx->draw.default_layer == view)
      return;

   ctx->draw.default_layer = view;
   ctx->dirty |= VP870_DIRTY_VIEW;
   for (unsigned i = 0; i < VP870_NUM_DRAW_STAGES; i++)
      ctx->stages[i].dirty |= VP870_STAGE_DIRTY_UNIFORMS;
}

/* Each view of a multiview framebuffer is a draw of its own, to one layer. */
static void
draw_range(struct vp870_context *ctx, const struct pipe_draw_info *info,
           unsigned draw_id, const struct pipe_draw_start_count_bias *range)
{
   u_foreach_bit (view, MAX2(ctx->framebuffer.viewmask, 1)) {
      set_view(ctx, view);
      draw_view(ctx, info, draw_id, range);
   }
}

/* The host reads indirect arguments, after waiting for whatever wrote them. */
static void
draw_indirect(struct vp870_context *ctx, const struct pipe_draw_info *info,
              unsigned first_draw_id,
              const struct pipe_draw_indirect_info *indirect)
{
   if (indirect->count_from_stream_output) {
      const struct pipe_draw_start_count_bias range = {
         .count =
            vp870_xfb_vertex_count(ctx, indirect->count_from_stream_output)};

      draw_range(ctx, info, first_draw_id, &range);
      return;
   }

   uint32_t count = UINT32_MAX;

   if (indirect->indirect_draw_count &&
       !vp870_read_buffer(ctx, indirect->indirect_draw_count,
                          indirect->indirect_draw_count_offset, sizeof(count),
                          &count))
      return;

   const bool is_indexed = info->index_size;
   struct pipe_draw_info draw = *info;

   for (unsigned i = 0; i < MIN2(count, indirect->draw_count); i++) {
      /* Count, instances, start, for indices a bias, and the base instance. */
      uint32_t words[5];

      if (!vp870_read_buffer(ctx, indirect->buffer,
                             indirect->offset + (uint64_t)i * indirect->stride,
                             (4 + is_indexed) * sizeof(words[0]), words))
         return;

      const struct pipe_draw_start_count_bias range = {
         .count = words[0],
         .start = words[2],
         .index_bias = (int32_t)words[3]};

      draw.instance_count = words[1];
      draw.start_instance = words[3 + is_indexed];
      if (draw.instance_count)
         draw_range(ctx, &draw, first_draw_id + i, &range);
   }
}

static void
draw_vbo(struct pipe_context *pctx, const struct pipe_draw_info *info,
         unsigned first_draw_id, const struct pipe_draw_indirect_info *indirect,
         const struct pipe_draw_start_count_bias *ranges, unsigned num_ranges)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (unlikely(p_atomic_read_relaxed(&ctx->fault))) {
      vp870_report_reset(ctx);
   } else if (!ctx->stages[VP870_STAGE_VERTEX].bound ||
              !vp870_condition_passes(ctx)) {
      /* Nothing is drawn. */
   } else if (indirect) {
      draw_indirect(ctx, info, first_draw_id, indirect);
   } else if (info->instance_count) {
      for (unsigned i = 0; i < num_ranges; i++) {
         struct pipe_draw_start_count_bias range = ranges[i];

         if (!info->index_bias_varies)
            range.index_bias = ranges[0].index_bias;
         draw_range(ctx, info,
                    first_draw_id + (info->increment_draw_id ? i : 0), &range);
      }
   }

   if (info->take_index_buffer_ownership) {
      struct pipe_resource *indices = info->index.resource;

      pipe_resource_reference(&indices, NULL);
   }
}

void
vp870_context_init_draw(struct pipe_context *pctx)
{
   pctx->draw_vbo = draw_vbo;
}
