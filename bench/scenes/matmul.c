/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Multiplies two matrices in storage buffers, a shared-memory tile at a time.
 */

#include <stdlib.h>

#include "scene.h"

#define TILE 16

static const char compute_shader[] =
   "#version 430\n"
   "layout(local_size_x = 16, local_size_y = 16) in;\n"
   "layout(std430, binding = 0) readonly buffer A { float a[]; };\n"
   "layout(std430, binding = 1) readonly buffer B { float b[]; };\n"
   "layout(std430, binding = 2) writeonly buffer C { float c[]; };\n"
   "uniform int n;\n"
   "shared float tile_a[16][16], tile_b[16][16];\n"
   "void main() {\n"
   "   ivec2 at = ivec2(gl_GlobalInvocationID.xy);\n"
   "   ivec2 local = ivec2(gl_LocalInvocationID.xy);\n"
   "   float sum = 0.0;\n"
   "   for (int base = 0; base < n; base += 16) {\n"
   "      tile_a[local.y][local.x] = a[at.y * n + base + local.x];\n"
   "      tile_b[local.y][local.x] = b[(base + local.y) * n + at.x];\n"
   "      barrier();\n"
   "      for (int k = 0; k < 16; k++)\n"
   "         sum += tile_a[local.y][k] * tile_b[k][local.x];\n"
   "      barrier();\n"
   "   }\n"
   "   c[at.y * n + at.x] = 0.5 + 8.0 * sum / float(n);\n"
   "}\n";

static GLuint buffers[3];
static int order;

static void
create(const struct stage *stage)
{
   order = TILE * stage_side(stage, 16);

   size_t count = (size_t)order * order;
   float *values = app_alloc(count, sizeof(*values));
   uint32_t seed = 4;

   glGenBuffers(APP_COUNT(buffers), buffers);
   for (GLuint i = 0; i < APP_COUNT(buffers); i++) {
      for (size_t k = 0; k < count; k++)
         values[k] = noise_uniform(&seed, -1, 1);
      glBindBufferBase(GL_SHADER_STORAGE_BUFFER, i, buffers[i]);
      glBufferData(GL_SHADER_STORAGE_BUFFER,
                   (GLsizeiptr)(count * sizeof(*values)), values,
                   GL_STATIC_DRAW);
   }
   free(values);
   program_set_int(program_create_compute(compute_shader), "n", order);
}

static void
draw(const struct stage *stage, int frame)
{
   glDispatchCompute(order / TILE, order / TILE, 1);
   glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT | GL_PIXEL_BUFFER_BARRIER_BIT);
}

static void
show(const struct stage *stage)
{
   GLuint texture = texture_create(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP_TO_EDGE);

   glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffers[2]);
   glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, order, order, 0, GL_RED, GL_FLOAT,
                NULL);
   stage_show_texture(stage, texture, order, order);
}

const struct scene scene_matmul = {
   .name = "matmul",
   .summary = "compute: tiled matrix product",
   .version = 43,
   .profile = APP_CORE,
   .create = create,
   .draw = draw,
   .show = show,
};
