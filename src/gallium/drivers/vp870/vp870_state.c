/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Fixed-function state. Setting it only records it and marks it dirty. */

#include "util/u_memory.h"
#include "vp870_context.h"

static void *
checked(struct pipe_context *pctx, void *state)
{
   if (!state)
      vp870_out_of_memory(vp870_context(pctx));
   return state;
}

static void
delete_state(struct pipe_context *pctx, void *state)
{
   free(state);
}

static void
dirty_uniforms(struct vp870_context *ctx, enum vp870_stage stage)
{
   ctx->stages[stage].dirty |= VP870_STAGE_DIRTY_UNIFORMS;
}

static void *
create_blend(struct pipe_context *pctx, const struct pipe_blend_state *state)
{
   return checked(pctx, mem_dup(state, sizeof(*state)));
}

static void
bind_blend(struct pipe_context *pctx, void *state)
{
   vp870_context(pctx)->blend = state;
   vp870_context(pctx)->dirty |= VP870_DIRTY_BLEND;
}

static void *
create_depth_stencil(struct pipe_context *pctx,
                     const struct pipe_depth_stencil_alpha_state *state)
{
   return checked(pctx, mem_dup(state, sizeof(*state)));
}

static void
bind_depth_stencil(struct pipe_context *pctx, void *state)
{
   vp870_context(pctx)->depth_stencil = state;
   vp870_context(pctx)->dirty |= VP870_DIRTY_DEPTH_STENCIL;
}

static void *
create_rasterizer(struct pipe_context *pctx,
                  const struct pipe_rasterizer_state *state)
{
   return checked(pctx, mem_dup(state, sizeof(*state)));
}

static void
bind_rasterizer(struct pipe_context *pctx, void *state)
{
   vp870_context(pctx)->rasterizer = state;
   vp870_context(pctx)->dirty |= VP870_DIRTY_RASTERIZER;
}

static enum vp870_attrib_rate
attrib_rate(const struct pipe_vertex_element *element)
{
   if (!element->src_stride)
      return VP870_ATTRIB_CONSTANT;
   if (!element->instance_divisor)
      return VP870_ATTRIB_PER_VERTEX;
   return element->instance_divisor == 1 ? VP870_ATTRIB_PER_INSTANCE
                                         : VP870_ATTRIB_PER_DIVISOR;
}

static void *
create_vertex_elements(struct pipe_context *pctx, unsigned count,
                       const struct pipe_vertex_element *elements)
{
   struct vp870_vertex_elements *state = calloc(1, sizeof(*state));

   for (unsigned i = 0; state && i < count; i++) {
      const struct pipe_vertex_element *element = &elements[i];

      state->elements[state->count++] = (struct vp870_vertex_element){
         .key = {.format = element->src_format, .rate = attrib_rate(element)},
         .offset = element->src_offset,
         .stride = element->src_stride,
         .divisor = element->instance_divisor,
         .buffer = element->vertex_buffer_index,
         .overrun = vp870_fetch_overrun(element->src_format),
      };
   }

   return checked(pctx, state);
}

static void
bind_vertex_elements(struct pipe_context *pctx, void *state)
{
   struct vp870_context *ctx = vp870_context(pctx);

   ctx->vertex_elements = state;
   ctx->stages[VP870_STAGE_VERTEX].dirty |= VP870_STAGE_DIRTY_PROGRAM |
                                            VP870_STAGE_DIRTY_DESCRIPTORS |
                                            VP870_STAGE_DIRTY_UNIFORMS;
}

static void *
create_sampler(struct pipe_context *pctx,
               const struct pipe_sampler_state *state)
{
   struct vp870_sampler *sampler = calloc(1, sizeof(*sampler));

   if (sampler)
      vp870_sampler_init(sampler, state);
   return checked(pctx, sampler);
}

static void
set_blend_color(struct pipe_context *pctx, const struct pipe_blend_color *color)
{
   vp870_context(pctx)->blend_color = *color;
   dirty_uniforms(vp870_context(pctx), VP870_STAGE_FRAGMENT);
}

static void
set_stencil_ref(struct pipe_context *pctx, const struct pipe_stencil_ref ref)
{
   vp870_context(pctx)->stencil_ref = ref;
   dirty_uniforms(vp870_context(pctx), VP870_STAGE_FRAGMENT);
}

static void
set_sample_mask(struct pipe_context *pctx, unsigned mask)
{
   vp870_context(pctx)->sample_mask = mask;
   vp870_context(pctx)->dirty |= VP870_DIRTY_BLEND;
}

static void
set_min_samples(struct pipe_context *pctx, unsigned samples)
{
   vp870_context(pctx)->min_samples = samples;
   vp870_context(pctx)->dirty |= VP870_DIRTY_BLEND;
}

static void
set_clip_state(struct pipe_context *pctx, const struct pipe_clip_state *clip)
{
   vp870_context(pctx)->clip = *clip;
   vp870_context(pctx)->dirty |= VP870_DIRTY_CLIP_STIPPLE;
}

static void
set_polygon_stipple(struct pipe_context *pctx,
                    const struct pipe_poly_stipple *stipple)
{
   vp870_context(pctx)->stipple = *stipple;
   vp870_context(pctx)->dirty |= VP870_DIRTY_CLIP_STIPPLE;
}

static void
set_viewport_states(struct pipe_context *pctx, unsigned start, unsigned count,
                    const struct pipe_viewport_state *viewports)
{
   struct vp870_context *ctx = vp870_context(pctx);

   memcpy(&ctx->viewports[start], viewports, count * sizeof(*viewports));
   ctx->dirty |= VP870_DIRTY_VIEWPORTS;
}

static void
set_scissor_states(struct pipe_context *pctx, unsigned start, unsigned count,
                   const struct pipe_scissor_state *scissors)
{
   struct vp870_context *ctx = vp870_context(pctx);

   memcpy(&ctx->scissors[start], scissors, count * sizeof(*scissors));
   ctx->dirty |= VP870_DIRTY_VIEWPORTS;
}

static void
set_patch_vertices(struct pipe_context *pctx, uint8_t vertices)
{
   vp870_context(pctx)->patch_vertices = vertices;
   vp870_context(pctx)->dirty |= VP870_DIRTY_SHADERS;
}

static void
set_tess_state(struct pipe_context *pctx, const float outer[4],
               const float inner[2])
{
   struct vp870_context *ctx = vp870_context(pctx);

   memcpy(ctx->default_levels.default_outer, outer, 4 * sizeof(float));
   memcpy(ctx->default_levels.default_inner, inner, 2 * sizeof(float));
   dirty_uniforms(ctx, VP870_STAGE_TESS_CTRL);
}

void
vp870_context_init_state(struct pipe_context *pctx)
{
   pctx->create_blend_state = create_blend;
   pctx->bind_blend_state = bind_blend;
   pctx->delete_blend_state = delete_state;
   pctx->create_depth_stencil_alpha_state = create_depth_stencil;
   pctx->bind_depth_stencil_alpha_state = bind_depth_stencil;
   pctx->delete_depth_stencil_alpha_state = delete_state;
   pctx->create_rasterizer_state = create_rasterizer;
   pctx->bind_rasterizer_state = bind_rasterizer;
   pctx->delete_rasterizer_state = delete_state;
   pctx->create_vertex_elements_state = create_vertex_elements;
   pctx->bind_vertex_elements_state = bind_vertex_elements;
   pctx->delete_vertex_elements_state = delete_state;
   pctx->create_sampler_state = create_sampler;

   pctx->set_blend_color = set_blend_color;
   pctx->set_stencil_ref = set_stencil_ref;
   pctx->set_sample_mask = set_sample_mask;
   pctx->set_min_samples = set_min_samples;
   pctx->set_clip_state = set_clip_state;
   pctx->set_polygon_stipple = set_polygon_stipple;
   pctx->set_viewport_states = set_viewport_states;
   pctx->set_scissor_states = set_scissor_states;
   pctx->set_patch_vertices = set_patch_vertices;
   pctx->set_tess_state = set_tess_state;
}
