/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Places the levels, layers and samples of a resource in memory. */

#include "lib/vp870_layout.h"

#include "hw/vp870_packets.h"
#include "util/format/u_format.h"
#include "util/u_math.h"

#define CACHE_LINE  64
#define SPARE_BYTES 16

/* Neighbouring rows and slices are read together. An odd number of cache lines
 * between them spreads them over all of a cache's sets.
 */
static uint64_t
pad_stride(uint64_t bytes)
{
   if (bytes < 4 * CACHE_LINE)
      return align64(bytes, 16);

   return align64(bytes, CACHE_LINE) | CACHE_LINE;
}

bool
vp870_layout_init(struct vp870_layout *layout,
                  const struct pipe_resource *templ, uint32_t row_stride)
{
   *layout = (struct vp870_layout){0};

   if (templ->target == PIPE_BUFFER) {
      layout->levels[0].row_stride = templ->width0;
      layout->levels[0].layer_stride = templ->width0;
      layout->size = templ->width0 + SPARE_BYTES;
      return templ->width0 <= VP870_DESCRIPTOR_MAX_SIZE - SPARE_BYTES;
   }

   if (templ->last_level >= VP870_MAX_LEVELS)
      return false;

   uint64_t size = 0;

   for (unsigned level = 0; level <= templ->last_level; level++) {
      uint64_t row =
         util_format_get_stride(templ->format, u_minify(templ->width0, level));
      unsigned rows = util_format_get_nblocksy(templ->format,
                                               u_minify(templ->height0, level));
      unsigned layers = vp870_num_layers(templ, level);

      row = level == 0 && row_stride ? row_stride : pad_stride(row);

      uint64_t image = pad_stride(row * rows);
      uint64_t layer = image * MAX2(templ->nr_samples, 1);

      if (level == 0)
         layout->sample_stride = image;

      layout->levels[level].offset = size;
      layout->levels[level].row_stride = row;
      layout->levels[level].layer_stride = layer;

      size += layer * layers;
      if (size > VP870_DESCRIPTOR_MAX_SIZE - SPARE_BYTES)
         return false;
   }

   layout->size = size + SPARE_BYTES;
   return true;
}
