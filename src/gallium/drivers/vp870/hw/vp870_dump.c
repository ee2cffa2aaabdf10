/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Packets and their state as text. */

#include <inttypes.h>

#include "hw/vp870_schema.h"
#include "util/u_math.h"

#define INDENT 2

void
vp870_print_text(FILE *out, const char *text, size_t max_length)
{
   for (size_t i = 0; i < max_length && text[i]; i++) {
      const unsigned char c = text[i];

      fprintf(out, c >= ' ' && c <= '~' && c != '\\' ? "%c" : "\\x%02x", c);
   }
}

static bool
is_zero(const char *bytes, size_t size)
{
   while (size && !bytes[size - 1])
      size--;

   return !size;
}

static void
print_named(FILE *out, const struct vp870_field *field, uint64_t value)
{
   const char *separator = "";

   for (const struct vp870_enumerator *e = field->names; e->name; e++) {
      if (field->names_are_flags ? value & e->value : value == e->value) {
         fprintf(out, "%s%s", separator, e->name);
         separator = " | ";
         value &= ~(uint64_t)e->value;
      }
   }

   if (value)
      fprintf(out, "%s0x%" PRIx64, separator, value);
}

static void
print_value(struct vp870_dump_options *options, const struct vp870_field *field,
            uint64_t value)
{
   if (field->names)
      print_named(options->out, field, value);
   else if (field->kind == VP870_FIELD_FLOAT)
      fprintf(options->out, "%.9g", uif(value));
   else if (field->kind == VP870_FIELD_SIGNED)
      fprintf(options->out, "%" PRId64,
              util_sign_extend(value, 8 * field->element_size));
   else if (field->kind == VP870_FIELD_UNSIGNED)
      fprintf(options->out, value <= UINT16_MAX ? "%" PRIu64 : "0x%" PRIx64,
              value);
   else
      options->print_reference(options, field->kind, value);
}

static void
dump_element(struct vp870_dump_options *options,
             const struct vp870_field *field, const char *element, int index,
             int depth)
{
   const bool is_repeat =
      field->kind == VP870_FIELD_BLOCK && options->is_repeat(options, element);

   if (is_zero(element, field->type->size))
      return;

   fprintf(options->out, "%*s%s", INDENT * depth, "", field->name);
   if (index >= 0)
      fprintf(options->out, "[%d]", index);

   fputs(is_repeat ? ": as before\n" : ":\n", options->out);
   if (!is_repeat)
      vp870_dump_fields(options, field->type, element, depth + 1);
}

static void
dump_field(struct vp870_dump_options *options, const struct vp870_struct *type,
           const struct vp870_field *field, const char *data, int depth)
{
   const int length = vp870_field_length(field);

   if (field->type) {
      const int count = vp870_field_or_one(type, data, field->count_field);

      for (int i = 0; i < length; i++) {
         const char *first =
            field->kind == VP870_FIELD_BLOCK
               ? vp870_pointer(vp870_field_get(field, data, i))
               : data + field->offset + (size_t)i * field->element_size;

         for (int k = 0; first && k < count; k++) {
            dump_element(options, field, first + (size_t)k * field->type->size,
                         length > 1 || field->count_field ? i + k : -1, depth);
         }
      }
      return;
   }

   fprintf(options->out, "%*s%s: ", INDENT * depth, "", field->name);

   if (field->kind == VP870_FIELD_TEXT) {
      vp870_print_text(options->out, data + field->offset, field->size);
   } else {
      for (int i = 0; i < length; i++) {
         fputs(i ? ", " : "", options->out);
         print_value(options, field, vp870_field_get(field, data, i));
      }
   }

   fputc('\n', options->out);
}

void
vp870_dump_fields(struct vp870_dump_options *options,
                  const struct vp870_struct *type, const void *data, int depth)
{
   for (const struct vp870_field *field = type->fields; field->name; field++) {
      if ((field->names && !field->names_are_flags) ||
          !is_zero((const char *)data + field->offset, field->size))
         dump_field(options, type, field, data, depth);
   }
}
