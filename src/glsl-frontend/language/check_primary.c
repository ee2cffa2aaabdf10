/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Literals, variables, and the selection of their elements and components.
 */

#include "check.h"
#include "lexer.h"

#define DIGITS "0123456789"

struct gl2_expr *
gl2_known_value(struct gl2_checker *checker, enum gl2_type type, int32_t value,
                struct gl2_place place)
{
   struct gl2_expr *expr = gl2_new_expr(checker, GL2_EXPR_LITERAL, type, place);
   expr->folded = true;
   expr->value = value;

   if (type == GL2_BOOL)
      expr->text = value ? "true" : "false";
   else
      expr->text = gl2_format(checker->job, "%d", value);
   return expr;
}

/* The length of a float literal without its suffix, or 0 if it is not one. */
static size_t
float_length(const char *text)
{
   size_t whole = strspn(text, DIGITS), length = whole;

   if (text[length] == '.')
      length += 1 + strspn(text + length + 1, DIGITS);
   if (text[length] == 'e' || text[length] == 'E') {
      length += text[length + 1] == '+' || text[length + 1] == '-' ? 2 : 1;
      size_t exponent = strspn(text + length, DIGITS);
      if (exponent == 0)
         return 0;
      length += exponent;
   }

   bool ends = !text[length] || gl2_word_in(text + length, " f F ");
   return ends && length > whole ? length : 0;
}

/* A float keeps its spelling, so no locale or rounding of ours touches it. */
struct gl2_expr *
gl2_check_number(struct gl2_checker *checker, const char *text,
                 struct gl2_place place)
{
   uint64_t value;
   if (gl2_read_integer(text, &value)) {
      if (value > INT32_MAX) {
         gl2_error(checker->job, place,
                   "%s is too large for an int; write a float with a '.'",
                   text);
      }
      return gl2_known_value(checker, GL2_INT, (int32_t)value, place);
   }

   size_t length = float_length(text);
   if (length == 0)
      gl2_error(checker->job, place, "'%s' is not a number", text);

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_LITERAL, GL2_FLOAT, place);
   expr->text = gl2_copy_string(checker->job, text, length);
   return expr;
}

struct gl2_expr *
gl2_check_variable(struct gl2_checker *checker, const char *name,
                   struct gl2_place place)
{
   struct gl2_symbol *symbol = gl2_find_variable(checker, name, place);
   if (!symbol) {
      gl2_error(checker->job, place, "'%s' is not declared%s", name,
                gl2_same(name, "discard") ? "; the draft says 'kill'" : "");
   }

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_VARIABLE, symbol->variable.type, place);
   expr->symbol = symbol;
   expr->array_length = symbol->variable.array_length;
   expr->constant = symbol->storage == GL2_CONST;
   if (expr->constant) {
      expr->needs_running = symbol->initializer->needs_running;
      expr->folded = symbol->initializer->folded;
      expr->value = symbol->initializer->value;
   }
   return expr;
}

struct gl2_expr *
gl2_check_index(struct gl2_checker *checker, struct gl2_expr *array,
                struct gl2_expr *index)
{
   struct gl2_job *job = checker->job;

   if (!array->array_length) {
      gl2_error(job, array->place,
                "a %s is not an array; components are selected with '.'",
                gl2_type_name(array->type));
   }
   if (gl2_check_value(checker, index)->type != GL2_INT)
      gl2_error(job, index->place, "an array index must be an int");
   if (index->folded && (uint32_t)index->value >= array->array_length) {
      gl2_error(job, index->place, "index %d is out of range for a %s",
                index->value,
                gl2_describe(job, array->type, array->array_length));
   }

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_INDEX, array->type, array->place);
   gl2_add_operand(checker, expr, array);
   gl2_add_operand(checker, expr, index);
   return expr;
}

/* The next two return how many components they chose, or 0 for a selector of
 * the wrong form. *highest is the last row or column that it needs.
 */
static unsigned
select_from_vector(const char *selector, uint8_t *components, unsigned *highest)
{
   static const char *const sets[] = {"xyzw", "rgba", "stpq", "0123"};
   size_t count = strlen(selector);

   for (unsigned set = 0; set < GL2_COUNT(sets) && count <= 4; set++) {
      if (strspn(selector, sets[set]) != count)
         continue;

      for (unsigned i = 0; i < count; i++) {
         components[i] = strchr(sets[set], selector[i]) - sets[set];
         *highest = components[i] > *highest ? components[i] : *highest;
      }
      return count;
   }
   return 0;
}

static unsigned
select_from_matrix(const char *selector, unsigned rows, uint8_t *components,
                   unsigned *highest)
{
   if (strlen(selector) != 2 || strspn(selector, "_" DIGITS) != 2 ||
       gl2_same(selector, "__"))
      return 0;

   unsigned count = strchr(selector, '_') ? rows : 1;
   for (unsigned i = 0; i < count; i++) {
      unsigned row = selector[0] == '_' ? i : selector[0] - (unsigned)'0';
      unsigned column = selector[1] == '_' ? i : selector[1] - (unsigned)'0';
      components[i] = column * 4 + row;
      *highest = row > column ? row : column;
   }
   return count;
}

struct gl2_expr *
gl2_check_select(struct gl2_checker *checker, struct gl2_expr *base,
                 const char *selector, struct gl2_place place)
{
   struct gl2_job *job = checker->job;
   const char *type = gl2_describe(job, base->type, base->array_length);
   unsigned rows = gl2_type_rows(base->type);
   uint8_t components[4];
   unsigned highest = 0;

   if (base->array_length || rows == 1)
      gl2_error(job, place, "a %s has no components to select", type);

   unsigned count =
      gl2_is_matrix(base->type)
         ? select_from_matrix(selector, rows, components, &highest)
         : select_from_vector(selector, components, &highest);
   if (count == 0)
      gl2_error(job, place, "a %s has no component '.%s'", type, selector);
   if (highest >= rows) {
      gl2_error(job, place, "component '.%s' is out of range for a %s",
                selector, type);
   }

   /* A selection from a selection becomes one, so a target has at most one. */
   struct gl2_expr *expr = gl2_new_expr(checker, GL2_EXPR_SELECT,
                                        gl2_float_type(count), base->place);
   bool nested = base->kind == GL2_EXPR_SELECT;
   for (unsigned i = 0; i < count; i++)
      expr->components[i] =
         nested ? base->components[components[i]] : components[i];
   gl2_add_operand(checker, expr, nested ? base->operands.items[0] : base);
   return expr;
}

struct gl2_symbol *
gl2_root_symbol(const struct gl2_expr *expr)
{
   while (expr->kind == GL2_EXPR_SELECT || expr->kind == GL2_EXPR_INDEX)
      expr = expr->operands.items[0];
   return expr->kind == GL2_EXPR_VARIABLE ? expr->symbol : NULL;
}
