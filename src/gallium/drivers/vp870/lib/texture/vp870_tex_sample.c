/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Chooses the levels and filters of a sample, and skips those that no lane of
 * the wave needs.
 */

#include "lib/texture/vp870_tex_lookup.h"

static void
place_sample(struct vp870_lookup *l)
{
   nir_builder *b = l->b;

   if (l->operation.dim == GLSL_SAMPLER_DIM_CUBE) {
      vp870_cube_project(l);
      l->layer = l->face;
   } else {
      for (unsigned axis = 0; axis < l->axes; axis++)
         l->coord[axis] = l->args[VP870_ARG_COORD + axis];
   }

   if (l->args[VP870_ARG_LAYER]) {
      nir_def *layer =
         vp870_at_least(b, l->args[VP870_ARG_LAYER], nir_imm_float(b, 0));

      layer = nir_umin(b, vp870_op2(b, VP870_OP_F2I_RTE, layer, NULL),
                       vp870_tex_uniform(l, view.last, 2));
      l->layer =
         l->face ? nir_iadd(b, nir_imul_imm(b, layer, 6), l->face) : layer;
   }
}

static nir_def *
nearest_level(nir_builder *b, nir_def *lod)
{
   return nir_ushr_imm(b, nir_iadd_imm(b, lod, VP870_LOD_ONE / 2 - 1),
                       VP870_LOD_BITS);
}

static struct vp870_values
filter_level(const struct vp870_lookup *l, nir_def *index, bool linear,
             bool packed)
{
   const struct vp870_level level = vp870_tex_level(l, index);

   return packed ? vp870_filter8_level(l, &level)
                 : vp870_filter_level(l, &level, linear);
}

/* Without a level of detail, this samples the first level. */
static struct vp870_values
filter_levels(const struct vp870_lookup *l, nir_def *lod, bool linear)
{
   nir_builder *b = l->b;
   const bool packed = linear && vp870_filter8_applies(l);
   struct vp870_values values;

   if (!lod || l->key.mip_filter == VP870_MIP_NONE) {
      values = filter_level(l, NULL, linear, packed);
   } else if (l->key.mip_filter == VP870_MIP_NEAREST ||
              vp870_format_is_integer(l->format)) {
      values = filter_level(l, nearest_level(b, lod), linear, packed);
   } else {
      nir_def *index = nir_ushr_imm(b, lod, VP870_LOD_BITS);

      values = filter_level(l, index, linear, packed);

      nir_push_if(b,
                  nir_vote_any(b, 1, nir_test_mask(b, lod, VP870_LOD_ONE - 1)));
      struct vp870_values next =
         filter_level(l, nir_iadd_imm(b, index, 1), linear, packed);
      next = packed ? vp870_filter8_mix(l, values, next, lod)
                    : vp870_filter_mix(l, values, next, lod);
      nir_pop_if(b, NULL);

      values = vp870_tex_merge(b, next, values);
   }

   return packed ? vp870_filter8_finish(l, values) : values;
}

/* The mean of evenly spaced samples along the footprint's long axis. */
static struct vp870_values
filter_line(const struct vp870_lookup *l, const struct vp870_lod *lod)
{
   nir_builder *b = l->b;
   nir_def *spacing = nir_frcp(b, lod->taps);
   nir_def *position = nir_decl_reg(b, 1, 32, 0);
   struct vp870_values sums = {0};

   nir_store_reg(b, nir_imm_float(b, 0.5f), position);

   u_foreach_bit (c, l->channels) {
      sums.v[c] = nir_decl_reg(b, 1, 32, 0);
      nir_store_reg(b, nir_imm_float(b, 0), sums.v[c]);
   }

   nir_push_loop(b);
   {
      struct vp870_lookup tap = *l;
      nir_def *here = nir_load_reg(b, position);
      nir_def *counts = nir_flt(b, here, lod->taps);
      nir_def *along = nir_ffma(b, here, spacing, nir_imm_float(b, -0.5f));

      for (unsigned i = 0; i < 2; i++)
         tap.coord[i] = nir_ffma(b, lod->line[i], along, l->coord[i]);

      const struct vp870_values values =
         filter_levels(&tap, lod->clamped, true);

      u_foreach_bit (c, l->channels) {
         nir_def *sum = nir_load_reg(b, sums.v[c]);

         nir_store_reg(b,
                       nir_bcsel(b, counts, nir_fadd(b, sum, values.v[c]), sum),
                       sums.v[c]);
      }

      nir_def *next = nir_fadd_imm(b, here, 1);

      nir_store_reg(b, next, position);
      nir_break_if(
         b, nir_inot(b, nir_vote_any(b, 1, nir_flt(b, next, lod->taps))));
   }
   nir_pop_loop(b, NULL);

   u_foreach_bit (c, l->channels)
      sums.v[c] = nir_fmul(b, nir_load_reg(b, sums.v[c]), spacing);

   return sums;
}

static struct vp870_values
minify(const struct vp870_lookup *l, const struct vp870_lod *lod)
{
   return lod->taps ? filter_line(l, lod)
                    : filter_levels(l, lod->clamped, l->key.min_linear);
}

static struct vp870_values
minify_or_magnify(const struct vp870_lookup *l, const struct vp870_lod *lod)
{
   nir_builder *b = l->b;
   nir_def *minified = nir_fgt_imm(b, lod->unclamped, 0);
   struct vp870_values none = {0};

   if (lod->taps)
      minified = nir_ior(b, minified, nir_fgt_imm(b, lod->taps, 1));

   u_foreach_bit (c, l->channels)
      none.v[c] = nir_imm_int(b, 0);

   nir_push_if(b, nir_vote_any(b, 1, minified));
   struct vp870_values small = minify(l, lod);
   nir_pop_if(b, NULL);
   small = vp870_tex_merge(b, small, none);

   nir_push_if(b, nir_vote_any(b, 1, nir_inot(b, minified)));
   struct vp870_values either = filter_levels(l, NULL, l->key.mag_linear);

   u_foreach_bit (c, l->channels)
      either.v[c] = nir_bcsel(b, minified, small.v[c], either.v[c]);

   nir_pop_if(b, NULL);
   return vp870_tex_merge(b, either, small);
}

static struct vp870_values
filter(const struct vp870_lookup *l)
{
   const bool one_filter = l->key.min_linear == l->key.mag_linear;

   if (one_filter && !l->key.mip_filter && !l->key.anisotropic)
      return filter_levels(l, NULL, l->key.mag_linear);

   const struct vp870_lod lod = vp870_tex_lod(l);

   return one_filter ? minify(l, &lod) : minify_or_magnify(l, &lod);
}

static struct vp870_values
gather(const struct vp870_lookup *l)
{
   static const unsigned texel_order[4] = {2, 3, 1, 0};
   struct vp870_values result = {0};

   if (!l->channels) {
      nir_def *constant = vp870_nir_unpack_channel(
         l->b, l->format,
         vp870_key_field(l->key.sources, l->operation.gather_component), NULL);

      return (struct vp870_values){{constant, constant, constant, constant}};
   }

   const struct vp870_level level = vp870_tex_level(l, NULL);
   struct vp870_footprint f =
      vp870_footprint_locate(l, &level, VP870_WEIGHTS_GATHER);

   vp870_footprint_load(l, &level, &f);

   u_foreach_bit (i, l->operation.components) {
      result.v[i] =
         vp870_filter_texel(l, &f, texel_order[i]).v[util_logbase2(l->channels)];
   }

   return result;
}

static struct vp870_values
query_lod(const struct vp870_lookup *l)
{
   nir_builder *b = l->b;
   const struct vp870_lod lod = vp870_tex_lod(l);
   nir_def *level = nir_imm_float(b, 0);

   if (l->key.mip_filter == VP870_MIP_NEAREST)
      level = nir_i2f32(b, nearest_level(b, lod.clamped));
   else if (l->key.mip_filter == VP870_MIP_LINEAR)
      level = nir_fmul_imm(b, nir_i2f32(b, lod.clamped), 1.0 / VP870_LOD_ONE);

   return (struct vp870_values){
      {level, nir_fmul_imm(b, lod.unclamped, 1.0 / VP870_LOD_ONE)}};
}

struct vp870_values
vp870_tex_sample(struct vp870_lookup *l)
{
   place_sample(l);

   if (l->operation.op == nir_texop_lod)
      return query_lod(l);

   if (l->operation.op == nir_texop_tg4)
      return gather(l);

   return vp870_tex_swizzle(l,
                            l->channels ? filter(l) : (struct vp870_values){0});
}
