/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A context: the state that is bound, and what has been made of it. */

#pragma once

#include "pipe/p_context.h"
#include "vp870_batch.h"
#include "vp870_resource.h"
#include "vp870_shader.h"

#define VP870_NUM_SHADER_STAGES (VP870_STAGE_COMPUTE + 1)

enum vp870_dirty {
   VP870_DIRTY_SHADERS = 1 << 0,
   VP870_DIRTY_RASTERIZER = 1 << 1,
   VP870_DIRTY_VIEWPORTS = 1 << 2, /* and scissors */
   VP870_DIRTY_CLIP_STIPPLE = 1 << 3,
   VP870_DIRTY_BLEND = 1 << 4, /* and the sample mask and rate */
   VP870_DIRTY_DEPTH_STENCIL = 1 << 5,
   VP870_DIRTY_FRAMEBUFFER = 1 << 6,
   VP870_DIRTY_QUERIES = 1 << 7,
   VP870_DIRTY_XFB = 1 << 8,

   /* The blocks in ctx->draw belong to an earlier batch. */
   VP870_DIRTY_BATCH = 1 << 9,

   VP870_DIRTY_VIEW = 1 << 10,
};

enum vp870_stage_dirty {
   VP870_STAGE_DIRTY_VARIANT = 1 << 0,
   VP870_STAGE_DIRTY_PROGRAM = 1 << 1,
   VP870_STAGE_DIRTY_DESCRIPTORS = 1 << 2,
   VP870_STAGE_DIRTY_UNIFORMS = 1 << 3,
   VP870_STAGE_DIRTY_CONSTANTS = 1 << 4,
   VP870_STAGE_DIRTY_ALL = (1 << 5) - 1,
};

struct vp870_sampler_view {
   struct pipe_sampler_view base;
   struct vp870_view view;
};

struct vp870_vertex_elements {
   unsigned count;
   struct vp870_vertex_element {
      struct vp870_attrib_key key;
      uint32_t offset, stride, divisor;
      uint8_t buffer, overrun;
   } elements[VP870_MAX_ATTRIBS];
};

struct vp870_xfb_target {
   struct pipe_stream_output_target base;
   struct vp870_memory *offset; /* a word that the VPU advances */
   uint32_t stride;
};

struct vp870_stage_bindings {
   struct vp870_shader *bound;

   /* Constant buffer 0 is copied when it is set. */
   struct util_dynarray constants;
   struct pipe_constant_buffer ubos[VP870_MAX_CONSTANT_BUFFERS];
   struct pipe_shader_buffer ssbos[VP870_MAX_SHADER_BUFFERS];

   struct pipe_sampler_view *views[VP870_MAX_TEXTURES];
   struct vp870_sampler *samplers[VP870_MAX_TEXTURES];
   struct pipe_image_view image_views[VP870_MAX_IMAGES];
   struct vp870_image images[VP870_MAX_IMAGES];

   enum vp870_stage_dirty dirty;

   /* What runs: the bound shader, a stand-in for it, or nothing. */
   struct vp870_shader *shader;
   struct vp870_variant_key key;
   struct vp870_variant *variant;
   struct vp870_loaded_program *program;
   struct vp870_stage_state state;
};

struct vp870_render_condition {
   struct pipe_query *query;
   bool skip_on;
   enum pipe_render_cond_flag mode;
};

struct vp870_context {
   struct pipe_context base;
   struct vp870_screen *screen;
   struct blitter_context *blitter;
   uint64_t stamp;

   /* A vp870_fault. Once it is set, the context drops all work. */
   uint32_t fault;
   bool reset_reported;
   struct pipe_device_reset_callback reset_callback;

   struct vp870_batch *batch; /* NULL until something needs one */
   struct list_head busy_batches, idle_batches;
   uint64_t last_fence;
   bool is_flushed;

   /* When the current pass began, and the last barrier. A barrier starts a
    * pass. Memory drawn to since then is not yet visible to fragment programs
    * and to the other stages respectively.
    */
   uint64_t pass_stamp, barrier_stamp;
   struct vp870_framebuffer pass_framebuffer;
   bool batch_has_framebuffer;

   /* The surfaces that the fragment stage's descriptors name, and those that
    * this pass's draws have read so. Bins run in any order, so drawing to one
    * of the latter needs a barrier first.
    */
   unsigned surfaces_described, surfaces_sampled;

   enum vp870_dirty dirty;
   struct vp870_stage_bindings stages[VP870_NUM_SHADER_STAGES];
   struct vp870_shader *empty_fs;

   struct vp870_vertex_elements *vertex_elements;
   struct pipe_vertex_buffer vertex_buffers[PIPE_MAX_ATTRIBS];
   unsigned num_vertex_buffers;
   uint8_t patch_vertices;
   struct vp870_tess_ctrl_uniforms default_levels;

   struct pipe_stream_output_target *xfb_targets[VP870_MAX_STREAMS];
   unsigned num_xfb_targets;
   enum mesa_prim xfb_topology;

   struct pipe_rasterizer_state *rasterizer;
   struct pipe_viewport_state viewports[VP870_MAX_VIEWPORTS];
   struct pipe_scissor_state scissors[VP870_MAX_VIEWPORTS];
   struct pipe_clip_state clip;
   struct pipe_poly_stipple stipple;

   struct pipe_blend_state *blend;
   struct pipe_blend_color blend_color;
   struct pipe_depth_stencil_alpha_state *depth_stencil;
   struct pipe_stencil_ref stencil_ref;
   unsigned sample_mask, min_samples;
   struct pipe_framebuffer_state framebuffer;
   unsigned samples;

   struct vp870_memory *sample_counter; /* of the open occlusion query */
   struct vp870_memory *statistics;
   unsigned open_statistics_queries;
   unsigned open_counters[VP870_NUM_PROFILE_FLAGS];
   unsigned profile; /* the flags that have some */
   bool queries_paused;
   struct vp870_render_condition condition;

   /* Derived for the last draw or dispatch. */
   enum mesa_prim reduced_topology;
   struct vp870_fragment_key fragment_key;
   struct vp870_compute_uniforms grid;
   struct vp870_draw_state draw;
   uint64_t draw_address;
};

static inline struct vp870_context *
vp870_context(struct pipe_context *pctx)
{
   return (struct vp870_context *)pctx;
}

/* The stage whose vertices reach the rasteriser. */
static inline struct vp870_shader *
vp870_last_geometry_shader(const struct vp870_context *ctx)
{
   unsigned stage = VP870_STAGE_GEOMETRY;

   while (!ctx->stages[stage].shader && stage > VP870_STAGE_VERTEX)
      stage--;

   return ctx->stages[stage].shader;
}

static inline bool
vp870_is_multisampling(const struct vp870_context *ctx)
{
   return ctx->samples > 1 && ctx->rasterizer->multisample;
}

void vp870_context_init_shaders(struct pipe_context *pctx);
void vp870_context_init_state(struct pipe_context *pctx);
void vp870_context_init_bindings(struct pipe_context *pctx);
void vp870_context_init_framebuffer(struct pipe_context *pctx);
void vp870_context_init_transfers(struct pipe_context *pctx);
void vp870_context_init_draw(struct pipe_context *pctx);
void vp870_context_init_compute(struct pipe_context *pctx);
void vp870_context_init_xfb(struct pipe_context *pctx);
void vp870_context_init_clear(struct pipe_context *pctx);
void vp870_context_init_blit(struct pipe_context *pctx);
void vp870_context_init_queries(struct pipe_context *pctx);

/* vp870_context.c */
void vp870_dirty_batch_state(struct vp870_context *ctx);
void vp870_dirty_descriptors(struct vp870_context *ctx);
void vp870_lose_context(struct vp870_context *ctx, const char *format, ...)
   PRINTFLIKE(2, 3);
void vp870_out_of_memory(struct vp870_context *ctx);
void vp870_report_reset(struct vp870_context *ctx);
void vp870_emit_barrier(struct vp870_context *ctx, struct vp870_batch *batch);

/* vp870_bindings.c */
void vp870_release_bindings(struct vp870_context *ctx);

/* vp870_stage.c. Selecting returns false if the context is lost, and adds the
 * room that emitting needs to *bytes.
 */
bool vp870_select_program(struct vp870_context *ctx, enum vp870_stage stage,
                          size_t *bytes);
uint64_t vp870_emit_stage(struct vp870_context *ctx, struct vp870_batch *batch,
                          enum vp870_stage stage);

/* vp870_raster_state.c */
uint32_t vp870_smooth_flags(const struct vp870_context *ctx);
void vp870_emit_raster_state(struct vp870_context *ctx,
                             struct vp870_batch *batch);

/* vp870_fragment_state.c */
void vp870_update_fragment_key(struct vp870_context *ctx);
void vp870_fragment_uniforms(const struct vp870_context *ctx,
                             struct vp870_fragment_uniforms *uniforms);

/* vp870_framebuffer.c. Surfaces are numbered as in vp870_abi.h. */
struct pipe_surface *vp870_bound_surface(const struct vp870_context *ctx,
                                         unsigned index);
/* The framebuffer's pixels that lie in the scissor, which may be NULL. */
struct vp870_rect vp870_scissor_rect(const struct vp870_context *ctx,
                                     const struct pipe_scissor_state *scissor);
void vp870_sample_position(unsigned samples, unsigned index, uint8_t xy[2]);
void vp870_emit_framebuffer(struct vp870_context *ctx,
                            struct vp870_batch *batch);
/* The mask of the framebuffer's surfaces that are parts of the resource. */
unsigned vp870_surfaces_of(const struct vp870_context *ctx,
                           const struct pipe_resource *resource);
/* Call it before emitting the packet that writes them. */
void vp870_write_surfaces(struct vp870_context *ctx, struct vp870_batch *batch,
                          unsigned surfaces);

/* vp870_transfer.c. Returns false if the range is not inside the buffer. */
bool vp870_read_buffer(struct vp870_context *ctx, struct pipe_resource *buffer,
                       uint64_t offset, uint32_t size, void *data);

/* vp870_xfb.c */
uint64_t vp870_emit_xfb(struct vp870_context *ctx, struct vp870_batch *batch);
unsigned vp870_xfb_vertex_count(struct vp870_context *ctx,
                                struct pipe_stream_output_target *target);

/* vp870_query.c. The counters are 0 when nothing is counting. */
uint64_t vp870_use_sample_counter(struct vp870_context *ctx,
                                  struct vp870_batch *batch);
uint64_t vp870_use_statistics(struct vp870_context *ctx,
                              struct vp870_batch *batch);
bool vp870_condition_passes(struct vp870_context *ctx);
