/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The two ends of an arena's way out. */

#include "support/vp870_arena.h"

#include <setjmp.h>

struct arena {
   jmp_buf way_out;
};

static bool
attempt(struct arena *arena, bool (*job)(void *arena, void *data), void *data)
{
   if (setjmp(arena->way_out))
      return false;

   return job(arena, data);
}

bool
vp870_arena_run(bool (*job)(void *arena, void *data), void *data)
{
   struct arena *arena = ralloc(NULL, struct arena);
   const bool succeeded = arena && attempt(arena, job, data);

   ralloc_free(arena);
   return succeeded;
}

void
vp870_arena_abandon(void *arena)
{
   longjmp(((struct arena *)arena)->way_out, 1);
}
