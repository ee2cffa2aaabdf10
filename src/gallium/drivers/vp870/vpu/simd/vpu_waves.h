/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Queues covered pixels for the fragment program, with hardly a branch. */

#pragma once

#include "util/bitscan.h"
#include "vpu/simd/vpu_variant.h"

/* A queued quad is a word: its place in the bin, in row order; its first lane
 * in its stamp; and that stamp.
 */
#define VPU_QUADS_A_ROW      (VPU_BIN_SIZE / 2)
#define VPU_QUAD_PLACE_MASK  (VPU_QUADS_A_ROW * VPU_QUADS_A_ROW - 1)
#define VPU_QUAD_LANE_SHIFT  12
#define VPU_QUAD_STAMP_SHIFT 16

/* A bit for each quad that has a pixel. */
static inline unsigned
vpu_quads_of(unsigned pixels)
{
   pixels |= pixels >> 2;
   pixels = (pixels | pixels >> 1) & 0x1111;
   return pixels * 0x1248 >> 12 & 0xf;
}

static inline ushort8
vpu_every_sample(uint16_t pixels)
{
   return (ushort8){0} + pixels;
}

/* Room for a primitive, which vpu_keep_record() then takes. */
static inline struct vp870_primitive *
vpu_next_record(struct vpu_raster *r)
{
   struct vpu_waves *waves = &r->waves;

   if (waves->record_bytes + r->draw.primitive_bytes > VPU_RECORD_BYTES) {
      vpu_flush_waves(r);
      waves->record_bytes = 0;
   }

   return (struct vp870_primitive *)(waves->records + waves->record_bytes);
}

static inline void
vpu_keep_record(struct vpu_raster *r)
{
   r->waves.record_bytes += r->draw.primitive_bytes;
}

/* The ends of the lists, held in registers while up to a region is queued. */
struct vpu_tail {
   struct vp870_fragment_wave *block;
   uint32_t *quad;
   unsigned stamp;
};

static ALWAYS_INLINE struct vpu_tail
vpu_open_tail(struct vpu_waves *waves)
{
   return (struct vpu_tail){&waves->blocks[waves->num_blocks],
                            &waves->quads[waves->num_quads], waves->num_stamps};
}

static ALWAYS_INLINE void
vpu_close_tail(struct vpu_raster *r, struct vpu_tail tail)
{
   struct vpu_waves *waves = &r->waves;

   waves->num_blocks = tail.block - waves->blocks;
   waves->num_quads = tail.quad - waves->quads;
   waves->num_stamps = tail.stamp;

   if (unlikely(waves->num_quads >= VPU_MAX_QUADS))
      vpu_flush_waves(r);
   else if (unlikely(waves->num_blocks >= VPU_MAX_BLOCK_WAVES))
      vpu_run_blocks(r);
}

/* Queues some quads of the 4x4 pixels from (x, y) in the bin. */
static ALWAYS_INLINE void
vpu_queue_quads(struct vpu_waves *waves, struct vpu_tail *tail,
                const struct vp870_primitive *primitive, int x, int y,
                unsigned quads, ushort8 coverage)
{
   enum {
      A = 0,
      B = 4 << VPU_QUAD_LANE_SHIFT | 1,
      C = 8 << VPU_QUAD_LANE_SHIFT | VPU_QUADS_A_ROW,
      D = 12 << VPU_QUAD_LANE_SHIFT | (VPU_QUADS_A_ROW + 1),
   };
   static const int4 lists[16] = {
      {0},    {A},       {B},       {A, B},       {C},    {A, C},
      {B, C}, {A, B, C}, {D},       {A, D},       {B, D}, {A, B, D},
      {C, D}, {A, C, D}, {B, C, D}, {A, B, C, D},
   };
   struct vpu_stamp *stamp = &waves->stamps[tail->stamp];
   int first = (int)(tail->stamp << VPU_QUAD_STAMP_SHIFT) +
               y * (VPU_QUADS_A_ROW / 2) + (x >> 1);

   stamp->primitive = primitive;
   VPU_STORE(stamp->coverage, coverage);
   VPU_STORE(tail->quad, lists[quads] + first);
   tail->quad += __builtin_popcount(quads);
   tail->stamp += quads != 0;
}

static inline unsigned
vpu_block_at(unsigned x, unsigned y)
{
   return y / VPU_BLOCK_SIZE * VPU_BLOCKS_A_ROW + x / VPU_BLOCK_SIZE;
}

static inline unsigned
vpu_block_x(unsigned block)
{
   return block % VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
}

static inline unsigned
vpu_block_y(unsigned block)
{
   return block / VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
}

/* Queues a primitive that fits the 4x4 pixels from (x, y), and the box. */
static ALWAYS_INLINE void
vpu_queue_stamp(struct vpu_raster *r, const struct vp870_primitive *primitive,
                struct vp870_rect box, int x, int y, unsigned pixels,
                ushort8 coverage)
{
   struct vpu_waves *waves = &r->waves;
   struct vpu_tail tail = vpu_open_tail(waves);

   waves->waiting[vpu_block_at(box.min_x, box.min_y)] = 0xffff;
   waves->waiting[vpu_block_at(box.max_x - 1, box.min_y)] = 0xffff;
   waves->waiting[vpu_block_at(box.min_x, box.max_y - 1)] = 0xffff;
   waves->waiting[vpu_block_at(box.max_x - 1, box.max_y - 1)] = 0xffff;

   vpu_queue_quads(waves, &tail, primitive, x, y, vpu_quads_of(pixels),
                   coverage);
   vpu_close_tail(r, tail);
}

/* Where each of a region's blocks is: in blocks, and in pixels along x and y. */
static const uint8_t vpu_lane_blocks[VPU_REGION_BLOCKS] = {
   0, 1, 16, 17, 2, 3, 18, 19, 32, 33, 48, 49, 34, 35, 50, 51,
};
static const float vpu_lane_offsets[2][VPU_REGION_BLOCKS] = {
   {0, 4, 0, 4, 8, 12, 8, 12, 0, 4, 0, 4, 8, 12, 8, 12},
   {0, 0, 4, 4, 0, 0, 4, 4, 8, 8, 12, 12, 8, 8, 12, 12},
};

/* Fills in the next wave, without taking it, for one block of the region that
 * starts at block `first` of the bin and at (left, top) in the framebuffer.
 */
static ALWAYS_INLINE void
vpu_write_block(struct vpu_tail *tail, const struct vp870_primitive *primitive,
                unsigned first, float left, float top, unsigned lane,
                ushort8 coverage)
{
   struct vp870_fragment_wave *wave = tail->block;

   wave->primitive[0] = primitive;
   wave->tile_offset[0] = (first + vpu_lane_blocks[lane]) * VPU_BLOCK_BYTES;
   wave->x[0] = left + vpu_lane_offsets[0][lane];
   wave->y[0] = top + vpu_lane_offsets[1][lane];
   VPU_STORE(wave->coverage, coverage);
}
