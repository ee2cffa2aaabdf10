/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A shader cache that belongs to one test.
 */

#pragma once

/* Turns the cache on, in a directory that goes when this process exits. */
void cache_directory_create(void);

/* Visits each file and directory in it. Returns the number of files. */
unsigned cache_directory_visit(void (*visit)(const char *path));
