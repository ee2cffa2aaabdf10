/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Parses a shader: its variables and its functions.
 */

#include "parser.h"

#define MAX_ARRAY_LENGTH 65536

static const char qualifiers[] = " const attribute uniform varying output ";

bool
gl2_at_declaration(const struct gl2_parser *parser)
{
   return gl2_word_in(parser->at->text, qualifiers) ||
          (gl2_token_type(parser->at) != GL2_TYPES &&
           !gl2_token_is(parser->at + 1, "("));
}

static enum gl2_type
parse_type(struct gl2_parser *parser)
{
   enum gl2_type type = gl2_token_type(parser->at);

   if (gl2_word_in(parser->at->text, qualifiers)) {
      gl2_error(parser->checker.job, gl2_here(parser),
                "'%s' is not allowed here: a variable takes one of const, "
                "attribute, uniform and varying, and a parameter const or "
                "output",
                parser->at->text);
   }
   if (type == GL2_TYPES)
      gl2_expected(parser, "a type");
   parser->at++;
   return type;
}

static unsigned
parse_array_length(struct gl2_parser *parser)
{
   struct gl2_job *job = parser->checker.job;
   if (!gl2_accept(parser, "["))
      return 0;

   struct gl2_place place = gl2_here(parser);
   if (gl2_token_is(parser->at, "]"))
      gl2_error(job, place, "the size of an array must be given");

   const struct gl2_expr *size = gl2_parse_assignment(parser);
   if (size->type != GL2_INT || !size->folded || size->value < 1 ||
       size->value > MAX_ARRAY_LENGTH) {
      gl2_error(job, place,
                "the size of an array must be a constant int from 1 to %d",
                MAX_ARRAY_LENGTH);
   }
   gl2_expect(parser, "]");
   return size->value;
}

static struct gl2_symbol *
parse_declarator(struct gl2_parser *parser, enum gl2_storage storage,
                 enum gl2_type type, bool needs_name)
{
   struct gl2_symbol *symbol = GL2_NEW(parser->checker.job, struct gl2_symbol);
   symbol->storage = storage;
   symbol->place = gl2_here(parser);
   symbol->variable.type = type;

   if (gl2_at_identifier(parser))
      symbol->variable.name = parser->at++->text;
   else if (needs_name)
      gl2_expected(parser, "a name");

   symbol->variable.array_length = parse_array_length(parser);
   return symbol;
}

static void
parse_initializer(struct gl2_parser *parser, struct gl2_symbol *symbol)
{
   const struct gl2_token *first = parser->at;
   struct gl2_text text = {0};

   symbol->initializer = gl2_parse_assignment(parser);
   for (const struct gl2_token *token = first; token < parser->at; token++)
      gl2_print(parser->checker.job, &text, "%s ", token->text);
   symbol->initializer_text = text.chars;
}

struct gl2_symbols
gl2_parse_variables(struct gl2_parser *parser)
{
   struct gl2_symbols symbols = {0};
   enum gl2_storage storage = gl2_accept(parser, "const")       ? GL2_CONST
                              : gl2_accept(parser, "attribute") ? GL2_ATTRIBUTE
                              : gl2_accept(parser, "uniform")   ? GL2_UNIFORM
                              : gl2_accept(parser, "varying")   ? GL2_VARYING
                                                                : GL2_PLAIN;
   enum gl2_type type = parse_type(parser);

   do {
      struct gl2_symbol *symbol = parse_declarator(parser, storage, type, true);
      if (gl2_accept(parser, "="))
         parse_initializer(parser, symbol);

      gl2_declare_variable(&parser->checker, symbol);
      GL2_PUSH(parser->checker.job, symbols, symbol);
   } while (gl2_accept(parser, ","));

   gl2_expect(parser, ";");
   return symbols;
}

static struct gl2_symbols
parse_parameters(struct gl2_parser *parser)
{
   struct gl2_job *job = parser->checker.job;
   struct gl2_symbols parameters = {0};

   gl2_expect(parser, "(");
   if (gl2_accept(parser, "void") || gl2_token_is(parser->at, ")")) {
      gl2_expect(parser, ")");
      return parameters;
   }

   do {
      bool is_output =
         !gl2_accept(parser, "const") && gl2_accept(parser, "output");
      enum gl2_type type = parse_type(parser);
      struct gl2_symbol *parameter = parse_declarator(
         parser, is_output ? GL2_OUTPUT_PARAMETER : GL2_PARAMETER, type, false);

      if (type == GL2_VOID)
         gl2_error(job, parameter->place, "a parameter cannot be void");
      if (parameters.count == GL2_MAX_PARAMETERS) {
         gl2_error(job, parameter->place,
                   "more parameters than the limit of %d", GL2_MAX_PARAMETERS);
      }
      GL2_PUSH(job, parameters, parameter);
   } while (gl2_accept(parser, ","));

   gl2_expect(parser, ")");
   return parameters;
}

static void
parse_body(struct gl2_parser *parser, struct gl2_function *function)
{
   struct gl2_checker *checker = &parser->checker;

   checker->function = function;
   gl2_open_scope(checker);
   for (unsigned i = 0; i < function->parameters.count; i++) {
      struct gl2_symbol *parameter = function->parameters.items[i];
      if (parameter->variable.name) {
         gl2_declare_variable(checker, parameter);
      } else {
         parameter->variable.glsl_name =
            gl2_format(checker->job, "gl2_unnamed%u", i);
      }
   }
   function->body = gl2_parse_braces(parser);
   gl2_close_scope(checker);
   checker->function = &checker->module->startup;

   if (function->result != GL2_VOID && function->returns == 0) {
      gl2_error(checker->job, function->place, "'%s' never returns its %s",
                function->name, gl2_type_name(function->result));
   }
}

static void
parse_function(struct gl2_parser *parser)
{
   struct gl2_function *header =
      GL2_NEW(parser->checker.job, struct gl2_function);

   header->result = parse_type(parser);
   header->place = gl2_here(parser);
   if (!gl2_at_identifier(parser))
      gl2_expected(parser, "a name");
   header->name = parser->at++->text;
   header->parameters = parse_parameters(parser);

   bool has_body = !gl2_accept(parser, ";");
   struct gl2_function *function =
      gl2_declare_function(&parser->checker, header, has_body);
   if (has_body)
      parse_body(parser, function);
}

static bool
at_function(const struct gl2_token *token)
{
   return gl2_token_type(token) != GL2_TYPES &&
          token[1].kind == GL2_TOKEN_NAME && gl2_token_is(&token[2], "(");
}

void
gl2_parse(struct gl2_job *job, struct gl2_module *module,
          const struct gl2_source *source)
{
   struct gl2_parser parser = {
      .checker = {job, module, source, .function = &module->startup},
      .at = gl2_preprocess(job, source).items,
   };

   gl2_open_scope(&parser.checker);
   while (parser.at->kind != GL2_TOKEN_END) {
      if (at_function(parser.at))
         parse_function(&parser);
      else if (!gl2_accept(&parser, ";"))
         gl2_parse_variables(&parser);
   }
}
