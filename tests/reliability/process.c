/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Forks and exits while the VPU is working.
 */

#include <pthread.h>
#include <stdatomic.h>

#include "cache_directory.h"
#include "rig.h"

#define ROUNDS 300000

static GLuint loop;

static void
draw_in_new_context(void)
{
   rig_context(EGL_NO_CONTEXT, false);
   rig_check_drawing(100);
}

/* The loop adds to its buffer, so running it twice would show. */
static void
carry_on_in_old_context(void)
{
   rig_check_loop(loop, ROUNDS);
   rig_check_drawing(101);
}

static void
start_again(void)
{
   app_close();
   rig_open();
   rig_check_drawing(102);
   app_close();
}

static void
do_nothing(void)
{
}

static void
fork_a_grandchild(void)
{
   loop = rig_start_loop(ROUNDS);
   rig_in_child(carry_on_in_old_context);
   rig_check_loop(loop, ROUNDS);
}

static void
test_fork(void)
{
   static void (*const children[])(void) = {
      draw_in_new_context, carry_on_in_old_context, start_again,
      do_nothing,          fork_a_grandchild,
   };

   rig_open();
   for (unsigned i = 0; i < APP_COUNT(children); i++) {
      rig_check_drawing(i);
      loop = rig_start_loop(ROUNDS);
      rig_in_child(children[i]);
      rig_check_loop(loop, ROUNDS);
   }
   app_close();
}

/* Mesa writes the cache on threads of its own, which the child lacks too. */
static void
test_fork_with_cache(void)
{
   cache_directory_create();
   test_fork();
}

static atomic_bool is_over;

/* Each new blend state has the driver compile and load a program. */
static void *
draw_until_over(void *started)
{
   static const GLenum factors[] = {GL_ONE,       GL_SRC_COLOR, GL_DST_COLOR,
                                    GL_SRC_ALPHA, GL_DST_ALPHA, GL_ZERO};
   const unsigned n = APP_COUNT(factors);

   rig_context(EGL_NO_CONTEXT, false);
   rig_canvas(RIG_SIZE, RIG_SIZE);
   rig_pattern_program(1);
   for (unsigned i = 0; !is_over; i++) {
      glEnable(GL_BLEND);
      glBlendFuncSeparate(factors[i % n], factors[i / n % n],
                          factors[i / n / n % n], factors[i / n / n / n % n]);
      glDrawArrays(GL_TRIANGLES, 0, 3);
      glDisable(GL_BLEND);
      glDrawArrays(GL_TRIANGLES, 0, 3);
      rig_check_pattern(1, 8, 8);
      if (i == 0)
         pthread_barrier_wait(started);
   }
   return NULL;
}

static void
test_fork_while_drawing(void)
{
   pthread_barrier_t started;
   pthread_t thread;

   rig_open();
   pthread_barrier_init(&started, NULL, 2);
   CHECK(!pthread_create(&thread, NULL, draw_until_over, &started));
   pthread_barrier_wait(&started);
   for (unsigned i = 0; i < 30; i++)
      rig_in_child(draw_in_new_context);
   is_over = true;
   pthread_join(thread, NULL);
}

static void
exit_during_endless_work(void)
{
   setenv("VP870_HANG_TIMEOUT", "0", 1);
   rig_open();
   rig_start_loop(UINT32_MAX - 1000);
   rig_start_loop(UINT32_MAX - 1000);
   usleep(20000);

   /* The work would take several minutes. */
   alarm(10);
}

static void
exit_with_unflushed_work(void)
{
   rig_open();
   rig_canvas(RIG_SIZE, RIG_SIZE);
   rig_pattern_program(1);
   for (unsigned i = 0; i < 500; i++)
      glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void
draw_at_exit(void)
{
   rig_check_drawing(2);
   app_close();
}

static void
exit_through_a_handler_that_draws(void)
{
   rig_open();
   rig_check_drawing(1);
   atexit(draw_at_exit);
   rig_start_loop(ROUNDS);
}

static void *
wait_for_endless_work(void *started)
{
   rig_context(EGL_NO_CONTEXT, false);
   rig_start_loop(UINT32_MAX - 1000);
   pthread_barrier_wait(started);
   glFinish();
   pause();
   return NULL;
}

static void
exit_while_a_thread_waits(void)
{
   static pthread_barrier_t started;
   pthread_t thread;

   setenv("VP870_HANG_TIMEOUT", "0", 1);
   rig_open();
   pthread_barrier_init(&started, NULL, 2);
   CHECK(!pthread_create(&thread, NULL, wait_for_endless_work, &started));
   pthread_barrier_wait(&started);
   usleep(50000);
   alarm(10);
}

static void
test_exit(void)
{
   rig_in_child(exit_during_endless_work);
   rig_in_child(exit_with_unflushed_work);
   rig_in_child(exit_through_a_handler_that_draws);
   rig_in_child(exit_while_a_thread_waits);
}

const struct rig_test rig_tests[] = {
   {"fork", test_fork},
   {"fork-with-cache", test_fork_with_cache},
   {"fork-while-drawing", test_fork_while_drawing},
   {"exit", test_exit},
   {0},
};
