/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Measures how far two PNG files differ, and prints it as one line of JSON.
 */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <png.h>

#include "common/app.h"

/* Rounding and filtering stay below this. A pixel on the other side of an edge
 * usually does not.
 */
#define OUTLIER_ERROR 24

static uint8_t *
load(const char *path, png_image *image)
{
   *image = (png_image){.version = PNG_IMAGE_VERSION};
   if (!png_image_begin_read_from_file(image, path))
      app_fail("cannot read %s: %s", path, image->message);

   uint8_t *pixels = app_alloc((size_t)image->width * image->height, 4);

   image->format = PNG_FORMAT_RGBA;
   if (!png_image_finish_read(image, NULL, pixels, 0, NULL))
      app_fail("cannot read %s: %s", path, image->message);
   return pixels;
}

static int
pixel_error(const uint8_t *a, const uint8_t *b)
{
   int worst = 0;

   for (int channel = 0; channel < 3; channel++) {
      int error = abs(a[channel] - b[channel]);
      worst = error > worst ? error : worst;
   }
   return worst;
}

/* The best match in b, at most one pixel away, for a pixel of a. */
static int
nearby_error(const uint8_t *a, const uint8_t *b, const png_image *image,
             size_t pixel)
{
   int best = 255;

   for (int i = 0; i < 9; i++) {
      /* Off the left or top edge, these wrap round to huge values. */
      size_t x = pixel % image->width + i % 3 - 1;
      size_t y = pixel / image->width + i / 3 - 1;

      if (x < image->width && y < image->height) {
         int error = pixel_error(&a[4 * pixel], &b[4 * (y * image->width + x)]);
         best = error < best ? error : best;
      }
   }
   return best;
}

int
main(int argc, char **argv)
{
   const bool nearby = argc == 4 && !strcmp(argv[3], "--nearby");

   if (argc != 3 && !nearby)
      app_fail("usage: picture-diff A.png B.png [--nearby]");

   png_image first, second;
   uint8_t *a = load(argv[1], &first), *b = load(argv[2], &second);
   if (first.width != second.width || first.height != second.height)
      app_fail("the pictures differ in size");

   size_t count = (size_t)first.width * first.height;
   double total = 0, outliers = 0;
   bool blank = true;

   for (size_t i = 0; i < count; i++) {
      int error = pixel_error(&a[4 * i], &b[4 * i]);

      if (nearby) {
         int there = nearby_error(a, b, &first, i);
         int back = nearby_error(b, a, &first, i);
         error = there > back ? there : back;
      }
      total += error;
      outliers += error > OUTLIER_ERROR;
      blank &= pixel_error(a, &a[4 * i]) == 0;
   }

   printf("{\"mean_error\": %.4f, \"outliers\": %.6f, \"blank\": %s}\n",
          total / (double)count, outliers / (double)count,
          blank ? "true" : "false");
   free(a);
   free(b);
   return EXIT_SUCCESS;
}
