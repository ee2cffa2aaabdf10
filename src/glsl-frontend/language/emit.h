/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the parts of the GLSL writer share.
 */

#ifndef GL2_EMIT_H
#define GL2_EMIT_H

#include "ast.h"

/* How tightly an expression binds. Binary operators lie between
 * GL2_BINDS_CHOICE and GL2_BINDS_UNARY.
 */
enum gl2_binding {
   GL2_BINDS_SEQUENCE,
   GL2_BINDS_ASSIGN,
   GL2_BINDS_CHOICE,
   GL2_BINDS_UNARY = 16,
   GL2_BINDS_POSTFIX,
};

struct gl2_emitter {
   struct gl2_job job;
   const struct gl2_module *module;
   const struct gl2_interface *interface;
   const struct gl2_variant_key *key;

   /* The sections that grow while the code is written, and the current one. */
   struct gl2_text temporaries;
   struct gl2_text helpers;
   struct gl2_text *out;

   struct gl2_map defined_helpers;
   unsigned temporary_count;
   unsigned indent;

   /* Colour goes to declared outputs, as gl_FragColor cannot mix with them. */
   bool declares_outputs;
};

#define gl2_put(emitter, ...)                                                  \
   gl2_print(&(emitter)->job, (emitter)->out, __VA_ARGS__)

/* emit_expression.c: adds parentheses if it binds less tightly than weakest. */
void gl2_emit_expr(struct gl2_emitter *emitter, const struct gl2_expr *expr,
                   unsigned weakest);
const char *gl2_expr_text(struct gl2_emitter *emitter,
                          const struct gl2_expr *expr, unsigned weakest);
const char *gl2_symbol_text(const struct gl2_emitter *emitter,
                            const struct gl2_symbol *symbol);
/* What follows a vector or matrix to select from it, or NULL for a part of a
 * row, which GLSL cannot name.
 */
const char *gl2_selector_text(struct gl2_emitter *emitter,
                              const struct gl2_expr *select);
/* The function that does an operator's work, or NULL if GLSL's operator does. */
const char *gl2_operator_function(struct gl2_emitter *emitter, const char *op,
                                  enum gl2_type left, enum gl2_type right);

/* emit_store.c */
void gl2_emit_assign(struct gl2_emitter *emitter, const struct gl2_expr *expr,
                     unsigned weakest);
void gl2_emit_step(struct gl2_emitter *emitter, const struct gl2_expr *expr,
                   unsigned weakest);
void gl2_emit_call(struct gl2_emitter *emitter, const struct gl2_expr *expr);

/* emit_statement.c */
void gl2_emit_declarator(struct gl2_emitter *emitter,
                         const struct gl2_variable *variable);
void gl2_emit_statements(struct gl2_emitter *emitter,
                         const struct gl2_statement *body);
void gl2_emit_function(struct gl2_emitter *emitter,
                       const struct gl2_function *function, const char *name);

/* emit_helper.c. The calls that return a name define it first, once. */
const char *gl2_temporary(struct gl2_emitter *emitter, enum gl2_type type);
/* True if the caller is the first to ask, and must now write the helper. */
bool gl2_claim_helper(struct gl2_emitter *emitter, const char *name,
                      enum gl2_type overload);
const char *gl2_remainder_helper(struct gl2_emitter *emitter);
const char *gl2_matrix_test_helper(struct gl2_emitter *emitter,
                                   enum gl2_type type, const char *comparison);
const char *gl2_noise_helper(struct gl2_emitter *emitter, enum gl2_type result,
                             enum gl2_type point);

/* emit_texture.c */
void gl2_emit_samplers(struct gl2_emitter *emitter);
void gl2_emit_lookup(struct gl2_emitter *emitter, const struct gl2_expr *call);

/* emit_boundary.c: the code around main() that ties it to the pipeline. */
struct gl2_boundary {
   struct gl2_text extensions;
   struct gl2_text declarations;
   struct gl2_text before;
   struct gl2_text after;
};

struct gl2_boundary gl2_plan_boundary(struct gl2_emitter *emitter);

#endif
