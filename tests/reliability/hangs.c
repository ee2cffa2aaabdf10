/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Long loops run to their end, and endless ones reset only their own context.
 */

#include <pthread.h>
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

static const struct endless_shader *chosen_shader;

static bool
is_done(GLsync fence)
{
   return glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 0) !=
          GL_TIMEOUT_EXPIRED;
}

static GLsync
new_fence(void)
{
   return glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
}

/* It waits for the VPU in each of the ways that an application can. */
static void
carry_on(void)
{
   GLuint query, result = GL_FALSE;

   rig_context(EGL_NO_CONTEXT, true);
   rig_check_drawing(1);

   const struct rig_canvas canvas = rig_canvas(512, 512);

   rig_pattern_program(2);
   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glEndQuery(GL_SAMPLES_PASSED);
   while (!result && !usleep(1000))
      glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &result);

   for (uint32_t frame = 0; frame < 10; frame++) {
      glDrawArrays(GL_TRIANGLES, 0, 3);
      glFlush();
   }
   glTextureSubImage2D(canvas.texture, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                       &(uint32_t){77});
   CHECK(rig_pixel(0, 0) == 77 && rig_pixel(1, 0) == rig_pattern(2, 1, 0));
   CHECK(glGetGraphicsResetStatus() == GL_NO_ERROR);
   rig_destroy_context(eglGetCurrentContext());
}

static void
open_with_no_timeout(void)
{
   setenv("VP870_HANG_TIMEOUT", "0", 1);
   rig_open();
}

static void
carry_on_past_the_current_context(void)
{
   EGLContext stuck = eglGetCurrentContext();
   GLsync fence = new_fence();

   carry_on();
   rig_make_current(stuck);
   CHECK(!is_done(fence));
}

static void
pass_a_hang(void)
{
   open_with_no_timeout();
   start_endless(chosen_shader);
   carry_on_past_the_current_context();
}

static void *
hang_and_wait(void *started)
{
   rig_context(EGL_NO_CONTEXT, false);
   start_endless(chosen_shader);
   pthread_barrier_wait(started);
   glFinish();
   pause();
   return NULL;
}

static void
pass_two_waiting_threads(void)
{
   static pthread_barrier_t started;
   pthread_t thread;

   open_with_no_timeout();
   pthread_barrier_init(&started, NULL, 3);
   for (unsigned i = 0; i < 2; i++)
      CHECK(!pthread_create(&thread, NULL, hang_and_wait, &started));
   pthread_barrier_wait(&started);
   carry_on();
}

/* Each invocation is quick, so these never count as hangs. */
static void
pass_the_largest_draw(void)
{
   static const uint32_t command[] = {UINT32_MAX, UINT32_MAX, UINT32_MAX - 9,
                                      0};

   rig_open();
   rig_canvas(1, 1);
   rig_pattern_program(1);
   rig_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof(command), command);
   glDrawArraysIndirect(GL_TRIANGLE_FAN, NULL);
   carry_on_past_the_current_context();
}

static void
pass_the_largest_dispatch(void)
{
   rig_open();
   rig_start_loop(1);
   glDispatchCompute(UINT16_MAX, UINT16_MAX, UINT16_MAX);
   carry_on_past_the_current_context();
}

static void
test_others_carry_on(void)
{
   for (unsigned i = 0; i < APP_COUNT(endless_shaders); i++) {
      setenv("VP870_THREADS", i & 1 ? "1" : "2", 1);
      chosen_shader = &endless_shaders[i];
      rig_in_child(pass_a_hang);
      if (i == 4 || i == 5)
         rig_in_child(pass_two_waiting_threads);
   }
   rig_in_child(pass_the_largest_draw);
   rig_in_child(pass_the_largest_dispatch);
}

static GLuint
copy_word(GLuint buffer)
{
   const GLuint copy = rig_buffer(GL_COPY_WRITE_BUFFER, 4, NULL);

   glCopyNamedBufferSubData(buffer, copy, 0, 0, 4);
   glFlush();
   return copy;
}

/* A context stays behind a slow one whose memory it uses or whose fence it
 * waits for, and so does one that depends on it in turn.
 */
static void
test_overtaking_keeps_order(void)
{
   const GLbitfield access =
      GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
   uint32_t word = 0;
   GLuint gate;
   GLsync fences[4];

   open_with_no_timeout();
   EGLContext slow = eglGetCurrentContext();
   const GLuint written = rig_buffer(GL_SHADER_STORAGE_BUFFER, 4, &word);

   glCreateBuffers(1, &gate);
   glNamedBufferStorage(gate, 4, &word, access);
   volatile uint32_t *stop = glMapNamedBufferRange(gate, 0, 4, access);

   program_create_compute(
      ENDLESS("layout(local_size_x = 1) in;\n"
              "layout(std430, binding = 1) buffer W { uint written; };",
              "written = stop;"));
   glBindBuffersBase(GL_SHADER_STORAGE_BUFFER, 0, 2, (GLuint[]){gate, written});
   glDispatchCompute(1, 1, 1);
   fences[0] = new_fence();

   GLuint copy = written;

   for (unsigned i = 1; i < 3; i++) {
      rig_context(slow, false);
      copy = copy_word(copy);
      fences[i] = new_fence();
   }

   rig_context(slow, false);
   glWaitSync(fences[0], 0, GL_TIMEOUT_IGNORED);
   fences[3] = new_fence();

   carry_on();
   rig_make_current(slow);
   for (unsigned i = 0; i < APP_COUNT(fences); i++)
      CHECK(!is_done(fences[i]));

   *stop = 870;
   glGetNamedBufferSubData(copy, 0, 4, &word);
   CHECK(word == 870);
   glClientWaitSync(fences[3], 0, GL_TIMEOUT_IGNORED);
   carry_on();
}

const struct rig_test rig_tests[] = {
   {"reset", test_reset},
   {"unnoticed-reset", test_unnoticed_reset},
   {"long-loop", test_long_loop},
   {"long-dispatch", test_long_dispatch},
   {"others-carry-on", test_others_carry_on},
   {"overtaking-keeps-order", test_overtaking_keeps_order},
   {0},
};
