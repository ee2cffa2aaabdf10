/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Surfaces as 8-bit pictures, and those as PNG files. */

#pragma once

#include "tools/replay/player.h"
#include "util/format/u_format.h"

/* Red, green, blue and alpha, top row first. Free the pixels. */
struct picture {
   uint32_t width, height;
   uint8_t (*pixels)[4];
};

struct picture picture_create(uint32_t width, uint32_t height);

/* PIPE_FORMAT_NONE unless the note has a picture that can be shown. */
enum pipe_format picture_format(const struct vp870_packet_note *note);

/* The first layer and sample, with depth as grey; no pixels without a format. */
struct picture picture_read(struct player *player,
                            const struct vp870_packet_note *note);

void picture_convert_row(enum pipe_format format, const void *from,
                         uint8_t (*to)[4], unsigned width);

/* The caller frees the result. */
void *picture_encode(const struct picture *picture, bool keeps_alpha,
                     size_t *size);
