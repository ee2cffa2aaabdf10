/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Checks that GL_OVR_multiview2 draws each view, and only those, to its layer.
 * Debian 12's piglit has no test of it.
 */

#include <EGL/egl.h>
#include <stdint.h>
#include <stdlib.h>

#include "common/program.h"

#define WIDTH      96
#define LAYERS     6
#define FIRST_VIEW 2
#define VIEWS      3
#define COLUMN     (WIDTH / VIEWS)

#define UNTOUCHED 0x11111111u
#define CLEARED   0xff000000u

/* View k covers the k-th third of the picture. */
static const char vertex_shader[] =
   "#version 330\n"
   "#extension GL_OVR_multiview2 : require\n"
   "layout(num_views = 3) in;\n"
   "flat out float from_vertex;\n"
   "void main() {\n"
   "   float view = float(gl_ViewID_OVR);\n"
   "   vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
   "   corner.x = (corner.x + view) / 3.0;\n"
   "   gl_Position = vec4(2.0 * corner - 1.0, 0.0, 1.0);\n"
   "   from_vertex = 10.0 + view;\n"
   "}\n";

static const char fragment_shader[] =
   "#version 330\n"
   "#extension GL_OVR_multiview2 : require\n"
   "flat in float from_vertex;\n"
   "out vec4 colour;\n"
   "void main() {\n"
   "   colour = vec4(from_vertex, 20 + int(gl_ViewID_OVR), 0, 255) / 255.0;\n"
   "}\n";

static uint32_t
expected_pixel(unsigned layer, unsigned x)
{
   const unsigned view = layer - FIRST_VIEW;

   if (view >= VIEWS)
      return UNTOUCHED;
   return x / COLUMN == view ? CLEARED | (20 + view) << 8 | (10 + view)
                             : CLEARED;
}

int
main(void)
{
   static uint32_t pixels[LAYERS][WIDTH];
   GLuint texture, framebuffer, query, samples;

   if (!app_open(45, APP_COMPATIBILITY) ||
       !app_has_extension("GL_OVR_multiview2"))
      app_fail("the driver lacks OpenGL 4.5 or GL_OVR_multiview2");

   const PFNGLFRAMEBUFFERTEXTUREMULTIVIEWOVRPROC attach_views =
      (PFNGLFRAMEBUFFERTEXTUREMULTIVIEWOVRPROC)eglGetProcAddress(
         "glFramebufferTextureMultiviewOVR");

   glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
   glTextureStorage3D(texture, 1, GL_RGBA8, WIDTH, 1, LAYERS);
   glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                   &(uint32_t){UNTOUCHED});

   glGenFramebuffers(1, &framebuffer);
   glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
   attach_views(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, FIRST_VIEW,
                VIEWS);
   glViewport(0, 0, WIDTH, 1);
   glClearColor(0, 0, 0, 1);
   glClear(GL_COLOR_BUFFER_BIT);

   program_create(vertex_shader, fragment_shader);
   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
   glEndQuery(GL_SAMPLES_PASSED);

   glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
   glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV,
                     sizeof(pixels), pixels);
   app_check_errors("the test");

   if (samples != WIDTH)
      app_fail("the views have %u samples together, not %d", samples, WIDTH);

   for (unsigned layer = 0; layer < LAYERS; layer++) {
      for (unsigned x = 0; x < WIDTH; x++) {
         if (pixels[layer][x] != expected_pixel(layer, x)) {
            app_fail("pixel %u of layer %u is %08x, not %08x", x, layer,
                     pixels[layer][x], expected_pixel(layer, x));
         }
      }
   }

   app_close();
   return EXIT_SUCCESS;
}
