/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Cuts copies, fills and resolves into tasks of a few rows. */

#include <string.h>

#include "util/os_time.h"
#include "vpu/simd/vpu_kernels.h"
#include "vpu/vpu_operation.h"
#include "vpu/vpu_scene.h"

#define TASK_BYTES (128 * 1024)

union transfer {
   struct vp870_packet_header header;
   struct vp870_packet_copy copy;
   struct vp870_packet_fill fill;
   struct vp870_packet_resolve resolve;
   struct vp870_packet_timestamp timestamp;
};

/* Each image of the box is a grid of tasks. */
struct grid {
   uint32_t width, height, layers, samples;
   uint32_t task_width, task_height;
   uint64_t columns, rows;
};

static struct grid
make_grid(uint32_t width, uint32_t height, uint32_t layers, uint32_t samples,
          uint32_t pixel_bytes)
{
   uint32_t pixels = TASK_BYTES / pixel_bytes;
   uint32_t task_width = CLAMP(width, 1, pixels);
   uint32_t task_height = pixels / task_width;

   return (struct grid){
      width,
      height,
      layers,
      samples,
      task_width,
      task_height,
      DIV_ROUND_UP((uint64_t)width, task_width),
      DIV_ROUND_UP((uint64_t)height, task_height),
   };
}

static struct grid
transfer_grid(const union transfer *t)
{
   switch (t->header.type) {
   case VP870_PACKET_COPY:
      return make_grid(t->copy.width, t->copy.height, t->copy.layers,
                       t->copy.samples, t->copy.dst.pixel_bytes);
   case VP870_PACKET_FILL:
      return make_grid(t->fill.width, t->fill.height, t->fill.layers,
                       t->fill.samples, t->fill.dst.pixel_bytes);
   case VP870_PACKET_RESOLVE:
      return make_grid(t->resolve.width, t->resolve.height, 1, 1,
                       4 * t->resolve.samples);
   default:
      return make_grid(1, 1, 1, 1, 1);
   }
}

uint64_t
vpu_transfer_tasks(const struct vp870_packet_header *packet)
{
   struct grid grid = transfer_grid((const union transfer *)packet);

   return grid.columns * grid.rows * grid.layers * grid.samples;
}

static void
transfer_row(const struct vpu_kernels *kernels, const union transfer *t,
             uint32_t x, uint32_t y, uint32_t layer, uint32_t sample,
             uint32_t width)
{
   switch (t->header.type) {
   case VP870_PACKET_COPY: {
      uint8_t *dst = vpu_surface_pixel(&t->copy.dst, x, y, layer, sample);
      const uint8_t *src = vpu_surface_pixel(&t->copy.src, x, y, layer, sample);

      if (t->copy.swap_red_blue)
         kernels->swap_red_blue(dst, src, width);
      else
         memmove(dst, src, width * t->copy.dst.pixel_bytes);
      break;
   }
   case VP870_PACKET_FILL:
      kernels->fill(vpu_surface_pixel(&t->fill.dst, x, y, layer, sample),
                    t->fill.value, t->fill.dst.pixel_bytes, width);
      break;
   case VP870_PACKET_RESOLVE:
      kernels->resolve(vpu_surface_pixel(&t->resolve.dst, x, y, 0, 0),
                       vpu_surface_pixel(&t->resolve.src, x, y, 0, 0),
                       t->resolve.src.sample_stride, t->resolve.samples, width);
      break;
   default:
      *(uint64_t *)vp870_pointer(t->timestamp.dst) = os_time_get_nano();
   }
}

void
vpu_run_transfer_task(struct vpu_worker *worker,
                      const struct vp870_packet_header *packet, uint64_t task)
{
   const union transfer *transfer = (const union transfer *)packet;
   struct grid grid = transfer_grid(transfer);
   uint64_t image = task / grid.columns / grid.rows;
   uint32_t x = task % grid.columns * grid.task_width;
   uint32_t y = task / grid.columns % grid.rows * grid.task_height;
   uint32_t width = MIN2(grid.task_width, grid.width - x);
   uint32_t height = MIN2(grid.task_height, grid.height - y);

   for (uint32_t row = 0; row < height; row++) {
      transfer_row(worker->environment->kernels, transfer, x, y + row,
                   image / grid.samples, image % grid.samples, width);
   }
}
