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

#define VPU_MAX_BLOCK_WAVES  64
#define VPU_MAX_PACKED_WAVES 63
#define VPU_RECORD_BYTES     (24 * 1024)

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
   struct vpu_buffer memory;
   struct vpu_tile_surface surfaces[VP870_MAX_SURFACES];
};

/* The blocks that one primitive covers. */
struct vpu_coverage {
   uint8_t blocks[VPU_BIN_BLOCKS];
   uint16_t pixels[VPU_BIN_BLOCKS]; /* with any sample covered */
   alignas(16) uint16_t samples[VPU_BIN_BLOCKS][VP870_MAX_SAMPLES];
};

/* Waves of one draw that have yet to run: the blocks first, then the packed.
 *
 * A quad joins the first packed wave that has room and comes after every wave
 * with a quad in the same place. A block is split into quads if it would
 * overtake one. So each pixel sees its primitives in order.
 */
struct vpu_waves {
   unsigned num_blocks;
   uint64_t has_room; /* a bit for each packed wave, and one beyond them */
   uint8_t num_quads[VPU_MAX_PACKED_WAVES + 1];
   uint8_t earliest[VPU_BIN_BLOCKS * 4]; /* wave that each quad may join */
   uint16_t waiting[VPU_BIN_BLOCKS];     /* pixels in packed waves */

   alignas(
      VPU_CACHE_LINE) struct vp870_fragment_wave blocks[VPU_MAX_BLOCK_WAVES];
   struct vp870_fragment_wave packed[VPU_MAX_PACKED_WAVES];

   size_t record_bytes;
   alignas(VPU_CACHE_LINE) uint8_t records[VPU_RECORD_BYTES];
};

/* What the rasteriser derives from a draw's state. */
struct vpu_raster_draw {
   const struct vp870_draw_state *state;
   const struct vp870_raster_state *raster;
   const struct vp870_linkage *linkage;
   uint32_t flags;
   uint32_t primitive_bytes;
   bool is_multisampled;
   bool is_bound;         /* to the worker's first frame */
   unsigned ready_strips; /* of every surface that it uses */
   unsigned block_quads;  /* a block with fewer quads is packed */

   /* 1 or -1 if fragments that are farther or nearer may be dropped, else 0. */
   float depth_sign;

   struct vpu_bin_profile profile;
};

struct vpu_raster {
   struct vpu_worker *worker;
   struct vpu_tile tile;
   struct vpu_raster_draw draw;
   struct vpu_coverage coverage;
   struct vpu_waves waves;
};
