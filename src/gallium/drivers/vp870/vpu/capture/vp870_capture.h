/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Recording the command stream, as VP870_CAPTURE asks. */

#pragma once

#include "vpu/vp870_vpu.h"

typedef uint64_t vp870_submit_function(struct vp870_vpu *vpu,
                                       const void *packets, size_t size,
                                       uint32_t *fault,
                                       enum vp870_submit_hint hint);

/* Records a submission, hands it to `submit` without its notes, and returns its
 * fence. */
uint64_t vp870_capture_submit(vp870_submit_function *submit,
                              struct vp870_vpu *vpu, const void *packets,
                              size_t size, uint32_t *fault,
                              enum vp870_submit_hint hint);
