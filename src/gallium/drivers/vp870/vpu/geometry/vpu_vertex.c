/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The vertex stage: shades each index of a piece once for each instance. */

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"
#include "vpu/simd/vpu_kernels.h"

/* The distinct indices of a piece. A corner becomes a position among them. */
struct index_set {
   uint32_t first;
   uint32_t count;
   uint32_t *list; /* NULL if they are consecutive */
};

/* For indices that lie close together, which then stay in order. */
static void
collect_by_table(struct index_set *set, uint16_t *table, uint32_t range,
                 uint32_t *restrict corners, unsigned num_corners)
{
   uint32_t count = 0;

   for (unsigned i = 0; i < num_corners; i++)
      table[corners[i]] = 1;

   for (uint32_t i = 0; i < range; i++) {
      unsigned is_used = table[i];

      set->list[count] = i;
      table[i] = count;
      count += is_used;
   }

   for (unsigned i = 0; i < num_corners; i++)
      corners[i] = table[corners[i]];
   set->count = count;
}

/* A slot holds a position plus one. */
static void
collect_by_hash(struct index_set *set, uint16_t *table, uint32_t num_slots,
                uint32_t *restrict corners, unsigned num_corners)
{
   unsigned shift = 32 - util_logbase2(num_slots);
   uint32_t count = 0;

   for (unsigned i = 0; i < num_corners; i++) {
      uint32_t index = corners[i];
      uint32_t slot = index * 0x9e3779b1u >> shift;

      while (table[slot] && set->list[table[slot] - 1] != index)
         slot = (slot + 1) & (num_slots - 1);

      if (!table[slot]) {
         set->list[count++] = index;
         table[slot] = count;
      }
      corners[i] = table[slot] - 1;
   }

   set->count = count;
}

/* Whether to shade every index from the least to the greatest. */
static bool
shades_whole_range(const struct vpu_geometry *g,
                   const struct vp870_packet_draw *draw, uint64_t range,
                   unsigned num_corners)
{
   if (!draw->index_bytes && draw->topology != VP870_LINE_LOOP &&
       draw->topology != VP870_TRIANGLE_FAN &&
       draw->topology != VP870_POLYGON &&
       draw->topology != VP870_TRIANGLE_STRIP_ADJACENCY)
      return true;

   return range <= MAX2(num_corners / 3, VP870_LANES) &&
          !g->state->statistics &&
          !vpu_stage(g->state, VP870_STAGE_VERTEX)->has_side_effects;
}

static bool
collect_indices(struct vpu_geometry *g, const struct vp870_packet_draw *draw,
                struct vpu_primitives *list, bool is_repeated,
                struct index_set *set)
{
   unsigned num_corners = list->count * list->size;
   uint64_t range = g->worker->environment->kernels->rebase_indices(
      list->corners, num_corners, &set->first);

   if (shades_whole_range(g, draw, range, num_corners) &&
       (!is_repeated || range <= num_corners)) {
      set->count = range;
      set->list = NULL;
      return true;
   }

   bool is_close = range <= 4 * num_corners;
   size_t num_slots =
      is_close ? range : util_next_power_of_two(2 * num_corners);
   uint16_t *table =
      vpu_reserve(g->worker, &g->vertex_map, num_slots * sizeof(*table));

   set->list = vpu_reserve(g->worker, &g->vertex_ids,
                           (num_corners + VP870_LANES) * sizeof(*set->list));
   if (!table || !set->list)
      return false;

   memset(table, 0, num_slots * sizeof(*table));
   if (is_close)
      collect_by_table(set, table, num_slots, list->corners, num_corners);
   else
      collect_by_hash(set, table, num_slots, list->corners, num_corners);
   return true;
}

static void
repeat_for_instances(struct vpu_primitives *list, unsigned num_vertices,
                     unsigned num_instances)
{
   unsigned count = list->count, num_corners = count * list->size;

   for (unsigned i = num_corners; i < num_corners * num_instances; i++)
      list->corners[i] = list->corners[i - num_corners] + num_vertices;

   for (unsigned i = 1; i < num_instances; i++) {
      if (list->ids)
         memcpy(list->ids + i * count, list->ids, count * sizeof(*list->ids));
      if (list->flags)
         memcpy(list->flags + i * count, list->flags, count);
   }

   list->count *= num_instances;
}

/* The next vertex to shade. */
struct position {
   uint32_t index, instance;
};

/* Lanes past the last vertex repeat it. */
static void
fill_lanes(struct vp870_frame *frame, const struct index_set *set,
           uint32_t base, struct position *next, unsigned num_left)
{
   uint32_t *restrict ids = frame->v[VP870_VS_V_VERTEX_ID];
   uint32_t *restrict instances = frame->v[VP870_VS_V_INSTANCE_ID];
   struct position at = *next;

   if (at.index + VP870_LANES < set->count) {
      for (unsigned k = 0; k < VP870_LANES; k++)
         instances[k] = at.instance;

      if (set->list) {
         for (size_t k = 0; k < VP870_LANES; k++)
            ids[k] = base + set->list[at.index + k];
      } else {
         for (unsigned k = 0; k < VP870_LANES; k++)
            ids[k] = base + at.index + k;
      }

      next->index += VP870_LANES;
      return;
   }

   for (unsigned k = 0; k < VP870_LANES; k++) {
      ids[k] = base + (set->list ? set->list[at.index] : at.index);
      instances[k] = at.instance;
      if (k + 1 < num_left && ++at.index == set->count)
         at = (struct position){0, at.instance + 1};
   }

   *next = at;
}

static bool
shade_vertices(struct vpu_geometry *g, const struct vp870_packet_draw *draw,
               const struct index_set *set, uint32_t first_instance,
               const struct vpu_primitives *list)
{
   const struct vp870_stage_state *stage =
      vpu_stage(g->state, VP870_STAGE_VERTEX);
   uint32_t bias = draw->index_bytes ? (uint32_t)draw->index_bias : draw->start;
   struct position next = {0, first_instance};

   if (!vpu_bind(g->worker, stage, stage->program, 1))
      return false;

   struct vp870_frame *frame = g->worker->frames[0];
   for (unsigned i = 0; i < list->num_vertices; i += VP870_LANES) {
      frame->s[VP870_VS_S_FIRST_VERTEX] = bias;
      frame->s[VP870_VS_S_IS_INDEXED] = draw->index_bytes ? ~0u : 0;
      frame->s[VP870_VS_S_BASE_INSTANCE] = draw->base_instance;
      frame->s[VP870_VS_S_DRAW_ID] = draw->draw_id;
      fill_lanes(frame, set, bias + set->first, &next, list->num_vertices - i);

      if (!vpu_shade_wave(g, VP870_STAGE_VERTEX, list, i))
         return false;
   }

   g->counts.vs_invocations += list->num_vertices;
   return true;
}

bool
vpu_run_vertex_stage(struct vpu_geometry *g,
                     const struct vp870_packet_draw *draw,
                     const struct vpu_piece *piece)
{
   struct vpu_topology topology = vpu_draw_topology(draw);
   struct vpu_cursor cursor = piece->cursor;
   uint32_t instances = piece->num_instances;
   uint32_t units = vpu_run_units(&topology, draw->count);
   struct vpu_primitives list = {
      .size = topology.size,
      .obeys_edge_flags = draw->topology == VP870_TRIANGLES ||
                          draw->topology == VP870_QUADS ||
                          draw->topology == VP870_POLYGON,
   };
   struct index_set set;

   units = MIN2(units, piece->max_units);
   if (!units || !instances)
      return true;
   if (!vpu_reserve_primitives(g, &g->input, &list,
                               units * topology.per_unit * instances))
      return false;

   vpu_assemble(&topology, draw, &cursor, units, &list);
   g->counts.vertices += list.input_vertices * instances;
   g->counts.primitives += list.input_primitives * instances;
   if (!list.count)
      return true;

   if (!collect_indices(g, draw, &list, instances > 1, &set))
      return false;
   repeat_for_instances(&list, set.count, instances);

   if (!vpu_reserve_vertices(g, VP870_STAGE_VERTEX, &g->vertices, &list,
                             set.count * instances) ||
       !shade_vertices(g, draw, &set, piece->first_instance, &list))
      return false;

   return draw->topology == VP870_PATCHES ? vpu_run_tessellation(g, &list)
                                          : vpu_pass_on(g, &list);
}
