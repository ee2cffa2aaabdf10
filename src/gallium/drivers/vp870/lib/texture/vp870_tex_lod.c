/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The level of detail: one for each quad, unless the shader gives gradients or
 * a level of its own, or the quad may span the faces of a cube.
 */

#include "lib/texture/vp870_tex_lookup.h"

enum {
   QUAD_ORIGIN,
   QUAD_RIGHT,
   QUAD_BELOW
};

static nir_def *
from_quad_lane(nir_builder *b, nir_def *value, unsigned lane)
{
   return nir_quad_broadcast(b, value, nir_imm_int(b, lane));
}

/* The squared length of a step, in texels of the first level. */
static nir_def *
squared_length(const struct vp870_lookup *l, nir_def *const *step)
{
   nir_builder *b = l->b;
   nir_def *sum = NULL;

   if (l->face)
      return vp870_cube_squared_length(l, step);

   for (unsigned i = 0; i < l->axes; i++) {
      nir_def *d = step[i];

      if (!l->key.unnormalized)
         d = nir_fmul(b, d, vp870_tex_uniform(l, view.float_size, i));

      sum = sum ? nir_ffma(b, d, d, sum) : nir_fmul(b, d, d);
   }

   return sum;
}

/* The steps to the next pixel in x and in y, and their squared lengths. */
struct gradients {
   nir_def *step[2][3];
   nir_def *squared[2];
};

/* The derivative of a coordinate in x or y, of either sign. */
static nir_def *
lane_step(const struct vp870_lookup *l, unsigned dir, unsigned component)
{
   nir_builder *b = l->b;
   nir_def *here = l->args[VP870_ARG_COORD + component];

   if (l->operation.op == nir_texop_txd)
      return l->args[(dir ? VP870_ARG_DDY : VP870_ARG_DDX) + component];

   return nir_fsub(b, here,
                   dir ? nir_quad_swap_vertical(b, here)
                       : nir_quad_swap_horizontal(b, here));
}

static struct gradients
lane_gradients(const struct vp870_lookup *l)
{
   struct gradients g = {0};

   for (unsigned dir = 0; dir < 2; dir++) {
      for (unsigned i = 0; i < (l->face ? 3 : l->axes); i++)
         g.step[dir][i] = lane_step(l, dir, i);

      g.squared[dir] = squared_length(l, g.step[dir]);
   }

   return g;
}

/* Each lane measures its step from the quad's origin, so one computation gives
 * both directions.
 */
static struct gradients
quad_gradients(const struct vp870_lookup *l)
{
   nir_builder *b = l->b;
   struct gradients g = {0};
   nir_def *step[3] = {0};

   for (unsigned i = 0; i < l->axes; i++) {
      nir_def *position = l->coord[i];

      step[i] = nir_fsub(b, position, from_quad_lane(b, position, QUAD_ORIGIN));
   }

   nir_def *squared = squared_length(l, step);

   for (unsigned dir = 0; dir < 2; dir++) {
      g.squared[dir] = from_quad_lane(b, squared, QUAD_RIGHT + dir);

      for (unsigned i = 0; l->key.anisotropic && i < 2; i++)
         g.step[dir][i] = from_quad_lane(b, step[i], QUAD_RIGHT + dir);
   }

   return g;
}

/* Covers the longer step with samples as wide as the shorter one, and gives
 * their squared width.
 */
static nir_def *
spread_taps(const struct vp870_lookup *l, const struct gradients *g,
            nir_def *longer, struct vp870_lod *lod)
{
   nir_builder *b = l->b;
   nir_def *limit = vp870_tex_uniform(l, sampler.inverse_anisotropy, 0);
   nir_def *x_is_longer = nir_flt(b, g->squared[1], g->squared[0]);
   nir_def *width =
      vp870_at_least(b, vp870_at_most(b, g->squared[0], g->squared[1]),
                     nir_fmul(b, longer, nir_fmul(b, limit, limit)));
   nir_def *one = nir_imm_float(b, 1);
   nir_def *ratio =
      nir_fsqrt(b, nir_fdiv(b, longer, vp870_at_least(b, width, one)));

   /* A footprint that is nearly round is not worth a second sample. */
   lod->taps =
      vp870_at_least(b, nir_fceil(b, nir_fadd_imm(b, ratio, -0.25)), one);

   for (unsigned i = 0; i < 2; i++)
      lod->line[i] = nir_bcsel(b, x_is_longer, g->step[0][i], g->step[1][i]);

   return width;
}

static nir_def *
lod_from_gradients(const struct vp870_lookup *l, struct vp870_lod *lod)
{
   nir_builder *b = l->b;
   const struct gradients g = l->operation.op == nir_texop_txd || l->face
                                 ? lane_gradients(l)
                                 : quad_gradients(l);
   nir_def *squared = vp870_at_least(b, g.squared[0], g.squared[1]);

   if (l->key.anisotropic)
      squared = spread_taps(l, &g, squared, lod);

   /* A float's bits are its logarithm, joined by straight lines between the
    * powers of two. Halved for the square root, that is within 0.044 levels.
    */
   return nir_ffma(b, nir_i2f32(b, squared),
                   nir_imm_float(b, 0x1p-24f * VP870_LOD_ONE),
                   vp870_tex_uniform(l, sampler.log_bias, 0));
}

struct vp870_lod
vp870_tex_lod(const struct vp870_lookup *l)
{
   nir_builder *b = l->b;
   struct vp870_lod lod = {0};
   nir_def *value = l->operation.op == nir_texop_txl
                       ? vp870_tex_uniform(l, sampler.lod_bias, 0)
                       : lod_from_gradients(l, &lod);

   if (l->args[VP870_ARG_LOD]) {
      value = nir_ffma(b, l->args[VP870_ARG_LOD],
                       nir_imm_float(b, VP870_LOD_ONE), value);
   }

   if (l->args[VP870_ARG_MIN_LOD]) {
      value = vp870_at_least(
         b, value, nir_fmul_imm(b, l->args[VP870_ARG_MIN_LOD], VP870_LOD_ONE));
   }

   lod.unclamped = value;
   value = vp870_at_least(b, value, vp870_tex_uniform(l, sampler.min_lod, 0));
   value = vp870_at_most(b, value, vp870_tex_uniform(l, sampler.max_lod, 0));
   lod.clamped = vp870_op2(b, VP870_OP_F2I_RTE, value, NULL);
   return lod;
}
