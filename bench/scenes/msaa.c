/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A field of lit objects, with four samples a pixel and a resolve.
 */

#include "scene.h"

static GLuint program;
static struct mesh shapes[3], ground;

static void
create(const struct stage *stage)
{
   shapes[0] = mesh_create(mesh_sphere, 24, 12);
   shapes[1] = mesh_create(mesh_torus, 28, 12);
   shapes[2] = mesh_create(mesh_knot, 72, 8);
   ground = mesh_create(mesh_square, 1, 1);
   program = program_create(world_vertex_shader, tint_fragment_shader);
   stage_aim(stage, program, vec3(1, 5, 8));
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   for (int i = 0; i < 35; i++) {
      int column = i % 7 - 3, row = 2 - i / 7;
      struct vec3 position = vec3(1.8f * (float)column, 0, 1.8f * (float)row);

      program_set_vec3(program, "tint", palette(i));
      program_set_mat4(program, "model",
                       place(position, 0.65f, (float)i + sway(frame)));
      mesh_draw(&shapes[i % 3]);
   }

   program_set_vec3(program, "tint", vec3(0.5f, 0.5f, 0.5f));
   program_set_mat4(program, "model", ground_plane(-1, 7));
   mesh_draw(&ground);
}

const struct scene scene_msaa = {
   .name = "msaa",
   .summary = "lit scene, 4x multisampled",
   .version = 21,
   .samples = 4,
   .create = create,
   .draw = draw,
};
