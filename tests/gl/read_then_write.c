/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Checks that a draw which samples its own framebuffer sees nothing of later
 * draws and clears. It copies between opposite corners, in both directions, so
 * that a wrong order shows whichever bin runs first.
 */

#include <stdlib.h>

#include "common/app.h"
#include "common/target.h"

#define SIDE   512
#define CORNER 16

enum writer {
   DRAW,
   CLEAR,
   NUM_WRITERS
};

static void
fill_corner(enum writer writer, int at, float red)
{
   glEnable(GL_SCISSOR_TEST);
   glScissor(at, at, CORNER, CORNER);

   if (writer == CLEAR) {
      glClearColor(red, 0, 1 - red, 1);
      glClear(GL_COLOR_BUFFER_BIT);
   } else {
      glColor3f(red, 0, 1 - red);
      glRectf(-1, -1, 1, 1);
   }

   glDisable(GL_SCISSOR_TEST);
}

static void
check(const struct target *target, enum writer writer, int from, int to)
{
   fill_corner(writer, to, 0);
   fill_corner(writer, from, 1);

   /* A scaled blit is a draw, and not a copy of bytes. */
   glBlitFramebuffer(from, from, from + CORNER / 2, from + CORNER / 2, to, to,
                     to + CORNER, to + CORNER, GL_COLOR_BUFFER_BIT, GL_NEAREST);
   fill_corner(writer, from, 0);

   uint8_t(*pixels)[SIDE][4] = (void *)target_read(target);

   if (pixels[to][to][0] != 255 || pixels[from][from][2] != 255)
      app_fail("writer %d overtook the blit from %d to %d", writer, from, to);

   free(pixels);
}

int
main(void)
{
   if (!app_open(30, APP_COMPATIBILITY))
      app_fail("the driver lacks OpenGL 3.0");

   const struct target target = target_create(SIDE, SIDE, 0);

   /* The blit's framebuffer is then the same as the other draws'. */
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT,
                             GL_RENDERBUFFER, 0);

   for (enum writer writer = 0; writer < NUM_WRITERS; writer++) {
      check(&target, writer, 0, SIDE - CORNER);
      check(&target, writer, SIDE - CORNER, 0);
   }

   app_check_errors("the test");
   app_close();
   return EXIT_SUCCESS;
}
