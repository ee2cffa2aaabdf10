/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A recursive-descent parser, which has the checker build what it reads.
 */

#ifndef GL2_PARSER_H
#define GL2_PARSER_H

#include "check.h"
#include "lexer.h"

struct gl2_parser {
   struct gl2_checker checker;
   const struct gl2_token *at;
   unsigned depth;
   unsigned loops;
};

/* Adds one shader to its stage's module. */
void gl2_parse(struct gl2_job *job, struct gl2_module *module,
               const struct gl2_source *source);

/* parse_token.c */
struct gl2_place gl2_here(const struct gl2_parser *parser);
bool gl2_accept(struct gl2_parser *parser, const char *text);
void gl2_expect(struct gl2_parser *parser, const char *text);
_Noreturn void gl2_expected(struct gl2_parser *parser, const char *what);
bool gl2_at_identifier(const struct gl2_parser *parser);
/* GL2_TYPES if the token is not a type's name. */
enum gl2_type gl2_token_type(const struct gl2_token *token);
/* Whoever descends takes one from parser->depth afterwards. */
void gl2_descend(struct gl2_parser *parser);

/* parse_expression.c */
struct gl2_expr *gl2_parse_expression(struct gl2_parser *parser);
struct gl2_expr *gl2_parse_assignment(struct gl2_parser *parser);

/* parse_statement.c: the braces open no scope of their own. */
struct gl2_statement *gl2_parse_braces(struct gl2_parser *parser);

/* parse_declaration.c */
bool gl2_at_declaration(const struct gl2_parser *parser);
struct gl2_symbols gl2_parse_variables(struct gl2_parser *parser);

#endif
