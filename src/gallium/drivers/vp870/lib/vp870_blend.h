/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Writing a colour to one sample of a surface: blending, logic op and mask. */

#pragma once

#include "lib/vp870_fragment_key.h"
#include "lib/vp870_nir_format.h"

struct vp870_blend_sources {
   nir_def *color[4];
   nir_def *second[4]; /* NULL unless the blend state uses them */
};

/* Whether the result depends on what the surface holds. */
bool vp870_blend_reads_surface(const struct vp870_color_key *key,
                               enum pipe_logicop logic_op);

void vp870_nir_write_color(nir_builder *b, const struct vp870_color_key *key,
                           enum pipe_logicop logic_op,
                           const struct vp870_blend_sources *sources,
                           nir_def *plane, nir_def *alive);

struct vp870_pixel vp870_nir_load_tile_pixel(nir_builder *b,
                                             enum pipe_format format,
                                             nir_def *plane);

/* Blending in packed integers, for formats of four normalised bytes. */
bool vp870_can_blend_unorm8(enum pipe_format format);
nir_def *vp870_nir_blend_unorm8(nir_builder *b,
                                const struct vp870_color_key *key,
                                const struct vp870_blend_sources *sources,
                                nir_def *dst);
