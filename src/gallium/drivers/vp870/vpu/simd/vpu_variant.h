/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The functions that the files of one width share. */

#pragma once

#include "vpu/geometry/vpu_view.h"
#include "vpu/simd/vpu_raster.h"
#include "vpu/simd/vpu_simd.h"

#define vpu_rebase_indices   VPU_SIMD(vpu_rebase_indices)
#define vpu_project          VPU_SIMD(vpu_project)
#define vpu_set_up_triangles VPU_SIMD(vpu_set_up_triangles)
#define vpu_rasterize_bin    VPU_SIMD(vpu_rasterize_bin)
#define vpu_fill             VPU_SIMD(vpu_fill)
#define vpu_swap_red_blue    VPU_SIMD(vpu_swap_red_blue)
#define vpu_resolve          VPU_SIMD(vpu_resolve)
#define vpu_tile_begin       VPU_SIMD(vpu_tile_begin)
#define vpu_tile_prepare     VPU_SIMD(vpu_tile_prepare)
#define vpu_tile_clear       VPU_SIMD(vpu_tile_clear)
#define vpu_tile_store       VPU_SIMD(vpu_tile_store)
#define vpu_prepare_strips   VPU_SIMD(vpu_prepare_strips)
#define vpu_stipple_pixels   VPU_SIMD(vpu_stipple_pixels)
#define vpu_run_blocks       VPU_SIMD(vpu_run_blocks)
#define vpu_flush_waves      VPU_SIMD(vpu_flush_waves)

/* The members of vpu_kernels. */
uint64_t vpu_rebase_indices(uint32_t *indices, size_t count, uint32_t *least);
uint32_t vpu_project(const struct vpu_view *view,
                     struct vpu_screen_vertex *screen, uint32_t *codes);
void vpu_set_up_triangles(const struct vpu_view *view, unsigned first,
                          unsigned end);
void vpu_rasterize_bin(struct vpu_raster *r, const struct vpu_scene *scene,
                       unsigned column, unsigned row, unsigned layer);
void vpu_fill(uint8_t *dst, const void *pixel, size_t pixel_bytes,
              size_t count);
void vpu_swap_red_blue(uint8_t *dst, const uint8_t *src, size_t count);
void vpu_resolve(uint8_t *dst, const uint8_t *src, size_t sample_stride,
                 unsigned samples, size_t count);

/* Starts on a bin, with nothing loaded. Returns false if memory ran out. */
bool vpu_tile_begin(struct vpu_tile *tile,
                    const struct vp870_framebuffer *framebuffer,
                    unsigned column, unsigned row, unsigned layer);

/* Readies strips for drawing. The others are masks of surfaces. Those that are
 * replaced keep none of their contents.
 */
void vpu_tile_prepare(struct vpu_tile *tile, unsigned strips, unsigned used,
                      unsigned written, unsigned replaced);

/* The box is relative to the bin. */
void vpu_tile_clear(struct vpu_tile *tile,
                    const struct vp870_packet_clear *clear,
                    struct vp870_rect box);
void vpu_tile_store(struct vpu_tile *tile);

/* Readies strips of the surfaces that the draw uses. */
void vpu_prepare_strips(struct vpu_raster *r, unsigned strips, bool covers_bin);

/* Those of the 4x4 pixels from (x, y) in the bin that pass a shape's stipple. */
unsigned vpu_stipple_pixels(const struct vpu_raster *r,
                            const struct vpu_shape *shape, unsigned x,
                            unsigned y);

/* Runs the queued block waves, or all queued waves. */
void vpu_run_blocks(struct vpu_raster *r);
void vpu_flush_waves(struct vpu_raster *r);
