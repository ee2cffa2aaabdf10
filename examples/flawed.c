/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Draws a ring on a ball with a bug in its shader, for docs/debugging.md to
 * find: the side away from the light should be dim, and is black.
 */

#include <string.h>

#include "common/mesh.h"
#include "common/program.h"
#include "common/target.h"

#define WIDTH  640
#define HEIGHT 400

static const char vertex_shader[] =
   "#version 120\n"
   "uniform mat4 model_view, projection;\n"
   "attribute vec3 position, normal;\n"
   "varying vec3 eye_normal;\n"
   "void main() {\n"
   "   eye_normal = mat3(model_view) * normal;\n"
   "   gl_Position = projection * model_view * vec4(position, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "uniform vec3 paint;\n"
   "varying vec3 eye_normal;\n"
   "void main() {\n"
   "   float facing = dot(eye_normal, vec3(-0.8, 0.48, 0.36));\n"
   "   gl_FragColor = vec4(paint * (0.3 + 0.7 * sqrt(facing)), 1.0);\n"
   "}\n";

static void
draw(const char *label, GLuint program, mesh_surface surface, struct vec3 paint)
{
   struct mesh mesh = mesh_create(surface, 48, 24);

   glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 0,
                        GL_DEBUG_SEVERITY_NOTIFICATION, (GLsizei)strlen(label),
                        label);
   program_set_vec3(program, "paint", paint);
   mesh_draw(&mesh);
}

int
main(int argc, char **argv)
{
   if (argc != 2 || argv[1][0] == '-')
      app_fail("usage: %s OUTPUT.png", argv[0]);
   if (!app_open(21, APP_COMPATIBILITY) || !app_has_extension("GL_KHR_debug"))
      app_fail("the driver lacks OpenGL 2.1 with KHR_debug");

   struct target target = target_create(WIDTH, HEIGHT, 0);
   GLuint program = program_create(vertex_shader, fragment_shader);

   program_set_mat4(program, "projection",
                    mat4_perspective(0.62f, (float)WIDTH / HEIGHT, 1, 10));
   program_set_mat4(program, "model_view",
                    mat4_look_at(vec3(0, 1.6f, 3.8f), vec3(0, 0, 0)));
   glEnable(GL_DEPTH_TEST);
   glEnable(GL_CULL_FACE);
   glClearColor(0.8f, 0.84f, 0.9f, 1);
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);

   draw("ball", program, mesh_sphere, vec3(1, 0.6f, 0.2f));
   draw("ring", program, mesh_torus, vec3(0.3f, 0.6f, 1));

   app_check_errors("drawing");
   target_write_png(&target, argv[1]);
   app_close();
   return 0;
}
