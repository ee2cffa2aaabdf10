/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The depth and stencil tests of one sample, on tile memory. */

#pragma once

#include "compiler/vp870_nir.h"
#include "hw/vp870_packets.h"
#include "lib/vp870_fragment_key.h"

enum vp870_depth_format vp870_depth_format(enum pipe_format format);

/* The bits that a fragment of this depth would store. */
uint32_t vp870_pack_depth(enum vp870_depth_format format, float depth);

/* Applies a pipe_compare_func to floats, or to integers under 2^31. */
nir_def *vp870_nir_compare(nir_builder *b, unsigned func, bool is_float,
                           nir_def *x, nir_def *y);

/* Where stencil is in a pixel. */
static inline unsigned
vp870_stencil_word(enum pipe_format format)
{
   return format == PIPE_FORMAT_Z32_FLOAT_S8X24_UINT;
}

static inline unsigned
vp870_stencil_shift(enum pipe_format format)
{
   return format == PIPE_FORMAT_Z24_UNORM_S8_UINT ? 24 : 0;
}

struct vp870_depth_stencil_sample {
   nir_def *plane;
   nir_def *alive;
   nir_def *depth;       /* not yet clamped */
   nir_def *stencil_ref; /* NULL for the state's */
};

/* Returns the lanes that stay alive. */
nir_def *vp870_nir_depth_stencil(nir_builder *b,
                                 const struct vp870_depth_stencil_key *key,
                                 const struct vp870_depth_stencil_sample *in,
                                 bool update);

nir_def *vp870_nir_stored_depth(nir_builder *b, enum pipe_format format,
                                nir_def *plane);
nir_def *vp870_nir_stored_stencil(nir_builder *b, enum pipe_format format,
                                  nir_def *plane);
