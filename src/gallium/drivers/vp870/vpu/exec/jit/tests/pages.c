/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Checks the life of host code in /proc/self/maps: executable but not writable
 * while its program lives, and gone afterwards.
 */

#include <inttypes.h>
#include <string.h>

#include "vpu/exec/vp870_program.h"

#define SKIPPED 77

/* An address that is not mapped has the permissions "none". */
static bool
has_permissions(const void *pointer, const char *expected)
{
   FILE *maps = fopen("/proc/self/maps", "re");
   char found[5] = "none", *line = NULL, *rest;
   size_t capacity = 0;

   while (maps && getline(&line, &capacity, maps) > 0) {
      const uintptr_t start = strtoumax(line, &rest, 16);
      const uintptr_t end = strtoumax(rest + 1, &rest, 16);

      if ((uintptr_t)pointer >= start && (uintptr_t)pointer < end)
         memcpy(found, rest + 1, 4);
   }
   free(line);
   if (maps)
      fclose(maps);

   printf("the code's pages are %s, and should be %s\n", found, expected);
   return !strcmp(found, expected);
}

int
main(void)
{
   static const char text[] = ".stage compute\nstore 0, v0, 0, p0, v1\n";

   if (!vp870_executor_available(VP870_EXECUTOR_AVX2))
      return SKIPPED;

   struct vp870_binary *binary = vp870_assemble(text, strlen(text), NULL);
   struct vp870_program *program =
      vp870_program_create(VP870_EXECUTOR_AVX2, binary, NULL, NULL);
   struct vp870_frame *frame = vp870_frame_create();

   vp870_program_run(program, frame);

   const void *code = program->host[VP870_WAVE_BLOCK].memory;
   bool pass = has_permissions(code, "r-xp");

   vp870_program_destroy(program);
   pass &= has_permissions(code, "none");

   vp870_frame_destroy(frame);
   free(binary);
   return !pass;
}
