/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Opens an OpenGL context that needs no window system.
 */

#include "app.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>

static EGLDisplay display = EGL_NO_DISPLAY;
static EGLContext context = EGL_NO_CONTEXT;

bool
app_open(unsigned version, enum app_profile profile)
{
   display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
   if (display == EGL_NO_DISPLAY || !eglInitialize(display, NULL, NULL))
      app_fail("no EGL driver offers a surfaceless display");

   EGLint attributes[] = {
      EGL_CONTEXT_MAJOR_VERSION,
      (EGLint)version / 10,
      EGL_CONTEXT_MINOR_VERSION,
      (EGLint)version % 10,
      profile == APP_ES ? EGL_NONE : EGL_CONTEXT_OPENGL_PROFILE_MASK,
      profile == APP_CORE ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                          : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT,
      EGL_NONE,
   };

   eglBindAPI(profile == APP_ES ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
   context =
      eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
   if (context == EGL_NO_CONTEXT) {
      eglTerminate(display);
      return false;
   }

   if (!eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
      app_fail("eglMakeCurrent failed with error 0x%x", eglGetError());
   return true;
}

void
app_close(void)
{
   eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
   eglDestroyContext(display, context);
   eglTerminate(display);
}

static bool
list_has_word(const char *list, const char *word)
{
   size_t length = strlen(word);

   while (*list) {
      size_t span = strcspn(list, " ");
      if (span == length && !strncmp(list, word, length))
         return true;
      list += span + (list[span] == ' ');
   }
   return false;
}

bool
app_has_extension(const char *name)
{
   const char *list = (const char *)glGetString(GL_EXTENSIONS);
   if (list)
      return list_has_word(list, name);

   /* The core profile refuses that query, and lists the names one by one. */
   glGetError();
   GLint count = 0;
   glGetIntegerv(GL_NUM_EXTENSIONS, &count);
   for (GLint i = 0; i < count; i++) {
      if (!strcmp((const char *)glGetStringi(GL_EXTENSIONS, i), name))
         return true;
   }
   return false;
}

void
app_check_errors(const char *during)
{
   GLenum error = glGetError();
   if (error != GL_NO_ERROR)
      app_fail("OpenGL error 0x%x during %s", error, during);
}

void
app_fail(const char *format, ...)
{
   va_list arguments;

   va_start(arguments, format);
   fputs("error: ", stderr);
   vfprintf(stderr, format, arguments);
   fputc('\n', stderr);
   va_end(arguments);
   exit(EXIT_FAILURE);
}

void *
app_alloc(size_t count, size_t size)
{
   void *memory = calloc(count, size);
   if (!memory)
      app_fail("out of memory");
   return memory;
}

double
app_seconds(void)
{
   struct timespec now;

   clock_gettime(CLOCK_MONOTONIC, &now);
   return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
