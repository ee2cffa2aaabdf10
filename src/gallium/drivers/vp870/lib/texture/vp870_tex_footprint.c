/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Loads the texels of a sample.
 *
 * Loads cost more than all the rest, so both texels of a row come in one. When
 * some lane's second texel is not the next in memory, a branch mends that.
 */

#include "lib/texture/vp870_tex_lookup.h"

static unsigned
row_words(const struct vp870_lookup *l)
{
   return l->texel_bytes <= 2 ? 1 : 2 * vp870_pixel_words(l->texel_bytes);
}

struct vp870_pixel
vp870_tex_load(const struct vp870_lookup *l, unsigned bytes, nir_def *offset)
{
   if (vp870_format_is_ycbcr(l->key.format))
      return vp870_ycbcr_load(l, offset);

   return vp870_nir_load_pixel(l->b, MAX2(bytes, 4), l->binding.descriptor,
                               offset, false);
}

struct vp870_pixel
vp870_footprint_texel(const struct vp870_lookup *l,
                      const struct vp870_footprint *f, unsigned texel)
{
   nir_def *const *row = f->rows[texel / 2];
   const unsigned words = vp870_pixel_words(l->texel_bytes);
   struct vp870_pixel pixel = {0};

   if (l->texel_bytes <= 2) {
      pixel.words[0] =
         nir_ushr_imm(l->b, row[0], texel % 2 * l->texel_bytes * 8);
   } else {
      for (unsigned i = 0; i < words; i++)
         pixel.words[i] = row[texel % 2 * words + i];
   }

   return pixel;
}

void
vp870_footprint_replace(const struct vp870_lookup *l, struct vp870_footprint *f,
                        unsigned texel, nir_def *where,
                        const struct vp870_pixel *pixel)
{
   nir_builder *b = l->b;
   nir_def **row = f->rows[texel / 2];

   if (l->texel_bytes <= 2) {
      const unsigned bits = l->texel_bytes * 8, shift = texel % 2 * bits;
      nir_def *word = vp870_nir_op(
         b, VP870_OP_BSEL, row[0], nir_ishl_imm(b, pixel->words[0], shift),
         nir_imm_int(b, BITFIELD_MASK(bits) << shift));

      row[0] = nir_bcsel(b, where, word, row[0]);
      return;
   }

   const unsigned words = vp870_pixel_words(l->texel_bytes);

   row += (size_t)(texel % 2) * words;

   for (unsigned i = 0; i < words; i++)
      row[i] = nir_bcsel(b, where, pixel->words[i], row[i]);
}

nir_def *
vp870_footprint_border(const struct vp870_lookup *l,
                       const struct vp870_footprint *f, unsigned texel)
{
   nir_def *any = NULL;

   for (unsigned axis = 0; axis < l->axes && !l->key.seamless; axis++) {
      nir_def *outside = f->spans[axis].outside[(texel >> axis) & 1];

      if (outside)
         any = any ? nir_ior(l->b, any, outside) : outside;
   }

   return any;
}

static void
locate_rows(const struct vp870_lookup *l, const struct vp870_level *level,
            struct vp870_footprint *f)
{
   nir_builder *b = l->b;
   nir_def **offsets = f->offsets;
   nir_def *start = nir_imul_imm(b, f->spans[0].index[0], l->texel_stride);
   unsigned count = 1;

   if (level->offset)
      start = nir_iadd(b, start, level->offset);

   if (l->layer)
      start = nir_iadd(b, start, nir_imul(b, l->layer, level->layer_stride));

   offsets[0] = start;

   for (unsigned axis = 1; axis < l->axes; axis++) {
      const struct vp870_span *span = &f->spans[axis];
      nir_def *stride = axis == 1 ? level->row_stride : level->layer_stride;
      nir_def *first = nir_imul(b, span->index[0], stride);
      nir_def *second =
         span->breaks ? nir_imul(b, span->index[1], stride) : NULL;

      for (unsigned i = 0; i < count; i++) {
         nir_def *before = offsets[i];

         offsets[i] = nir_iadd(b, before, first);

         if (span->index[1]) {
            offsets[count + i] = second ? nir_iadd(b, before, second)
                                        : nir_iadd(b, offsets[i], stride);
         }
      }

      if (span->index[1])
         count *= 2;
   }
}

struct vp870_footprint
vp870_footprint_locate(const struct vp870_lookup *l,
                       const struct vp870_level *level,
                       enum vp870_weights weights)
{
   struct vp870_footprint f = {
      .num_texels = weights == VP870_WEIGHTS_NONE ? 1 : 1 << l->axes,
   };

   for (unsigned axis = 0; axis < l->axes; axis++)
      f.spans[axis] = vp870_tex_wrap(l, level, axis, weights);

   locate_rows(l, level, &f);
   return f;
}

/* The bytes from a row's first texel to the one at `index`. */
static nir_def *
distance_to(const struct vp870_lookup *l, const struct vp870_span *x,
            nir_def *index)
{
   return nir_imul_imm(l->b, nir_isub(l->b, index, x->index[0]),
                       l->texel_stride);
}

static void
reload_second_texels(const struct vp870_lookup *l, struct vp870_footprint *f)
{
   nir_builder *b = l->b;
   const struct vp870_span *x = &f->spans[0];
   nir_def *distance =
      distance_to(l, x, x->breaks_to_zero ? nir_imm_int(b, 0) : x->index[1]);

   for (unsigned row = 0; row < f->num_texels / 2; row++) {
      const struct vp870_pixel pixel = vp870_tex_load(
         l, l->texel_bytes, nir_iadd(b, f->offsets[row], distance));

      vp870_footprint_replace(l, f, 2 * row + 1, x->breaks, &pixel);
   }
}

static void
mend_rows(const struct vp870_lookup *l, const struct vp870_level *level,
          struct vp870_footprint *f, nir_def *broken)
{
   nir_builder *b = l->b;
   struct vp870_footprint mended = *f;

   nir_push_if(b, nir_vote_any(b, 1, broken));

   if (l->key.seamless)
      vp870_cube_cross_edges(l, level, &mended);
   else
      reload_second_texels(l, &mended);

   nir_pop_if(b, NULL);

   for (unsigned row = 0; row < f->num_texels / 2; row++) {
      for (unsigned i = 0; i < row_words(l); i++) {
         if (mended.rows[row][i] != f->rows[row][i])
            f->rows[row][i] =
               nir_if_phi(b, mended.rows[row][i], f->rows[row][i]);
      }
   }
}

static void
load_words(const struct vp870_lookup *l, nir_def **words, unsigned bytes,
           nir_def *offset)
{
   const struct vp870_pixel pixel = vp870_tex_load(l, bytes, offset);

   for (unsigned i = 0; i < vp870_pixel_words(bytes); i++)
      words[i] = pixel.words[i];
}

void
vp870_footprint_load(const struct vp870_lookup *l,
                     const struct vp870_level *level, struct vp870_footprint *f)
{
   nir_builder *b = l->b;
   const unsigned bytes = l->texel_bytes;
   const bool linear = f->num_texels > 1;
   const bool in_pairs = linear && bytes == l->texel_stride && bytes <= 8 &&
                         util_is_power_of_two_nonzero(bytes);
   const struct vp870_span *x = &f->spans[0];

   for (unsigned row = 0; 2 * row < f->num_texels; row++) {
      load_words(l, f->rows[row], in_pairs ? 2 * bytes : bytes,
                 f->offsets[row]);

      if (linear && !in_pairs) {
         load_words(
            l, f->rows[row] + vp870_pixel_words(bytes), bytes,
            nir_iadd(b, f->offsets[row], distance_to(l, x, x->index[1])));
      }
   }

   if (linear && l->key.seamless)
      mend_rows(l, level, f, nir_ior(b, x->breaks, f->spans[1].breaks));
   else if (in_pairs && x->breaks)
      mend_rows(l, level, f, x->breaks);
}
