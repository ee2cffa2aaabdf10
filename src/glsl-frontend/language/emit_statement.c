/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes statements and functions.
 */

#include "emit.h"

static void emit_statement(struct gl2_emitter *emitter,
                           const struct gl2_statement *statement);

static void
start_line(struct gl2_emitter *emitter)
{
   gl2_put(emitter, "%*s", (int)emitter->indent * 4, "");
}

void
gl2_emit_declarator(struct gl2_emitter *emitter,
                    const struct gl2_variable *variable)
{
   gl2_put(emitter, "%s", variable->glsl_name);
   if (variable->array_length)
      gl2_put(emitter, "[%u]", variable->array_length);
}

static void
emit_optional(struct gl2_emitter *emitter, const char *before,
              const struct gl2_expr *expr, const char *after)
{
   if (expr) {
      gl2_put(emitter, "%s", before);
      gl2_emit_expr(emitter, expr, GL2_BINDS_SEQUENCE);
   }
   gl2_put(emitter, "%s", after);
}

static void
emit_declaration(struct gl2_emitter *emitter, struct gl2_symbols symbols)
{
   /* A local const needs no qualifier: the checker has done its work. */
   gl2_put(emitter, "%s ", gl2_type_name(symbols.items[0]->variable.type));

   for (unsigned i = 0; i < symbols.count; i++) {
      const struct gl2_symbol *symbol = symbols.items[i];
      gl2_put(emitter, "%s%s", i ? ", " : "", symbol->variable.glsl_name);
      if (symbol->initializer) {
         gl2_put(emitter, " = ");
         gl2_emit_expr(emitter, symbol->initializer, GL2_BINDS_ASSIGN);
      }
   }
   gl2_put(emitter, ";");
}

void
gl2_emit_statements(struct gl2_emitter *emitter,
                    const struct gl2_statement *body)
{
   emitter->indent++;
   for (const struct gl2_statement *statement =
           body->kind == GL2_STATEMENT_BLOCK ? body->body : body;
        statement; statement = statement->next) {
      start_line(emitter);
      emit_statement(emitter, statement);
      gl2_put(emitter, "\n");
   }
   emitter->indent--;
}

static void
emit_braced(struct gl2_emitter *emitter, const struct gl2_statement *body)
{
   gl2_put(emitter, "{\n");
   gl2_emit_statements(emitter, body);
   start_line(emitter);
   gl2_put(emitter, "}");
}

static void
emit_if(struct gl2_emitter *emitter, const struct gl2_statement *statement)
{
   emit_optional(emitter, "if (", statement->expr, ") ");
   emit_braced(emitter, statement->body);
   if (!statement->otherwise)
      return;

   gl2_put(emitter, " else ");
   if (statement->otherwise->kind == GL2_STATEMENT_IF)
      emit_if(emitter, statement->otherwise);
   else
      emit_braced(emitter, statement->otherwise);
}

static void
emit_statement(struct gl2_emitter *emitter,
               const struct gl2_statement *statement)
{
   switch (statement->kind) {
   case GL2_STATEMENT_BLOCK:
      emit_braced(emitter, statement);
      break;
   case GL2_STATEMENT_DECLARE:
      emit_declaration(emitter, statement->declared);
      break;
   case GL2_STATEMENT_EXPR:
      emit_optional(emitter, "", statement->expr, ";");
      break;
   case GL2_STATEMENT_IF:
      emit_if(emitter, statement);
      break;
   case GL2_STATEMENT_FOR:
      gl2_put(emitter, "for (");
      emit_statement(emitter, statement->start);
      emit_optional(emitter, " ", statement->expr, ";");
      emit_optional(emitter, " ", statement->step, ") ");
      emit_braced(emitter, statement->body);
      break;
   case GL2_STATEMENT_WHILE:
      emit_optional(emitter, "while (", statement->expr, ") ");
      emit_braced(emitter, statement->body);
      break;
   case GL2_STATEMENT_DO:
      gl2_put(emitter, "do ");
      emit_braced(emitter, statement->body);
      emit_optional(emitter, " while (", statement->expr, ");");
      break;
   case GL2_STATEMENT_RETURN:
      gl2_put(emitter, "return");
      emit_optional(emitter, " ", statement->expr, ";");
      break;
   case GL2_STATEMENT_BREAK:
      gl2_put(emitter, "break;");
      break;
   case GL2_STATEMENT_CONTINUE:
      gl2_put(emitter, "continue;");
      break;
   case GL2_STATEMENT_KILL:
      gl2_put(emitter, "discard;");
      break;
   }
}

void
gl2_emit_function(struct gl2_emitter *emitter,
                  const struct gl2_function *function, const char *name)
{
   gl2_put(emitter, "\n%s %s(", gl2_type_name(function->result), name);
   for (unsigned i = 0; i < function->parameters.count; i++) {
      const struct gl2_symbol *parameter = function->parameters.items[i];
      gl2_put(emitter, "%s%s%s ", i ? ", " : "",
              parameter->storage == GL2_OUTPUT_PARAMETER ? "inout " : "",
              gl2_type_name(parameter->variable.type));
      gl2_emit_declarator(emitter, &parameter->variable);
   }
   gl2_put(emitter, ")\n");
   emit_braced(emitter, function->body);
   gl2_put(emitter, "\n");
}
