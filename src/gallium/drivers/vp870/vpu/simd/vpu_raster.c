/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Rasterises one bin of a scene: each entry in order, then the store. */

#include "vpu/simd/vpu_occlusion.h"
#include "vpu/simd/vpu_scan.h"
#include "vpu/simd/vpu_varyings.h"

static float
depth_sign(const struct vpu_tile *tile, unsigned flags, bool is_multisampled)
{
   if (!(tile->present & BITFIELD_BIT(VP870_DEPTH_SURFACE)) ||
       tile->framebuffer->depth_format == VP870_DEPTH_NONE ||
       (tile->framebuffer->samples > 1 && !is_multisampled))
      return 0;

   /* Queued waves must not be able to uncover what is hidden now. */
   if ((flags & VP870_FRAGMENT_DROP_FARTHER) &&
       !(flags & VP870_FRAGMENT_RAISES_DEPTH))
      return 1;
   if ((flags & VP870_FRAGMENT_DROP_NEARER) &&
       !(flags & VP870_FRAGMENT_LOWERS_DEPTH))
      return -1;
   return 0;
}

static void
end_draw(struct vpu_raster *r)
{
   if (r->waves.record_bytes)
      vpu_flush_waves(r);
   r->waves.record_bytes = 0;
   vpu_add_bin_profile(r->draw.state, &r->draw.profile);
   r->draw.state = NULL;
}

static void
begin_draw(struct vpu_raster *r, const struct vp870_draw_state *state)
{
   const struct vp870_raster_state *raster = vp870_pointer(state->raster);
   const struct vp870_linkage *linkage = vp870_pointer(state->linkage);
   bool is_multisampled = vpu_is_multisampled(r->tile.framebuffer, raster);

   end_draw(r);
   r->draw = (struct vpu_raster_draw){
      .state = state,
      .raster = raster,
      .linkage = linkage,
      .flags = raster->flags,
      .primitive_bytes = vpu_primitive_bytes(linkage),
      .is_multisampled = is_multisampled,
      .block_quads = 3,
      .profile.start = vpu_timer_start(state->profile),
      .depth_sign =
         depth_sign(&r->tile, state->fragment_flags, is_multisampled),
   };
}

static void
prepare_strips(struct vpu_raster *r, unsigned strips, bool covers_bin)
{
   const struct vp870_draw_state *state = r->draw.state;
   unsigned depth = r->draw.depth_sign ? BITFIELD_BIT(VP870_DEPTH_SURFACE) : 0;

   vpu_tile_prepare(&r->tile, strips, state->surfaces_used | depth,
                    state->surfaces_written,
                    covers_bin ? state->surfaces_replaced & ~depth : 0);
   r->draw.ready_strips |= strips;
}

/* Loads what a primitive needs. `is_full` says that it covers its box. */
static ALWAYS_INLINE void
touch(struct vpu_raster *r, struct vp870_rect box, bool is_full)
{
   unsigned strips = vpu_strips_of(box);

   if (unlikely(strips & ~r->draw.ready_strips)) {
      prepare_strips(
         r, strips,
         is_full && vpu_rect_area(box) == r->tile.width * r->tile.height);
   }
}

/* Takes a primitive that has coverage and planes the rest of the way. */
static ALWAYS_INLINE void
shade(struct vpu_raster *r, const struct vpu_mesh *mesh,
      const struct vpu_entry *entry, enum vpu_kind kind,
      struct vp870_primitive *p, unsigned count, bool is_multisampled)
{
   if (r->draw.depth_sign) {
      unsigned covered = count;

      count = vpu_drop_hidden(r, p, count, is_multisampled);
      r->draw.profile.hidden_blocks += covered - count;
      if (!count)
         return;
   }

   vpu_write_varyings(r, mesh, entry, kind, p->varyings);
   vpu_keep_record(r);
   vpu_queue_coverage(r, p, count, is_multisampled);
}

static ALWAYS_INLINE struct vp870_primitive *
plain_record(struct vpu_raster *r, const struct vpu_entry *entry)
{
   struct vp870_primitive *p = vpu_next_record(r);

   vpu_common_planes(p, entry->mesh, entry->is_back, r->draw.flags);
   return p;
}

struct triangle {
   const struct vpu_screen_vertex *v[3];
   int64_t area;
};

static ALWAYS_INLINE struct triangle
load_triangle(const struct vpu_entry *entry)
{
   const struct vpu_screen_vertex *screen = entry->mesh->screen;
   struct triangle t = {{&screen[entry->vertices[0]],
                         &screen[entry->vertices[1]],
                         &screen[entry->vertices[2]]}};

   t.area = vpu_triangle_area(t.v[0], t.v[1], t.v[2]);
   return t;
}

static ALWAYS_INLINE struct vp870_primitive *
triangle_record(struct vpu_raster *r, const struct vpu_entry *entry,
                const struct triangle *t)
{
   struct vp870_primitive *p = plain_record(r, entry);

   vpu_triangle_planes(p, t->v, t->area);
   if (unlikely(r->draw.flags & VP870_RASTER_OFFSET_TRI)) {
      p->z.c +=
         vpu_polygon_offset(r->draw.raster, r->tile.framebuffer->depth_format,
                            &p->z, vpu_triangle_max_z(t->v));
   }

   return p;
}

static ALWAYS_INLINE void
draw_stamp(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box)
{
   int x = (entry->box.min_x & ~1) - r->tile.x;
   int y = (entry->box.min_y & ~1) - r->tile.y;
   unsigned pixels = entry->stamp;

   if (unlikely((unsigned)x > VPU_BIN_SIZE - 4 ||
                (unsigned)y > VPU_BIN_SIZE - 4)) {
      pixels &= vpu_column_pixels(x < 0 ? 0xc : x > VPU_BIN_SIZE - 4 ? 3 : 0xf);
      pixels &= vpu_row_pixels(y < 0 ? 0xc : y > VPU_BIN_SIZE - 4 ? 3 : 0xf);
      if (!pixels)
         return;
   }

   struct triangle t = load_triangle(entry);
   struct vp870_primitive *p = triangle_record(r, entry, &t);

   touch(r, box, false);
   if (r->draw.depth_sign) {
      pixels &= ~vpu_hidden_in_stamp(r, p, x, y);
      if (!pixels) {
         r->draw.profile.hidden_blocks++;
         return;
      }
   }

   vpu_write_varyings(r, entry->mesh, entry, VPU_TRIANGLE, p->varyings);
   vpu_keep_record(r);
   vpu_queue_quads(r, p, x, y, pixels, vpu_every_sample(pixels));
}

static ALWAYS_INLINE void
draw_triangle(struct vpu_raster *r, const struct vpu_entry *entry,
              struct vp870_rect box, bool is_multisampled)
{
   struct triangle t = load_triangle(entry);
   struct vpu_edge edges[3];
   bool is_full;

   vpu_triangle_edges(edges, t.v, t.area, r->draw.flags);

   unsigned count = vpu_scan(r, box, edges, 3, is_multisampled, &is_full);
   if (count) {
      struct vp870_primitive *p = triangle_record(r, entry, &t);

      touch(r, box, is_full);
      shade(r, entry->mesh, entry, VPU_TRIANGLE, p, count, is_multisampled);
   }
}

static ATTRIBUTE_NOINLINE void
draw_single_sampled_triangle(struct vpu_raster *r,
                             const struct vpu_entry *entry,
                             struct vp870_rect box)
{
   draw_triangle(r, entry, box, false);
}

static ATTRIBUTE_NOINLINE void
draw_multisampled_triangle(struct vpu_raster *r, const struct vpu_entry *entry,
                           struct vp870_rect box)
{
   draw_triangle(r, entry, box, true);
}

static ATTRIBUTE_NOINLINE void
draw_line(struct vpu_raster *r, const struct vpu_entry *entry,
          struct vp870_rect box)
{
   const struct vpu_corner start = {entry->mesh->screen[entry->vertices[0]], 0};
   const struct vpu_corner end = {entry->mesh->screen[entry->vertices[1]], 1};
   struct vpu_edge edges[2];
   bool is_full;

   vpu_diamond_line_edges(edges, &start.screen, &end.screen,
                          vpu_line_half_width(r->draw.raster), r->draw.flags);

   unsigned count = vpu_scan(r, box, edges, 2, false, &is_full);
   if (count) {
      struct vp870_primitive *p = plain_record(r, entry);

      vpu_line_planes(p, &start, &end, false);
      p->i_w = p->j_w = 1.0f / end.screen.one_over_w;
      touch(r, box, false);
      shade(r, entry->mesh, entry, VPU_LINE, p, count, false);
   }
}

static ATTRIBUTE_NOINLINE void
draw_point(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box)
{
   struct vp870_primitive *p = plain_record(r, entry);
   bool is_full;
   unsigned count = vpu_scan(r, box, NULL, 0, false, &is_full);

   vpu_point_planes(p, &entry->mesh->screen[entry->vertices[0]],
                    entry->point_size, r->draw.flags);
   touch(r, box, is_full);
   shade(r, entry->mesh, entry, VPU_POINT, p, count, false);
}

static bool
passes_stipple(const struct vpu_raster *r, const struct vpu_shape *shape,
               unsigned x, unsigned y)
{
   if (shape->stipple == VPU_STIPPLE_POLYGON) {
      const struct vp870_polygon_stipple *stipple =
         vp870_pointer(r->draw.state->stipple);

      return stipple->rows[y % 32] >> (31 - x % 32) & 1;
   }

   const struct vp870_plane *plane = &shape->stipple_position;
   float position = plane->c + plane->dx * ((float)x - shape->planes.origin_x) +
                    plane->dy * ((float)y - shape->planes.origin_y);
   unsigned bit = (unsigned)MAX2(position, 0.0f) /
                  MAX2(r->draw.raster->line_stipple_factor, 1);

   return r->draw.raster->line_stipple_pattern >> bit % 16 & 1;
}

/* Blocks that end up empty stay in the list, and queue nothing. */
static void
apply_stipple(struct vpu_raster *r, const struct vpu_shape *shape,
              unsigned count)
{
   struct vpu_coverage *coverage = &r->coverage;

   for (unsigned i = 0; i < count; i++) {
      unsigned block = coverage->blocks[i];
      unsigned x = r->tile.x + block % VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
      unsigned y = r->tile.y + block / VPU_BLOCKS_A_ROW * VPU_BLOCK_SIZE;
      uint16_t passed = 0;

      u_foreach_bit (lane, coverage->pixels[i]) {
         passed |=
            passes_stipple(r, shape, x + VPU_LANE_X(lane), y + VPU_LANE_Y(lane))
            << lane;
      }

      coverage->pixels[i] = passed;
      VPU_STORE(coverage->samples[i],
                VPU_LOAD(ushort8, coverage->samples[i]) & passed);
   }
}

static ALWAYS_INLINE void
draw_shape(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box, bool is_multisampled)
{
   const struct vpu_shape *shape = entry->shape;
   bool is_full;
   unsigned count =
      vpu_scan(r, box, shape->edges, VPU_MAX_EDGES, is_multisampled, &is_full);
   if (!count)
      return;

   if (shape->stipple)
      apply_stipple(r, shape, count);

   struct vp870_primitive *p = vpu_next_record(r);
   *p = shape->planes;
   touch(r, box, is_full && !shape->stipple);
   shade(r, shape->mesh, entry, entry->kind, p, count, is_multisampled);
}

static ATTRIBUTE_NOINLINE void
draw_any_shape(struct vpu_raster *r, const struct vpu_entry *entry,
               struct vp870_rect box)
{
   if (r->draw.is_multisampled)
      draw_shape(r, entry, box, true);
   else
      draw_shape(r, entry, box, false);
}

static ALWAYS_INLINE void
draw_entry(struct vpu_raster *r, const struct vpu_entry *entry)
{
   const struct vp870_rect bin = {0, 0, VPU_BIN_SIZE, VPU_BIN_SIZE};
   int x = r->tile.x, y = r->tile.y;
   struct vp870_rect box =
      vpu_rect_clip(bin, entry->box.min_x - x, entry->box.min_y - y,
                    entry->box.max_x - x, entry->box.max_y - y);

   if (unlikely(vpu_rect_is_empty(box)))
      return;

   if (unlikely(entry->kind == VPU_CLEAR)) {
      end_draw(r);
      vpu_tile_clear(&r->tile, entry->clear, box);
      return;
   }

   if (unlikely(entry->layer != r->tile.layer))
      return;

   const struct vpu_mesh *mesh =
      entry->is_shaped ? entry->shape->mesh : entry->mesh;
   if (unlikely(mesh->state != r->draw.state))
      begin_draw(r, mesh->state);

   if (entry->is_shaped)
      draw_any_shape(r, entry, box);
   else if (entry->kind == VPU_POINT)
      draw_point(r, entry, box);
   else if (entry->kind == VPU_LINE)
      draw_line(r, entry, box);
   else if (entry->stamp)
      draw_stamp(r, entry, box);
   else if (r->draw.is_multisampled)
      draw_multisampled_triangle(r, entry, box);
   else
      draw_single_sampled_triangle(r, entry, box);
}

static bool
extent_has(const struct vpu_extent *extent, unsigned column, unsigned row,
           unsigned layer)
{
   return (row >= extent->bins.min_y) & (row < extent->bins.max_y) &
          (column >= extent->bins.min_x) & (column < extent->bins.max_x) &
          (layer >= extent->min_layer) & (layer < extent->max_layer);
}

void
vpu_rasterize_bin(struct vpu_raster *r, const struct vpu_scene *scene,
                  unsigned column, unsigned row, unsigned layer)
{
   bool has_begun = false;

   for (unsigned i = 0; i < scene->num_batches; i++) {
      const struct vpu_bins *bins = &scene->batches[i];
      if (!extent_has(&bins->extent, column, row, layer))
         continue;

      const uint32_t *cell =
         bins->starts +
         ((row - bins->extent.bins.min_y) >> bins->shift) * bins->columns +
         ((column - bins->extent.bins.min_x) >> bins->shift);
      if (cell[0] == cell[1])
         continue;

      if (!has_begun &&
          !vpu_tile_begin(&r->tile, &scene->framebuffer, column, row, layer)) {
         vpu_raise(r->worker->fault, VP870_FAULT_OUT_OF_MEMORY);
         return;
      }
      has_begun = true;

      const struct vpu_entry *end = bins->entries + cell[1];
      for (const struct vpu_entry *e = bins->entries + cell[0]; e < end; e++)
         draw_entry(r, e);

      /* Where a scene ends depends on timing, so no wave spans two batches. */
      end_draw(r);
   }

   if (has_begun && !vpu_has_faulted(r->worker))
      vpu_tile_store(&r->tile);
}
