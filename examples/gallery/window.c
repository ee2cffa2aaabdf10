/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Shows the gallery's picture in an X window.
 */

#include <EGL/egl.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include "gallery.h"

/* It stays open between scenes: a server resets when its last client leaves. */
static Display *x_display;
static Window window;
static EGLDisplay display;
static EGLSurface surface;

static EGLConfig
choose_config(void)
{
   static const EGLint wanted[] = {
      EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE,
   };
   EGLConfig config;
   EGLint count;

   if (!eglChooseConfig(display, wanted, &config, 1, &count) || count == 0)
      app_fail("the driver cannot draw to a window on this display");
   return config;
}

static void
create_window(const char *title)
{
   window = XCreateSimpleWindow(x_display, DefaultRootWindow(x_display), 0, 0,
                                GALLERY_WIDTH, GALLERY_HEIGHT, 0, 0, 0);
   Atom close = XInternAtom(x_display, "WM_DELETE_WINDOW", False);

   XStoreName(x_display, window, title);
   XSetWMProtocols(x_display, window, &close, 1);
   XSelectInput(x_display, window, KeyPressMask);
   XMapWindow(x_display, window);
}

bool
window_open(const char *title, unsigned version, enum app_profile profile)
{
   if (!x_display)
      x_display = XOpenDisplay(NULL);
   if (!x_display)
      app_fail("cannot open a display; is DISPLAY set?");

   display = eglGetDisplay((EGLNativeDisplayType)x_display);
   if (!eglInitialize(display, NULL, NULL))
      app_fail("no EGL driver offers this display");

   EGLConfig config = choose_config();
   const EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, (EGLint)version / 10,
                          EGL_CONTEXT_MINOR_VERSION, (EGLint)version % 10,
                          EGL_NONE};
   eglBindAPI(EGL_OPENGL_API);
   EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT,
                                         profile == APP_CORE ? core : NULL);
   if (context == EGL_NO_CONTEXT) {
      window_close();
      return false;
   }

   create_window(title);
   surface = eglCreateWindowSurface(display, config, window, NULL);
   if (!eglMakeCurrent(display, surface, surface, context))
      app_fail("cannot draw to the window: EGL error 0x%x", eglGetError());
   return true;
}

void
window_close(void)
{
   eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
   eglTerminate(display);
   if (window)
      XDestroyWindow(x_display, window);
   window = None;
}

enum window_event
window_show(GLuint framebuffer)
{
   EGLint width, height;
   eglQuerySurface(display, surface, EGL_WIDTH, &width);
   eglQuerySurface(display, surface, EGL_HEIGHT, &height);

   glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
   glBlitFramebuffer(0, 0, GALLERY_WIDTH, GALLERY_HEIGHT, 0, 0, width, height,
                     GL_COLOR_BUFFER_BIT, GL_LINEAR);
   eglSwapBuffers(display, surface);
   glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);

   while (XPending(x_display)) {
      XEvent event;
      XNextEvent(x_display, &event);
      if (event.type == ClientMessage)
         return WINDOW_QUIT;
      if (event.type == KeyPress) {
         return XLookupKeysym(&event.xkey, 0) == XK_Escape ? WINDOW_QUIT
                                                           : WINDOW_NEXT;
      }
   }
   return WINDOW_NOTHING;
}
