/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The parser's steps over single tokens, and its syntax errors.
 */

#include "parser.h"

struct gl2_place
gl2_here(const struct gl2_parser *parser)
{
   return (struct gl2_place){parser->checker.source, parser->at->offset};
}

bool
gl2_accept(struct gl2_parser *parser, const char *text)
{
   bool found = gl2_token_is(parser->at, text);
   parser->at += found;
   return found;
}

void
gl2_expected(struct gl2_parser *parser, const char *what)
{
   struct gl2_job *job = parser->checker.job;
   struct gl2_place place = gl2_here(parser);

   if (parser->at->kind == GL2_TOKEN_END)
      gl2_error(job, place, "expected %s before the end of the source", what);

   if (parser->at->kind == GL2_TOKEN_STRAY) {
      const char *at = place.source->text + place.offset;
      uint32_t character =
         gl2_next_character(&at, place.source->text + place.source->length);
      gl2_error(job, place, "the character U+%04X is not part of the language",
                character);
   }
   gl2_error(job, place, "expected %s, not '%s'", what, parser->at->text);
}

void
gl2_expect(struct gl2_parser *parser, const char *text)
{
   if (gl2_accept(parser, text))
      return;

   /* A missing semicolon belongs to the line that lacks it. */
   const struct gl2_token *last = parser->at - 1;
   if (gl2_same(text, ";") && last->line < parser->at->line) {
      parser->at = last;
      gl2_error(parser->checker.job, gl2_here(parser),
                "expected ';' after '%s'", last->text);
   }
   gl2_expected(parser, gl2_format(parser->checker.job, "'%s'", text));
}

enum gl2_type
gl2_token_type(const struct gl2_token *token)
{
   enum gl2_type type = GL2_VOID;
   while (type < GL2_TYPES && !gl2_token_is(token, gl2_type_name(type)))
      type++;
   return type;
}

bool
gl2_at_identifier(const struct gl2_parser *parser)
{
   static const char keywords[] =
      " attribute break const continue do else false for if kill output return"
      " true uniform varying while ";

   return parser->at->kind == GL2_TOKEN_NAME &&
          gl2_token_type(parser->at) == GL2_TYPES &&
          !gl2_word_in(parser->at->text, keywords);
}

void
gl2_descend(struct gl2_parser *parser)
{
   if (++parser->depth > GL2_MAX_NESTING) {
      gl2_error(parser->checker.job, gl2_here(parser),
                "this is nested deeper than the limit of %d", GL2_MAX_NESTING);
   }
}
