/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs GL2 tests and reports what fails.
 */

#include "rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/target.h"

#define TOLERANCE 0.005f

const char rig_vertex_shader[] =
   "void main() { gl_Position = gl_Vertex; gl_TexCoord0 = gl_MultiTexCoord0; }";

static const char *description;
static unsigned checks, failures;

void
rig_describe(const char *what)
{
   description = what;
}

void
rig_check(bool passed, const char *what, int line)
{
   checks++;
   failures += !passed;
   if (!passed)
      printf("FAIL %s (line %d): %s\n", description, line, what);
}

const float *
rig_pixel(int x, int y)
{
   static float pixel[4];
   glReadPixels(x, y, 1, 1, GL_RGBA, GL_FLOAT, pixel);
   return pixel;
}

void
rig_check_pixel(int x, int y, const float expected[4], int line)
{
   const float *got = rig_pixel(x, y);
   bool matches = true;
   char text[200];

   for (int i = 0; i < 4; i++)
      matches &= fabsf(got[i] - expected[i]) <= TOLERANCE;
   snprintf(text, sizeof(text), "got %g %g %g %g, not %g %g %g %g", got[0],
            got[1], got[2], got[3], expected[0], expected[1], expected[2],
            expected[3]);
   rig_check(matches, text, line);
}

GLhandle
rig_shader(GLenum type, const char *source)
{
   GLhandle shader = glCreateShaderObjectGL2(type);
   glLoadShaderGL2(shader, 1, &source, NULL);
   bool compiled = glCompileShaderGL2(shader);
   rig_check(compiled, glGetInfoLogGL2(shader), __LINE__);
   return shader;
}

GLhandle
rig_program(const char *vertex, const char *fragment)
{
   GLhandle program = glCreateProgramObjectGL2();
   const char *sources[] = {vertex, fragment};

   for (unsigned i = 0; i < APP_COUNT(sources); i++) {
      if (sources[i]) {
         GLhandle shader = rig_shader(GL_VERTEX_SHADER_GL2 + i, sources[i]);
         glAttachShaderObjectGL2(program, shader);
         glDeleteObjectGL2(shader);
      }
   }
   return program;
}

GLhandle
rig_use(const char *vertex, const char *fragment)
{
   GLhandle program = rig_program(vertex, fragment);
   bool used = glLinkProgramGL2(program) && glUseProgramObjectGL2(program);
   rig_check(used, glGetInfoLogGL2(program), __LINE__);
   return program;
}

GLhandle
rig_use_expression(GLenum stage, const char *declarations,
                   const char *expression)
{
   bool is_vertex = stage == GL_VERTEX_SHADER_GL2;
   char source[2048];

   snprintf(source, sizeof(source),
            "%s\nvarying vec4 result;\n"
            "void main() { %s = %s; }",
            declarations,
            is_vertex ? "gl_Position = gl_Vertex; result" : "gl_FragColor",
            expression);
   if (!is_vertex)
      return rig_use(rig_vertex_shader, source);
   return rig_use(
      source, "varying vec4 result; void main() { gl_FragColor = result; }");
}

GLint
rig_location(const char *uniform)
{
   return glGetUniformLocationGL2(glGetHandleGL2(GL_PROGRAM_OBJECT_GL2),
                                  uniform, -1);
}

void
rig_quad(void)
{
   glBegin(GL_TRIANGLE_STRIP);
   for (int i = 0; i < 4; i++) {
      glTexCoord2i(i & 1, i >> 1);
      glVertex2i((i & 1) * 2 - 1, (i & 2) - 1);
   }
   glEnd();
}

static void
open_context(void)
{
   if (!app_open(33, APP_COMPATIBILITY) ||
       !app_has_extension("GL_GL2_shader_objects"))
      app_fail("the driver lacks the GL2 extensions");

   GLint colour;
   target_create(RIG_SIZE, RIG_SIZE, 0);
   glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                                         GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
                                         &colour);
   glBindRenderbuffer(GL_RENDERBUFFER, colour);
   glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, RIG_SIZE, RIG_SIZE);
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

int
rig_main(const struct rig_test *tests, unsigned count)
{
   setvbuf(stdout, NULL, _IOLBF, 0);
   for (unsigned i = 0; i < count; i++) {
      open_context();
      rig_describe(tests[i].name);
      tests[i].run();
      rig_describe(tests[i].name);
      CHECK_ERROR(GL_NO_ERROR);
      app_close();
   }

   printf("%u passed, %u failed\n", checks - failures, failures);
   return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
