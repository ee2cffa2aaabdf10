/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The objects behind the GL2 API's handles.
 */

#ifndef GL2_API_H
#define GL2_API_H

#include <stdlib.h>
#include <string.h>

#include "host.h"

#define GL2_DECLARE(type, name, NAME, parameters, arguments)                   \
   type GLAPIENTRY gl2_##name parameters;
VP870_GL2_FUNCTIONS(GL2_DECLARE, GL2_DECLARE)

struct gl2_object {
   GLhandle handle;
   GLenum type;

   /* One for the application until it deletes the object, and one for each
    * program that it is attached to or context that uses it.
    */
   unsigned references;
   bool deleted;
   char *log;
};

struct gl2_bytes {
   char *data;
   size_t size;
};

struct gl2_shader {
   struct gl2_object object;
   enum gl2_stage stage;
   char name[32];
   struct gl2_bytes source;

   /* The source as of the last compile, if that succeeded. */
   struct gl2_bytes compiled;
};

struct gl2_binding {
   struct gl2_binding *next;
   GLuint location;
   char name[];
};

struct gl2_program {
   struct gl2_object object;
   struct gl2_shader **shaders;
   unsigned shader_count;
   struct gl2_binding *bindings;

   /* NULL unless the last link succeeded. */
   struct gl2_executable *executable;
};

struct gl2_attribute_locations {
   uint8_t of[GL2_MAX_ATTRIBUTES];
};

struct gl2_variant {
   struct gl2_variant *next;
   struct gl2_variant_key key;
   struct gl2_attribute_locations attributes;

   /* 0 if the driver refused it. */
   GLuint glsl_program;

   /* The executable's count of loads when this last had every value. */
   uint64_t loads;
   GLint tracked_locations[GL2_TRACKED_COUNT];
   GLint uniform_locations[];
};

union gl2_value {
   GLfloat f;
   GLint i;
};

/* Each element of an array has a location of its own. */
struct gl2_uniform {
   GLint first_location;
   union gl2_value *values;
};

/* The outcome of one link. It outlives a relink while a context uses it. */
struct gl2_executable {
   unsigned references;
   struct gl2_translation *translation;
   const struct gl2_interface *interface;
   struct gl2_variant *variants;

   struct gl2_attribute_locations attributes;
   char attribute_names[GL2_MAX_ATTRIBUTES * (GL2_MAX_NAME_LENGTH + 1)];
   GLint attribute_name_lengths[GL2_MAX_ATTRIBUTES];

   uint64_t loads;
   union gl2_value *values;
   struct gl2_uniform uniforms[];
};

struct gl2_group {
   struct gl2_object **objects;
   unsigned capacity;
   unsigned next_slot;

   /* Waiting for a current context to delete their GLSL programs. */
   struct gl2_variant *retired;
};

static inline void
gl2_leave(struct gl2_context **context)
{
   if (*context)
      gl2_host_leave(*context);
}

/* Opens an entry point. The call ends when the variable leaves scope. */
#define GL2_ENTER(context)                                                     \
   __attribute__((cleanup(gl2_leave))) struct gl2_context *context =           \
      gl2_host_enter(__func__ + sizeof("gl2_") - 1)

/* objects.c. Those that can fail raise the error, and accept a NULL context. */
bool gl2_require(struct gl2_context *context, bool condition, GLenum error,
                 const char *reason);
void *gl2_resize(struct gl2_context *context, void *memory, size_t size);
size_t gl2_string_length(const GLchar *string, GLint length);
void *gl2_create_object(struct gl2_context *context, GLenum type, size_t size);
/* A type of GL_NONE finds either kind. */
void *gl2_find_object(struct gl2_context *context, GLhandle handle,
                      GLenum type);
void gl2_release_object(struct gl2_group *group, struct gl2_object *object);
void gl2_append_log(struct gl2_context *context, struct gl2_object *object,
                    const char *format, ...)
   __attribute__((format(printf, 3, 4)));
void gl2_clear_log(struct gl2_object *object);

/* programs.c */
struct gl2_executable *gl2_find_executable(struct gl2_context *context,
                                           GLhandle program);

/* attributes.c: returns an attribute that does not fit, or NULL. */
const char *gl2_place_attributes(const struct gl2_program *program,
                                 struct gl2_executable *executable);

/* executable.c: creation takes over the translation, even if it fails. */
struct gl2_executable *
gl2_executable_create(struct gl2_context *context,
                      struct gl2_translation *translation);
void gl2_executable_release(struct gl2_group *group,
                            struct gl2_executable *executable);
/* The variant for the present state, or NULL if it cannot be built. */
struct gl2_variant *gl2_executable_variant(struct gl2_context *context,
                                           struct gl2_executable *executable);

/* context.c */
void gl2_context_use(struct gl2_context *context, struct gl2_program *program,
                     struct gl2_variant *variant);
void gl2_upload_uniform(const struct gl2_context *context, unsigned index);

#endif
