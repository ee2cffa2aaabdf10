/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The table of this width's kernels. */

#include "vpu/simd/vpu_kernels.h"

#include "vpu/simd/vpu_variant.h"

const struct vpu_kernels VPU_SIMD(vpu_kernels) = {
   .rebase_indices = vpu_rebase_indices,
   .project = vpu_project,
   .set_up_triangles = vpu_set_up_triangles,
   .rasterize_bin = vpu_rasterize_bin,
   .fill = vpu_fill,
   .swap_red_blue = vpu_swap_red_blue,
   .resolve = vpu_resolve,
};
