/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Starts a look-up, and builds the pieces that its steps share. */

#include "lib/texture/vp870_tex_lookup.h"

static unsigned
needed_channels(const struct vp870_lookup *l)
{
   unsigned components = l->operation.components, channels = 0;

   if (l->operation.op == nir_texop_tg4) {
      if (l->compares)
         return BITFIELD_BIT(vp870_format_source(l->format, 0));

      components = BITFIELD_BIT(l->operation.gather_component);
   }

   u_foreach_bit (i, components)
      channels |= BITFIELD_BIT(vp870_key_field(l->key.sources, i));

   return channels & BITFIELD_MASK(4);
}

static void
derive(struct vp870_lookup *l)
{
   const enum glsl_sampler_dim dim = l->operation.dim;
   const nir_texop op = l->operation.op;
   const bool is_ycbcr = vp870_format_is_ycbcr(l->key.format);
   nir_def *lod = l->args[VP870_ARG_LOD];

   l->format = is_ycbcr ? PIPE_FORMAT_R8G8B8X8_UNORM : l->key.format;
   l->texel_bytes = util_format_get_blocksize(l->format);
   l->texel_stride = is_ycbcr ? 2 : l->texel_bytes;
   l->axes = dim == GLSL_SAMPLER_DIM_CUBE
                ? 2
                : glsl_get_sampler_dim_coordinate_components(dim);
   l->compares = l->key.compare && l->args[VP870_ARG_COMPARATOR];
   l->channels = needed_channels(l);
   l->level_is_uniform = (op == nir_texop_txl || op == nir_texop_txf) && lod &&
                         lod->parent_instr->type == nir_instr_type_load_const;

   /* A 1D view sampled as a cube, say, is an error that must stay harmless. */
   l->key.seamless &= dim == GLSL_SAMPLER_DIM_CUBE;
   l->key.anisotropic &= l->axes == 2 && dim != GLSL_SAMPLER_DIM_CUBE;
}

struct vp870_values
vp870_tex_build(struct vp870_lookup *l)
{
   nir_builder *b = l->b;

   if (l->key.format == PIPE_FORMAT_NONE) {
      nir_def *zero = nir_imm_int(b, 0);

      return (struct vp870_values){{zero, zero, zero, zero}};
   }

   derive(l);

   switch (l->operation.op) {
   case nir_texop_txf:
   case nir_texop_txf_ms:
      return vp870_tex_fetch(l);
   case nir_texop_txs:
      return vp870_tex_size(l);
   case nir_texop_query_levels:
      return (struct vp870_values){
         {nir_iadd_imm(b, vp870_tex_uniform(l, view.last_level, 0), 1)}};
   case nir_texop_texture_samples:
      return (struct vp870_values){{vp870_tex_uniform(l, view.samples, 0)}};
   case nir_texop_samples_identical:
      /* "Not known to be" is always a valid answer. */
      return (struct vp870_values){{nir_imm_int(b, 0)}};
   default:
      return vp870_tex_sample(l);
   }
}

struct vp870_values
vp870_tex_merge(nir_builder *b, struct vp870_values then,
                struct vp870_values otherwise)
{
   for (unsigned i = 0; i < 4; i++) {
      if (then.v[i] != otherwise.v[i])
         then.v[i] = nir_if_phi(b, then.v[i], otherwise.v[i]);
   }

   return then;
}

struct vp870_values
vp870_tex_swizzle(const struct vp870_lookup *l, struct vp870_values channels)
{
   struct vp870_values result = {0};

   u_foreach_bit (i, l->operation.components) {
      enum pipe_swizzle source = vp870_key_field(l->key.sources, i);

      result.v[i] =
         source <= PIPE_SWIZZLE_W
            ? channels.v[source]
            : vp870_nir_unpack_channel(l->b, l->format, source, NULL);
   }

   return result;
}

static nir_def *
level_entry(const struct vp870_lookup *l, unsigned table, nir_def *index)
{
   nir_builder *b = l->b;

   if (!index)
      return vp870_binding_uniform(b, &l->binding, table);

   nir_def *start = vp870_binding_uniform_offset(b, &l->binding, table);

   if (l->level_is_uniform)
      return vp870_nir_indexed_uniform(
         b, nir_iadd(b, start, nir_ishl_imm(b, index, 2)));

   return nir_shuffle(
      b, vp870_nir_load_block(b, nir_imm_int(b, VP870_DESC_UNIFORMS), start),
      index);
}

struct vp870_level
vp870_tex_level(const struct vp870_lookup *l, nir_def *index)
{
   nir_builder *b = l->b;
   struct vp870_level level = {.index = index};

   for (unsigned axis = 0; axis < l->axes; axis++) {
      nir_def *size = vp870_tex_uniform(l, view.size, axis);

      level.size[axis] =
         index ? nir_imax(b, nir_ushr(b, size, index), nir_imm_int(b, 1))
               : size;
   }

   if (index)
      level.offset = level_entry(l, VP870_TEX_WORD(view.offsets), index);

   if (l->axes > 1)
      level.row_stride =
         level_entry(l, VP870_TEX_WORD(view.row_strides), index);

   if (l->axes > 2 || l->operation.is_array || l->face)
      level.layer_stride =
         level_entry(l, VP870_TEX_WORD(view.layer_strides), index);

   return level;
}
