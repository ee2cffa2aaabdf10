/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Pictures keep a surface's own encoding: sRGB bytes are not converted. */

#include "tools/replay/picture.h"

#include <png.h>

#include "tools/tool.h"
#include "util/u_math.h"

struct picture
picture_create(uint32_t width, uint32_t height)
{
   return (struct picture){
      width, height, tool_allocated(calloc((size_t)width * height + 1, 4))};
}

static bool
can_convert(const struct util_format_description *description)
{
   const struct util_format_unpack_description *unpack =
      util_format_unpack_description(description->format);

   if (description->block.width != 1 || description->block.height != 1)
      return false;

   return util_format_has_depth(description) ? !!unpack->unpack_z_float
                                             : !!unpack->unpack_rgba;
}

enum pipe_format
picture_format(const struct vp870_packet_note *note)
{
   if (!note->picture.base || !note->width || !note->height ||
       MAX2(note->width, note->height) > VP870_MAX_EXTENT)
      return PIPE_FORMAT_NONE;

   for (unsigned format = 1; format < PIPE_FORMAT_COUNT; format++) {
      const struct util_format_description *description =
         util_format_description(format);

      if (description && description->short_name &&
          !strncmp(description->short_name, note->text, sizeof(note->text)) &&
          description->block.bits == 8ull * note->picture.pixel_bytes &&
          can_convert(description))
         return util_format_linear(format);
   }

   return PIPE_FORMAT_NONE;
}

static void
convert_pixel(enum pipe_format format, const void *from, uint8_t to[4])
{
   union fi rgba[4] = {[3].f = 1};

   if (util_format_has_depth(util_format_description(format))) {
      util_format_unpack_z_float(format, &rgba[0].f, from, 1);
      rgba[1] = rgba[2] = rgba[0];
   } else {
      util_format_unpack_rgba(format, rgba, from, 1);
   }

   for (unsigned c = 0; c < 4; c++) {
      to[c] = util_format_is_pure_uint(format)   ? MIN2(rgba[c].ui, 255)
              : util_format_is_pure_sint(format) ? CLAMP(rgba[c].i, 0, 255)
                                                 : float_to_ubyte(rgba[c].f);
   }
}

void
picture_convert_row(enum pipe_format format, const void *from, uint8_t (*to)[4],
                    unsigned width)
{
   if (util_format_is_rgba8_variant(util_format_description(format)) &&
       util_format_is_unorm(format)) {
      util_format_unpack_description(format)->unpack_rgba_8unorm(to[0], from,
                                                                 width);
      return;
   }

   for (size_t x = 0; x < width; x++)
      convert_pixel(format,
                    (const char *)from + x * util_format_get_blocksize(format),
                    to[x]);
}

struct picture
picture_read(struct player *player, const struct vp870_packet_note *recorded)
{
   const enum pipe_format format = picture_format(recorded);
   struct vp870_packet_note note = *recorded;

   if (format == PIPE_FORMAT_NONE)
      return (struct picture){0};

   player_finish(player);
   reader_relocate_note(&player->reader, &note);

   const struct picture picture = picture_create(note.width, note.height);
   const char *base = vp870_pointer(note.picture.base);

   for (ptrdiff_t y = 0; y < note.height; y++) {
      const ptrdiff_t row = note.bottom_up ? note.height - 1 - y : y;

      picture_convert_row(format, base + row * (int32_t)note.picture.row_stride,
                          &picture.pixels[y * note.width], note.width);
   }

   return picture;
}

void *
picture_encode(const struct picture *picture, bool keeps_alpha, size_t *size)
{
   const size_t count = (size_t)picture->width * picture->height,
                channels = 3 + keeps_alpha;
   uint8_t *packed = tool_allocated(malloc(count * channels));
   png_image image = {
      .version = PNG_IMAGE_VERSION,
      .width = picture->width,
      .height = picture->height,
      .format = keeps_alpha ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB,
   };
   png_alloc_size_t capacity = PNG_IMAGE_PNG_SIZE_MAX(image);
   void *file = tool_allocated(malloc(capacity));

   for (size_t i = 0; i < count; i++)
      memcpy(packed + i * channels, picture->pixels[i], channels);

   if (!png_image_write_to_memory(&image, file, &capacity, false, packed, 0,
                                  NULL))
      tool_fail("cannot make a PNG file: %s", image.message);

   free(packed);
   *size = capacity;
   return file;
}
