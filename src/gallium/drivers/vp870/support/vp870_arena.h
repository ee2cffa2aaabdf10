/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Working memory for a job that has one way out when memory runs short.
 *
 * An arena is a ralloc context. The allocations here never return NULL: they
 * abandon the job instead. So a job keeps all that it owns in its arena or in
 * its caller's data, and holds no lock.
 */

#pragma once

#include <stdbool.h>

#include "util/ralloc.h"
#include "util/u_dynarray.h"

/* Runs the job in a new arena, and frees that. Returns false if the job was
 * abandoned, and otherwise what the job returned.
 */
bool vp870_arena_run(bool (*job)(void *arena, void *data), void *data);

_Noreturn void vp870_arena_abandon(void *arena);

/* Passes on the result of any allocation that succeeded. */
static inline void *
vp870_arena_check(void *arena, void *memory)
{
   if (unlikely(!memory))
      vp870_arena_abandon(arena);
   return memory;
}

#define vp870_arena_array(arena, type, count)                                  \
   ((type *)vp870_arena_check(arena, ralloc_array(arena, type, count)))

#define vp870_arena_zeroed(arena, type, count)                                 \
   ((type *)vp870_arena_check(arena, rzalloc_array(arena, type, count)))

/* These are for a dynamic array whose ralloc context is an arena. */
static inline void *
vp870_arena_grow(struct util_dynarray *array, size_t bytes)
{
   return vp870_arena_check(array->mem_ctx,
                            util_dynarray_grow_bytes(array, bytes, 1));
}

#define vp870_arena_append(array, type, value)                                 \
   do {                                                                        \
      type appended_ = (value);                                                \
      memcpy(vp870_arena_grow(array, sizeof(type)), &appended_, sizeof(type)); \
   } while (0)
