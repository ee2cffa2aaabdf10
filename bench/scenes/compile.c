/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Each frame compiles a lit, textured program that no cache has seen, draws a
 * small object with it, and reads a pixel back.
 */

#include <stdio.h>

#include "scene.h"

/* Each stage holds the frame number, so that neither can be reused. */
#define VERTEX_SHADER                                                          \
   "#version 120\n"                                                            \
   "uniform mat4 model, camera;\n"                                             \
   "attribute vec3 position, normal;\n"                                        \
   "attribute vec2 texcoord;\n"                                                \
   "varying vec3 world_position, world_normal;\n"                              \
   "varying vec2 uv;\n"                                                        \
   "void main() {\n"                                                           \
   "   float swell = 0.05 * sin(9.0 * position.x + %d.5);\n"                   \
   "   vec4 world = model * vec4(position + swell * normal, 1.0);\n"           \
   "   world_position = world.xyz;\n"                                          \
   "   world_normal = mat3(model) * normal;\n"                                 \
   "   uv = texcoord;\n"                                                       \
   "   gl_Position = camera * world;\n"                                        \
   "}\n"

#define FRAGMENT_SHADER                                                        \
   WORLD_FRAGMENT_PRELUDE                                                      \
   "uniform sampler2D image;\n"                                                \
   "void main() {\n"                                                           \
   "   vec3 albedo = texture2D(image, uv).rgb;\n"                              \
   "   float band = smoothstep(-0.3, 0.3, sin(30.0 * uv.x + %d.5));\n"         \
   "   albedo = mix(albedo, albedo.bgr, band);\n"                              \
   "   gl_FragColor = vec4(sqrt(shade(albedo, 1.0)), 1.0);\n"                  \
   "}\n"

static struct mesh torus;
static GLuint program;

static void
create(const struct stage *stage)
{
   torus = mesh_create(mesh_torus, 16, 8);
   texture_clouds(64, palette(0));
   glEnable(GL_DEPTH_TEST);
   stage_clear();
}

static void
draw_torus(float size)
{
   program_set_mat4(program, "model", place(vec3(0, 0, 0), size, 1));
   mesh_draw(&torus);
}

static void
draw(const struct stage *stage, int frame)
{
   char vertex[sizeof(VERTEX_SHADER) + 16];
   char fragment[sizeof(FRAGMENT_SHADER) + 16];
   uint8_t pixel[4];

   snprintf(vertex, sizeof(vertex), VERTEX_SHADER, frame);
   snprintf(fragment, sizeof(fragment), FRAGMENT_SHADER, frame);
   glDeleteProgram(program);
   program = program_create(vertex, fragment);
   stage_aim(stage, program, vec3(0, 0, 4));
   draw_torus(0.1f);
   glReadPixels(stage->target.width / 2, stage->target.height / 2, 1, 1,
                GL_RGBA, GL_UNSIGNED_BYTE, pixel);
}

static void
show(const struct stage *stage)
{
   stage_clear();
   draw_torus(1);
}

const struct scene scene_compile = {
   .name = "compile",
   .summary = "a new program to its first pixel",
   .version = 21,
   .create = create,
   .draw = draw,
   .show = show,
};
