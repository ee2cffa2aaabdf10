/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The flags of VP870_DEBUG. */

#pragma once

#include <stdint.h>

enum vp870_debug_flag {
   VP870_DEBUG_SHADERS = 1 << 0,
   VP870_DEBUG_NIR = 1 << 1,
   VP870_DEBUG_SYNC = 1 << 2,
   VP870_DEBUG_PRECOMPILE = 1 << 3,
   VP870_DEBUG_NO_OPT = 1 << 4,

   /* The VPU reads these for itself. */
   VP870_DEBUG_HOST = 1 << 5,
   VP870_DEBUG_PERF = 1 << 6,
   VP870_DEBUG_GATHER = 1 << 7,
   VP870_DEBUG_NO_GATHER = 1 << 8,
};

/* Warns of names that are no flags. */
uint32_t vp870_debug_flags(void);
