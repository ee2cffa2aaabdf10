/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Converts between pixels and values, one channel at a time. */

#include "lib/vp870_nir_format.h"

#include "compiler/nir/nir_format_convert.h"

#define HALF_MANTISSA_BITS 10
#define HALF_EXPONENT_BITS 5

/* Minimax fits of the curved part of sRGB, highest power first. Decoding is
 * within 1e-4. Encoding takes the fourth root of the linear value, and gives
 * 8-bit steps to within a hundredth of one.
 */
static const float srgb_decode[] = {0.0809580766f, -0.292787485f,
                                    0.655525723f,  0.523173756f,
                                    0.0322766235f, 0.000933733829f};
static const float srgb_encode[] = {20.7353095f, -85.5501458f, 286.288074f,
                                    50.0102793f, -16.4749745f};

/* The channels of R11G11B10_FLOAT, which Mesa's table does not describe. */
static const struct util_format_channel_description small_floats[] = {
   {.type = UTIL_FORMAT_TYPE_FLOAT, .size = 11, .shift = 0},
   {.type = UTIL_FORMAT_TYPE_FLOAT, .size = 11, .shift = 11},
   {.type = UTIL_FORMAT_TYPE_FLOAT, .size = 10, .shift = 22},
   {.type = UTIL_FORMAT_TYPE_VOID},
};

static struct util_format_channel_description
describe_channel(enum pipe_format format, unsigned channel)
{
   return format == PIPE_FORMAT_R11G11B10_FLOAT
             ? small_floats[channel]
             : util_format_description(format)->channel[channel];
}

static bool
is_signed(struct util_format_channel_description channel)
{
   return channel.type == UTIL_FORMAT_TYPE_SIGNED ||
          channel.type == UTIL_FORMAT_TYPE_FIXED;
}

static uint32_t
largest_value(struct util_format_channel_description channel)
{
   return u_uintN_max(channel.size - is_signed(channel));
}

static bool
is_srgb_channel(enum pipe_format format, unsigned channel)
{
   return util_format_is_srgb(format) &&
          util_format_description(format)->swizzle[3] != channel;
}

bool
vp870_format_can_unpack(enum pipe_format format)
{
   if (format == PIPE_FORMAT_R11G11B10_FLOAT ||
       format == PIPE_FORMAT_R9G9B9E5_FLOAT)
      return true;

   const struct util_format_description *desc = util_format_description(format);

   if (format == PIPE_FORMAT_NONE || desc->layout != UTIL_FORMAT_LAYOUT_PLAIN ||
       desc->colorspace == UTIL_FORMAT_COLORSPACE_YUV ||
       desc->block.width != 1 || desc->block.height != 1 ||
       desc->block.bits > 128 || desc->block.bits % 8)
      return false;

   if (util_format_is_srgb(format) && !util_format_is_unorm8(desc))
      return false;

   for (unsigned i = 0; i < desc->nr_channels; i++) {
      if (desc->channel[i].shift % 32 + desc->channel[i].size > 32)
         return false;
   }

   return true;
}

bool
vp870_format_can_pack(enum pipe_format format)
{
   return vp870_format_can_unpack(format) &&
          !util_format_is_depth_or_stencil(format);
}

enum pipe_swizzle
vp870_format_source(enum pipe_format format, unsigned component)
{
   const struct util_format_description *desc = util_format_description(format);
   enum pipe_swizzle source = desc->swizzle[component];

   if (desc->colorspace == UTIL_FORMAT_COLORSPACE_ZS) {
      source = component == 0 ? desc->swizzle[!util_format_has_depth(desc)]
                              : PIPE_SWIZZLE_NONE;
   }

   if (source == PIPE_SWIZZLE_NONE)
      return component == 3 ? PIPE_SWIZZLE_1 : PIPE_SWIZZLE_0;

   return source;
}

unsigned
vp870_format_component(enum pipe_format format, unsigned channel)
{
   unsigned component = 0;

   while (component < 4 && vp870_format_source(format, component) != channel)
      component++;

   return component;
}

bool
vp870_format_is_integer(enum pipe_format format)
{
   return util_format_is_depth_or_stencil(format)
             ? !util_format_has_depth(util_format_description(format))
             : util_format_is_pure_integer(format);
}

static nir_def *
polynomial(nir_builder *b, nir_def *x, const float *terms, unsigned count)
{
   nir_def *sum = nir_imm_float(b, terms[0]);

   for (unsigned i = 1; i < count; i++)
      sum = nir_ffma(b, sum, x, nir_imm_float(b, terms[i]));

   return sum;
}

nir_def *
vp870_nir_channel_bits(nir_builder *b, enum pipe_format format,
                       unsigned channel, const struct vp870_pixel *pixel)
{
   struct util_format_channel_description c = describe_channel(format, channel);
   nir_def *word = pixel->words[c.shift / 32];
   unsigned shift = c.shift % 32;

   if (is_signed(c))
      return nir_ishr_imm(b, nir_ishl_imm(b, word, 32 - shift - c.size),
                          32 - c.size);

   if (shift + c.size == 32)
      return nir_ushr_imm(b, word, shift);

   if (c.size == 8 && shift > 0 && shift % 8 == 0)
      return vp870_nir_op(b, VP870_OP_BPERM, word,
                          nir_imm_int(b, 0x80808000 | shift / 8), NULL);

   return nir_iand_imm(b, nir_ushr_imm(b, word, shift), BITFIELD_MASK(c.size));
}

/* Divides so that the largest value gives 1, and packing gives x back. */
static nir_def *
normalize(nir_builder *b, nir_def *x, uint32_t largest)
{
   /* 1 / (2^24 - 1) is 2^-24 + 2^-48, which one float cannot hold. */
   if (largest == BITFIELD_MASK(24)) {
      nir_def *high = nir_fmul_imm(b, x, 0x1p-24);

      return vp870_nir_op(b, VP870_OP_FFMA, high, nir_imm_float(b, 0x1p-24f),
                          high);
   }

   return nir_fmul_imm(b, x, 1.0 / largest);
}

static nir_def *
decode_srgb(nir_builder *b, nir_def *x)
{
   nir_def *curve = polynomial(b, x, srgb_decode, ARRAY_SIZE(srgb_decode));

   return nir_bcsel(
      b, nir_flt_imm(b, x, 0.04045), nir_fmul_imm(b, x, 1 / 12.92),
      vp870_nir_op(b, VP870_OP_FMIN, curve, nir_imm_float(b, 1), NULL));
}

static nir_def *
unpack_float(nir_builder *b, enum pipe_format format, unsigned channel,
             const struct vp870_pixel *pixel)
{
   struct util_format_channel_description c = describe_channel(format, channel);
   nir_def *word = pixel->words[c.shift / 32];

   if (c.size == 32)
      return word;

   nir_def *half =
      c.size == 16
         ? nir_ushr_imm(b, word, c.shift % 32)
         : nir_ishl_imm(b, vp870_nir_channel_bits(b, format, channel, pixel),
                        HALF_EXPONENT_BITS + HALF_MANTISSA_BITS - c.size);

   return vp870_nir_op(b, VP870_OP_H2F, half, NULL, NULL);
}

static nir_def *
unpack_shared_exponent(nir_builder *b, nir_def *word, unsigned channel)
{
   const unsigned mantissa_bits = 9, bias = 15;
   nir_def *mantissa =
      nir_iand_imm(b, nir_ushr_imm(b, word, channel * mantissa_bits), 0x1ff);
   nir_def *exponent =
      nir_iadd_imm(b, nir_ushr_imm(b, word, 27), 127 - bias - mantissa_bits);

   return nir_fmul(b, nir_i2f32(b, mantissa), nir_ishl_imm(b, exponent, 23));
}

nir_def *
vp870_nir_unpack_channel(nir_builder *b, enum pipe_format format,
                         enum pipe_swizzle channel,
                         const struct vp870_pixel *pixel)
{
   if (channel > PIPE_SWIZZLE_W) {
      int one = channel == PIPE_SWIZZLE_1;

      return vp870_format_is_integer(format) ? nir_imm_int(b, one)
                                             : nir_imm_float(b, one);
   }

   if (format == PIPE_FORMAT_R9G9B9E5_FLOAT)
      return unpack_shared_exponent(b, pixel->words[0], channel);

   struct util_format_channel_description c = describe_channel(format, channel);

   if (c.type == UTIL_FORMAT_TYPE_FLOAT)
      return unpack_float(b, format, channel, pixel);

   nir_def *x = vp870_nir_channel_bits(b, format, channel, pixel);

   if (c.pure_integer)
      return x;

   x = c.size == 32 && !is_signed(c) ? nir_u2f32(b, x) : nir_i2f32(b, x);

   if (c.type == UTIL_FORMAT_TYPE_FIXED)
      return nir_fmul_imm(b, x, 0x1p-16);

   if (!c.normalized)
      return x;

   x = normalize(b, x, largest_value(c));

   if (is_signed(c))
      return vp870_nir_op(b, VP870_OP_FMAX, x, nir_imm_float(b, -1), NULL);

   return is_srgb_channel(format, channel) ? decode_srgb(b, x) : x;
}

nir_def *
vp870_nir_unpack(nir_builder *b, enum pipe_format format,
                 const struct vp870_pixel *pixel)
{
   nir_def *values[PIPE_SWIZZLE_NONE] = {0}, *rgba[4];

   for (unsigned i = 0; i < 4; i++) {
      enum pipe_swizzle source = vp870_format_source(format, i);

      if (!values[source])
         values[source] = vp870_nir_unpack_channel(b, format, source, pixel);

      rgba[i] = values[source];
   }

   return nir_vec(b, rgba, 4);
}

static nir_def *
round_to_int(nir_builder *b, nir_def *x)
{
   return vp870_nir_op(b, VP870_OP_F2I_RTE, x, NULL, NULL);
}

/* NaN gives zero. */
static nir_def *
clamp_float(nir_builder *b, nir_def *x, float low, float high)
{
   if (low != 0) {
      bool exact = b->exact;

      b->exact = true;
      x = nir_bcsel(b, nir_feq(b, x, x), x, nir_imm_float(b, 0));
      b->exact = exact;
   }

   x = vp870_nir_op(b, VP870_OP_FMAX, x, nir_imm_float(b, low), NULL);
   return vp870_nir_op(b, VP870_OP_FMIN, x, nir_imm_float(b, high), NULL);
}

static nir_def *
encode_srgb8(nir_builder *b, nir_def *x)
{
   x = nir_fsat(b, x);

   nir_def *curve = polynomial(b, nir_fsqrt(b, nir_fsqrt(b, x)), srgb_encode,
                               ARRAY_SIZE(srgb_encode));

   return round_to_int(b, nir_bcsel(b, nir_flt_imm(b, x, 0.0031308),
                                    nir_fmul_imm(b, x, 12.92 * 255), curve));
}

/* An unsigned float with a half's exponent. Finite values stay finite. */
static nir_def *
pack_small_float(nir_builder *b, nir_def *x, unsigned size)
{
   const unsigned mantissa_bits = size - HALF_EXPONENT_BITS;
   const unsigned dropped = HALF_MANTISSA_BITS - mantissa_bits;
   const uint32_t infinity = BITFIELD_MASK(HALF_EXPONENT_BITS) << mantissa_bits;

   nir_def *finite = clamp_float(b, x, 0, 65536 - (32768 >> mantissa_bits));
   nir_def *half = vp870_nir_op(b, VP870_OP_F2H, finite, NULL, NULL);
   nir_def *bits =
      nir_ushr_imm(b, nir_iadd_imm(b, half, 1 << (dropped - 1)), dropped);

   bits = nir_bcsel(b, nir_ieq_imm(b, x, fui(INFINITY)),
                    nir_imm_int(b, infinity), bits);
   return nir_bcsel(
      b, nir_igt_imm(b, nir_iand_imm(b, x, INT32_MAX), fui(INFINITY)),
      nir_imm_int(b, infinity | 1), bits);
}

/* Normalised, scaled and fixed channels: x times `scale`, rounded. */
static nir_def *
pack_scaled(nir_builder *b, nir_def *x,
            struct util_format_channel_description c)
{
   const uint32_t largest = largest_value(c);

   if (c.normalized && c.size < 32) {
      x = is_signed(c) ? clamp_float(b, x, -1, 1) : nir_fsat(b, x);
      return round_to_int(b, nir_fmul_imm(b, x, largest));
   }

   double scale = c.normalized                       ? largest
                  : c.type == UTIL_FORMAT_TYPE_FIXED ? 0x1p16
                                                     : 1;
   float high = c.size < 32 ? largest : nextafterf(largest, 0);

   x = clamp_float(b, nir_fmul_imm(b, x, scale),
                   is_signed(c) ? -1.0 - largest : 0, high);
   return is_signed(c) ? round_to_int(b, x)
                       : nir_f2u32(b, nir_fround_even(b, x));
}

static nir_def *
pack_channel(nir_builder *b, enum pipe_format format, unsigned channel,
             nir_def *x)
{
   struct util_format_channel_description c = describe_channel(format, channel);

   if (c.size == 32 && (c.pure_integer || c.type == UTIL_FORMAT_TYPE_FLOAT))
      return x;

   if (c.type == UTIL_FORMAT_TYPE_FLOAT) {
      return c.size == 16 ? vp870_nir_op(b, VP870_OP_F2H, x, NULL, NULL)
                          : pack_small_float(b, x, c.size);
   }

   if (is_srgb_channel(format, channel))
      return encode_srgb8(b, x);

   if (!c.pure_integer)
      x = pack_scaled(b, x, c);
   else if (is_signed(c))
      x = nir_iclamp(b, x, nir_imm_int(b, u_intN_min(c.size)),
                     nir_imm_int(b, u_intN_max(c.size)));
   else
      x = nir_umin(b, x, nir_imm_int(b, largest_value(c)));

   return is_signed(c) ? nir_iand_imm(b, x, u_uintN_max(c.size)) : x;
}

struct vp870_pixel
vp870_nir_pack(nir_builder *b, enum pipe_format format, nir_def *rgba)
{
   struct vp870_pixel pixel = {0};

   if (format == PIPE_FORMAT_R9G9B9E5_FLOAT) {
      pixel.words[0] = nir_format_pack_r9g9b9e5(b, nir_trim_vector(b, rgba, 3));
      return pixel;
   }

   for (unsigned channel = 0; channel < 4; channel++) {
      const unsigned i = vp870_format_component(format, channel);

      if (i == 4)
         continue;

      unsigned shift = describe_channel(format, channel).shift;
      nir_def **word = &pixel.words[shift / 32];
      nir_def *bits = nir_ishl_imm(
         b, pack_channel(b, format, channel, nir_channel(b, rgba, i)),
         shift % 32);

      *word = *word ? nir_ior(b, *word, bits) : bits;
   }

   for (unsigned i = 0; i * 4 < util_format_get_blocksize(format); i++) {
      if (!pixel.words[i])
         pixel.words[i] = nir_imm_int(b, 0);
   }

   return pixel;
}

struct vp870_pixel
vp870_nir_load_pixel(nir_builder *b, unsigned bytes, nir_def *descriptor,
                     nir_def *offset, bool is_volatile)
{
   const unsigned words = vp870_pixel_words(bytes);
   const unsigned bit_size = bytes <= 2 ? 8 * bytes : 32;
   struct vp870_pixel pixel = {0};
   nir_def *data;

   if (is_volatile) {
      data = nir_load_ssbo(b, words, bit_size, descriptor, offset,
                           .align_mul = bit_size / 8);
   } else {
      data = nir_load_ubo(b, words, bit_size, descriptor, offset,
                          .align_mul = bit_size / 8, .range = ~0u);
   }

   data = nir_u2u32(b, data);

   for (unsigned i = 0; i < words; i++)
      pixel.words[i] = nir_channel(b, data, i);

   return pixel;
}

void
vp870_nir_store_pixel(nir_builder *b, unsigned bytes, nir_def *descriptor,
                      nir_def *offset, const struct vp870_pixel *pixel)
{
   nir_def *words[4] = {pixel->words[0], pixel->words[1], pixel->words[2],
                        pixel->words[3]};
   nir_def *data = nir_u2uN(b, nir_vec(b, words, vp870_pixel_words(bytes)),
                            MIN2(bytes, 4) * 8);

   nir_store_ssbo(b, data, descriptor, offset, .align_mul = MIN2(bytes, 4));
}
