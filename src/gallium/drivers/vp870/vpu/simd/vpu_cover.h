/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Takes one primitive from its box and edges to queued waves.
 *
 * Everything here is inlined, so that each kind of primitive gets its own code.
 * Planes and varyings are only made once they are needed.
 */

#pragma once

#include "vpu/simd/vpu_occlusion.h"
#include "vpu/simd/vpu_scan.h"
#include "vpu/simd/vpu_varyings.h"

/* With fewer whole blocks in a region, one loop over all is quicker than two.
 */
#define VPU_FEW_BLOCKS 4

struct vpu_subject {
   const struct vpu_entry *entry;
   struct vp870_rect box; /* in the bin */
   enum vpu_kind kind;
   bool is_shaped;
   struct vpu_scan_mode mode;
};

static ALWAYS_INLINE void
vpu_plain_planes(const struct vpu_raster *r, const struct vpu_entry *entry,
                 enum vpu_kind kind, struct vp870_primitive *p)
{
   const struct vpu_screen_vertex *screen = entry->mesh->screen;
   const struct vpu_screen_vertex *const v[3] = {&screen[entry->vertices[0]],
                                                 &screen[entry->vertices[1]],
                                                 &screen[entry->vertices[2]]};

   vpu_common_planes(p, entry->mesh, entry->is_back, r->draw.flags);

   if (kind == VPU_POINT) {
      vpu_point_planes(p, v[0], entry->point_size_less_one + 1, r->draw.flags);
   } else if (kind == VPU_LINE) {
      vpu_line_planes(p, &(struct vpu_corner){*v[0], 0},
                      &(struct vpu_corner){*v[1], 1}, false);
      p->i_w = p->j_w = 1.0f / v[1]->one_over_w;
   } else {
      vpu_triangle_planes(p, v, vpu_triangle_area(v[0], v[1], v[2]));
      if (unlikely(r->draw.flags & VP870_RASTER_OFFSET_TRI)) {
         p->z.c += vpu_polygon_offset(r->draw.raster,
                                      r->tile.framebuffer->depth_format, &p->z,
                                      vpu_triangle_max_z(v));
      }
   }
}

/* Loads the rows of the box, and starts a record with the planes. */
static ALWAYS_INLINE struct vp870_primitive *
vpu_begin_record(struct vpu_raster *r, const struct vpu_subject *subject,
                 bool covers_bin)
{
   struct vp870_primitive *p = vpu_next_record(r);
   unsigned strips = vpu_strips_of(subject->box);

   if (unlikely(strips & ~r->draw.ready_strips))
      vpu_prepare_strips(r, strips, covers_bin);

   if (subject->is_shaped)
      *p = subject->entry->shape->planes;
   else
      vpu_plain_planes(r, subject->entry, subject->kind, p);
   return p;
}

static ALWAYS_INLINE void
vpu_end_record(struct vpu_raster *r, const struct vpu_subject *subject,
               struct vp870_primitive *p)
{
   const struct vpu_entry *entry = subject->entry;

   vpu_write_varyings(r, subject->is_shaped ? entry->shape->mesh : entry->mesh,
                      entry, subject->kind, p->varyings);
   vpu_keep_record(r);
}

static ALWAYS_INLINE bool
vpu_is_stippled(const struct vpu_subject *subject)
{
   return subject->is_shaped && subject->entry->shape->stipple;
}

/* Those of the 4x4 pixels from (x, y) that the box and any stipple let pass. */
static ALWAYS_INLINE unsigned
vpu_allowed_pixels(const struct vpu_raster *r,
                   const struct vpu_subject *subject, unsigned x, unsigned y)
{
   struct vp870_rect box = subject->box;
   unsigned pixels = vpu_lanes_in(vpu_span_bits(box.min_x, box.max_x) >> x,
                                  vpu_span_bits(box.min_y, box.max_y) >> y);

   if (unlikely(vpu_is_stippled(subject)))
      pixels &= vpu_stipple_pixels(r, subject->entry->shape, x, y);
   return pixels;
}

static ALWAYS_INLINE void
vpu_cover_stamp(struct vpu_raster *r, const struct vpu_subject *subject, int x,
                int y, unsigned pixels, ushort8 coverage)
{
   if (!pixels)
      return;

   struct vp870_primitive *p = vpu_begin_record(r, subject, false);
   if (vpu_stamp_is_hidden(r, p, x, y, pixels))
      return;

   vpu_end_record(r, subject, p);
   vpu_queue_stamp(r, p, subject->box, x, y, pixels, coverage);
}

/* Queues the given blocks of the region at (x, y), which are wholly covered. */
static ALWAYS_INLINE void
vpu_cover_whole_blocks(struct vpu_raster *r, const struct vp870_primitive *p,
                       unsigned x, unsigned y, unsigned blocks)
{
   struct vpu_waves *waves = &r->waves;
   unsigned first = vpu_block_at(x, y);
   uint64_t waiting = 0;
   float left = (float)(int)(r->tile.x + x), top = (float)(int)(r->tile.y + y);

   if (blocks == VP870_ALL_LANES) {
      VPU_UNROLL
      for (unsigned row = 0; row < 4; row++)
         waiting |=
            VPU_LOAD(uint64_t, &waves->waiting[first + row * VPU_BLOCKS_A_ROW]);
   } else if (waves->num_quads) {
      u_foreach_bit (lane, blocks)
         waiting |= waves->waiting[first + vpu_lane_blocks[lane]];
   }

   if (waiting)
      vpu_flush_waves(r);

   struct vpu_tail tail = vpu_open_tail(waves);
   if (blocks == VP870_ALL_LANES) {
      VPU_UNROLL
      for (unsigned lane = 0; lane < VPU_REGION_BLOCKS; lane++, tail.block++)
         vpu_write_block(&tail, p, first, left, top, lane,
                         vpu_every_sample(0xffff));
   } else {
      for (; blocks; blocks &= blocks - 1, tail.block++) {
         vpu_write_block(&tail, p, first, left, top, __builtin_ctz(blocks),
                         vpu_every_sample(0xffff));
      }
   }
   vpu_close_tail(r, tail);
}

/* Each block goes to one list or the other: both are written, and one grows.
 * That is a loop of its own because a load may have to wait for the addresses
 * of earlier stores, which would put the edge tests one after another.
 */
static ALWAYS_INLINE void
vpu_cover_edge_blocks(struct vpu_raster *r, const struct vpu_subject *subject,
                      const struct vpu_scanner *scanner,
                      const struct vpu_region *region,
                      const struct vp870_primitive *p, unsigned x, unsigned y,
                      unsigned blocks)
{
   struct vpu_waves *waves = &r->waves;
   unsigned first = vpu_block_at(x, y), dense_blocks = r->draw.dense_blocks;
   struct {
      ushort8 coverage;
      uint32_t lane, quads, is_wave;
   } found[VPU_REGION_BLOCKS], *end = found;

   for (; blocks; blocks &= blocks - 1, end++) {
      unsigned lane = __builtin_ctz(blocks);
      unsigned block = first + vpu_lane_blocks[lane];
      int32_t values[VPU_MAX_EDGES];

      VPU_UNROLL
      for (unsigned k = 0; k < subject->mode.num_edges; k++)
         values[k] = region->values[k][lane];

      unsigned pixels = vpu_scan_pixels(
         scanner, subject->mode, values,
         vpu_allowed_pixels(r, subject, vpu_block_x(block), vpu_block_y(block)),
         &end->coverage);
      unsigned quads = vpu_quads_of(pixels), waiting = waves->waiting[block];
      unsigned is_wave = dense_blocks >> quads & !(waiting & pixels);

      waves->waiting[block] = waiting | (pixels & (is_wave - 1));
      end->lane = lane;
      end->quads = quads & (is_wave - 1);
      end->is_wave = is_wave;
   }

   struct vpu_tail tail = vpu_open_tail(waves);
   float left = (float)(int)(r->tile.x + x), top = (float)(int)(r->tile.y + y);

   for (__auto_type next = found; next < end; next++) {
      unsigned lane = next->lane, quads = next->quads, is_wave = next->is_wave;
      unsigned block = first + vpu_lane_blocks[lane];
      ushort8 coverage = next->coverage;

      vpu_write_block(&tail, p, first, left, top, lane, coverage);
      vpu_queue_quads(waves, &tail, p, vpu_block_x(block), vpu_block_y(block),
                      quads, coverage);
      tail.block += is_wave;
   }

   vpu_close_tail(r, tail);
}

/* A bit for each row or column of blocks that a span of pixels meets or fills.
 */
static inline unsigned
vpu_blocks_met(unsigned min, unsigned max)
{
   return (1u << DIV_ROUND_UP(max, VPU_BLOCK_SIZE)) -
          (1u << min / VPU_BLOCK_SIZE);
}

static inline unsigned
vpu_blocks_filled(unsigned min, unsigned max)
{
   return ((1u << max / VPU_BLOCK_SIZE) - 1) &
          ~0u << DIV_ROUND_UP(min, VPU_BLOCK_SIZE);
}

static ALWAYS_INLINE void
vpu_cover_regions(struct vpu_raster *r, const struct vpu_subject *subject,
                  const struct vpu_scanner *scanner)
{
   struct vp870_rect box = subject->box;
   struct vp870_primitive *p = NULL;
   struct vpu_depth_probe probe;
   bool has_varyings = false;
   bool probes = vpu_should_probe(
      r, vpu_rect_area(box) <= VPU_REGION_SIZE * VPU_REGION_SIZE);

   for (unsigned y = box.min_y & ~3u; y < box.max_y; y += VPU_REGION_SIZE) {
      for (unsigned x = box.min_x & ~3u; x < box.max_x; x += VPU_REGION_SIZE) {
         unsigned column = x / VPU_BLOCK_SIZE, row = y / VPU_BLOCK_SIZE;
         struct vpu_region region;

         vpu_scan_region(scanner, subject->mode, x, y, &region);

         unsigned blocks =
            region.touched &
            vpu_lanes_in(vpu_blocks_met(box.min_x, box.max_x) >> column,
                         vpu_blocks_met(box.min_y, box.max_y) >> row);
         if (!blocks)
            continue;

         if (!p) {
            p = vpu_begin_record(
               r, subject,
               vpu_rect_area(box) == r->tile.width * r->tile.height &&
                  !vpu_is_stippled(subject) &&
                  vpu_scan_covers_bin(scanner, subject->mode));
            if (probes)
               vpu_aim_probe(&probe, r, p);
         }

         if (probes && !(blocks = vpu_visible_blocks(r, &probe, x, y, blocks)))
            continue;

         if (!has_varyings)
            vpu_end_record(r, subject, p);
         has_varyings = true;

         unsigned whole =
            blocks & region.inside &
            vpu_lanes_in(vpu_blocks_filled(box.min_x, box.max_x) >> column,
                         vpu_blocks_filled(box.min_y, box.max_y) >> row);

         if (!vpu_is_stippled(subject) &&
             __builtin_popcount(whole) >= VPU_FEW_BLOCKS) {
            vpu_cover_whole_blocks(r, p, x, y, whole);
            blocks &= ~whole;
         }
         if (blocks)
            vpu_cover_edge_blocks(r, subject, scanner, &region, p, x, y,
                                  blocks);
      }
   }
}

static ALWAYS_INLINE void
vpu_cover(struct vpu_raster *r, const struct vpu_subject *subject,
          const struct vpu_edge *edges)
{
   int x = subject->box.min_x & ~1, y = subject->box.min_y & ~1;
   struct vpu_scanner scanner;

   vpu_scanner_init(&scanner, subject->mode, &r->tile, edges);

   if (subject->box.max_x - x > 4 || subject->box.max_y - y > 4) {
      vpu_cover_regions(r, subject, &scanner);
      return;
   }

   int32_t values[VPU_MAX_EDGES];
   ushort8 coverage;

   VPU_UNROLL
   for (unsigned k = 0; k < subject->mode.num_edges; k++)
      values[k] = vpu_edge_value(&scanner, k, x, y);

   unsigned pixels =
      vpu_scan_pixels(&scanner, subject->mode, values,
                      vpu_allowed_pixels(r, subject, x, y), &coverage);
   vpu_cover_stamp(r, subject, x, y, pixels, coverage);
}
