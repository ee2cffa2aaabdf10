/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns a coordinate into texel indices and a weight, by the wrap mode.
 *
 * NaN and values beyond the range of an integer convert to INT32_MIN. They
 * choose some texel, or an offset that the descriptor rejects.
 */

#include "lib/texture/vp870_tex_lookup.h"

struct axis {
   nir_builder *b;
   const struct vp870_lookup *l;
   const struct vp870_level *level;
   unsigned number;
   bool linear;
   unsigned bits; /* of fraction in a position */
   nir_def *coord, *offset;
   nir_def *size, *last;
   nir_def *extent; /* replaces the size as the scale of the coordinate */
};

static nir_def *
first_extent(const struct axis *a)
{
   return a->bits ? vp870_tex_uniform(a->l, view.fixed_size, a->number)
                  : vp870_tex_uniform(a->l, view.float_size, a->number);
}

/* The size in the units of a position, as a float. */
static nir_def *
extent(const struct axis *a)
{
   if (a->extent)
      return a->extent;

   if (a->level->index)
      return nir_i2f32(a->b, nir_ishl_imm(a->b, a->size, a->bits));

   return first_extent(a);
}

/* Linear filtering counts from the centre of the first texel. */
static float
origin(const struct axis *a)
{
   return a->linear ? -0.5f * (float)(1 << a->bits) : 0;
}

static nir_def *
position(const struct axis *a)
{
   nir_builder *b = a->b;
   const double one = 1 << a->bits;
   nir_def *scale = a->l->key.unnormalized ? nir_imm_float(b, one) : extent(a);

   if (a->offset) {
      return nir_ffma(
         b, a->coord, scale,
         nir_ffma_imm12(b, nir_i2f32(b, a->offset), one, origin(a)));
   }

   return a->linear ? nir_ffma(b, a->coord, scale, nir_imm_float(b, origin(a)))
                    : nir_fmul(b, a->coord, scale);
}

/* Reduces the coordinate to its first `period` copies of the texture. */
static void
reduce(struct axis *a, unsigned period)
{
   nir_builder *b = a->b;

   if (a->offset) {
      a->coord =
         nir_fadd(b, a->coord,
                  nir_fdiv(b, nir_i2f32(b, a->offset), nir_i2f32(b, a->size)));
      a->offset = NULL;
   }

   a->coord = period == 1
                 ? nir_ffract(b, a->coord)
                 : nir_fmul_imm(
                      b, nir_ffract(b, nir_fmul_imm(b, a->coord, 1.0 / period)),
                      period);
}

static nir_def *
truncate_to_int(nir_builder *b, nir_def *x)
{
   return vp870_op2(b, VP870_OP_F2I, x, NULL);
}

/* The unwrapped texels at a position. */
static struct vp870_span
split(const struct axis *a, nir_def *at)
{
   nir_builder *b = a->b;
   struct vp870_span span = {0};

   if (a->bits) {
      span.weight = vp870_op2(b, VP870_OP_F2I_RTE, at, NULL);
      span.index[0] = nir_ishr_imm(b, span.weight, a->bits);
   } else {
      nir_def *whole = nir_ffloor(b, at);

      span.weight = a->linear ? nir_fsub(b, at, whole) : NULL;
      span.index[0] = truncate_to_int(b, whole);
   }

   if (a->linear)
      span.index[1] = nir_iadd_imm(b, span.index[0], 1);

   return span;
}

/* Scales the first level's coordinate, which all levels can share. A size that
 * should have stopped at one does no harm, as every index is then zero.
 */
static void
shrink_power_of_two(struct axis *a)
{
   nir_builder *b = a->b;
   nir_def *index = a->level->index;

   a->coord = nir_fmul(b, a->coord, first_extent(a));
   a->extent = nir_isub(b, nir_imm_float(b, 1), nir_ishl_imm(b, index, 23));
   a->last = nir_ushr(b, vp870_tex_uniform(a->l, view.last, a->number), index);
}

static struct vp870_span
repeat(struct axis *a)
{
   nir_builder *b = a->b;
   struct vp870_span span;

   if (a->l->key.power_of_two) {
      if (a->level->index)
         shrink_power_of_two(a);

      span = split(a, position(a));

      for (unsigned i = 0; i <= a->linear; i++)
         span.index[i] = nir_iand(b, span.index[i], a->last);
   } else {
      /* Only -1 and the size itself are then out of range. */
      reduce(a, 1);
      span = split(a, position(a));
      span.index[0] = nir_umin(b, span.index[0], a->last);

      if (a->linear) {
         span.index[1] =
            nir_umin(b, span.index[1], nir_isub(b, span.index[1], a->size));
      }
   }

   if (a->linear) {
      span.breaks = nir_ieq(b, span.index[0], a->last);
      span.breaks_to_zero = true;
   }

   return span;
}

/* Clamping the position leaves no weight on a texel past the edge. */
static struct vp870_span
clamp_position(const struct axis *a)
{
   nir_builder *b = a->b;
   nir_def *at = vp870_at_least(b, position(a), nir_imm_float(b, 0));
   struct vp870_span span = {0};

   if (!a->linear) {
      span.index[0] = nir_umin(b, truncate_to_int(b, at), a->last);
      return span;
   }

   span.weight = nir_umin(
      b, vp870_op2(b, VP870_OP_F2I_RTE, at, NULL),
      a->level->index ? nir_ishl_imm(b, a->last, a->bits)
                      : vp870_tex_uniform(a->l, view.fixed_last, a->number));
   span.index[0] = nir_ushr_imm(b, span.weight, a->bits);
   span.index[1] = nir_iadd_imm(b, span.index[0], 1);
   return span;
}

static nir_def *
bounded_position(struct axis *a, enum pipe_tex_wrap mode)
{
   nir_builder *b = a->b;

   if (mode == PIPE_TEX_WRAP_MIRROR_REPEAT) {
      reduce(a, 2);
      return position(a);
   }

   if (mode != PIPE_TEX_WRAP_CLAMP && mode != PIPE_TEX_WRAP_MIRROR_CLAMP)
      return vp870_at_most(b, position(a), nir_imm_float(b, 0x1p30f));

   nir_def *high = extent(a);
   nir_def *low =
      mode == PIPE_TEX_WRAP_CLAMP ? nir_imm_float(b, 0) : nir_fneg(b, high);

   return vp870_at_most(
      b, vp870_at_least(b, position(a), nir_fadd_imm(b, low, origin(a))),
      nir_fadd_imm(b, high, origin(a)));
}

/* The modes that mirror and clamp each index by itself. */
static struct vp870_span
wrap_indices(struct axis *a, enum pipe_tex_wrap mode)
{
   nir_builder *b = a->b;
   struct vp870_span span = split(a, bounded_position(a, mode));

   for (unsigned i = 0; i <= a->linear; i++) {
      nir_def *index = span.index[i];

      if (mode == PIPE_TEX_WRAP_MIRROR_REPEAT)
         index = nir_imin(b, index,
                          nir_isub(b, nir_iadd(b, a->size, a->last), index));
      else if (mode > PIPE_TEX_WRAP_MIRROR_REPEAT)
         index = nir_imax(b, index, nir_inot(b, index));

      span.index[i] = nir_iclamp(b, index, nir_imm_int(b, 0), a->last);

      if (vp870_wrap_has_border(mode))
         span.outside[i] = nir_ine(b, index, span.index[i]);
   }

   if (a->linear)
      span.breaks =
         nir_ine(b, span.index[1], nir_iadd_imm(b, span.index[0], 1));

   return span;
}

static enum pipe_tex_wrap
wrap_mode(const struct axis *a)
{
   const enum pipe_tex_wrap mode = vp870_key_field(a->l->key.wrap, a->number);

   /* What would be the border of a seamless face is in the next one. */
   if (a->l->key.seamless)
      return a->linear ? PIPE_TEX_WRAP_CLAMP_TO_BORDER
                       : PIPE_TEX_WRAP_CLAMP_TO_EDGE;

   if (!a->linear && mode == PIPE_TEX_WRAP_CLAMP)
      return PIPE_TEX_WRAP_CLAMP_TO_EDGE;

   if (!a->linear && mode == PIPE_TEX_WRAP_MIRROR_CLAMP)
      return PIPE_TEX_WRAP_MIRROR_CLAMP_TO_EDGE;

   return mode;
}

struct vp870_span
vp870_tex_wrap(const struct vp870_lookup *l, const struct vp870_level *level,
               unsigned axis, enum vp870_weights weights)
{
   const bool is_fixed =
      weights == VP870_WEIGHTS_FIXED || weights == VP870_WEIGHTS_GATHER;
   struct axis a = {
      .b = l->b,
      .l = l,
      .level = level,
      .number = axis,
      .linear = weights != VP870_WEIGHTS_NONE,
      .bits = is_fixed ? vp870_subtexel_bits(axis) : 0,
      .coord = l->coord[axis],
      .offset = l->args[VP870_ARG_OFFSET + axis],
      .size = level->size[axis],
      .last = level->index ? nir_iadd_imm(l->b, level->size[axis], -1)
                           : vp870_tex_uniform(l, view.last, axis),
   };
   const enum pipe_tex_wrap mode = wrap_mode(&a);

   if (mode == PIPE_TEX_WRAP_REPEAT)
      return repeat(&a);

   if (mode == PIPE_TEX_WRAP_CLAMP_TO_EDGE &&
       (!a.linear || weights == VP870_WEIGHTS_FIXED))
      return clamp_position(&a);

   return wrap_indices(&a, mode);
}
