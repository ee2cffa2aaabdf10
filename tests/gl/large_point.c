/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Checks that a point of the largest advertised size covers its whole square,
 * with coordinates that run from one side to the other.
 */

#include <stdlib.h>

#include "common/program.h"
#include "common/target.h"

int
main(void)
{
   GLfloat range[2];

   if (!app_open(21, APP_COMPATIBILITY))
      app_fail("the driver lacks OpenGL 2.1");

   glGetFloatv(GL_ALIASED_POINT_SIZE_RANGE, range);

   const int size = (int)range[1], side = size + 2;
   const struct target target = target_create(side, side, 0);

   program_create(
      "void main() { gl_Position = vec4(0.0, 0.0, 0.0, 1.0); }\n",
      "#version 120\n"
      "void main() { gl_FragColor = vec4(gl_PointCoord, 0, 1); }\n");
   glClear(GL_COLOR_BUFFER_BIT);
   glEnable(GL_POINT_SPRITE);
   glPointSize(range[1]);
   glBegin(GL_POINTS);
   glVertex2f(0, 0);
   glEnd();

   uint8_t(*pixels)[4] = (void *)target_read(&target);

   for (int i = 0; i < side * side; i++) {
      const int x = i % side - 1, y = i / side - 1;
      const bool is_inside = x >= 0 && x < size && y >= 0 && y < size;
      const int red = is_inside ? (2 * x + 1) * 255 / (2 * size) : 0;

      if (pixels[i][3] != 255 * is_inside || abs(pixels[i][0] - red) > 1)
         app_fail("pixel (%d, %d) of the point is wrong", x, y);
   }

   free(pixels);
   app_check_errors("the test");
   app_close();
   return EXIT_SUCCESS;
}
