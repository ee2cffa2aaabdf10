/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A fallback for the small objects that Mesa takes for granted. It uses a
 * surface, a view or a mapping without looking whether it got one.
 */

#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "util/macros.h"

/* Zeroed and aligned to a cache line. NULL once the reserve is spent. */
void *vp870_take_reserve(size_t size);

/* Returns false if the object is not from the reserve. */
bool vp870_return_reserve(void *object);

/* Passes on the result of an allocation, or makes up for its failure. */
static inline void *
vp870_or_reserve(void *object, size_t size)
{
   return likely(object) ? object : vp870_take_reserve(size);
}
