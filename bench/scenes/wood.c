/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Wood grain from four octaves of noise in a 3D texture.
 */

#include <stdlib.h>

#include "scene.h"

#define NOISE_SIZE 64

static const char fragment_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform sampler3D octaves;\n"
   "void main() {\n"
   "   vec3 p = object_position;\n"
   "   vec4 noise = texture3D(octaves, 0.3 * p) - 0.5;\n"
   "   float wobble = dot(noise, vec4(0.4, 0.1, 0.04, 0.02));\n"
   "   float ring = abs(2.0 * fract(7.0 * (length(p.xy) + wobble)) - 1.0);\n"
   "   float grain = texture3D(octaves, p * vec3(1.5, 1.5, 0.1)).a;\n"
   "   vec3 albedo = mix(vec3(0.8, 0.56, 0.3), vec3(0.45, 0.24, 0.1),\n"
   "                     smoothstep(0.2, 0.9, ring));\n"
   "   gl_FragColor = vec4(shade(albedo * (0.8 + 0.3 * grain), 1.0), 1.0);\n"
   "}\n";

static GLuint program;
static struct mesh board, knot;

static void
create_noise(void)
{
   const int count = 4 * NOISE_SIZE * NOISE_SIZE * NOISE_SIZE;
   uint8_t *texels = app_alloc(count, 1);

   for (int i = 0; i < count; i++) {
      int period = 4 << i % 4, texel = i / 4;
      int x = texel % NOISE_SIZE, y = texel / NOISE_SIZE % NOISE_SIZE;
      int z = texel / (NOISE_SIZE * NOISE_SIZE);
      float scale = (float)period / NOISE_SIZE;

      texels[i] =
         (uint8_t)(255 * noise_smooth(scale * (float)x, scale * (float)y,
                                      scale * (float)z, period));
   }
   texture_create(GL_TEXTURE_3D, GL_LINEAR, GL_REPEAT);
   glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, NOISE_SIZE, NOISE_SIZE, NOISE_SIZE,
                0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
   free(texels);
}

static void
create(const struct stage *stage)
{
   create_noise();
   board = mesh_create(mesh_square, 1, 1);
   knot = mesh_create(mesh_knot, 192, 16);
   program = program_create(world_vertex_shader, fragment_shader);
   stage_aim(stage, program, vec3(0, 0, 3.4f));
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   program_set_mat4(program, "model",
                    place(vec3(0, 0, 0), 1, 1.3f + sway(frame)));
   mesh_draw(&knot);
   program_set_mat4(program, "model", place(vec3(0, 0, -2), 3, -0.3f));
   mesh_draw(&board);
}

const struct scene scene_wood = {
   .name = "wood",
   .summary = "3D-texture noise",
   .version = 21,
   .create = create,
   .draw = draw,
};
