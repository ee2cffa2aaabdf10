/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The choice of an executor, and what a program says that it needs. */

#include <string.h>

#include "c11/threads.h"
#include "vpu/exec/vp870_interp.h"

#define NUM_THREADS 8

static unsigned failures;

static void
expect(bool holds, const char *what)
{
   if (!holds) {
      printf("not so that %s\n", what);
      failures++;
   }
}

#define EXPECT(condition) expect(condition, #condition)

static enum vp870_executor
select_with(const char *name)
{
   setenv("VP870_EXECUTOR", name, true);
   return vp870_executor_select();
}

static void
test_selection(void)
{
   const enum vp870_executor best = select_with("");

   EXPECT(vp870_executor_available(best));
   EXPECT(select_with("sse9") == best);

   for (unsigned executor = 0; executor < VP870_NUM_EXECUTORS; executor++) {
      const bool available = vp870_executor_available(executor);

      EXPECT(available == (executor <= best));
      EXPECT(select_with(vp870_executor_name(executor)) ==
             (available ? executor : best));
   }
}

static struct vp870_program *
create(const char *text)
{
   struct vp870_binary *binary = vp870_assemble(text, strlen(text), NULL);
   struct vp870_program *program =
      vp870_program_create(select_with(""), binary, "test", NULL);

   free(binary);
   return program;
}

static void
test_needs(void)
{
   struct vp870_program *program = create(".stage fragment\n.scratch 128\n"
                                          "v1 = ffma u6, c9, q20\n"
                                          "v1 = load 10, v1, 500\n"
                                          "v1 = load s30, v1, 0\n"
                                          "v1 = load 7, v1, 0\n"
                                          "sttile 4, p0, v1");
   const struct vp870_program_info *info = vp870_program_info(program);

   EXPECT(info->stage == VP870_STAGE_FRAGMENT && info->scratch_bytes == 128);
   EXPECT(info->uniform_words == 7 && info->constant_words == 10);
   EXPECT(info->primitive_words == 21 && info->num_planes == 5);
   EXPECT(info->num_descriptors == 3 && !info->has_barrier);
   vp870_program_destroy(program);
}

static int
run_once(void *program)
{
   struct vp870_frame *frame = vp870_frame_create();
   uint32_t output[2 * VP870_LANES] = {0};

   frame->local[VP870_DESC_OUTPUT] =
      (struct vp870_descriptor){vp870_address(output), 64};
   vp870_program_run(program, frame);
   vp870_frame_destroy(frame);
   return output[VP870_LANES - 1];
}

/* All the threads want the code that the first run makes. */
static void
test_first_run(void)
{
   for (unsigned round = 0; round < 50; round++) {
      struct vp870_program *program =
         create(".stage compute\nv5 = laneid\nstoreb 4, 0, 0, 0xffff, v5");
      thrd_t threads[NUM_THREADS];

      for (unsigned i = 0; i < NUM_THREADS; i++)
         thrd_create(&threads[i], run_once, program);

      for (unsigned i = 0; i < NUM_THREADS; i++) {
         int last_lane;

         thrd_join(threads[i], &last_lane);
         EXPECT(last_lane == VP870_LANES - 1);
      }

      vp870_program_destroy(program);
   }
}

int
main(void)
{
   test_selection();
   test_needs();
   test_first_run();
   return failures != 0;
}
