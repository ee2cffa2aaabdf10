/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A scientific plot: thin and wide streamlines, and a cloud of points.
 */

#include <math.h>
#include <stdlib.h>

#include "scene.h"

#define STRIP_LENGTH 500

static const char vertex_shader[] =
   "#version 120\n"
   "uniform mat4 camera;\n"
   "attribute vec3 position;\n"
   "varying vec3 tint;\n"
   "void main() {\n"
   "   tint = 0.55 + position * vec3(0.15, 0.3, 0.2);\n"
   "   gl_Position = camera * vec4(position, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "varying vec3 tint;\n"
   "void main() { gl_FragColor = vec4(tint, 1.0); }\n";

static GLuint program;
static int strip_count, point_count;

static void
trace_streamline(struct vec3 *strip, uint32_t *seed)
{
   float radius = noise_uniform(seed, 0.3f, 3);
   float height = noise_uniform(seed, -1, 1);
   float phase = noise_uniform(seed, 0, 2 * PI);

   for (int i = 0; i < STRIP_LENGTH; i++) {
      float angle = phase + 0.016f * (float)i;

      strip[i] = vec3(radius * cosf(angle), height + 0.2f * sinf(2.5f * angle),
                      radius * sinf(angle));
   }
}

static void
create(const struct stage *stage)
{
   strip_count = stage_count(stage, 400);
   point_count = stage_count(stage, 200000);

   size_t count = (size_t)strip_count * STRIP_LENGTH + point_count;
   struct vec3 *vertices = app_alloc(count, sizeof(*vertices));
   struct vec3 *next = vertices;
   uint32_t seed = 3;
   GLuint buffer;

   for (int i = 0; i < strip_count; i++, next += STRIP_LENGTH)
      trace_streamline(next, &seed);
   for (int i = 0; i < point_count; i++, next++) {
      next->x = noise_uniform(&seed, -4, 4);
      next->z = noise_uniform(&seed, -4, 2);
      next->y = 0.3f * sinf(2 * next->x) * cosf(2 * next->z) - 1.5f;
   }

   glGenBuffers(1, &buffer);
   glBindBuffer(GL_ARRAY_BUFFER, buffer);
   glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(count * sizeof(*vertices)),
                vertices, GL_STATIC_DRAW);
   glVertexAttribPointer(ATTRIBUTE_POSITION, 3, GL_FLOAT, GL_FALSE, 0, NULL);
   glEnableVertexAttribArray(ATTRIBUTE_POSITION);
   free(vertices);

   program = program_create(vertex_shader, fragment_shader);
   glEnable(GL_DEPTH_TEST);
   glPointSize(2);
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   stage_aim(stage, program, vec3(10 * sway(frame), 3, 6.5f));
   for (int i = 0; i < strip_count; i++) {
      glLineWidth(i < strip_count / 8 ? 3 : 1);
      glDrawArrays(GL_LINE_STRIP, i * STRIP_LENGTH, STRIP_LENGTH);
   }
   glDrawArrays(GL_POINTS, strip_count * STRIP_LENGTH, point_count);
}

const struct scene scene_lines = {
   .name = "lines",
   .summary = "lines and points",
   .version = 21,
   .create = create,
   .draw = draw,
};
