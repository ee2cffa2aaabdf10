/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The hot loops, as one table for each width of vector. */

#pragma once

#include <stddef.h>
#include <stdint.h>

struct vpu_raster;
struct vpu_scene;
struct vpu_screen_vertex;
struct vpu_view;

struct vpu_kernels {
   /* Subtracts the least index from all, and returns the size of their range.
    */
   uint64_t (*rebase_indices)(uint32_t *indices, size_t count, uint32_t *least);

   /* Fills whole waves of screen vertices and codes, and returns the codes' OR.
    */
   uint32_t (*project)(const struct vpu_view *view,
                       struct vpu_screen_vertex *screen, uint32_t *codes);

   void (*set_up_triangles)(const struct vpu_view *view, unsigned first,
                            unsigned end);

   void (*rasterize_bin)(struct vpu_raster *raster,
                         const struct vpu_scene *scene, unsigned column,
                         unsigned row, unsigned layer);

   /* Each of these does one row of pixels. */
   void (*fill)(uint8_t *dst, const void *pixel, size_t pixel_bytes,
                size_t count);
   void (*swap_red_blue)(uint8_t *dst, const uint8_t *src, size_t count);
   void (*resolve)(uint8_t *dst, const uint8_t *src, size_t sample_stride,
                   unsigned samples, size_t count);
};

extern const struct vpu_kernels vpu_kernels_portable;
extern const struct vpu_kernels vpu_kernels_avx2;
extern const struct vpu_kernels vpu_kernels_avx512;
