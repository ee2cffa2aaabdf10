/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Constructors, and the choice of a function for a call's arguments.
 */

#include "check.h"

#define NO_MATCH UINT32_MAX

struct gl2_expr *
gl2_check_constructor(struct gl2_checker *checker, enum gl2_type type,
                      struct gl2_place place, struct gl2_operands arguments)
{
   struct gl2_job *job = checker->job;
   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_CONSTRUCT, type, place);
   unsigned wanted = gl2_type_components(type), given = 0;

   if (type == GL2_VOID)
      gl2_error(job, place, "void has no constructor");

   for (unsigned i = 0; i < arguments.count; i++) {
      struct gl2_expr *argument = gl2_check_value(checker, arguments.items[i]);
      if (gl2_is_matrix(type) && gl2_is_matrix(argument->type) && i > 0 &&
          given < wanted) {
         gl2_error(job, argument->place,
                   "a matrix cannot supply part of a matrix; pass its rows");
      }

      if (gl2_is_matrix(type) && gl2_is_matrix(argument->type))
         given += wanted;
      else
         given += gl2_type_components(argument->type);
      if (type >= GL2_FLOAT && argument->kind == GL2_EXPR_LITERAL)
         argument = gl2_promote(checker, argument);
      gl2_add_operand(checker, expr, argument);
      expr->needs_running |= gl2_is_matrix(argument->type);
   }

   if (given < wanted && given != 1) {
      gl2_error(job, place, "a %s needs %u values, and has %u",
                gl2_type_name(type), wanted, given);
   }

   const struct gl2_expr *first = expr->operands.items[0];
   expr->folded = type < GL2_FLOAT && first->folded && expr->constant;
   expr->value = type == GL2_BOOL ? first->value != 0 : first->value;
   return expr;
}

/* How many ints a call would promote, or NO_MATCH. */
static uint32_t
count_promotions(const struct gl2_function *function,
                 struct gl2_operands arguments)
{
   uint32_t promotions = 0;
   if (function->parameters.count != arguments.count)
      return NO_MATCH;

   for (unsigned i = 0; i < arguments.count; i++) {
      const struct gl2_symbol *parameter = function->parameters.items[i];
      const struct gl2_expr *argument = arguments.items[i];
      bool promotes = argument->type == GL2_INT && !argument->array_length &&
                      parameter->variable.type == GL2_FLOAT &&
                      parameter->storage == GL2_PARAMETER;

      if (argument->array_length != parameter->variable.array_length ||
          (argument->type != parameter->variable.type && !promotes))
         return NO_MATCH;
      promotions += promotes;
   }
   return promotions;
}

static struct gl2_function *
choose_overload(struct gl2_checker *checker, const char *name,
                struct gl2_place place, struct gl2_operands arguments,
                bool *name_is_known)
{
   struct gl2_function *best = NULL;
   uint32_t fewest = NO_MATCH;
   bool tied = false;

   for (struct gl2_function *function =
           gl2_map_get(&checker->module->functions, name);
        function; function = function->next_overload) {
      if (function->visible_in != checker->source)
         continue;

      uint32_t promotions = count_promotions(function, arguments);
      *name_is_known = true;
      tied |= promotions == fewest;
      if (promotions < fewest) {
         best = function;
         fewest = promotions;
         tied = false;
      }
   }

   if (best && tied)
      gl2_error(checker->job, place, "the call of '%s' is ambiguous", name);
   return best;
}

static unsigned
component_mask(const struct gl2_expr *expr)
{
   if (expr->kind != GL2_EXPR_SELECT)
      return ~0u;

   unsigned mask = 0;
   for (unsigned i = 0; i < gl2_type_rows(expr->type); i++)
      mask |= 1u << expr->components[i];
   return mask;
}

static const struct gl2_expr *
array_index(const struct gl2_expr *expr)
{
   if (expr->kind == GL2_EXPR_SELECT)
      expr = expr->operands.items[0];
   return expr->kind == GL2_EXPR_INDEX ? expr->operands.items[1] : NULL;
}

/* Elements count as the same only when their indices visibly are. */
static bool
overlap(const struct gl2_expr *a, const struct gl2_expr *b)
{
   if (gl2_root_symbol(a) != gl2_root_symbol(b) ||
       !(component_mask(a) & component_mask(b)))
      return false;

   const struct gl2_expr *i = array_index(a), *j = array_index(b);
   if (!i || !j)
      return true;
   if (i->folded && j->folded)
      return i->value == j->value;
   return i->kind == GL2_EXPR_VARIABLE && j->kind == GL2_EXPR_VARIABLE &&
          i->symbol == j->symbol;
}

static void
check_output_argument(struct gl2_checker *checker,
                      struct gl2_operands arguments, unsigned index)
{
   struct gl2_expr *output = arguments.items[index];
   if (output->constant) {
      gl2_error(checker->job, output->place,
                "a constant cannot be passed as an output argument");
   }
   gl2_mark_written(checker, output);

   for (unsigned i = 0; i < arguments.count; i++) {
      if (i != index && overlap(output, arguments.items[i])) {
         gl2_error(checker->job, arguments.items[i > index ? i : index]->place,
                   "aliased arguments: '%s' is passed twice, and written",
                   gl2_root_symbol(output)->variable.name);
      }
   }
}

static struct gl2_expr *
call_function(struct gl2_checker *checker, struct gl2_function *function,
              struct gl2_place place, struct gl2_operands arguments)
{
   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_CALL, function->result, place);
   expr->function = function;
   if (function == checker->module->main) {
      gl2_error(checker->job, place,
                "recursion is not allowed: main cannot be called");
   }

   for (unsigned i = 0; i < arguments.count; i++) {
      const struct gl2_symbol *parameter = function->parameters.items[i];
      struct gl2_expr *argument = arguments.items[i];

      if (parameter->storage == GL2_OUTPUT_PARAMETER)
         check_output_argument(checker, arguments, i);
      else if (argument->array_length)
         gl2_mark_read(checker, argument);
      else
         argument = gl2_convert(checker, argument, parameter->variable.type);
      gl2_add_operand(checker, expr, argument);
   }

   GL2_PUSH(checker->job, checker->function->calls, expr);
   return expr;
}

/* The type that a signature's letter stands for. *generic is GL2_VOID until an
 * argument settles it.
 */
static enum gl2_type
letter_type(char letter, enum gl2_type argument, enum gl2_type *generic)
{
   if (letter == 'i')
      return GL2_INT;
   if (letter != 'g' && letter != 'm')
      return gl2_float_type(letter - '0');

   if (*generic == GL2_VOID && argument >= GL2_FLOAT &&
       gl2_is_matrix(argument) == (letter == 'm'))
      *generic = argument;
   return *generic;
}

/* The result of calling a built-in function, or GL2_VOID if it does not fit. */
static enum gl2_type
match_signature(const char *signature, struct gl2_operands arguments)
{
   const char *parameters = signature + 2;
   enum gl2_type generic = GL2_VOID;
   if (strlen(parameters) != arguments.count)
      return GL2_VOID;

   for (unsigned i = 0; i < arguments.count; i++) {
      enum gl2_type type = arguments.items[i]->type;
      if (type == GL2_INT && parameters[i] != 'i')
         type = GL2_FLOAT;
      if (type != letter_type(parameters[i], type, &generic))
         return GL2_VOID;
   }
   return letter_type(signature[0], generic, &generic);
}

static void
record_lookup(struct gl2_checker *checker, const struct gl2_expr *call)
{
   static const uint8_t kinds_by_size[] = {
      1 << GL2_TEXTURE_1D,
      1 << GL2_TEXTURE_2D,
      1 << GL2_TEXTURE_3D | 1 << GL2_TEXTURE_CUBE,
      (1 << GL2_TEXTURE_KINDS) - 1,
   };
   const struct gl2_expr *unit = call->operands.items[0];
   unsigned size = gl2_type_rows(call->operands.items[1]->type);

   if (unit->folded && (uint32_t)unit->value >= GL2_TEXTURE_UNITS) {
      gl2_error(checker->job, unit->place,
                "texture unit %d is out of range; the units are 0 to %d",
                unit->value, GL2_TEXTURE_UNITS - 1);
   }
   for (int i = 0; i < GL2_TEXTURE_UNITS; i++) {
      if (!unit->folded || unit->value == i)
         checker->function->texture_kinds[i] |= kinds_by_size[size - 1];
   }
}

static struct gl2_expr *
call_built_in(struct gl2_checker *checker, const char *name,
              const struct gl2_built_in *built_in, struct gl2_place place,
              struct gl2_operands arguments)
{
   bool for_vertices = built_in->kind == GL2_BUILT_IN_TRANSFORM;
   if (built_in->kind != GL2_BUILT_IN_PURE &&
       for_vertices != (checker->module->stage == GL2_VERTEX)) {
      gl2_error(checker->job, place, "'%s' is for %s shaders only", name,
                for_vertices ? "vertex" : "fragment");
   }

   struct gl2_expr *expr =
      gl2_new_expr(checker, GL2_EXPR_BUILT_IN,
                   match_signature(built_in->signature, arguments), place);
   expr->built_in = built_in;
   expr->constant = built_in->kind == GL2_BUILT_IN_PURE;

   for (unsigned i = 0; i < arguments.count; i++) {
      struct gl2_expr *argument = gl2_check_value(checker, arguments.items[i]);
      if (built_in->signature[2 + i] != 'i')
         argument = gl2_promote(checker, argument);
      gl2_add_operand(checker, expr, argument);
   }

   if (built_in->kind >= GL2_BUILT_IN_TEXTURE)
      record_lookup(checker, expr);
   return expr;
}

struct gl2_expr *
gl2_check_call(struct gl2_checker *checker, const char *name,
               struct gl2_place place, struct gl2_operands arguments)
{
   struct gl2_job *job = checker->job;
   bool name_is_known = false;

   struct gl2_function *function =
      choose_overload(checker, name, place, arguments, &name_is_known);
   if (function)
      return call_function(checker, function, place, arguments);

   for (unsigned i = 0; i < gl2_built_in_count; i++) {
      const struct gl2_built_in *built_in = &gl2_built_ins[i];
      if (!gl2_word_in(name, built_in->names))
         continue;

      name_is_known = true;
      if (match_signature(built_in->signature, arguments) != GL2_VOID)
         return call_built_in(checker, name, built_in, place, arguments);
   }

   if (!name_is_known)
      gl2_error(job, place, "function '%s' is not declared", name);

   struct gl2_text types = {0};
   for (unsigned i = 0; i < arguments.count; i++) {
      const struct gl2_expr *argument = arguments.items[i];
      gl2_print(job, &types, "%s%s", i ? ", " : "",
                gl2_describe(job, argument->type, argument->array_length));
   }
   gl2_error(job, place, "no function matches %s(%s)", name,
             gl2_string(&types));
}
