/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Loads and reads uniforms. The executable keeps the values, so that they
 * survive a change of variant.
 */

#include <math.h>

#include "api.h"

struct element {
   unsigned uniform;
   unsigned index;
   const struct gl2_variable *variable;
   union gl2_value *values;
};

/* Reads the "[2]" of "lights[2]". Returns -1 if the text is not that. */
static long
read_subscript(const char *text, size_t length)
{
   long index = 0;
   if (length < 3 || length > 9 || text[0] != '[' || text[length - 1] != ']')
      return -1;

   for (size_t i = 1; i < length - 1; i++) {
      if (text[i] < '0' || text[i] > '9')
         return -1;
      index = index * 10 + text[i] - '0';
   }
   return index;
}

GLint GLAPIENTRY
gl2_GetUniformLocation(GLhandle program, const GLchar *name, GLint name_length)
{
   GL2_ENTER(context);
   struct gl2_executable *executable = gl2_find_executable(context, program);
   if (!executable ||
       !gl2_require(context, name, GL_INVALID_VALUE, "a null name"))
      return -1;

   size_t length = strnlen(name, gl2_string_length(name, name_length));
   for (unsigned i = 0; i < executable->interface->uniform_count; i++) {
      const struct gl2_variable *uniform = &executable->interface->uniforms[i];
      size_t stem = strlen(uniform->name);
      if (stem > length || memcmp(name, uniform->name, stem) != 0)
         continue;
      if (stem == length)
         return executable->uniforms[i].first_location;

      long index = read_subscript(name + stem, length - stem);
      if (index >= 0 && index < (long)uniform->array_length)
         return executable->uniforms[i].first_location + (GLint)index;
   }
   return -1;
}

static bool
find_element(struct gl2_context *context,
             const struct gl2_executable *executable, GLint location,
             struct element *element)
{
   for (unsigned i = 0; i < executable->interface->uniform_count; i++) {
      const struct gl2_variable *variable = &executable->interface->uniforms[i];
      const struct gl2_uniform *uniform = &executable->uniforms[i];
      unsigned index = (unsigned)location - (unsigned)uniform->first_location;

      if (index < gl2_variable_elements(variable)) {
         *element = (struct element){
            i, index, variable,
            uniform->values + index * gl2_type_components(variable->type)};
         return true;
      }
   }
   gl2_require(context, false, GL_INVALID_OPERATION, "no such location");
   return false;
}

static void
load(GLint location, enum gl2_type type, GLint start, GLuint count,
     const void *values)
{
   __attribute__((cleanup(gl2_leave))) struct gl2_context *context =
      gl2_host_enter("LoadUniform");
   struct element element;

   if (!gl2_require(context, context && context->executable,
                    GL_INVALID_OPERATION, "no GL2 program is in use") ||
       location == -1 ||
       !find_element(context, context->executable, location, &element))
      return;

   enum gl2_type declared = element.variable->type;
   unsigned room = gl2_variable_elements(element.variable) - element.index;
   if (!gl2_require(
          context,
          type == declared || (type == GL2_INT && declared == GL2_BOOL),
          GL_INVALID_OPERATION, "the uniform has another type") ||
       !gl2_require(context, values, GL_INVALID_VALUE, "a null pointer") ||
       !gl2_require(context, start >= 0 && (uint64_t)start + count <= room,
                    GL_INVALID_VALUE, "the elements are out of range"))
      return;

   size_t components = gl2_type_components(type);
   memcpy(element.values + start * components, values,
          count * components * sizeof(union gl2_value));
   if (declared == GL2_BOOL)
      element.values->i = element.values->i != 0;

   /* Other variants fall behind, and catch up when they are next bound. */
   if (context->variant->loads == context->executable->loads++) {
      gl2_upload_uniform(context, element.uniform);
      context->variant->loads++;
   }
}

void GLAPIENTRY
gl2_LoadUniformInt(GLint location, GLint value)
{
   load(location, GL2_INT, 0, 1, &value);
}

void GLAPIENTRY
gl2_LoadUniformBool(GLint location, GLint value)
{
   load(location, GL2_BOOL, 0, 1, &value);
}

void GLAPIENTRY
gl2_LoadUniform1f(GLint location, GLfloat x)
{
   load(location, GL2_FLOAT, 0, 1, &x);
}

void GLAPIENTRY
gl2_LoadUniform2f(GLint location, GLfloat x, GLfloat y)
{
   load(location, GL2_VEC2, 0, 1, (GLfloat[]){x, y});
}

void GLAPIENTRY
gl2_LoadUniform3f(GLint location, GLfloat x, GLfloat y, GLfloat z)
{
   load(location, GL2_VEC3, 0, 1, (GLfloat[]){x, y, z});
}

void GLAPIENTRY
gl2_LoadUniform4f(GLint location, GLfloat x, GLfloat y, GLfloat z, GLfloat w)
{
   load(location, GL2_VEC4, 0, 1, (GLfloat[]){x, y, z, w});
}

#define LOADERS(shape, size, type)                                             \
   void GLAPIENTRY gl2_LoadUniform##shape##size##fv(GLint location,            \
                                                    const GLfloat *v)          \
   {                                                                           \
      load(location, type, 0, 1, v);                                           \
   }                                                                           \
   void GLAPIENTRY gl2_LoadUniform##shape##Array##size##fv(                    \
      GLint location, GLint start, GLuint count, const GLfloat *v)             \
   {                                                                           \
      load(location, type, start, count, v);                                   \
   }

LOADERS(, 1, GL2_FLOAT)
LOADERS(, 2, GL2_VEC2)
LOADERS(, 3, GL2_VEC3)
LOADERS(, 4, GL2_VEC4)
LOADERS(Matrix, 2, GL2_MAT2)
LOADERS(Matrix, 3, GL2_MAT3)
LOADERS(Matrix, 4, GL2_MAT4)

static void
get(struct gl2_context *context, GLhandle program, GLint location,
    GLfloat *floats, GLint *ints)
{
   struct gl2_executable *executable = gl2_find_executable(context, program);
   struct element element;
   if (!executable || !find_element(context, executable, location, &element) ||
       !gl2_require(context, floats || ints, GL_INVALID_VALUE,
                    "a null pointer"))
      return;

   bool holds_floats = element.variable->type >= GL2_FLOAT;
   for (unsigned i = 0; i < gl2_type_components(element.variable->type); i++) {
      union gl2_value value = element.values[i];
      if (floats)
         floats[i] = holds_floats ? value.f : (GLfloat)value.i;
      else
         ints[i] = holds_floats ? (GLint)lroundf(value.f) : value.i;
   }
}

void GLAPIENTRY
gl2_GetUniformfv(GLhandle program, GLint location, GLfloat *values)
{
   GL2_ENTER(context);
   get(context, program, location, values, NULL);
}

void GLAPIENTRY
gl2_GetUniformiv(GLhandle program, GLint location, GLint *values)
{
   GL2_ENTER(context);
   get(context, program, location, NULL, values);
}
