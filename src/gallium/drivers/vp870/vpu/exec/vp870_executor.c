/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The choice of an executor, and the floating-point mode that all need. */

#include <string.h>

#include "util/detect_arch.h"

#include "util/os_misc.h"
#include "util/u_atomic.h"
#include "vpu/exec/vp870_interp.h"

#if DETECT_ARCH_SSE
#include <xmmintrin.h>
#else
#include <fenv.h>
#endif

#if DETECT_ARCH_X86_64
#include <cpuid.h>
#endif

const char *
vp870_executor_name(enum vp870_executor executor)
{
   static const char *const names[] = {"interp", "avx2", "avx512"};

   return names[executor];
}

bool
vp870_cpu_supports(enum vp870_executor executor)
{
#if DETECT_ARCH_X86_64
   static unsigned cached_features;
   unsigned features = p_atomic_read(&cached_features), unused;

   if (!features) {
      __cpuid(1, unused, unused, features, unused);
      p_atomic_set(&cached_features, features);
   }

   const bool avx2 = __builtin_cpu_supports("avx2") &&
                     __builtin_cpu_supports("fma") &&
                     __builtin_cpu_supports("bmi2") && (features & bit_F16C);

   if (executor == VP870_EXECUTOR_AVX2)
      return avx2;

   if (executor == VP870_EXECUTOR_AVX512) {
      return avx2 && __builtin_cpu_supports("avx512f") &&
             __builtin_cpu_supports("avx512bw") &&
             __builtin_cpu_supports("avx512dq") &&
             __builtin_cpu_supports("avx512vl");
   }
#endif

   return executor == VP870_EXECUTOR_INTERP;
}

bool
vp870_executor_available(enum vp870_executor executor)
{
#if VP870_HAVE_JIT
   if (executor != VP870_EXECUTOR_INTERP)
      return vp870_cpu_supports(executor) && vp870_jit_permitted();
#endif

   return executor == VP870_EXECUTOR_INTERP;
}

bool
vp870_executor_from_name(const char *name, enum vp870_executor *executor)
{
   for (unsigned i = 0; i < VP870_NUM_EXECUTORS; i++) {
      if (!strcmp(name, vp870_executor_name(i))) {
         *executor = i;
         return true;
      }
   }

   return false;
}

enum vp870_executor
vp870_executor_select(void)
{
   const char *request = os_get_option("VP870_EXECUTOR");
   enum vp870_executor best = VP870_NUM_EXECUTORS - 1, wanted;

   while (!vp870_cpu_supports(best))
      best--;

   if (!request || !request[0]) {
      wanted = best;
   } else if (!vp870_executor_from_name(request, &wanted)) {
      fprintf(
         stderr,
         "vp870: VP870_EXECUTOR must be interp, avx2 or avx512; using %s\n",
         vp870_executor_name(best));
      wanted = best;
   } else if (!vp870_cpu_supports(wanted)) {
      fprintf(stderr,
              "vp870: this CPU cannot run VP870_EXECUTOR=%s; using %s\n",
              vp870_executor_name(wanted), vp870_executor_name(best));
      wanted = best;
   }

   if (vp870_executor_available(wanted))
      return wanted;

   fputs(VP870_JIT_DENIED_MESSAGE, stderr);
   return VP870_EXECUTOR_INTERP;
}

/* The portable interpreter needs only the rounding mode. Flushing is set
 * wherever the host has it, so that the VPU's own arithmetic agrees too.
 */
#define AARCH64_FLUSH_TO_ZERO (1u << 24)

uint64_t
vp870_float_mode_enter(void)
{
#if DETECT_ARCH_SSE
   const uint64_t saved = _mm_getcsr();

   _mm_setcsr(VP870_MXCSR_IEEE | VP870_MXCSR_FLUSH);
#elif DETECT_ARCH_AARCH64
   uint64_t saved;

   __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
   vp870_float_mode_leave(AARCH64_FLUSH_TO_ZERO);
#else
   const uint64_t saved = fegetround();

   fesetround(FE_TONEAREST);
#endif

   return saved;
}

void
vp870_float_mode_leave(uint64_t saved)
{
#if DETECT_ARCH_SSE
   _mm_setcsr(saved);
#elif DETECT_ARCH_AARCH64
   __asm__ volatile("msr fpcr, %0" : : "r"(saved) : "memory");
#else
   fesetround(saved);
#endif
}
