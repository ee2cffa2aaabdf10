/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Draws random meshes that cover the whole target exactly once, and checks
 * with the stencil buffer that every sample was hit exactly once.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/noise.h"
#include "common/program.h"
#include "common/target.h"

#define EXIT_SKIPPED 77
#define SEEDS        12

/* Powers of two, so that a vertex can lie exactly on a pixel centre. */
#define WIDTH  128
#define HEIGHT 128

struct vertex {
   float x, y, z, w;
};

/* A grid of vertices whose cells never fold over, even once snapped. */
struct sheet {
   int columns, rows;
   struct vertex *vertices;
};

static struct sheet
sheet_create(int columns, int rows)
{
   return (struct sheet){
      columns, rows,
      app_alloc((size_t)(columns + 1) * (rows + 1), sizeof(struct vertex))};
}

static struct vertex *
sheet_at(const struct sheet *sheet, int column, int row)
{
   return &sheet->vertices[row * (sheet->columns + 1) + column];
}

/* From pixels, counted from the middle of the target. */
static struct vertex
at_pixel(float x, float y, float w)
{
   return (struct vertex){2 * x / WIDTH * w, 2 * y / HEIGHT * w, 0, w};
}

/* Jittered cells, turned about a vertex that is on the target. */
static struct sheet
turned_grid(uint32_t *seed, float cell)
{
   const int half = (int)ceilf(110 / cell) + 1;
   struct sheet sheet = sheet_create(2 * half, 2 * half);
   float angle = noise_uniform(seed, 0, 2 * PI);
   float c = cell * cosf(angle), s = cell * sinf(angle);
   float shift = noise_uniform(seed, -10, 10);

   for (int row = -half; row <= half; row++) {
      for (int column = -half; column <= half; column++) {
         float reach = row || column ? 0.2f : 0;
         float u = (float)column + noise_uniform(seed, -reach, reach);
         float v = (float)row + noise_uniform(seed, -reach, reach);

         *sheet_at(&sheet, column + half, row + half) =
            at_pixel(shift + c * u - s * v, s * u + c * v - shift,
                     noise_uniform(seed, 0.5f, 4));
      }
   }
   return sheet;
}

static struct sheet
ordinary(uint32_t *seed)
{
   return turned_grid(seed, noise_uniform(seed, 3, 90));
}

static struct sheet
tiny(uint32_t *seed)
{
   return turned_grid(seed, noise_uniform(seed, 0.6f, 1.5f));
}

/* Inside any guard band, across its edge, and far outside it. */
static struct sheet
huge(uint32_t *seed)
{
   return turned_grid(seed, powf(10, noise_uniform(seed, 2.5f, 6.5f)));
}

/* Vertices on pixel centres and corners, so that the fill rule decides. */
static struct sheet
ties(uint32_t *seed)
{
   const int cell = (int)noise_uniform(seed, 3, 9), half = WIDTH / 2 / cell + 2;
   struct sheet sheet = sheet_create(2 * half, 2 * half);

   for (int row = -half; row <= half; row++) {
      for (int column = -half; column <= half; column++) {
         float dx = floorf(noise_uniform(seed, 0, 3)) / 2;
         float dy = floorf(noise_uniform(seed, 0, 3)) / 2;

         *sheet_at(&sheet, column + half, row + half) =
            at_pixel((float)(column * cell) + dx, (float)(row * cell) + dy, 1);
      }
   }
   return sheet;
}

/* Long, thin triangles around one point. */
static struct sheet
slivers(uint32_t *seed)
{
   struct sheet sheet = sheet_create((int)noise_uniform(seed, 300, 1500), 1);
   float x = noise_uniform(seed, -30, 30), y = noise_uniform(seed, -30, 30);

   for (int i = 0; i <= sheet.columns; i++) {
      float angle = 2 * PI * (float)(i % sheet.columns) / (float)sheet.columns;

      *sheet_at(&sheet, i, 0) = at_pixel(x, y, 1);
      *sheet_at(&sheet, i, 1) =
         at_pixel(x + 160 * cosf(angle), y + 160 * sinf(angle), 1);
   }
   return sheet;
}

static struct vertex
project(const struct mat4 *camera, struct vec3 p)
{
   float clip[4];

   for (int i = 0; i < 4; i++) {
      clip[i] = camera->m[i] * p.x + camera->m[4 + i] * p.y +
                camera->m[8 + i] * p.z + camera->m[12 + i];
   }
   return (struct vertex){clip[0], clip[1], clip[2], clip[3]};
}

/* A lumpy shell around the eye. Its triangles cross the near plane, and some
 * have vertices behind the eye.
 */
static struct sheet
clipped(uint32_t *seed)
{
   int rows = (int)noise_uniform(seed, 2, 7);
   struct sheet sheet = sheet_create((int)noise_uniform(seed, 4, 9), rows);
   float tilt = noise_uniform(seed, -2, 2);
   struct mat4 camera = mat4_multiply(
      mat4_perspective(2.2f, 1, 0.01f, 100),
      mat4_rotate(noise_uniform(seed, 0, 2 * PI), vec3(1, tilt, 0.5f)));

   for (int row = 0; row <= rows; row++) {
      bool pole = row == 0 || row == rows;
      float latitude = PI * (float)row / (float)rows;

      for (int column = 0; column < sheet.columns; column++) {
         float longitude = 2 * PI * (float)column / (float)sheet.columns;
         float radius = pole ? 3 : noise_uniform(seed, 1, 8);
         float ring = pole ? 0 : radius * sinf(latitude);

         *sheet_at(&sheet, column, row) = project(
            &camera, vec3(ring * cosf(longitude), radius * cosf(latitude),
                          ring * sinf(longitude)));
      }
      *sheet_at(&sheet, sheet.columns, row) = *sheet_at(&sheet, 0, row);
   }
   return sheet;
}

/* Splits each cell along a random diagonal, with random windings. */
static GLuint *
triangulate(const struct sheet *sheet, uint32_t *seed)
{
   const GLuint above = sheet->columns + 1;
   const GLuint around[] = {0, 1, above + 1, above};
   const int cells = sheet->columns * sheet->rows;
   GLuint *indices = app_alloc(cells, 6 * sizeof(*indices)), *next = indices;

   for (int cell = 0; cell < cells; cell++) {
      GLuint base = cell + cell / sheet->columns;
      int start = (int)noise_uniform(seed, 0, 4);

      for (int half = 0; half < 2; half++, start += 2) {
         bool reverse = noise_uniform(seed, 0, 1) < 0.5f;

         for (int k = 0; k < 3; k++)
            *next++ = base + around[(start + (reverse ? 2 - k : k)) % 4];
      }
   }
   return indices;
}

static void
draw_sheet(const struct sheet *sheet, const GLuint *indices)
{
   glVertexAttribPointer(ATTRIBUTE_POSITION, 4, GL_FLOAT, GL_FALSE, 0,
                         sheet->vertices);
   glDrawElements(GL_TRIANGLES, 6 * sheet->columns * sheet->rows,
                  GL_UNSIGNED_INT, indices);
}

/* Whitens the samples that were hit once. Any other darkens its pixel. */
static int
count_wrong_pixels(const struct target *target, const struct sheet *sheet,
                   const GLuint *indices, int repeats)
{
   static const float cover[] = {-1, -1, 3, -1, -1, 3};
   int wrong = 0;

   glClear(GL_COLOR_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
   glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
   glStencilFunc(GL_ALWAYS, 0, 0xff);
   glStencilOp(GL_INCR, GL_INCR, GL_INCR);
   for (int i = 0; i < repeats; i++)
      draw_sheet(sheet, indices);

   glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
   glStencilFunc(GL_EQUAL, 1, 0xff);
   glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
   glVertexAttribPointer(ATTRIBUTE_POSITION, 2, GL_FLOAT, GL_FALSE, 0, cover);
   glDrawArrays(GL_TRIANGLES, 0, 3);

   uint8_t *pixels = target_read(target);
   for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++)
      wrong += pixels[4 * i] != 255;
   free(pixels);
   return wrong;
}

static const struct kind {
   const char *name;
   struct sheet (*create)(uint32_t *seed);
} kinds[] = {
   {"ordinary", ordinary}, {"tiny", tiny},       {"huge", huge},
   {"ties", ties},         {"slivers", slivers}, {"clipped", clipped},
};

static bool
check(const struct target *target, const struct kind *kind, uint32_t number)
{
   uint32_t seed = number;
   struct sheet sheet = kind->create(&seed);
   GLuint *indices = triangulate(&sheet, &seed);
   int wrong = count_wrong_pixels(target, &sheet, indices, 1);

   if (wrong)
      printf("%s, seed %u: %d pixels are wrong\n", kind->name, number, wrong);

   /* The method must notice both a mesh that is missing and one drawn twice. */
   for (int repeats = 0; number == 0 && repeats <= 2; repeats += 2) {
      if (count_wrong_pixels(target, &sheet, indices, repeats) == 0)
         app_fail("%d layers of a mesh were counted as one", repeats);
   }
   free(indices);
   free(sheet.vertices);
   return wrong == 0;
}

int
main(int argc, char **argv)
{
   if (argc != 2 || strlen(argv[1]) != 1 || !strchr("0248", argv[1][0]))
      app_fail("usage: watertight 0|2|4|8 (samples a pixel)");
   if (!app_open(21, APP_COMPATIBILITY))
      app_fail("the driver lacks OpenGL 2.1");

   GLint samples = argv[1][0] - '0', max_samples = 0;
   glGetIntegerv(GL_MAX_SAMPLES, &max_samples);
   if (samples > max_samples)
      return EXIT_SKIPPED;

   struct target target = target_create(WIDTH, HEIGHT, samples);
   bool good = true;

   program_create("attribute vec4 position;\n"
                  "void main() { gl_Position = position; }\n",
                  "void main() { gl_FragColor = vec4(1.0); }\n");
   glEnableVertexAttribArray(ATTRIBUTE_POSITION);
   glEnable(GL_STENCIL_TEST);

   for (size_t i = 0; i < APP_COUNT(kinds); i++) {
      for (uint32_t seed = 0; seed < SEEDS; seed++)
         good &= check(&target, &kinds[i], seed);
   }
   app_check_errors("the test");
   app_close();
   return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
