/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What reaches the screen on X11 and Wayland as a window changes size.
 * test_present.py starts the servers.
 */

#include <glob.h>

#include <png.h>
#include <wayland-egl.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include "rig.h"
#include "xdg-shell.h"

#define RGB 0xffffffu

/* Patterns from here on have full alpha. Weston's screenshots need that, and
 * a surface that stores it. */
#define OPAQUE_SEED 0xff00

/* Larger and smaller by less and by more than a display target's spare rows. */
static const struct size {
   int width, height;
} sizes[] = {{67, 41}, {67, 42}, {130, 97}, {64, 96}, {3, 2}};

static EGLDisplay display;
static EGLConfig config;
static EGLSurface surface;

static void
open_display(EGLenum platform, void *native, EGLint pixel_bits)
{
   const EGLint wanted[] = {EGL_RENDERABLE_TYPE,
                            EGL_OPENGL_BIT,
                            EGL_ALPHA_SIZE,
                            pixel_bits - 24,
                            EGL_RED_SIZE,
                            8,
                            EGL_NONE};
   EGLConfig configs[512];
   EGLint count = 0, bits = 0;

   display = eglGetPlatformDisplay(platform, native, NULL);
   CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
   eglChooseConfig(display, wanted, configs, APP_COUNT(configs), &count);
   for (int i = 0; i < count && bits != pixel_bits; i++) {
      config = configs[i];
      eglGetConfigAttrib(display, config, EGL_BUFFER_SIZE, &bits);
   }
   CHECK(bits == pixel_bits);
}

static void
open_surface(void *window)
{
   surface = eglCreatePlatformWindowSurface(display, config, window, NULL);
   CHECK(eglMakeCurrent(display, surface, surface,
                        eglCreateContext(display, config, NULL, NULL)));
   CHECK(strstr((const char *)glGetString(GL_RENDERER), "vp870"));
}

/* EGL lets a new size wait for a swap, so the frame that counts is second. */
static void
present(unsigned seed, struct size size)
{
   glClear(GL_COLOR_BUFFER_BIT);
   CHECK(eglSwapBuffers(display, surface));

   rig_pattern_program(seed);
   glViewport(0, 0, size.width, size.height);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   CHECK(eglSwapBuffers(display, surface));
}

/* Rows count from the top here. */
static uint32_t
expected(unsigned seed, struct size size, int x, int y)
{
   return rig_pattern(seed, x, size.height - 1 - y) & RGB;
}

static void
test_x11(void)
{
   Display *x11 = XOpenDisplay(NULL);

   CHECK(x11);
   Window window =
      XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, 10, 10, 0, 0, 0);

   XMapWindow(x11, window);
   open_display(EGL_PLATFORM_X11_KHR, x11, 24);
   open_surface(&window);

   for (unsigned i = 0; i < APP_COUNT(sizes); i++) {
      const struct size size = sizes[i];

      XResizeWindow(x11, window, size.width, size.height);
      XSync(x11, False);
      present(OPAQUE_SEED + i, size);

      XImage *image = XGetImage(x11, window, 0, 0, size.width, size.height,
                                AllPlanes, ZPixmap);
      for (int y = 0; y < size.height; y++) {
         for (int x = 0; x < size.width; x++) {
            const uint32_t pixel = XGetPixel(image, x, y);

            CHECK((__builtin_bswap32(pixel) >> 8) ==
                  expected(OPAQUE_SEED + i, size, x, y));
         }
      }
      XDestroyImage(image);
   }
}

static struct wl_compositor *compositor;
static struct xdg_wm_base *shell;

static void
add_global(void *data, struct wl_registry *registry, uint32_t name,
           const char *interface, uint32_t version)
{
   if (!strcmp(interface, wl_compositor_interface.name))
      compositor =
         wl_registry_bind(registry, name, &wl_compositor_interface, 1);
   if (!strcmp(interface, xdg_wm_base_interface.name))
      shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void
configure(void *is_configured, struct xdg_surface *window, uint32_t serial)
{
   xdg_surface_ack_configure(window, serial);
   *(bool *)is_configured = true;
}

static void
run_screenshooter(void)
{
   execlp("weston-screenshooter", "weston-screenshooter", NULL);
   app_fail("cannot run weston-screenshooter");
}

static uint32_t *
take_screenshot(png_image *image)
{
   glob_t files;

   rig_in_child(run_screenshooter);
   CHECK(!glob("wayland-screenshot*.png", 0, NULL, &files));
   CHECK(png_image_begin_read_from_file(image, files.gl_pathv[0]));

   uint32_t *pixels = app_alloc((size_t)image->width * image->height, 4);

   image->format = PNG_FORMAT_RGBA;
   CHECK(png_image_finish_read(image, NULL, pixels, 0, NULL));
   remove(files.gl_pathv[0]);
   globfree(&files);
   return pixels;
}

/* A fullscreen window that is too small gets a plain background. */
static bool
screen_shows(unsigned seed, struct size size)
{
   png_image image = {.version = PNG_IMAGE_VERSION};
   uint32_t *pixels = take_screenshot(&image);
   const int width = (int)image.width, count = width * (int)image.height;
   const uint32_t background = pixels[count - 1];
   int corner = 0;

   while (corner < count && pixels[corner] == background)
      corner++;

   bool matches = corner + size.height * width < count;

   for (int i = corner; i < count; i++) {
      const int x = (i - corner) % width, y = (i - corner) / width;

      if (x < size.width && y < size.height)
         matches &= (pixels[i] & RGB) == expected(seed, size, x, y);
      else
         matches &= pixels[i] == background;
   }
   free(pixels);
   return matches;
}

static void
test_wayland(void)
{
   static const struct wl_registry_listener globals = {.global = add_global};
   static const struct xdg_surface_listener events = {.configure = configure};
   struct wl_display *wayland = wl_display_connect(NULL);
   bool is_configured = false;

   CHECK(wayland);
   wl_registry_add_listener(wl_display_get_registry(wayland), &globals, NULL);
   wl_display_roundtrip(wayland);
   CHECK(compositor && shell);

   struct wl_surface *content = wl_compositor_create_surface(compositor);
   struct xdg_surface *role = xdg_wm_base_get_xdg_surface(shell, content);
   struct wl_egl_window *window = wl_egl_window_create(content, 10, 10);

   xdg_surface_add_listener(role, &events, &is_configured);
   xdg_toplevel_set_fullscreen(xdg_surface_get_toplevel(role), NULL);
   wl_surface_commit(content);
   while (!is_configured)
      CHECK(wl_display_dispatch(wayland) >= 0);

   open_display(EGL_PLATFORM_WAYLAND_KHR, wayland, 32);
   open_surface(window);

   for (unsigned i = 0; i < APP_COUNT(sizes); i++) {
      wl_egl_window_resize(window, sizes[i].width, sizes[i].height, 0, 0);
      present(OPAQUE_SEED + i, sizes[i]);
      wl_display_roundtrip(wayland);

      /* Weston keeps the screen black until its desktop has started. */
      for (unsigned tries = 0; !screen_shows(OPAQUE_SEED + i, sizes[i]);
           tries++) {
         CHECK(i == 0 && tries < 50);
         usleep(200000);
      }
   }
}

const struct rig_test rig_tests[] = {
   {"x11", test_x11},
   {"wayland", test_wayland},
   {0},
};
