/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Fuzzes the assembler and the validator. Whatever either takes must survive a
 * round trip through text.
 */

#include <string.h>

#include "isa/vp870_isa.h"

static void
check_round_trip(const struct vp870_binary *binary)
{
   char *text;
   size_t length;
   FILE *stream = open_memstream(&text, &length);

   vp870_disassemble(stream, binary);
   fclose(stream);

   struct vp870_binary *again = vp870_assemble(text, length, NULL);

   if (!again || !vp870_validate(again, vp870_binary_size(binary), NULL) ||
       memcmp(again, binary, vp870_binary_size(binary)) != 0)
      abort();

   free(again);
   free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
   struct vp870_diagnostic error = {""};
   struct vp870_binary *binary =
      vp870_assemble((const char *)data, size, &error);

   if (binary)
      check_round_trip(binary);
   else if (strncmp(error.text, "line ", strlen("line ")) != 0)
      abort();

   free(binary);

   if (vp870_validate((const void *)data, size, &error))
      check_round_trip((const void *)data);

   return 0;
}
