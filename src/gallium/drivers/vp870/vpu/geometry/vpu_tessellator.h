/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Mesa's tessellator, for C. Its own C interface, p_tess_init(), has no way to
 * say that memory ran out.
 */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vpu_tessellator;

struct vpu_tess_request {
   uint8_t domain, spacing, ccw, point_mode; /* as in vp870_tess_state */
   float outer[4], inner[2];
};

/* It lasts until the tessellator's next use. */
struct vpu_tess_result {
   uint32_t num_points, num_corners;
   const float *uv; /* a pair for each point */
   const int *corners;
};

/* Returns NULL if memory ran out. Tessellating needs no more. */
struct vpu_tessellator *vpu_tessellator_create(void);
void vpu_tessellator_destroy(struct vpu_tessellator *tessellator);

struct vpu_tess_result vpu_tessellate(struct vpu_tessellator *tessellator,
                                      const struct vpu_tess_request *request);

#ifdef __cplusplus
}
#endif
