/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The state that a host process owns: its floating-point mode, signals, stacks
 * and right to executable memory, and the variables that its user sets.
 */

#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/time.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "common/target.h"
#include "rig.h"

/* From Linux 6.3, which is newer than some distributions' headers. */
#define SET_MDWE         65
#define REFUSE_EXEC_GAIN 1

#define SMALL_STACK (128 * (size_t)1024)

/* Rounds, underflows, overflows and divides by zero in each kind of stage. The
 * host computes nothing: every input is exact, and none is a constant.
 */
static uint8_t *
draw_inexact_picture(void)
{
   const struct target target = target_create(128, 128, 0);

   program_create(
      GLSL "out float v;\n"
           "void main() {\n"
           "   float i = float(gl_VertexID + 1);\n"
           "   v = 1.0 / (i + 2.0);\n"
           "   gl_Position = vec4(sin(i * 2.0) * 3.0, cos(i * 2.0) * 3.0, v,\n"
           "      1.0 + v);\n"
           "}\n",
      GLSL "in float v;\n"
           "void main() {\n"
           "   float tiny = uintBitsToFloat(uint(gl_FragCoord.x) << 17);\n"
           "   float wild = 1.0 / floor(v) + exp2(v * 1000.0);\n"
           "   uint bits = floatBitsToUint(v / gl_FragCoord.y) ^\n"
           "      floatBitsToUint(tiny * v) ^ floatBitsToUint(wild) ^\n"
           "      uint(unpackDouble2x32(double(tiny) / double(v)).x);\n"
           "   gl_FragColor = unpackUnorm4x8(bits);\n"
           "}\n");
   glDrawArrays(GL_TRIANGLES, 0, 30);
   return target_read(&target);
}

static uint8_t *reference;

static void
draw_reference(void)
{
   rig_open();
   memcpy(reference, draw_inexact_picture(), (size_t)128 * 128 * 4);
}

static unsigned
float_mode(void)
{
#ifdef __SSE__
   return _mm_getcsr() & ~_MM_EXCEPT_MASK;
#else
   return fegetround();
#endif
}

static void
check_picture_in_this_mode(void)
{
   const unsigned mode = float_mode();
   uint8_t *picture = draw_inexact_picture();

   CHECK(float_mode() == mode);
   CHECK(!memcmp(picture, reference, (size_t)128 * 128 * 4));
   free(picture);
}

static void
test_float_mode(void)
{
   static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};

   reference = mmap(NULL, (size_t)128 * 128 * 4, PROT_READ | PROT_WRITE,
                    MAP_SHARED | MAP_ANONYMOUS, -1, 0);
   CHECK(reference != MAP_FAILED);
   rig_in_child(draw_reference);
   CHECK(memcmp(reference, reference + 4, (size_t)127 * 128 * 4) != 0);

   /* Threads inherit the mode of the one that starts them. */
   fesetround(modes[0]);
   rig_open();
   for (unsigned i = 0; i < APP_COUNT(modes); i++) {
      fesetround(modes[i]);
      check_picture_in_this_mode();
   }

   fesetround(FE_TONEAREST);
#ifdef __SSE__
   _mm_setcsr(_mm_getcsr() | 0x8040); /* flush, and read denormals as zero */
   check_picture_in_this_mode();
   _mm_setcsr(_mm_getcsr() & ~0x8040);
#endif

   feclearexcept(FE_ALL_EXCEPT);
   feenableexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW);
   check_picture_in_this_mode();
}

static volatile sig_atomic_t ticks;

static void
tick(int signal)
{
   ticks = 1;
}

static void
test_signals(void)
{
   struct sigaction before[32], after;
   sigset_t blocked, mask;

   /* No SA_RESTART, so each tick interrupts whatever call is waiting. */
   sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL);
   for (int i = 1; i < 32; i++)
      sigaction(i, NULL, &before[i]);
   sigemptyset(&blocked);
   sigaddset(&blocked, SIGUSR2);
   pthread_sigmask(SIG_SETMASK, &blocked, NULL);
   setitimer(ITIMER_REAL, &(struct itimerval){{0, 500}, {0, 500}}, NULL);

   rig_open();
   rig_check_drawing(1);
   rig_check_loop(rig_start_loop(200000), 200000);
   setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
   CHECK(ticks && rig_status("Threads:") > 1);

   pthread_sigmask(SIG_SETMASK, NULL, &mask);
   for (int i = 1; i < 32; i++) {
      sigaction(i, NULL, &after);
      CHECK(after.sa_handler == before[i].sa_handler);
      CHECK(sigismember(&mask, i) == (i == SIGUSR2));
   }

   /* If a worker could take this signal, it would end the process. */
   sigaddset(&blocked, SIGUSR1);
   pthread_sigmask(SIG_SETMASK, &blocked, NULL);
   kill(getpid(), SIGUSR1);
   rig_check_drawing(2);
   CHECK(sigwaitinfo(&blocked, NULL) == SIGUSR1);
}

static void *
draw_on_this_stack(void *unused)
{
   rig_open();
   rig_check_drawing(1);
   free(draw_inexact_picture());

   /* Megabytes of arrays, which must not be on any thread's stack. */
   rig_canvas(8, 8);
   program_create(
      rig_cover,
      GLSL "uniform sampler2D image;\n"
           "void main() {\n"
           "   uint words[16384];\n"
           "   for (uint i = 0u; i < 16384u; i++) words[i] = i * 3u;\n"
           "   gl_FragColor = unpackUnorm4x8(words[int(gl_FragCoord.x) *\n"
           "      2000]) + texture(image, gl_FragCoord.xy).rgbr;\n"
           "}\n");
   glDrawArrays(GL_TRIANGLES, 0, 3);
   CHECK(rig_pixel(7, 7) == 7 * 2000 * 3);
   app_close();
   return NULL;
}

/* The size applies to the driver's threads too, as it does under musl. */
static void
test_small_stacks(void)
{
   pthread_attr_t attributes;
   pthread_t thread;

   pthread_attr_init(&attributes);
   CHECK(!pthread_attr_setstacksize(&attributes, SMALL_STACK));
   CHECK(!pthread_setattr_default_np(&attributes));
   CHECK(!pthread_create(&thread, NULL, draw_on_this_stack, NULL));
   pthread_join(thread, NULL);
}

static bool
renderer_is_interpreter(void)
{
   return strstr((const char *)glGetString(GL_RENDERER), "interp");
}

static void
skip_without_jit(void)
{
   rig_open();
   if (renderer_is_interpreter())
      exit(RIG_SKIP);
}

static void
check_interpreter_takes_over(void)
{
   rig_begin_messages();
   rig_open();
   rig_check_drawing(1);
   CHECK(renderer_is_interpreter());

   const char *messages = rig_end_messages();
   CHECK(rig_count_lines(messages) == 1 && strstr(messages, "interpreter"));
}

static void
test_mdwe(void)
{
   rig_in_child(skip_without_jit);
   if (prctl(SET_MDWE, REFUSE_EXEC_GAIN, 0L, 0L, 0L))
      exit(RIG_SKIP);
   check_interpreter_takes_over();
}

/* Refuses mprotect() with PROT_EXEC, as systemd does on older kernels. */
static void
forbid_executable_memory(void)
{
   struct sock_filter code[] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
               offsetof(struct seccomp_data, args[2])),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
   };
   const struct sock_fprog filter = {APP_COUNT(code), code};

   if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) ||
       syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_TSYNC,
               &filter))
      exit(RIG_SKIP);
}

static void
test_seccomp(void)
{
   rig_in_child(skip_without_jit);
   forbid_executable_memory();
   check_interpreter_takes_over();
}

/* Browsers open the driver first, and enter their sandbox afterwards. */
static void
test_late_seccomp(void)
{
   skip_without_jit();
   rig_check_drawing(1);
   forbid_executable_memory();

   rig_begin_messages();
   rig_check_drawing(2);
   rig_check_drawing(3);

   const char *messages = rig_end_messages();
   CHECK(rig_count_lines(messages) == 1 && strstr(messages, "interpreter"));
}

static const struct setting {
   const char *name, *value, *advice;
} bad_settings[] =
   {
      {"VP870_THREADS", "0", "from 1 to"},
      {"VP870_THREADS", "99999999999999999999", "from 1 to"},
      {"VP870_THREADS", "2x", "from 1 to"},
      {"VP870_HANG_TIMEOUT", "-1", "number of seconds"},
      {"VP870_HANG_TIMEOUT", "nan", "number of seconds"},
      {"VP870_EXECUTOR", "%s%n", "interp, avx2 or avx512"},
      {"VP870_DEBUG", "%s%n", "precompile"},
      {"VP870_CAPTURE", "/dev/null/capture", "/dev/null/capture"},
},
  *setting;

static void
draw_with_bad_setting(void)
{
   setenv(setting->name, setting->value, 1);
   rig_begin_messages();
   rig_open();
   rig_check_drawing(1);
   CHECK(strstr(rig_end_messages(), setting->advice));
}

static void
test_bad_settings(void)
{
   for (unsigned i = 0; i < APP_COUNT(bad_settings); i++) {
      setting = &bad_settings[i];
      rig_in_child(draw_with_bad_setting);
   }
}

const struct rig_test rig_tests[] = {
   {"float-mode", test_float_mode},     {"signals", test_signals},
   {"small-stacks", test_small_stacks}, {"mdwe", test_mdwe},
   {"seccomp", test_seccomp},           {"late-seccomp", test_late_seccomp},
   {"bad-settings", test_bad_settings}, {0},
};
