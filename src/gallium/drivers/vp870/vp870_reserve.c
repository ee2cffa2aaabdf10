/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The reserve's slots. Their pages are untouched until memory runs out. */

#include "vp870_reserve.h"

#include <assert.h>
#include <stdalign.h>
#include <stdint.h>
#include <string.h>

#include "util/u_atomic.h"

#define NUM_SLOTS  256
#define SLOT_BYTES 1024

static alignas(64) uint8_t slots[NUM_SLOTS][SLOT_BYTES];
static uint32_t is_taken[NUM_SLOTS];

void *
vp870_take_reserve(size_t size)
{
   assert(size <= SLOT_BYTES);

   for (unsigned i = 0; i < NUM_SLOTS; i++) {
      if (!p_atomic_xchg(&is_taken[i], 1))
         return memset(slots[i], 0, size);
   }

   return NULL;
}

bool
vp870_return_reserve(void *object)
{
   const uintptr_t offset = (uintptr_t)object - (uintptr_t)slots;

   if (offset >= sizeof(slots))
      return false;

   p_atomic_set(&is_taken[offset / SLOT_BYTES], 0);
   return true;
}
