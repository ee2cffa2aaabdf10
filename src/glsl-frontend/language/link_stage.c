/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Walks a stage's call graph, and checks what its reachable code does.
 */

#include "link.h"

bool
gl2_module_uses(const struct gl2_module *module, const char *name)
{
   return gl2_is_used(gl2_map_get(&module->globals, name));
}

bool
gl2_module_writes(const struct gl2_module *module, const char *name)
{
   const struct gl2_symbol *symbol = gl2_map_get(&module->globals, name);
   return symbol && symbol->written;
}

/* GPUs inline every call, so a few lines can stand for a vast program. */
static void
measure(struct gl2_job *job, struct gl2_function *function, unsigned depth)
{
   if (function->call_depth)
      return;

   unsigned deepest = 0;
   function->being_visited = true;
   for (unsigned i = 0; i < function->calls.count; i++) {
      const struct gl2_expr *call = function->calls.items[i];
      struct gl2_function *callee = call->function;

      if (callee->being_visited) {
         gl2_error(job, call->place,
                   "recursion is not allowed: this call leads back to '%s'",
                   function->name);
      }
      if (depth < GL2_MAX_NESTING)
         measure(job, callee, depth + 1);
      if (depth == GL2_MAX_NESTING || callee->call_depth == GL2_MAX_NESTING) {
         gl2_error(job, call->place,
                   "calls are nested deeper than the limit of %d",
                   GL2_MAX_NESTING);
      }

      deepest = callee->call_depth > deepest ? callee->call_depth : deepest;
      function->size += callee->size;
      if (function->size > GL2_MAX_INLINED_SIZE) {
         gl2_error(job, call->place,
                   "inlining the calls passes the limit of %d operations",
                   GL2_MAX_INLINED_SIZE);
      }
   }
   function->being_visited = false;
   function->call_depth = deepest + 1;
}

/* Returns a call of a function that has no body, if there is one. */
static const struct gl2_expr *
reach(struct gl2_job *job, struct gl2_module *module,
      struct gl2_function *function)
{
   if (function->reachable)
      return NULL;
   function->reachable = true;

   for (unsigned i = 0; i < function->calls.count; i++) {
      const struct gl2_expr *call = function->calls.items[i];
      const struct gl2_expr *missing =
         call->function->body ? reach(job, module, call->function) : call;
      if (missing)
         return missing;
   }

   for (unsigned i = 0; i < function->uses.count; i++) {
      const struct gl2_use *use = &function->uses.items[i];
      if (!gl2_is_used(use->symbol))
         use->symbol->first_use = use->place;
      use->symbol->read |= !use->writes;
      use->symbol->written |= use->writes;
   }
   GL2_PUSH(job, module->reachable, function);
   return NULL;
}

static bool
has_fragment_result(const struct gl2_module *module)
{
   for (unsigned i = 0; i < module->built_ins.count; i++) {
      if (module->built_ins.items[i]->written)
         return true;
   }
   for (unsigned i = 0; i < module->reachable.count; i++) {
      if (module->reachable.items[i]->kills)
         return true;
   }
   return false;
}

static void
count_uniforms(struct gl2_job *job, struct gl2_symbols symbols,
               unsigned *floats)
{
   for (unsigned i = 0; i < symbols.count; i++) {
      const struct gl2_symbol *symbol = symbols.items[i];
      if (symbol->storage != GL2_UNIFORM || !symbol->read)
         continue;

      *floats += gl2_variable_components(&symbol->variable);
      if (*floats > GL2_MAX_UNIFORM_FLOATS) {
         gl2_error(job, symbol->place,
                   "'%s' takes the uniforms in use past the limit of %d floats",
                   symbol->variable.name, GL2_MAX_UNIFORM_FLOATS);
      }
   }
}

void
gl2_link_stage(struct gl2_job *job, struct gl2_module *module,
               bool may_be_partial)
{
   struct gl2_function *main = module->main;

   for (unsigned i = 0; i < module->all_functions.count; i++)
      measure(job, module->all_functions.items[i], 0);
   measure(job, &module->startup, 0);

   if (!main || !main->body) {
      if (may_be_partial)
         return;
      gl2_error(job, module->start, "there is no function main");
   }

   const struct gl2_expr *missing = reach(job, module, &module->startup);
   if (!missing)
      missing = reach(job, module, main);
   if (missing && may_be_partial)
      return;
   if (missing) {
      gl2_error(job, missing->place, "'%s' is declared but never defined",
                missing->function->name);
   }

   if (module->stage == GL2_VERTEX && !gl2_module_writes(module, "gl_Position"))
      gl2_error(job, main->place, "a vertex shader must write gl_Position");
   if (module->stage == GL2_FRAGMENT && !has_fragment_result(module)) {
      gl2_error(job, main->place,
                "a fragment shader must write gl_FragColor, gl_FragDepth, "
                "gl_FragStencil or gl_FragData0 to 7, or have a kill");
   }

   unsigned floats = 0;
   count_uniforms(job, module->built_ins, &floats);
   count_uniforms(job, module->declared, &floats);
}
