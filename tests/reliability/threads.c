/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The application's threads, and the number and manners of the driver's.
 */

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <time.h>

#include "rig.h"

#define THREADS 6

static EGLContext first_context;
static GLuint shared_texture, shared_program;

/* Each thread copies the shared texture with the shared program, by turns with
 * work of its own, and changes state so that the program needs new variants.
 */
static void *
use_shared_objects(void *argument)
{
   const unsigned index = *(unsigned *)argument;

   for (unsigned round = 0; round < 2; round++) {
      EGLContext context = rig_context(first_context, false);

      rig_check_drawing(10 + index * 2 + round);

      const struct rig_canvas canvas = rig_canvas(RIG_SIZE, RIG_SIZE);
      GLuint sampler;

      glCreateSamplers(1, &sampler);
      glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
      glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
      glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S,
                          index & 1 ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE);
      glBindSampler(0, sampler);
      glBindTextureUnit(0, shared_texture);
      glUseProgram(shared_program);
      glBlendFunc(GL_ONE, GL_ONE);
      for (unsigned frame = 0; frame < 10; frame++) {
         (frame & 1 ? glEnable : glDisable)(GL_BLEND);
         glClear(GL_COLOR_BUFFER_BIT);
         glDrawArrays(GL_TRIANGLES, 0, 3);
         if (frame & 2)
            glFlush();
         rig_check_pattern(1, RIG_SIZE, RIG_SIZE);
      }

      /* The context goes with its work in flight. */
      glDrawArrays(GL_TRIANGLES, 0, 3);
      rig_delete_canvas(canvas);
      rig_destroy_context(context);
   }
   return NULL;
}

static void
test_shared_objects(void)
{
   pthread_t threads[THREADS];
   unsigned indices[THREADS];

   rig_open();
   first_context = eglGetCurrentContext();
   shared_texture = rig_canvas(RIG_SIZE, RIG_SIZE).texture;
   rig_pattern_program(1);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   shared_program = program_create(
      rig_cover, GLSL "uniform sampler2D image;\n"
                      "void main() {\n"
                      "   gl_FragColor = texture(image, gl_FragCoord.xy /\n"
                      "      textureSize(image, 0));\n"
                      "}\n");
   glFinish();

   for (unsigned i = 0; i < THREADS; i++) {
      indices[i] = i;
      CHECK(
         !pthread_create(&threads[i], NULL, use_shared_objects, &indices[i]));
   }
   for (unsigned i = 0; i < THREADS; i++)
      pthread_join(threads[i], NULL);
   app_close();
}

/* One context's slow drawing is seen by another that only waits on a fence. */
static void
test_fence_between_contexts(void)
{
   rig_open();
   const GLuint buffer = rig_start_loop(300000);
   const GLuint texture = rig_canvas(RIG_SIZE, RIG_SIZE).texture;

   rig_pattern_program(1);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);

   rig_context(eglGetCurrentContext(), false);
   glWaitSync(fence, 0, GL_TIMEOUT_IGNORED);
   glCopyImageSubData(texture, GL_TEXTURE_2D, 0, 0, 0, 0,
                      rig_canvas(RIG_SIZE, RIG_SIZE).texture, GL_TEXTURE_2D, 0,
                      0, 0, 0, RIG_SIZE, RIG_SIZE, 1);
   rig_check_pattern(1, RIG_SIZE, RIG_SIZE);
   rig_check_loop(buffer, 300000);
}

/* Keeps every worker busy without lending them this thread. */
static void
occupy_workers(void)
{
   rig_start_loop(50000);
   glDispatchCompute(64, 1, 1);
   CHECK(glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
                          GL_SYNC_FLUSH_COMMANDS_BIT,
                          30000000000) != GL_TIMEOUT_EXPIRED);
}

static long
count_workers(void)
{
   rig_open();
   CHECK(rig_status("Threads:") == 1);
   occupy_workers();
   return rig_status("Threads:") - 1;
}

static void
use_one_processor(void)
{
   cpu_set_t one;

   CPU_ZERO(&one);
   CPU_SET(sched_getcpu(), &one);
   CHECK(!sched_setaffinity(0, sizeof(one), &one));
   CHECK(count_workers() == 1);
}

static void
ask_for_three_threads(void)
{
   setenv("VP870_THREADS", "3", 1);
   CHECK(count_workers() == 3);
}

static void
test_thread_count(void)
{
   unsetenv("VP870_THREADS");
   rig_in_child(use_one_processor);
   rig_in_child(ask_for_three_threads);
}

static void
test_idle(void)
{
   struct rusage before, after;

   ask_for_three_threads();

   /* Workers spin briefly, which on a busy machine can be some time later. */
   for (unsigned attempt = 0;; attempt++) {
      const clock_t start = clock();

      CHECK(attempt < 20);
      getrusage(RUSAGE_SELF, &before);
      usleep(300000);
      getrusage(RUSAGE_SELF, &after);
      if (after.ru_nvcsw - before.ru_nvcsw <= 1 &&
          clock() - start < CLOCKS_PER_SEC / 500)
         break;
   }
}

static void
test_no_threads(void)
{
   pthread_attr_t attributes;

   /* No address space has room for this stack. */
   pthread_attr_init(&attributes);
   CHECK(!pthread_attr_setstacksize(&attributes, SIZE_MAX / 4 + 1));
   CHECK(!pthread_setattr_default_np(&attributes));

   setenv("VP870_THREADS", "3", 1);
   CHECK(count_workers() == 0);
   rig_check_drawing(1);
}

const struct rig_test rig_tests[] = {
   {"shared-objects", test_shared_objects},
   {"fence-between-contexts", test_fence_between_contexts},
   {"thread-count", test_thread_count},
   {"idle", test_idle},
   {"no-threads", test_no_threads},
   {0},
};
