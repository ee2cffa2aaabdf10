/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Parses expressions, with C's precedence.
 */

#include "parser.h"

static struct gl2_operands
parse_arguments(struct gl2_parser *parser)
{
   struct gl2_operands arguments = {0};

   gl2_expect(parser, "(");
   if (gl2_accept(parser, ")"))
      return arguments;

   do {
      struct gl2_expr *argument = gl2_parse_assignment(parser);
      GL2_PUSH(parser->checker.job, arguments, argument);
   } while (gl2_accept(parser, ","));
   gl2_expect(parser, ")");
   return arguments;
}

static struct gl2_expr *
parse_primary(struct gl2_parser *parser)
{
   struct gl2_checker *checker = &parser->checker;
   const struct gl2_token *token = parser->at;
   struct gl2_place place = gl2_here(parser);

   if (gl2_accept(parser, "(")) {
      struct gl2_expr *expr = gl2_parse_expression(parser);
      gl2_expect(parser, ")");
      return expr;
   }
   if (gl2_accept(parser, "true") || gl2_accept(parser, "false")) {
      return gl2_known_value(checker, GL2_BOOL, gl2_token_is(token, "true"),
                             place);
   }

   enum gl2_type type = gl2_token_type(token);
   if (token->kind != GL2_TOKEN_NUMBER && type == GL2_TYPES &&
       !gl2_at_identifier(parser))
      gl2_expected(parser, "an expression");
   parser->at++;

   if (token->kind == GL2_TOKEN_NUMBER)
      return gl2_check_number(checker, token->text, place);
   if (type != GL2_TYPES)
      return gl2_check_constructor(checker, type, place,
                                   parse_arguments(parser));
   if (gl2_token_is(parser->at, "("))
      return gl2_check_call(checker, token->text, place,
                            parse_arguments(parser));
   return gl2_check_variable(checker, token->text, place);
}

/* The lexer reads ".0_.x" as one number, so a token may hold several. */
static struct gl2_expr *
parse_selectors(struct gl2_parser *parser, struct gl2_expr *expr)
{
   struct gl2_checker *checker = &parser->checker;
   struct gl2_place place = gl2_here(parser);

   bool after_dot = gl2_accept(parser, ".");
   if (parser->at->kind != GL2_TOKEN_NAME &&
       parser->at->kind != GL2_TOKEN_NUMBER)
      gl2_expected(parser, "a component");

   const char *text = parser->at++->text + !after_dot;
   do {
      size_t length = strcspn(text, ".");
      expr = gl2_check_select(
         checker, expr, gl2_copy_string(checker->job, text, length), place);
      text += length;
   } while (*text++);
   return expr;
}

static struct gl2_expr *
parse_postfix(struct gl2_parser *parser)
{
   struct gl2_checker *checker = &parser->checker;
   struct gl2_expr *expr = parse_primary(parser);

   for (;;) {
      const char *op = parser->at->text;
      struct gl2_place place = gl2_here(parser);

      if (op[0] == '.') {
         expr = parse_selectors(parser, expr);
      } else if (gl2_accept(parser, "[")) {
         expr = gl2_check_index(checker, expr, gl2_parse_expression(parser));
         gl2_expect(parser, "]");
      } else if (gl2_accept(parser, "++") || gl2_accept(parser, "--")) {
         expr = gl2_check_step(checker, GL2_EXPR_POST_STEP, op, place, expr);
      } else {
         return expr;
      }
   }
}

static struct gl2_expr *
parse_unary(struct gl2_parser *parser)
{
   const char *op = parser->at->text;
   struct gl2_place place = gl2_here(parser);
   if (!gl2_word_in(op, " + - ! ++ -- "))
      return parse_postfix(parser);

   parser->at++;
   gl2_descend(parser);
   struct gl2_expr *operand = parse_unary(parser);
   parser->depth--;

   return op[1] ? gl2_check_step(&parser->checker, GL2_EXPR_PRE_STEP, op, place,
                                 operand)
                : gl2_check_unary(&parser->checker, op, place, operand);
}

static struct gl2_expr *
parse_binary(struct gl2_parser *parser, unsigned weakest)
{
   struct gl2_expr *left = parse_unary(parser);

   while (gl2_binary_precedence(parser->at->text) >= weakest) {
      struct gl2_place place = gl2_here(parser);
      const char *op = parser->at++->text;
      struct gl2_expr *right =
         parse_binary(parser, gl2_binary_precedence(op) + 1);
      left = gl2_check_binary(&parser->checker, op, place, left, right);
   }
   return left;
}

struct gl2_expr *
gl2_parse_assignment(struct gl2_parser *parser)
{
   struct gl2_checker *checker = &parser->checker;

   gl2_descend(parser);
   struct gl2_expr *expr = parse_binary(parser, 1);
   const char *op = parser->at->text;
   struct gl2_place place = gl2_here(parser);

   if (gl2_accept(parser, "?")) {
      struct gl2_expr *if_true = gl2_parse_expression(parser);
      gl2_expect(parser, ":");
      expr = gl2_check_choice(checker, place, expr, if_true,
                              gl2_parse_assignment(parser));
   } else if (gl2_word_in(op, " = += -= *= /= %= ")) {
      parser->at++;
      expr = gl2_check_assign(checker, op, place, expr,
                              gl2_parse_assignment(parser));
   }
   parser->depth--;
   return expr;
}

struct gl2_expr *
gl2_parse_expression(struct gl2_parser *parser)
{
   struct gl2_checker *checker = &parser->checker;
   struct gl2_expr *expr = gl2_parse_assignment(parser);

   while (gl2_accept(parser, ",")) {
      struct gl2_expr *right = gl2_parse_assignment(parser);
      struct gl2_expr *pair =
         gl2_new_expr(checker, GL2_EXPR_SEQUENCE, right->type, right->place);

      if (expr->type != GL2_VOID)
         gl2_check_value(checker, expr);
      if (right->type != GL2_VOID)
         gl2_check_value(checker, right);
      gl2_add_operand(checker, pair, expr);
      gl2_add_operand(checker, pair, right);
      expr = pair;
   }
   return expr;
}
