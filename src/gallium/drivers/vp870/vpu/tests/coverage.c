/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Which samples triangles and lines cover, against a plain statement of the
 * rules.
 */

#include <float.h>
#include <math.h>

#include "vpu/tests/rig.h"

#define SUBPIXELS 256
#define GRID      24

struct point {
   int64_t x, y; /* in subpixels */
};

static int64_t
cross(struct point a, struct point b, struct point c)
{
   return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

/* The fill rule amounts to moving the sample a hair to the right, and by much
 * less than that down or up.
 */
static bool
contains(const struct point v[3], struct point sample, bool bottom_rule)
{
   struct point right = {sample.x + 1, sample.y};
   struct point aside = {sample.x, sample.y + (bottom_rule ? -1 : 1)};
   int64_t area = cross(v[0], v[1], v[2]);

   for (unsigned k = 0; k < 3; k++) {
      int64_t side = cross(v[k], v[(k + 1) % 3], sample);

      side = side ? side : cross(v[k], v[(k + 1) % 3], right);
      side = side ? side : cross(v[k], v[(k + 1) % 3], aside);
      if (!area || (side < 0) != (area < 0))
         return false;
   }

   return true;
}

static void
subtract_triangle(struct rig *rig, const struct point v[3])
{
   const struct vp870_framebuffer *fb = &rig->framebuffer;
   struct vp870_rect scissor = rig->viewport.scissor;
   bool bottom_rule = rig->raster.flags & VP870_RASTER_BOTTOM_EDGE_RULE;
   int64_t top = MIN3(v[0].y, v[1].y, v[2].y) / SUBPIXELS - 1;
   int64_t bottom = MAX3(v[0].y, v[1].y, v[2].y) / SUBPIXELS + 2;

   for (int64_t y = MAX2(top, scissor.min_y); y < MIN2(bottom, scissor.max_y);
        y++) {
      for (int64_t x = scissor.min_x; x < scissor.max_x; x++) {
         for (unsigned s = 0; s < fb->samples; s++) {
            struct point sample = {
               x * SUBPIXELS + (fb->samples > 1 ? fb->sample_x[s] : 8) * 16,
               y * SUBPIXELS + (fb->samples > 1 ? fb->sample_y[s] : 8) * 16,
            };

            rig->color[s][y][x] -= contains(v, sample, bottom_rule);
         }
      }
   }
}

static void
check_every_sample(const struct rig *rig, uint32_t value, const char *what)
{
   for (unsigned i = 0; i < rig->framebuffer.samples * RIG_HEIGHT; i++) {
      const uint32_t *row = rig->color[i / RIG_HEIGHT][i % RIG_HEIGHT];

      for (unsigned x = 0; x < RIG_WIDTH; x++) {
         CHECK(row[x] == value, "%s: sample %u of (%u, %u) is %d", what,
               i / RIG_HEIGHT, x, i % RIG_HEIGHT, (int)row[x]);
      }
   }
}

/* Most corners are on a coarse grid, so that many samples lie on edges. */
static void
check_fill_rule(unsigned samples, bool bottom_rule)
{
   enum {
      COUNT = 1500
   };
   static const int reaches[] = {1, 1, 2, 2, 3, 5, 5, 9, 20, 70, 3000};
   static struct point points[COUNT][3];
   static struct rig_vertex vertices[COUNT][3];
   struct rig rig;

   rig_begin(&rig, samples);
   if (bottom_rule) {
      rig.raster.flags |= VP870_RASTER_BOTTOM_EDGE_RULE;
      rig.viewport.scissor = (struct vp870_rect){5, 3, 190, 130};
   }

   for (unsigned i = 0; i < COUNT; i++) {
      int reach = reaches[rig_random(0, i % 8 ? 8 : 10)] * SUBPIXELS;
      int x = rig_random(-4, RIG_WIDTH + 4), y = rig_random(-4, RIG_HEIGHT + 4);
      int grid = (int[]){-128, -16, -1}[i % 3];

      for (unsigned k = 0; k < 3; k++) {
         struct point *p = &points[i][k];

         p->x = x * SUBPIXELS + (rig_random(-reach, reach) & grid);
         p->y = y * SUBPIXELS + (rig_random(-reach, reach) & grid);
         vertices[i][k] = (struct rig_vertex){(float)p->x / SUBPIXELS,
                                              (float)p->y / SUBPIXELS, 0, 1};
      }
   }

   rig_set_vertices(&rig, vertices[0], 3 * COUNT);
   rig_draw(&rig, VP870_TRIANGLES, 0, 3 * COUNT);
   rig_finish(&rig);

   for (unsigned i = 0; i < COUNT; i++)
      subtract_triangle(&rig, points[i]);
   check_every_sample(&rig, 0, "drawn less expected");
   rig_end(&rig);
}

static void
test_fill_rule(void)
{
   for (unsigned samples = 1; samples <= VP870_MAX_SAMPLES; samples *= 2) {
      check_fill_rule(samples, false);
      check_fill_rule(samples, true);
   }
}

/* The outer corners lie far outside the guard band. */
static float
grid_line(unsigned i, float size)
{
   if (i == 0 || i == GRID)
      return i ? 1e6f : -1e6f;
   return ((float)i + (float)rig_random(-200, 200) / 1000) * size / GRID;
}

/* Draws a mesh on both sides of a clip plane in turn. */
static void
test_watertight(void)
{
   struct rig_vertex corners[GRID + 1][GRID + 1], strips[GRID][GRID + 1][2];
   struct vp870_clip_planes planes = {{{0.9f, -1.1f, 0, -0.07f}}};
   struct rig rig;

   rig_begin(&rig, 4);
   for (unsigned i = 0; i < (GRID + 1) * (GRID + 1); i++) {
      unsigned row = i / (GRID + 1), column = i % (GRID + 1);
      float w = (float)rig_random(100, 900) / 300;
      float x = grid_line(column, RIG_WIDTH), y = grid_line(row, RIG_HEIGHT);

      corners[row][column] = (struct rig_vertex){x * w, y * w, 0, w};
      if (row) {
         strips[row - 1][column][0] = corners[row - 1][column];
         strips[row - 1][column][1] = corners[row][column];
      }
   }
   rig_set_vertices(&rig, strips[0][0], GRID * (GRID + 1) * 2);
   rig.state.clip_planes = vp870_address(&planes);

   for (unsigned pass = 0; pass < 3; pass++) {
      rig.raster.clip_enable = pass > 0;
      for (unsigned row = 0; row < GRID; row++)
         rig_draw(&rig, VP870_TRIANGLE_STRIP, row * 2 * (GRID + 1),
                  2 * (GRID + 1));
      rig_finish(&rig);

      if (pass == 1)
         CHECK(rig.color[0][130][9] == 1 && rig.color[0][9][190] == 2, "clip");
      else
         check_every_sample(&rig, pass / 2 + 1, "times drawn");

      for (unsigned k = 0; k < 4; k++)
         planes.planes[0][k] *= pass ? -1 : 1;
   }

   rig_end(&rig);
}

static void
test_wild_positions(void)
{
   enum {
      COUNT = 1200
   };
   static const float wild[] = {NAN,    INFINITY, -INFINITY, FLT_MAX, -FLT_MAX,
                                1e-40f, 1e-30f,   1e20f,     0,       -1};
   struct rig_vertex vertices[COUNT];
   struct rig rig;

   rig_begin(&rig, 1);
   for (unsigned i = 0; i < COUNT; i++) {
      float words[4] = {rig_random(0, RIG_WIDTH), rig_random(0, RIG_HEIGHT), 0,
                        1};

      for (int k = rig_random(0, 2); k > 0; k--)
         words[rig_random(0, 3)] = wild[rig_random(0, ARRAY_SIZE(wild) - 1)];
      memcpy(&vertices[i], words, sizeof(words));
   }
   rig_set_vertices(&rig, vertices, COUNT);

   for (unsigned type = VP870_POINTS; type <= VP870_TRIANGLE_STRIP; type++) {
      rig_clear(&rig, 0, 0);
      rig_draw(&rig, type, 0, COUNT);
      rig_finish(&rig);

      uint64_t total = 0;
      for (unsigned i = 0; i < RIG_WIDTH * RIG_HEIGHT; i++)
         total += rig.color[0][i / RIG_WIDTH][i % RIG_WIDTH];
      CHECK(total > 0, "the tame primitives of topology %u are drawn", type);
   }

   for (unsigned i = 0; i < COUNT; i += 2)
      vertices[i].y = wild[i / 2 % 3];
   rig_set_vertices(&rig, vertices, COUNT);
   rig_clear(&rig, 0, 0);
   rig_draw(&rig, VP870_LINE_STRIP, 0, COUNT);
   rig_draw(&rig, VP870_TRIANGLE_STRIP, 0, COUNT);
   rig_finish(&rig);
   check_every_sample(&rig, 0, "with a vertex that is not finite");
   rig_end(&rig);
}

/* A strip of many batches, with segments far shorter than a pixel, draws each
 * column once, and its stipple runs on.
 */
static void
check_line_strip(uint16_t pattern)
{
   enum {
      COUNT = 20001,
      COLUMNS = 200,
      FACTOR = 3
   };
   static struct rig_vertex vertices[COUNT];
   struct rig rig;

   rig_begin(&rig, 1);
   rig.raster.flags |= VP870_RASTER_LINE_STIPPLE;
   rig.raster.line_stipple_pattern = pattern;
   rig.raster.line_stipple_factor = FACTOR;

   for (unsigned i = 0; i < COUNT; i++) {
      float x = (float)(i * COLUMNS) / (COUNT - 1);

      vertices[i] = (struct rig_vertex){x + 0.5f, 20.5f + x / 5, 0, 1};
   }
   rig_set_vertices(&rig, vertices, COUNT);
   rig_draw(&rig, VP870_LINE_STRIP, 0, COUNT);
   rig_finish(&rig);

   for (unsigned x = 0; x < COLUMNS; x++)
      rig.color[0][20 + (x + 2) / 5][x] -= pattern >> (x / FACTOR % 16) & 1;
   check_every_sample(&rig, 0, "drawn less expected");
   rig_end(&rig);
}

static void
test_line_strips(void)
{
   check_line_strip(0xffff);
   check_line_strip(0x1c47);
}

int
main(void)
{
   setenv("VP870_THREADS", "3", 1);
   rig_for_each_executor(test_fill_rule);
   rig_for_each_executor(test_watertight);
   rig_for_each_executor(test_wild_positions);
   rig_for_each_executor(test_line_strips);
   return 0;
}
