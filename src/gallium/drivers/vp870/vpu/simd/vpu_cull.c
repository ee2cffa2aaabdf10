/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Culls and bounds plain triangles a vector at a time. Tiny ones get their
 * coverage here, so that those with none go no further.
 */

#include "util/bitscan.h"
#include "vpu/simd/vpu_variant.h"

#define ALL_LANES BITFIELD_MASK(VPU_WIDTH)

struct triangles {
   vint x[3], y[3];
   vint is_ccw;
   vint min_x, min_y, max_x, max_y;
};

static ALWAYS_INLINE void
load_triangles(struct triangles *t, const struct vpu_screen_vertex *screen,
               const uint32_t *corners)
{
   VPU_UNROLL
   for (unsigned k = 0; k < 3; k++) {
      const void *records[VPU_WIDTH];
      vint words[4];

      VPU_UNROLL
      for (unsigned lane = 0; lane < VPU_WIDTH; lane++)
         records[lane] = &screen[corners[3 * lane + k]];

      vint_load_records(words, records);
      t->x[k] = words[0];
      t->y[k] = words[1];
   }
}

/* The first pixel, and the one past the last, that may have a sample inside. */
static ALWAYS_INLINE void
bound(const vint v[3], int32_t reach, int32_t low, int32_t high, vint *min,
      vint *max)
{
   vint least = vint_min(vint_min(v[0], v[1]), v[2]);
   vint most = vint_max(vint_max(v[0], v[1]), v[2]);

   *min = vint_max((least + (VPU_PIXEL - 1 - reach)) >> VPU_SUBPIXEL_BITS,
                   vint_splat(low));
   *max = vint_min((most + (VPU_PIXEL + reach)) >> VPU_SUBPIXEL_BITS,
                   vint_splat(high));
}

/* The coverage of the 4x4 pixels from (x, y), by the rule of vpu_edge_at(). */
static ALWAYS_INLINE vint
stamp_coverage(const struct triangles *t, vint x, vint y, uint32_t flags)
{
   vint row[3], step_x[3], step_y[3], outside = {0};

   VPU_UNROLL
   for (unsigned k = 0; k < 3; k++) {
      unsigned next = (k + 1) % 3;
      vint a = ((t->y[k] - t->y[next]) ^ t->is_ccw) - t->is_ccw;
      vint b = ((t->x[next] - t->x[k]) ^ t->is_ccw) - t->is_ccw;
      vint is_down = flags & VP870_RASTER_BOTTOM_EDGE_RULE ? b < 0 : b > 0;

      row[k] = a * (x * VPU_PIXEL - t->x[k]) + b * (y * VPU_PIXEL - t->y[k]) +
               (a + a <= is_down);
      step_x[k] = a * VPU_PIXEL;
      step_y[k] = b * VPU_PIXEL;
   }

   VPU_UNROLL
   for (unsigned py = 0; py < 4; py++) {
      vint e[3] = {row[0], row[1], row[2]};

      VPU_UNROLL
      for (unsigned px = 0; px < 4; px++) {
         outside |= ((e[0] | e[1] | e[2]) >> 31) & vpu_pixel_bit(px, py);

         VPU_UNROLL
         for (unsigned k = 0; k < 3; k++)
            e[k] += step_x[k];
      }

      VPU_UNROLL
      for (unsigned k = 0; k < 3; k++)
         row[k] += step_y[k];
   }

   return ~outside & 0xffff;
}

/* Gives tiny triangles a stamp, and returns those that cover nothing. */
static ALWAYS_INLINE unsigned
make_stamps(struct triangles *t, vint *stamps, unsigned live,
            struct vp870_rect bounds, uint32_t flags)
{
   vint x = t->min_x & ~1, y = t->min_y & ~1;

   /* One that the bounds have not cut is too small for the sums to overflow. */
   vint is_tiny = (t->max_x - x <= 4) & (t->max_y - y <= 4) &
                  (t->min_x > bounds.min_x) & (t->max_x < bounds.max_x) &
                  (t->min_y > bounds.min_y) & (t->max_y < bounds.max_y);
   if (!(vint_signs(is_tiny) & live))
      return 0;

   *stamps = stamp_coverage(t, x, y, flags) & is_tiny;
   return vint_signs(is_tiny & (*stamps == 0));
}

/* Gives the lanes that the codes reject, and those that need the clipper. */
static void
apply_codes(const uint32_t *codes, const uint32_t *corners, unsigned *rejected,
            unsigned *cut)
{
   for (unsigned lane = 0; lane < VPU_WIDTH; lane++, corners += 3) {
      uint32_t a = codes[corners[0]], b = codes[corners[1]];
      uint32_t c = codes[corners[2]];

      *rejected |= vpu_codes_reject(a & b & c, a | b | c) << lane;
      *cut |= !!((a | b | c) & VPU_CODES_CUT) << lane;
   }
}

/* `lanes` has a bit for each triangle from `first` on. */
static ALWAYS_INLINE void
set_up_vector(const struct vpu_view *restrict view, unsigned first,
              const uint32_t *corners, unsigned lanes, uint32_t flags)
{
   int32_t reach = flags & VP870_RASTER_MULTISAMPLE ? VPU_HALF_PIXEL : 0;
   struct vp870_rect bounds = view->viewport;
   unsigned rejected = 0, unusual = 0;
   struct triangles t;

   if (view->any_code) {
      apply_codes(view->codes, corners, &rejected, &unusual);
      lanes &= ~rejected;
      if (!lanes)
         return;
   }

   load_triangles(&t, view->mesh->screen, corners);
   bound(t.x, reach, bounds.min_x, bounds.max_x, &t.min_x, &t.max_x);
   bound(t.y, reach, bounds.min_y, bounds.max_y, &t.min_y, &t.max_y);

   /* Rounding keeps the order of the two products, unless it makes them equal.
    */
   vfloat p = vint_to_float(t.x[1] - t.x[0]) * vint_to_float(t.y[2] - t.y[0]);
   vfloat q = vint_to_float(t.x[2] - t.x[0]) * vint_to_float(t.y[1] - t.y[0]);
   vint has_pixels = (t.min_x < t.max_x) & (t.min_y < t.max_y);
   vint is_rounded = (vfloat)((vint)p & INT32_MAX) >= 0x1p24f;

   t.is_ccw = p < q;
   unusual |= vint_signs((p == q) & is_rounded & has_pixels);
   unusual &= lanes;

   unsigned back =
      vint_signs(t.is_ccw) ^ (flags & VP870_RASTER_FRONT_CCW ? ALL_LANES : 0);
   unsigned live = vint_signs(has_pixels & (p != q)) & lanes & ~unusual;
   vint stamps = {0};

   live &= flags & VP870_RASTER_CULL_BACK ? ~back : ~0u;
   live &= flags & VP870_RASTER_CULL_FRONT ? back : ~0u;
   if (live && !reach)
      live &= ~make_stamps(&t, &stamps, live, bounds, flags);

   vint mins = t.min_x | t.min_y << 16, maxes = t.max_x | t.max_y << 16;
   u_foreach_bit (lane, live | unusual) {
      if (unlikely(unusual & BITFIELD_BIT(lane))) {
         vpu_set_up_triangle(view, first + lane);
         continue;
      }

      struct vpu_entry *entry = vpu_new_entry(view->g);
      uint32_t min = mins[lane], max = maxes[lane];

      vpu_init_entry(entry, view, first + lane, 3);
      entry->box = (struct vp870_rect){min, min >> 16, max, max >> 16};
      entry->stamp = stamps[lane];
      entry->is_back = back >> lane & 1;
   }
}

void
vpu_set_up_triangles(const struct vpu_view *view, unsigned first, unsigned end)
{
   const struct vp870_raster_state *raster = view->g->raster;
   uint32_t flags = view->g->flags;

   if (raster->fill_front != VP870_FILL_SOLID ||
       raster->fill_back != VP870_FILL_SOLID ||
       (flags & (VP870_RASTER_SMOOTH_POLYGON | VP870_RASTER_POLYGON_STIPPLE))) {
      for (; first < end; first++)
         vpu_set_up_triangle(view, first);
      return;
   }

   for (; first < end; first += VPU_WIDTH) {
      const uint32_t *corners = view->list->corners + 3 * first;
      unsigned count = MIN2(end - first, VPU_WIDTH);
      uint32_t padded[3 * VPU_WIDTH];

      if (count < VPU_WIDTH) {
         memset(padded, 0, sizeof(padded));
         corners = memcpy(padded, corners, 3 * count * sizeof(*corners));
      }

      set_up_vector(view, first, corners, BITFIELD_MASK(count), flags);
   }
}
