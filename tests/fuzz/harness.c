/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs a range of seeds, and gives each its random numbers.
 */

#include "harness.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

static uint64_t state;

/* SplitMix64. */
uint32_t
random_bits(void)
{
   uint64_t z = state += 0x9e3779b97f4a7c15ull;

   z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9ull;
   z = (z ^ z >> 27) * 0x94d049bb133111ebull;
   return z >> 32;
}

int
random_below(int limit)
{
   return random_bits() % limit;
}

int
random_between(int low, int high)
{
   return low + random_below(high - low + 1);
}

bool
one_in(int count)
{
   return !random_below(count);
}

float
random_float(float low, float high)
{
   if (one_in(8))
      return one_in(2) ? low : high;
   return low + (high - low) * (float)(random_bits() >> 8) * 0x1p-24f;
}

void
random_floats(float *values, size_t count, float low, float high)
{
   for (size_t i = 0; i < count; i++)
      values[i] = random_float(low, high);
}

void
random_bytes(void *bytes, size_t size)
{
   for (size_t i = 0; i < size; i++)
      ((uint8_t *)bytes)[i] = random_bits();
}

/* FNV-1a. */
void
print_hash(const char *what, const void *bytes, size_t size)
{
   uint64_t hash = 0xcbf29ce484222325ull;

   for (size_t i = 0; i < size; i++)
      hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3ull;

   app_check_errors(what);
   printf("%s = %016llx\n", what, (unsigned long long)hash);
}

static void
run_in_new_context(EGLDisplay display, EGLContext root, unsigned long seed)
{
   EGLContext context =
      eglCreateContext(display, EGL_NO_CONFIG_KHR, root, NULL);

   if (context == EGL_NO_CONTEXT ||
       !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
      app_fail("cannot make a context: error 0x%x", eglGetError());

   printf("seed %lu\n", seed);
   state = seed * 0xd1342543de82ef95ull;
   fuzz_run(seed);
   app_check_errors("the seed's last calls");

   eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, root);
   eglDestroyContext(display, context);
}

int
main(int argc, char **argv)
{
   if (argc != 3)
      app_fail("usage: %s FIRST_SEED COUNT", argv[0]);
   if (!app_open(45, APP_COMPATIBILITY))
      app_fail("the driver lacks OpenGL 4.5");

   const unsigned long first = strtoul(argv[1], NULL, 10);
   const unsigned long count = strtoul(argv[2], NULL, 10);

   /* After a crash, the last line tells where it happened. */
   setvbuf(stdout, NULL, _IOLBF, BUFSIZ);

   for (unsigned long seed = first; seed < first + count; seed++)
      run_in_new_context(eglGetCurrentDisplay(), eglGetCurrentContext(), seed);

   app_close();
   return 0;
}
