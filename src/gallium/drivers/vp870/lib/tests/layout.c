/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Checks that no two images of a resource overlap, and the limits on size. */

#include <stdio.h>

#include "lib/vp870_layout.h"
#include "util/format/u_format.h"
#include "util/u_math.h"

static unsigned failures;

#define CHECK(condition)                                                       \
   do {                                                                        \
      if (!(condition)) {                                                      \
         printf("line %d: not %s\n", __LINE__, #condition);                    \
         failures++;                                                           \
      }                                                                        \
   } while (0)

static struct pipe_resource
texture(enum pipe_texture_target target, unsigned width, unsigned height,
        unsigned layers, unsigned last_level)
{
   return (struct pipe_resource){
      .target = target,
      .format = PIPE_FORMAT_R8G8B8A8_UNORM,
      .width0 = width,
      .height0 = height,
      .depth0 = target == PIPE_TEXTURE_3D ? layers : 1,
      .array_size = target == PIPE_TEXTURE_3D ? 1 : layers,
      .last_level = last_level,
   };
}

static void
check_disjoint(struct pipe_resource templ)
{
   struct vp870_layout layout;
   uint32_t end = 0;

   CHECK(vp870_layout_init(&layout, &templ, 0));

   for (unsigned i = 0; i <= templ.last_level; i++) {
      const uint32_t row = layout.levels[i].row_stride;
      const uint32_t image = row * u_minify(templ.height0, i);

      CHECK(layout.levels[i].offset >= end);
      CHECK(row >= u_minify(templ.width0, i) * 4);
      CHECK(row % 16 == 0 && row % 512 != 0);
      CHECK(layout.sample_stride >= image);
      CHECK(layout.levels[i].layer_stride >=
            image + (MAX2(templ.nr_samples, 1) - 1) * layout.sample_stride);

      end = layout.levels[i].offset + layout.levels[i].layer_stride *
                                         u_minify(templ.depth0, i) *
                                         templ.array_size;
   }

   CHECK(layout.size == end + 16);
}

int
main(void)
{
   struct pipe_resource templ = texture(PIPE_TEXTURE_2D_ARRAY, 100, 30, 3, 0);
   struct vp870_layout layout;

   CHECK(vp870_layout_init(&layout, &templ, 404));
   CHECK(layout.levels[0].row_stride == 404);

   templ.nr_samples = 8;
   check_disjoint(templ);
   check_disjoint(texture(PIPE_TEXTURE_2D, 1, 1, 1, 0));
   check_disjoint(texture(PIPE_TEXTURE_2D, 16384, 16384, 1, 14));
   check_disjoint(texture(PIPE_TEXTURE_CUBE, 256, 256, 6, 8));
   check_disjoint(texture(PIPE_TEXTURE_3D, 33, 7, 65, 6));

   templ = texture(PIPE_TEXTURE_2D_ARRAY, 16384, 16384, 2048, 0);
   CHECK(!vp870_layout_init(&layout, &templ, 0));

   templ = texture(PIPE_BUFFER, 5, 1, 1, 0);
   CHECK(vp870_layout_init(&layout, &templ, 0) && layout.size == 21);

   templ.width0 = UINT32_MAX;
   CHECK(!vp870_layout_init(&layout, &templ, 0));

   return failures != 0;
}
