/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Draws a procedural brick wall on a lit vase and saves it as a PNG. A plain
 * OpenGL 2.1 program: it runs on whichever driver EGL picks.
 */

#include <math.h>
#include <stdio.h>

#include "common/mesh.h"
#include "common/program.h"
#include "common/target.h"

#define WIDTH  1280
#define HEIGHT 720
#define FRAMES 20

static const char vertex_shader[] =
   "#version 120\n"
   "uniform mat4 model_view, projection;\n"
   "attribute vec3 position, normal;\n"
   "attribute vec2 texcoord;\n"
   "varying vec3 eye_position, eye_normal;\n"
   "varying vec2 wall;\n"
   "void main() {\n"
   "   vec4 eye = model_view * vec4(position, 1.0);\n"
   "   eye_position = eye.xyz;\n"
   "   eye_normal = mat3(model_view) * normal;\n"
   "   wall = texcoord * vec2(18.0, 26.0);\n"
   "   gl_Position = projection * eye;\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "varying vec3 eye_position, eye_normal;\n"
   "varying vec2 wall;\n"
   "const vec3 light = vec3(-0.48, 0.56, 0.67);\n"
   "const vec2 joint = vec2(0.035, 0.08);\n"
   "void main() {\n"
   "   /* Every other course is laid half a brick along. */\n"
   "   vec2 p = wall + vec2(0.5 * mod(floor(wall.y), 2.0), 0.0);\n"
   "   vec2 to_edge = 0.5 - abs(fract(p) - 0.5);\n"
   "   vec2 blur = fwidth(wall);\n"
   "   vec2 inside = smoothstep(joint - blur, joint + blur, to_edge);\n"
   "   float brick = inside.x * inside.y;\n"
   "   float firing = mod(dot(floor(p), floor(p.yx) + 7.0), 11.0) / 11.0;\n"
   "   vec3 clay = mix(vec3(0.55, 0.17, 0.1), vec3(0.8, 0.36, 0.2), firing);\n"
   "   vec3 albedo = mix(vec3(0.82, 0.79, 0.72), clay, brick);\n"
   "   vec3 n = normalize(gl_FrontFacing ? eye_normal : -eye_normal);\n"
   "   vec3 halfway = normalize(light - normalize(eye_position));\n"
   "   float diffuse = 0.2 + 0.85 * max(dot(n, light), 0.0);\n"
   "   float gloss = 0.3 * brick * pow(max(dot(n, halfway), 0.0), 40.0);\n"
   "   gl_FragColor = vec4(albedo * diffuse + gloss, 1.0);\n"
   "}\n";

static struct vec3
vase(float u, float v)
{
   float radius = 0.78f + 0.3f * sinf(6.2f * v - 0.4f);

   return vec3(radius * sinf(2 * PI * u), 2.4f * v - 1.2f,
               radius * cosf(2 * PI * u));
}

static void
draw_frame(GLuint program, const struct mesh *mesh, int frame)
{
   struct mat4 view = mat4_look_at(vec3(0, 2.0f, 4.6f), vec3(0, -0.05f, 0));
   struct mat4 spin = mat4_rotate(0.01f * (float)frame, vec3(0, 1, 0));

   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
   program_set_mat4(program, "model_view", mat4_multiply(view, spin));
   mesh_draw(mesh);
   glFinish();
}

int
main(int argc, char **argv)
{
   if (argc > 2 || (argc == 2 && argv[1][0] == '-'))
      app_fail("usage: %s [OUTPUT.png]", argv[0]);
   const char *path = argc == 2 ? argv[1] : "brick.png";

   if (!app_open(21, APP_COMPATIBILITY))
      app_fail("the driver lacks OpenGL 2.1");
   printf("renderer: %s\n", (const char *)glGetString(GL_RENDERER));

   struct target target = target_create(WIDTH, HEIGHT, 0);
   struct mesh mesh = mesh_create(vase, 96, 48);
   GLuint program = program_create(vertex_shader, fragment_shader);

   program_set_mat4(program, "projection",
                    mat4_perspective(0.62f, (float)WIDTH / HEIGHT, 1, 10));
   glEnable(GL_DEPTH_TEST);
   glClearColor(0.09f, 0.11f, 0.15f, 1);

   /* The first frame also compiles the shaders, so it is not timed. */
   draw_frame(program, &mesh, 0);
   double start = app_seconds();
   for (int frame = 1; frame <= FRAMES; frame++)
      draw_frame(program, &mesh, frame);
   printf("frame time: %.2f ms at %dx%d\n",
          1000 * (app_seconds() - start) / FRAMES, WIDTH, HEIGHT);

   app_check_errors("drawing");
   target_write_png(&target, path);
   printf("picture: %s\n", path);
   app_close();
   return 0;
}
