/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Prints host code. Zydis is loaded only here, so running needs no library. */

#include <Zydis/Zydis.h>

#include "vpu/exec/jit/jit_target.h"

#include "util/u_dl.h"

typedef __typeof__(ZydisDisassembleIntel) *disassemble_function;

static struct util_dl_library *
open_zydis(void)
{
   char name[32];

   snprintf(name, sizeof(name), "libZydis.so.%u.%u",
            ZYDIS_VERSION_MAJOR(ZYDIS_VERSION),
            ZYDIS_VERSION_MINOR(ZYDIS_VERSION));
   return util_dl_open(name);
}

void
jit_target_print(FILE *out, const struct jit_image *image)
{
   struct util_dl_library *zydis = open_zydis();
   const disassemble_function disassemble =
      zydis ? (disassemble_function)util_dl_get_proc_address(
                 zydis, "ZydisDisassembleIntel")
            : NULL;
   ZydisDisassembledInstruction instr;

   if (!disassemble)
      fprintf(out, "vp870: printing host code needs Zydis: %s\n",
              util_dl_error());

   for (size_t at = image->entry; disassemble && at < image->size;
        at += instr.info.length) {
      const uintptr_t address = (uintptr_t)image->bytes + at;

      if (!ZYAN_SUCCESS(disassemble(ZYDIS_MACHINE_MODE_LONG_64, address,
                                    image->bytes + at, image->size - at,
                                    &instr))) {
         fprintf(out, "%zx  (not an instruction)\n", address);
         break;
      }
      fprintf(out, "%zx  %s\n", address, instr.text);
   }

   if (zydis)
      util_dl_close(zydis);
}
