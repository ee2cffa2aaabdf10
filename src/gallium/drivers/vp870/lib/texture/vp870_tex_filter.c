/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Filters any format in floats, with borders, comparisons and reductions. */

#include "lib/texture/vp870_tex_lookup.h"

#include "compiler/nir/nir_format_convert.h"

static const struct util_format_channel_description *
channel_of(const struct vp870_lookup *l, unsigned channel)
{
   return &util_format_description(l->format)->channel[channel];
}

/* The border colour's value for a channel, within the channel's range. */
static nir_def *
border_channel(const struct vp870_lookup *l, unsigned channel)
{
   nir_builder *b = l->b;
   const struct util_format_channel_description *c = channel_of(l, channel);
   const unsigned bits[1] = {c->size};
   const bool is_signed = c->type == UTIL_FORMAT_TYPE_SIGNED;
   nir_def *value = vp870_tex_uniform(
      l, sampler.border, vp870_format_component(l->format, channel));

   if (l->format == PIPE_FORMAT_R11G11B10_FLOAT ||
       l->format == PIPE_FORMAT_R9G9B9E5_FLOAT)
      return nir_fmax(b, value, nir_imm_float(b, 0));

   if (c->pure_integer)
      return is_signed ? nir_format_clamp_sint(b, value, bits)
                       : nir_format_clamp_uint(b, value, bits);

   if (c->normalized)
      return nir_fclamp(b, value, nir_imm_float(b, is_signed ? -1 : 0),
                        nir_imm_float(b, 1));

   return value;
}

/* Rounds as a fragment's depth does on its way into the same format. */
static nir_def *
quantize_depth(nir_builder *b, nir_def *depth, unsigned bits)
{
   return vp870_op2(b, VP870_OP_F2I_RTE,
                    nir_fmul_imm(b, nir_fsat(b, depth), BITFIELD_MASK(bits)),
                    NULL);
}

static nir_def *
compare_integers(nir_builder *b, enum compare_func func, nir_def *x, nir_def *y)
{
   switch (func) {
   case COMPARE_FUNC_NEVER:
      return nir_imm_false(b);
   case COMPARE_FUNC_LESS:
      return nir_ilt(b, x, y);
   case COMPARE_FUNC_EQUAL:
      return nir_ieq(b, x, y);
   case COMPARE_FUNC_LEQUAL:
      return nir_ige(b, y, x);
   case COMPARE_FUNC_GREATER:
      return nir_ilt(b, y, x);
   case COMPARE_FUNC_NOTEQUAL:
      return nir_ine(b, x, y);
   case COMPARE_FUNC_GEQUAL:
      return nir_ige(b, x, y);
   default:
      return nir_imm_true(b);
   }
}

static nir_def *
texel_channel(const struct vp870_lookup *l, const struct vp870_pixel *pixel,
              nir_def *is_border, unsigned channel)
{
   nir_builder *b = l->b;
   const struct util_format_channel_description *c = channel_of(l, channel);
   const enum compare_func func = l->key.compare_func;
   nir_def *reference = l->args[VP870_ARG_COMPARATOR];
   nir_def *border = is_border ? border_channel(l, channel) : NULL;

   /* Comparing integers saves converting each texel. */
   if (l->compares && c->normalized && c->size <= 24) {
      nir_def *depth = vp870_nir_channel_bits(b, l->format, channel, pixel);

      if (is_border)
         depth =
            nir_bcsel(b, is_border, quantize_depth(b, border, c->size), depth);

      return nir_b2f32(
         b, compare_integers(b, func, quantize_depth(b, reference, c->size),
                             depth));
   }

   nir_def *value = vp870_nir_unpack_channel(b, l->format, channel, pixel);

   if (is_border)
      value = nir_bcsel(b, is_border, border, value);

   if (!l->compares)
      return value;

   if (c->normalized)
      reference = nir_fsat(b, reference);

   return nir_b2f32(b, nir_compare_func(b, func, reference, value));
}

struct vp870_values
vp870_filter_texel(const struct vp870_lookup *l,
                   const struct vp870_footprint *f, unsigned texel)
{
   const struct vp870_pixel pixel = vp870_footprint_texel(l, f, texel);
   nir_def *is_border = vp870_footprint_border(l, f, texel);
   struct vp870_values values = {0};

   u_foreach_bit (c, l->channels)
      values.v[c] = texel_channel(l, &pixel, is_border, c);

   return values;
}

/* The weight is less than one. A reduction ignores texels that have none. */
static struct vp870_values
mix(const struct vp870_lookup *l, struct vp870_values first,
    struct vp870_values second, nir_def *weight)
{
   nir_builder *b = l->b;

   u_foreach_bit (c, l->channels) {
      nir_def *x = first.v[c], *y = second.v[c];

      if (l->key.reduction == PIPE_TEX_REDUCTION_WEIGHTED_AVERAGE) {
         first.v[c] = nir_ffma(b, nir_fsub(b, y, x), weight, x);
      } else {
         first.v[c] = nir_bcsel(b, nir_feq_imm(b, weight, 0), x,
                                l->key.reduction == PIPE_TEX_REDUCTION_MIN
                                   ? nir_fmin(b, x, y)
                                   : nir_fmax(b, x, y));
      }
   }

   return first;
}

static nir_def *
fraction(nir_builder *b, nir_def *fixed, unsigned bits)
{
   return nir_fmul_imm(
      b, nir_i2f32(b, nir_iand_imm(b, fixed, BITFIELD_MASK(bits))),
      1.0 / (1 << bits));
}

struct vp870_values
vp870_filter_mix(const struct vp870_lookup *l, struct vp870_values first,
                 struct vp870_values second, nir_def *weight)
{
   return mix(l, first, second, fraction(l->b, weight, VP870_LOD_BITS));
}

struct vp870_values
vp870_filter_level(const struct vp870_lookup *l,
                   const struct vp870_level *level, bool linear)
{
   /* A comparison makes any bytes a number, and a reduction needs weights that
    * are exactly zero at a texel's centre.
    */
   const enum vp870_weights weights = !linear ? VP870_WEIGHTS_NONE
                                      : l->compares || l->key.reduction
                                         ? VP870_WEIGHTS_FIXED
                                         : VP870_WEIGHTS_FLOAT;
   struct vp870_footprint f = vp870_footprint_locate(l, level, weights);
   struct vp870_values values[8] = {0};

   vp870_footprint_load(l, level, &f);

   for (unsigned i = 0; i < f.num_texels; i++)
      values[i] = vp870_filter_texel(l, &f, i);

   for (unsigned axis = 0; f.num_texels >> axis > 1; axis++) {
      nir_def *weight = f.spans[axis].weight;

      if (weights == VP870_WEIGHTS_FIXED)
         weight = fraction(l->b, weight, vp870_subtexel_bits(axis));

      for (size_t i = 0; i < f.num_texels >> (axis + 1); i++)
         values[i] = mix(l, values[2 * i], values[2 * i + 1], weight);
   }

   return values[0];
}
