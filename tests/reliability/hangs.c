/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Long loops run to their end, and endless ones reset only their own context.
 */

#include <time.h>

#include "rig.h"

/* With no buffer bound, `stop` reads as zero. */
#define ENDLESS(declarations, rest)                                            \
   GLSL "layout(std430) buffer B { volatile uint stop; };\n" declarations      \
        "\nvoid main() { while (stop == 0u); " rest " }"

static const char white[] = GLSL "void main() { gl_FragColor = vec4(1); }\n";
static const char evaluation[] =
   GLSL "layout(triangles) in;\n"
        "void main() {\n"
        "   gl_Position = vec4(gl_TessCoord, 1);\n"
        "}\n";

static const struct endless_shader {
   GLenum stage;
   const char *source;
} endless_shaders[] = {
   {GL_VERTEX_SHADER, ENDLESS("", "gl_Position = gl_Vertex;")},
   {GL_TESS_CONTROL_SHADER,
    ENDLESS("layout(vertices = 32) out;", "gl_TessLevelOuter[0] = 1.0;")},
   {GL_TESS_EVALUATION_SHADER,
    ENDLESS("layout(triangles) in;", "gl_Position = vec4(1);")},
   {GL_GEOMETRY_SHADER,
    ENDLESS("layout(triangles) in; layout(points, max_vertices = 1) out;",
            "gl_Position = vec4(1); EmitVertex();")},
   {GL_FRAGMENT_SHADER, ENDLESS("", "gl_FragColor = vec4(1);")},
   {GL_COMPUTE_SHADER, ENDLESS("layout(local_size_x = 64) in;", "")},
   {GL_COMPUTE_SHADER, GLSL "layout(local_size_x = 64) in;\n"
                            "layout(std430) buffer B { volatile uint stop; };\n"
                            "void main() {\n"
                            "   while (stop == 0u) barrier();\n"
                            "}\n"},
   /* A loop on uniforms alone, which the compiler may move. */
   {GL_FRAGMENT_SHADER, GLSL "uniform float zero;\n"
                             "void main() {\n"
                             "   float x = zero;\n"
                             "   while (x < 1.0) x = x * x + zero;\n"
                             "   gl_FragColor = vec4(x);\n"
                             "}\n"},
};

static void
start_endless(const struct endless_shader *shader)
{
   const GLuint program = glCreateProgram();
   const GLenum stage = shader->stage;
   const bool tessellates =
      stage == GL_TESS_CONTROL_SHADER || stage == GL_TESS_EVALUATION_SHADER;

   program_attach(program, stage, shader->source);
   if (stage == GL_COMPUTE_SHADER) {
      program_link(program);
      glDispatchCompute(1000, 1000, 1);
   } else {
      if (stage != GL_VERTEX_SHADER)
         program_attach(program, GL_VERTEX_SHADER, rig_cover);
      if (stage == GL_TESS_CONTROL_SHADER)
         program_attach(program, GL_TESS_EVALUATION_SHADER, evaluation);
      if (stage != GL_FRAGMENT_SHADER)
         program_attach(program, GL_FRAGMENT_SHADER, white);
      program_link(program);
      rig_canvas(RIG_SIZE, RIG_SIZE);
      glDrawArraysInstanced(tessellates ? GL_PATCHES : GL_TRIANGLES, 0, 3, 500);
   }
   app_check_errors("starting the endless shader");
   glFlush();
}

static void
open_with_short_timeout(void)
{
   setenv("VP870_HANG_TIMEOUT", "0.05", 1);
   rig_open();
}

static void
test_reset(void)
{
   open_with_short_timeout();
   EGLContext innocent = rig_context(EGL_NO_CONTEXT, true);

   for (unsigned i = 0; i < APP_COUNT(endless_shaders); i++) {
      rig_begin_messages();
      EGLContext guilty = rig_context(EGL_NO_CONTEXT, true);
      start_endless(&endless_shaders[i]);

      rig_make_current(innocent);
      rig_check_drawing(i);
      CHECK(glGetGraphicsResetStatus() == GL_NO_ERROR);

      rig_make_current(guilty);
      glFinish();
      CHECK(glGetGraphicsResetStatus() == GL_GUILTY_CONTEXT_RESET);
      glClear(GL_COLOR_BUFFER_BIT);
      CHECK(glGetError() == GL_CONTEXT_LOST);

      /* An application waits for this before it makes a new context. */
      for (unsigned tries = 0; glGetGraphicsResetStatus(); tries++)
         CHECK(tries < 10);
      rig_destroy_context(guilty);

      const char *messages = rig_end_messages();
      CHECK(rig_count_lines(messages) == 1);
      CHECK(strstr(messages, "VP870_HANG_TIMEOUT"));
   }
}

/* An application that never asks about resets must not wait for ever. */
static void
test_unnoticed_reset(void)
{
   GLuint query, result = GL_FALSE;

   open_with_short_timeout();
   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   start_endless(&endless_shaders[4]);
   glEndQuery(GL_SAMPLES_PASSED);

   GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
   CHECK(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 30000000000) !=
         GL_TIMEOUT_EXPIRED);
   glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &result);
   CHECK(result);

   for (unsigned frame = 0; frame < 3; frame++) {
      glBeginQuery(GL_SAMPLES_PASSED, query);
      glClear(GL_COLOR_BUFFER_BIT);
      glDrawArrays(GL_TRIANGLES, 0, 3);
      glEndQuery(GL_SAMPLES_PASSED);
      glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
      rig_pixel(0, 0);
      glFinish();
   }

   rig_destroy_context(eglGetCurrentContext());
   rig_context(EGL_NO_CONTEXT, false);
   rig_check_drawing(1);
}

static void
test_long_loop(void)
{
   rig_open();
   rig_check_loop(rig_start_loop(200000), 200000);

   rig_canvas(1, 1);
   const GLuint program = program_create(
      rig_cover,
      GLSL "uniform int rounds;\n"
           "void main() {\n"
           "   uint value = uint(gl_FragCoord.x);\n"
           "   for (int i = 0; i < rounds; i++) value = value * 69069u + 1u;\n"
           "   gl_FragColor = unpackUnorm4x8(value);\n"
           "}\n");
   uint32_t value = 0;

   program_set_int(program, "rounds", 200000);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   for (unsigned i = 0; i < 200000; i++)
      value = value * 69069 + 1;
   CHECK(rig_pixel(0, 0) == value);
}

/* The time limit is for one group, however long the whole dispatch takes. */
static void
test_long_dispatch(void)
{
   open_with_short_timeout();
   rig_context(EGL_NO_CONTEXT, true);
   rig_start_loop(2000);

   for (unsigned groups = 64;; groups *= 2) {
      const clock_t start = clock();

      glDispatchCompute(64, groups / 64, 1);
      glFinish();
      CHECK(glGetGraphicsResetStatus() == GL_NO_ERROR);
      if (clock() - start > CLOCKS_PER_SEC / 5)
         break;
   }
}

const struct rig_test rig_tests[] = {
   {"reset", test_reset},
   {"unnoticed-reset", test_unnoticed_reset},
   {"long-loop", test_long_loop},
   {"long-dispatch", test_long_dispatch},
   {0},
};
