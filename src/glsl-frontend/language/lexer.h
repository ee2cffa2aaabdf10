/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * From a file's bytes to the tokens that the parser reads.
 */

#ifndef GL2_LEXER_H
#define GL2_LEXER_H

#include "job.h"

enum gl2_token_kind {
   GL2_TOKEN_END,
   GL2_TOKEN_NAME,
   /* As in C's preprocessor, so "1.5e+3" and the ".0_" of "m.0_" are both
    * numbers. Only the parser knows which is meant.
    */
   GL2_TOKEN_NUMBER,
   GL2_TOKEN_PUNCTUATION,
   GL2_TOKEN_STRAY,
};

struct gl2_token {
   const char *text;
   uint32_t offset;
   uint32_t line;
   enum gl2_token_kind kind;
   bool starts_line;
   bool follows_space;
   bool never_expand;
};

struct gl2_tokens {
   struct gl2_token *items;
   unsigned count;
};

static inline bool
gl2_token_is(const struct gl2_token *token, const char *text)
{
   return gl2_same(token->text, text);
}

const struct gl2_source *gl2_decode(struct gl2_job *job,
                                    const struct gl2_input *input);

/* Returns the character at *at, and steps over it. A byte that does not start
 * valid UTF-8 is read as Windows-1252.
 */
uint32_t gl2_next_character(const char **at, const char *end);

/* Both lists close with a GL2_TOKEN_END. */
struct gl2_tokens gl2_lex(struct gl2_job *job, const struct gl2_source *source);
struct gl2_tokens gl2_preprocess(struct gl2_job *job,
                                 const struct gl2_source *source);

/* The kind and length of the token that a string starts with. */
enum gl2_token_kind gl2_scan_token(const char *chars, size_t *length);

/* Reads a decimal, octal or hexadecimal literal; false if it is not one. */
bool gl2_read_integer(const char *text, uint64_t *value);

/* Applies a binary operator as C does, but wrapping on overflow. The divisor
 * must not be zero.
 */
int64_t gl2_fold_integers(const char *op, int64_t a, int64_t b);

/* C's binding strength of a binary operator, from 1 for ||; else 0. */
unsigned gl2_binary_precedence(const char *text);

#endif
