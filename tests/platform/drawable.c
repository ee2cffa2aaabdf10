/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * An X11 drawable with a current context, made through GLX or through EGL.
 */

#include "drawable.h"

#include <GL/glx.h>

#define DEPTH 24

Display *x11;

static GLXDrawable glx_drawable;

bool
drawable_uses_egl(void)
{
   CHECK(rig_argument);
   return !strcmp(rig_argument, "egl");
}

static Drawable
create_native(enum drawable_kind kind, VisualID id)
{
   const Window root = DefaultRootWindow(x11);

   if (kind == DRAWABLE_PBUFFER)
      return None;
   if (kind == DRAWABLE_PIXMAP)
      return XCreatePixmap(x11, root, WIDTH, HEIGHT, DEPTH);

   int count;
   XVisualInfo *info =
      XGetVisualInfo(x11, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
   CHECK(info);

   XSetWindowAttributes attributes = {
      .colormap = XCreateColormap(x11, root, info->visual, AllocNone)};
   const Window window =
      XCreateWindow(x11, root, 0, 0, WIDTH, HEIGHT, 0, info->depth, InputOutput,
                    info->visual, CWColormap | CWBorderPixel, &attributes);

   XFree(info);
   XMapWindow(x11, window);
   XSync(x11, False);
   return window;
}

static Drawable
open_glx(enum drawable_kind kind, int samples)
{
   const int wanted[][2] = {
      {GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT},
      {GLX_DOUBLEBUFFER, kind == DRAWABLE_WINDOW},
      {GLX_RED_SIZE, 8},
      {GLX_SAMPLES, samples},
      {None},
   };
   const int size[] = {GLX_PBUFFER_WIDTH, WIDTH, GLX_PBUFFER_HEIGHT, HEIGHT,
                       None};
   int count = 0, visual;
   GLXFBConfig *configs =
      glXChooseFBConfig(x11, DefaultScreen(x11), wanted[0], &count);

   CHECK(count);
   glXGetFBConfigAttrib(x11, configs[0], GLX_VISUAL_ID, &visual);

   const Drawable native = create_native(kind, visual);

   if (kind == DRAWABLE_PBUFFER)
      glx_drawable = glXCreatePbuffer(x11, configs[0], size);
   else if (kind == DRAWABLE_PIXMAP)
      glx_drawable = glXCreatePixmap(x11, configs[0], native, NULL);
   else
      glx_drawable = glXCreateWindow(x11, configs[0], native, NULL);

   CHECK(glXMakeCurrent(
      x11, glx_drawable,
      glXCreateNewContext(x11, configs[0], GLX_RGBA_TYPE, NULL, True)));
   XFree((void *)configs);
   return native;
}

static Drawable
open_egl(enum drawable_kind kind, int samples)
{
   const EGLint wanted[][2] = {
      {EGL_SURFACE_TYPE, kind == DRAWABLE_PBUFFER  ? EGL_PBUFFER_BIT
                         : kind == DRAWABLE_PIXMAP ? EGL_PIXMAP_BIT
                                                   : EGL_WINDOW_BIT},
      {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT},
      {EGL_BUFFER_SIZE, DEPTH},
      {EGL_SAMPLES, samples},
      {EGL_NONE},
   };
   const EGLint size[] = {EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE};
   EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, x11, NULL);
   EGLint count = 0, visual;
   EGLConfig config;
   EGLSurface surface;

   CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
   CHECK(eglChooseConfig(display, wanted[0], &config, 1, &count) && count);
   eglGetConfigAttrib(display, config, EGL_NATIVE_VISUAL_ID, &visual);

   const Drawable native = create_native(kind, visual);

   if (kind == DRAWABLE_PBUFFER)
      surface = eglCreatePbufferSurface(display, config, size);
   else if (kind == DRAWABLE_PIXMAP)
      surface = eglCreatePixmapSurface(display, config, native, NULL);
   else
      surface = eglCreateWindowSurface(display, config, native, NULL);

   /* Mesa takes a pixmap for a pbuffer, and never shows it, if the context has
    * a config that also suits windows.
    */
   if (kind == DRAWABLE_PIXMAP)
      config = EGL_NO_CONFIG_KHR;

   CHECK(surface &&
         eglMakeCurrent(display, surface, surface,
                        eglCreateContext(display, config, NULL, NULL)));
   return native;
}

Drawable
drawable_open(enum drawable_kind kind, int samples)
{
   x11 = XOpenDisplay(NULL);
   CHECK(x11);

   const Drawable native =
      drawable_uses_egl() ? open_egl(kind, samples) : open_glx(kind, samples);
   GLint actual;

   CHECK(strstr((const char *)glGetString(GL_RENDERER), "vp870"));
   glGetIntegerv(GL_SAMPLES, &actual);
   CHECK(actual == samples);
   return native;
}

void
drawable_swap(void)
{
   if (drawable_uses_egl())
      CHECK(eglSwapBuffers(eglGetCurrentDisplay(),
                           eglGetCurrentSurface(EGL_DRAW)));
   else
      glXSwapBuffers(x11, glx_drawable);
}
