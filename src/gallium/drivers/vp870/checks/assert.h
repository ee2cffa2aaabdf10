/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Turns assert() on in the driver's files while the rest of Mesa is a release
 * build. Undefining NDEBUG outright would not do: Mesa's headers lay out
 * structures and declare functions by it, so both sides must agree on it.
 *
 * Like the header that it wraps, this one has no include guard.
 */

#pragma push_macro("NDEBUG")
#undef NDEBUG
#include_next <assert.h>
#pragma pop_macro("NDEBUG")
