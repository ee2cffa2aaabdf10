/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Works on the gallery's PNG files: tiles them as a contact sheet, or compares
 * two.
 */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <png.h>

#include "gallery.h"

#define PIXELS  (GALLERY_WIDTH * GALLERY_HEIGHT)
#define COLUMNS 5
#define SHRINK  2

/* Filters and the edges of patterns may differ this much between drivers. */
#define CHANNEL_TOLERANCE 4
#define MAX_DIFFERING     0.002

static uint8_t *
read_picture(const char *path)
{
   png_image image = {.version = PNG_IMAGE_VERSION};
   uint8_t *pixels = app_alloc(PIXELS, 3);

   if (!png_image_begin_read_from_file(&image, path))
      app_fail("cannot read %s: %s", path, image.message);
   if (image.width != GALLERY_WIDTH || image.height != GALLERY_HEIGHT)
      app_fail("%s is not %dx%d", path, GALLERY_WIDTH, GALLERY_HEIGHT);

   image.format = PNG_FORMAT_RGB;
   if (!png_image_finish_read(&image, NULL, pixels, 0, NULL))
      app_fail("cannot read %s: %s", path, image.message);
   return pixels;
}

static void
shrink(const uint8_t *picture, uint8_t *tile, size_t tile_stride)
{
   for (int y = 0; y < GALLERY_HEIGHT; y += SHRINK) {
      for (int i = 0; i < 3 * GALLERY_WIDTH / SHRINK; i++) {
         const uint8_t *corner =
            &picture[3 * (y * GALLERY_WIDTH + i / 3 * SHRINK) + i % 3];
         int sum = 0;
         for (int j = 0; j < SHRINK * SHRINK; j++)
            sum += corner[3 * (j / SHRINK * GALLERY_WIDTH + j % SHRINK)];
         tile[y / SHRINK * tile_stride + i] = sum / (SHRINK * SHRINK);
      }
   }
}

static void
write_sheet(const char *path, char **names, int count)
{
   const int width = GALLERY_WIDTH / SHRINK, height = GALLERY_HEIGHT / SHRINK;
   png_image image = {
      .version = PNG_IMAGE_VERSION,
      .width = width * (count < COLUMNS ? count : COLUMNS),
      .height = height * ((count + COLUMNS - 1) / COLUMNS),
      .format = PNG_FORMAT_RGB,
   };
   size_t stride = (size_t)3 * image.width;
   uint8_t *sheet = app_alloc(image.height, stride);

   for (int i = 0; i < count; i++) {
      uint8_t *picture = read_picture(names[i]);
      shrink(picture,
             &sheet[i / COLUMNS * height * stride + i % COLUMNS * width * 3],
             stride);
      free(picture);
   }
   if (!png_image_write_to_file(&image, path, 0, sheet, 0, NULL))
      app_fail("cannot write %s: %s", path, image.message);
   free(sheet);
}

static bool
differ(const uint8_t *a, const uint8_t *b)
{
   return abs(a[0] - b[0]) > CHANNEL_TOLERANCE ||
          abs(a[1] - b[1]) > CHANNEL_TOLERANCE ||
          abs(a[2] - b[2]) > CHANNEL_TOLERANCE;
}

/* Two empty pictures are no match. */
static bool
match(const char *first, const char *second)
{
   uint8_t *a = read_picture(first), *b = read_picture(second);
   int differing = 0, drawn = 0;

   for (int i = 0; i < PIXELS; i++) {
      differing += differ(&a[3 * i], &b[3 * i]);
      drawn += differ(&a[3 * i], a);
   }
   printf("%s: %d of %d pixels differ\n", first, differing, PIXELS);
   free(a);
   free(b);
   return differing <= MAX_DIFFERING * PIXELS && drawn > PIXELS / 10;
}

int
main(int argc, char **argv)
{
   if (argc == 4 && strcmp(argv[1], "compare") == 0)
      return match(argv[2], argv[3]) ? EXIT_SUCCESS : EXIT_FAILURE;
   if (argc < 4 || strcmp(argv[1], "sheet") != 0)
      app_fail("usage: pictures sheet OUT.png IN.png... | compare A.png B.png");

   write_sheet(argv[2], argv + 3, argc - 3);
   return EXIT_SUCCESS;
}
