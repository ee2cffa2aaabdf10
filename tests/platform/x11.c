/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the X server shows of each kind of drawable, and what reads back from
 * it. test_x11.py starts the server.
 */

#include <GL/glx.h>
#include <X11/Xlib-xcb.h>

#include "drawable.h"

#define RGB 0xffffffu

/* A frame is one pattern, but for a strip of another along its left side. */
#define STRIP 33

static void
draw(unsigned seed, int width)
{
   rig_pattern_program(seed);
   glViewport(0, 0, width, HEIGHT);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   app_check_errors("drawing");
}

static uint32_t
expected(unsigned strip_seed, unsigned seed, int x, int y)
{
   return rig_pattern(x < STRIP ? strip_seed : seed, x, y) & RGB;
}

static uint32_t
shown_pixel(XImage *image, int x, int y)
{
   return __builtin_bswap32(XGetPixel(image, x, HEIGHT - 1 - y)) >> 8;
}

static XImage *
grab(Drawable drawable)
{
   return XGetImage(x11, drawable, 0, 0, WIDTH, HEIGHT, AllPlanes, ZPixmap);
}

static bool
shows(Drawable drawable, unsigned strip_seed, unsigned seed)
{
   XImage *image = grab(drawable);
   bool matches = true;

   for (int y = 0; y < HEIGHT; y++) {
      for (int x = 0; x < WIDTH; x++)
         matches &=
            shown_pixel(image, x, y) == expected(strip_seed, seed, x, y);
   }
   XDestroyImage(image);
   return matches;
}

static bool
reads(unsigned seed)
{
   static uint32_t pixels[HEIGHT][WIDTH];
   bool matches = true;

   glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
   app_check_errors("reading");
   for (int y = 0; y < HEIGHT; y++) {
      for (int x = 0; x < WIDTH; x++)
         matches &= (pixels[y][x] & RGB) == expected(seed, seed, x, y);
   }
   return matches;
}

static uint64_t
bytes_sent_for_a_frame(void)
{
   const Drawable window = drawable_open(DRAWABLE_WINDOW, 0);
   const uint64_t before = xcb_total_written(XGetXCBConnection(x11));

   draw(1, WIDTH);
   drawable_swap();
   CHECK(shows(window, 1, 1));
   return xcb_total_written(XGetXCBConnection(x11)) - before;
}

static void
test_shared_memory(void)
{
   CHECK(bytes_sent_for_a_frame() < 1024);
}

static void
test_no_shared_memory(void)
{
   CHECK(bytes_sent_for_a_frame() >= sizeof(uint32_t) * WIDTH * HEIGHT);
}

/* Mesa's software presentation has no vertical blank to wait for. EGL takes any
 * interval and drops no frame, and GLX must not claim to have one.
 */
static void
test_swap_interval(void)
{
   const Drawable window = drawable_open(DRAWABLE_WINDOW, 0);

   if (!drawable_uses_egl()) {
      CHECK(!strstr(glXQueryExtensionsString(x11, DefaultScreen(x11)),
                    "swap_control"));
      return;
   }

   for (int interval = 0; interval < 3; interval++) {
      CHECK(eglSwapInterval(eglGetCurrentDisplay(), interval));
      draw(interval, WIDTH);
      drawable_swap();
      CHECK(shows(window, interval, interval));
   }
}

static void
test_pbuffer(void)
{
   drawable_open(DRAWABLE_PBUFFER, 0);
   draw(1, WIDTH);
   CHECK(reads(1));
}

static void
check_single_buffered(enum drawable_kind kind)
{
   const Drawable drawable = drawable_open(kind, 0);

   draw(1, WIDTH);
   glFinish();
   CHECK(shows(drawable, 1, 1) && reads(1));

   draw(2, STRIP);
   glFlush();
   CHECK(shows(drawable, 2, 1));
}

static void
test_pixmap(void)
{
   check_single_buffered(DRAWABLE_PIXMAP);
}

static void
test_single_buffer(void)
{
   check_single_buffered(DRAWABLE_SINGLE_BUFFERED_WINDOW);
}

static void
test_texture_from_pixmap(void)
{
   const int wanted[] = {GLX_BIND_TO_TEXTURE_RGB_EXT, True, GLX_RED_SIZE, 8,
                         None};
   const int binding[] = {GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT,
                          GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT,
                          None};
   const Drawable window = drawable_open(DRAWABLE_WINDOW, 0);
   const Pixmap pixmap = XCreatePixmap(x11, window, WIDTH, HEIGHT, 24);
   static uint32_t texels[HEIGHT][WIDTH];
   int count = 0;
   GLXFBConfig *configs =
      glXChooseFBConfig(x11, DefaultScreen(x11), wanted, &count);

   CHECK(count);
   draw(1, WIDTH);
   drawable_swap();
   XCopyArea(x11, window, pixmap, XCreateGC(x11, pixmap, 0, NULL), 0, 0, WIDTH,
             HEIGHT, 0, 0);

   ((PFNGLXBINDTEXIMAGEEXTPROC)glXGetProcAddress(
      (const GLubyte *)"glXBindTexImageEXT"))(
      x11, glXCreatePixmap(x11, configs[0], pixmap, binding),
      GLX_FRONT_LEFT_EXT, NULL);
   glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
   for (int y = 0; y < HEIGHT; y++) {
      for (int x = 0; x < WIDTH; x++)
         CHECK((texels[HEIGHT - 1 - y][x] & RGB) == expected(1, 1, x, y));
   }
}

/* A slanted edge passes through every count of covered samples. */
static void
check_multisampled(int samples)
{
   const Drawable window = drawable_open(DRAWABLE_WINDOW, samples);
   static uint32_t pixels[8][WIDTH];
   bool seen[256] = {false};
   int shades = 0;

   glClear(GL_COLOR_BUFFER_BIT);
   glBegin(GL_TRIANGLES);
   glVertex2f(-1, -1);
   glVertex2f(1, -1);
   glVertex2f(1, -0.87f);
   glEnd();
   glReadPixels(0, 0, WIDTH, 8, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
   drawable_swap();

   XImage *image = grab(window);

   for (int y = 0; y < 8; y++) {
      for (int x = 0; x < WIDTH; x++) {
         const uint32_t pixel = shown_pixel(image, x, y);

         CHECK(pixel == (pixels[y][x] & RGB));
         shades += !seen[pixel & 0xff];
         seen[pixel & 0xff] = true;
      }
   }
   CHECK(shades == samples + 1);
}

static void
test_samples_2(void)
{
   check_multisampled(2);
}

static void
test_samples_4(void)
{
   check_multisampled(4);
}

static void
test_samples_8(void)
{
   check_multisampled(8);
}

/* Mesa makes the front buffer at its first use, here with a draw pending. */
static void
test_read_front(void)
{
   drawable_open(DRAWABLE_WINDOW, 0);
   draw(1, WIDTH);
   drawable_swap();

   for (unsigned seed = 2; seed < 5; seed++) {
      draw(seed, WIDTH);
      glReadBuffer(GL_FRONT);
      CHECK(reads(seed - 1));
      glReadBuffer(GL_BACK);
      CHECK(reads(seed));
      drawable_swap();
   }
}

static void
test_draw_front(void)
{
   const Drawable window = drawable_open(DRAWABLE_WINDOW, 0);

   for (unsigned seed = 1; seed < 4; seed++) {
      glDrawBuffer(GL_BACK);
      draw(seed, WIDTH);
      drawable_swap();

      glDrawBuffer(GL_FRONT);
      draw(9, STRIP);
      glFlush();
      CHECK(shows(window, 9, seed));
   }
}

const struct rig_test rig_tests[] = {
   {"shared-memory", test_shared_memory},
   {"no-shared-memory", test_no_shared_memory},
   {"swap-interval", test_swap_interval},
   {"pbuffer", test_pbuffer},
   {"pixmap", test_pixmap},
   {"single-buffer", test_single_buffer},
   {"texture-from-pixmap", test_texture_from_pixmap},
   {"samples-2", test_samples_2},
   {"samples-4", test_samples_4},
   {"samples-8", test_samples_8},
   {"read-front", test_read_front},
   {"draw-front", test_draw_front},
   {0},
};
