/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Parses statements, and checks that each jump has somewhere to go.
 */

#include "parser.h"

static struct gl2_statement *parse_statement(struct gl2_parser *parser);

static struct gl2_statement *
new_statement(struct gl2_parser *parser, enum gl2_statement_kind kind)
{
   struct gl2_statement *statement =
      GL2_NEW(parser->checker.job, struct gl2_statement);
   statement->kind = kind;
   return statement;
}

struct gl2_statement *
gl2_parse_braces(struct gl2_parser *parser)
{
   struct gl2_statement *block = new_statement(parser, GL2_STATEMENT_BLOCK);
   struct gl2_statement **link = &block->body;

   gl2_expect(parser, "{");
   while (!gl2_accept(parser, "}")) {
      if (parser->at->kind == GL2_TOKEN_END)
         gl2_expected(parser, "'}'");
      if (gl2_accept(parser, ";"))
         continue;

      *link = parse_statement(parser);
      link = &(*link)->next;
   }
   return block;
}

static struct gl2_statement *
parse_scoped(struct gl2_parser *parser)
{
   gl2_open_scope(&parser->checker);
   struct gl2_statement *statement = parse_statement(parser);
   gl2_close_scope(&parser->checker);
   return statement;
}

static struct gl2_statement *
parse_loop_body(struct gl2_parser *parser)
{
   parser->loops++;
   struct gl2_statement *body = parse_scoped(parser);
   parser->loops--;
   return body;
}

static struct gl2_expr *
parse_condition(struct gl2_parser *parser)
{
   gl2_expect(parser, "(");
   struct gl2_expr *condition =
      gl2_check_condition(&parser->checker, gl2_parse_expression(parser));
   gl2_expect(parser, ")");
   return condition;
}

/* An expression whose value is dropped, or NULL if the closer comes first. */
static struct gl2_expr *
parse_effect(struct gl2_parser *parser, const char *closer)
{
   if (gl2_accept(parser, closer))
      return NULL;

   struct gl2_expr *expr = gl2_parse_expression(parser);
   if (expr->type != GL2_VOID)
      gl2_check_value(&parser->checker, expr);
   gl2_expect(parser, closer);
   return expr;
}

static struct gl2_statement *
parse_simple(struct gl2_parser *parser)
{
   struct gl2_statement *statement = new_statement(parser, GL2_STATEMENT_EXPR);

   if (gl2_at_declaration(parser)) {
      statement->kind = GL2_STATEMENT_DECLARE;
      statement->declared = gl2_parse_variables(parser);
   } else {
      statement->expr = parse_effect(parser, ";");
   }
   return statement;
}

static struct gl2_statement *
parse_if(struct gl2_parser *parser)
{
   struct gl2_statement *statement = new_statement(parser, GL2_STATEMENT_IF);

   statement->expr = parse_condition(parser);
   statement->body = parse_scoped(parser);
   if (gl2_accept(parser, "else"))
      statement->otherwise = parse_scoped(parser);
   return statement;
}

static struct gl2_statement *
parse_for(struct gl2_parser *parser)
{
   struct gl2_statement *statement = new_statement(parser, GL2_STATEMENT_FOR);

   gl2_open_scope(&parser->checker);
   gl2_expect(parser, "(");
   statement->start = parse_simple(parser);
   if (!gl2_token_is(parser->at, ";")) {
      statement->expr =
         gl2_check_condition(&parser->checker, gl2_parse_expression(parser));
   }
   gl2_expect(parser, ";");
   statement->step = parse_effect(parser, ")");
   statement->body = parse_loop_body(parser);
   gl2_close_scope(&parser->checker);
   return statement;
}

static struct gl2_statement *
parse_while(struct gl2_parser *parser)
{
   struct gl2_statement *statement = new_statement(parser, GL2_STATEMENT_WHILE);

   statement->expr = parse_condition(parser);
   statement->body = parse_loop_body(parser);
   return statement;
}

static struct gl2_statement *
parse_do(struct gl2_parser *parser)
{
   struct gl2_statement *statement = new_statement(parser, GL2_STATEMENT_DO);

   statement->body = parse_loop_body(parser);
   gl2_expect(parser, "while");
   statement->expr = parse_condition(parser);

   /* The draft prints the loop without C's semicolon. */
   gl2_accept(parser, ";");
   return statement;
}

static struct gl2_statement *
parse_return(struct gl2_parser *parser, struct gl2_place place)
{
   struct gl2_checker *checker = &parser->checker;
   struct gl2_function *function = checker->function;
   struct gl2_statement *statement =
      new_statement(parser, GL2_STATEMENT_RETURN);

   if (gl2_token_is(parser->at, ";") != (function->result == GL2_VOID)) {
      gl2_error(checker->job, place, "'%s' returns %s", function->name,
                gl2_type_name(function->result));
   }
   if (function->result != GL2_VOID) {
      statement->expr =
         gl2_convert(checker, gl2_parse_expression(parser), function->result);
   }
   function->returns++;
   gl2_expect(parser, ";");
   return statement;
}

static struct gl2_statement *
parse_jump(struct gl2_parser *parser, enum gl2_statement_kind kind,
           struct gl2_place place)
{
   struct gl2_checker *checker = &parser->checker;

   if (kind == GL2_STATEMENT_KILL && checker->module->stage != GL2_FRAGMENT)
      gl2_error(checker->job, place, "'kill' is for fragment shaders only");
   if (kind != GL2_STATEMENT_KILL && parser->loops == 0) {
      gl2_error(checker->job, place, "'%s' is not inside a loop",
                parser->at[-1].text);
   }

   checker->function->kills |= kind == GL2_STATEMENT_KILL;
   gl2_expect(parser, ";");
   return new_statement(parser, kind);
}

static struct gl2_statement *
parse_by_keyword(struct gl2_parser *parser)
{
   struct gl2_place place = gl2_here(parser);

   if (gl2_token_is(parser->at, "{")) {
      gl2_open_scope(&parser->checker);
      struct gl2_statement *block = gl2_parse_braces(parser);
      gl2_close_scope(&parser->checker);
      return block;
   }
   if (gl2_accept(parser, "if"))
      return parse_if(parser);
   if (gl2_accept(parser, "for"))
      return parse_for(parser);
   if (gl2_accept(parser, "while"))
      return parse_while(parser);
   if (gl2_accept(parser, "do"))
      return parse_do(parser);
   if (gl2_accept(parser, "return"))
      return parse_return(parser, place);
   if (gl2_accept(parser, "break"))
      return parse_jump(parser, GL2_STATEMENT_BREAK, place);
   if (gl2_accept(parser, "continue"))
      return parse_jump(parser, GL2_STATEMENT_CONTINUE, place);
   if (gl2_accept(parser, "kill"))
      return parse_jump(parser, GL2_STATEMENT_KILL, place);
   return parse_simple(parser);
}

static struct gl2_statement *
parse_statement(struct gl2_parser *parser)
{
   gl2_descend(parser);
   struct gl2_statement *statement = parse_by_keyword(parser);
   parser->depth--;
   return statement;
}
