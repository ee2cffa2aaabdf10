/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The state of one worker's rasteriser, which does a bin at a time.
 *
 * A bin is 16x16 blocks of 4x4 pixels, in row order, and a block is four quads.
 * Masks over a block have the order of a wave's lanes.
 */

#pragma once

#include "vpu/vpu_scene.h"
#include "vpu/vpu_worker.h"

#define VPU_BLOCK_SIZE   4
#define VPU_BLOCK_BYTES  64 /* in one plane */
#define VPU_QUAD_BYTES   16
#define VPU_BLOCKS_A_ROW (VPU_BIN_SIZE / VPU_BLOCK_SIZE)
#define VPU_BIN_BLOCKS   (VPU_BLOCKS_A_ROW * VPU_BLOCKS_A_ROW)

/* Surfaces are loaded and stored in strips of rows, as they are needed. */
#define VPU_STRIP_ROWS 8
#define VPU_ALL_STRIPS BITFIELD_MASK(VPU_BIN_SIZE / VPU_STRIP_ROWS)

/* A primitive is scanned in regions of 4x4 blocks. */
#define VPU_REGION_BLOCKS 16
#define VPU_REGION_SIZE   16

#define VPU_MAX_BLOCK_WAVES  48
#define VPU_MAX_PACKED_WAVES 63
#define VPU_MAX_QUADS        128
#define VPU_RECORD_BYTES     (16 * 1024)

static inline int
vpu_pixel_bit(unsigned x, unsigned y)
{
   return 1 << ((x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2);
}

/* The number of the quad that holds a pixel of the bin. */
static inline unsigned
vpu_quad_at(unsigned x, unsigned y)
{
   return (y & ~3u) * VPU_BLOCKS_A_ROW + (x & ~3u) + (y & 2) + (x >> 1 & 1);
}

static inline unsigned
vpu_strips_of(struct vp870_rect box)
{
   return (2u << (box.max_y - 1u) / VPU_STRIP_ROWS) -
          (1u << box.min_y / VPU_STRIP_ROWS);
}

struct vpu_tile_surface {
   uint8_t *planes;

   /* Masks of strips. One that is cleared and not loaded holds the value. */
   uint8_t loaded, dirty, cleared;
   uint32_t clear_value[4];
};

struct vpu_tile {
   const struct vp870_framebuffer *framebuffer;
   unsigned x, y, layer;
   unsigned width, height; /* inside the framebuffer */
   unsigned present;       /* a bit for each surface */
   unsigned num_planes;

   /* From the pixel's centre, in fixed point; repeated to fill the arrays. */
   int32_t sample_x[VP870_MAX_SAMPLES], sample_y[VP870_MAX_SAMPLES];

   struct vpu_buffer memory;
   struct vpu_tile_surface surfaces[VP870_MAX_SURFACES];
};

/* 4x4 pixels of one primitive, at even coordinates, whose quads await packing.
 */
struct vpu_stamp {
   alignas(16) uint16_t coverage[VP870_MAX_SAMPLES];
   const struct vp870_primitive *primitive;
};

/* Pixels of one draw that have yet to run: whole blocks first, then quads in
 * packed waves. No block is queued over a waiting quad, so each pixel sees its
 * primitives in order. The lists have room for one region past their limits.
 */
struct vpu_waves {
   unsigned num_blocks, num_stamps, num_quads;
   size_t record_bytes;

   uint16_t waiting[VPU_BIN_BLOCKS];     /* at least the pixels of the quads */
   uint8_t earliest[VPU_BIN_BLOCKS * 4]; /* used in packing, and else zero */

   uint32_t quads[VPU_MAX_QUADS + 4 * VPU_REGION_BLOCKS];
   struct vpu_stamp stamps[VPU_MAX_QUADS + VPU_REGION_BLOCKS];

   alignas(VPU_CACHE_LINE) struct vp870_fragment_wave
      blocks[VPU_MAX_BLOCK_WAVES + VPU_REGION_BLOCKS];
   struct vp870_fragment_wave packed[VPU_MAX_PACKED_WAVES];

   alignas(VPU_CACHE_LINE) uint8_t records[VPU_RECORD_BYTES];
};

/* The entries that one batch has in a bin. */
struct vpu_run {
   const struct vpu_entry *begin, *end;
};

/* What the rasteriser derives from a draw's state. */
struct vpu_raster_draw {
   const struct vp870_draw_state *state;
   const struct vp870_raster_state *raster;
   const struct vp870_linkage *linkage;
   uint32_t flags;
   uint32_t primitive_bytes;
   int32_t line_half_width;
   bool is_multisampled;
   bool is_bound;         /* to the worker's first frame */
   unsigned ready_strips; /* of every surface that it uses */
   unsigned dense_blocks; /* bit q: a block with the quads q is not packed */

   /* 1 or -1 if fragments that are farther or nearer may be dropped, else 0. */
   float depth_sign;
   unsigned unprobed; /* small primitives to go before the next depth probe */

   struct vpu_bin_profile profile;
};

struct vpu_raster {
   struct vpu_worker *worker;
   struct vpu_tile tile;
   struct vpu_raster_draw draw;
   struct vpu_waves waves;
   struct vpu_run runs[VPU_SCENE_BATCHES];
};
