/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Matches the two stages' variables, and lists what the API can load.
 */

#include "check.h"
#include "link.h"

static const char *
linkage_name(const struct gl2_symbol *symbol)
{
   switch (symbol ? symbol->storage : GL2_PLAIN) {
   case GL2_ATTRIBUTE:
      return "attribute";
   case GL2_UNIFORM:
      return "uniform";
   case GL2_VARYING:
      return "varying";
   default:
      return NULL;
   }
}

static const char *
declaration(struct gl2_job *job, const struct gl2_symbol *symbol)
{
   return gl2_format(
      job, "%s %s", linkage_name(symbol),
      gl2_describe(job, symbol->variable.type, symbol->variable.array_length));
}

static void
match_fragment_globals(struct gl2_translation *translation, bool open_ended)
{
   struct gl2_job *job = &translation->job;
   const struct gl2_module *vertex = &translation->modules[GL2_VERTEX];
   struct gl2_symbols symbols = translation->modules[GL2_FRAGMENT].declared;
   bool has_vertex = translation->interface.has_stage[GL2_VERTEX];

   for (unsigned i = 0; i < symbols.count; i++) {
      const struct gl2_symbol *symbol = symbols.items[i];
      const char *name = symbol->variable.name;
      const struct gl2_symbol *other = gl2_map_get(&vertex->globals, name);

      /* Varyings are compared only if both stages use them. */
      bool is_idle = other && other->storage == GL2_VARYING &&
                     symbol->storage == GL2_VARYING &&
                     !(other->written && symbol->read);
      if (linkage_name(symbol) && linkage_name(other) && !is_idle &&
          !gl2_same(declaration(job, symbol), declaration(job, other))) {
         gl2_error(job, symbol->place,
                   "mismatch: '%s' is '%s' here and '%s' in %s", name,
                   declaration(job, symbol), declaration(job, other),
                   other->place.source->name);
      }

      bool is_fed = linkage_name(other) && other->written;
      if (symbol->storage == GL2_VARYING && symbol->read && !is_fed &&
          (has_vertex || !open_ended)) {
         gl2_error(job, symbol->first_use,
                   "mismatch: varying '%s' is read, but no vertex shader "
                   "writes it",
                   name);
      }
   }
}

static void
check_vertex_varyings(struct gl2_translation *translation)
{
   struct gl2_job *job = &translation->job;
   const struct gl2_module *fragment = &translation->modules[GL2_FRAGMENT];
   struct gl2_symbols symbols = translation->modules[GL2_VERTEX].declared;
   unsigned floats = 0;

   for (unsigned i = 0; i < symbols.count; i++) {
      const struct gl2_symbol *symbol = symbols.items[i];
      const char *name = symbol->variable.name;
      if (symbol->storage != GL2_VARYING || !symbol->written)
         continue;

      floats += gl2_variable_components(&symbol->variable);
      if (floats > GL2_MAX_VARYING_FLOATS) {
         gl2_error(job, symbol->place,
                   "'%s' takes the varyings in use past the limit of %d floats",
                   name, GL2_MAX_VARYING_FLOATS);
      }
      if (translation->interface.has_stage[GL2_FRAGMENT] &&
          !gl2_module_uses(fragment, name)) {
         gl2_warning(job, symbol->first_use,
                     "varying '%s' is written, but no fragment shader reads it",
                     name);
      }
   }
}

static void
list_attributes(struct gl2_translation *translation)
{
   const struct gl2_module *vertex = &translation->modules[GL2_VERTEX];
   const struct gl2_symbols lists[] = {vertex->built_ins, vertex->declared};
   GL2_LIST(struct gl2_variable) attributes = {0};
   unsigned slots = 0;

   for (unsigned list = 0; list < GL2_COUNT(lists); list++) {
      for (unsigned i = 0; i < lists[list].count; i++) {
         const struct gl2_symbol *symbol = lists[list].items[i];
         if (symbol->storage != GL2_ATTRIBUTE || !symbol->read ||
             symbol->elements)
            continue;

         slots += gl2_type_attribute_slots(symbol->variable.type);
         if (slots > GL2_MAX_ATTRIBUTES) {
            gl2_error(&translation->job, symbol->place,
                      "'%s' takes the attributes in use past the limit of %d "
                      "locations",
                      symbol->variable.name, GL2_MAX_ATTRIBUTES);
         }
         if (!symbol->built_in)
            GL2_PUSH(&translation->job, attributes, symbol->variable);
      }
   }
   translation->interface.attributes = attributes.items;
   translation->interface.attribute_count = attributes.count;
}

static void
list_uniforms(struct gl2_translation *translation)
{
   struct gl2_job *job = &translation->job;
   GL2_LIST(struct gl2_variable) uniforms = {0};
   struct gl2_map listed = {0};
   unsigned floats = 0;

   for (unsigned stage = 0; stage < GL2_STAGES; stage++) {
      struct gl2_symbols symbols = translation->modules[stage].declared;

      for (unsigned i = 0; i < symbols.count; i++) {
         struct gl2_symbol *symbol = symbols.items[i];
         if (symbol->storage != GL2_UNIFORM ||
             gl2_map_get(&listed, symbol->variable.name))
            continue;

         floats += gl2_variable_components(&symbol->variable);
         if (floats > GL2_MAX_DECLARED_FLOATS) {
            gl2_error(job, symbol->place,
                      "'%s' takes the declared uniforms past the limit of %d "
                      "floats",
                      symbol->variable.name, GL2_MAX_DECLARED_FLOATS);
         }
         gl2_map_set(job, &listed, symbol->variable.name, symbol);
         GL2_PUSH(job, uniforms, symbol->variable);
      }
   }
   translation->interface.uniforms = uniforms.items;
   translation->interface.uniform_count = uniforms.count;
}

void
gl2_link_program(struct gl2_translation *translation, bool open_ended)
{
   const struct gl2_module *vertex = &translation->modules[GL2_VERTEX];
   const struct gl2_module *fragment = &translation->modules[GL2_FRAGMENT];
   struct gl2_interface *interface = &translation->interface;

   match_fragment_globals(translation, open_ended);
   check_vertex_varyings(translation);
   list_attributes(translation);
   list_uniforms(translation);

   interface->writes_point_size = gl2_module_writes(vertex, "gl_PointSize");
   interface->writes_clip_vertex = gl2_module_writes(vertex, "gl_ClipVertex");
   interface->reads_material = gl2_module_uses(vertex, "gl_FrontMaterial") ||
                               gl2_module_uses(vertex, "gl_BackMaterial");

   for (unsigned i = 0; i < fragment->reachable.count; i++) {
      for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
         interface->texture_kinds[unit] |=
            fragment->reachable.items[i]->texture_kinds[unit];
      }
   }
}
