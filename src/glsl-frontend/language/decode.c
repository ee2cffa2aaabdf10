/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Turns a file in any common encoding, with any line ends, into UTF-8 and LF.
 */

#include "lexer.h"

#define BYTE_ORDER_MARK       0xfeff
#define REPLACEMENT_CHARACTER 0xfffd
#define LINE_SEPARATOR        0x2028
#define PARAGRAPH_SEPARATOR   0x2029
#define DOS_END_OF_FILE       0x1a

struct encoding {
   unsigned width;
   bool big_endian;
};

static uint32_t
from_windows_1252(uint8_t byte)
{
   /* The rest of 0x80 to 0x9f means nothing outside a comment. */
   switch (byte) {
   case 0x91:
   case 0x92:
      return 0x2018 + byte - 0x91;
   case 0x93:
   case 0x94:
      return 0x201c + byte - 0x93;
   case 0x96:
   case 0x97:
      return 0x2013 + byte - 0x96;
   default:
      return byte < 0xa0 ? REPLACEMENT_CHARACTER : byte;
   }
}

uint32_t
gl2_next_character(const char **at, const char *end)
{
   static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
   uint8_t lead = *(*at)++;
   if (lead < 0x80)
      return lead;

   int extra = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
   if (extra == 0 || lead > 0xf4 || end - *at < extra)
      return from_windows_1252(lead);

   uint32_t character = lead & (0x3f >> extra);
   for (int i = 0; i < extra; i++) {
      uint8_t byte = (*at)[i];
      if ((byte & 0xc0) != 0x80)
         return from_windows_1252(lead);
      character = character << 6 | (byte & 0x3f);
   }
   if (character < smallest[extra])
      return from_windows_1252(lead);

   *at += extra;
   return character;
}

static uint32_t
read_unit(const char *at, struct encoding encoding)
{
   uint32_t unit = 0;
   for (unsigned i = 0; i < encoding.width; i++)
      unit = unit << 8 |
             (uint8_t)at[encoding.big_endian ? i : encoding.width - 1 - i];
   return unit;
}

/* A shader opens with a mark or with ASCII, and either gives the width away. */
static struct encoding
detect_encoding(const struct gl2_input *input)
{
   static const struct encoding wide[] = {{4, false},
                                          {4, true},
                                          {2, false},
                                          {2, true}};

   for (unsigned i = 0; i < GL2_COUNT(wide); i++) {
      if (input->size < wide[i].width || input->size % wide[i].width)
         continue;
      uint32_t first = read_unit(input->bytes, wide[i]);
      if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
         return wide[i];
   }
   return (struct encoding){1, false};
}

/* Characters past the basic plane are legal only in comments, so a surrogate
 * pair need only count as one.
 */
static uint32_t
read_character(const char **at, const char *end, struct encoding encoding)
{
   if (encoding.width == 1)
      return gl2_next_character(at, end);

   uint32_t unit = read_unit(*at, encoding);
   *at += encoding.width;
   if (unit >= 0xd800 && unit < 0xdc00 && *at < end &&
       read_unit(*at, encoding) >> 10 == 0xdc00 >> 10)
      *at += encoding.width;
   return unit;
}

static void
append_utf8(struct gl2_job *job, struct gl2_text *text, uint32_t character)
{
   if (character > 0x10ffff || (character >= 0xd800 && character < 0xe000))
      character = REPLACEMENT_CHARACTER;

   int extra = (character > 0x7f) + (character > 0x7ff) + (character > 0xffff);
   char bytes[4];
   for (int i = extra; i > 0; i--, character >>= 6)
      bytes[i] = (char)(0x80 | (character & 0x3f));
   bytes[0] = (char)(extra ? (0xff80 >> extra) | character : character);
   gl2_append(job, text, bytes, extra + 1);
}

const struct gl2_source *
gl2_decode(struct gl2_job *job, const struct gl2_input *input)
{
   struct gl2_source *source = GL2_NEW(job, struct gl2_source);
   source->name = gl2_copy_string(job, input->name, strlen(input->name));
   source->text = "";
   if (input->size > GL2_MAX_SOURCE_BYTES) {
      gl2_error(job, (struct gl2_place){source, 0},
                "the source is larger than the limit of %d bytes",
                GL2_MAX_SOURCE_BYTES);
   }
   if (input->size == 0)
      return source;

   struct encoding encoding = detect_encoding(input);
   struct gl2_text text = {0};
   const char *end = input->bytes + input->size;
   uint32_t previous = 0;

   for (const char *at = input->bytes; at < end;) {
      uint32_t character = read_character(&at, end, encoding);
      bool ends_crlf = character == '\n' && previous == '\r';
      previous = character;

      /* Joined files bring their marks along, so one may be anywhere. */
      if (ends_crlf || character == BYTE_ORDER_MARK)
         continue;
      if (character == '\r' || character == LINE_SEPARATOR ||
          character == PARAGRAPH_SEPARATOR)
         character = '\n';
      append_utf8(job, &text, character);
   }

   while (text.length && (text.chars[text.length - 1] == '\0' ||
                          text.chars[text.length - 1] == DOS_END_OF_FILE))
      text.chars[--text.length] = '\0';

   source->text = gl2_string(&text);
   source->length = text.length;
   return source;
}
