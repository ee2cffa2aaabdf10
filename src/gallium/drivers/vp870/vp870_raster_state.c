/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The state between the last geometry stage and the fragment program. */

#include "util/u_viewport.h"
#include "vp870_context.h"

static bool
draws_as(const struct vp870_context *ctx, enum mesa_prim topology,
         unsigned polygon_mode)
{
   const struct pipe_rasterizer_state *state = ctx->rasterizer;

   if (ctx->reduced_topology != MESA_PRIM_TRIANGLES)
      return ctx->reduced_topology == topology;
   return state->fill_front == polygon_mode || state->fill_back == polygon_mode;
}

/* Multisampling takes the place of smoothing. */
uint32_t
vp870_smooth_flags(const struct vp870_context *ctx)
{
   const struct pipe_rasterizer_state *state = ctx->rasterizer;
   uint32_t flags = 0;

   if (vp870_is_multisampling(ctx))
      return 0;

   if (state->point_smooth &&
       draws_as(ctx, MESA_PRIM_POINTS, PIPE_POLYGON_MODE_POINT))
      flags |= VP870_RASTER_SMOOTH_POINT;
   if (state->line_smooth &&
       draws_as(ctx, MESA_PRIM_LINES, PIPE_POLYGON_MODE_LINE))
      flags |= VP870_RASTER_SMOOTH_LINE;
   if (state->poly_smooth &&
       draws_as(ctx, MESA_PRIM_TRIANGLES, PIPE_POLYGON_MODE_FILL))
      flags |= VP870_RASTER_SMOOTH_POLYGON;

   return flags;
}

static uint32_t
raster_flags(const struct vp870_context *ctx)
{
   const struct pipe_rasterizer_state *s = ctx->rasterizer;
   const nir_shader *vs = ctx->stages[VP870_STAGE_VERTEX].shader->nir;

#define FLAG(name, condition) ((condition) ? VP870_RASTER_##name : 0)
   return FLAG(DISCARD, s->rasterizer_discard) | FLAG(FRONT_CCW, s->front_ccw) |
          FLAG(CULL_FRONT, s->cull_face & PIPE_FACE_FRONT) |
          FLAG(CULL_BACK, s->cull_face & PIPE_FACE_BACK) |
          FLAG(FLATSHADE_FIRST, s->flatshade_first) |
          FLAG(HALF_PIXEL_CENTER, s->half_pixel_center) |
          FLAG(BOTTOM_EDGE_RULE, s->bottom_edge_rule) |
          FLAG(MULTISAMPLE, vp870_is_multisampling(ctx)) |
          FLAG(OFFSET_POINT, s->offset_point) |
          FLAG(OFFSET_LINE, s->offset_line) | FLAG(OFFSET_TRI, s->offset_tri) |
          FLAG(LINE_STIPPLE, s->line_stipple_enable) |
          FLAG(LINE_LAST_PIXEL, s->line_last_pixel) |
          FLAG(LINE_RECTANGULAR, s->line_rectangular) |
          FLAG(POLYGON_STIPPLE, s->poly_stipple_enable) |
          FLAG(POINT_QUAD, s->point_quad_rasterization) |
          FLAG(POINT_SIZE_PER_VERTEX, s->point_size_per_vertex) |
          FLAG(POINT_LINE_TRI_CLIP, s->point_line_tri_clip) |
          FLAG(SPRITE_LOWER_LEFT,
               s->sprite_coord_mode == PIPE_SPRITE_COORD_LOWER_LEFT) |
          FLAG(CLIP_HALF_Z, s->clip_halfz) |
          FLAG(DEPTH_CLIP_NEAR, s->depth_clip_near) |
          FLAG(DEPTH_CLIP_FAR, s->depth_clip_far) |
          FLAG(WINDOW_SPACE, vs->info.vs.window_space_position) |
          FLAG(CLAMP_COLOR, s->clamp_vertex_color) | vp870_smooth_flags(ctx);
#undef FLAG
}

static uint64_t
emit_rasterizer(const struct vp870_context *ctx, struct vp870_batch *batch)
{
   static_assert(VP870_FILL_LINE == (int)PIPE_POLYGON_MODE_LINE &&
                    VP870_FILL_POINT == (int)PIPE_POLYGON_MODE_POINT,
                 "fill modes are copied");

   const struct pipe_rasterizer_state *state = ctx->rasterizer;
   const struct vp870_raster_state raster = {
      .flags = raster_flags(ctx),
      .fill_front = state->fill_front,
      .fill_back = state->fill_back,
      .clip_enable = state->clip_plane_enable,
      .line_stipple_pattern = state->line_stipple_pattern,
      .line_stipple_factor = state->line_stipple_factor + 1,
      .line_width = state->line_width,
      .point_size = state->point_size,
      .offset_units = state->offset_units,
      .offset_scale = state->offset_scale,
      .offset_clamp = state->offset_clamp,
   };

   return vp870_batch_upload(batch, &raster, sizeof(raster));
}

static void
emit_viewports(struct vp870_context *ctx, struct vp870_batch *batch)
{
   const bool selects_viewport =
      vp870_last_geometry_shader(ctx)->info.outputs & VARYING_BIT_VIEWPORT;
   const unsigned count = selects_viewport ? VP870_MAX_VIEWPORTS : 1;
   struct vp870_viewport *viewports =
      vp870_batch_alloc(batch, count * sizeof(*viewports));

   for (unsigned i = 0; i < count; i++) {
      const struct pipe_viewport_state *state = &ctx->viewports[i];
      float z_min = 0.0f, z_max = 1.0f;

      if (ctx->rasterizer->depth_clamp)
         util_viewport_zmin_zmax(state, ctx->rasterizer->clip_halfz, &z_min,
                                 &z_max);

      memcpy(viewports[i].scale, state->scale, sizeof(state->scale));
      memcpy(viewports[i].translate, state->translate,
             sizeof(state->translate));
      viewports[i].z_min = SATURATE(z_min);
      viewports[i].z_max = SATURATE(z_max);
      viewports[i].scissor = vp870_scissor_rect(
         ctx, ctx->rasterizer->scissor ? &ctx->scissors[i] : NULL);
   }

   ctx->draw.viewports = vp870_address(viewports);
   ctx->draw.num_viewports = count;
}

static bool
is_sprite_coordinate(const struct pipe_rasterizer_state *state,
                     gl_varying_slot location)
{
   if (location >= VARYING_SLOT_TEX0 && location <= VARYING_SLOT_TEX7) {
      return state->point_quad_rasterization &&
             (state->sprite_coord_enable &
              BITFIELD_BIT(location - VARYING_SLOT_TEX0));
   }

   return location == VARYING_SLOT_PNTC;
}

static struct vp870_varying
link_varying(const struct pipe_rasterizer_state *state, uint64_t outputs,
             const struct vp870_fragment_input *input)
{
   static_assert(VP870_NO_SLOT == VP870_SOURCE_NONE, "slots are copied");

   const gl_varying_slot location = input->location;
   struct vp870_varying varying = {
      .front = vp870_varying_slot(outputs, location),
      .flat_mask = input->flat_mask,
   };

   /* The primitive ID's other words are the zero that an unwritten layer or
    * viewport reads as.
    */
   if ((location == VARYING_SLOT_PRIMITIVE_ID ||
        location == VARYING_SLOT_LAYER || location == VARYING_SLOT_VIEWPORT) &&
       !(outputs & BITFIELD64_BIT(location)))
      varying.front = VP870_SOURCE_PRIMITIVE_ID;

   varying.back = varying.front;

   if (location == VARYING_SLOT_COL0 || location == VARYING_SLOT_COL1) {
      const unsigned back = vp870_varying_slot(
         outputs, VARYING_SLOT_BFC0 + (location - VARYING_SLOT_COL0));

      varying.flags = VP870_VARYING_COLOR;
      if (state->light_twoside && back != VP870_NO_SLOT)
         varying.back = back;
      if (state->flatshade && input->follows_shade_model)
         varying.flat_mask = 0xf;
   } else if (is_sprite_coordinate(state, location)) {
      varying.flags = VP870_VARYING_SPRITE;
   }

   return varying;
}

static uint64_t
emit_linkage(const struct vp870_context *ctx, struct vp870_batch *batch)
{
   static const gl_varying_slot misc_outputs[] = {
      [VP870_MISC_POINT_SIZE] = VARYING_SLOT_PSIZ,
      [VP870_MISC_EDGE_FLAG] = VARYING_SLOT_EDGE,
      [VP870_MISC_LAYER] = VARYING_SLOT_LAYER,
      [VP870_MISC_VIEWPORT] = VARYING_SLOT_VIEWPORT,
   };

   const struct vp870_shader *producer = vp870_last_geometry_shader(ctx);
   const struct vp870_shader *fs = ctx->stages[VP870_STAGE_FRAGMENT].shader;
   const uint64_t outputs = producer->info.outputs;
   struct vp870_linkage *linkage = vp870_batch_alloc(batch, sizeof(*linkage));

   *linkage = (struct vp870_linkage){
      .clip_vertex_slot = VP870_POSITION_SLOT,
      .num_varyings = fs ? fs->info.num_inputs : 0,
   };

   for (unsigned word = 0; word < ARRAY_SIZE(misc_outputs); word++) {
      if (outputs & BITFIELD64_BIT(misc_outputs[word])) {
         linkage->misc_mask |= BITFIELD_BIT(word);
         linkage->misc_slot = vp870_varying_slot(outputs, misc_outputs[word]);
      }
   }

   if (outputs & VARYING_BIT_CLIP_VERTEX) {
      linkage->clip_vertex_slot =
         vp870_varying_slot(outputs, VARYING_SLOT_CLIP_VERTEX);
   }

   if (outputs & VARYING_BIT_CLIP_DIST0) {
      const shader_info *info = &producer->nir->info;

      linkage->distance_slot =
         vp870_varying_slot(outputs, VARYING_SLOT_CLIP_DIST0);
      linkage->num_clip_distances = info->clip_distance_array_size;
      linkage->num_cull_distances = info->cull_distance_array_size;
   }

   for (unsigned i = 0; i < linkage->num_varyings; i++) {
      linkage->varyings[i] =
         link_varying(ctx->rasterizer, outputs, &fs->info.inputs[i]);
   }

   return vp870_address(linkage);
}

void
vp870_emit_raster_state(struct vp870_context *ctx, struct vp870_batch *batch)
{
   const enum vp870_dirty always = VP870_DIRTY_BATCH | VP870_DIRTY_RASTERIZER;
   const enum vp870_dirty dirty = ctx->dirty;
   struct vp870_draw_state *draw = &ctx->draw;

   if (dirty & (always | VP870_DIRTY_SHADERS | VP870_DIRTY_FRAMEBUFFER))
      draw->raster = emit_rasterizer(ctx, batch);

   if (dirty & (always | VP870_DIRTY_SHADERS))
      draw->linkage = emit_linkage(ctx, batch);

   if (dirty & (always | VP870_DIRTY_SHADERS | VP870_DIRTY_FRAMEBUFFER |
                VP870_DIRTY_VIEWPORTS))
      emit_viewports(ctx, batch);

   if (dirty & (always | VP870_DIRTY_CLIP_STIPPLE)) {
      draw->clip_planes =
         ctx->rasterizer->clip_plane_enable
            ? vp870_batch_upload(batch, ctx->clip.ucp, sizeof(ctx->clip.ucp))
            : 0;
      draw->stipple =
         ctx->rasterizer->poly_stipple_enable
            ? vp870_batch_upload(batch, &ctx->stipple, sizeof(ctx->stipple))
            : 0;
   }
}
