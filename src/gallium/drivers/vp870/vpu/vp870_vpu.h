/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU as the driver sees it: programs and packets in, fences out.
 *
 * A process has one VPU, which runs the submissions of all contexts in order,
 * except that others overtake a context whose work takes very long. The address
 * of its fault word names a context. Any thread may call any of these functions.
 */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw/vp870_packets.h"
#include "isa/vp870_isa.h"

struct vp870_vpu;

/* Takes a reference. Prints the reason and returns NULL on failure. */
struct vp870_vpu *vp870_vpu_acquire(void);
void vp870_vpu_release(struct vp870_vpu *vpu);

/* "interp", "avx2" or "avx512". */
const char *vp870_vpu_executor_name(const struct vp870_vpu *vpu);

/* Validates and copies a binary; returns 0 on failure. Profilers show the name.
 * Destroy a program only after the fences of the work that uses it.
 */
vp870_program_handle vp870_vpu_program_create(struct vp870_vpu *vpu,
                                              const struct vp870_binary *binary,
                                              const char *name);
void vp870_vpu_program_destroy(struct vp870_vpu *vpu,
                               vp870_program_handle program);

/* Makes the host code now, which the first run would otherwise do. */
void vp870_vpu_program_prepare(vp870_program_handle program);

enum vp870_submit_hint {
   /* The pass goes on in a later submission, so its pixels can wait. */
   VP870_SUBMIT_MORE_FOLLOWS,

   /* The work must finish with no further call. */
   VP870_SUBMIT_FLUSH,

   /* The caller waits next, so small work needs no wake-up. */
   VP870_SUBMIT_WAIT_FOLLOWS,
};

/* Queues `size` bytes of packets, which may be none, and returns their fence.
 * Fences count up from 1. The VPU stores the first vp870_fault that the work
 * causes in *fault, and skips all work whose *fault is set.
 */
uint64_t vp870_vpu_submit(struct vp870_vpu *vpu, const void *packets,
                          size_t size, uint32_t *fault,
                          enum vp870_submit_hint hint);

/* Keeps the context's later submissions from overtaking a fence. */
void vp870_vpu_order_after(struct vp870_vpu *vpu, uint64_t fence,
                           uint32_t *fault);

/* Whether VP870_CAPTURE asks for a capture. The answer never changes. */
bool vp870_vpu_is_capturing(void);

/* All fences up to this one have passed. This is one atomic load. */
uint64_t vp870_vpu_completed(const struct vp870_vpu *vpu);

bool vp870_vpu_has_passed(struct vp870_vpu *vpu, uint64_t fence);

/* Makes a context's work up to a fence finish, and waits for that for at most
 * timeout_ns (0 polls; OS_TIMEOUT_INFINITE lends this thread to the work).
 */
bool vp870_vpu_wait(struct vp870_vpu *vpu, uint64_t fence, uint64_t timeout_ns);
