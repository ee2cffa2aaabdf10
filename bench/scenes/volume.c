/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Casts rays through a density volume, colouring each step from a transfer
 * function and stopping when opaque.
 */

#include <math.h>
#include <stdlib.h>

#include "scene.h"

#define VOLUME_SIZE 96

static const char fragment_shader[] =
   "#version 120\n"
   "varying vec2 screen;\n"
   "uniform sampler3D density;\n"
   "uniform sampler1D transfer;\n"
   "uniform mat4 turn;\n"
   "void main() {\n"
   "   vec3 origin = mat3(turn) * vec3(0.0, 0.0, 1.9) + 0.5;\n"
   "   vec3 ray = mat3(turn) * normalize(vec3(screen, -2.6));\n"
   "   vec3 a = -origin / ray, b = (1.0 - origin) / ray;\n"
   "   vec3 enter = min(a, b), leave = max(a, b);\n"
   "   float t = max(enter.x, max(enter.y, enter.z));\n"
   "   float end = min(leave.x, min(leave.y, leave.z));\n"
   "   vec4 sum = vec4(0.0);\n"
   "   for (; t < end && sum.a < 0.97; t += 1.0 / 32.0) {\n"
   "      float value = texture3D(density, origin + t * ray).r;\n"
   "      vec4 matter = texture1D(transfer, value);\n"
   "      sum += (1.0 - sum.a) * vec4(matter.rgb * matter.a, matter.a);\n"
   "   }\n"
   "   gl_FragColor = sum + (1.0 - sum.a) * vec4(0.1, 0.13, 0.2, 1.0);\n"
   "}\n";

static GLuint program;
static struct mesh square;

static void
create_density(void)
{
   const int count = VOLUME_SIZE * VOLUME_SIZE * VOLUME_SIZE;
   uint8_t *voxels = app_alloc(count, 1);

   for (int i = 0; i < count; i++) {
      int column = i % VOLUME_SIZE, row = i / VOLUME_SIZE % VOLUME_SIZE;
      int slice = i / (VOLUME_SIZE * VOLUME_SIZE);
      float x = 2 * (float)column / VOLUME_SIZE - 1;
      float y = 2 * (float)row / VOLUME_SIZE - 1;
      float z = 2 * (float)slice / VOLUME_SIZE - 1;
      float falloff = fminf(1, fmaxf(0, 2 - 2 * (x * x + y * y + z * z)));

      voxels[i] =
         (uint8_t)(255 * falloff * noise_smooth(4 * x, 4 * y, 4 * z, 8));
   }
   texture_create(GL_TEXTURE_3D, GL_LINEAR, GL_CLAMP_TO_EDGE);
   glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE8, VOLUME_SIZE, VOLUME_SIZE,
                VOLUME_SIZE, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, voxels);
   free(voxels);
}

static void
create(const struct stage *stage)
{
   static const uint8_t transfer[][4] = {
      {0, 0, 0, 0},        {30, 60, 200, 3},     {40, 120, 220, 8},
      {60, 200, 180, 12},  {120, 220, 90, 20},   {250, 200, 60, 70},
      {250, 100, 40, 140}, {255, 240, 230, 220},
   };

   create_density();
   glActiveTexture(GL_TEXTURE1);
   texture_create(GL_TEXTURE_1D, GL_LINEAR, GL_CLAMP_TO_EDGE);
   glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, APP_COUNT(transfer), 0, GL_RGBA,
                GL_UNSIGNED_BYTE, transfer);

   square = mesh_create(mesh_square, 1, 1);
   program = program_create(screen_vertex_shader, fragment_shader);
   program_set_int(program, "transfer", 1);
   program_set_float(program, "aspect", stage_aspect(stage));
}

static void
draw(const struct stage *stage, int frame)
{
   program_set_mat4(program, "turn",
                    mat4_rotate(0.6f + sway(frame), vec3(0.5f, 1, 0)));
   mesh_draw(&square);
}

const struct scene scene_volume = {
   .name = "volume",
   .summary = "volume rendering",
   .version = 21,
   .create = create,
   .draw = draw,
};
