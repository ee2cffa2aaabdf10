/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The vertex prolog, which fetches and converts attributes. */

#pragma once

#include "compiler/vp870_nir.h"
#include "util/format/u_format.h"

enum vp870_attrib_rate {
   VP870_ATTRIB_PER_VERTEX,
   VP870_ATTRIB_PER_INSTANCE,
   VP870_ATTRIB_PER_DIVISOR, /* the divisor is in the u file */
   VP870_ATTRIB_CONSTANT,
};

struct vp870_attrib_key {
   uint16_t format; /* PIPE_FORMAT_NONE gives (0, 0, 0, 1) */
   uint8_t rate;
   uint8_t words; /* a bit for each word that the body reads */
};

/* Only the attributes in use count towards the key's size. */
struct vp870_fetch_key {
   uint32_t num_attribs;
   struct vp870_attrib_key attribs[VP870_MAX_ATTRIBS];
};

static inline size_t
vp870_fetch_key_size(const struct vp870_fetch_key *key)
{
   return offsetof(struct vp870_fetch_key, attribs) +
          key->num_attribs * sizeof(key->attribs[0]);
}

bool vp870_format_can_fetch(enum pipe_format format);

/* How far past its end the load of an attribute reaches. */
unsigned vp870_fetch_overrun(enum pipe_format format);

nir_shader *vp870_build_vertex_prolog(const struct vp870_fetch_key *key);
