/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * An off-screen picture to draw into, read back and save.
 */

#pragma once

#include <stdint.h>

#include "app.h"

/* RGBA8 colour, with 24 bits of depth and 8 of stencil. */
struct target {
   int width, height;
   GLuint framebuffer;

   /* Holds the finished picture. The same object unless multisampled. */
   GLuint resolved;
};

/* Creates and binds a target. Pass 0 samples for no multisampling. */
struct target target_create(int width, int height, int samples);

/* Binds the framebuffer and sets the viewport to all of it. */
void target_bind(const struct target *target);

/* Averages the samples, as a buffer swap would. */
void target_resolve(const struct target *target);

/* RGBA bytes, bottom row first, for the caller to free. */
uint8_t *target_read(const struct target *target);

/* Saves the colour, without alpha, or ends the program. */
void target_write_png(const struct target *target, const char *path);
