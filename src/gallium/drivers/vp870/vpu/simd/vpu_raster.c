/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Rasterises one bin of a scene: each entry in order, then the store. */

#include "vpu/simd/vpu_cover.h"

/* Vertices are fetched this many entries before they are needed. */
#define PREFETCH_ENTRIES 8

#define PREFETCH_UNIFORM_BYTES 512

/* Sets of vpu_quads_of() masks. Packing a quad takes about as long as running
 * a short program, so it pays less for one.
 */
#define TWO_OR_MORE_QUADS   0xfee8
#define THREE_OR_MORE_QUADS 0xe880
#define SHORT_PROGRAM_WORDS 200

static ALWAYS_INLINE void
prefetch(const void *memory, size_t size)
{
   for (size_t i = 0; i < size; i += VPU_CACHE_LINE)
      __builtin_prefetch((const char *)memory + i);
   if (size)
      __builtin_prefetch((const char *)memory + size - 1);
}

static unsigned
dense_blocks(const struct vp870_stage_state *stage)
{
   const struct vp870_binary *binary =
      vp870_program_binary(vp870_pointer(stage->program));

   return binary->num_words < SHORT_PROGRAM_WORDS ? TWO_OR_MORE_QUADS
                                                  : THREE_OR_MORE_QUADS;
}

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
   const struct vp870_stage_state *stage =
      vpu_stage(state, VP870_STAGE_FRAGMENT);

   prefetch(vp870_pointer(stage->uniforms.base),
            MIN2(stage->uniforms.size, PREFETCH_UNIFORM_BYTES));
   prefetch(vp870_pointer(stage->constants.base),
            MIN2(stage->constants.size, PREFETCH_UNIFORM_BYTES));
   __builtin_prefetch(vp870_pointer(stage->descriptors));

   end_draw(r);
   r->draw = (struct vpu_raster_draw){
      .state = state,
      .raster = raster,
      .linkage = linkage,
      .flags = raster->flags,
      .primitive_bytes = vpu_primitive_bytes(linkage),
      .line_half_width = vpu_line_half_width(raster),
      .is_multisampled = is_multisampled,
      .dense_blocks = dense_blocks(stage),
      .profile.start = vpu_timer_start(state->profile),
      .depth_sign =
         depth_sign(&r->tile, state->fragment_flags, is_multisampled),
   };
}

void
vpu_prepare_strips(struct vpu_raster *r, unsigned strips, bool covers_bin)
{
   const struct vp870_draw_state *state = r->draw.state;
   unsigned depth = r->draw.depth_sign ? BITFIELD_BIT(VP870_DEPTH_SURFACE) : 0;

   vpu_tile_prepare(&r->tile, strips, state->surfaces_used | depth,
                    state->surfaces_written,
                    covers_bin ? state->surfaces_replaced & ~depth : 0);
   r->draw.ready_strips |= strips;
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

unsigned
vpu_stipple_pixels(const struct vpu_raster *r, const struct vpu_shape *shape,
                   unsigned x, unsigned y)
{
   unsigned pixels = 0;

   for (unsigned lane = 0; lane < VP870_LANES; lane++) {
      pixels |= passes_stipple(r, shape, r->tile.x + x + VPU_LANE_X(lane),
                               r->tile.y + y + VPU_LANE_Y(lane))
                << lane;
   }

   return pixels;
}

/* A triangle whose coverage is known. The stamp may reach into other bins. */
static ALWAYS_INLINE void
draw_stamp(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box)
{
   const struct vpu_subject subject = {entry, box, VPU_TRIANGLE};
   int x = (entry->box.min_x & ~1) - r->tile.x;
   int y = (entry->box.min_y & ~1) - r->tile.y;
   unsigned pixels = entry->stamp;

   if (unlikely((unsigned)x > VPU_BIN_SIZE - 4 ||
                (unsigned)y > VPU_BIN_SIZE - 4)) {
      pixels &= vpu_lanes_in(x < 0 ? 0xc : UINT64_MAX >> x,
                             y < 0 ? 0xc : UINT64_MAX >> y);
   }

   vpu_cover_stamp(r, &subject, x, y, pixels, vpu_every_sample(pixels));
}

static ALWAYS_INLINE void
draw_triangle(struct vpu_raster *r, const struct vpu_entry *entry,
              struct vp870_rect box, unsigned num_samples)
{
   const struct vpu_screen_vertex *screen = entry->mesh->screen;
   const struct vpu_screen_vertex *const v[3] = {&screen[entry->vertices[0]],
                                                 &screen[entry->vertices[1]],
                                                 &screen[entry->vertices[2]]};
   bool is_ccw = entry->is_back != !!(r->draw.flags & VP870_RASTER_FRONT_CCW);
   struct vpu_subject subject = {entry, box, VPU_TRIANGLE,
                                 .mode = {3, num_samples}};
   struct vpu_edge edges[3];

   vpu_triangle_edges(edges, v, is_ccw, r->draw.flags);
   vpu_cover(r, &subject, edges);
}

static ATTRIBUTE_NOINLINE void
draw_single_sampled_triangle(struct vpu_raster *r,
                             const struct vpu_entry *entry,
                             struct vp870_rect box)
{
   draw_triangle(r, entry, box, 1);
}

static ATTRIBUTE_NOINLINE void
draw_multisampled_triangle(struct vpu_raster *r, const struct vpu_entry *entry,
                           struct vp870_rect box)
{
   if (r->tile.framebuffer->samples <= 4)
      draw_triangle(r, entry, box, 4);
   else
      draw_triangle(r, entry, box, VP870_MAX_SAMPLES);
}

static ATTRIBUTE_NOINLINE void
draw_line(struct vpu_raster *r, const struct vpu_entry *entry,
          struct vp870_rect box)
{
   const struct vpu_screen_vertex *screen = entry->mesh->screen;
   struct vpu_subject subject = {entry, box, VPU_LINE, .mode = {2, 1}};
   struct vpu_edge edges[2];

   vpu_diamond_line_edges(edges, &screen[entry->vertices[0]],
                          &screen[entry->vertices[1]], r->draw.line_half_width,
                          r->draw.flags);
   vpu_cover(r, &subject, edges);
}

static ATTRIBUTE_NOINLINE void
draw_point(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box)
{
   vpu_cover(r, &(struct vpu_subject){entry, box, VPU_POINT, .mode = {0, 1}},
             NULL);
}

static ALWAYS_INLINE void
draw_shape(struct vpu_raster *r, const struct vpu_entry *entry,
           struct vp870_rect box, unsigned num_samples)
{
   struct vpu_subject subject = {entry, box, entry->kind, .is_shaped = true,
                                 .mode = {VPU_MAX_EDGES, num_samples}};

   vpu_cover(r, &subject, entry->shape->edges);
}

static ATTRIBUTE_NOINLINE void
draw_any_shape(struct vpu_raster *r, const struct vpu_entry *entry,
               struct vp870_rect box)
{
   if (r->draw.is_multisampled)
      draw_shape(r, entry, box, VP870_MAX_SAMPLES);
   else
      draw_shape(r, entry, box, 1);
}

static ALWAYS_INLINE void
draw_entry(struct vpu_raster *r, const struct vpu_entry *entry)
{
   int x = r->tile.x, y = r->tile.y;
   int min_x = MAX2(entry->box.min_x - x, 0);
   int min_y = MAX2(entry->box.min_y - y, 0);
   int max_x = MIN2(entry->box.max_x - x, VPU_BIN_SIZE);
   int max_y = MIN2(entry->box.max_y - y, VPU_BIN_SIZE);
   struct vp870_rect box = {min_x, min_y, max_x, max_y};

   if (unlikely(min_x >= max_x || min_y >= max_y))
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

/* Lists the batches that have entries in a bin, and returns their end. */
static const struct vpu_run *
find_runs(struct vpu_run *runs, const struct vpu_scene *scene, unsigned column,
          unsigned row, unsigned layer)
{
   for (unsigned i = 0; i < scene->num_batches; i++) {
      const struct vpu_bins *bins = &scene->batches[i];
      if (!extent_has(&bins->extent, column, row, layer))
         continue;

      const uint32_t *cell =
         bins->starts +
         ((row - bins->extent.bins.min_y) >> bins->shift) * bins->columns +
         ((column - bins->extent.bins.min_x) >> bins->shift);

      *runs =
         (struct vpu_run){bins->entries + cell[0], bins->entries + cell[1]};
      prefetch(runs->begin, PREFETCH_ENTRIES * sizeof(*runs->begin));
      runs += cell[0] != cell[1];
   }

   return runs;
}

/* Goes through the entries ahead of the rasteriser, because another thread
 * wrote their vertices, some time ago.
 */
struct scout {
   const struct vpu_entry *entry;
   const struct vpu_run *run, *end;
   const struct vpu_mesh *mesh;
};

/* The state of the mesh before has arrived by now, and leads to more. */
static void
scout_mesh(struct scout *scout, const struct vpu_mesh *mesh)
{
   if (scout->mesh) {
      const struct vp870_draw_state *state = scout->mesh->state;

      prefetch(vpu_stage(state, VP870_STAGE_FRAGMENT),
               sizeof(struct vp870_stage_state));
      prefetch(vp870_pointer(state->raster), sizeof(struct vp870_raster_state));
      __builtin_prefetch(vp870_pointer(state->linkage));
   }

   scout->mesh = mesh;
   prefetch(mesh->state, sizeof(*mesh->state));
   prefetch(mesh->viewport, sizeof(*mesh->viewport));
}

static ALWAYS_INLINE void
scout_ahead(struct scout *scout)
{
   if (unlikely(scout->entry == scout->run->end)) {
      if (scout->run + 1 == scout->end)
         return;
      scout->entry = (++scout->run)->begin;
   }

   const struct vpu_entry *entry = scout->entry++;
   __builtin_prefetch(entry + 2 * PREFETCH_ENTRIES);
   if (scout->run->end - entry > PREFETCH_ENTRIES)
      __builtin_prefetch(entry[PREFETCH_ENTRIES].mesh);

   if (unlikely(entry->is_shaped || entry->kind == VPU_CLEAR)) {
      prefetch(entry->shape, sizeof(*entry->shape));
      return;
   }

   const struct vpu_mesh *mesh = entry->mesh;
   if (unlikely(mesh != scout->mesh))
      scout_mesh(scout, mesh);

   VPU_UNROLL
   for (unsigned k = 0; k < 3; k++) {
      if (VPU_POINT + k > entry->kind)
         break;

      const uint8_t *vertex =
         mesh->vertices + entry->vertices[k] * mesh->stride;

      __builtin_prefetch(&mesh->screen[entry->vertices[k]]);
      __builtin_prefetch(vertex + VP870_SLOT_BYTES);
      __builtin_prefetch(vertex + mesh->stride - 1);
   }
}

void
vpu_rasterize_bin(struct vpu_raster *r, const struct vpu_scene *scene,
                  unsigned column, unsigned row, unsigned layer)
{
   const struct vpu_run *end = find_runs(r->runs, scene, column, row, layer);
   struct scout scout = {r->runs->begin, r->runs, end};

   if (end == r->runs)
      return;

   if (!vpu_tile_begin(&r->tile, &scene->framebuffer, column, row, layer)) {
      vpu_out_of_memory(r->worker->fault);
      return;
   }

   for (unsigned i = 0; i < PREFETCH_ENTRIES; i++)
      scout_ahead(&scout);

   for (const struct vpu_run *run = r->runs; run < end; run++) {
      for (const struct vpu_entry *e = run->begin; e < run->end; e++) {
         scout_ahead(&scout);
         draw_entry(r, e);
      }

      /* Where a scene ends depends on timing, so no wave spans two batches. */
      end_draw(r);
   }

   if (!vpu_has_faulted(r->worker))
      vpu_tile_store(&r->tile);
}
