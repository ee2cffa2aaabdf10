/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* vp870-asm: assembly text to a binary. */

#include "tools/tool.h"

int
main(int argc, char **argv)
{
   static const struct option options[] = {
      {"output", required_argument, NULL, 'o'},
      TOOL_END_OPTIONS,
   };
   const char *output = NULL;

   while (tool_next_option(argc, argv, options) == 'o')
      output = optarg;

   const char *input = tool_only_argument(argc, argv, "file to assemble");
   if (!output)
      tool_usage_error("name the output with -o");

   struct vp870_binary *binary = tool_read_program(input, TOOL_TEXT);

   tool_write_file(output, binary, vp870_binary_size(binary));
   free(binary);
   return tool_finish(0);
}
