/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * One seed of the draw-state fuzzer.
 */

#include "state.h"

struct world world;

/* Reading back is rare, since waiting would hide mistakes in ordering. */
static const struct {
   void (*take)(void);
   int weight;
} steps[] = {
   {step_draw, 16},         {step_shading, 4},
   {step_blend, 3},         {step_rasteriser, 3},
   {step_depth_stencil, 3}, {step_viewport, 1},
   {step_bind_target, 3},   {step_clear, 2},
   {step_blit, 6},          {step_upload, 1},
   {step_copy, 2},          {step_mipmap, 2},
   {step_read, 2},          {glFlush, 1},
};

static void
take_step(void)
{
   int total = 0;
   size_t i = 0;

   for (size_t j = 0; j < APP_COUNT(steps); j++)
      total += steps[j].weight;
   for (int lot = random_below(total); lot >= steps[i].weight; i++)
      lot -= steps[i].weight;

   steps[i].take();
   app_check_errors("the last step");
}

void
fuzz_run(unsigned long seed)
{
   world = (struct world){.rarity = PICK(3, 6, 12, 50)};

   for (int i = random_between(2, 4); i > 0; i--)
      add_random_texture();
   for (int i = 0; i < NUM_TARGETS; i++)
      make_target(&world.targets[i]);

   step_bind_target();
   for (int i = random_between(10, 90); i > 0; i--)
      take_step();

   for (int i = 0; i < world.num_textures; i++) {
      hash_texture(&world.textures[i]);
      glDeleteTextures(1, &world.textures[i].name);
   }
   for (int i = 0; i < NUM_TARGETS; i++)
      glDeleteFramebuffers(1, &world.targets[i].name);
}
