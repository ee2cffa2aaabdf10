/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Splits a source into tokens, reading typeset characters as the ASCII that
 * they stand for.
 */

#include "lexer.h"

#include <stdlib.h>

#define STRAY '\x7f'

/* The source as ASCII without comments or continuations. offsets[i] is where
 * chars[i] came from.
 */
struct plain_text {
   struct gl2_text text;
   GL2_LIST(uint32_t) offsets;
};

static const struct lookalike {
   uint32_t first, last;
   const char *ascii;
   const char *description;
} lookalikes[] = {
   {0x00a0, 0x00a0, " ", "no-break space"},
   {0x00d7, 0x00d7, "*", "multiplication sign"},
   {0x2000, 0x200a, " ", "typeset space"},
   {0x200b, 0x200f, "", "invisible character"},
   {0x2010, 0x2015, "-", "dash"},
   {0x202f, 0x202f, " ", "no-break space"},
   {0x2060, 0x2060, "", "invisible character"},
   {0x2212, 0x2212, "-", "minus sign"},
   {0x2217, 0x2217, "*", "asterisk operator"},
   {0x3000, 0x3000, " ", "ideographic space"},
   {0xfb00, 0xfb00, "ff", "ligature"},
   {0xfb01, 0xfb01, "fi", "ligature"},
   {0xfb02, 0xfb02, "fl", "ligature"},
   {0xfb03, 0xfb03, "ffi", "ligature"},
   {0xfb04, 0xfb04, "ffl", "ligature"},
};

static void
add_plain(struct gl2_job *job, struct plain_text *plain, char c,
          uint32_t offset)
{
   gl2_append(job, &plain->text, &c, 1);
   GL2_PUSH(job, plain->offsets, offset);
}

static void
add_character(struct gl2_job *job, struct plain_text *plain, uint32_t character,
              struct gl2_place place)
{
   if (character > 0 && character < 0x80) {
      add_plain(job, plain, (char)character, place.offset);
      return;
   }

   for (unsigned i = 0; i < GL2_COUNT(lookalikes); i++) {
      const struct lookalike *like = &lookalikes[i];
      if (character < like->first || character > like->last)
         continue;

      gl2_warning(job, place, "the %s U+%04X is read as '%s'",
                  like->description, character, like->ascii);
      for (const char *c = like->ascii; *c; c++)
         add_plain(job, plain, *c, place.offset);
      return;
   }
   add_plain(job, plain, STRAY, place.offset);
}

/* The length of a backslash, any blanks and a line end at this point, or 0. */
static size_t
continuation_length(const char *at)
{
   if (*at != '\\')
      return 0;
   size_t length = 1 + strspn(at + 1, " \t");
   return at[length] == '\n' ? length + 1 : 0;
}

static const char *
skip_comment(struct gl2_job *job, const char *at, const char *end,
             struct gl2_place place)
{
   if (at[1] == '/') {
      while (at < end && *at != '\n') {
         size_t continuation = continuation_length(at);
         at += continuation ? continuation : 1;
      }
      return at;
   }

   for (at += 2; at < end; at++) {
      if (at[0] == '*' && at[1] == '/')
         return at + 2;
   }
   gl2_error(job, place, "this comment is never closed");
}

static struct plain_text
make_plain(struct gl2_job *job, const struct gl2_source *source)
{
   struct plain_text plain = {0};
   const char *end = source->text + source->length;

   for (const char *at = source->text; at < end;) {
      struct gl2_place place = {source, at - source->text};

      if (continuation_length(at)) {
         at += continuation_length(at);
      } else if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
         at = skip_comment(job, at, end, place);
         add_plain(job, &plain, ' ', place.offset);
      } else {
         add_character(job, &plain, gl2_next_character(&at, end), place);
      }
   }
   return plain;
}

static bool
is_digit(char c)
{
   return c >= '0' && c <= '9';
}

static bool
is_name_character(char c)
{
   return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

enum gl2_token_kind
gl2_scan_token(const char *chars, size_t *length)
{
   size_t n = 1;

   if (is_digit(chars[0]) || (chars[0] == '.' && is_digit(chars[1]))) {
      while (
         is_name_character(chars[n]) || chars[n] == '.' ||
         ((chars[n] == '+' || chars[n] == '-') && (chars[n - 1] | 0x20) == 'e'))
         n++;
      *length = n;
      return GL2_TOKEN_NUMBER;
   }

   if (is_name_character(chars[0])) {
      while (is_name_character(chars[n]))
         n++;
      *length = n;
      return GL2_TOKEN_NAME;
   }

   const char pair[] = {chars[0], chars[1], '\0'};
   *length = 1 + gl2_word_in(
                    pair, " ++ -- += -= *= /= %= == != <= >= && || << >> ## ");
   return strchr("+-*/%=!<>&|^~?:;,.()[]{}#", chars[0]) ? GL2_TOKEN_PUNCTUATION
                                                        : GL2_TOKEN_STRAY;
}

struct gl2_tokens
gl2_lex(struct gl2_job *job, const struct gl2_source *source)
{
   struct plain_text plain = make_plain(job, source);
   struct gl2_tokens tokens = {0};
   struct gl2_token token = {.line = 1, .starts_line = true};

   for (size_t i = 0; i < plain.offsets.count;) {
      const char *at = plain.text.chars + i;
      if (strchr(" \t\n\v\f", *at)) {
         token.starts_line |= *at == '\n';
         token.follows_space = true;
         i++;
         continue;
      }

      while (token.offset < plain.offsets.items[i])
         token.line += source->text[token.offset++] == '\n';

      size_t length;
      token.kind = gl2_scan_token(at, &length);
      if (length > GL2_MAX_NAME_LENGTH) {
         gl2_error(job, (struct gl2_place){source, token.offset},
                   "this is longer than the limit of %d characters",
                   GL2_MAX_NAME_LENGTH);
      }
      token.text = gl2_copy_string(job, at, length);
      GL2_PUSH(job, tokens, token);
      token.starts_line = token.follows_space = false;
      i += length;
   }

   token.kind = GL2_TOKEN_END;
   token.text = "";
   token.starts_line = true;
   GL2_PUSH(job, tokens, token);
   return tokens;
}

bool
gl2_read_integer(const char *text, uint64_t *value)
{
   char *end;
   *value = strtoull(text, &end, 0);
   return is_digit(*text) && *end == '\0';
}

unsigned
gl2_binary_precedence(const char *text)
{
   static const char *const levels[] = {
      " || ",    " && ",        " | ",     " ^ ",   " & ",
      " == != ", " < > <= >= ", " << >> ", " + - ", " * / % ",
   };

   for (unsigned i = 0; i < GL2_COUNT(levels); i++) {
      if (gl2_word_in(text, levels[i]))
         return i + 1;
   }
   return 0;
}
