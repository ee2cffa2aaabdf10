/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * An X11 drawable with a current context, made through GLX or through EGL.
 */

#pragma once

#include <X11/Xlib.h>

#include "reliability/rig.h"

/* Rows that are no whole number of cache lines, in more than one bin. */
#define WIDTH  101
#define HEIGHT 70

enum drawable_kind {
   DRAWABLE_WINDOW,
   DRAWABLE_SINGLE_BUFFERED_WINDOW, /* GLX only */
   DRAWABLE_PIXMAP,
   DRAWABLE_PBUFFER,
};

extern Display *x11;

/* The test's argument, "glx" or "egl", names the interface. */
bool drawable_uses_egl(void);

/* Returns None for a pbuffer. */
Drawable drawable_open(enum drawable_kind kind, int samples);
void drawable_swap(void);
