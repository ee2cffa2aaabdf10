/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Texels of the 4:2:2 formats, in which two of them share a word. */

#include "lib/texture/vp870_tex_lookup.h"

/* ITU-R BT.601, with luma from 16 to 235: the factors of Y, Cb and Cr. */
static const float to_rgb[3][3] = {
   {255.0f / 219, 0, 1.596f},
   {255.0f / 219, -0.391f, -0.813f},
   {255.0f / 219, 2.018f, 0},
};

static nir_def *
centred_byte(nir_builder *b, nir_def *word, unsigned byte, int centre)
{
   nir_def *value = nir_iand_imm(b, nir_ushr_imm(b, word, 8 * byte), 0xff);

   return nir_i2f32(b, nir_iadd_imm(b, value, -centre));
}

struct vp870_pixel
vp870_ycbcr_load(const struct vp870_lookup *l, nir_def *offset)
{
   nir_builder *b = l->b;
   const unsigned luma = l->key.format == PIPE_FORMAT_UYVY, chroma = !luma;
   nir_def *word = vp870_nir_load_pixel(b, 4, l->binding.descriptor,
                                        nir_iand_imm(b, offset, ~3u), false)
                      .words[0];
   nir_def *half = nir_bcsel(b, nir_test_mask(b, offset, 2),
                             nir_ushr_imm(b, word, 16), word);
   nir_def *ycbcr[3] = {centred_byte(b, half, luma, 16),
                        centred_byte(b, word, chroma, 128),
                        centred_byte(b, word, chroma + 2, 128)};
   nir_def *rgb[3];

   for (unsigned c = 0; c < 3; c++) {
      rgb[c] = nir_imm_float(b, 0);

      for (unsigned i = 0; i < 3; i++)
         rgb[c] =
            nir_ffma(b, ycbcr[i], nir_imm_float(b, to_rgb[c][i] / 255), rgb[c]);
   }

   return vp870_nir_pack(b, l->format, nir_vec(b, rgb, 3));
}
