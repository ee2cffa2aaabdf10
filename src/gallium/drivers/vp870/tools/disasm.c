/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* vp870-disasm: a binary to assembly text. */

#include "tools/tool.h"

int
main(int argc, char **argv)
{
   static const struct option options[] = {TOOL_END_OPTIONS};

   tool_next_option(argc, argv, options);

   struct vp870_binary *binary =
      tool_read_program(tool_only_argument(argc, argv, "binary"), TOOL_BINARY);

   vp870_disassemble(stdout, binary);
   free(binary);
   return tool_finish(0);
}
