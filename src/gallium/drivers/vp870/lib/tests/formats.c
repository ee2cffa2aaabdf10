/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Holds the conversions of every format to Mesa's own, which run on the host. */

#include "lib/tests/rig.h"
#include "lib/vp870_nir_format.h"

#define PIXEL_WORD 0
#define RGBA_WORD  4

static unsigned failures;

static void
fail(enum pipe_format format, const char *what, uint32_t got, uint32_t expected)
{
   if (failures++ < 40)
      printf("%s: %s gives %#x, not %#x\n", util_format_name(format), what, got,
             expected);
}

/* Unpacks the input pixel, and packs the result again. */
static void
build(struct rig *rig, enum pipe_format format)
{
   struct vp870_pixel pixel;

   rig_begin(rig);

   for (unsigned i = 0; i < 4; i++)
      pixel.words[i] = rig_input(rig, PIXEL_WORD + i, 1);

   nir_def *rgba = vp870_nir_unpack(&rig->b, format, &pixel);

   rig_output(rig, RGBA_WORD, rgba);

   if (vp870_format_can_pack(format)) {
      pixel = vp870_nir_pack(&rig->b, format, rgba);

      for (unsigned i = 0; i < 4 && pixel.words[i]; i++)
         rig_output(rig, PIXEL_WORD + i, pixel.words[i]);
   }
}

static void
host_unpack(enum pipe_format format, union fi (*words)[VP870_LANES],
            unsigned lane, union fi *rgba)
{
   const uint32_t pixel[4] = {words[0][lane].ui, words[1][lane].ui,
                              words[2][lane].ui, words[3][lane].ui};
   uint8_t stencil;

   if (!util_format_is_depth_or_stencil(format)) {
      util_format_unpack_rgba(format, rgba, pixel, 1);
   } else if (vp870_format_is_integer(format)) {
      util_format_unpack_s_8uint(format, &stencil, pixel, 1);
      rgba[0].ui = stencil;
   } else {
      util_format_unpack_z_float(format, &rgba[0].f, pixel, 1);
   }
}

static bool
agree(enum pipe_format format, union fi x, union fi y, float tolerance)
{
   if (vp870_format_is_integer(format))
      return x.ui == y.ui;

   /* Mesa lets the least snorm fall below -1, which GL does not. */
   if (util_format_is_snorm(format) ||
       util_format_description(format)->is_mixed)
      y.f = x.f == -1 ? MAX2(y.f, -1) : y.f;

   return x.f == y.f || (isnan(x.f) && isnan(y.f)) ||
          fabsf(x.f - y.f) <= tolerance * fabsf(y.f);
}

static bool
has_wide_fraction(enum pipe_format format)
{
   const struct util_format_channel_description *c =
      &util_format_description(format)->channel[0];

   return c->size == 32 && !c->pure_integer &&
          c->type != UTIL_FORMAT_TYPE_FLOAT;
}

static void
check_lane(struct rig *rig, enum pipe_format format, unsigned lane)
{
   const bool is_color = vp870_format_can_pack(format);
   const float tolerance = util_format_is_srgb(format) ? 2e-3f : 3e-7f;
   union fi expected[4], repacked[4];

   host_unpack(format, &rig->inputs[PIXEL_WORD], lane, expected);

   if (is_color)
      host_unpack(format, &rig->outputs[PIXEL_WORD], lane, repacked);

   for (unsigned i = 0; i < (is_color ? 4 : 1); i++) {
      const union fi got = rig->outputs[RGBA_WORD + i][lane];

      if (!agree(format, got, expected[i], tolerance))
         fail(format, "unpacking", got.ui, expected[i].ui);

      if (is_color && !agree(format, repacked[i], expected[i],
                             has_wide_fraction(format) ? 3e-7f : 0))
         fail(format, "a round trip", repacked[i].ui, expected[i].ui);
   }
}

static void
check_format(enum pipe_format format)
{
   struct rig rig;

   build(&rig, format);

   /* Every value of every byte, then random pixels. */
   for (unsigned first = 0; first < 1024; first += VP870_LANES) {
      for (unsigned lane = 0; lane < VP870_LANES; lane++) {
         for (unsigned i = 0; i < 4; i++) {
            rig.inputs[PIXEL_WORD + i][lane].ui =
               first < 256 ? (first + lane) * 0x01010101 : rig_random();
         }
      }

      rig_run(&rig);

      for (unsigned lane = 0; lane < VP870_LANES; lane++)
         check_lane(&rig, format, lane);
   }

   rig_end(&rig);
}

/* A depth that is read and written again must not move. */
static void
check_depth24_round_trip(void)
{
   const enum pipe_format format = PIPE_FORMAT_Z24X8_UNORM;
   struct rig rig;

   build(&rig, format);

   for (uint32_t first = 0; first < 1 << 24; first += 256 * VP870_LANES) {
      for (unsigned lane = 0; lane < VP870_LANES; lane++)
         rig.inputs[PIXEL_WORD][lane].ui = first + lane * 273;

      rig_run(&rig);

      for (unsigned lane = 0; lane < VP870_LANES; lane++) {
         uint32_t got = lrintf(rig.outputs[RGBA_WORD][lane].f * 0xffffff);

         if (got != rig.inputs[PIXEL_WORD][lane].ui)
            fail(format, "a round trip", got, rig.inputs[PIXEL_WORD][lane].ui);
      }
   }

   rig_end(&rig);
}

static void
check_packing(enum pipe_format format, const union fi rgba[4],
              uint32_t expected)
{
   struct rig rig;

   rig_begin(&rig);
   rig_output(
      &rig, PIXEL_WORD,
      vp870_nir_pack(&rig.b, format, rig_input(&rig, RGBA_WORD, 4)).words[0]);

   for (unsigned i = 0; i < 4; i++)
      rig.inputs[RGBA_WORD + i][0] = rgba[i];

   rig_run(&rig);

   if (rig.outputs[PIXEL_WORD][0].ui != expected)
      fail(format, "clamping", rig.outputs[PIXEL_WORD][0].ui, expected);

   rig_end(&rig);
}

static bool
host_can_unpack(enum pipe_format format)
{
   const struct util_format_unpack_description *unpack =
      util_format_unpack_description(format);

   /* Mesa's functions for this one are traps. */
   if (format == PIPE_FORMAT_Z16_UNORM_S8_UINT)
      return false;

   return unpack && (unpack->unpack_rgba || unpack->unpack_z_float ||
                     unpack->unpack_s_8uint);
}

int
main(void)
{
   const union fi floats[4] = {{.f = 1e9f}, {.f = -3}, {.f = NAN}, {.f = 0.5f}};
   const union fi integers[4] = {{.i = 300}, {.i = -300}, {.i = -1}, {.i = 5}};
   unsigned checked = 0;

   for (enum pipe_format format = 0; format < PIPE_FORMAT_COUNT; format++) {
      if (vp870_format_can_unpack(format) && host_can_unpack(format)) {
         check_format(format);
         checked++;
      }
   }

   check_depth24_round_trip();
   check_packing(PIPE_FORMAT_R8G8B8A8_UNORM, floats, 0x800000ff);
   check_packing(PIPE_FORMAT_R8G8B8A8_SRGB, floats, 0x800000ff);
   check_packing(PIPE_FORMAT_R8G8B8A8_SNORM, floats, 0x4000817f);
   check_packing(PIPE_FORMAT_R11G11B10_FLOAT, floats, 0xf84007bf);
   check_packing(PIPE_FORMAT_R8G8B8A8_SINT, integers, 0x05ff807f);
   check_packing(PIPE_FORMAT_R8G8B8A8_UINT, integers, 0x05ffffff);

   printf("%u formats, %u failures\n", checked, failures);
   return failures || checked < 200;
}
