/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Walks a draw's runs, and splits each topology into its primitives. */

#include "vpu/geometry/vpu_assemble.h"

#include <string.h>

#include "util/macros.h"

struct vpu_topology
vpu_topology(enum vp870_topology type, unsigned patch_vertices, uint32_t flags)
{
   static const struct {
      uint8_t first, step, size, per_unit;
   } shapes[] = {
      [VP870_POINTS] = {1, 1, 1, 1},
      [VP870_LINES] = {2, 2, 2, 1},
      [VP870_LINE_LOOP] = {2, 1, 2, 1},
      [VP870_LINE_STRIP] = {2, 1, 2, 1},
      [VP870_TRIANGLES] = {3, 3, 3, 1},
      [VP870_TRIANGLE_STRIP] = {3, 1, 3, 1},
      [VP870_TRIANGLE_FAN] = {3, 1, 3, 1},
      [VP870_QUADS] = {4, 4, 3, 2},
      [VP870_QUAD_STRIP] = {4, 2, 3, 2},
      [VP870_POLYGON] = {3, 1, 3, 1},
      [VP870_LINES_ADJACENCY] = {4, 4, 4, 1},
      [VP870_LINE_STRIP_ADJACENCY] = {4, 1, 4, 1},
      [VP870_TRIANGLES_ADJACENCY] = {6, 6, 6, 1},
      [VP870_TRIANGLE_STRIP_ADJACENCY] = {6, 2, 6, 1},
      [VP870_PATCHES] = {0, 0, 0, 1},
   };
   unsigned patch = type == VP870_PATCHES ? patch_vertices : 0;

   return (struct vpu_topology){
      .type = type,
      .first = shapes[type].first + patch,
      .step = shapes[type].step + patch,
      .size = shapes[type].size + patch,
      .per_unit = shapes[type].per_unit,
      .provoking_first = flags & VP870_RASTER_FLATSHADE_FIRST,
   };
}

static bool
is_list(const struct vpu_topology *topology)
{
   return topology->step == topology->size;
}

/* The offsets of a unit's corners from its first vertex, in even and in odd
 * units, for the last and the first provoking vertex.
 */
typedef int8_t corner_pattern[2][2][6];

static const corner_pattern in_order = {
   {{0, 1, 2, 3}, {0, 1, 2, 3}},
   {{0, 1, 2, 3}, {0, 1, 2, 3}},
};
static const corner_pattern triangle_strip = {
   {{0, 1, 2}, {1, 0, 2}},
   {{0, 1, 2}, {0, 2, 1}},
};
static const corner_pattern quads = {
   {{0, 1, 3, 1, 2, 3}, {0, 1, 3, 1, 2, 3}},
   {{0, 1, 2, 0, 2, 3}, {0, 1, 2, 0, 2, 3}},
};
static const corner_pattern quad_strip = {
   {{2, 0, 3, 0, 1, 3}, {2, 0, 3, 0, 1, 3}},
   {{0, 1, 3, 0, 3, 2}, {0, 1, 3, 0, 3, 2}},
};
static const corner_pattern adjacency_strip = {
   {{0, -2, 2, 6, 4, 3}, {2, -2, 0, 3, 4, 6}},
   {{0, -2, 2, 6, 4, 3}, {0, 3, 4, 6, 2, -2}},
};

static ALWAYS_INLINE void
repeat_pattern(const struct vpu_topology *topology,
               const corner_pattern pattern, unsigned size, uint32_t start,
               uint32_t first_unit, uint32_t num_units, uint32_t *restrict out)
{
   const int8_t(*offsets)[6] = pattern[topology->provoking_first];
   uint32_t vertex = start + first_unit * topology->step;

   for (uint32_t i = 0; i < num_units; i++, vertex += topology->step) {
      for (unsigned k = 0; k < size; k++)
         *out++ = vertex + offsets[(first_unit + i) & 1][k];
   }
}

/* A polygon's provoking vertex is the hub, and a fan's never is. */
static void
fan_corners(const struct vpu_topology *topology, uint32_t start,
            uint32_t first_unit, uint32_t num_units, uint32_t *out)
{
   bool hub_first =
      (topology->type == VP870_POLYGON) == topology->provoking_first;

   for (uint32_t i = 0; i < num_units; i++, out += 3) {
      out[hub_first ? 0 : 2] = start;
      out[hub_first] = start + first_unit + i + 1;
      out[hub_first + 1] = start + first_unit + i + 2;
   }
}

static void
write_corners(const struct vpu_topology *topology, uint32_t start,
              uint32_t length, uint32_t first, uint32_t count, uint32_t *out)
{
   bool at_end = first + count == vpu_run_units(topology, length);
   uint32_t size = topology->size;

   switch (topology->type) {
   case VP870_LINE_LOOP:
   case VP870_LINE_STRIP:
      repeat_pattern(topology, in_order, 2, start, first, count, out);
      if (topology->type == VP870_LINE_LOOP && at_end)
         out[2 * count - 1] = start;
      break;
   case VP870_LINE_STRIP_ADJACENCY:
      repeat_pattern(topology, in_order, 4, start, first, count, out);
      break;
   case VP870_TRIANGLE_STRIP:
      repeat_pattern(topology, triangle_strip, 3, start, first, count, out);
      break;
   case VP870_QUADS:
   case VP870_QUAD_STRIP:
      repeat_pattern(topology,
                     topology->type == VP870_QUADS ? quads : quad_strip, 6,
                     start, first, count, out);
      break;
   case VP870_TRIANGLE_FAN:
   case VP870_POLYGON:
      fan_corners(topology, start, first, count, out);
      break;
   case VP870_TRIANGLE_STRIP_ADJACENCY:
      /* The strip's two ends have no neighbouring triangle. */
      repeat_pattern(topology, adjacency_strip, 6, start, first, count, out);
      if (first == 0)
         out[1] = start + 1;
      if (at_end) {
         bool odd = (first + count - 1) & 1;
         out[6 * (count - 1) + (odd && !topology->provoking_first ? 5 : 3)]--;
      }
      break;
   default:
      for (uint32_t i = 0; i < count * size; i++)
         out[i] = start + first * size + i;
   }
}

/* `index` counts primitives from the run's start. */
static uint8_t
primitive_flags(const struct vpu_topology *topology, uint32_t index,
                bool is_last)
{
   bool first = topology->provoking_first;
   unsigned starts = index == 0 ? VPU_STARTS_OUTLINE : 0;

   switch (topology->type) {
   case VP870_LINE_LOOP:
   case VP870_LINE_STRIP:
   case VP870_LINE_STRIP_ADJACENCY:
      return starts;
   case VP870_QUADS:
   case VP870_QUAD_STRIP:
      if (index & 1)
         return first ? 6 : 3;
      return (first ? 3 : 5) | VPU_STARTS_OUTLINE;
   case VP870_POLYGON:
      if (first)
         return starts | (index == 0) | 2 | is_last << 2;
      return starts | 1 | is_last << 1 | (index == 0) << 2;
   default:
      return VPU_ALL_EDGES | VPU_STARTS_OUTLINE;
   }
}

void
vpu_decompose(const struct vpu_topology *topology, uint32_t start,
              uint32_t length, uint32_t first_unit, uint32_t num_units,
              struct vpu_primitives *out)
{
   uint32_t count = num_units * topology->per_unit;
   if (!count)
      return;

   write_corners(topology, start, length, first_unit, num_units,
                 out->corners + out->count * topology->size);

   if (out->flags) {
      uint32_t first = first_unit * topology->per_unit;
      uint32_t last = vpu_run_units(topology, length) - 1;

      for (uint32_t i = 0; i < count; i++) {
         out->flags[out->count + i] =
            primitive_flags(topology, first + i, first + i == last);
      }
   }

   out->count += count;
}

/* The draw's indices that lie inside their buffer. */
struct indices {
   const uint8_t *data;
   uint32_t count;
};

static struct indices
draw_indices(const struct vp870_packet_draw *draw)
{
   uint32_t total = draw->indices.size >> (draw->index_bytes / 2);
   uint32_t start = MIN2(draw->start, total);

   return (struct indices){
      (const uint8_t *)vp870_pointer(draw->indices.base) +
         start * draw->index_bytes,
      MIN2(total - start, draw->count),
   };
}

static ALWAYS_INLINE uint32_t
load_index(const uint8_t *data, unsigned bytes, uint32_t position)
{
   uint32_t word;
   uint16_t half;

   data += (size_t)position * bytes;
   if (bytes == 1)
      return *data;
   if (bytes == 2)
      return memcpy(&half, data, sizeof(half)), half;
   return memcpy(&word, data, sizeof(word)), word;
}

#define FOR_INDEX_SIZE(draw, function, ...)                                    \
   ((draw)->index_bytes == 4   ? function(4, __VA_ARGS__)                      \
    : (draw)->index_bytes == 2 ? function(2, __VA_ARGS__)                      \
                               : function(1, __VA_ARGS__))

static ALWAYS_INLINE uint32_t
find_restart(unsigned bytes, const struct vp870_packet_draw *draw,
             uint32_t position)
{
   struct indices indices = draw_indices(draw);

   for (; position < indices.count; position++) {
      if (load_index(indices.data, bytes, position) == draw->restart_index)
         return position;
   }

   return draw->count;
}

static ALWAYS_INLINE void
look_up(unsigned bytes, struct indices indices, uint32_t *restrict corners,
        uint32_t count)
{
   for (uint32_t i = 0; i < count; i++) {
      corners[i] = corners[i] < indices.count
                      ? load_index(indices.data, bytes, corners[i])
                      : 0;
   }
}

static ALWAYS_INLINE void
widen(unsigned bytes, const uint8_t *restrict data, uint32_t *restrict corners,
      size_t count)
{
   for (size_t i = 0; i < count; i++)
      corners[i] = load_index(data + i * bytes, bytes, 0);
}

static void
append_units(const struct vpu_topology *topology,
             const struct vp870_packet_draw *draw,
             const struct vpu_cursor *cursor, uint32_t num_units,
             struct vpu_primitives *out)
{
   uint32_t length = cursor->run_end - cursor->run_start;
   uint32_t *corners = out->corners + out->count * topology->size;
   uint32_t count = num_units * topology->per_unit;
   uint32_t num_corners = count * topology->size;
   uint32_t first = cursor->run_start + cursor->unit * topology->step;
   bool is_polygon = topology->type == VP870_POLYGON;
   struct indices indices = draw_indices(draw);

   if (cursor->unit == 0)
      out->input_vertices += length;
   out->input_primitives += is_polygon ? count && !cursor->unit : num_units;

   for (uint32_t i = 0; out->ids && i < count; i++) {
      uint32_t unit = cursor->unit + (i >> (topology->per_unit - 1));

      out->ids[out->count + i] = cursor->id + (is_polygon ? 0 : unit);
   }

   if (draw->index_bytes && is_list(topology) && !out->flags &&
       first + num_corners <= indices.count) {
      FOR_INDEX_SIZE(draw, widen, indices.data + first * draw->index_bytes,
                     corners, num_corners);
      out->count += count;
      return;
   }

   vpu_decompose(topology, cursor->run_start, length, cursor->unit, num_units,
                 out);
   if (draw->index_bytes)
      FOR_INDEX_SIZE(draw, look_up, indices, corners, num_corners);
}

bool
vpu_assemble(const struct vpu_topology *topology,
             const struct vp870_packet_draw *draw, struct vpu_cursor *cursor,
             uint32_t max_units, struct vpu_primitives *out)
{
   while (max_units) {
      if (cursor->unit == 0) {
         cursor->run_end =
            draw->restart && draw->index_bytes
               ? FOR_INDEX_SIZE(draw, find_restart, draw, cursor->run_start)
               : draw->count;
      }

      uint32_t units =
         vpu_run_units(topology, cursor->run_end - cursor->run_start);
      uint32_t taken = MIN2(units - cursor->unit, max_units);

      if (out)
         append_units(topology, draw, cursor, taken, out);

      max_units -= taken;
      cursor->unit += taken;
      if (cursor->unit < units)
         break;
      if (cursor->run_end == draw->count)
         return false;

      cursor->id += topology->type == VP870_POLYGON ? units > 0 : units;
      cursor->run_start = cursor->run_end + 1;
      cursor->unit = 0;
   }

   return true;
}

void
vpu_drop_adjacency(struct vpu_primitives *primitives)
{
   uint32_t *corners = primitives->corners;

   if (primitives->size == 4) {
      for (unsigned i = 0; i < 2 * primitives->count; i++)
         corners[i] = corners[i / 2 * 4 + 1 + i % 2];
      primitives->size = 2;
   } else if (primitives->size == 6) {
      for (unsigned i = 0; i < 3 * primitives->count; i++)
         corners[i] = corners[2 * i];
      primitives->size = 3;
   }
}
