/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Queues covered pixels as fragment waves. */

#pragma once

#include "util/bitscan.h"
#include "vpu/simd/vpu_variant.h"

/* Bit 4q is set if quad q has a pixel. */
static inline unsigned
vpu_quads_of(unsigned pixels)
{
   pixels |= pixels >> 2;
   return (pixels | pixels >> 1) & 0x1111;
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

/* (x, y) is the quad's first pixel in the bin. The masks have four bits. */
static ALWAYS_INLINE void
vpu_queue_quad(struct vpu_raster *r, const struct vp870_primitive *primitive,
               unsigned x, unsigned y, unsigned pixels, ushort8 samples)
{
   struct vpu_waves *waves = &r->waves;
   unsigned quad = vpu_quad_at(x, y);
   unsigned index =
      __builtin_ctzll(waves->has_room & (UINT64_MAX << waves->earliest[quad]));

   if (unlikely(index == VPU_MAX_PACKED_WAVES)) {
      vpu_flush_waves(r);
      index = 0;
   }

   struct vp870_fragment_wave *wave = &waves->packed[index];
   unsigned slot = waves->num_quads[index];

   wave->primitive[slot] = primitive;
   wave->tile_offset[slot] = quad * VPU_QUAD_BYTES;
   wave->x[slot] = (float)(int)(r->tile.x + x);
   wave->y[slot] = (float)(int)(r->tile.y + y);
   VPU_STORE(wave->coverage,
             VPU_LOAD(ushort8, wave->coverage) | samples << (4 * slot));

   waves->has_room &= ~((uint64_t)(slot == 3) << index);
   waves->waiting[quad / 4] |= pixels << (quad % 4 * 4);
   waves->num_quads[index] = slot + 1;
   waves->earliest[quad] = index + 1;
}

/* Queues the quads of the 4x4 pixels from (x, y). */
static ALWAYS_INLINE void
vpu_queue_quads(struct vpu_raster *r, const struct vp870_primitive *primitive,
                unsigned x, unsigned y, unsigned pixels, ushort8 samples)
{
   for (unsigned quads = vpu_quads_of(pixels); quads; quads &= quads - 1) {
      unsigned lane = __builtin_ctz(quads);

      vpu_queue_quad(r, primitive, x + VPU_LANE_X(lane), y + VPU_LANE_Y(lane),
                     pixels >> lane & 0xf, samples >> lane & 0xf);
   }
}

/* Queues the first `count` blocks of the coverage. */
static ALWAYS_INLINE void
vpu_queue_coverage(struct vpu_raster *r,
                   const struct vp870_primitive *primitive, unsigned count,
                   bool is_multisampled)
{
   const struct vpu_coverage *coverage = &r->coverage;
   struct vpu_waves *waves = &r->waves;
   unsigned tile_x = r->tile.x, tile_y = r->tile.y;
   unsigned block_quads = r->draw.block_quads;
   unsigned num_blocks = waves->num_blocks;

   for (unsigned i = 0; i < count; i++) {
      unsigned block = coverage->blocks[i], pixels = coverage->pixels[i];
      unsigned x = block % VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
      unsigned y = block / VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
      ushort8 samples = is_multisampled
                           ? VPU_LOAD(ushort8, coverage->samples[i])
                           : vpu_every_sample(pixels);

      if ((pixels != 0xffff &&
           (vpu_quads_of(pixels) * 0x1111 >> 12 & 0xf) < block_quads) ||
          (waves->waiting[block] & pixels)) {
         waves->num_blocks = num_blocks;
         vpu_queue_quads(r, primitive, x, y, pixels, samples);
         num_blocks = waves->num_blocks;
         continue;
      }

      struct vp870_fragment_wave *wave = &waves->blocks[num_blocks++];
      wave->primitive[0] = primitive;
      wave->tile_offset[0] = block * VPU_BLOCK_BYTES;
      wave->x[0] = (float)(int)(tile_x + x);
      wave->y[0] = (float)(int)(tile_y + y);
      VPU_STORE(wave->coverage, samples);

      if (num_blocks == VPU_MAX_BLOCK_WAVES) {
         waves->num_blocks = num_blocks;
         vpu_run_blocks(r);
         num_blocks = 0;
      }
   }

   waves->num_blocks = num_blocks;
}
