/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Filters 8-bit unorm formats in packed integers.
 *
 * A value holds two channels, each as -128 times its byte: `dot8` weighs the
 * two texels of a row at once, and -128 is the only full weight that its signed
 * bytes can hold. Channel c is in value c % 2 and half c / 2 for four-byte
 * texels, and in half c of one value for smaller ones.
 *
 * sRGB texels are decoded first, to values of the same size but positive.
 */

#include "lib/texture/vp870_tex_lookup.h"

#define ZERO_BYTE 0x80u
#define BYTES(a, b, c, d)                                                      \
   ((a) | (b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)
#define HALVES(x) ((x) * 0x10001u)

static bool
is_srgb(const struct vp870_lookup *l)
{
   return util_format_is_srgb(l->format);
}

static bool
has_border(const struct vp870_lookup *l)
{
   bool any = false;

   for (unsigned axis = 0; axis < l->axes && !l->key.seamless; axis++)
      any |= vp870_wrap_has_border(vp870_key_field(l->key.wrap, axis));

   return any;
}

bool
vp870_filter8_applies(const struct vp870_lookup *l)
{
   if (!util_format_is_unorm8(util_format_description(l->format)) ||
       l->key.reduction)
      return false;

   /* A border colour is linear, so it cannot stand in for an sRGB texel. */
   return is_srgb(l) ? l->texel_bytes == 4 && !has_border(l)
                     : l->texel_bytes != 3;
}

static unsigned
value_of(const struct vp870_lookup *l, unsigned channel)
{
   return l->texel_bytes == 4 ? channel % 2 : 0;
}

static unsigned
half_of(const struct vp870_lookup *l, unsigned channel)
{
   return l->texel_bytes == 4 ? channel / 2 : channel;
}

static void
insert_border(const struct vp870_lookup *l, struct vp870_footprint *f)
{
   uint32_t order = 0;

   u_foreach_bit (c, l->channels)
      order |= vp870_format_component(l->format, c) << (8 * c);

   const struct vp870_pixel border = {
      {vp870_op_imm(l->b, VP870_OP_BPERM,
                    vp870_tex_uniform(l, sampler.border_unorm8, 0), order)}};

   for (unsigned texel = 0; texel < f->num_texels; texel++)
      vp870_footprint_replace(l, f, texel, vp870_footprint_border(l, f, texel),
                              &border);
}

/* The bytes w - 128 and -w, in both halves. */
static nir_def *
row_weights(nir_builder *b, nir_def *position)
{
   nir_def *w = vp870_op_imm(b, VP870_OP_BPERM, nir_iand_imm(b, position, 127),
                             BYTES(0, ZERO_BYTE, 0, ZERO_BYTE));

   return nir_ior_imm(b, vp870_op_imm(b, VP870_OP_MUL16, w, HALVES(0xff01)),
                      HALVES(0x80));
}

/* Puts each channel of a value beside the same one of the second texel. */
static nir_def *
interleave(const struct vp870_lookup *l, nir_def *const *row, unsigned value)
{
   nir_builder *b = l->b;

   if (l->texel_bytes == 1)
      return row[0];

   if (l->texel_bytes == 2)
      return vp870_op_imm(b, VP870_OP_BPERM, row[0], BYTES(0, 2, 1, 3));

   return vp870_nir_op(b, VP870_OP_BSEL, nir_ushr_imm(b, row[0], 8 * value),
                       nir_ishl_imm(b, row[1], 8 - 8 * value),
                       nir_imm_int(b, HALVES(0xff00)));
}

/* The low byte of a word as a fraction of 2^15, in both halves. */
static nir_def *
half_weights(nir_builder *b, nir_def *weight)
{
   return nir_ushr_imm(b,
                       vp870_op_imm(b, VP870_OP_BPERM, weight,
                                    BYTES(ZERO_BYTE, 0, ZERO_BYTE, 0)),
                       1);
}

static struct vp870_values
mix(nir_builder *b, struct vp870_values first, struct vp870_values second,
    nir_def *weights)
{
   for (unsigned i = 0; i < 2; i++) {
      if (!first.v[i])
         continue;

      nir_def *step = vp870_op2(b, VP870_OP_SUB16, second.v[i], first.v[i]);

      first.v[i] = vp870_op2(b, VP870_OP_ADD16, first.v[i],
                             vp870_op2(b, VP870_OP_MULRS16, step, weights));
   }

   return first;
}

struct vp870_values
vp870_filter8_mix(const struct vp870_lookup *l, struct vp870_values first,
                  struct vp870_values second, nir_def *weight)
{
   return mix(l->b, first, second, half_weights(l->b, weight));
}

static unsigned
needed_values(const struct vp870_lookup *l)
{
   unsigned needed = 0;

   u_foreach_bit (c, l->channels)
      needed |= BITFIELD_BIT(value_of(l, c));

   return needed;
}

/* A constant for each half of a value: one for colour, the other for alpha. */
static nir_def *
srgb_constant(const struct vp870_lookup *l, unsigned value, uint32_t color,
              uint32_t alpha)
{
   const unsigned alpha_channel = vp870_format_source(l->format, 3);

   return nir_imm_int(l->b, (alpha_channel == value ? alpha : color) |
                               (alpha_channel == value + 2 ? alpha : color)
                                  << 16);
}

/* A straight line, plus a minimax quartic in the distance past its end. This is
 * within 0.11 of a step of the encoding, and exact for 0, 255 and alpha.
 */
static struct vp870_values
decode_srgb(const struct vp870_lookup *l, nir_def *word)
{
   nir_builder *b = l->b;
   struct vp870_values values = {0};

   u_foreach_bit (i, needed_values(l)) {
      nir_def *x =
         vp870_op_imm(b, VP870_OP_BPERM, word, BYTES(i, i, i + 2, i + 2));
      nir_def *past = vp870_op2(b, VP870_OP_USUBSAT16, x,
                                srgb_constant(l, i, 2827, UINT16_MAX));
      nir_def *line = vp870_op2(b, VP870_OP_UMULH16, x,
                                srgb_constant(l, i, 2570, 128 * 255 + 1));
      nir_def *curve = vp870_op_imm(b, VP870_OP_UMULH16, past, HALVES(3238));

      curve =
         vp870_op2(b, VP870_OP_SUB16, nir_imm_int(b, HALVES(15698)), curve);
      curve = vp870_op2(b, VP870_OP_UMULH16, curve, past);
      curve = vp870_op_imm(b, VP870_OP_ADD16, curve, HALVES(20790));
      curve = vp870_op2(b, VP870_OP_UMULH16, curve, past);
      curve = vp870_op2(b, VP870_OP_UMULH16, curve, past);
      values.v[i] = vp870_op2(b, VP870_OP_ADD16, line, curve);
   }

   return values;
}

static struct vp870_values
filter_row(const struct vp870_lookup *l, nir_def *const *row, nir_def *position)
{
   nir_builder *b = l->b;
   struct vp870_values values = {0};

   if (is_srgb(l)) {
      const struct vp870_values first = decode_srgb(l, row[0]);
      const struct vp870_values second = decode_srgb(l, row[1]);

      return mix(b, first, second,
                 half_weights(b, nir_ishl_imm(b, position, 1)));
   }

   nir_def *weights = row_weights(b, position);

   u_foreach_bit (i, needed_values(l))
      values.v[i] = vp870_op2(b, VP870_OP_DOT8, interleave(l, row, i), weights);

   return values;
}

static struct vp870_values
filter_footprint(const struct vp870_lookup *l, const struct vp870_level *level,
                 struct vp870_footprint f)
{
   nir_builder *b = l->b;
   struct vp870_values rows[4] = {0};

   vp870_footprint_load(l, level, &f);

   if (has_border(l))
      insert_border(l, &f);

   for (unsigned row = 0; row < f.num_texels / 2; row++)
      rows[row] = filter_row(l, f.rows[row], f.spans[0].weight);

   for (unsigned axis = 1; axis < l->axes; axis++) {
      nir_def *weights = half_weights(b, f.spans[axis].weight);

      for (size_t i = 0; i < f.num_texels >> (axis + 1); i++)
         rows[i] = mix(b, rows[2 * i], rows[2 * i + 1], weights);
   }

   return rows[0];
}

/* What filtering gives when all the weight is on the first texel. */
static struct vp870_values
first_texel(const struct vp870_lookup *l, const struct vp870_footprint *f)
{
   nir_def *word = vp870_tex_load(l, l->texel_bytes, f->offsets[0]).words[0];
   struct vp870_values values = {0};

   if (is_srgb(l))
      return decode_srgb(l, word);

   if (l->texel_bytes < 4)
      word = interleave(l, &word, 0);

   u_foreach_bit (i, needed_values(l))
      values.v[i] =
         vp870_op_imm(l->b, VP870_OP_DOT8, word, HALVES(0x80) << (8 * i));

   return values;
}

struct vp870_values
vp870_filter8_level(const struct vp870_lookup *l,
                    const struct vp870_level *level)
{
   nir_builder *b = l->b;
   const struct vp870_footprint f =
      vp870_footprint_locate(l, level, VP870_WEIGHTS_FIXED);
   const struct vp870_span *x = &f.spans[0], *y = &f.spans[1];

   if (l->axes != 2 || level->index || l->face || l->key.anisotropic ||
       has_border(l))
      return filter_footprint(l, level, f);

   /* Compositors and post-processing draw such textures texel for pixel. */
   nir_def *off_centre =
      nir_ior(b, nir_iand_imm(b, x->weight, 127), half_weights(b, y->weight));

   nir_push_if(b, nir_vote_any(b, 1, nir_ine_imm(b, off_centre, 0)));
   const struct vp870_values filtered = filter_footprint(l, level, f);
   nir_push_else(b, NULL);
   const struct vp870_values copied = first_texel(l, &f);
   nir_pop_if(b, NULL);

   return vp870_tex_merge(b, filtered, copied);
}

struct vp870_values
vp870_filter8_finish(const struct vp870_lookup *l, struct vp870_values packed)
{
   nir_builder *b = l->b;
   struct vp870_values channels = {0};

   u_foreach_bit (c, l->channels) {
      /* A factor in one half extracts that half and gives it its sign. */
      nir_def *scaled =
         vp870_op_imm(b, VP870_OP_DOT16, packed.v[value_of(l, c)],
                      (is_srgb(l) ? 1 : 0xffffu) << (16 * half_of(l, c)));

      channels.v[c] = nir_fmul_imm(b, nir_i2f32(b, scaled), 1.0 / (128 * 255));
   }

   return channels;
}
