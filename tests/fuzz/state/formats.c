/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The formats of textures, and of the application's pixels.
 */

#include "state.h"

#define DRAWN(name, kind) {#name, GL_##name, KIND_##kind, true}
#define SAMPLED(name)     {#name, GL_##name, KIND_FLOAT}
#define COMPRESSED(name, bytes)                                                \
   {#name, GL_COMPRESSED_##name, KIND_FLOAT, false, bytes}

static const struct format formats[] = {
   DRAWN(RGBA8, FLOAT),
   DRAWN(RGB8, FLOAT),
   DRAWN(SRGB8_ALPHA8, FLOAT),
   DRAWN(R8, FLOAT),
   DRAWN(RG8, FLOAT),
   DRAWN(RGB565, FLOAT),
   DRAWN(RGBA4, FLOAT),
   DRAWN(RGB5_A1, FLOAT),
   DRAWN(RGB10_A2, FLOAT),
   DRAWN(R16, FLOAT),
   DRAWN(RG16, FLOAT),
   DRAWN(RGBA16, FLOAT),
   DRAWN(RGBA8_SNORM, FLOAT),
   DRAWN(RG16_SNORM, FLOAT),
   DRAWN(R16F, FLOAT),
   DRAWN(RG16F, FLOAT),
   DRAWN(RGBA16F, FLOAT),
   DRAWN(R32F, FLOAT),
   DRAWN(RG32F, FLOAT),
   DRAWN(RGBA32F, FLOAT),
   DRAWN(R11F_G11F_B10F, FLOAT),
   DRAWN(R8I, INT),
   DRAWN(RGBA8I, INT),
   DRAWN(RG16I, INT),
   DRAWN(RGBA32I, INT),
   DRAWN(RG8UI, UINT),
   DRAWN(RGBA16UI, UINT),
   DRAWN(R32UI, UINT),
   DRAWN(RGB10_A2UI, UINT),
   DRAWN(DEPTH_COMPONENT16, DEPTH),
   DRAWN(DEPTH_COMPONENT24, DEPTH),
   DRAWN(DEPTH_COMPONENT32F, DEPTH),
   DRAWN(DEPTH24_STENCIL8, DEPTH_STENCIL),
   DRAWN(DEPTH32F_STENCIL8, DEPTH_STENCIL),
   SAMPLED(ALPHA8),
   SAMPLED(LUMINANCE8),
   SAMPLED(LUMINANCE8_ALPHA8),
   SAMPLED(INTENSITY8),
   SAMPLED(SRGB8),
   SAMPLED(RGB9_E5),
   SAMPLED(RGB32F),
   COMPRESSED(RGB_S3TC_DXT1_EXT, 8),
   COMPRESSED(RGBA_S3TC_DXT5_EXT, 16),
   COMPRESSED(RG_RGTC2, 16),
   COMPRESSED(RGBA8_ETC2_EAC, 16),
};

const struct format *
random_format(void)
{
   return rarely() || one_in(4) ? &PICK_FROM(formats) : &formats[one_in(4)];
}

const struct format *
random_colour_format(enum kind kind)
{
   for (;;) {
      const struct format *format = random_format();

      if (format->renders && format->kind == kind)
         return format;
   }
}

const struct format *
random_depth_format(void)
{
   for (;;) {
      const struct format *format = random_format();

      if (format->kind >= KIND_DEPTH)
         return format;
   }
}

struct transfer
lossless_transfer(const struct format *format)
{
   static const struct transfer transfers[] = {
      [KIND_FLOAT] = {GL_RGBA, GL_FLOAT},
      [KIND_INT] = {GL_RGBA_INTEGER, GL_INT},
      [KIND_UINT] = {GL_RGBA_INTEGER, GL_UNSIGNED_INT},
      [KIND_DEPTH] = {GL_DEPTH_COMPONENT, GL_FLOAT},
      [KIND_DEPTH_STENCIL] = {GL_DEPTH_STENCIL,
                              GL_FLOAT_32_UNSIGNED_INT_24_8_REV},
   };

   return transfers[format->kind];
}

/* These hold integers, so that any bytes are a valid pixel. */
struct transfer
random_transfer(const struct format *format)
{
   static const struct transfer colours[] = {
      {GL_RGBA, GL_UNSIGNED_BYTE},
      {GL_BGRA, GL_UNSIGNED_BYTE},
      {GL_RGB, GL_UNSIGNED_BYTE},
      {GL_RED, GL_UNSIGNED_BYTE},
      {GL_RGBA, GL_BYTE},
      {GL_RGBA, GL_UNSIGNED_SHORT},
      {GL_RGB, GL_UNSIGNED_SHORT_5_6_5},
      {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV},
   };

   switch (format->kind) {
   case KIND_FLOAT:
      return one_in(2) ? colours[0] : PICK_FROM(colours);
   case KIND_INT:
      return (struct transfer){GL_RGBA_INTEGER, PICK(GL_BYTE, GL_INT)};
   case KIND_UINT:
      return (struct transfer){GL_RGBA_INTEGER,
                               PICK(GL_UNSIGNED_BYTE, GL_UNSIGNED_INT)};
   case KIND_DEPTH:
      return (struct transfer){GL_DEPTH_COMPONENT,
                               PICK(GL_UNSIGNED_SHORT, GL_UNSIGNED_INT)};
   default:
      return (struct transfer){GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8};
   }
}
