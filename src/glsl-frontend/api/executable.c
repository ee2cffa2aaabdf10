/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A linked program, and the GLSL programs that are built to run it.
 */

#include "api.h"

struct gl2_executable *
gl2_executable_create(struct gl2_context *context,
                      struct gl2_translation *translation)
{
   const struct gl2_interface *interface =
      gl2_translation_interface(translation);
   size_t value_count = 1;
   for (unsigned i = 0; i < interface->uniform_count; i++)
      value_count += gl2_variable_components(&interface->uniforms[i]);

   struct gl2_executable *executable =
      gl2_resize(context, NULL,
                 sizeof(*executable) +
                    interface->uniform_count * sizeof(struct gl2_uniform));
   union gl2_value *values =
      gl2_resize(context, NULL, value_count * sizeof(*values));
   if (!executable || !values) {
      free(executable);
      free(values);
      gl2_translation_free(translation);
      return NULL;
   }

   executable->references = 1;
   executable->translation = translation;
   executable->interface = interface;
   executable->values = values;

   GLint location = 0;
   for (unsigned i = 0; i < interface->uniform_count; i++) {
      executable->uniforms[i] = (struct gl2_uniform){location, values};
      location += (GLint)gl2_variable_elements(&interface->uniforms[i]);
      values += gl2_variable_components(&interface->uniforms[i]);
   }
   return executable;
}

void
gl2_executable_release(struct gl2_group *group,
                       struct gl2_executable *executable)
{
   if (!executable || --executable->references)
      return;

   while (executable->variants) {
      struct gl2_variant *variant = executable->variants;
      executable->variants = variant->next;
      variant->next = group->retired;
      group->retired = variant;
   }
   gl2_translation_free(executable->translation);
   free(executable->values);
   free(executable);
}

static bool
attach_stage(GLuint program, const struct gl2_executable *executable,
             enum gl2_stage stage, const struct gl2_variant_key *key)
{
   char *glsl = gl2_emit(executable->translation, stage, key);
   if (!glsl)
      return false;

   GLuint shader = gl2_gl.CreateShader(
      stage == GL2_VERTEX ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
   gl2_gl.ShaderSource(shader, 1, (const GLchar *const *)&glsl, NULL);
   gl2_gl.CompileShader(shader);
   gl2_gl.AttachShader(program, shader);
   gl2_gl.DeleteShader(shader);
   free(glsl);
   return true;
}

static void
build_variant(const struct gl2_executable *executable,
              struct gl2_variant *variant)
{
   const struct gl2_interface *interface = executable->interface;
   GLuint program = gl2_gl.CreateProgram();
   GLint linked = GL_FALSE;
   bool attached = true;

   for (enum gl2_stage stage = GL2_VERTEX; stage < GL2_STAGES; stage++) {
      if (interface->has_stage[stage])
         attached &= attach_stage(program, executable, stage, &variant->key);
   }
   for (unsigned i = 0; i < interface->attribute_count; i++) {
      gl2_gl.BindAttribLocation(program, variant->attributes.of[i],
                                interface->attributes[i].glsl_name);
   }
   gl2_gl.LinkProgram(program);
   gl2_gl.GetProgramiv(program, GL_LINK_STATUS, &linked);
   if (!attached || !linked) {
      gl2_gl.DeleteProgram(program);
      return;
   }

   variant->glsl_program = program;
   for (unsigned i = 0; i < GL2_TRACKED_COUNT; i++) {
      variant->tracked_locations[i] =
         gl2_gl.GetUniformLocation(program, gl2_tracked_uniforms[i].glsl_name);
   }
   for (unsigned i = 0; i < interface->uniform_count; i++) {
      variant->uniform_locations[i] =
         gl2_gl.GetUniformLocation(program, interface->uniforms[i].glsl_name);
   }
}

static struct gl2_variant_key
key_for_state(const struct gl2_context *context,
              const struct gl2_interface *interface)
{
   struct gl2_variant_key key = {
      .derive_clip_vertex = interface->has_stage[GL2_VERTEX] &&
                            !interface->writes_clip_vertex &&
                            gl2_host_clips(context),
      .fixed_fragments = !interface->has_stage[GL2_FRAGMENT],
   };

   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      unsigned enabled, held;
      if (!interface->texture_kinds[unit])
         continue;

      gl2_host_texture_kinds(context, unit, &enabled, &held);
      key.texture_kind[unit] =
         gl2_choose_texture_kind(interface->texture_kinds[unit], enabled, held);
   }
   return key;
}

struct gl2_variant *
gl2_executable_variant(struct gl2_context *context,
                       struct gl2_executable *executable)
{
   struct gl2_variant_key key = key_for_state(context, executable->interface);
   struct gl2_variant **link = &executable->variants;

   while (*link && (memcmp(&(*link)->key, &key, sizeof(key)) != 0 ||
                    memcmp(&(*link)->attributes, &executable->attributes,
                           sizeof(executable->attributes)) != 0))
      link = &(*link)->next;

   if (!*link) {
      *link = gl2_resize(
         context, NULL,
         sizeof(**link) + executable->interface->uniform_count * sizeof(GLint));
      if (!*link)
         return NULL;

      (*link)->key = key;
      (*link)->attributes = executable->attributes;
      build_variant(executable, *link);
   }
   return (*link)->glsl_program ? *link : NULL;
}
