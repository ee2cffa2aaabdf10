/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Preloaded, this holds a program at its exit until it reads a line. Its last
 * frame stays on the screen meanwhile.
 */

#include <stdio.h>
#include <stdlib.h>

/* The programs that it starts must not linger in its place. */
__attribute__((constructor)) static void
spare_children(void)
{
   unsetenv("LD_PRELOAD");
}

__attribute__((destructor)) static void
linger(void)
{
   puts("[lingering]");
   fflush(stdout);
   getchar();
}
