/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The prolog and the epilog of a fragment program. */

#pragma once

#include "lib/vp870_fragment_key.h"

/* Coverage, the early tests, and what the body fetches from the tile. */
nir_shader *vp870_build_fragment_prolog(const struct vp870_fragment_key *key);

/* The operations that follow the shader, in OpenGL's order. */
nir_shader *vp870_build_fragment_epilog(const struct vp870_fragment_key *key);

/* Whether the epilog writes a colour surface. */
bool vp870_fragment_writes_color(const struct vp870_fragment_key *key,
                                 unsigned surface);
