/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes one stage of a linked program as a GLSL 3.30 compatibility shader.
 */

#include "emit.h"

#include <stdlib.h>

#include "link.h"

struct request {
   struct gl2_emitter emitter;
   char *glsl;
};

static const char *
qualifier(const struct gl2_emitter *emitter, const struct gl2_symbol *symbol)
{
   switch (symbol->storage) {
   case GL2_CONST:
      return symbol->initializer->needs_running ? "" : "const ";
   case GL2_UNIFORM:
      return "uniform ";
   case GL2_ATTRIBUTE:
      return "in ";
   case GL2_VARYING:
      return emitter->module->stage == GL2_VERTEX ? "out " : "in ";
   default:
      return "";
   }
}

/* GLSL wants a global's initializer to be constant. Others run before main. */
static void
emit_global(struct gl2_emitter *emitter, const struct gl2_symbol *symbol,
            struct gl2_text *startup)
{
   const struct gl2_variable *variable = &symbol->variable;
   bool is_packed =
      symbol->storage == GL2_ATTRIBUTE && variable->type == GL2_MAT2;

   gl2_put(emitter, "%s%s ", qualifier(emitter, symbol),
           gl2_type_name(is_packed ? GL2_VEC4 : variable->type));
   gl2_emit_declarator(emitter, variable);

   if (symbol->initializer) {
      const char *value =
         gl2_expr_text(emitter, symbol->initializer, GL2_BINDS_ASSIGN);
      if (symbol->initializer->constant && !symbol->initializer->needs_running)
         gl2_put(emitter, " = %s", value);
      else
         gl2_print(&emitter->job, startup, "    %s = %s;\n",
                   variable->glsl_name, value);
   }
   gl2_put(emitter, ";\n");
}

static void
emit_main(struct gl2_emitter *emitter, const struct gl2_boundary *boundary)
{
   const struct gl2_function *main = emitter->module->main;
   bool is_called = boundary->after.length && main->returns;

   if (is_called)
      gl2_emit_function(emitter, main, main->glsl_name);

   gl2_put(emitter, "\nvoid main()\n{\n%s", gl2_string(&boundary->before));
   if (is_called)
      gl2_put(emitter, "    %s();\n", main->glsl_name);
   else
      gl2_emit_statements(emitter, main->body);
   gl2_put(emitter, "%s}\n", gl2_string(&boundary->after));
}

static void
emit_module(void *data)
{
   struct request *request = data;
   struct gl2_emitter *emitter = &request->emitter;
   const struct gl2_module *module = emitter->module;
   struct gl2_boundary boundary = gl2_plan_boundary(emitter);
   struct gl2_text globals = {0}, functions = {0}, whole = {0};

   emitter->out = &globals;
   for (unsigned i = 0; i < module->declared.count; i++) {
      const struct gl2_symbol *symbol = module->declared.items[i];
      if (gl2_is_used(symbol) || symbol->storage <= GL2_CONST)
         emit_global(emitter, symbol, &boundary.before);
   }

   emitter->out = &functions;
   for (unsigned i = 0; i < module->reachable.count; i++) {
      const struct gl2_function *function = module->reachable.items[i];
      if (function->body && function != module->main)
         gl2_emit_function(emitter, function, function->glsl_name);
   }
   emit_main(emitter, &boundary);

   bool declares = boundary.declarations.length || globals.length ||
                   emitter->temporaries.length;
   emitter->out = &whole;
   gl2_put(emitter, "#version 330 compatibility\n%s%s%s%s%s%s%s",
           gl2_string(&boundary.extensions), declares ? "\n" : "",
           gl2_string(&boundary.declarations), gl2_string(&globals),
           gl2_string(&emitter->temporaries), gl2_string(&emitter->helpers),
           gl2_string(&functions));

   request->glsl = malloc(whole.length + 1);
   if (request->glsl)
      memcpy(request->glsl, gl2_string(&whole), whole.length + 1);
}

char *
gl2_emit(const struct gl2_translation *translation, enum gl2_stage stage,
         const struct gl2_variant_key *key)
{
   struct request request = {
      .emitter.module = &translation->modules[stage],
      .emitter.interface = &translation->interface,
      .emitter.key = key,
   };

   gl2_job_run(&request.emitter.job, emit_module, &request);
   gl2_job_finish(&request.emitter.job);
   return request.glsl;
}
