/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The link library: each GL2 function, forwarded to the driver's.
 *
 * glvnd answers a lookup with a stub that follows the current context, whether
 * EGL or GLX made it, so an address stays good for the life of the process.
 */

#include <vp870/gl2.h>

#include <EGL/egl.h>

/* clang-format off */
#define FORWARD(result, type, name, NAME, parameters, arguments)               \
   type (GLAPIENTRY gl##name##GL2) parameters                                  \
   {                                                                           \
      static _Atomic(PFNGL##NAME##GL2PROC) function;                           \
      if (!function)                                                           \
         function = (PFNGL##NAME##GL2PROC)eglGetProcAddress("gl" #name "GL2"); \
      result function arguments;                                               \
   }
#define RETURNS(...) FORWARD(return, __VA_ARGS__)
#define VOID(...)    FORWARD(, __VA_ARGS__)

VP870_GL2_FUNCTIONS(RETURNS, VOID)
