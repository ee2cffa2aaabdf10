/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The locations of a program's own vertex attributes.
 */

#include "api.h"

#define NO_LOCATION UINT8_MAX

static struct gl2_binding *
find_binding(const struct gl2_program *program, const char *name, size_t length)
{
   struct gl2_binding *binding = program->bindings;
   while (binding && (strlen(binding->name) != length ||
                      memcmp(binding->name, name, length) != 0))
      binding = binding->next;
   return binding;
}

static uint32_t
slot_mask(const struct gl2_variable *attribute, unsigned location)
{
   return ((1u << gl2_type_attribute_slots(attribute->type)) - 1) << location;
}

/* Location 0 comes last, because it is also gl_Vertex. */
static unsigned
first_free_location(const struct gl2_variable *attribute, uint32_t taken)
{
   for (unsigned i = 1; i <= GL2_MAX_ATTRIBUTES; i++) {
      if (!(slot_mask(attribute, i % GL2_MAX_ATTRIBUTES) & taken))
         return i % GL2_MAX_ATTRIBUTES;
   }
   return NO_LOCATION;
}

const char *
gl2_place_attributes(const struct gl2_program *program,
                     struct gl2_executable *executable)
{
   const struct gl2_interface *interface = executable->interface;
   const uint32_t beyond = ~0u << GL2_MAX_ATTRIBUTES;
   struct gl2_attribute_locations locations = {0};
   uint32_t taken = beyond;

   for (unsigned i = 0; i < interface->attribute_count; i++) {
      const struct gl2_variable *attribute = &interface->attributes[i];
      const struct gl2_binding *binding =
         find_binding(program, attribute->name, strlen(attribute->name));
      uint32_t slots = binding ? slot_mask(attribute, binding->location) : 0;
      if (slots & beyond)
         return attribute->name;

      locations.of[i] = binding ? binding->location : NO_LOCATION;
      taken |= slots;
   }

   for (unsigned i = 0; i < interface->attribute_count; i++) {
      const struct gl2_variable *attribute = &interface->attributes[i];
      if (locations.of[i] == NO_LOCATION)
         locations.of[i] = first_free_location(attribute, taken);
      if (locations.of[i] == NO_LOCATION)
         return attribute->name;
      taken |= slot_mask(attribute, locations.of[i]);
   }

   executable->attributes = locations;
   return NULL;
}

static bool
is_identifier(const char *name, size_t length)
{
   for (size_t i = 0; i < length; i++) {
      char lower = (char)(name[i] | 0x20);
      if (name[i] != '_' && (name[i] < '0' || name[i] > '9') &&
          (lower < 'a' || lower > 'z'))
         return false;
   }
   return length > 0 && length <= GL2_MAX_NAME_LENGTH;
}

/* It takes effect at once if the program is linked already. */
void GLAPIENTRY
gl2_BindAttributeLocation(GLhandle handle, GLuint location, const GLchar *name,
                          GLint name_length)
{
   GL2_ENTER(context);
   struct gl2_program *program =
      gl2_find_object(context, handle, GL_PROGRAM_OBJECT_GL2);
   size_t length =
      name ? strnlen(name, gl2_string_length(name, name_length)) : 0;

   if (!program ||
       !gl2_require(context, location < GL2_MAX_ATTRIBUTES, GL_INVALID_VALUE,
                    "no such location") ||
       !gl2_require(context, name && is_identifier(name, length),
                    GL_INVALID_VALUE, "not a name") ||
       !gl2_require(context, length < 3 || memcmp(name, "gl_", 3) != 0,
                    GL_INVALID_OPERATION, "a built-in name"))
      return;

   struct gl2_binding *binding = find_binding(program, name, length);
   if (!binding) {
      binding = gl2_resize(context, NULL, sizeof(*binding) + length + 1);
      if (!binding)
         return;
      memcpy(binding->name, name, length);
      binding->next = program->bindings;
      program->bindings = binding;
   }
   binding->location = location;

   if (program->executable) {
      gl2_require(context, !gl2_place_attributes(program, program->executable),
                  GL_INVALID_OPERATION, "the attributes no longer fit");
   }
}

GLboolean GLAPIENTRY
gl2_GetActiveAttributes(GLhandle program, GLint *count, const GLchar **names,
                        GLint **lengths)
{
   GL2_ENTER(context);
   struct gl2_executable *executable = gl2_find_executable(context, program);
   if (!executable)
      return GL_FALSE;

   const struct gl2_interface *interface = executable->interface;
   char *next = executable->attribute_names;
   for (unsigned i = 0; i < interface->attribute_count; i++) {
      size_t length = strlen(interface->attributes[i].name);
      memcpy(next, interface->attributes[i].name, length + 1);
      executable->attribute_name_lengths[i] = (GLint)length;
      next += length + 1;
   }

   if (count)
      *count = (GLint)interface->attribute_count;
   if (names)
      *names = executable->attribute_names;
   if (lengths)
      *lengths = executable->attribute_name_lengths;
   return GL_TRUE;
}
