/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Tests the Mesa patch that lets glRasterPos run a vertex shader that samples.
 */

#include <math.h>
#include <stdio.h>

#include "common/program.h"

#define SHADER(sampler, lookup)                                                \
   "uniform " sampler " s; void main() {"                                      \
   "   vec4 c = gl_MultiTexCoord0;"                                            \
   "   gl_Position = gl_Vertex; gl_FrontColor = " lookup "; }"

static unsigned failures;

static void
use_vertex_shader(const char *source)
{
   glUseProgram(
      program_create(source, "void main() { gl_FragColor = gl_Color; }"));
}

static void
expect(const char *what, float s, float t, float r, float lod, int expected)
{
   float colour[4];

   glTexCoord4f(s, t, r, lod);
   glRasterPos2f(0, 0);
   glGetFloatv(GL_CURRENT_RASTER_COLOR, colour);
   app_check_errors(what);
   if (!(fabsf(colour[0] * 255 - expected) < 0.5f)) {
      printf("%s: got %g, expected %d\n", what, colour[0] * 255, expected);
      failures++;
   }
}

static void
upload(GLenum target, int level, int size, const GLubyte *texels)
{
   glTexImage2D(target, level, GL_LUMINANCE8, size, size, 0, GL_LUMINANCE,
                GL_UNSIGNED_BYTE, texels);
}

static void
set_2d(GLenum name, GLint value)
{
   glTexParameteri(GL_TEXTURE_2D, name, value);
}

static void
test_2d(void)
{
   use_vertex_shader(SHADER("sampler2D", "texture2DLod(s, c.xy, c.w)"));
   upload(GL_TEXTURE_2D, 0, 2, (const GLubyte[]){20, 40, 80, 160});
   upload(GL_TEXTURE_2D, 1, 1, (const GLubyte[]){220});

   expect("bilinear", 0.5f, 0.5f, 0, 0, 75);
   expect("bilinear across the edge", 0, 0.25f, 0, 0, 30);
   expect("between levels", 0.25f, 0.25f, 0, 0.25f, 70);
   expect("past the last level", 0.25f, 0.25f, 0, 9, 220);

   set_2d(GL_TEXTURE_MAG_FILTER, GL_NEAREST);
   expect("repeat", -0.25f, 1.25f, 0, 0, 40);
   set_2d(GL_TEXTURE_WRAP_S, GL_MIRRORED_REPEAT);
   expect("mirror below", -0.25f, 0.75f, 0, 0, 80);
   expect("mirror above", 1.25f, 0.75f, 0, 0, 160);
   set_2d(GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
   expect("edge", 7.25f, 0.25f, 0, 0, 40);
   set_2d(GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
   glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR,
                    (const float[]){0.2f, 0.2f, 0.2f, 1});
   expect("border", 7.25f, 0.25f, 0, 0, 51);
}

static void
test_shadow(void)
{
   use_vertex_shader(SHADER("sampler2DShadow", "shadow2DLod(s, c.xyz, c.w)"));
   glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0,
                GL_DEPTH_COMPONENT, GL_FLOAT, (const float[]){0.5f});
   set_2d(GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);

   expect("in front", 0.5f, 0.5f, 0.4f, 0, 255);
   expect("behind", 0.5f, 0.5f, 0.6f, 0, 0);
}

static void
test_cube(void)
{
   use_vertex_shader(SHADER("samplerCube", "textureCubeLod(s, c.xyz, c.w)"));
   glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
   glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
   for (int face = 0; face < 6; face++) {
      const GLubyte n = 10 * face;
      upload(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 2,
             (const GLubyte[]){n, n + 1, n + 2, n + 3});
   }

   expect("+x", 2, 1, 1, 0, 0);
   expect("-x", -2, 1, 1, 0, 11);
   expect("+y", 1, 2, 1, 0, 23);
   expect("-y", 1, -2, 1, 0, 31);
   expect("+z", 1, 1, 2, 0, 41);
   expect("-z", 1, 1, -2, 0, 50);
}

int
main(void)
{
   if (!app_open(21, APP_COMPATIBILITY))
      app_fail("there is no OpenGL 2.1 context");

   glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
   test_2d();
   test_shadow();
   test_cube();
   app_close();
   return failures != 0;
}
