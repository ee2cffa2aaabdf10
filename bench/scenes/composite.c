/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A desktop compositor's frame: wallpaper, translucent windows at one texel a
 * pixel, scaled thumbnails, and one window's new contents uploaded.
 */

#include <string.h>

#include "scene.h"

#define WINDOW_COUNT 8
#define UPDATE_SIZE  48

static const char vertex_shader[] =
   "#version 120\n"
   "uniform vec4 rectangle;\n"
   "attribute vec3 position;\n"
   "varying vec2 uv;\n"
   "void main() {\n"
   "   uv = 0.5 * position.xy + 0.5;\n"
   "   gl_Position = vec4(rectangle.xy + uv * rectangle.zw, 0.0, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "uniform sampler2D surface;\n"
   "varying vec2 uv;\n"
   "void main() { gl_FragColor = texture2D(surface, uv); }\n";

static GLuint wallpaper, windows[WINDOW_COUNT];
static GLint rectangle;
static struct mesh square;
static int window_width, window_height;

static void
create(const struct stage *stage)
{
   const struct target *screen = &stage->target;

   window_width = 2 * screen->width / 5 + UPDATE_SIZE;
   window_height = screen->height / 2 + UPDATE_SIZE;
   wallpaper =
      texture_card(screen->width, screen->height, 0, vec3(0.3f, 0.45f, 0.7f));
   for (int i = 0; i < WINDOW_COUNT; i++)
      windows[i] = texture_card(window_width, window_height, 12, palette(i));

   square = mesh_create(mesh_square, 1, 1);
   rectangle = glGetUniformLocation(
      program_create(vertex_shader, fragment_shader), "rectangle");
   glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

static void
draw_surface(const struct target *screen, GLuint texture, int x, int y,
             int width, int height)
{
   float sx = 2 / (float)screen->width, sy = 2 / (float)screen->height;

   glBindTexture(GL_TEXTURE_2D, texture);
   glUniform4f(rectangle, sx * (float)x - 1, sy * (float)y - 1,
               sx * (float)width, sy * (float)height);
   mesh_draw(&square);
}

static void
draw(const struct stage *stage, int frame)
{
   const struct target *screen = &stage->target;
   const int width = screen->width, height = screen->height;
   uint8_t update[UPDATE_SIZE * UPDATE_SIZE * 4];

   memset(update, 255 - frame % 64, sizeof(update));
   glBindTexture(GL_TEXTURE_2D, windows[WINDOW_COUNT - 1]);
   glTexSubImage2D(GL_TEXTURE_2D, 0, width / 5, height / 4, UPDATE_SIZE,
                   UPDATE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, update);

   glDisable(GL_BLEND);
   draw_surface(screen, wallpaper, 0, 0, width, height);

   glEnable(GL_BLEND);
   for (int i = 0; i < WINDOW_COUNT; i++) {
      draw_surface(screen, windows[i], i * width / 13 + frame % 16,
                   (i * 3 % 8 + 2) * height / 21, window_width, window_height);
   }
   for (int i = 0; i < WINDOW_COUNT; i++) {
      draw_surface(screen, windows[i], i * width / WINDOW_COUNT, 0, width / 9,
                   height / 8);
   }
}

const struct scene scene_composite = {
   .name = "composite",
   .summary = "2D compositing",
   .version = 21,
   .create = create,
   .draw = draw,
};
