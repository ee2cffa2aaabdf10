/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Framebuffer objects as render targets, and their way into a PNG file.
 */

#include "target.h"

#include <stdlib.h>
#include <string.h>

#include <png.h>

static void
attach(const struct target *target, GLenum point, GLenum format, int samples)
{
   GLuint buffer;

   glGenRenderbuffers(1, &buffer);
   glBindRenderbuffer(GL_RENDERBUFFER, buffer);
   if (samples) {
      glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format,
                                       target->width, target->height);
   } else {
      glRenderbufferStorage(GL_RENDERBUFFER, format, target->width,
                            target->height);
   }
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, buffer);
}

static GLuint
colour_framebuffer(const struct target *target, int samples)
{
   GLuint framebuffer;

   glGenFramebuffers(1, &framebuffer);
   glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
   attach(target, GL_COLOR_ATTACHMENT0, GL_RGBA8, samples);
   return framebuffer;
}

struct target
target_create(int width, int height, int samples)
{
   struct target target = {.width = width, .height = height};

   target.resolved = colour_framebuffer(&target, 0);
   target.framebuffer =
      samples ? colour_framebuffer(&target, samples) : target.resolved;
   attach(&target, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, samples);

   if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
      app_fail("the driver cannot draw %dx%d pixels with %d samples", width,
               height, samples);
   }
   target_bind(&target);
   return target;
}

void
target_bind(const struct target *target)
{
   glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
   glViewport(0, 0, target->width, target->height);
}

void
target_resolve(const struct target *target)
{
   if (target->resolved == target->framebuffer)
      return;

   glBindFramebuffer(GL_READ_FRAMEBUFFER, target->framebuffer);
   glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target->resolved);
   glBlitFramebuffer(0, 0, target->width, target->height, 0, 0, target->width,
                     target->height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
   glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
}

uint8_t *
target_read(const struct target *target)
{
   uint8_t *pixels = app_alloc((size_t)target->width * target->height, 4);

   target_resolve(target);
   glBindFramebuffer(GL_FRAMEBUFFER, target->resolved);
   glReadPixels(0, 0, target->width, target->height, GL_RGBA, GL_UNSIGNED_BYTE,
                pixels);
   glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
   return pixels;
}

void
target_write_png(const struct target *target, const char *path)
{
   uint8_t *pixels = target_read(target);
   png_image image = {
      .version = PNG_IMAGE_VERSION,
      .width = target->width,
      .height = target->height,
      .format = PNG_FORMAT_RGB,
   };

   for (size_t i = 0; i < (size_t)target->width * target->height; i++)
      memmove(&pixels[3 * i], &pixels[4 * i], 3);

   /* A negative stride says that the bottom row comes first. */
   if (!png_image_write_to_file(&image, path, 0, pixels, -3 * target->width,
                                NULL))
      app_fail("cannot write %s: %s", path, image.message);
   free(pixels);
}
