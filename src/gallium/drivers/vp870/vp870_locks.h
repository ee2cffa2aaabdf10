/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The driver's locks for the whole process. fork() takes them, so a child never
 * finds another thread half-way through compiling or submitting.
 */

#pragma once

/* Call it after the VPU has started, so that these are taken before its lock. */
void vp870_locks_init(void);

/* Any number of threads can compile at once, and the calls can nest. */
void vp870_begin_compiling(void);
void vp870_end_compiling(void);

void vp870_lock_submission(void);
void vp870_unlock_submission(void);
