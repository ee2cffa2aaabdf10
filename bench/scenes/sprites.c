/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Rotated, tinted, blended sprites, streamed into one buffer each frame.
 */

#include <math.h>

#include "scene.h"

struct vertex {
   float x, y, u, v;
   uint8_t colour[4];
};

static const char vertex_shader[] =
   "#version 120\n"
   "attribute vec2 position, texcoord;\n"
   "attribute vec4 colour;\n"
   "varying vec2 uv;\n"
   "varying vec4 tint;\n"
   "void main() {\n"
   "   uv = texcoord;\n"
   "   tint = colour;\n"
   "   gl_Position = vec4(position, 0.0, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "uniform sampler2D image;\n"
   "varying vec2 uv;\n"
   "varying vec4 tint;\n"
   "void main() { gl_FragColor = tint * texture2D(image, uv); }\n";

static struct vertex *vertices;
static int sprite_count;

static void
create(const struct stage *stage)
{
   const GLsizei stride = sizeof(struct vertex);
   GLuint buffer;

   sprite_count = stage_count(stage, 1500);
   vertices = app_alloc(sprite_count, 6 * sizeof(*vertices));
   texture_card(128, 128, 48, vec3(1, 1, 1));
   program_create(vertex_shader, fragment_shader);

   glGenBuffers(1, &buffer);
   glBindBuffer(GL_ARRAY_BUFFER, buffer);
   glVertexAttribPointer(ATTRIBUTE_POSITION, 2, GL_FLOAT, GL_FALSE, stride,
                         (void *)offsetof(struct vertex, x));
   glVertexAttribPointer(ATTRIBUTE_TEXCOORD, 2, GL_FLOAT, GL_FALSE, stride,
                         (void *)offsetof(struct vertex, u));
   glVertexAttribPointer(ATTRIBUTE_COLOUR, 4, GL_UNSIGNED_BYTE, GL_TRUE, stride,
                         (void *)offsetof(struct vertex, colour));
   glEnableVertexAttribArray(ATTRIBUTE_POSITION);
   glEnableVertexAttribArray(ATTRIBUTE_TEXCOORD);
   glEnableVertexAttribArray(ATTRIBUTE_COLOUR);

   glEnable(GL_BLEND);
   glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

static void
draw(const struct stage *stage, int frame)
{
   static const float corners[6][2] = {{0, 0}, {1, 0}, {0, 1},
                                       {0, 1}, {1, 0}, {1, 1}};
   uint32_t seed = 1;

   for (int i = 0; i < sprite_count; i++) {
      float x = noise_uniform(&seed, -1, 1), y = noise_uniform(&seed, -1, 1);
      float size = noise_uniform(&seed, 0.08f, 0.3f);
      float angle = (float)i + 0.05f * (float)frame;
      float c = size * cosf(angle), s = size * sinf(angle);
      struct vec3 tint = palette(i);

      for (int k = 0; k < 6; k++) {
         float u = corners[k][0], v = corners[k][1];

         vertices[6 * i + k] = (struct vertex){
            .x = x + (c * (u - 0.5f) - s * (v - 0.5f)) / stage_aspect(stage),
            .y = y + s * (u - 0.5f) + c * (v - 0.5f),
            .u = u,
            .v = v,
            .colour = {(uint8_t)(220 * tint.x), (uint8_t)(220 * tint.y),
                       (uint8_t)(220 * tint.z), 220},
         };
      }
   }

   stage_clear();
   glBufferData(GL_ARRAY_BUFFER,
                (GLsizeiptr)(sizeof(*vertices) * 6 * sprite_count), vertices,
                GL_STREAM_DRAW);
   glDrawArrays(GL_TRIANGLES, 0, 6 * sprite_count);
}

const struct scene scene_sprites = {
   .name = "sprites",
   .summary = "blended, textured sprites",
   .version = 21,
   .create = create,
   .draw = draw,
};
