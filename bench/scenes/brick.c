/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * An antialiased procedural brick pattern on a torus and the wall behind it.
 */

#include "scene.h"

static const char fragment_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform vec3 brick_colour, mortar_colour;\n"
   "const vec2 share = vec2(0.92, 0.84);\n"
   "vec2 brick_up_to(vec2 p) {\n"
   "   return floor(p) * share + max(fract(p) - (1.0 - share), 0.0);\n"
   "}\n"
   "void main() {\n"
   "   vec2 p = uv * vec2(24.0, 30.0);\n"
   "   vec2 width = fwidth(p);\n"
   "   if (fract(p.y * 0.5) > 0.5)\n"
   "      p.x += 0.5;\n"
   "   vec2 cover = (brick_up_to(p + width) - brick_up_to(p)) / width;\n"
   "   float stain = 0.85 + 0.15 * sin(dot(floor(p), vec2(1.7, 4.3)));\n"
   "   vec3 albedo = mix(mortar_colour, brick_colour * stain,\n"
   "                     cover.x * cover.y);\n"
   "   gl_FragColor = vec4(shade(albedo, 1.0), 1.0);\n"
   "}\n";

static GLuint program;
static struct mesh wall, torus;

static void
create(const struct stage *stage)
{
   wall = mesh_create(mesh_square, 1, 1);
   torus = mesh_create(mesh_torus, 64, 32);
   program = program_create(world_vertex_shader, fragment_shader);
   program_set_vec3(program, "brick_colour", vec3(0.8f, 0.3f, 0.2f));
   program_set_vec3(program, "mortar_colour", vec3(0.85f, 0.85f, 0.8f));
   stage_aim(stage, program, vec3(0, 0, 3.6f));
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   program_set_mat4(program, "model", place(vec3(0, 0, -2), 5, -0.2f));
   mesh_draw(&wall);
   program_set_mat4(program, "model", place(vec3(0, 0, 0), 1, 1 + sway(frame)));
   mesh_draw(&torus);
}

const struct scene scene_brick = {
   .name = "brick",
   .summary = "procedural fragment shader",
   .version = 21,
   .create = create,
   .draw = draw,
};
