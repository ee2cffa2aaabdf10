/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The driver's one entry point.
 */

#ifndef VP870_PUBLIC_H
#define VP870_PUBLIC_H

struct pipe_screen;
struct pipe_screen_config;
struct sw_winsys;

/* config may be NULL. Returns NULL when the driver cannot start. */
struct pipe_screen *
vp870_create_screen(struct sw_winsys *winsys,
                    const struct pipe_screen_config *config);

#endif
