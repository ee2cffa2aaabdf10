/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sorts a batch's entries by bin, keeping their order within each. */

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"

/* Past these, cells grow, which bounds the memory that a batch takes. */
#define MAX_CELLS   4096
#define MAX_REPEATS 16384

/* What a primitive costs the rasteriser besides its area, in pixels. */
#define PRIMITIVE_PIXELS 48

/* The cells that a box meets, with inclusive maxima. */
struct cells {
   unsigned min_x, min_y, max_x, max_y;
};

static inline struct cells
cells_of(const struct vpu_bins *bins, struct vp870_rect box)
{
   unsigned x = bins->extent.bins.min_x * VPU_BIN_SIZE;
   unsigned y = bins->extent.bins.min_y * VPU_BIN_SIZE;
   unsigned shift = VPU_BIN_SHIFT + bins->shift;

   return (struct cells){
      (box.min_x - x) >> shift,
      (box.min_y - y) >> shift,
      (box.max_x - 1 - x) >> shift,
      (box.max_y - 1 - y) >> shift,
   };
}

static inline unsigned
count_cells(struct cells cells)
{
   return (cells.max_x - cells.min_x + 1) * (cells.max_y - cells.min_y + 1);
}

static inline bool
is_one_cell(struct cells cells)
{
   return !((cells.min_x ^ cells.max_x) | (cells.min_y ^ cells.max_y));
}

/* Finds the extent, and returns the box around all entries. */
static struct vp870_rect
measure(const struct vpu_geometry *g, struct vpu_extent *extent,
        struct vpu_load *load)
{
   const struct vpu_entry *entries = g->entries.data;
   unsigned num_layers = MAX2(g->target.framebuffer->layers, 1);
   struct vp870_rect box = VPU_EMPTY_EXTENT.bins;
   uint64_t pixels = 0;

   for (size_t i = 0; i < g->num_entries; i++) {
      vpu_rect_include(&box, entries[i].box);
      if (entries[i].kind != VPU_CLEAR)
         pixels += vpu_rect_area(entries[i].box) / 2 + PRIMITIVE_PIXELS;
   }

   *extent = (struct vpu_extent){
      .bins = {box.min_x / VPU_BIN_SIZE, box.min_y / VPU_BIN_SIZE,
               DIV_ROUND_UP(box.max_x, VPU_BIN_SIZE),
               DIV_ROUND_UP(box.max_y, VPU_BIN_SIZE)},
      .min_layer = entries->layer,
      .max_layer = entries->layer + 1,
   };

   for (size_t i = 0; num_layers > 1 && i < g->num_entries; i++) {
      unsigned end =
         entries[i].kind == VPU_CLEAR ? num_layers : entries[i].layer + 1u;

      extent->min_layer = MIN2(extent->min_layer, entries[i].layer);
      extent->max_layer = MAX2(extent->max_layer, end);
   }

   load->pixels = pixels;
   return box;
}

/* Counts each cell's entries, and fails if there are too many in all. */
static bool
count_entries(const struct vpu_geometry *g, const struct vpu_bins *grid,
              uint32_t *restrict counts)
{
   const struct vpu_entry *entries = g->entries.data;
   const struct vpu_bins bins = *grid;
   int64_t repeats_left = MAX2(g->num_entries, MAX_REPEATS);

   for (size_t i = 0; i < g->num_entries; i++) {
      struct cells cells = cells_of(&bins, entries[i].box);

      if (likely(is_one_cell(cells))) {
         counts[cells.min_y * bins.columns + cells.min_x]++;
         continue;
      }

      repeats_left -= count_cells(cells) - 1;
      if (repeats_left < 0)
         return false;

      for (unsigned y = cells.min_y; y <= cells.max_y; y++) {
         for (unsigned x = cells.min_x; x <= cells.max_x; x++)
            counts[y * bins.columns + x]++;
      }
   }

   return true;
}

static void
scatter(const struct vpu_geometry *g, const struct vpu_bins *grid,
        uint32_t *restrict next, struct vpu_entry *restrict sorted)
{
   const struct vpu_entry *entries = g->entries.data;
   const struct vpu_bins bins = *grid;

   for (size_t i = 0; i < g->num_entries; i++) {
      struct cells cells = cells_of(&bins, entries[i].box);

      if (likely(is_one_cell(cells))) {
         sorted[next[cells.min_y * bins.columns + cells.min_x]++] = entries[i];
         continue;
      }

      for (unsigned y = cells.min_y; y <= cells.max_y; y++) {
         for (unsigned x = cells.min_x; x <= cells.max_x; x++)
            sorted[next[y * bins.columns + x]++] = entries[i];
      }
   }
}

static bool
sort(struct vpu_geometry *g, struct vpu_bins *bins, struct vpu_load *load)
{
   struct vp870_rect box = measure(g, &bins->extent, load);
   unsigned num_cells;
   uint32_t *starts;

   for (bins->shift = 0;; bins->shift++) {
      struct cells cells = cells_of(bins, box);

      num_cells = count_cells(cells);
      if (num_cells > MAX_CELLS)
         continue;

      size_t size = (num_cells + 1) * sizeof(*starts);
      starts = vpu_scene_alloc(g, size);
      if (!starts)
         return false;

      bins->columns = cells.max_x + 1;
      memset(starts, 0, size);
      if (count_entries(g, bins, starts + 1))
         break;
   }

   /* Scattering moves each cell's start to its end, which is the next start. */
   uint32_t total = 0;
   for (unsigned i = 1; i <= num_cells; i++) {
      uint32_t count = starts[i];

      starts[i] = total;
      total += count;
      load->bins += (count != 0) << 2 * bins->shift;
   }

   struct vpu_entry *sorted = vpu_scene_alloc(g, total * sizeof(*sorted));
   if (!sorted)
      return false;

   for (uint32_t i = 0; i < total; i += VPU_CACHE_LINE / sizeof(*sorted))
      __builtin_prefetch(&sorted[i], 1);

   scatter(g, bins, starts + 1, sorted);
   bins->starts = starts;
   bins->entries = sorted;
   return true;
}

struct vpu_load
vpu_sort_into_bins(struct vpu_geometry *g)
{
   struct vpu_load load = {0};

   if (!g->num_entries || !sort(g, g->target.bins, &load))
      g->target.bins->extent = VPU_EMPTY_EXTENT;
   return load;
}
