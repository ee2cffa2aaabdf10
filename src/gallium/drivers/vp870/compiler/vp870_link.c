/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Joins parts into a program. They run one after another, so they can all use
 * the same scratch memory.
 */

#include "compiler/vp870_compiler.h"

void
vp870_part_finish(struct vp870_part *part)
{
   util_dynarray_fini(&part->code);
}

struct vp870_binary *
vp870_link(enum vp870_stage stage, const struct vp870_part *const *parts,
           unsigned num_parts)
{
   uint32_t scratch_bytes = 0;
   size_t size = 0;

   for (unsigned i = 0; i < num_parts; i++) {
      scratch_bytes = MAX2(scratch_bytes, parts[i]->scratch_bytes);
      size += parts[i]->code.size;
   }

   uint32_t *code = malloc(MAX2(size, 1));
   size_t num_words = 0;

   if (!code)
      return NULL;

   for (unsigned i = 0; i < num_parts; i++) {
      const struct util_dynarray *words = &parts[i]->code;

      if (words->size)
         memcpy(code + num_words, words->data, words->size);
      num_words += util_dynarray_num_elements(words, uint32_t);
   }

   struct vp870_binary *binary =
      vp870_binary_create(stage, scratch_bytes, code, num_words);

   free(code);
   return binary;
}
