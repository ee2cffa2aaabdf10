/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the preprocessor's directives, macros and conditions share.
 */

#ifndef GL2_PREPROCESSOR_H
#define GL2_PREPROCESSOR_H

#include "lexer.h"

struct gl2_preprocessor {
   struct gl2_job *job;
   const struct gl2_source *source;
   struct gl2_map macros;
   unsigned expanded_tokens;
   unsigned depth;
};

#define gl2_token_error(pp, token, ...)                                        \
   gl2_error((pp)->job, (struct gl2_place){(pp)->source, (token)->offset},     \
             __VA_ARGS__)

/* line holds the macro's name and what follows it. */
void gl2_define_macro(struct gl2_preprocessor *pp, struct gl2_tokens line);

bool gl2_macro_is_defined(struct gl2_preprocessor *pp, const char *name);

void gl2_expand_macros(struct gl2_preprocessor *pp, struct gl2_tokens input,
                       struct gl2_tokens *output);

bool gl2_evaluate_condition(struct gl2_preprocessor *pp,
                            const struct gl2_token *directive,
                            struct gl2_tokens line);

#endif
