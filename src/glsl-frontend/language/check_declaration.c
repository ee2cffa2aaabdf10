/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Scopes, and the rules for declaring variables and functions.
 *
 * The shaders of a stage share their functions and their global variables by
 * name. Constants are each shader's own.
 */

#include "check.h"

#define MAX_OVERLOADS 256

const char *
gl2_describe(struct gl2_job *job, enum gl2_type type, unsigned array_length)
{
   return array_length
             ? gl2_format(job, "%s[%u]", gl2_type_name(type), array_length)
             : gl2_type_name(type);
}

void
gl2_open_scope(struct gl2_checker *checker)
{
   struct gl2_scope *scope = GL2_NEW(checker->job, struct gl2_scope);
   scope->outer = checker->scope;
   checker->scope = scope;
}

void
gl2_close_scope(struct gl2_checker *checker)
{
   checker->scope = checker->scope->outer;
}

static struct gl2_symbol *
find_declared(const struct gl2_checker *checker, const char *name)
{
   for (struct gl2_scope *scope = checker->scope; scope; scope = scope->outer) {
      struct gl2_symbol *symbol = gl2_map_get(&scope->symbols, name);
      if (symbol)
         return symbol;
   }
   return NULL;
}

struct gl2_symbol *
gl2_find_variable(struct gl2_checker *checker, const char *name,
                  struct gl2_place place)
{
   return gl2_starts_with(name, "gl_")
             ? gl2_built_in_variable(checker, name, place)
             : find_declared(checker, name);
}

static void
check_name(struct gl2_checker *checker, const char *name,
           struct gl2_place place)
{
   if (gl2_starts_with(name, "gl_")) {
      gl2_error(checker->job, place,
                "'%s' cannot be declared: names that start with gl_ are "
                "reserved",
                name);
   }
}

static const char *
broken_rule(const struct gl2_checker *checker, const struct gl2_symbol *symbol)
{
   const struct gl2_variable *variable = &symbol->variable;
   enum gl2_storage storage = symbol->storage;
   bool is_linked = storage == GL2_ATTRIBUTE || storage == GL2_UNIFORM ||
                    storage == GL2_VARYING;

   if (variable->type == GL2_VOID)
      return "a variable cannot be void";
   if (is_linked && checker->scope->outer)
      return "attributes, uniforms and varyings must be declared at global "
             "scope";
   if (is_linked && symbol->initializer)
      return "attributes, uniforms and varyings cannot be initialized";
   if (storage == GL2_ATTRIBUTE && checker->module->stage != GL2_VERTEX)
      return "an attribute cannot be declared in a fragment shader";
   if (is_linked && storage != GL2_UNIFORM && variable->type < GL2_FLOAT)
      return "an attribute or varying must be a float, vector or matrix";
   if (variable->array_length && storage <= GL2_ATTRIBUTE)
      return "only uniforms and varyings can be arrays";
   if (storage == GL2_CONST && !symbol->initializer)
      return "a const must be initialized";
   if (storage == GL2_CONST && !symbol->initializer->constant)
      return "a const must be initialized with a constant";
   return NULL;
}

static void
give_unique_name(struct gl2_checker *checker, struct gl2_variable *variable)
{
   variable->glsl_name = gl2_format(checker->job, "gl2_%u_%s",
                                    ++checker->module->renamed, variable->name);
}

/* Takes a global name from the constant of an earlier shader, if one has it,
 * and returns whatever other variable does.
 */
static struct gl2_symbol *
claim_global_name(struct gl2_checker *checker, const char *name)
{
   struct gl2_symbol *holder = gl2_map_get(&checker->module->globals, name);
   if (!holder || holder->storage != GL2_CONST)
      return holder;

   give_unique_name(checker, &holder->variable);
   gl2_map_set(checker->job, &checker->module->globals, name, NULL);
   return NULL;
}

static void
join_global(struct gl2_checker *checker, struct gl2_symbol *earlier,
            const struct gl2_symbol *symbol)
{
   const struct gl2_variable *variable = &symbol->variable;
   const char *other = earlier->place.source->name;

   if (earlier->storage != symbol->storage ||
       earlier->variable.type != variable->type ||
       earlier->variable.array_length != variable->array_length) {
      gl2_error(checker->job, symbol->place,
                "'%s' is declared with another type or qualifier in %s",
                variable->name, other);
   }
   if (!symbol->initializer)
      return;

   if (earlier->initializer) {
      if (gl2_same(earlier->initializer_text, symbol->initializer_text))
         return;
      gl2_error(checker->job, symbol->place,
                "'%s' is initialized differently in %s", variable->name, other);
   }

   /* It moves to here, after whatever its initializer names. */
   struct gl2_symbols *declared = &checker->module->declared;
   unsigned kept = 0;
   for (unsigned i = 0; i < declared->count; i++) {
      if (declared->items[i] != earlier)
         declared->items[kept++] = declared->items[i];
   }
   declared->items[kept] = earlier;
   earlier->initializer = symbol->initializer;
   earlier->initializer_text = symbol->initializer_text;
}

static struct gl2_symbol *
declare_global(struct gl2_checker *checker, struct gl2_symbol *symbol)
{
   struct gl2_module *module = checker->module;
   const char *name = symbol->variable.name;
   const struct gl2_function *function = gl2_map_get(&module->functions, name);

   if (function && (symbol->storage != GL2_CONST ||
                    function->visible_in == checker->source))
      gl2_error(checker->job, symbol->place, "'%s' is a function", name);

   if (symbol->storage == GL2_CONST &&
       (function || gl2_map_get(&module->globals, name))) {
      give_unique_name(checker, &symbol->variable);
   } else {
      struct gl2_symbol *earlier = claim_global_name(checker, name);
      if (earlier) {
         join_global(checker, earlier, symbol);
         return earlier;
      }
      gl2_map_set(checker->job, &module->globals, name, symbol);
   }

   GL2_PUSH(checker->job, module->declared, symbol);
   return symbol;
}

void
gl2_declare_variable(struct gl2_checker *checker, struct gl2_symbol *symbol)
{
   struct gl2_job *job = checker->job;
   const char *name = symbol->variable.name;

   check_name(checker, name, symbol->place);
   const char *rule = broken_rule(checker, symbol);
   if (rule)
      gl2_error(job, symbol->place, "'%s': %s", name, rule);
   if (gl2_map_get(&checker->scope->symbols, name))
      gl2_error(job, symbol->place, "'%s' is already declared", name);

   if (symbol->initializer) {
      symbol->initializer =
         gl2_convert(checker, symbol->initializer, symbol->variable.type);
   }
   symbol->variable.glsl_name = gl2_glsl_name(job, name);

   /* GLSL's scopes are not quite C's, so no name is left to hide another. */
   if (!checker->scope->outer)
      symbol = declare_global(checker, symbol);
   else if (find_declared(checker, name) ||
            gl2_map_get(&checker->module->functions, name))
      give_unique_name(checker, &symbol->variable);

   gl2_map_set(job, &checker->scope->symbols, name, symbol);
}

static bool
same_parameter_types(const struct gl2_function *a, const struct gl2_function *b)
{
   if (a->parameters.count != b->parameters.count)
      return false;

   for (unsigned i = 0; i < a->parameters.count; i++) {
      const struct gl2_variable *x = &a->parameters.items[i]->variable;
      const struct gl2_variable *y = &b->parameters.items[i]->variable;
      if (x->type != y->type || x->array_length != y->array_length)
         return false;
   }
   return true;
}

static void
join_function(struct gl2_checker *checker, struct gl2_function *earlier,
              const struct gl2_function *header, bool has_body)
{
   bool agrees = earlier->result == header->result;
   for (unsigned i = 0; i < header->parameters.count; i++) {
      agrees &= earlier->parameters.items[i]->storage ==
                header->parameters.items[i]->storage;
   }

   if (!agrees) {
      gl2_error(checker->job, header->place,
                "'%s' was declared in %s with another return type or other "
                "output parameters",
                header->name, earlier->place.source->name);
   }
   if (has_body && earlier->body) {
      gl2_error(checker->job, header->place, "'%s' is already defined in %s",
                header->name, earlier->place.source->name);
   }
   if (has_body) {
      earlier->parameters = header->parameters;
      earlier->place = header->place;
   }
   earlier->visible_in = checker->source;
}

struct gl2_function *
gl2_declare_function(struct gl2_checker *checker, struct gl2_function *header,
                     bool has_body)
{
   struct gl2_job *job = checker->job;
   struct gl2_module *module = checker->module;
   const char *name = header->name;
   bool is_main = gl2_same(name, "main");

   check_name(checker, name, header->place);
   if (find_declared(checker, name) || claim_global_name(checker, name))
      gl2_error(job, header->place, "'%s' is a variable", name);
   if (is_main && (header->result != GL2_VOID || header->parameters.count))
      gl2_error(job, header->place, "main must be 'void main(void)'");

   unsigned overloads = 0;
   header->next_overload = gl2_map_get(&module->functions, name);
   for (struct gl2_function *earlier = header->next_overload; earlier;
        earlier = earlier->next_overload) {
      if (same_parameter_types(earlier, header)) {
         join_function(checker, earlier, header, has_body);
         return earlier;
      }
      if (++overloads == MAX_OVERLOADS) {
         gl2_error(job, header->place, "more overloads than the limit of %d",
                   MAX_OVERLOADS);
      }
   }

   header->glsl_name = gl2_glsl_name(job, name);
   header->visible_in = checker->source;
   gl2_map_set(job, &module->functions, name, header);
   GL2_PUSH(job, module->all_functions, header);
   if (is_main)
      module->main = header;
   return header;
}
