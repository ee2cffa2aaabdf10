/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_debug.h"

#include <stdio.h>
#include <string.h>

#include "util/os_misc.h"
#include "util/u_debug.h"

static const struct debug_named_value flags[] = {
   {"shaders", VP870_DEBUG_SHADERS, "Print each program's machine code"},
   {"nir", VP870_DEBUG_NIR, "Print each shader's NIR before it is compiled"},
   {"sync", VP870_DEBUG_SYNC, "Wait for the VPU after every draw"},
   {"precompile", VP870_DEBUG_PRECOMPILE,
    "Compile each shader for likely state when it is linked"},
   {"noopt", VP870_DEBUG_NO_OPT, "Skip the compiler's optional passes"},
   {"host", VP870_DEBUG_HOST, "Print the host code that the JIT makes"},
   {"perf", VP870_DEBUG_PERF, "Name the JIT's code in /tmp/perf-PID.map"},
   {"gather", VP870_DEBUG_GATHER, "Make the JIT use the CPU's gathers"},
   {"nogather", VP870_DEBUG_NO_GATHER, "Make the JIT load lane by lane"},
   DEBUG_NAMED_VALUE_END,
};

static uint32_t
flag_named(const char *name, size_t length)
{
   for (const struct debug_named_value *flag = flags; flag->name; flag++) {
      if (strlen(flag->name) == length && !strncmp(flag->name, name, length))
         return flag->value;
   }

   return 0;
}

uint32_t
vp870_debug_flags(void)
{
   const char *separators = ", :;";
   const char *text = os_get_option("VP870_DEBUG");
   bool wants_help = false;
   uint32_t result = 0;

   while (text && *(text += strspn(text, separators))) {
      const size_t length = strcspn(text, separators);
      const uint32_t flag = flag_named(text, length);

      if (!flag && (length != 4 || strncmp(text, "help", length) != 0)) {
         fprintf(stderr, "vp870: VP870_DEBUG has no flag \"%.*s\".\n",
                 (int)length, text);
      }

      wants_help |= !flag;
      result |= flag;
      text += length;
   }

   if (wants_help) {
      fprintf(stderr, "vp870: VP870_DEBUG is a list of these flags:\n");
      for (const struct debug_named_value *flag = flags; flag->name; flag++)
         fprintf(stderr, "  %-10s %s\n", flag->name, flag->desc);
   }

   return result;
}
