/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The names and sizes of the draft's types.
 */

#include "ast.h"

const char *
gl2_type_name(enum gl2_type type)
{
   static const char *const names[GL2_TYPES] = {
      "void", "bool", "int",  "float", "vec2",
      "vec3", "vec4", "mat2", "mat3",  "mat4",
   };
   return names[type];
}

unsigned
gl2_type_components(enum gl2_type type)
{
   unsigned rows = gl2_type_rows(type);
   return gl2_is_matrix(type) ? rows * rows : rows;
}

unsigned
gl2_type_attribute_slots(enum gl2_type type)
{
   return type > GL2_MAT2 ? gl2_type_rows(type) : 1;
}
