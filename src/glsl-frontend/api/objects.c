/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Handles, and the calls that apply to shaders and programs alike.
 */

#include <stdarg.h>
#include <stdio.h>

#include "api.h"

/* Far from GLSL's names, so that mixing the two up is an error. */
#define FIRST_HANDLE 0x40000001u

#define ENTRY(type, name, NAME, parameters, arguments)                         \
   {"gl" #name "GL2", (void (*)(void))gl2_##name},

void (*gl2_find_entry_point(const char *name))(void)
{
   static const struct {
      const char *name;
      void (*function)(void);
   } entries[] = {VP870_GL2_FUNCTIONS(ENTRY, ENTRY)};

   for (size_t i = 0; name && i < sizeof(entries) / sizeof(entries[0]); i++) {
      if (strcmp(name, entries[i].name) == 0)
         return entries[i].function;
   }
   return NULL;
}

bool
gl2_require(struct gl2_context *context, bool condition, GLenum error,
            const char *reason)
{
   if (context && !condition && context->error == GL_NO_ERROR) {
      context->error = error;
      context->error_reason = reason;
   }
   return context && condition;
}

void *
gl2_resize(struct gl2_context *context, void *memory, size_t size)
{
   void *resized = memory ? realloc(memory, size) : calloc(1, size);
   gl2_require(context, resized, GL_OUT_OF_MEMORY, "out of memory");
   return resized;
}

size_t
gl2_string_length(const GLchar *string, GLint length)
{
   return length < 0 ? strlen(string) : (size_t)length;
}

/* Takes slots in turn, so that a stale handle stays invalid for a while. */
static bool
find_free_slot(struct gl2_context *context, unsigned *slot)
{
   struct gl2_group *group = context->group;

   for (unsigned i = 0; i < group->capacity; i++) {
      *slot = (group->next_slot + i) % group->capacity;
      if (!group->objects[*slot])
         return true;
   }

   unsigned capacity = group->capacity ? group->capacity * 2 : 256;
   struct gl2_object **objects =
      gl2_resize(context, group->objects, capacity * sizeof(*objects));
   if (!objects)
      return false;

   *slot = group->capacity;
   memset(objects + *slot, 0, (capacity - *slot) * sizeof(*objects));
   group->objects = objects;
   group->capacity = capacity;
   return true;
}

void *
gl2_create_object(struct gl2_context *context, GLenum type, size_t size)
{
   unsigned slot;
   if (!context || !find_free_slot(context, &slot))
      return NULL;

   struct gl2_object *object = gl2_resize(context, NULL, size);
   if (!object)
      return NULL;

   object->handle = FIRST_HANDLE + slot;
   object->type = type;
   object->references = 1;
   context->group->objects[slot] = object;
   context->group->next_slot = slot + 1;
   return object;
}

void *
gl2_find_object(struct gl2_context *context, GLhandle handle, GLenum type)
{
   unsigned slot = handle - FIRST_HANDLE;
   struct gl2_object *object = context && slot < context->group->capacity
                                  ? context->group->objects[slot]
                                  : NULL;

   if (!gl2_require(context, object, GL_INVALID_VALUE, "no such object") ||
       !gl2_require(context, type == GL_NONE || type == object->type,
                    GL_INVALID_OPERATION, "the wrong kind of object"))
      return NULL;
   return object;
}

static void
free_program_parts(struct gl2_group *group, struct gl2_program *program)
{
   for (unsigned i = 0; i < program->shader_count; i++)
      gl2_release_object(group, &program->shaders[i]->object);
   free(program->shaders);

   while (program->bindings) {
      struct gl2_binding *next = program->bindings->next;
      free(program->bindings);
      program->bindings = next;
   }
   gl2_executable_release(group, program->executable);
}

void
gl2_release_object(struct gl2_group *group, struct gl2_object *object)
{
   if (--object->references)
      return;

   if (object->type == GL_PROGRAM_OBJECT_GL2) {
      free_program_parts(group, (struct gl2_program *)object);
   } else {
      free(((struct gl2_shader *)object)->source.data);
      free(((struct gl2_shader *)object)->compiled.data);
   }
   group->objects[object->handle - FIRST_HANDLE] = NULL;
   free(object->log);
   free(object);
}

static void
delete_object(struct gl2_group *group, struct gl2_object *object)
{
   if (object && !object->deleted) {
      object->deleted = true;
      gl2_release_object(group, object);
   }
}

struct gl2_group *
gl2_group_create(void)
{
   return calloc(1, sizeof(struct gl2_group));
}

void
gl2_group_destroy(struct gl2_group *group)
{
   for (unsigned i = 0; i < group->capacity; i++)
      delete_object(group, group->objects[i]);

   while (group->retired) {
      struct gl2_variant *next = group->retired->next;
      free(group->retired);
      group->retired = next;
   }
   free(group->objects);
   free(group);
}

void GLAPIENTRY
gl2_DeleteObjects(GLsizei count, const GLhandle *objects)
{
   GL2_ENTER(context);
   if (!gl2_require(context, count == 0 || (count > 0 && objects),
                    GL_INVALID_VALUE, "a negative count, or no handles"))
      return;

   for (GLsizei i = 0; i < count; i++) {
      if (objects[i]) {
         delete_object(context->group,
                       gl2_find_object(context, objects[i], GL_NONE));
      }
   }
}

void GLAPIENTRY
gl2_DeleteObject(GLhandle object)
{
   gl2_DeleteObjects(1, &object);
}

void
gl2_clear_log(struct gl2_object *object)
{
   free(object->log);
   object->log = NULL;
}

void
gl2_append_log(struct gl2_context *context, struct gl2_object *object,
               const char *format, ...)
{
   va_list arguments;
   va_start(arguments, format);
   size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
   va_end(arguments);

   size_t used = object->log ? strlen(object->log) : 0;
   char *log = gl2_resize(context, object->log, used + size);
   if (!log)
      return;

   va_start(arguments, format);
   vsnprintf(log + used, size, format, arguments);
   va_end(arguments);
   object->log = log;
}

/* A bad handle gives an empty log, since callers print what they get. */
const GLchar *GLAPIENTRY
gl2_GetInfoLog(GLhandle object, GLuint *length)
{
   GL2_ENTER(context);
   const struct gl2_object *found = gl2_find_object(context, object, GL_NONE);
   const char *log = found && found->log ? found->log : "";

   if (length)
      *length = strlen(log);
   return log;
}

/* GL_NONE after an error. */
static GLenum
get_parameter(struct gl2_context *context, GLhandle handle, GLenum name,
              const void *destination)
{
   struct gl2_object *object = gl2_find_object(context, handle, GL_NONE);
   if (!object ||
       !gl2_require(context, destination, GL_INVALID_VALUE, "a null pointer"))
      return GL_NONE;
   if (name == GL_OBJECT_TYPE_GL2)
      return object->type;

   if (!gl2_require(context, name == GL_OBJECT_SUBTYPE_GL2, GL_INVALID_ENUM,
                    "no such parameter") ||
       !gl2_find_object(context, handle, GL_SHADER_OBJECT_GL2))
      return GL_NONE;
   return GL_VERTEX_SHADER_GL2 + ((struct gl2_shader *)object)->stage;
}

void GLAPIENTRY
gl2_GetObjectParameteriv(GLhandle object, GLenum name, GLint *value)
{
   GL2_ENTER(context);
   GLenum found = get_parameter(context, object, name, value);
   if (found != GL_NONE)
      *value = (GLint)found;
}

void GLAPIENTRY
gl2_GetObjectParameterfv(GLhandle object, GLenum name, GLfloat *value)
{
   GL2_ENTER(context);
   GLenum found = get_parameter(context, object, name, value);
   if (found != GL_NONE)
      *value = (GLfloat)found;
}

void GLAPIENTRY
gl2_ObjectParameteri(GLhandle object, GLenum name, GLint value)
{
   GL2_ENTER(context);
   if (gl2_find_object(context, object, GL_NONE))
      gl2_require(context, false, GL_INVALID_ENUM, "no parameter can be set");
}

void GLAPIENTRY
gl2_ObjectParameterf(GLhandle object, GLenum name, GLfloat value)
{
   gl2_ObjectParameteri(object, name, 0);
}
