/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The checks that let the rest of the VPU trust a packet's numbers. */

#pragma once

#include <stdbool.h>

#include "hw/vp870_packets.h"

#define VPU_MAX_PATCH_VERTICES 32

/* Checks what the command processor reads, in `room` bytes. `framebuffer` is
 * NULL until the submission has named one.
 */
bool vpu_check_packet(const struct vp870_packet_header *header, size_t room,
                      const struct vp870_framebuffer *framebuffer);

/* Checks the rest of a draw's state. Any worker can do this. */
bool vpu_check_draw_state(const struct vp870_draw_state *state,
                          const struct vp870_framebuffer *framebuffer);
