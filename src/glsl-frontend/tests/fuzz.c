/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A libFuzzer target for the whole translator. `make fuzz` runs it.
 */

#include <stdlib.h>
#include <string.h>

#include "language/translate.h"

#define MAX_SHADERS 4

/* Divides an input into the shaders of one program. */
#define SEPARATOR '@'

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void
link_and_emit(const struct gl2_input *inputs, unsigned count, unsigned state)
{
   struct gl2_translation *translation = gl2_link(inputs, count, true);
   const struct gl2_interface *interface =
      gl2_translation_interface(translation);
   bool ok = gl2_translation_ok(translation);
   struct gl2_variant_key key = {.derive_clip_vertex = state & 1,
                                 .fixed_fragments = state & 2};

   if (!ok && !strstr(gl2_translation_log(translation), ": error: "))
      abort();

   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      key.texture_kind[unit] = gl2_choose_texture_kind(
         interface->texture_kinds[unit], state >> 1, state + unit);
   }
   for (enum gl2_stage stage = GL2_VERTEX; ok && stage < GL2_STAGES; stage++) {
      if (interface->has_stage[stage])
         free(gl2_emit(translation, stage, &key));
   }
   gl2_translation_free(translation);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
   struct gl2_input inputs[MAX_SHADERS];
   const char *at = (const char *)data, *end = at + size;
   unsigned count = 0;

   while (at < end && count < MAX_SHADERS) {
      const char *stop = memchr(at, SEPARATOR, end - at);
      size_t length = (stop ? stop : end) - at;
      bool is_vertex = memmem(at, length, "gl_Pos", strlen("gl_Pos"));

      inputs[count++] = (struct gl2_input){
         is_vertex ? GL2_VERTEX : GL2_FRAGMENT, "fuzz", at, length};
      at = stop ? stop + 1 : end;
   }

   if (count) {
      gl2_translation_free(gl2_compile(&inputs[0]));
      link_and_emit(inputs, count, size);
   }
   return 0;
}
