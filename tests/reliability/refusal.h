/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Refuses the driver's own allocations, one in each of many forked processes.
 */

#pragma once

#include <stdbool.h>

/* Reads from stdin which addresses of the library are whose, and starts. From
 * then on the process forks at each allocation that is ours, until so many have
 * come from the same calls. The child does not get the memory, and the parent
 * waits for it. No thread can start.
 */
void refusal_begin(const char *library, unsigned times_for_each_caller);

bool refusal_in_child(void);

/* Prints the counts, and returns whether every child exited with success. */
bool refusal_end(void);
