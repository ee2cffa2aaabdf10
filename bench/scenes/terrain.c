/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Hills that run from under the camera into fog, with two trilinear textures.
 */

#include "scene.h"

static const char fragment_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform sampler2D grass, rock;\n"
   "void main() {\n"
   "   vec3 n = normalize(world_normal);\n"
   "   vec3 albedo = mix(texture2D(rock, 9.0 * uv).rgb,\n"
   "                     texture2D(grass, 24.0 * uv).rgb,\n"
   "                     smoothstep(0.75, 0.95, n.y));\n"
   "   vec3 lit = albedo * (0.3 + max(dot(n, sun), 0.0));\n"
   "   float clarity = exp(-0.02 * distance(eye, world_position));\n"
   "   gl_FragColor = vec4(mix(vec3(0.6, 0.7, 0.8), lit, clarity), 1.0);\n"
   "}\n";

static GLuint program;
static struct mesh hills;

static struct vec3
hill(float u, float v)
{
   float height = 5 * noise_smooth(8 * u, 8 * v, 0, 8) +
                  1.2f * noise_smooth(24 * u, 24 * v, 0, 24);

   return vec3(60 * u - 30, height - 5, 20 - 60 * v);
}

static void
create(const struct stage *stage)
{
   hills = mesh_create(hill, stage_side(stage, 96), stage_side(stage, 96));
   texture_clouds(512, vec3(0.4f, 0.7f, 0.25f));
   glActiveTexture(GL_TEXTURE1);
   texture_clouds(512, vec3(0.7f, 0.6f, 0.5f));

   program = program_create(world_vertex_shader, fragment_shader);
   program_set_int(program, "rock", 1);
   program_set_mat4(program, "model", mat4_identity());
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   stage_aim(stage, program, vec3(10 * sway(frame), 3, 12));
   mesh_draw(&hills);
}

const struct scene scene_terrain = {
   .name = "terrain",
   .summary = "mipmapped terrain",
   .version = 21,
   .create = create,
   .draw = draw,
};
