/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes errors and warnings: file, line and column, then the line itself.
 */

#include "lexer.h"

#define MAX_WARNINGS 50

/* How much of a long line is shown on each side of the place. */
#define EXCERPT_BYTES 100

static bool
is_continuation(char byte)
{
   return (byte & 0xc0) == 0x80;
}

/* Controls and direction overrides would act on the reader's terminal. */
static void
append_printable(struct gl2_job *job, const char *at, const char *end)
{
   while (at < end) {
      const char *start = at;
      uint32_t c = gl2_next_character(&at, end);
      bool is_raw_byte = c >= 0x80 && at - start == 1;

      if ((c < ' ' && c != '\t') || (c >= 0x7f && c < 0xa0) || is_raw_byte ||
          (c >= 0x202a && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069))
         gl2_print(job, &job->log, "?");
      else
         gl2_append(job, &job->log, start, at - start);
   }
}

static void
append_excerpt(struct gl2_job *job, const char *line, const char *at,
               const char *source_end)
{
   const char *start = at - line > EXCERPT_BYTES ? at - EXCERPT_BYTES : line;
   while (start < at && is_continuation(*start))
      start++;

   const char *end = at;
   while (end < source_end && *end != '\n' &&
          (end - at < EXCERPT_BYTES || is_continuation(*end)))
      end++;
   if (start == end)
      return;

   append_printable(job, start, end);
   gl2_print(job, &job->log, "\n");
   for (const char *c = start; c < at; c++) {
      if (!is_continuation(*c))
         gl2_print(job, &job->log, "%c", *c == '\t' ? '\t' : ' ');
   }
   gl2_print(job, &job->log, "^\n");
}

GL2_PRINTF(4, 0)
static void
report(struct gl2_job *job, struct gl2_place place, const char *severity,
       const char *format, va_list arguments)
{
   const struct gl2_source *source = place.source;
   const char *at = source->text + place.offset;
   const char *line_start = source->text;
   unsigned line = 1, column = 1;

   for (const char *c = source->text; c < at; c++) {
      column += !is_continuation(*c);
      if (*c == '\n') {
         line++;
         column = 1;
         line_start = c + 1;
      }
   }

   struct gl2_text message = {0};
   gl2_print(job, &message, "%s:%u:%u: %s: ", source->name, line, column,
             severity);
   gl2_vprint(job, &message, format, arguments);
   append_printable(job, message.chars, message.chars + message.length);
   gl2_print(job, &job->log, "\n");
   append_excerpt(job, line_start, at, source->text + source->length);
}

void
gl2_error(struct gl2_job *job, struct gl2_place place, const char *format, ...)
{
   va_list arguments;
   va_start(arguments, format);
   report(job, place, "error", format, arguments);
   va_end(arguments);
   longjmp(job->escape, 1);
}

void
gl2_warning(struct gl2_job *job, struct gl2_place place, const char *format,
            ...)
{
   if (job->warnings++ == MAX_WARNINGS)
      gl2_print(job, &job->log, "further warnings are not shown\n");
   if (job->warnings > MAX_WARNINGS)
      return;

   va_list arguments;
   va_start(arguments, format);
   report(job, place, "warning", format, arguments);
   va_end(arguments);
}
