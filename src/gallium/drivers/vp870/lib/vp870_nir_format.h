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
 * channel, scaled and fixed ones included.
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
