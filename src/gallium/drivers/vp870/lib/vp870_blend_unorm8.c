/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Blending of RGBA and BGRA bytes without leaving integers.
 *
 * A pixel is split into its even and its odd bytes, so that each product has 16
 * bits. Alpha is the last byte, and so the upper half of the odd pair.
 */

#include "lib/vp870_blend.h"
#include "util/blend.h"

#define ALPHA_BYTE   0xff000000u
#define ALPHA_HALF   0xffff0000u
#define ONE_IN_PAIRS 0x00ff00ffu

/* A selector for bperm. */
#define ALPHA_TWICE 0x80038003u

struct blend_inputs {
   nir_def *src, *second, *dst, *constant;
   bool dst_has_alpha;
};

bool
vp870_can_blend_unorm8(enum pipe_format format)
{
   return format == PIPE_FORMAT_R8G8B8A8_UNORM ||
          format == PIPE_FORMAT_R8G8B8X8_UNORM ||
          format == PIPE_FORMAT_B8G8R8A8_UNORM ||
          format == PIPE_FORMAT_B8G8R8X8_UNORM;
}

static nir_def *
op2(nir_builder *b, enum vp870_opcode op, nir_def *x, nir_def *y)
{
   return vp870_nir_op(b, op, x, y, NULL);
}

static nir_def *
op_imm(nir_builder *b, enum vp870_opcode op, nir_def *x, uint32_t y)
{
   return op2(b, op, x, nir_imm_int(b, (int32_t)y));
}

static nir_def *
merge(nir_builder *b, nir_def *color, nir_def *alpha, uint32_t alpha_bytes)
{
   return vp870_nir_op(b, VP870_OP_BSEL, color, alpha,
                       nir_imm_int(b, (int32_t)alpha_bytes));
}

static nir_def *
pair(nir_builder *b, nir_def *pixel, bool odd)
{
   return odd ? op_imm(b, VP870_OP_USHR16, pixel, 8)
              : nir_iand_imm(b, pixel, ONE_IN_PAIRS);
}

static nir_def *
alpha_pair(nir_builder *b, nir_def *pixel)
{
   return op_imm(b, VP870_OP_BPERM, pixel, ALPHA_TWICE);
}

static nir_def *
invert(nir_builder *b, nir_def *x)
{
   return nir_ixor(b, x, nir_imm_int(b, ONE_IN_PAIRS));
}

static nir_def *
dst_alpha_pair(nir_builder *b, const struct blend_inputs *in)
{
   return in->dst_has_alpha ? alpha_pair(b, in->dst)
                            : nir_imm_int(b, ONE_IN_PAIRS);
}

static nir_def *
factor_pair(nir_builder *b, const struct blend_inputs *in,
            enum pipe_blendfactor factor, bool odd)
{
   if (util_blendfactor_is_inverted(factor)) {
      return invert(
         b, factor_pair(b, in, util_blendfactor_without_invert(factor), odd));
   }

   switch (factor) {
   case PIPE_BLENDFACTOR_SRC_COLOR:
      return pair(b, in->src, odd);
   case PIPE_BLENDFACTOR_SRC_ALPHA:
      return alpha_pair(b, in->src);
   case PIPE_BLENDFACTOR_SRC1_COLOR:
      return pair(b, in->second, odd);
   case PIPE_BLENDFACTOR_SRC1_ALPHA:
      return alpha_pair(b, in->second);
   case PIPE_BLENDFACTOR_DST_COLOR:
      return pair(b, in->dst, odd);
   case PIPE_BLENDFACTOR_DST_ALPHA:
      return dst_alpha_pair(b, in);
   case PIPE_BLENDFACTOR_CONST_COLOR:
      return pair(b, in->constant, odd);
   case PIPE_BLENDFACTOR_CONST_ALPHA:
      return alpha_pair(b, in->constant);
   case PIPE_BLENDFACTOR_SRC_ALPHA_SATURATE:
      return op2(b, VP870_OP_UMIN16, alpha_pair(b, in->src),
                 invert(b, dst_alpha_pair(b, in)));
   default:
      return nir_imm_int(b, ONE_IN_PAIRS);
   }
}

struct factors {
   enum pipe_blendfactor color, alpha;
};

static nir_def *
product(nir_builder *b, const struct blend_inputs *in, nir_def *pixel,
        struct factors factors, bool odd)
{
   nir_def *weight = factor_pair(b, in, factors.color, odd);

   if (odd && factors.alpha != factors.color)
      weight =
         merge(b, weight, factor_pair(b, in, factors.alpha, odd), ALPHA_HALF);

   return op2(b, VP870_OP_MUL16, pair(b, pixel, odd), weight);
}

/* Rounds x / 255 to nearest, for x up to 255 * 255, and joins the pairs. */
static nir_def *
normalize(nir_builder *b, nir_def *const products[2])
{
   nir_def *pairs[2];

   for (unsigned odd = 0; odd < 2; odd++) {
      pairs[odd] = op_imm(b, VP870_OP_UMULH16,
                          op_imm(b, VP870_OP_ADD16, products[odd], 0x00800080),
                          0x01010101);
   }

   return nir_ior(b, pairs[0], nir_ishl_imm(b, pairs[1], 8));
}

static nir_def *
weigh(nir_builder *b, const struct blend_inputs *in, nir_def *pixel,
      struct factors factors)
{
   if (factors.color == factors.alpha) {
      if (factors.color == PIPE_BLENDFACTOR_ONE)
         return pixel;
      if (factors.color == PIPE_BLENDFACTOR_ZERO)
         return nir_imm_int(b, 0);
   }

   nir_def *products[2];

   for (unsigned odd = 0; odd < 2; odd++)
      products[odd] = product(b, in, pixel, factors, odd);

   return normalize(b, products);
}

/* When the weights add up to one the sum cannot overflow, and rounds once. */
static bool
is_interpolation(struct factors src, struct factors dst)
{
   return (src.color ^ dst.color) == PIPE_BLENDFACTOR_INVERT_BIT &&
          (src.alpha ^ dst.alpha) == PIPE_BLENDFACTOR_INVERT_BIT;
}

static nir_def *
combine(nir_builder *b, const struct blend_inputs *in,
        enum pipe_blend_func func, struct factors src, struct factors dst)
{
   if (func == PIPE_BLEND_MIN || func == PIPE_BLEND_MAX) {
      return op2(b, func == PIPE_BLEND_MIN ? VP870_OP_UMIN8 : VP870_OP_UMAX8,
                 in->src, in->dst);
   }

   if (func == PIPE_BLEND_ADD && is_interpolation(src, dst)) {
      nir_def *sums[2];

      for (unsigned odd = 0; odd < 2; odd++) {
         nir_def *from_src = product(b, in, in->src, src, odd);

         sums[odd] =
            op2(b, VP870_OP_ADD16, from_src, product(b, in, in->dst, dst, odd));
      }
      return normalize(b, sums);
   }

   nir_def *x = weigh(b, in, in->src, src);
   nir_def *y = weigh(b, in, in->dst, dst);

   if (func == PIPE_BLEND_ADD)
      return op2(b, VP870_OP_UADDSAT8, x, y);
   return func == PIPE_BLEND_SUBTRACT ? op2(b, VP870_OP_USUBSAT8, x, y)
                                      : op2(b, VP870_OP_USUBSAT8, y, x);
}

static nir_def *
pack_source(nir_builder *b, nir_def *const color[4], bool is_bgra)
{
   if (!color[0])
      return NULL;

   nir_def *rgba = nir_vec4(b, color[0], color[1], color[2], color[3]);

   return vp870_nir_pack(
             b,
             is_bgra ? PIPE_FORMAT_B8G8R8A8_UNORM : PIPE_FORMAT_R8G8B8A8_UNORM,
             rgba)
      .words[0];
}

nir_def *
vp870_nir_blend_unorm8(nir_builder *b, const struct vp870_color_key *key,
                       const struct vp870_blend_sources *sources, nir_def *dst)
{
   const struct pipe_rt_blend_state *state = &key->blend;
   const bool is_bgra = vp870_format_source(key->format, 0) == PIPE_SWIZZLE_Z;
   struct blend_inputs in = {
      .dst = dst,
      .dst_has_alpha = util_format_has_alpha(key->format),
   };

   in.src = pack_source(b, sources->color, is_bgra);
   in.second = pack_source(b, sources->second, is_bgra);
   in.constant =
      vp870_nir_uniform(b, VP870_U(fragment, blend_color_unorm8) + is_bgra);

   struct factors from_src = {state->rgb_src_factor, state->alpha_src_factor};
   struct factors from_dst = {state->rgb_dst_factor, state->alpha_dst_factor};

   if (from_src.alpha == PIPE_BLENDFACTOR_SRC_ALPHA_SATURATE)
      from_src.alpha = PIPE_BLENDFACTOR_ONE;
   if (from_dst.alpha == PIPE_BLENDFACTOR_SRC_ALPHA_SATURATE)
      from_dst.alpha = PIPE_BLENDFACTOR_ONE;

   if (!in.dst_has_alpha) {
      from_src.alpha = from_src.color;
      from_dst.alpha = from_dst.color;
   }

   nir_def *result = combine(b, &in, state->rgb_func, from_src, from_dst);

   if (in.dst_has_alpha && state->alpha_func != state->rgb_func) {
      result = merge(b, result,
                     combine(b, &in, state->alpha_func, from_src, from_dst),
                     ALPHA_BYTE);
   }

   return result;
}
