/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs a batch's packets, and leads primitives from stage to stage. */

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"
#include "vpu/geometry/vpu_tess_cache.h"
#include "vpu/vpu_check.h"

/* A piece's vertices should stay in the second-level cache. */
#define PIECE_BYTES    (256 * 1024)
#define PIECE_UNITS    4096
#define PIECE_PATCHES  32
#define PIECE_GS_UNITS 1024

/* All that a geometry stage may make of a piece's patches is held at once. */
#define PATCH_TRIANGLES (2 * 64 * 64)
#define AMPLIFIED_BYTES (128 * 1024 * 1024)

uint32_t
vpu_piece_capacity(const struct vp870_packet_draw *draw,
                   const struct vpu_topology *topology)
{
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   uint32_t bytes =
      vpu_last_geometry_stage(state)->output_slots * VP870_SLOT_BYTES +
      sizeof(struct vpu_screen_vertex);

   if (draw->topology == VP870_PATCHES && !state->stages[VP870_STAGE_GEOMETRY])
      return PIECE_PATCHES;

   if (state->stages[VP870_STAGE_GEOMETRY]) {
      uint64_t most = (uint64_t)bytes * topology->per_unit *
                      state->gs.invocations * state->gs.max_vertices;

      if (draw->topology == VP870_PATCHES)
         return CLAMP(AMPLIFIED_BYTES / PATCH_TRIANGLES / (most + 1), 1,
                      PIECE_PATCHES);

      return CLAMP(4 * PIECE_BYTES / (most + 1), VP870_LANES, PIECE_GS_UNITS);
   }

   /* An indexed mesh has about one new vertex for each primitive. */
   bytes *= draw->index_bytes ? topology->per_unit : topology->step;

   uint32_t corners = topology->size * topology->per_unit;
   return CLAMP(PIECE_BYTES / bytes, VP870_LANES,
                MIN2(VPU_PIECE_CORNERS / corners, PIECE_UNITS));
}

bool
vpu_reserve_primitives(struct vpu_geometry *g, struct vpu_list_storage *storage,
                       struct vpu_primitives *list, unsigned count)
{
   size_t words = (size_t)count * sizeof(uint32_t);

   return (list->corners =
              vpu_reserve(g->worker, &storage->corners, words * list->size)) &&
          (!g->needs_ids ||
           (list->ids = vpu_reserve(g->worker, &storage->ids, words))) &&
          (!g->needs_flags ||
           (list->flags = vpu_reserve(g->worker, &storage->flags, count)));
}

bool
vpu_reserve_vertices(struct vpu_geometry *g, enum vp870_stage stage,
                     struct vpu_buffer *buffer, struct vpu_primitives *list,
                     unsigned count)
{
   const struct vp870_stage_state *producer = vpu_stage(g->state, stage);

   list->stride = producer->output_slots * VP870_SLOT_BYTES;
   list->num_vertices = count;

   size_t size = (size_t)align(count, VP870_LANES) * list->stride;
   list->vertices = producer == vpu_last_geometry_stage(g->state)
                       ? vpu_scene_alloc(g, size)
                       : vpu_reserve(g->worker, buffer, size);
   return list->vertices;
}

bool
vpu_shade_wave(struct vpu_geometry *g, enum vp870_stage stage,
               const struct vpu_primitives *list, unsigned first)
{
   g->worker->frames[0]->local[VP870_DESC_OUTPUT] = vpu_descriptor(
      list->vertices + first * list->stride, VP870_LANES * list->stride);

   return vpu_run_wave(g->worker, vpu_stage(g->state, stage)->program,
                       list->num_vertices - first);
}

bool
vpu_index_corners(struct vpu_geometry *g, const struct vpu_primitives *list)
{
   unsigned count = list->count * list->size;
   uint32_t *offsets =
      vpu_reserve(g->worker, &g->offsets, count * sizeof(*offsets));

   for (unsigned i = 0; offsets && i < count; i++)
      offsets[i] = list->corners[i] * list->stride;
   return offsets;
}

void
vpu_bind_input(struct vpu_geometry *g, struct vp870_frame *frame,
               const struct vpu_primitives *list)
{
   frame->local[VP870_DESC_INPUT] =
      vpu_descriptor(list->vertices, list->num_vertices * list->stride);
   frame->local[VP870_DESC_INDEX] = vpu_descriptor(
      g->offsets.data, list->count * list->size * sizeof(uint32_t));
}

bool
vpu_pass_on(struct vpu_geometry *g, struct vpu_primitives *list)
{
   if (g->state->stages[VP870_STAGE_GEOMETRY])
      return vpu_run_geometry_stage(g, list);

   vpu_drop_adjacency(list);
   return vpu_output_streams(g, list, 1);
}

bool
vpu_output_streams(struct vpu_geometry *g, struct vpu_primitives *streams,
                   unsigned num_streams)
{
   size_t num_entries = g->num_entries;

   for (unsigned i = 0; i < num_streams; i++) {
      g->counts.generated[i] += streams[i].count;
      if (g->state->xfb && streams[i].count)
         vpu_write_feedback(g, &streams[i], i);
   }

   if (!(g->flags & VP870_RASTER_DISCARD)) {
      g->counts.clipper_invocations += streams->count;
      g->counts.clipper_primitives += streams->count;
   }

   if (g->rasterizes && streams->count)
      vpu_set_up_primitives(g, streams);

   if (g->num_entries == num_entries)
      vpu_arena_rewind(g->target.arena, streams->vertices);
   return !vpu_has_faulted(g->worker);
}

void
vpu_take_turn(struct vpu_geometry *g)
{
   if (g->target.order && !g->has_turn) {
      vpu_await_turn(g->target.order, g->target.ticket);
      g->stipple_position = g->target.order->stipple_position;
      g->has_turn = true;
   }
}

static bool
reads_primitive_id(const struct vp870_linkage *linkage)
{
   for (unsigned i = 0; i < linkage->num_varyings; i++) {
      if (linkage->varyings[i].front == VP870_SOURCE_PRIMITIVE_ID)
         return true;
   }

   return false;
}

static uint32_t
effective_flags(const struct vp870_framebuffer *framebuffer,
                const struct vp870_raster_state *raster)
{
   uint32_t flags = raster->flags;

   if (!vpu_is_multisampled(framebuffer, raster))
      flags &= ~VP870_RASTER_MULTISAMPLE;
   if (raster->line_stipple_pattern == 0xffff)
      flags &= ~VP870_RASTER_LINE_STIPPLE;
   return flags;
}

static bool
use_state(struct vpu_geometry *g, const struct vp870_draw_state *state)
{
   if (!vpu_check_draw_state(state, g->target.framebuffer)) {
      vpu_raise(g->worker->fault, VP870_FAULT_BAD_PACKET);
      return false;
   }

   g->state = state;
   g->raster = vp870_pointer(state->raster);
   g->linkage = vp870_pointer(state->linkage);
   g->flags = effective_flags(g->target.framebuffer, g->raster);
   g->rasterizes = vpu_rasterizes(state);
   g->needs_ids = state->stages[VP870_STAGE_TESS_EVAL] ||
                  state->stages[VP870_STAGE_GEOMETRY] ||
                  (g->rasterizes && reads_primitive_id(g->linkage));
   g->needs_flags =
      g->raster->fill_front != VP870_FILL_SOLID ||
      g->raster->fill_back != VP870_FILL_SOLID ||
      (g->flags & (VP870_RASTER_LINE_STIPPLE | VP870_RASTER_SMOOTH_POLYGON));
   return true;
}

static void
add_statistics(struct vp870_statistics *totals,
               const struct vp870_statistics *counts)
{
   uint64_t words[sizeof(*counts) / sizeof(uint64_t)];

   memcpy(words, counts, sizeof(words));
   for (unsigned i = 0; i < ARRAY_SIZE(words); i++) {
      if (words[i])
         p_atomic_add((uint64_t *)totals + i, words[i]);
   }
}

static void
run_draw(struct vpu_geometry *g, const struct vp870_packet_draw *draw,
         const struct vpu_piece *piece)
{
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   const struct vpu_piece whole = {
      .max_units = UINT32_MAX,
      .num_instances = draw->instance_count,
   };

   if (state != g->state && !use_state(g, state))
      return;

   if (state->statistics)
      g->counts = (struct vp870_statistics){0};

   int64_t start = vpu_timer_start(state->profile);
   vpu_run_vertex_stage(g, draw, piece->num_instances ? piece : &whole);
   g->counts.geometry_ns = vpu_timer_read(start);

   if (state->statistics)
      add_statistics(vp870_pointer(state->statistics), &g->counts);
}

static void
add_clear(struct vpu_geometry *g, const struct vp870_packet_clear *clear)
{
   const struct vp870_framebuffer *framebuffer = g->target.framebuffer;
   struct vp870_rect box =
      vpu_rect_clip(clear->rect, 0, 0, framebuffer->width, framebuffer->height);

   if (!vpu_rect_is_empty(box) &&
       framebuffer->surfaces[clear->surface].pixel_bytes) {
      *vpu_new_entry(g) =
         (struct vpu_entry){.clear = clear, .box = box, .kind = VPU_CLEAR};
   }
}

struct vpu_load
vpu_run_batch(struct vpu_geometry *g, const struct vpu_batch *batch,
              const struct vpu_batch_target *target)
{
   size_t used = target->arena->used;

   g->target = *target;
   g->has_turn = false;
   g->num_entries = 0;
   g->state = NULL;

   for (const uint8_t *next = batch->begin;
        next < batch->end && !vpu_has_faulted(g->worker);) {
      const struct vp870_packet_header *header = (const void *)next;

      if (header->type == VP870_PACKET_DRAW)
         run_draw(g, (const void *)header, &batch->piece);
      else if (header->type == VP870_PACKET_CLEAR)
         add_clear(g, (const void *)header);
      next += header->size;
   }

   if (target->order) {
      vpu_take_turn(g);
      target->order->stipple_position = g->stipple_position;
      vpu_end_turn(target->order);
   }

   struct vpu_load load = vpu_sort_into_bins(g);
   load.bytes = target->arena->used - used;
   return load;
}

static void
finish_storage(struct vpu_list_storage *storage)
{
   vpu_buffer_finish(&storage->corners);
   vpu_buffer_finish(&storage->ids);
   vpu_buffer_finish(&storage->flags);
}

void
vpu_geometry_finish(struct vpu_geometry *g)
{
   struct vpu_buffer *buffers[] = {
      &g->entries,       &g->vertex_ids, &g->vertex_map, &g->vertices,
      &g->offsets,       &g->codes,      &g->patches,    &g->domain_points,
      &g->tess_vertices, &g->gs_areas,
   };

   for (unsigned i = 0; i < ARRAY_SIZE(buffers); i++)
      vpu_buffer_finish(buffers[i]);

   finish_storage(&g->input);
   finish_storage(&g->tessellated);
   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++)
      finish_storage(&g->streams[i]);

   vpu_tess_cache_destroy(g->tess_cache);
}
