/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The packets from DISPATCH on, as tasks that run in any order. */

#pragma once

#include "vpu/vpu_worker.h"

uint64_t vpu_dispatch_tasks(const struct vp870_packet_dispatch *dispatch);
void vpu_run_dispatch_task(struct vpu_worker *worker,
                           const struct vp870_packet_dispatch *dispatch,
                           uint64_t task);

/* COPY, FILL, RESOLVE and TIMESTAMP. */
uint64_t vpu_transfer_tasks(const struct vp870_packet_header *packet);
void vpu_run_transfer_task(struct vpu_worker *worker,
                           const struct vp870_packet_header *packet,
                           uint64_t task);
