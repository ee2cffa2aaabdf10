/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads source text in the forms that editors save. */

#pragma once

#include <stddef.h>

/* Takes bytes, or UTF-16 with a byte-order mark, and any line ends. Gives a
 * string with LF and no mark, which the caller frees, or NULL without memory.
 */
char *vp870_decode_text(const char *bytes, size_t size, size_t *length);
