/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * One lit mesh of a million triangles, most of them smaller than a pixel.
 */

#include <math.h>

#include "scene.h"

static GLuint program;
static struct mesh mesh;

static struct vec3
rippled_torus(float u, float v)
{
   struct vec3 p = mesh_torus(u, v);

   p.y *= 1 + 0.12f * sinf(48 * PI * u) * sinf(12 * PI * v);
   return p;
}

static void
create(const struct stage *stage)
{
   mesh = mesh_create(rippled_torus, stage_side(stage, 1000),
                      stage_side(stage, 500));
   program = program_create(world_vertex_shader, tint_fragment_shader);
   program_set_vec3(program, "tint", vec3(0.85f, 0.7f, 0.4f));
   stage_aim(stage, program, vec3(0, 0, 3.5f));
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   program_set_mat4(program, "model",
                    place(vec3(0, 0, 0), 1, 0.9f + sway(frame)));
   mesh_draw(&mesh);
}

const struct scene scene_mesh = {
   .name = "mesh",
   .summary = "a million small lit triangles",
   .version = 21,
   .create = create,
   .draw = draw,
};
