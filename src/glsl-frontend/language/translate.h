/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The translator's public face: 2002 draft shaders in, modern GLSL out.
 */

#ifndef GL2_TRANSLATE_H
#define GL2_TRANSLATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Limits that keep hostile or runaway text cheap to refuse. */
#define GL2_MAX_SOURCE_BYTES    (1 << 20)
#define GL2_MAX_NAME_LENGTH     255
#define GL2_MAX_NESTING         256
#define GL2_MAX_OPERATOR_CHAIN  1024
#define GL2_MAX_MACRO_TOKENS    500000
#define GL2_MAX_INLINED_SIZE    1000000
#define GL2_MAX_PARAMETERS      64
#define GL2_MAX_DECLARED_FLOATS (1 << 22)

/* Limits that the API reports. */
#define GL2_MAX_UNIFORM_FLOATS 4096
#define GL2_MAX_VARYING_FLOATS 64
#define GL2_MAX_ATTRIBUTES     16
#define GL2_TEXTURE_UNITS      8
#define GL2_DATA_BUFFERS       8

enum gl2_stage {
   GL2_VERTEX,
   GL2_FRAGMENT,
   GL2_STAGES,
};

enum gl2_type {
   GL2_VOID,
   GL2_BOOL,
   GL2_INT,
   GL2_FLOAT,
   GL2_VEC2,
   GL2_VEC3,
   GL2_VEC4,
   GL2_MAT2,
   GL2_MAT3,
   GL2_MAT4,
   GL2_TYPES,
};

const char *gl2_type_name(enum gl2_type type);
unsigned gl2_type_components(enum gl2_type type);
unsigned gl2_type_attribute_slots(enum gl2_type type);

/* In rising order of fixed-function priority. */
enum gl2_texture_kind {
   GL2_TEXTURE_1D,
   GL2_TEXTURE_2D,
   GL2_TEXTURE_RECTANGLE,
   GL2_TEXTURE_3D,
   GL2_TEXTURE_CUBE,
   GL2_TEXTURE_KINDS,
};

/* GL state that the draft exposes and GLSL does not. The generated code reads
 * each from a uniform of its own, which whoever runs it has to load.
 */
enum gl2_tracked {
   GL2_TRACKED_TEXGEN,
   GL2_TRACKED_COLOR_SCALE,
   GL2_TRACKED_COLOR_BIAS,
   GL2_TRACKED_DEPTH_SCALE,
   GL2_TRACKED_DEPTH_BIAS,
   GL2_TRACKED_INDEX_SHIFT,
   GL2_TRACKED_INDEX_OFFSET,
   GL2_TRACKED_STENCIL_REFERENCE,
   GL2_TRACKED_COUNT,
};

struct gl2_variable {
   const char *name;
   const char *glsl_name;
   enum gl2_type type;
   unsigned array_length; /* 0 for a single value */
};

static inline unsigned
gl2_variable_elements(const struct gl2_variable *variable)
{
   return variable->array_length ? variable->array_length : 1;
}

static inline unsigned
gl2_variable_components(const struct gl2_variable *variable)
{
   return gl2_variable_elements(variable) * gl2_type_components(variable->type);
}

extern const struct gl2_variable gl2_tracked_uniforms[GL2_TRACKED_COUNT];

/* What a linked program asks of its surroundings. */
struct gl2_interface {
   bool has_stage[GL2_STAGES];
   bool writes_point_size;
   bool writes_clip_vertex;
   bool reads_material;

   /* Every declared uniform, and the attributes that are used. */
   const struct gl2_variable *uniforms;
   const struct gl2_variable *attributes;
   unsigned uniform_count;
   unsigned attribute_count;

   /* For each unit, a mask of the texture kinds that its lookups can address;
    * 0 where there is no lookup.
    */
   uint8_t texture_kinds[GL2_TEXTURE_UNITS];
};

struct gl2_input {
   enum gl2_stage stage;
   const char *name;
   const char *bytes;
   size_t size;
};

/* The draw-time state that generated code depends on. */
struct gl2_variant_key {
   uint8_t texture_kind[GL2_TEXTURE_UNITS];

   /* Give user clip planes the eye position that gl_Position implies. */
   bool derive_clip_vertex;

   /* Fixed function shades the fragments, and wants a distance for fog. */
   bool fixed_fragments;
};

struct gl2_translation;

/* Checks one shader, leaving to the link whatever another shader could
 * supply. Both calls return NULL only when memory runs out.
 */
struct gl2_translation *gl2_compile(const struct gl2_input *input);

/* Checks the shaders of a whole program, of one stage or both. With
 * open_ended, a fragment stage may read varyings that nothing writes.
 */
struct gl2_translation *gl2_link(const struct gl2_input *inputs, unsigned count,
                                 bool open_ended);

void gl2_translation_free(struct gl2_translation *translation);
bool gl2_translation_ok(const struct gl2_translation *translation);
const char *gl2_translation_log(const struct gl2_translation *translation);

const struct gl2_interface *
gl2_translation_interface(const struct gl2_translation *translation);

/* Picks one of a unit's addressable kinds, given masks of the kinds that are
 * enabled on it and of those that hold an image.
 */
enum gl2_texture_kind gl2_choose_texture_kind(unsigned addressable,
                                              unsigned enabled, unsigned held);

/* Returns GLSL, to be freed, for a stage of a program that linked. */
char *gl2_emit(const struct gl2_translation *translation, enum gl2_stage stage,
               const struct gl2_variant_key *key);

#endif
