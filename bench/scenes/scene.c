/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Shaders, cameras and textures that several scenes share.
 */

#include "scene.h"

#include <math.h>
#include <stdlib.h>

const char world_vertex_shader[] =
   "#version 120\n"
   "uniform mat4 model, camera;\n"
   "attribute vec3 position, normal;\n"
   "attribute vec2 texcoord;\n"
   "varying vec3 object_position, world_position, world_normal;\n"
   "varying vec2 uv;\n"
   "void main() {\n"
   "   vec4 world = model * vec4(position, 1.0);\n"
   "   object_position = position;\n"
   "   world_position = world.xyz;\n"
   "   world_normal = mat3(model) * normal;\n"
   "   uv = texcoord;\n"
   "   gl_Position = camera * world;\n"
   "}\n";

const char screen_vertex_shader[] =
   "#version 120\n"
   "uniform float aspect;\n"
   "attribute vec3 position;\n"
   "varying vec2 screen;\n"
   "void main() {\n"
   "   screen = position.xy * vec2(aspect, 1.0);\n"
   "   gl_Position = vec4(position, 1.0);\n"
   "}\n";

const char tint_fragment_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform vec3 tint;\n"
   "void main() { gl_FragColor = vec4(shade(tint, 1.0), 1.0); }\n";

float
stage_aspect(const struct stage *stage)
{
   return (float)stage->target.width / (float)stage->target.height;
}

int
stage_count(const struct stage *stage, int count)
{
   return (int)ceilf((float)count * stage->load);
}

int
stage_side(const struct stage *stage, int side)
{
   return (int)ceilf((float)side * sqrtf(stage->load));
}

struct mat4
stage_camera(const struct stage *stage, struct vec3 eye)
{
   return mat4_multiply(mat4_perspective(0.8f, stage_aspect(stage), 0.2f, 80),
                        mat4_look_at(eye, vec3(0, 0, 0)));
}

void
stage_aim(const struct stage *stage, GLuint program, struct vec3 eye)
{
   glUseProgram(program);
   program_set_mat4(program, "camera", stage_camera(stage, eye));
   program_set_vec3(program, "eye", eye);
}

void
stage_hide_surfaces(void)
{
   glEnable(GL_DEPTH_TEST);
   glEnable(GL_CULL_FACE);
}

void
stage_clear(void)
{
   glClearColor(0.1f, 0.13f, 0.2f, 1);
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

float
sway(int frame)
{
   return 0.05f * sinf(0.7f * (float)frame);
}

struct mat4
place(struct vec3 position, float size, float angle)
{
   return mat4_multiply(mat4_translate(position.x, position.y, position.z),
                        mat4_multiply(mat4_scale(size, size, size),
                                      mat4_rotate(angle, vec3(1, 0.4f, 0.2f))));
}

struct mat4
ground_plane(float height, float size)
{
   return mat4_multiply(place(vec3(0, height, 0), size, 0),
                        mat4_rotate(-PI / 2, vec3(1, 0, 0)));
}

struct vec3
palette(int index)
{
   float hue = 2.4f * (float)index;

   return vec3(0.6f + 0.35f * cosf(hue), 0.6f + 0.35f * cosf(hue - 2.1f),
               0.6f + 0.35f * cosf(hue + 2.1f));
}

GLuint
texture_create(GLenum target, GLenum min_filter, GLenum wrap)
{
   GLuint texture;

   glGenTextures(1, &texture);
   glBindTexture(target, texture);
   glTexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)min_filter);
   glTexParameteri(target, GL_TEXTURE_WRAP_S, (GLint)wrap);
   glTexParameteri(target, GL_TEXTURE_WRAP_T, (GLint)wrap);
   glTexParameteri(target, GL_TEXTURE_WRAP_R, (GLint)wrap);
   return texture;
}

static float
card_opacity(int x, int y, int width, int height, int border)
{
   if (!border)
      return 1;

   float dx = fmaxf(0, (float)(abs(2 * x + 1 - width) - width + 2 * border));
   float dy = fmaxf(0, (float)(abs(2 * y + 1 - height) - height + 2 * border));
   return fmaxf(0, 1 - hypotf(dx, dy) / (float)(2 * border));
}

static void
upload_clouds(int width, int height, int border, struct vec3 colour)
{
   uint8_t *texels = app_alloc((size_t)width * height, 4);
   uint8_t *next = texels;

   for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
         float u = (float)x / (float)width, v = (float)y / (float)height;
         float alpha = 255 * card_opacity(x, y, width, height, border);
         float light = 0.4f + 0.35f * noise_smooth(8 * u, 8 * v, 0, 8) +
                       0.25f * noise_smooth(64 * u, 64 * v, 0, 64);

         *next++ = (uint8_t)(alpha * light * colour.x);
         *next++ = (uint8_t)(alpha * light * colour.y);
         *next++ = (uint8_t)(alpha * light * colour.z);
         *next++ = (uint8_t)alpha;
      }
   }
   glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA,
                GL_UNSIGNED_BYTE, texels);
   free(texels);
}

GLuint
texture_clouds(int size, struct vec3 colour)
{
   GLuint texture =
      texture_create(GL_TEXTURE_2D, GL_LINEAR_MIPMAP_LINEAR, GL_REPEAT);

   upload_clouds(size, size, 0, colour);
   glGenerateMipmap(GL_TEXTURE_2D);
   return texture;
}

GLuint
texture_card(int width, int height, int border, struct vec3 colour)
{
   GLuint texture = texture_create(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP_TO_EDGE);

   upload_clouds(width, height, border, colour);
   return texture;
}

void
stage_show_texture(const struct stage *stage, GLuint texture, int width,
                   int height)
{
   GLuint source;

   glGenFramebuffers(1, &source);
   glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
   glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                          GL_TEXTURE_2D, texture, 0);
   glBlitFramebuffer(0, 0, width, height, 0, 0, stage->target.width,
                     stage->target.height, GL_COLOR_BUFFER_BIT, GL_LINEAR);
   glDeleteFramebuffers(1, &source);
}
