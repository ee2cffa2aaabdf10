/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The two tessellation stages, with waves that span patches. */

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"
#include "vpu/geometry/vpu_tess_cache.h"

/* Patches are evaluated together until they have this many vertices. */
#define GROUP_VERTICES 1024

/* The launch registers of one wave of the evaluation program. */
typedef uint32_t wave_registers[VP870_TES_NUM_V][VP870_LANES];

static unsigned
patch_bytes(const struct vp870_draw_state *state)
{
   unsigned vertex = vpu_stage(state, VP870_STAGE_TESS_CTRL)->output_slots;

   return VP870_SLOT_BYTES *
          (VP870_PATCH_LEVEL_SLOTS + state->tess.patch_slots +
           state->tess.vertices_out * vertex);
}

/* `first` and `count` are the workgroup's patches. */
static void
launch_control_wave(struct vpu_geometry *g, const struct vpu_primitives *input,
                    unsigned first, unsigned count, unsigned wave)
{
   struct vp870_frame *frame = g->worker->frames[wave];
   unsigned size = g->state->tess.vertices_out, bytes = patch_bytes(g->state);
   unsigned num_left = count * size - wave * VP870_LANES;

   for (unsigned k = 0; k < VP870_LANES; k++) {
      unsigned lane = wave * VP870_LANES + MIN2(k, num_left - 1);
      unsigned patch = first + lane / size;

      frame->v[VP870_TCS_V_INDEX][k] = patch * input->size * 4;
      frame->v[VP870_TCS_V_PRIMITIVE_ID][k] = input->ids[patch];
      frame->v[VP870_TCS_V_INVOCATION_ID][k] = lane % size;
      frame->v[VP870_TCS_V_OUTPUT][k] = patch * bytes;
   }

   frame->s[VP870_TCS_S_VERTICES_IN] = input->size;
   frame->p[VP870_P_ACTIVE] = BITFIELD_MASK(MIN2(num_left, VP870_LANES));
   frame->local[VP870_DESC_OUTPUT] =
      vpu_descriptor(g->patches.data, input->count * bytes);
   vpu_bind_input(g, frame, input);
}

static bool
run_control_stage(struct vpu_geometry *g, const struct vpu_primitives *input)
{
   const struct vp870_stage_state *stage =
      vpu_stage(g->state, VP870_STAGE_TESS_CTRL);
   unsigned size = g->state->tess.vertices_out;
   unsigned num_waves = DIV_ROUND_UP(size, VP870_LANES);
   unsigned per_group = MAX2(VP870_LANES / size, 1);
   size_t bytes = input->count * patch_bytes(g->state);

   if (!vpu_reserve(g->worker, &g->patches, bytes) ||
       !vpu_index_corners(g, input) ||
       !vpu_bind(g->worker, stage, stage->program, num_waves))
      return false;

   memset(g->patches.data, 0, bytes);
   for (unsigned first = 0; first < input->count; first += per_group) {
      for (unsigned wave = 0; wave < num_waves; wave++) {
         launch_control_wave(g, input, first,
                             MIN2(per_group, input->count - first), wave);
      }

      if (!vpu_run_group(g->worker, stage->program, num_waves))
         return false;
   }

   g->counts.tcs_patches += input->count;
   return true;
}

static bool
add_patch(struct vpu_geometry *g, struct vpu_primitives *list, uint32_t offset,
          uint32_t id)
{
   const float *levels = (const float *)g->patches.data + offset / 4;
   const struct vpu_tess_pattern *pattern =
      vpu_tess_pattern(&g->tess_cache, &g->state->tess, levels);
   if (!vpu_allocated(g->worker, (void *)pattern))
      return false;

   unsigned base = list->num_vertices, end = base + pattern->num_points;
   unsigned count = pattern->num_corners / list->size;
   wave_registers *waves = vpu_reserve(
      g->worker, &g->domain_points, (end / VP870_LANES + 1) * sizeof(*waves));
   if (!waves ||
       !vpu_reserve_primitives(g, &g->tessellated, list, list->count + count))
      return false;

   /* The last point also fills the rest of its wave. */
   for (unsigned i = base; count && i < align(end, VP870_LANES); i++) {
      unsigned wave = i / VP870_LANES, lane = i % VP870_LANES;
      unsigned point = MIN2(i, end - 1) - base;

      waves[wave][VP870_TES_V_PATCH][lane] = offset;
      waves[wave][VP870_TES_V_PRIMITIVE_ID][lane] = id;
      waves[wave][VP870_TES_V_U][lane] = fui(pattern->u[point]);
      waves[wave][VP870_TES_V_V][lane] = fui(pattern->v[point]);
   }

   uint32_t *restrict corners = list->corners + list->count * list->size;
   for (unsigned i = 0; i < count * list->size; i++)
      corners[i] = base + pattern->corners[i];
   for (unsigned i = 0; i < count; i++)
      list->ids[list->count + i] = id;
   if (list->flags)
      memset(list->flags + list->count, VPU_ALL_EDGES | VPU_STARTS_OUTLINE,
             count);

   list->num_vertices = count ? end : base;
   list->count += count;
   return true;
}

static bool
evaluate(struct vpu_geometry *g, struct vpu_primitives *list,
         unsigned num_patches)
{
   const struct vp870_stage_state *stage =
      vpu_stage(g->state, VP870_STAGE_TESS_EVAL);
   wave_registers *waves = g->domain_points.data;

   if (!vpu_reserve_vertices(g, VP870_STAGE_TESS_EVAL, &g->tess_vertices, list,
                             list->num_vertices) ||
       !vpu_bind(g->worker, stage, stage->program, 1))
      return false;

   struct vp870_frame *frame = g->worker->frames[0];
   frame->local[VP870_DESC_INPUT] =
      vpu_descriptor(g->patches.data, num_patches * patch_bytes(g->state));

   for (unsigned i = 0; i < list->num_vertices; i += VP870_LANES) {
      memcpy(frame->v, waves[i / VP870_LANES], sizeof(*waves));
      frame->s[VP870_TES_S_VERTICES_IN] = g->state->tess.vertices_out;
      if (!vpu_shade_wave(g, VP870_STAGE_TESS_EVAL, list, i))
         return false;
   }

   g->counts.tes_invocations += list->num_vertices;
   return vpu_pass_on(g, list);
}

bool
vpu_run_tessellation(struct vpu_geometry *g,
                     const struct vpu_primitives *patches)
{
   const struct vp870_tess_state *tess = &g->state->tess;
   unsigned size = tess->domain == VP870_TESS_ISOLINES ? 2 : 3;

   if (!run_control_stage(g, patches))
      return false;

   for (unsigned i = 0; i < patches->count;) {
      struct vpu_primitives list = {.size = tess->point_mode ? 1 : size};

      for (; i < patches->count && list.num_vertices < GROUP_VERTICES; i++) {
         if (!add_patch(g, &list, i * patch_bytes(g->state), patches->ids[i]))
            return false;
      }

      if (list.count && !evaluate(g, &list, patches->count))
         return false;
   }

   return true;
}
