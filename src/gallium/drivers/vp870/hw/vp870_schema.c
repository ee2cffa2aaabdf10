/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finding packets and fields in the schema. */

#include "hw/vp870_schema.h"

#include <string.h>

const struct vp870_struct *
vp870_packet_schema(uint32_t type)
{
   const struct vp870_struct *const *schema = vp870_structs;

   while (*schema && (*schema)->packet_type != (int64_t)type)
      schema++;

   return *schema;
}

uint64_t
vp870_field_get(const struct vp870_field *field, const void *data,
                unsigned index)
{
   uint64_t value = 0;

   memcpy(
      &value,
      (const char *)data + field->offset + (size_t)index * field->element_size,
      field->element_size);
   return value;
}

static const struct vp870_field *
find_field(const struct vp870_struct *type, const char *name)
{
   for (const struct vp870_field *field = type->fields; field->name; field++) {
      if (!strcmp(field->name, name))
         return field;
   }

   return NULL;
}

uint64_t
vp870_field_or_one(const struct vp870_struct *type, const void *data,
                   const char *name)
{
   const struct vp870_field *field = name ? find_field(type, name) : NULL;

   return field ? vp870_field_get(field, data, 0) : 1;
}

const char *
vp870_value_name(const struct vp870_struct *type, const char *field,
                 uint64_t value)
{
   const struct vp870_enumerator *e = find_field(type, field)->names;

   while (e->name && e->value != value)
      e++;

   return e->name ? e->name : "unknown";
}
