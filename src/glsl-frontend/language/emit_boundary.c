/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes what ties a draft shader to the pipeline: the values that its results
 * start with, the frame buffer's contents, and state that GLSL does not track.
 */

#include "emit.h"

#define add(section, ...) gl2_print(&emitter->job, &plan->section, __VA_ARGS__)

static void
require(struct gl2_emitter *emitter, struct gl2_boundary *plan,
        const char *extension)
{
   if (!strstr(gl2_string(&plan->extensions), extension))
      add(extensions, "#extension %s : require\n", extension);
}

static void
declare_tracked_uniforms(struct gl2_emitter *emitter, struct gl2_boundary *plan)
{
   for (unsigned i = 0; i < GL2_TRACKED_COUNT; i++) {
      const struct gl2_variable *uniform = &gl2_tracked_uniforms[i];
      if (!gl2_module_uses(emitter->module, uniform->name))
         continue;

      add(declarations, "uniform %s ", gl2_type_name(uniform->type));
      emitter->out = &plan->declarations;
      gl2_emit_declarator(emitter, uniform);
      add(declarations, "; // for %s; the application loads it\n",
          uniform->name);
   }
}

static void
plan_vertex(struct gl2_emitter *emitter, struct gl2_boundary *plan)
{
   if (emitter->key->derive_clip_vertex) {
      add(after,
          "    gl_ClipVertex = gl_ProjectionMatrixInverse * gl_Position;\n");
   }
   if (emitter->key->fixed_fragments &&
       gl2_module_writes(emitter->module, "gl_EyeZ"))
      add(after, "    gl_FogFragCoord = abs(gl_FogFragCoord);\n");
}

/* Whether main() is sure to replace a result without looking at it. */
static bool
is_overwritten(const struct gl2_module *module, const char *name)
{
   const struct gl2_symbol *symbol = gl2_map_get(&module->globals, name);
   if (!symbol || symbol->read || module->main->returns)
      return false;

   for (const struct gl2_statement *statement = module->main->body->body;
        statement; statement = statement->next) {
      const struct gl2_expr *expr = statement->expr;
      if (statement->kind == GL2_STATEMENT_EXPR &&
          expr->kind == GL2_EXPR_ASSIGN &&
          expr->operands.items[0]->kind == GL2_EXPR_VARIABLE &&
          expr->operands.items[0]->symbol == symbol)
         return true;
   }
   return false;
}

static unsigned
buffers_used(struct gl2_emitter *emitter, const char *stem)
{
   unsigned mask = 0;
   for (unsigned i = 0; i < GL2_DATA_BUFFERS; i++) {
      const char *name = gl2_format(&emitter->job, "%s%u", stem, i);
      mask |= (unsigned)gl2_module_uses(emitter->module, name) << i;
   }
   return mask;
}

static void
plan_color(struct gl2_emitter *emitter, struct gl2_boundary *plan)
{
   const struct gl2_module *module = emitter->module;
   unsigned written = buffers_used(emitter, "gl_FragData");
   unsigned fetched = buffers_used(emitter, "gl_FBData") |
                      gl2_module_uses(module, "gl_FBColor");

   emitter->declares_outputs = written || fetched;
   for (unsigned i = 0; i < GL2_DATA_BUFFERS && emitter->declares_outputs;
        i++) {
      bool fetches = fetched >> i & 1;
      if (i == 0 || fetches || (written >> i & 1)) {
         add(declarations, "layout(location = %u) %s vec4 gl2_FragData%u;\n", i,
             fetches ? "inout" : "out", i);
      }
      if (fetches) {
         require(emitter, plan, "GL_EXT_shader_framebuffer_fetch");
         add(declarations, "vec4 gl2_FBData%u;\n", i);
         add(before, "    gl2_FBData%u = gl2_FragData%u;\n", i, i);
      }
   }

   if (!is_overwritten(module, "gl_FragColor") || (written & 1)) {
      add(before, "    %s = gl_Color;\n",
          emitter->declares_outputs ? "gl2_FragData0" : "gl_FragColor");
   }
}

static void
plan_fetch(struct gl2_emitter *emitter, struct gl2_boundary *plan,
           const char *aspect)
{
   if (!gl2_module_uses(emitter->module,
                        gl2_format(&emitter->job, "gl_FB%s", aspect)))
      return;

   require(emitter, plan, "GL_ARM_shader_framebuffer_fetch_depth_stencil");
   add(declarations, "float gl2_FB%s;\n", aspect);
   add(before, "    gl2_FB%s = float(gl_LastFrag%sARM);\n", aspect, aspect);
}

static void
plan_fragment(struct gl2_emitter *emitter, struct gl2_boundary *plan)
{
   const struct gl2_module *module = emitter->module;

   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      if (emitter->interface->texture_kinds[unit])
         require(emitter, plan, "GL_ARB_shading_language_420pack");
   }
   emitter->out = &plan->declarations;
   gl2_emit_samplers(emitter);

   plan_fetch(emitter, plan, "Depth");
   plan_fetch(emitter, plan, "Stencil");
   plan_color(emitter, plan);

   if (gl2_module_uses(module, "gl_FragDepth") &&
       !is_overwritten(module, "gl_FragDepth"))
      add(before, "    gl_FragDepth = gl_FragCoord.z;\n");

   if (gl2_module_uses(module, "gl_FragStencil")) {
      const char *reference =
         gl2_tracked_uniforms[GL2_TRACKED_STENCIL_REFERENCE].glsl_name;
      add(declarations, "float gl2_FragStencil;\n");
      add(before, "    gl2_FragStencil = gl_FrontFacing ? %s.x : %s.y;\n",
          reference, reference);
   }
   if (gl2_module_writes(module, "gl_FragStencil")) {
      require(emitter, plan, "GL_ARB_shader_stencil_export");
      add(after, "    gl_FragStencilRefARB = int(round(gl2_FragStencil));\n");
   }
}

struct gl2_boundary
gl2_plan_boundary(struct gl2_emitter *emitter)
{
   struct gl2_text *outer = emitter->out;
   struct gl2_boundary plan = {0};

   declare_tracked_uniforms(emitter, &plan);
   if (emitter->module->stage == GL2_VERTEX)
      plan_vertex(emitter, &plan);
   else
      plan_fragment(emitter, &plan);

   emitter->out = outer;
   return plan;
}
