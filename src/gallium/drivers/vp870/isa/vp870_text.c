/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Brings source text, however an editor saved it, to one form. */

#include "isa/vp870_text.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Both assembly and GLSL refuse this anywhere but in a comment. */
#define NOT_ASCII 0xff

static const struct encoding {
   const char *mark;
   unsigned unit_bytes, low_byte;
} encodings[] = {
   {"\xef\xbb\xbf", 1, 0},
   {"\xff\xfe", 2, 0},
   {"\xfe\xff", 2, 1},
   {"", 1, 0},
};

char *
vp870_decode_text(const char *bytes, size_t size, size_t *length)
{
   const struct encoding *encoding = encodings;
   char *text = malloc(size + 1), previous = 0;

   if (!text)
      return NULL;

   while (size < strlen(encoding->mark) ||
          strncmp(bytes, encoding->mark, strlen(encoding->mark)) != 0)
      encoding++;

   *length = 0;
   for (size_t at = strlen(encoding->mark); at < size;
        at += encoding->unit_bytes) {
      const bool is_wide = encoding->unit_bytes == 2 &&
                           (at + 1 == size || bytes[at + !encoding->low_byte]);
      const char c = is_wide ? (char)NOT_ASCII : bytes[at + encoding->low_byte];

      if (c != '\n' || previous != '\r')
         text[(*length)++] = c == '\r' ? '\n' : c;
      previous = c;
   }

   text[*length] = '\0';
   return text;
}
