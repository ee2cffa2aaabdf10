/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's counters as driver queries, for GALLIUM_HUD and
 * AMD_performance_monitor. vp870_query.c takes their snapshots.
 */

#include "vp870_inspect.h"

#define COUNTER(name, field, type, needs)                                      \
   {name, offsetof(struct vp870_statistics, field) / sizeof(uint64_t),         \
    PIPE_DRIVER_QUERY_TYPE_##type, needs}

static const struct counter {
   const char *name;
   unsigned word;
   enum pipe_driver_query_type type;
   enum vp870_profile_flag needs;
} counters[] = {
   COUNTER("primitives", clipper_invocations, UINT64, VP870_PROFILE_WAVES),
   COUNTER("primitives-culled", culled_primitives, UINT64,
           VP870_PROFILE_CULLING),
   COUNTER("tiles-rejected", hidden_blocks, UINT64, VP870_PROFILE_WAVES),
   COUNTER("fragment-waves", fragment_waves, UINT64, VP870_PROFILE_WAVES),
   COUNTER("lane-occupancy", fs_invocations, FLOAT, VP870_PROFILE_WAVES),
   COUNTER("texture-fetches", texture_fetches, UINT64, VP870_PROFILE_FETCHES),
   COUNTER("geometry-time", geometry_ns, MICROSECONDS, VP870_PROFILE_TIME),
   COUNTER("raster-time", raster_ns, MICROSECONDS, VP870_PROFILE_TIME),
   COUNTER("fragment-time", fragment_ns, MICROSECONDS, VP870_PROFILE_TIME),
   COUNTER("compute-time", compute_ns, MICROSECONDS, VP870_PROFILE_TIME),
};

static const struct counter *
counter_of(unsigned query_type)
{
   return &counters[query_type - PIPE_QUERY_DRIVER_SPECIFIC];
}

void
vp870_counter_toggled(struct vp870_context *ctx, unsigned query_type,
                      int change)
{
   if (query_type < PIPE_QUERY_DRIVER_SPECIFIC)
      return;

   const unsigned flag = counter_of(query_type)->needs;
   unsigned *open = &ctx->open_counters[util_logbase2(flag)];

   *open += change;
   ctx->profile = *open ? ctx->profile | flag : ctx->profile & ~flag;
   if (flag == VP870_PROFILE_FETCHES)
      vp870_dirty_descriptors(ctx);
}

void
vp870_count_fetches(struct vp870_context *ctx, struct vp870_batch *batch,
                    struct vp870_stage_bindings *stage)
{
   struct vp870_statistics *totals =
      (struct vp870_statistics *)ctx->statistics->data;

   vp870_batch_use(batch, &ctx->statistics->object, VP870_WRITE);
   stage->state.fetch_counter = vp870_address(&totals->texture_fetches);
   stage->state.first_texture = stage->shader->info.bindings.first_texture;
   stage->state.texture_count = stage->shader->num_textures;
}

void
vp870_counter_result(unsigned query_type, const struct vp870_statistics *begin,
                     const struct vp870_statistics *end,
                     union pipe_query_result *result)
{
   const struct counter *counter = counter_of(query_type);
   const uint64_t change = ((const uint64_t *)end)[counter->word] -
                           ((const uint64_t *)begin)[counter->word];
   const uint64_t lanes =
      (end->fragment_waves - begin->fragment_waves) * VP870_LANES;

   /* The HUD and OpenGL disagree on how a percentage is stored. */
   if (counter->type == PIPE_DRIVER_QUERY_TYPE_FLOAT)
      result->f = lanes ? 100.0f * (float)change / (float)lanes : 0.0f;
   else
      result->u64 = counter->type == PIPE_DRIVER_QUERY_TYPE_MICROSECONDS
                       ? change / 1000
                       : change;
}

static int
get_driver_query_info(struct pipe_screen *screen, unsigned index,
                      struct pipe_driver_query_info *info)
{
   if (!info)
      return ARRAY_SIZE(counters);
   if (index >= ARRAY_SIZE(counters))
      return 0;

   *info = (struct pipe_driver_query_info){
      .name = counters[index].name,
      .query_type = PIPE_QUERY_DRIVER_SPECIFIC + index,
      .type = counters[index].type,
      .result_type = PIPE_DRIVER_QUERY_RESULT_TYPE_AVERAGE,
   };
   return 1;
}

static int
get_driver_query_group_info(struct pipe_screen *screen, unsigned index,
                            struct pipe_driver_query_group_info *info)
{
   if (info && index == 0) {
      *info = (struct pipe_driver_query_group_info){
         .name = "VPU",
         .max_active_queries = ARRAY_SIZE(counters),
         .num_queries = ARRAY_SIZE(counters),
      };
   }

   return !info || index == 0;
}

void
vp870_screen_init_counters(struct vp870_screen *screen)
{
   screen->base.get_driver_query_info = get_driver_query_info;
   screen->base.get_driver_query_group_info = get_driver_query_group_info;
}
