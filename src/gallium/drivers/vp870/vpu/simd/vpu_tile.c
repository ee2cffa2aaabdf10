/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Moves pixels between surfaces and tile memory, and clears them. */

#include "util/bitscan.h"
#include "vpu/simd/vpu_variant.h"

#define PLANE_WORDS (VP870_TILE_PLANE_BYTES / 4)
#define STRIP_WORDS (VPU_STRIP_ROWS * VPU_BIN_SIZE)
#define MAX_WORDS   4 /* of a pixel */

/* The rows of a bin are too short and too far apart for the CPU to foresee. */
#define PREFETCH_ROWS 8

/* One word of each pixel in a row of the bin. */
typedef uint32_t word_row[VPU_BIN_SIZE];

bool
vpu_tile_begin(struct vpu_tile *tile,
               const struct vp870_framebuffer *framebuffer, unsigned column,
               unsigned row, unsigned layer)
{
   tile->framebuffer = framebuffer;
   tile->x = column * VPU_BIN_SIZE;
   tile->y = row * VPU_BIN_SIZE;
   tile->layer = layer;
   tile->width = MIN2(framebuffer->width - tile->x, VPU_BIN_SIZE);
   tile->height = MIN2(framebuffer->height - tile->y, VPU_BIN_SIZE);
   tile->present = tile->num_planes = 0;

   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      tile->present |= !!framebuffer->surfaces[i].pixel_bytes << i;
      tile->num_planes += vpu_surface_planes(framebuffer, i);
   }

   for (unsigned i = 0; i < VP870_MAX_SAMPLES; i++) {
      unsigned sample = i & (framebuffer->samples - 1);

      tile->sample_x[i] =
         (framebuffer->sample_x[sample] - 8) * (VPU_PIXEL / 16);
      tile->sample_y[i] =
         (framebuffer->sample_y[sample] - 8) * (VPU_PIXEL / 16);
   }

   uint8_t *planes = vpu_buffer_reserve(
      &tile->memory, tile->num_planes * VP870_TILE_PLANE_BYTES);
   if (!planes)
      return false;

   u_foreach_bit (i, tile->present) {
      tile->surfaces[i] = (struct vpu_tile_surface){.planes = planes};
      planes += vpu_surface_planes(framebuffer, i) * VP870_TILE_PLANE_BYTES;
   }

   return true;
}

/* Exchanges two rows of words for the quads that they make, in either direction.
 */
static ALWAYS_INLINE void
swizzle(uint8_t *restrict top, uint8_t *restrict bottom,
        uint32_t *restrict quads, bool to_tile)
{
   VPU_UNROLL
   for (unsigned x = 0; x < VPU_BIN_SIZE; x += VPU_WIDTH) {
      uint32_t *left = quads + 4 * x, *right = left + 4;
      vint pair[2];

      if (to_tile) {
         pair[0] = VPU_LOAD(vint, top + 4 * x);
         pair[1] = VPU_LOAD(vint, bottom + 4 * x);
         vint_transpose_pairs(pair);
         vint_store_spaced(left, VPU_BLOCK_BYTES, pair[0]);
         vint_store_spaced(right, VPU_BLOCK_BYTES, pair[1]);
      } else {
         pair[0] = vint_load_spaced(left, VPU_BLOCK_BYTES);
         pair[1] = vint_load_spaced(right, VPU_BLOCK_BYTES);
         vint_transpose_pairs(pair);
         VPU_STORE(top + 4 * x, pair[0]);
         VPU_STORE(bottom + 4 * x, pair[1]);
      }
   }
}

/* The same for pixels of two or four words, which lie in as many planes. */
static ALWAYS_INLINE void
swizzle_wide(uint8_t *restrict top, uint8_t *restrict bottom,
             uint32_t *restrict quads, unsigned num_words, bool to_tile)
{
   for (unsigned x = 0; x < VPU_BIN_SIZE; x += 2) {
      uint32_t *quad = quads + 4 * vpu_quad_at(x, 0);
      uint8_t *rows[2] = {top + 4 * num_words * x, bottom + 4 * num_words * x};
      int4 from[MAX_WORDS], to[MAX_WORDS];
      void *planes[MAX_WORDS], *pixels[MAX_WORDS];

      VPU_UNROLL
      for (unsigned i = 0; i < num_words; i++) {
         planes[i] = quad + i * PLANE_WORDS;
         pixels[i] = rows[2 * i / num_words] + i % (num_words / 2) * 16;
         from[i] = VPU_LOAD(int4, to_tile ? pixels[i] : planes[i]);
      }

      if (num_words == 4) {
         int4_zip(&to[0], &to[1], from[0], from[2]);
         int4_zip(&to[2], &to[3], from[1], from[3]);
         int4_zip(&from[0], &from[1], to[0], to[2]);
         int4_zip(&from[2], &from[3], to[1], to[3]);
      } else {
         int4_zip(&from[0], &from[1], from[0], from[1]);
         if (to_tile)
            int4_zip(&from[0], &from[1], from[0], from[1]);
      }

      VPU_UNROLL
      for (unsigned i = 0; i < num_words; i++)
         VPU_STORE(to_tile ? planes[i] : pixels[i], from[i]);
   }
}

static ALWAYS_INLINE void
convert_pixels(word_row *restrict words, uint8_t *restrict pixels, size_t count,
               unsigned bytes, bool to_tile)
{
   for (size_t x = 0; x < count; x++) {
      uint8_t *pixel = pixels + x * bytes;

      if (bytes == 1 && to_tile)
         words[0][x] = *pixel;
      else if (bytes == 1)
         *pixel = words[0][x];
      else if (bytes == 2 && to_tile)
         words[0][x] = VPU_LOAD(uint16_t, pixel);
      else if (bytes == 2)
         VPU_STORE(pixel, (uint16_t)words[0][x]);

      VPU_UNROLL
      for (unsigned w = 0; w < bytes / 4; w++) {
         if (to_tile)
            words[w][x] = VPU_LOAD(uint32_t, pixel + 4 * w);
         else
            VPU_STORE(pixel + 4 * w, words[w][x]);
      }
   }
}

static ALWAYS_INLINE void
convert_row(word_row *words, uint8_t *pixels, size_t count, unsigned bytes,
            bool to_tile)
{
   switch (bytes) {
   case 1:
      convert_pixels(words, pixels, count, 1, to_tile);
      break;
   case 2:
      convert_pixels(words, pixels, count, 2, to_tile);
      break;
   case 4:
      convert_pixels(words, pixels, count, 4, to_tile);
      break;
   case 8:
      convert_pixels(words, pixels, count, 8, to_tile);
      break;
   default:
      convert_pixels(words, pixels, count, 16, to_tile);
   }
}

/* Moves one or two rows of any format and width. */
static ALWAYS_INLINE void
move_converted(const struct vp870_surface *surface, uint8_t *pixels,
               unsigned width, unsigned height, uint32_t *quads, bool to_tile)
{
   alignas(VPU_CACHE_LINE) word_row rows[2][MAX_WORDS];
   ptrdiff_t stride = (int32_t)surface->row_stride;
   unsigned bytes = surface->pixel_bytes;

   for (unsigned y = 0; to_tile && y < height; y++)
      convert_row(rows[y], pixels + y * stride, width, bytes, true);

   for (unsigned w = 0; w < vp870_pixel_words(bytes); w++) {
      swizzle((uint8_t *)rows[0][w], (uint8_t *)rows[1][w],
              quads + w * PLANE_WORDS, to_tile);
   }

   for (unsigned y = 0; !to_tile && y < height; y++)
      convert_row(rows[y], pixels + y * stride, width, bytes, false);
}

static ALWAYS_INLINE void
prefetch_row(const struct vpu_tile *tile, const struct vp870_surface *surface,
             const uint8_t *pixels, unsigned strips, unsigned y)
{
   if (y < tile->height && (strips & BITFIELD_BIT(y / VPU_STRIP_ROWS))) {
      pixels += (ptrdiff_t)y * (int32_t)surface->row_stride;
      for (unsigned i = 0; i < tile->width * surface->pixel_bytes;
           i += VPU_CACHE_LINE)
         __builtin_prefetch(pixels + i);
   }
}

static ALWAYS_INLINE void
move_strips(const struct vpu_tile *tile, unsigned index, unsigned strips,
            bool to_tile)
{
   const struct vp870_surface *surface = &tile->framebuffer->surfaces[index];
   uint32_t *plane = (uint32_t *)tile->surfaces[index].planes;
   ptrdiff_t stride = (int32_t)surface->row_stride;
   unsigned bytes = surface->pixel_bytes;
   bool is_direct = bytes >= 4 && tile->width == VPU_BIN_SIZE;

   for (unsigned sample = 0; sample < tile->framebuffer->samples; sample++) {
      uint8_t *pixels =
         vpu_surface_pixel(surface, tile->x, tile->y, tile->layer, sample);

      u_foreach_bit (strip, strips) {
         unsigned end = MIN2((strip + 1) * VPU_STRIP_ROWS, tile->height);

         for (unsigned y = strip * VPU_STRIP_ROWS; y < end; y += 2) {
            uint8_t *row = pixels + y * stride;
            uint32_t *quads = plane + 4 * vpu_quad_at(0, y);

            prefetch_row(tile, surface, pixels, strips, y + PREFETCH_ROWS);
            prefetch_row(tile, surface, pixels, strips, y + PREFETCH_ROWS + 1);

            if (!is_direct || y + 1 == end) {
               move_converted(surface, row, tile->width, MIN2(end - y, 2),
                              quads, to_tile);
            } else if (bytes == 4) {
               swizzle(row, row + stride, quads, to_tile);
            } else if (bytes == 8) {
               swizzle_wide(row, row + stride, quads, 2, to_tile);
            } else {
               swizzle_wide(row, row + stride, quads, 4, to_tile);
            }
         }
      }

      plane += vp870_pixel_words(surface->pixel_bytes) * PLANE_WORDS;
   }
}

static void
fill_strips(const struct vpu_tile *tile, unsigned index, unsigned strips)
{
   const struct vpu_tile_surface *surface = &tile->surfaces[index];
   unsigned num_words =
      vp870_pixel_words(tile->framebuffer->surfaces[index].pixel_bytes);

   for (unsigned i = 0; i < vpu_surface_planes(tile->framebuffer, index); i++) {
      uint32_t *plane = (uint32_t *)surface->planes + i * PLANE_WORDS;
      uint32_t value = surface->clear_value[i & (num_words - 1)];

      u_foreach_bit (strip, strips) {
         for (size_t k = 0; k < STRIP_WORDS; k++)
            plane[strip * STRIP_WORDS + k] = value;
      }
   }
}

void
vpu_tile_prepare(struct vpu_tile *tile, unsigned strips, unsigned used,
                 unsigned written, unsigned replaced)
{
   u_foreach_bit (i, (used | written) & tile->present) {
      struct vpu_tile_surface *surface = &tile->surfaces[i];
      unsigned missing = replaced >> i & 1 ? 0 : strips & ~surface->loaded;

      if (missing & surface->cleared)
         fill_strips(tile, i, missing & surface->cleared);
      if (missing & ~surface->cleared)
         move_strips(tile, i, missing & ~surface->cleared, true);

      surface->loaded |= strips;
      surface->dirty |= written >> i & 1 ? strips : strips & surface->cleared;
   }
}

static void
clear_plane(uint8_t *plane, struct vp870_rect box, int32_t value, int32_t mask)
{
   for (unsigned y = box.min_y & ~3u; y < box.max_y; y += VPU_BLOCK_SIZE) {
      for (unsigned x = box.min_x & ~3u; x < box.max_x; x += VPU_BLOCK_SIZE) {
         vint *block = (vint *)(plane + vpu_quad_at(x, y) * VPU_QUAD_BYTES);

         VPU_UNROLL
         for (unsigned part = 0; part < VPU_PARTS; part++) {
            vint px = VPU_LANE_X(vint_lanes(part)) + (int)x;
            vint py = VPU_LANE_Y(vint_lanes(part)) + (int)y;
            vint bits = (px >= box.min_x) & (px < box.max_x) &
                        (py >= box.min_y) & (py < box.max_y) & mask;

            block[part] = VPU_SELECT(bits, value, block[part]);
         }
      }
   }
}

void
vpu_tile_clear(struct vpu_tile *tile, const struct vp870_packet_clear *clear,
               struct vp870_rect box)
{
   unsigned index = clear->surface;
   struct vpu_tile_surface *surface = &tile->surfaces[index];
   unsigned bytes = tile->framebuffer->surfaces[index].pixel_bytes;
   unsigned num_words = vp870_pixel_words(bytes);
   uint32_t word_bits = BITFIELD_MASK(MIN2(bytes, 4) * 8);
   bool is_whole = vpu_rect_area(box) == tile->width * tile->height;
   bool is_masked = false;

   for (unsigned w = 0; w < num_words; w++)
      is_masked |= (~clear->mask[w] & word_bits) != 0;

   /* A masked clear can join one that has not happened yet. */
   if (is_whole && (!is_masked || (surface->cleared && !surface->loaded))) {
      surface->cleared = VPU_ALL_STRIPS;
      surface->loaded = surface->dirty = 0;
      for (unsigned w = 0; w < num_words; w++) {
         surface->clear_value[w] =
            VPU_SELECT(clear->mask[w] & word_bits, clear->value[w],
                       surface->clear_value[w]);
      }
      return;
   }

   vpu_tile_prepare(tile, vpu_strips_of(box), 0, BITFIELD_BIT(index), 0);
   for (unsigned i = 0; i < vpu_surface_planes(tile->framebuffer, index); i++) {
      unsigned w = i & (num_words - 1);

      clear_plane(surface->planes + i * VP870_TILE_PLANE_BYTES, box,
                  clear->value[w], clear->mask[w] & word_bits);
   }
}

static void
store_clear(const struct vpu_tile *tile, unsigned index, unsigned strips)
{
   const struct vp870_surface *surface = &tile->framebuffer->surfaces[index];
   alignas(VPU_CACHE_LINE) uint8_t row[MAX_WORDS * sizeof(word_row)];
   size_t bytes = tile->width * surface->pixel_bytes;
   ptrdiff_t stride = (int32_t)surface->row_stride;

   vpu_fill(row, tile->surfaces[index].clear_value, surface->pixel_bytes,
            tile->width);

   for (unsigned sample = 0; sample < tile->framebuffer->samples; sample++) {
      uint8_t *pixels =
         vpu_surface_pixel(surface, tile->x, tile->y, tile->layer, sample);

      for (unsigned y = 0; y < tile->height; y++) {
         prefetch_row(tile, surface, pixels, strips, y + PREFETCH_ROWS);

         /* Background usually holds the value already, and reading is cheaper. */
         if ((strips & BITFIELD_BIT(y / VPU_STRIP_ROWS)) &&
             memcmp(pixels + y * stride, row, bytes) != 0)
            memcpy(pixels + y * stride, row, bytes);
      }
   }
}

void
vpu_tile_store(struct vpu_tile *tile)
{
   u_foreach_bit (i, tile->present) {
      const struct vpu_tile_surface *surface = &tile->surfaces[i];

      if (surface->dirty)
         move_strips(tile, i, surface->dirty, false);
      if (surface->cleared & ~surface->loaded)
         store_clear(tile, i, surface->cleared & ~surface->loaded);
   }
}
