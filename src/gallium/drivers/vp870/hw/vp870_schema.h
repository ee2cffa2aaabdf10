/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The structures of vp870_packets.h as data, for tools that walk them. */

#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "hw/vp870_packets.h"

enum vp870_field_kind {
   VP870_FIELD_UNSIGNED,
   VP870_FIELD_SIGNED,
   VP870_FIELD_FLOAT,
   VP870_FIELD_TEXT,
   VP870_FIELD_STRUCT,
   VP870_FIELD_BLOCK,  /* the address of state, which only the host writes */
   VP870_FIELD_MEMORY, /* the address of plain bytes */
   VP870_FIELD_PROGRAM,
};

struct vp870_enumerator {
   const char *name; /* NULL ends the list */
   uint32_t value;
};

struct vp870_field {
   const char *name;
   uint32_t tag; /* a hash of the name */
   enum vp870_field_kind kind;
   uint32_t offset, size, element_size;

   const struct vp870_struct *type; /* of a structure or a block */
   const char *count_field;         /* of a block that is an array */
   uint32_t memory_bytes;           /* 0 if the structure says how many */

   const struct vp870_enumerator *names;
   bool names_are_flags;
};

/* A packet's header is not among its fields. */
struct vp870_struct {
   const char *name;
   uint32_t tag;
   uint32_t size;
   int packet_type;                  /* -1 for state */
   const struct vp870_field *fields; /* one with no name ends them */
};

/* Ends with NULL. */
extern const struct vp870_struct *const vp870_structs[];

extern const struct vp870_struct vp870_descriptor_schema, vp870_surface_schema,
   vp870_stage_state_schema, vp870_draw_state_schema,
   vp870_packet_resolve_schema;

/* Returns NULL if there is no such packet. */
const struct vp870_struct *vp870_packet_schema(uint32_t type);

static inline unsigned
vp870_field_length(const struct vp870_field *field)
{
   return field->size / field->element_size;
}

/* An element of a field of the structure at `data`, zero-extended. */
uint64_t vp870_field_get(const struct vp870_field *field, const void *data,
                         unsigned index);

/* The value of the field with this name, or 1 if there is none. */
uint64_t vp870_field_or_one(const struct vp870_struct *type, const void *data,
                            const char *name);

/* The name of a value of an enumerated field, or "unknown". */
const char *vp870_value_name(const struct vp870_struct *type, const char *field,
                             uint64_t value);

/* Prints text so that no byte of it can act on a terminal or end the line. */
void vp870_print_text(FILE *out, const char *text, size_t max_length);

struct vp870_dump_options {
   FILE *out;

   /* Prints what a MEMORY or PROGRAM field refers to. */
   void (*print_reference)(struct vp870_dump_options *options,
                           enum vp870_field_kind kind, uint64_t value);

   /* Whether this block has been printed before. */
   bool (*is_repeat)(struct vp870_dump_options *options, const void *block);
};

/* Prints the fields that are not zero, and the state that they point to. */
void vp870_dump_fields(struct vp870_dump_options *options,
                       const struct vp870_struct *type, const void *data,
                       int depth);
