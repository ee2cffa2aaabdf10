/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* How lowered code reaches a texture or an image, also one in an array. */

#pragma once

#include "compiler/vp870_nir.h"

/* No descriptor reaches this far. */
#define VP870_OUT_OF_BOUNDS 0x80000000u

struct vp870_binding {
   nir_def *descriptor;

   /* The uniforms start at this word, plus any uniform offset in bytes. */
   unsigned first_uniform;
   nir_def *uniform_offset;
};

/* The textures or the images of a shader. */
struct vp870_binding_table {
   unsigned count;
   const uint64_t *keys;
   unsigned first_descriptor;
   unsigned first_uniform, uniform_words;
};

/* Builds an access for one key. Gives NULL if the access has no result. */
typedef nir_def *(*vp870_access_builder)(nir_builder *b,
                                         const struct vp870_binding *binding,
                                         uint64_t key, void *data);

/* Accesses entry first + index, where the index is dynamically uniform and is
 * clamped to an array of `length`, or is NULL. Entries past the table have key
 * zero.
 */
nir_def *vp870_nir_access_binding(nir_builder *b,
                                  const struct vp870_binding_table *table,
                                  unsigned first, unsigned length,
                                  nir_def *index, vp870_access_builder build,
                                  void *data);

/* A word of the binding's uniforms, and its byte offset in the u file. */
nir_def *vp870_binding_uniform(nir_builder *b,
                               const struct vp870_binding *binding,
                               unsigned word);
nir_def *vp870_binding_uniform_offset(nir_builder *b,
                                      const struct vp870_binding *binding,
                                      unsigned word);

/* The word of the u file at a byte offset that is uniform. */
nir_def *vp870_nir_indexed_uniform(nir_builder *b, nir_def *offset);

/* A texel's offset, summed over its axes, and whether it is inside them all.
 * Both start as NULL.
 */
struct vp870_address {
   nir_def *offset, *inside;
};

void vp870_address_add(nir_builder *b, struct vp870_address *address,
                       nir_def *index, nir_def *size, nir_def *stride);

/* The offset, or VP870_OUT_OF_BOUNDS. */
nir_def *vp870_address_checked(nir_builder *b,
                               const struct vp870_address *address);
