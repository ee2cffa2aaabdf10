/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A sparse copy of a process's memory, which starts as all zeros.
 *
 * A replay runs in one. The recorder keeps another, to know what a replay will
 * hold and so what it must be told.
 */

#pragma once

#include <stdint.h>

#include "util/u_dynarray.h"

/* Zero-initialise it, and set the limit. */
struct vp870_address_space {
   struct util_dynarray regions;
   uint64_t bytes, max_bytes;
};

/* Returns a range as consecutive bytes, aligned as its address is and followed
 * by a descriptor's padding, or NULL if it does not fit. Mapping a range for
 * the first time may move others.
 */
uint8_t *vp870_address_space_map(struct vp870_address_space *space,
                                 uint64_t address, uint64_t size);

void vp870_address_space_finish(struct vp870_address_space *space);
