/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Writes submissions to a capture file. */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

struct vp870_recorder;

/* These return NULL or false, with errno set, on failure. */
struct vp870_recorder *vp870_recorder_create(FILE *file, uint32_t first_frame);

/* Call the first with the VPU idle, and the second once the work is done. */
bool vp870_recorder_begin(struct vp870_recorder *recorder, const void *packets,
                          size_t size);
void vp870_recorder_end(struct vp870_recorder *recorder);

/* Leaves the file open. */
void vp870_recorder_destroy(struct vp870_recorder *recorder);
