/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The key and the uniforms of the fragment prolog and epilog, and what the VPU
 * may assume about them. State with no effect is left out of the key.
 */

#include "lib/vp870_blend.h"
#include "lib/vp870_depth_stencil.h"
#include "lib/vp870_fragment_parts.h"
#include "vp870_context.h"

static const struct pipe_stencil_state *
stencil_side(const struct pipe_depth_stencil_alpha_state *state, unsigned side)
{
   return &state->stencil[state->stencil[1].enabled ? side : 0];
}

static struct vp870_stencil_key
stencil_key(const struct pipe_stencil_state *state, bool depth_can_fail)
{
   struct vp870_stencil_key key = {.func = state->func};

   if (state->writemask) {
      key.zpass_op = state->zpass_op;
      if (state->func != PIPE_FUNC_ALWAYS)
         key.fail_op = state->fail_op;
      if (depth_can_fail)
         key.zfail_op = state->zfail_op;
   }

   return key;
}

static void
depth_stencil_key(const struct vp870_context *ctx,
                  struct vp870_depth_stencil_key *key)
{
   const struct pipe_depth_stencil_alpha_state *state = ctx->depth_stencil;
   const struct pipe_surface *surface = ctx->framebuffer.zsbuf;

   key->depth_func = PIPE_FUNC_ALWAYS;
   key->stencil[0].func = key->stencil[1].func = PIPE_FUNC_ALWAYS;
   if (!surface)
      return;

   const struct util_format_description *desc =
      util_format_description(surface->format);

   key->format = surface->format;

   if (util_format_has_depth(desc)) {
      key->depth_bounds = state->depth_bounds_test;
      if (state->depth_enabled) {
         key->depth_func = state->depth_func;
         key->writes_depth = state->depth_writemask;
      }
   }

   if (util_format_has_stencil(desc) && state->stencil[0].enabled) {
      key->two_sided = state->stencil[1].enabled;
      for (unsigned side = 0; side < 2; side++) {
         key->stencil[side] = stencil_key(stencil_side(state, side),
                                          key->depth_func != PIPE_FUNC_ALWAYS);
      }
   }
}

static bool
blend_replaces(const struct pipe_rt_blend_state *state)
{
   return state->rgb_func == PIPE_BLEND_ADD &&
          state->alpha_func == PIPE_BLEND_ADD &&
          state->rgb_src_factor == PIPE_BLENDFACTOR_ONE &&
          state->alpha_src_factor == PIPE_BLENDFACTOR_ONE &&
          state->rgb_dst_factor == PIPE_BLENDFACTOR_ZERO &&
          state->alpha_dst_factor == PIPE_BLENDFACTOR_ZERO;
}

static void
color_key(const struct pipe_blend_state *blend, unsigned index,
          enum pipe_format format, struct vp870_color_key *key)
{
   const struct pipe_rt_blend_state *state =
      &blend->rt[blend->independent_blend_enable ? index : 0];

   key->format = format;

   if (state->blend_enable && !blend->logicop_enable &&
       !util_format_is_pure_integer(format) && !blend_replaces(state))
      key->blend = *state;
   else
      key->blend.colormask = state->colormask;
}

static void
surface_keys(const struct vp870_context *ctx, struct vp870_fragment_key *key)
{
   unsigned plane = 0;

   for (unsigned i = 0; i < ctx->framebuffer.nr_cbufs; i++) {
      const struct pipe_surface *surface = ctx->framebuffer.cbufs[i];
      if (!surface)
         continue;

      color_key(ctx->blend, i, surface->format, &key->colors[i]);
      key->colors[i].first_plane = plane;
      plane += ctx->samples *
               vp870_pixel_words(util_format_get_blocksize(surface->format));
   }

   key->depth_plane = plane;
   depth_stencil_key(ctx, &key->zs);
}

static void
sample_keys(const struct vp870_context *ctx, struct vp870_fragment_key *key)
{
   const struct vp870_fragment_interface *shader = &key->shader;
   const unsigned all_samples = BITFIELD_MASK(ctx->samples);

   key->samples = ctx->samples;
   key->multisample = vp870_is_multisampling(ctx);
   key->per_sample =
      ctx->samples > 1 && (shader->colors_fetched || shader->fetches_depth ||
                           shader->fetches_stencil);
   if (!key->multisample)
      return;

   key->per_sample |= shader->per_sample || ctx->min_samples > 1 ||
                      ctx->rasterizer->force_persample_interp;
   key->has_sample_mask = (ctx->sample_mask & all_samples) != all_samples;
   key->alpha_to_one = ctx->blend->alpha_to_one;
   key->alpha_to_coverage =
      ctx->blend->alpha_to_coverage && (shader->colors_written & 1);
   key->dithers_coverage =
      key->alpha_to_coverage && ctx->blend->alpha_to_coverage_dither;
}

static enum vp870_fragment_flag
depth_flags(const struct vp870_fragment_key *key)
{
   const unsigned func = key->zs.depth_func;
   enum vp870_fragment_flag flags = 0;

   if (key->zs.writes_depth && (func & PIPE_FUNC_GREATER))
      flags |= VP870_FRAGMENT_RAISES_DEPTH;
   if (key->zs.writes_depth && (func & PIPE_FUNC_LESS))
      flags |= VP870_FRAGMENT_LOWERS_DEPTH;

   if (!vp870_fragment_tests_late(key) &&
       !vp870_stencil_writes_on_failure(&key->zs)) {
      if (!(func & PIPE_FUNC_GREATER))
         flags |= VP870_FRAGMENT_DROP_FARTHER;
      if (!(func & PIPE_FUNC_LESS))
         flags |= VP870_FRAGMENT_DROP_NEARER;
   }

   return flags;
}

static void
describe_program(const struct vp870_fragment_key *key,
                 struct vp870_draw_state *draw)
{
   const unsigned depth_bit = BITFIELD_BIT(VP870_DEPTH_SURFACE);
   const bool tests = vp870_depth_stencil_tests(&key->zs);
   const bool fetches_zs =
      key->zs.format != PIPE_FORMAT_NONE &&
      (key->shader.fetches_depth || key->shader.fetches_stencil);
   const bool keeps_all_samples = !tests && !vp870_fragment_kills(key) &&
                                  !key->has_sample_mask &&
                                  !key->shader.colors_fetched;

   draw->surfaces_used = tests || fetches_zs ? depth_bit : 0;
   draw->surfaces_written =
      vp870_depth_stencil_writes(&key->zs) ? depth_bit : 0;
   draw->surfaces_replaced = 0;

   for (unsigned i = 0; i < VP870_MAX_COLOR_SURFACES; i++) {
      if (key->colors[i].format == PIPE_FORMAT_NONE)
         continue;

      draw->surfaces_used |= key->shader.colors_fetched & BITFIELD_BIT(i);
      if (!vp870_fragment_writes_color(key, i))
         continue;

      draw->surfaces_written |= BITFIELD_BIT(i);
      if (keeps_all_samples &&
          !vp870_blend_reads_surface(&key->colors[i], key->logic_op))
         draw->surfaces_replaced |= BITFIELD_BIT(i);
   }

   draw->surfaces_used |= draw->surfaces_written;
   draw->fragment_flags =
      depth_flags(key) | (key->per_sample ? VP870_FRAGMENT_PER_SAMPLE : 0);
}

void
vp870_update_fragment_key(struct vp870_context *ctx)
{
   struct vp870_stage_bindings *stage = &ctx->stages[VP870_STAGE_FRAGMENT];
   const struct pipe_depth_stencil_alpha_state *tests = ctx->depth_stencil;
   struct vp870_fragment_key key;

   memset(&key, 0, sizeof(key));
   memcpy(&key.shader, &stage->shader->info.fragment, sizeof(key.shader));

   key.alpha_func = tests->alpha_enabled && (key.shader.colors_written & 1)
                       ? tests->alpha_func
                       : PIPE_FUNC_ALWAYS;
   key.logic_op =
      ctx->blend->logicop_enable ? ctx->blend->logicop_func : PIPE_LOGICOP_COPY;
   key.clamps_color = ctx->rasterizer->clamp_fragment_color;
   key.smooth = vp870_smooth_flags(ctx);
   key.counts_samples = ctx->sample_counter && !ctx->queries_paused;
   surface_keys(ctx, &key);
   sample_keys(ctx, &key);

   stage->dirty |= VP870_STAGE_DIRTY_UNIFORMS;

   if (memcmp(&key, &ctx->fragment_key, sizeof(key)) != 0) {
      memcpy(&ctx->fragment_key, &key, sizeof(key));
      describe_program(&key, &ctx->draw);
      stage->dirty |= VP870_STAGE_DIRTY_PROGRAM;
   }
}

void
vp870_fragment_uniforms(const struct vp870_context *ctx,
                        struct vp870_fragment_uniforms *uniforms)
{
   const struct pipe_depth_stencil_alpha_state *tests = ctx->depth_stencil;
   const float *color = ctx->blend_color.color;
   const uint32_t red = float_to_ubyte(color[0]);
   const uint32_t blue = float_to_ubyte(color[2]);
   const uint32_t green_alpha =
      float_to_ubyte(color[1]) << 8 | (uint32_t)float_to_ubyte(color[3]) << 24;

   *uniforms = (struct vp870_fragment_uniforms){
      .blend_color = {color[0], color[1], color[2], color[3]},
      .blend_color_unorm8 = {green_alpha | red | blue << 16,
                             green_alpha | blue | red << 16},
      .alpha_ref = tests->alpha_ref_value,
      .depth_bounds = {(float)tests->depth_bounds_min,
                       (float)tests->depth_bounds_max},
      .sample_mask = ctx->sample_mask,
      .num_samples = ctx->samples,
   };

   for (unsigned side = 0; side < 2; side++) {
      uniforms->stencil[side].ref = ctx->stencil_ref.ref_value[side];
      uniforms->stencil[side].value_mask = tests->stencil[side].valuemask;
      uniforms->stencil[side].write_mask = tests->stencil[side].writemask;
   }

   for (unsigned i = 0; ctx->fragment_key.multisample && i < ctx->samples;
        i++) {
      uint8_t xy[2];

      vp870_sample_position(ctx->samples, i, xy);
      for (unsigned axis = 0; axis < 2; axis++)
         uniforms->sample_offsets[i][axis] = (float)(xy[axis] - 8) / 16.0f;
   }
}
