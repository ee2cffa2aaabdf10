/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU inside another's process: faults, forks, exits and limits. */

#include <fenv.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/os_time.h"
#include "vpu/tests/rig.h"
#include "vpu/vpu_options.h"

#ifdef __SANITIZE_THREAD__
#define HAS_THREAD_SANITIZER true
#else
#define HAS_THREAD_SANITIZER false
#endif

static const char endless_program[] = ".stage fragment\nloop\nendloop\n";

static void
begin_with_triangle(struct rig *rig)
{
   const struct rig_vertex vertices[] = {{-9.7f, -9.1f, 0, 3},
                                         {700.3f, 0.1f, 0, 3},
                                         {0.3f, 500.7f, 0, 3}};

   rig_begin(rig, 1);
   rig_set_vertices(rig, vertices, 3);
}

static uint32_t
fault_of(struct rig *rig)
{
   vp870_vpu_wait(rig->vpu, rig_submit(rig, VP870_SUBMIT_FLUSH), UINT64_MAX);

   uint32_t fault = rig->fault;
   rig->fault = VP870_FAULT_NONE;
   return fault;
}

static void
check_draws(struct rig *rig)
{
   rig_clear(rig, 0, 5);
   rig_draw(rig, VP870_TRIANGLES, 0, 3);
   rig_finish(rig);
   CHECK(rig->color[0][9][9] == 6 && rig->color[0][140][200] == 5, "pixels");
}

static void
test_bad_packets(void)
{
   struct rig rig;

   begin_with_triangle(&rig);
   rig_draw(&rig, VP870_PATCHES + 1, 0, 3);
   CHECK(fault_of(&rig) == VP870_FAULT_BAD_PACKET, "topology");

   rig_draw(&rig, VP870_TRIANGLES, 0, 3)->header.size += 8;
   CHECK(fault_of(&rig) == VP870_FAULT_BAD_PACKET, "size");

   rig.vertex.num_descriptors = 0;
   rig_draw(&rig, VP870_TRIANGLES, 0, 3);
   CHECK(fault_of(&rig) == VP870_FAULT_BAD_PACKET, "descriptors");
   rig.vertex.num_descriptors = 1;

   rig.linkage.varyings[0].back = 2;
   rig_draw(&rig, VP870_TRIANGLES, 0, 3);
   CHECK(fault_of(&rig) == VP870_FAULT_BAD_PACKET, "slot");
   rig.linkage.varyings[0].back = 1;

   check_draws(&rig);
   rig_end(&rig);
}

static void
test_hang_spares_other_work(void)
{
   struct rig guilty, innocent;

   setenv("VP870_HANG_TIMEOUT", "0.05", 1);
   begin_with_triangle(&guilty);
   begin_with_triangle(&innocent);

   guilty.fragment.program = rig_program(&guilty, endless_program);
   rig_draw(&guilty, VP870_TRIANGLES, 0, 3);
   rig_submit(&guilty, VP870_SUBMIT_FLUSH);
   check_draws(&innocent);

   rig_clear(&guilty, 0, 9);
   CHECK(fault_of(&guilty) == VP870_FAULT_HANG, "the fault");
   CHECK(guilty.color[0][0][0] == 0, "later work is skipped");

   rig_end(&guilty);
   rig_end(&innocent);
}

static void
test_flush_needs_no_wait(void)
{
   struct rig rig;

   begin_with_triangle(&rig);
   rig_draw(&rig, VP870_TRIANGLES, 0, 3);

   uint64_t fence = rig_submit(&rig, VP870_SUBMIT_FLUSH);
   for (unsigned i = 0; i < 20000 && vp870_vpu_completed(rig.vpu) < fence; i++)
      os_time_sleep(1000);

   CHECK(vp870_vpu_completed(rig.vpu) == fence && rig.color[0][9][9] == 1,
         "after sleeping");
   rig_end(&rig);
}

static void
test_rounding_mode_is_kept(void)
{
   struct rig nearest, upward;

   begin_with_triangle(&nearest);
   begin_with_triangle(&upward);
   nearest.fragment.program = upward.fragment.program =
      rig_program(&nearest, ".stage fragment\n"
                            "p1 = coverage 0\n"
                            "v1 = pixelx\n"
                            "v1 = fmul v1, q8\n"
                            "v1 = fadd v1, q11\n"
                            "sttile 0, p1, v1\n");

   rig_draw(&nearest, VP870_TRIANGLES, 0, 3);
   rig_finish(&nearest);

   fesetround(FE_UPWARD);
   rig_draw(&upward, VP870_TRIANGLES, 0, 3);
   rig_finish(&upward);

   volatile float tiny = 1e-30f;
   CHECK(1 + tiny > 1, "the caller still rounds up");
   fesetround(FE_TONEAREST);

   CHECK(nearest.color[0][9][9] &&
            !memcmp(nearest.color, upward.color, sizeof(*upward.color)),
         "pictures");
   rig_end(&upward);
   rig_end(&nearest);
}

/* The child draws, then exits in the middle of a shader that never ends. */
static void
test_fork_and_exit(void)
{
   struct rig rig;
   int status;

   setenv("VP870_HANG_TIMEOUT", "0", 1);
   begin_with_triangle(&rig);
   rig_draw(&rig, VP870_TRIANGLES, 0, 3)->instance_count = 50;
   rig_submit(&rig, VP870_SUBMIT_FLUSH);

   pid_t child = fork();
   if (child == 0) {
      alarm(60);
      CHECK(rig.color[0][9][9] == 50, "the parent's work is done once");
      check_draws(&rig);

      rig.fragment.program = rig_program(&rig, endless_program);
      rig_draw(&rig, VP870_TRIANGLES, 0, 3);
      CHECK(!vp870_vpu_wait(rig.vpu, rig_submit(&rig, VP870_SUBMIT_FLUSH),
                            20000000),
            "a timed wait gives up");
      exit(0);
   }

   check_draws(&rig);
   CHECK(waitpid(child, &status, 0) == child && status == 0, "%#x", status);
   rig_end(&rig);
}

static void
test_thread_option(void)
{
   static const char *const bad[] = {"0", "-1", "2.5", "two", "3x", "9999"};
   struct vpu_options usual, options;

   unsetenv("VP870_THREADS");
   vpu_options_read(&usual);

   for (unsigned i = 0; i < ARRAY_SIZE(bad); i++) {
      setenv("VP870_THREADS", bad[i], 1);
      vpu_options_read(&options);
      CHECK(options.threads == usual.threads, "%s", bad[i]);
   }

   setenv("VP870_THREADS", "37", 1);
   vpu_options_read(&options);
   CHECK(options.threads == 37, "%u", options.threads);
}

static void
test_cgroup_quota(void)
{
   /* A name with no text is a directory. */
   static const char *const tree[][2] = {
      {"a"},
      {"a/b"},
      {"cpu"},
      {"a/cpu.max", "250000 100000\n"},
      {"a/b/cpu.max", "max 100000\n"},
      {"cpu/cpu.cfs_quota_us", "50000\n"},
      {"cpu/cpu.cfs_period_us", "10000\n"},
      {"unified", "0::/a/b\n"},
      {"legacy", "4:memory:/a\n3:cpu,cpuacct:/hidden\n"},
      {"free", "0::/\n"},
   };
   char root[] = "/tmp/vp870-cgroup-XXXXXX";

   CHECK(mkdtemp(root) && !chdir(root), "%s", root);
   for (unsigned i = 0; i < ARRAY_SIZE(tree); i++) {
      FILE *file = tree[i][1] ? fopen(tree[i][0], "w") : NULL;

      CHECK(file ? fputs(tree[i][1], file) >= 0 && !fclose(file)
                 : !mkdir(tree[i][0], 0700),
            "%s", tree[i][0]);
   }

   CHECK(vpu_cgroup_processors("unified", root) == 3, "an ancestor's quota");
   CHECK(vpu_cgroup_processors("legacy", root) == 5, "a container's root");
   CHECK(vpu_cgroup_processors("free", root) == UINT_MAX, "no quota");
   CHECK(vpu_cgroup_processors("missing", root) == UINT_MAX, "no groups");

   for (unsigned i = ARRAY_SIZE(tree); i-- > 0;)
      remove(tree[i][0]);
   remove(root);
}

int
main(void)
{
   for (unsigned i = 0; i < 2; i++) {
      setenv("VP870_THREADS", i ? "4" : "1", 1);
      test_bad_packets();
      test_flush_needs_no_wait();
      rig_for_each_executor(test_rounding_mode_is_kept);
      rig_for_each_executor(test_hang_spares_other_work);

      /* The thread sanitizer cannot follow a child that starts threads. */
      if (!HAS_THREAD_SANITIZER)
         test_fork_and_exit();
   }

   test_thread_option();
   test_cgroup_quota();
   return 0;
}
