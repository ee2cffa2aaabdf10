/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The keys and uniforms that pass from the driver's state to the lowerings. */

#pragma once

#include "lib/vp870_texture.h"

enum vp870_mip_filter {
   VP870_MIP_NONE,
   VP870_MIP_NEAREST,
   VP870_MIP_LINEAR,
};

/* All zero for an unbound texture. */
union vp870_texture_key {
   struct {
      uint64_t format : 12;
      uint64_t sources : 12; /* the format's channel for each component */
      uint64_t power_of_two : 1;

      uint64_t wrap : 9;
      uint64_t min_linear : 1;
      uint64_t mag_linear : 1;
      uint64_t mip_filter : 2;
      uint64_t compare : 1;
      uint64_t compare_func : 3;
      uint64_t unnormalized : 1;
      uint64_t anisotropic : 1;
      uint64_t seamless : 1;
      uint64_t reduction : 2;
   };
   uint64_t bits;
};

/* `sources` and `wrap` are arrays of three-bit fields. */
#define VP870_KEY_FIELD(index, value) ((value) << (3 * (index)))

static inline unsigned
vp870_key_field(unsigned fields, unsigned index)
{
   return (fields >> (3 * index)) & 7;
}

struct vp870_texture_uniforms {
   struct vp870_view_uniforms view;
   struct vp870_sampler_uniforms sampler;
};

/* Axis 2 is depth, layers or faces. */
struct vp870_image_uniforms {
   uint32_t size[3];
   uint32_t samples;
   uint32_t row_stride, layer_stride, sample_stride;
   uint32_t cubes;
};

#define VP870_LOD_BITS 8
#define VP870_LOD_ONE  (1 << VP870_LOD_BITS)

/* The fraction of a fixed-point texel coordinate. The weights of a row's two
 * texels are signed bytes, which leaves them a bit less.
 */
static inline unsigned
vp870_subtexel_bits(unsigned axis)
{
   return axis == 0 ? 7 : 8;
}
