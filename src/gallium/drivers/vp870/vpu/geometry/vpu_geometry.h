/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The front half of the pipeline, which turns a batch into binned primitives.
 *
 * Each stage hands a list of primitives to the next: vertex, tessellation,
 * geometry, then feedback and set-up. Functions that give a bool give false
 * after a fault.
 */

#pragma once

#include "vpu/vpu_command.h"
#include "vpu/vpu_order.h"
#include "vpu/vpu_scene.h"

#define VPU_PIECE_CORNERS 12288

/* What a batch or a scene costs. */
struct vpu_load {
   size_t bytes;
   uint64_t pixels; /* an estimate of the rasteriser's work */
   uint64_t bins;   /* with a primitive in them */
};

struct vpu_batch_target {
   const struct vp870_framebuffer *framebuffer;
   struct vpu_arena *arena;
   struct vpu_order *order; /* NULL if the batch is not ordered */
   uint64_t ticket;
   struct vpu_bins *bins;
};

/* The memory of a vpu_primitives. */
struct vpu_list_storage {
   struct vpu_buffer corners, ids, flags;
};

struct vpu_tess_cache;

struct vpu_geometry {
   struct vpu_worker *worker;

   /* Of the batch. */
   struct vpu_batch_target target;
   bool has_turn;
   struct vpu_buffer entries;
   size_t num_entries;
   float stipple_position;

   /* Of the draw. */
   const struct vp870_draw_state *state;
   const struct vp870_raster_state *raster;
   const struct vp870_linkage *linkage;
   uint32_t flags; /* the raster state's, less those that do not apply */
   bool rasterizes;
   bool needs_ids;
   bool needs_flags;
   struct vp870_statistics counts;

   struct vpu_list_storage input;
   struct vpu_buffer vertex_ids;
   struct vpu_buffer vertex_map;
   struct vpu_buffer vertices; /* if another stage reads them */
   struct vpu_buffer offsets;  /* the INDEX descriptor's */
   struct vpu_buffer codes;

   struct vpu_list_storage tessellated;
   struct vpu_buffer patches;
   struct vpu_buffer domain_points;
   struct vpu_buffer tess_vertices;
   struct vpu_tess_cache *tess_cache;

   struct vpu_list_storage streams[VP870_MAX_STREAMS];
   struct vpu_buffer gs_areas;

   struct vpu_entry spare_entry; /* written in place of one that has no room */
};

static inline const struct vp870_stage_state *
vpu_last_geometry_stage(const struct vp870_draw_state *state)
{
   if (state->stages[VP870_STAGE_GEOMETRY])
      return vpu_stage(state, VP870_STAGE_GEOMETRY);
   if (state->stages[VP870_STAGE_TESS_EVAL])
      return vpu_stage(state, VP870_STAGE_TESS_EVAL);
   return vpu_stage(state, VP870_STAGE_VERTEX);
}

static inline bool
vpu_rasterizes(const struct vp870_draw_state *state)
{
   const struct vp870_raster_state *raster = vp870_pointer(state->raster);

   return state->stages[VP870_STAGE_FRAGMENT] &&
          !(raster->flags & VP870_RASTER_DISCARD);
}

static inline struct vpu_topology
vpu_draw_topology(const struct vp870_packet_draw *draw)
{
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   const struct vp870_raster_state *raster = vp870_pointer(state->raster);

   return vpu_topology(draw->topology, state->tess.vertices_in, raster->flags);
}

/* Memory that lasts until the scene has been rasterised. */
static inline void *
vpu_scene_alloc(struct vpu_geometry *g, size_t size)
{
   return vpu_allocated(
      g->worker,
      vpu_arena_alloc(g->target.arena, &g->worker->environment->pool, size));
}

/* Room for an entry, which only counts once vpu_keep_entry() has taken it. */
static inline struct vpu_entry *
vpu_next_entry(struct vpu_geometry *g)
{
   struct vpu_entry *entries = vpu_reserve(
      g->worker, &g->entries, (g->num_entries + 1) * sizeof(*entries));

   return likely(entries) ? &entries[g->num_entries] : &g->spare_entry;
}

static inline struct vpu_entry *
vpu_keep_entry(struct vpu_geometry *g, struct vpu_entry *entry)
{
   g->num_entries += entry != &g->spare_entry;
   return entry;
}

static inline struct vpu_entry *
vpu_new_entry(struct vpu_geometry *g)
{
   return vpu_keep_entry(g, vpu_next_entry(g));
}

/* vpu_batch.c */

/* The most units that a piece of the draw should have. */
uint32_t vpu_piece_capacity(const struct vp870_packet_draw *draw,
                            const struct vpu_topology *topology);

struct vpu_load vpu_run_batch(struct vpu_geometry *g,
                              const struct vpu_batch *batch,
                              const struct vpu_batch_target *target);
void vpu_geometry_finish(struct vpu_geometry *g);

/* Waits until the earlier ordered batches have finished. */
void vpu_take_turn(struct vpu_geometry *g);

/* Gives a list room for `count` primitives in all, and keeps those it has. */
bool vpu_reserve_primitives(struct vpu_geometry *g,
                            struct vpu_list_storage *storage,
                            struct vpu_primitives *list, unsigned count);

/* Gives a list whole waves of a stage's vertices: in the scene if the stage is
 * the last, and otherwise in `buffer`.
 */
bool vpu_reserve_vertices(struct vpu_geometry *g, enum vp870_stage stage,
                          struct vpu_buffer *buffer,
                          struct vpu_primitives *list, unsigned count);

/* Runs a bound vertex or evaluation program for the vertices from `first`. */
bool vpu_shade_wave(struct vpu_geometry *g, enum vp870_stage stage,
                    const struct vpu_primitives *list, unsigned first);

/* Fills the INDEX descriptor's words, and binds it and INPUT to a frame. */
bool vpu_index_corners(struct vpu_geometry *g,
                       const struct vpu_primitives *list);
void vpu_bind_input(struct vpu_geometry *g, struct vp870_frame *frame,
                    const struct vpu_primitives *list);

/* Takes the results of the vertex or the evaluation stage. */
bool vpu_pass_on(struct vpu_geometry *g, struct vpu_primitives *list);

/* Takes the last stage's results: a list for each stream, over one set of
 * vertices.
 */
bool vpu_output_streams(struct vpu_geometry *g, struct vpu_primitives *streams,
                        unsigned num_streams);

/* The stages, each in its own file. */
bool vpu_run_vertex_stage(struct vpu_geometry *g,
                          const struct vp870_packet_draw *draw,
                          const struct vpu_piece *piece);
bool vpu_run_tessellation(struct vpu_geometry *g,
                          const struct vpu_primitives *patches);
bool vpu_run_geometry_stage(struct vpu_geometry *g,
                            const struct vpu_primitives *input);
void vpu_write_feedback(struct vpu_geometry *g,
                        const struct vpu_primitives *list, unsigned stream);
void vpu_set_up_primitives(struct vpu_geometry *g,
                           const struct vpu_primitives *list);

/* Sorts the batch's entries into the target's bins. */
struct vpu_load vpu_sort_into_bins(struct vpu_geometry *g);
