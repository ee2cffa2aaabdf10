/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Pixel and vertex formats as NIR, driven by Mesa's format table. */

#pragma once

#include "compiler/vp870_nir.h"
#include "util/format/u_format.h"

/* The words of one pixel in memory order. A pixel that ends inside a word is
 * in its low bits: unpacking ignores the others, and packing clears them.
 */
struct vp870_pixel {
   nir_def *words[4];
};

/* Formats of one pixel to a block, at most 16 bytes and at most 32 bits to a
 * channel, scaled and fixed ones included. sRGB has 8 bits to a channel.
 */
bool vp870_format_can_unpack(enum pipe_format format);
bool vp870_format_can_pack(enum pipe_format format);

/* Gives RGBA, as floats or, for a pure integer format, as integers. sRGB is
 * decoded. A format with depth gives depth, and one with only stencil gives
 * stencil, in the first component.
 */
nir_def *vp870_nir_unpack(nir_builder *b, enum pipe_format format,
                          const struct vp870_pixel *pixel);

/* The reverse, for colour formats. Values are clamped to the format's range. */
struct vp870_pixel vp870_nir_pack(nir_builder *b, enum pipe_format format,
                                  nir_def *rgba);

/* The channel that gives a component of the above, or PIPE_SWIZZLE_0 or 1. */
enum pipe_swizzle vp870_format_source(enum pipe_format format,
                                      unsigned component);

/* The first component that a channel gives, or 4 for none. */
unsigned vp870_format_component(enum pipe_format format, unsigned channel);

/* Whether unpacking gives integers. */
bool vp870_format_is_integer(enum pipe_format format);

/* The bits of one channel as an integer, sign-extended if it is signed. */
nir_def *vp870_nir_channel_bits(nir_builder *b, enum pipe_format format,
                                unsigned channel,
                                const struct vp870_pixel *pixel);

/* The value of one channel, or of PIPE_SWIZZLE_0 or 1. */
nir_def *vp870_nir_unpack_channel(nir_builder *b, enum pipe_format format,
                                  enum pipe_swizzle channel,
                                  const struct vp870_pixel *pixel);

/* Accesses one pixel, of any size that can be unpacked, at a byte offset. A
 * volatile load sees the stores of the draw or dispatch that it is part of.
 */
struct vp870_pixel vp870_nir_load_pixel(nir_builder *b, unsigned bytes,
                                        nir_def *descriptor, nir_def *offset,
                                        bool is_volatile);

/* The pixel has 1, 2, 4, 8, 12 or 16 bytes. */
void vp870_nir_store_pixel(nir_builder *b, unsigned bytes, nir_def *descriptor,
                           nir_def *offset, const struct vp870_pixel *pixel);
