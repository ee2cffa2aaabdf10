/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gallium's fences, each a counted reference to one of the VPU's. */

#include "vp870_screen.h"

struct pipe_fence_handle {
   struct pipe_reference reference;
   uint64_t vpu_fence;
};

struct pipe_fence_handle *
vp870_fence_create(uint64_t vpu_fence)
{
   struct pipe_fence_handle *fence = malloc(sizeof(*fence));

   if (fence) {
      pipe_reference_init(&fence->reference, 1);
      fence->vpu_fence = vpu_fence;
   }

   return fence;
}

static void
fence_reference(struct pipe_screen *pscreen, struct pipe_fence_handle **slot,
                struct pipe_fence_handle *fence)
{
   if (pipe_reference(*slot ? &(*slot)->reference : NULL,
                      fence ? &fence->reference : NULL))
      free(*slot);

   *slot = fence;
}

/* A fence that could not be allocated was waited for instead. */
uint64_t
vp870_fence_value(const struct pipe_fence_handle *fence)
{
   return fence ? fence->vpu_fence : 0;
}

static bool
fence_finish(struct pipe_screen *pscreen, struct pipe_context *pctx,
             struct pipe_fence_handle *fence, uint64_t timeout)
{
   return vp870_vpu_wait(vp870_screen(pscreen)->vpu, vp870_fence_value(fence),
                         timeout);
}

void
vp870_screen_init_fences(struct vp870_screen *screen)
{
   screen->base.fence_reference = fence_reference;
   screen->base.fence_finish = fence_finish;
}
