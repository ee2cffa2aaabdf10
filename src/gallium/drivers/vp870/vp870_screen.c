/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Creates the screen.
 */

#include "vp870_public.h"

#include <stddef.h>

struct pipe_screen *
vp870_create_screen(struct sw_winsys *winsys,
                    const struct pipe_screen_config *config)
{
   return NULL;
}
