/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The type checker. The parser builds the tree through these calls, and each
 * ends the job with an error if the draft forbids what it is asked for.
 */

#ifndef GL2_CHECK_H
#define GL2_CHECK_H

#include "ast.h"

struct gl2_scope {
   struct gl2_scope *outer;
   struct gl2_map symbols;
};

struct gl2_checker {
   struct gl2_job *job;
   struct gl2_module *module;
   const struct gl2_source *source;
   struct gl2_scope *scope;
   struct gl2_function *function;
};

/* check_declaration.c */
void gl2_open_scope(struct gl2_checker *checker);
void gl2_close_scope(struct gl2_checker *checker);
struct gl2_symbol *gl2_find_variable(struct gl2_checker *checker,
                                     const char *name, struct gl2_place place);
void gl2_declare_variable(struct gl2_checker *checker,
                          struct gl2_symbol *symbol);
struct gl2_function *gl2_declare_function(struct gl2_checker *checker,
                                          struct gl2_function *header,
                                          bool has_body);
const char *gl2_describe(struct gl2_job *job, enum gl2_type type,
                         unsigned array_length);

/* check_expression.c */
struct gl2_expr *gl2_new_expr(struct gl2_checker *checker,
                              enum gl2_expr_kind kind, enum gl2_type type,
                              struct gl2_place place);
void gl2_add_operand(struct gl2_checker *checker, struct gl2_expr *expr,
                     struct gl2_expr *operand);
void gl2_mark_read(struct gl2_checker *checker, struct gl2_expr *expr);
void gl2_mark_written(struct gl2_checker *checker, struct gl2_expr *expr);
struct gl2_expr *gl2_check_value(struct gl2_checker *checker,
                                 struct gl2_expr *expr);
struct gl2_expr *gl2_promote(struct gl2_checker *checker,
                             struct gl2_expr *expr);
struct gl2_expr *gl2_convert(struct gl2_checker *checker, struct gl2_expr *expr,
                             enum gl2_type type);
struct gl2_expr *gl2_check_condition(struct gl2_checker *checker,
                                     struct gl2_expr *expr);
struct gl2_expr *gl2_check_unary(struct gl2_checker *checker, const char *op,
                                 struct gl2_place place,
                                 struct gl2_expr *operand);
struct gl2_expr *gl2_check_binary(struct gl2_checker *checker, const char *op,
                                  struct gl2_place place, struct gl2_expr *left,
                                  struct gl2_expr *right);
struct gl2_expr *gl2_check_choice(struct gl2_checker *checker,
                                  struct gl2_place place, struct gl2_expr *test,
                                  struct gl2_expr *if_true,
                                  struct gl2_expr *if_false);
struct gl2_expr *gl2_check_assign(struct gl2_checker *checker, const char *op,
                                  struct gl2_place place,
                                  struct gl2_expr *target,
                                  struct gl2_expr *value);
struct gl2_expr *gl2_check_step(struct gl2_checker *checker,
                                enum gl2_expr_kind kind, const char *op,
                                struct gl2_place place,
                                struct gl2_expr *target);

/* check_primary.c */
struct gl2_expr *gl2_known_value(struct gl2_checker *checker,
                                 enum gl2_type type, int32_t value,
                                 struct gl2_place place);
struct gl2_expr *gl2_check_number(struct gl2_checker *checker, const char *text,
                                  struct gl2_place place);
struct gl2_expr *gl2_check_variable(struct gl2_checker *checker,
                                    const char *name, struct gl2_place place);
struct gl2_expr *gl2_check_index(struct gl2_checker *checker,
                                 struct gl2_expr *array,
                                 struct gl2_expr *index);
struct gl2_expr *gl2_check_select(struct gl2_checker *checker,
                                  struct gl2_expr *base, const char *selector,
                                  struct gl2_place place);

/* check_call.c */
struct gl2_expr *gl2_check_constructor(struct gl2_checker *checker,
                                       enum gl2_type type,
                                       struct gl2_place place,
                                       struct gl2_operands arguments);
struct gl2_expr *gl2_check_call(struct gl2_checker *checker, const char *name,
                                struct gl2_place place,
                                struct gl2_operands arguments);

/* built_in_variables.c: NULL if there is none of that name. */
struct gl2_symbol *gl2_built_in_variable(struct gl2_checker *checker,
                                         const char *name,
                                         struct gl2_place place);

/* names.c: a spelling that GLSL accepts, the same in every stage. */
const char *gl2_glsl_name(struct gl2_job *job, const char *name);

#endif
