/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Tessellation patterns, kept by their levels. */

#pragma once

#include "hw/vp870_packets.h"

struct vpu_tess_pattern {
   unsigned num_points, num_corners;
   const float *u, *v;
   const uint32_t *corners;
};

struct vpu_tess_cache;

/* Makes the cache at first use. `levels` are the four outer and two inner ones.
 * The pattern lasts until the next call, and is NULL if memory ran out.
 */
const struct vpu_tess_pattern *
vpu_tess_pattern(struct vpu_tess_cache **cache,
                 const struct vp870_tess_state *state, const float levels[6]);

void vpu_tess_cache_destroy(struct vpu_tess_cache *cache);
