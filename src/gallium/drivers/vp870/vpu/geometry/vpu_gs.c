/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The geometry stage: runs invocations, and assembles the strips they emit. */

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"

/* Emitted vertices go on to set-up in groups of about this size. */
#define GROUP_BYTES (64 * 1024)

struct emitter {
   struct vpu_geometry *g;
   struct vpu_topology topology;
   unsigned max_vertices, header_bytes, stride;

   /* Only the first list keeps the vertices up to date. */
   struct vpu_primitives streams[VP870_MAX_STREAMS];
   unsigned capacity;
};

static bool
flush(struct emitter *e)
{
   struct vpu_primitives *first = &e->streams[0];

   if (!first->vertices)
      return true;

   vpu_arena_rewind(e->g->target.arena,
                    first->vertices + first->num_vertices * e->stride);
   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++) {
      e->streams[i].vertices = first->vertices;
      e->streams[i].stride = e->stride;
      e->g->counts.gs_primitives += e->streams[i].count;
   }

   bool ok = vpu_output_streams(e->g, e->streams, VP870_MAX_STREAMS);
   memset(e->streams, 0, sizeof(e->streams));
   return ok;
}

static bool
make_room(struct emitter *e, unsigned count)
{
   struct vpu_primitives *first = &e->streams[0];

   if (first->vertices && first->num_vertices + count <= e->capacity)
      return true;

   if (!flush(e) || !vpu_reserve_vertices(e->g, VP870_STAGE_GEOMETRY, NULL,
                                          first, e->capacity))
      return false;
   first->num_vertices = 0;

   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++) {
      e->streams[i].size = e->topology.size;
      if (!vpu_reserve_primitives(e->g, &e->g->streams[i], &e->streams[i],
                                  e->capacity))
         return false;
   }

   return true;
}

static bool
take_area(struct emitter *e, const uint8_t *area, uint32_t id)
{
   const uint32_t *controls = (const uint32_t *)area + 1;
   unsigned count = MIN2(controls[-1], e->max_vertices);
   struct vpu_primitives *first = &e->streams[0];

   if (!count)
      return true;
   if (!make_room(e, count))
      return false;

   memcpy(first->vertices + first->num_vertices * e->stride,
          area + e->header_bytes, count * e->stride);

   for (unsigned start = 0, end; start < count; start = end) {
      unsigned stream = controls[start] & VP870_GS_CONTROL_STREAM_MASK;
      struct vpu_primitives *list = &e->streams[stream];
      unsigned i = list->count;

      for (end = start + 1; end < count && controls[end] == stream; end++)
         continue;

      vpu_decompose(&e->topology, first->num_vertices + start, end - start, 0,
                    vpu_run_units(&e->topology, end - start), list);
      for (; i < list->count; i++)
         list->ids[i] = id;
   }

   first->num_vertices += count;
   return true;
}

bool
vpu_run_geometry_stage(struct vpu_geometry *g,
                       const struct vpu_primitives *input)
{
   const struct vp870_stage_state *stage =
      vpu_stage(g->state, VP870_STAGE_GEOMETRY);
   const struct vp870_gs_state *gs = &g->state->gs;
   unsigned stride = stage->output_slots * VP870_SLOT_BYTES;
   unsigned total = input->count * gs->invocations;
   struct emitter e = {
      .g = g,
      .topology = vpu_topology(gs->topology, 0, g->flags),
      .max_vertices = gs->max_vertices,
      .header_bytes = vp870_gs_header_bytes(gs->max_vertices),
      .stride = stride,
      .capacity = gs->max_vertices + GROUP_BYTES / (stride + VP870_SLOT_BYTES),
   };
   unsigned area_bytes = e.header_bytes + gs->max_vertices * stride;
   uint8_t *areas =
      vpu_reserve(g->worker, &g->gs_areas, VP870_LANES * area_bytes);

   if (!areas || !vpu_index_corners(g, input) ||
       !vpu_bind(g->worker, stage, stage->program, 1))
      return false;

   struct vp870_frame *frame = g->worker->frames[0];
   vpu_bind_input(g, frame, input);
   frame->local[VP870_DESC_OUTPUT] =
      vpu_descriptor(areas, VP870_LANES * area_bytes);

   unsigned primitive = 0, invocation = 0;
   for (unsigned first = 0; first < total; first += VP870_LANES) {
      uint32_t ids[VP870_LANES];

      for (unsigned k = 0; k < VP870_LANES; k++) {
         ids[k] = input->ids[primitive];
         frame->v[VP870_GS_V_INDEX][k] = primitive * input->size * 4;
         frame->v[VP870_GS_V_PRIMITIVE_ID][k] = ids[k];
         frame->v[VP870_GS_V_INVOCATION_ID][k] = invocation;
         frame->v[VP870_GS_V_OUTPUT][k] = k * area_bytes;
         memset(areas + k * area_bytes, 0, sizeof(uint32_t));

         if (first + k + 1 < total && ++invocation == gs->invocations) {
            invocation = 0;
            primitive++;
         }
      }

      if (!vpu_run_wave(g->worker, stage->program, total - first))
         return false;

      for (unsigned k = 0; k < MIN2(total - first, VP870_LANES); k++) {
         if (!take_area(&e, areas + k * area_bytes, ids[k]))
            return false;
      }
   }

   g->counts.gs_invocations += total;
   return flush(&e);
}
