/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Three small frames for the tests of the tools, saved as PREFIX1.png and so
 * on. Each rests on memory that the host changed and memory that the GPU wrote.
 * The last has one draw for each thing that can happen to a fragment.
 */

#include <stdio.h>
#include <string.h>

#include "common/program.h"
#include "common/target.h"

#define WIDTH  64
#define HEIGHT 48

static void
label(const char *text)
{
   glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 0,
                        GL_DEBUG_SEVERITY_NOTIFICATION, (GLsizei)strlen(text),
                        text);
}

/* The top left quarter. Its primitive 0 is below the rising diagonal. */
static void
draw_quarter(const char *name, float z)
{
   const float corners[][3] = {{-1, 0, z}, {0, 0, z}, {0, 1, z},
                               {-1, 0, z}, {0, 1, z}, {-1, 1, z}};

   label(name);
   glBufferData(GL_ARRAY_BUFFER, sizeof(corners), corners, GL_STREAM_DRAW);
   glVertexPointer(3, GL_FLOAT, 0, NULL);
   glDrawArrays(GL_TRIANGLES, 0, APP_COUNT(corners));
}

static void
draw_shaded(const char *name, const char *vertex_code,
            const char *fragment_code)
{
   char vertex[200], fragment[200];

   snprintf(
      vertex, sizeof(vertex),
      "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color; %s }",
      vertex_code);
   snprintf(fragment, sizeof(fragment),
            "void main() { gl_FragColor = gl_Color; %s }", fragment_code);

   GLuint program = program_create(vertex, fragment);

   draw_quarter(name, 0);
   glUseProgram(0);
   glDeleteProgram(program);
}

static void
draw_with(GLenum test, const char *name, float z)
{
   glEnable(test);
   draw_quarter(name, z);
   glDisable(test);
}

static void
draw_every_fate(void)
{
   glDepthFunc(GL_LEQUAL);
   glStencilFunc(GL_EQUAL, 5, 0xff);
   glAlphaFunc(GL_LESS, 0.5f);
   glCullFace(GL_FRONT);
   glScissor(40, 0, 8, 8);
   glColor4ub(10, 20, 30, 255);

   draw_with(GL_DEPTH_TEST, "near", 0);
   glColor4ub(200, 100, 50, 255);
   draw_with(GL_DEPTH_TEST, "far", 0.5f);
   draw_with(GL_STENCIL_TEST, "stencil", 0);
   draw_with(GL_ALPHA_TEST, "alpha", 0);
   draw_with(GL_CULL_FACE, "cull", 0);
   draw_with(GL_SCISSOR_TEST, "scissor", 0);
   draw_shaded("discard", "", "if (gl_FragCoord.x < 20.0) discard;");
   draw_shaded(
      "unused NaN", "",
      "float x = gl_FragCoord.x - 20.0; if (x > 0.0) gl_FragColor.g = sqrt(x);");
   draw_shaded("vertex NaN", "gl_Position.x = sqrt(gl_Vertex.z - 2.0);", "");
   draw_shaded("NaN", "",
               "gl_FragColor.r = 2.0 * sqrt(gl_FragCoord.x - 20.0);");

   /* The colours of the last three vertices are past the buffer's end. */
   glColorPointer(4, GL_UNSIGNED_BYTE, 24, NULL);
   glEnableClientState(GL_COLOR_ARRAY);
   glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
   draw_quarter("</script><img src=x onerror=\"document.title='run'\">\033[2J",
                0);
   glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

/* Adds a textured triangle to what the earlier frames left. */
static void
draw_trail(const struct target *trail, int frame)
{
   const uint8_t texel[] = {255, 80 * frame, 0, 255};

   label("trail");
   target_bind(trail);
   glTexSubImage2D(GL_TEXTURE_2D, 0, frame % 2, frame / 2, 1, 1, GL_RGBA,
                   GL_UNSIGNED_BYTE, texel);
   glEnable(GL_TEXTURE_2D);
   glBegin(GL_TRIANGLES);
   for (int i = 0; i < 3; i++) {
      glTexCoord2i(i == 1, i == 2);
      glVertex2f(0.45f * (float)(frame - 3 + (i == 1)), i == 2 ? 0.7f : -0.8f);
   }
   glEnd();
   glDisable(GL_TEXTURE_2D);
   target_resolve(trail);
}

int
main(int argc, char **argv)
{
   static const uint8_t texels[16] = {0, 0, 255, 255, 0, 255, 0, 255};
   GLuint buffer;

   if (argc != 2 || !app_open(21, APP_COMPATIBILITY))
      app_fail("usage: %s PREFIX", argv[0]);

   const struct target trail = target_create(WIDTH / 2, HEIGHT / 2, 4);

   glClearColor(0.2f, 0.2f, 0.2f, 1);
   glClear(GL_COLOR_BUFFER_BIT);

   const struct target screen = target_create(WIDTH, HEIGHT, 0);

   glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                texels);
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
   glGenBuffers(1, &buffer);
   glBindBuffer(GL_ARRAY_BUFFER, buffer);
   glEnableClientState(GL_VERTEX_ARRAY);

   for (int frame = 1; frame <= 3; frame++) {
      char path[4096];

      draw_trail(&trail, frame);
      label("background");
      target_bind(&screen);
      glClearColor(0, 0, 0.2f * (float)frame, 1);
      glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT |
              GL_STENCIL_BUFFER_BIT);
      glBindFramebuffer(GL_READ_FRAMEBUFFER, trail.resolved);
      glBlitFramebuffer(0, 0, WIDTH / 2, HEIGHT / 2, WIDTH / 2, 0, WIDTH,
                        HEIGHT / 2, GL_COLOR_BUFFER_BIT, GL_NEAREST);
      if (frame == 3)
         draw_every_fate();

      app_check_errors("drawing");
      snprintf(path, sizeof(path), "%s%d.png", argv[1], frame);
      target_write_png(&screen, path);
   }

   app_close();
   return 0;
}
