/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Loads EGL with dlopen(), and unloads it while the VPU is working. This
 * program links no OpenGL library, as that would keep the driver loaded.
 */

#include <dirent.h>
#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glcorearb.h>

#define CALL(type, name) ((type)lookup(#name))

static const char endless[] =
   "#version 310 es\n"
   "layout(local_size_x = 1) in;\n"
   "layout(std430) buffer B { volatile uint stop; };\n"
   "void main() { while (stop == 0u); }\n";

static void
require(int condition, const char *failure)
{
   if (!condition) {
      fprintf(stderr, "error: %s\n", failure);
      exit(EXIT_FAILURE);
   }
}

static int
is_driver(struct dl_phdr_info *library, size_t size, void *data)
{
   return strstr(library->dlpi_name, "libgallium-vp870") != NULL;
}

static int
is_thread(const struct dirent *entry)
{
   return entry->d_name[0] != '.';
}

static int
count_threads(void)
{
   struct dirent **entries;
   const int count = scandir("/proc/self/task", &entries, is_thread, NULL);

   require(count > 0, "cannot list the threads");
   for (int i = 0; i < count; i++)
      free(entries[i]);
   free((void *)entries);
   return count;
}

static void
start_endless_work(PFNEGLGETPROCADDRESSPROC lookup)
{
   const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
   EGLDisplay display =
      CALL(PFNEGLGETPLATFORMDISPLAYPROC, eglGetPlatformDisplay)(
         EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);

   CALL(PFNEGLINITIALIZEPROC, eglInitialize)(display, NULL, NULL);
   EGLContext context = CALL(PFNEGLCREATECONTEXTPROC, eglCreateContext)(
      display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version);
   PFNEGLMAKECURRENTPROC make_current =
      CALL(PFNEGLMAKECURRENTPROC, eglMakeCurrent);
   require(context && make_current(display, NULL, NULL, context), "no context");

   const char *source = endless;
   const GLuint program =
      CALL(PFNGLCREATESHADERPROGRAMVPROC, glCreateShaderProgramv)(
         GL_COMPUTE_SHADER, 1, &source);

   CALL(PFNGLUSEPROGRAMPROC, glUseProgram)(program);
   CALL(PFNGLDISPATCHCOMPUTEPROC, glDispatchCompute)(4, 1, 1);
   CALL(PFNGLFLUSHPROC, glFlush)();
   require(!CALL(PFNGLGETERRORPROC, glGetError)(), "the dispatch failed");
   make_current(display, NULL, NULL, EGL_NO_CONTEXT);
}

int
main(void)
{
   setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
   setenv("VP870_HANG_TIMEOUT", "0", 1);

   for (unsigned round = 0; round < 2; round++) {
      void *egl = dlopen("libEGL.so.1", RTLD_NOW);

      require(egl != NULL, "cannot load EGL");
      start_endless_work(
         (PFNEGLGETPROCADDRESSPROC)dlsym(egl, "eglGetProcAddress"));
      usleep(20000);
      require(dl_iterate_phdr(is_driver, NULL), "the driver is not vp870");
      require(count_threads() > 1, "no thread took the work");

      dlclose(egl);
      require(!dl_iterate_phdr(is_driver, NULL), "the driver stayed loaded");

      /* The kernel lists a thread for a moment after it has been joined. */
      for (unsigned i = 0; i < 500 && count_threads() > 1; i++)
         usleep(10000);
      require(count_threads() == 1, "a thread outlived the driver");

      /* A fork handler that was left behind would crash here. */
      if (fork() == 0)
         _exit(EXIT_SUCCESS);
   }
   return EXIT_SUCCESS;
}
