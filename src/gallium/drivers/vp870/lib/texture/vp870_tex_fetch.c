/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Texel fetches and size queries, which need no sampler. */

#include "lib/texture/vp870_tex_lookup.h"

/* NULL for the first level. */
static nir_def *
level_index(const struct vp870_lookup *l)
{
   nir_def *lod = l->args[VP870_ARG_LOD];

   if (!lod || l->operation.op == nir_texop_txf_ms ||
       l->operation.dim == GLSL_SAMPLER_DIM_BUF)
      return NULL;

   nir_scalar value = nir_get_scalar(lod, 0);

   return nir_scalar_is_const(value) && !nir_scalar_as_uint(value) ? NULL : lod;
}

/* A texel outside the view is all zero bits. */
struct vp870_values
vp870_tex_fetch(const struct vp870_lookup *l)
{
   nir_builder *b = l->b;
   const struct vp870_level level = vp870_tex_level(l, level_index(l));
   nir_def *strides[] = {nir_imm_int(b, l->texel_stride), level.row_stride,
                         level.layer_stride};
   struct vp870_address address = {.offset = level.offset};

   if (level.index)
      address.inside =
         nir_uge(b, vp870_tex_uniform(l, view.last_level, 0), level.index);

   for (unsigned axis = 0; axis < l->axes; axis++) {
      nir_def *index = l->args[VP870_ARG_COORD + axis];

      if (l->args[VP870_ARG_OFFSET + axis])
         index = nir_iadd(b, index, l->args[VP870_ARG_OFFSET + axis]);

      vp870_address_add(b, &address, index, level.size[axis], strides[axis]);
   }

   if (l->operation.is_array) {
      vp870_address_add(b, &address, l->args[VP870_ARG_LAYER],
                        vp870_tex_uniform(l, view.size, 2), level.layer_stride);
   }

   if (l->operation.op == nir_texop_txf_ms) {
      vp870_address_add(b, &address, l->args[VP870_ARG_LOD],
                        vp870_tex_uniform(l, view.samples, 0),
                        vp870_tex_uniform(l, view.sample_stride, 0));
   }

   /* A buffer's range has no spare bytes. */
   nir_def *offset = vp870_address_checked(b, &address);
   const struct vp870_pixel pixel =
      l->operation.dim == GLSL_SAMPLER_DIM_BUF
         ? vp870_nir_load_pixel(b, l->texel_bytes, l->binding.descriptor,
                                offset, false)
         : vp870_tex_load(l, l->texel_bytes, offset);
   struct vp870_values channels = {0};

   u_foreach_bit (c, l->channels)
      channels.v[c] = vp870_nir_unpack_channel(b, l->format, c, &pixel);

   return vp870_tex_swizzle(l, channels);
}

struct vp870_values
vp870_tex_size(const struct vp870_lookup *l)
{
   const struct vp870_level level = vp870_tex_level(l, level_index(l));
   struct vp870_values result = {{level.size[0], level.size[1], level.size[2]}};

   if (l->operation.is_array)
      result.v[l->axes] = vp870_tex_uniform(l, view.size, 2);

   return result;
}
