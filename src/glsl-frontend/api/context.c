/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Keeps a context's GLSL program in step with the GL2 program that it uses.
 */

#include "api.h"

static void
set_current(struct gl2_context *context, struct gl2_program *program,
            struct gl2_variant *variant)
{
   struct gl2_executable *executable = program ? program->executable : NULL;
   if (program) {
      program->object.references++;
      executable->references++;
   }

   gl2_executable_release(context->group, context->executable);
   if (context->program)
      gl2_release_object(context->group, &context->program->object);

   context->program = program;
   context->executable = executable;
   context->variant = variant;
}

void
gl2_context_release(struct gl2_context *context)
{
   set_current(context, NULL, NULL);
}

static void
bind_variant(struct gl2_context *context, struct gl2_variant *variant)
{
   context->variant = variant;
   context->glsl_program = variant ? variant->glsl_program : 0;
   gl2_gl.UseProgram(context->glsl_program);
}

void
gl2_context_use(struct gl2_context *context, struct gl2_program *program,
                struct gl2_variant *variant)
{
   set_current(context, program, variant);
   bind_variant(context, variant);
}

/* An application may save GL_CURRENT_PROGRAM and restore it later. */
static void
adopt_program(struct gl2_context *context, GLuint glsl_program)
{
   const struct gl2_group *group = context->group;

   for (unsigned i = 0; glsl_program && i < group->capacity; i++) {
      struct gl2_program *program = (struct gl2_program *)group->objects[i];
      if (!program || group->objects[i]->type != GL_PROGRAM_OBJECT_GL2 ||
          !program->executable)
         continue;

      for (struct gl2_variant *variant = program->executable->variants; variant;
           variant = variant->next) {
         if (variant->glsl_program == glsl_program) {
            set_current(context, program, variant);
            return;
         }
      }
   }
   set_current(context, NULL, NULL);
}

void
gl2_context_follow(struct gl2_context *context, GLuint glsl_program)
{
   struct gl2_group *group = context->group;

   if (glsl_program != context->glsl_program)
      adopt_program(context, glsl_program);
   context->glsl_program = glsl_program;

   while (group->retired) {
      struct gl2_variant *variant = group->retired;
      group->retired = variant->next;
      gl2_gl.DeleteProgram(variant->glsl_program);
      free(variant);
   }
}

/* Always the whole of an array: the driver may have dropped its tail. */
static void
upload(GLint location, const struct gl2_variable *variable, const void *values)
{
   GLsizei count = (GLsizei)gl2_variable_elements(variable);
   enum gl2_type type = variable->type;

   if (location < 0)
      return;
   if (type >= GL2_MAT2)
      gl2_gl.UniformMatrixfv[type - GL2_MAT2](location, count, GL_FALSE,
                                              values);
   else if (type >= GL2_FLOAT)
      gl2_gl.Uniformfv[type - GL2_FLOAT](location, count, values);
   else
      gl2_gl.Uniform1iv(location, count, values);
}

void
gl2_upload_uniform(const struct gl2_context *context, unsigned index)
{
   upload(context->variant->uniform_locations[index],
          &context->executable->interface->uniforms[index],
          context->executable->uniforms[index].values);
}

void
gl2_context_prepare_draw(struct gl2_context *context)
{
   struct gl2_executable *executable = context->executable;
   if (!executable)
      return;

   struct gl2_variant *wanted = gl2_executable_variant(context, executable);
   if (wanted && wanted != context->variant &&
       gl2_host_can_change_program(context))
      bind_variant(context, wanted);

   struct gl2_variant *variant = context->variant;
   if (variant->loads != executable->loads) {
      for (unsigned i = 0; i < executable->interface->uniform_count; i++)
         gl2_upload_uniform(context, i);
      variant->loads = executable->loads;
   }

   for (enum gl2_tracked i = 0; i < GL2_TRACKED_COUNT; i++) {
      float values[GL2_MAX_TRACKED_FLOATS];
      if (variant->tracked_locations[i] >= 0 &&
          gl2_host_read_state(context, i, values))
         upload(variant->tracked_locations[i], &gl2_tracked_uniforms[i],
                values);
   }
}

const struct gl2_interface *
gl2_context_interface(const struct gl2_context *context)
{
   return context->executable ? context->executable->interface : NULL;
}
