/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "lib/vp870_blend.h"

#include "util/blend.h"

struct blend_inputs {
   enum pipe_format format;
   nir_def *src[4], *second[4], *dst[4];
};

/* A fixed-point surface clamps the inputs of blending to its range. */
static nir_def *
clamp_to_format(nir_builder *b, enum pipe_format format, nir_def *x)
{
   if (util_format_is_unorm(format))
      return nir_fsat(b, x);
   if (util_format_is_snorm(format))
      return nir_fclamp(b, x, nir_imm_float(b, -1.0f), nir_imm_float(b, 1.0f));
   return x;
}

static nir_def *
plain_factor(nir_builder *b, const struct blend_inputs *in,
             enum pipe_blendfactor factor, unsigned c)
{
   switch (factor) {
   case PIPE_BLENDFACTOR_SRC_COLOR:
      return in->src[c];
   case PIPE_BLENDFACTOR_SRC_ALPHA:
      return in->src[3];
   case PIPE_BLENDFACTOR_SRC1_COLOR:
      return in->second[c];
   case PIPE_BLENDFACTOR_SRC1_ALPHA:
      return in->second[3];
   case PIPE_BLENDFACTOR_DST_COLOR:
      return in->dst[c];
   case PIPE_BLENDFACTOR_DST_ALPHA:
      return in->dst[3];
   case PIPE_BLENDFACTOR_CONST_COLOR:
   case PIPE_BLENDFACTOR_CONST_ALPHA: {
      const unsigned word = VP870_U(fragment, blend_color) +
                            (factor == PIPE_BLENDFACTOR_CONST_COLOR ? c : 3);

      return clamp_to_format(b, in->format, vp870_nir_uniform(b, word));
   }
   case PIPE_BLENDFACTOR_SRC_ALPHA_SATURATE:
      if (c < 3)
         return nir_fmin(b, in->src[3], nir_fsub_imm(b, 1.0, in->dst[3]));
      FALLTHROUGH;
   default:
      return nir_imm_float(b, 1.0f);
   }
}

static nir_def *
weigh(nir_builder *b, const struct blend_inputs *in, nir_def *value,
      enum pipe_blendfactor factor, unsigned c)
{
   if (factor == PIPE_BLENDFACTOR_ONE)
      return value;
   if (factor == PIPE_BLENDFACTOR_ZERO)
      return nir_imm_float(b, 0.0f);

   nir_def *weight =
      plain_factor(b, in, util_blendfactor_without_invert(factor), c);

   if (util_blendfactor_is_inverted(factor))
      weight = nir_fsub_imm(b, 1.0, weight);

   return nir_fmul(b, value, weight);
}

static nir_def *
blend_component(nir_builder *b, const struct blend_inputs *in,
                const struct pipe_rt_blend_state *state, unsigned c)
{
   const enum pipe_blend_func func =
      c < 3 ? state->rgb_func : state->alpha_func;

   if (func == PIPE_BLEND_MIN)
      return nir_fmin(b, in->src[c], in->dst[c]);
   if (func == PIPE_BLEND_MAX)
      return nir_fmax(b, in->src[c], in->dst[c]);

   nir_def *src =
      weigh(b, in, in->src[c],
            c < 3 ? state->rgb_src_factor : state->alpha_src_factor, c);
   nir_def *dst =
      weigh(b, in, in->dst[c],
            c < 3 ? state->rgb_dst_factor : state->alpha_dst_factor, c);

   if (func == PIPE_BLEND_ADD)
      return nir_fadd(b, src, dst);
   return func == PIPE_BLEND_SUBTRACT ? nir_fsub(b, src, dst)
                                      : nir_fsub(b, dst, src);
}

static struct vp870_pixel
blend_float(nir_builder *b, const struct vp870_color_key *key,
            const struct vp870_blend_sources *sources,
            const struct vp870_pixel *dst)
{
   struct blend_inputs in = {.format = key->format};
   nir_def *result[4];

   for (unsigned c = 0; c < 4; c++) {
      in.src[c] = clamp_to_format(b, in.format, sources->color[c]);
      if (sources->second[c])
         in.second[c] = clamp_to_format(b, in.format, sources->second[c]);
      in.dst[c] = vp870_nir_unpack_channel(
         b, in.format, vp870_format_source(in.format, c), dst);
   }

   for (unsigned c = 0; c < 4; c++)
      result[c] = blend_component(b, &in, &key->blend, c);

   return vp870_nir_pack(b, in.format, nir_vec(b, result, 4));
}

/* Bit 2 s + d of a logic op is its result for source s and destination d. */
static nir_def *
apply_logic_op(nir_builder *b, enum pipe_logicop op, nir_def *src, nir_def *dst)
{
   nir_def *result = nir_imm_int(b, 0);

   u_foreach_bit (term, op) {
      result = nir_ior(b, result,
                       nir_iand(b, term & 2 ? src : nir_inot(b, src),
                                term & 1 ? dst : nir_inot(b, dst)));
   }

   return result;
}

static enum pipe_logicop
effective_logic_op(enum pipe_format format, enum pipe_logicop op)
{
   return util_format_is_float(format) || util_format_is_srgb(format)
             ? PIPE_LOGICOP_COPY
             : op;
}

/* The bits of a word that the colour mask protects. A channel that feeds
 * several components, as luminance does, follows the first of them.
 */
static uint32_t
protected_bits(const struct vp870_color_key *key, unsigned word)
{
   const struct util_format_description *desc =
      util_format_description(key->format);
   unsigned seen = 0;
   uint32_t bits = 0;

   for (unsigned c = 0; c < 4; c++) {
      const unsigned index = desc->swizzle[c];
      if (index > PIPE_SWIZZLE_W || (seen & BITFIELD_BIT(index)))
         continue;

      const struct util_format_channel_description *channel =
         &desc->channel[index];

      seen |= BITFIELD_BIT(index);
      if (!(key->blend.colormask & BITFIELD_BIT(c)) &&
          channel->shift / 32 == word)
         bits |= BITFIELD_RANGE(channel->shift % 32, channel->size);
   }

   return bits;
}

static unsigned
num_words(enum pipe_format format)
{
   return vp870_pixel_words(util_format_get_blocksize(format));
}

bool
vp870_blend_reads_surface(const struct vp870_color_key *key,
                          enum pipe_logicop logic_op)
{
   for (unsigned w = 0; w < num_words(key->format); w++) {
      if (protected_bits(key, w))
         return true;
   }

   return key->blend.blend_enable ||
          effective_logic_op(key->format, logic_op) != PIPE_LOGICOP_COPY;
}

struct vp870_pixel
vp870_nir_load_tile_pixel(nir_builder *b, enum pipe_format format,
                          nir_def *plane)
{
   struct vp870_pixel pixel = {0};

   for (unsigned w = 0; w < num_words(format); w++)
      pixel.words[w] = vp870_nir_load_tile(b, nir_iadd_imm(b, plane, w));

   return pixel;
}

void
vp870_nir_write_color(nir_builder *b, const struct vp870_color_key *key,
                      enum pipe_logicop logic_op,
                      const struct vp870_blend_sources *sources, nir_def *plane,
                      nir_def *alive)
{
   const enum pipe_format format = key->format;
   const unsigned pixel_bits = util_format_get_blocksizebits(format);
   const struct vp870_pixel dst = vp870_nir_load_tile_pixel(b, format, plane);
   struct vp870_pixel result;

   if (!key->blend.blend_enable) {
      result = vp870_nir_pack(b, format,
                              nir_vec4(b, sources->color[0], sources->color[1],
                                       sources->color[2], sources->color[3]));
   } else if (vp870_can_blend_unorm8(format)) {
      result = (struct vp870_pixel){
         {vp870_nir_blend_unorm8(b, key, sources, dst.words[0])}};
   } else {
      result = blend_float(b, key, sources, &dst);
   }

   logic_op = effective_logic_op(format, logic_op);

   for (unsigned w = 0; w < num_words(format); w++) {
      const uint32_t kept = protected_bits(key, w);
      nir_def *word = result.words[w];

      if (logic_op != PIPE_LOGICOP_COPY) {
         word = nir_iand_imm(b, apply_logic_op(b, logic_op, word, dst.words[w]),
                             BITFIELD_MASK(MIN2(pixel_bits, 32)));
      }
      if (kept) {
         word = nir_ior(b, nir_iand_imm(b, word, ~kept),
                        nir_iand_imm(b, dst.words[w], kept));
      }
      if (kept != UINT32_MAX)
         vp870_nir_store_tile(b, nir_iadd_imm(b, plane, w), alive, word);
   }
}
