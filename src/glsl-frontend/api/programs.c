/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Program objects: attaching shaders, linking, and use.
 */

#include "api.h"

GLhandle GLAPIENTRY
gl2_CreateProgramObject(void)
{
   GL2_ENTER(context);
   const struct gl2_program *program =
      gl2_create_object(context, GL_PROGRAM_OBJECT_GL2, sizeof(*program));
   return program ? program->object.handle : 0;
}

/* shader_count if it is not attached. */
static unsigned
attachment_index(const struct gl2_program *program,
                 const struct gl2_shader *shader)
{
   unsigned index = 0;
   while (index < program->shader_count && program->shaders[index] != shader)
      index++;
   return index;
}

GLboolean GLAPIENTRY
gl2_AttachShaderObject(GLhandle program_handle, GLhandle shader_handle)
{
   GL2_ENTER(context);
   struct gl2_program *program =
      gl2_find_object(context, program_handle, GL_PROGRAM_OBJECT_GL2);
   struct gl2_shader *shader =
      gl2_find_object(context, shader_handle, GL_SHADER_OBJECT_GL2);
   if (!program || !shader ||
       !gl2_require(context,
                    attachment_index(program, shader) == program->shader_count,
                    GL_INVALID_OPERATION, "the shader is already attached"))
      return GL_FALSE;

   struct gl2_shader **shaders =
      gl2_resize(context, program->shaders,
                 (program->shader_count + 1) * sizeof(*shaders));
   if (!shaders)
      return GL_FALSE;

   program->shaders = shaders;
   shaders[program->shader_count++] = shader;
   shader->object.references++;
   return GL_TRUE;
}

void GLAPIENTRY
gl2_DetachObject(GLhandle program_handle, GLhandle shader_handle)
{
   GL2_ENTER(context);
   struct gl2_program *program =
      gl2_find_object(context, program_handle, GL_PROGRAM_OBJECT_GL2);
   struct gl2_shader *shader =
      gl2_find_object(context, shader_handle, GL_SHADER_OBJECT_GL2);
   if (!program || !shader)
      return;

   unsigned index = attachment_index(program, shader);
   if (!gl2_require(context, index < program->shader_count,
                    GL_INVALID_OPERATION, "the shader is not attached"))
      return;

   program->shader_count--;
   memmove(&program->shaders[index], &program->shaders[index + 1],
           (program->shader_count - index) * sizeof(*program->shaders));
   gl2_release_object(context->group, &shader->object);
}

static struct gl2_translation *
translate(struct gl2_context *context, struct gl2_program *program)
{
   for (unsigned i = 0; i < program->shader_count; i++) {
      if (!program->shaders[i]->compiled.data) {
         gl2_append_log(context, &program->object,
                        "error: %s has not been compiled successfully\n",
                        program->shaders[i]->name);
         return NULL;
      }
   }

   struct gl2_input *inputs =
      gl2_resize(context, NULL, (program->shader_count + 1) * sizeof(*inputs));
   if (!inputs)
      return NULL;

   for (unsigned i = 0; i < program->shader_count; i++) {
      const struct gl2_shader *shader = program->shaders[i];
      inputs[i] =
         (struct gl2_input){shader->stage, shader->name, shader->compiled.data,
                            shader->compiled.size};
   }
   struct gl2_translation *translation =
      gl2_link(inputs, program->shader_count, false);
   free(inputs);
   if (!gl2_require(context, translation, GL_OUT_OF_MEMORY, "out of memory"))
      return NULL;

   gl2_append_log(context, &program->object, "%s",
                  gl2_translation_log(translation));
   if (gl2_translation_ok(translation))
      return translation;

   gl2_translation_free(translation);
   return NULL;
}

static void
warn_of_idle_bindings(struct gl2_context *context, struct gl2_program *program,
                      const struct gl2_interface *interface)
{
   for (const struct gl2_binding *binding = program->bindings; binding;
        binding = binding->next) {
      bool is_used = false;
      for (unsigned i = 0; i < interface->attribute_count; i++)
         is_used |= strcmp(interface->attributes[i].name, binding->name) == 0;

      if (!is_used) {
         gl2_append_log(context, &program->object,
                        "warning: location %u is bound to '%s', which is not "
                        "an attribute in use\n",
                        binding->location, binding->name);
      }
   }
}

/* Returns the first variant, which proves that the driver can run it. */
static struct gl2_variant *
finish_link(struct gl2_context *context, struct gl2_program *program,
            struct gl2_executable *executable)
{
   warn_of_idle_bindings(context, program, executable->interface);

   const char *homeless = gl2_place_attributes(program, executable);
   if (homeless) {
      gl2_append_log(context, &program->object,
                     "error: attribute '%s' does not fit in the %d locations\n",
                     homeless, GL2_MAX_ATTRIBUTES);
      return NULL;
   }

   struct gl2_variant *variant = gl2_executable_variant(context, executable);
   if (!variant) {
      gl2_append_log(context, &program->object,
                     "error: the program is valid, but needs more than this "
                     "driver offers\n");
   }
   return variant;
}

static bool
can_change_program(struct gl2_context *context)
{
   return gl2_require(context, context && gl2_host_can_change_program(context),
                      GL_INVALID_OPERATION, "transform feedback is active");
}

GLboolean GLAPIENTRY
gl2_LinkProgram(GLhandle handle)
{
   GL2_ENTER(context);
   struct gl2_program *program =
      gl2_find_object(context, handle, GL_PROGRAM_OBJECT_GL2);
   if (!program ||
       (program == context->program && !can_change_program(context)))
      return GL_FALSE;

   gl2_clear_log(&program->object);
   gl2_executable_release(context->group, program->executable);
   program->executable = NULL;

   struct gl2_translation *translation = translate(context, program);
   struct gl2_executable *executable =
      translation ? gl2_executable_create(context, translation) : NULL;
   struct gl2_variant *variant =
      executable ? finish_link(context, program, executable) : NULL;
   if (!variant) {
      gl2_executable_release(context->group, executable);
      return GL_FALSE;
   }

   program->executable = executable;
   if (program == context->program)
      gl2_context_use(context, program, variant);
   return GL_TRUE;
}

struct gl2_executable *
gl2_find_executable(struct gl2_context *context, GLhandle handle)
{
   struct gl2_program *program =
      gl2_find_object(context, handle, GL_PROGRAM_OBJECT_GL2);
   return program &&
                gl2_require(context, program->executable, GL_INVALID_OPERATION,
                            "the program is not linked")
             ? program->executable
             : NULL;
}

GLboolean GLAPIENTRY
gl2_UseProgramObject(GLhandle handle)
{
   GL2_ENTER(context);
   if (!can_change_program(context))
      return GL_FALSE;
   if (handle == 0) {
      gl2_context_use(context, NULL, NULL);
      return GL_TRUE;
   }

   struct gl2_executable *executable = gl2_find_executable(context, handle);
   if (!executable)
      return GL_FALSE;

   /* Any variant will do until the draw, and the link's is sure to exist. */
   struct gl2_variant *variant = executable->variants;
   gl2_context_use(context, gl2_find_object(context, handle, GL_NONE), variant);
   return GL_TRUE;
}

GLhandle GLAPIENTRY
gl2_GetHandle(GLenum name)
{
   GL2_ENTER(context);
   if (!gl2_require(context, name == GL_PROGRAM_OBJECT_GL2, GL_INVALID_ENUM,
                    "no such handle"))
      return 0;
   return context->program ? context->program->object.handle : 0;
}
