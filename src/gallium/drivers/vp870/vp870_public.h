/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the rest of Mesa sees of the driver, whether or not it is built.
 */

#ifndef VP870_PUBLIC_H
#define VP870_PUBLIC_H

#include <string.h>

#include "util/os_misc.h"
#include "util/u_debug.h"

struct pipe_screen;
struct pipe_screen_config;
struct sw_winsys;

/* config may be NULL. Returns NULL when the driver cannot start. */
struct pipe_screen *
vp870_create_screen(struct sw_winsys *winsys,
                    const struct pipe_screen_config *config);

/* vp870 has no DRM device, so the window systems ask before they open one. */
static inline bool
vp870_requested(void)
{
#ifdef HAVE_VP870
   const char *name = os_get_option("MESA_LOADER_DRIVER_OVERRIDE");

   return name && !strcmp(name, "vp870") && __normal_user();
#else
   return false;
#endif
}

#endif
