/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Compute dispatches. */

#include "vp870_context.h"

static void
launch_grid(struct pipe_context *pctx, const struct pipe_grid_info *info)
{
   struct vp870_context *ctx = vp870_context(pctx);
   struct vp870_stage_bindings *stage = &ctx->stages[VP870_STAGE_COMPUTE];
   uint32_t *groups = ctx->grid.num_groups;
   const uint32_t *size = ctx->grid.group_size;
   size_t bytes = 0;

   memcpy(ctx->grid.group_size, info->block, sizeof(ctx->grid.group_size));
   memcpy(groups, info->grid, sizeof(ctx->grid.num_groups));
   if (info->indirect &&
       !vp870_read_buffer(ctx, info->indirect, info->indirect_offset,
                          sizeof(ctx->grid.num_groups), groups))
      return;

   /* Indirect counts beyond the limit are undefined, and must not hang. */
   for (unsigned i = 0; i < 3; i++) {
      if (!groups[i] || groups[i] > UINT16_MAX)
         return;
   }

   stage->shader = stage->bound;
   stage->dirty |= VP870_STAGE_DIRTY_UNIFORMS;
   if (!stage->shader || !vp870_condition_passes(ctx) ||
       !vp870_select_program(ctx, VP870_STAGE_COMPUTE, &bytes))
      return;

   struct vp870_batch *batch = vp870_batch_reserve(ctx, bytes);
   if (!batch)
      return;

   const uint64_t state = vp870_emit_stage(ctx, batch, VP870_STAGE_COMPUTE);
   const uint64_t statistics = vp870_use_statistics(ctx, batch);

   vp870_emit(batch, dispatch, DISPATCH, .stage = state,
              .statistics = statistics, .profile = ctx->profile,
              .groups = {groups[0], groups[1], groups[2]},
              .group_size = {size[0], size[1], size[2]},
              .shared_bytes = stage->shader->nir->info.shared_size +
                              info->variable_shared_mem);
}

void
vp870_context_init_compute(struct pipe_context *pctx)
{
   pctx->launch_grid = launch_grid;
}
