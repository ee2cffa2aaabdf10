/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the environment says about how the VPU should run. */

#pragma once

#include <stdint.h>

#define VPU_MAX_THREADS 256

struct vpu_options {
   unsigned threads;
   double hang_timeout; /* in seconds; 0 for never */
};

/* Prints a line for each variable that has a bad value, and ignores it. */
void vpu_options_read(struct vpu_options *options);

/* The processors' worth of time that control groups allow, rounded up, or
 * UINT_MAX. `membership` names a file like /proc/self/cgroup, and `mount` a
 * directory like /sys/fs/cgroup.
 */
unsigned vpu_cgroup_processors(const char *membership, const char *mount);
