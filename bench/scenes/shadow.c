/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Draws depth from the sun into a texture, then the lit scene with filtered
 * shadows.
 */

#include "scene.h"

#define MAP_SIZE 1024

static const char lit_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform sampler2DShadow map;\n"
   "uniform mat4 sun_camera;\n"
   "uniform vec3 tint;\n"
   "void main() {\n"
   "   vec4 clip = sun_camera * vec4(world_position, 1.0);\n"
   "   vec3 p = 0.5 * clip.xyz / clip.w + 0.5;\n"
   "   const vec3 d = vec3(0.0007, -0.0007, 0.0);\n"
   "   float lit = shadow2D(map, p + d.xxz).r + shadow2D(map, p + d.xyz).r +\n"
   "               shadow2D(map, p + d.yxz).r + shadow2D(map, p + d.yyz).r;\n"
   "   gl_FragColor = vec4(shade(tint, 0.25 * lit), 1.0);\n"
   "}\n";

static const char depth_shader[] = "#version 120\nvoid main() {}\n";

static GLuint lit_program, depth_program;
static struct target map = {.width = MAP_SIZE, .height = MAP_SIZE};
static struct mesh knot, ground;

static void
create_map(void)
{
   GLuint depth = texture_create(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP_TO_EDGE);

   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE,
                   GL_COMPARE_R_TO_TEXTURE);
   glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, MAP_SIZE, MAP_SIZE, 0,
                GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, NULL);
   glGenFramebuffers(1, &map.framebuffer);
   target_bind(&map);
   glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D,
                          depth, 0);
   glDrawBuffer(GL_NONE);
   glReadBuffer(GL_NONE);
}

static void
create(const struct stage *stage)
{
   struct mat4 sun_camera =
      mat4_multiply(mat4_perspective(0.75f, 1, 10, 30),
                    mat4_look_at(vec3(9.6f, 16, 7.2f), vec3(0, 0, 0)));

   create_map();
   knot = mesh_create(mesh_knot, 96, 12);
   ground = mesh_create(mesh_square, 1, 1);

   depth_program = program_create(world_vertex_shader, depth_shader);
   program_set_mat4(depth_program, "camera", sun_camera);
   lit_program = program_create(world_vertex_shader, lit_shader);
   program_set_mat4(lit_program, "sun_camera", sun_camera);
   stage_aim(stage, lit_program, vec3(-1, 5, 7));

   stage_hide_surfaces();
   glPolygonOffset(4, 64);
}

static void
draw_objects(GLuint program, int frame)
{
   glUseProgram(program);
   glClear(GL_DEPTH_BUFFER_BIT);
   for (int i = 0; i < 9; i++) {
      int column = i % 3 - 1, row = 1 - i / 3;
      struct vec3 position = vec3(2.8f * (float)column, 0, 2.5f * (float)row);

      program_set_vec3(program, "tint", palette(i));
      program_set_mat4(program, "model",
                       place(position, 0.9f, (float)i + sway(frame)));
      mesh_draw(&knot);
   }
}

static void
draw(const struct stage *stage, int frame)
{
   target_bind(&map);
   glEnable(GL_POLYGON_OFFSET_FILL);
   draw_objects(depth_program, frame);
   glDisable(GL_POLYGON_OFFSET_FILL);

   target_bind(&stage->target);
   stage_clear();
   draw_objects(lit_program, frame);
   program_set_vec3(lit_program, "tint", vec3(0.7f, 0.7f, 0.65f));
   program_set_mat4(lit_program, "model", ground_plane(-1.3f, 5.5f));
   mesh_draw(&ground);
}

const struct scene scene_shadow = {
   .name = "shadow",
   .summary = "shadow map, two passes",
   .version = 21,
   .create = create,
   .draw = draw,
};
