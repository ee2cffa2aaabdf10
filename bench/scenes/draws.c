/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Thousands of small objects, one draw each, with new uniforms every time and
 * a new texture, mesh, blend state or program every few.
 */

#include "scene.h"

static const char textured_shader[] = WORLD_FRAGMENT_PRELUDE
   "uniform sampler2D image;\n"
   "uniform vec3 tint;\n"
   "void main() {\n"
   "   gl_FragColor = vec4(shade(tint * texture2D(image, uv).rgb, 1.0), 0.7);\n"
   "}\n";

static struct material {
   GLuint program;
   GLint model, tint;
} materials[2];

static struct object {
   struct mat4 model;
   struct vec3 tint;
} *objects;

static GLuint textures[8];
static struct mesh shapes[2];
static int object_count;

static void
create(const struct stage *stage)
{
   uint32_t seed = 2;

   for (int i = 0; i < 2; i++) {
      GLuint program = program_create(
         world_vertex_shader, i ? textured_shader : tint_fragment_shader);

      materials[i] =
         (struct material){program, glGetUniformLocation(program, "model"),
                           glGetUniformLocation(program, "tint")};
      shapes[i] = mesh_create(mesh_sphere, 3 + i, 2);
   }
   for (int i = 0; i < (int)APP_COUNT(textures); i++)
      textures[i] = texture_clouds(32, palette(i));

   object_count = stage_count(stage, 5000);
   objects = app_alloc(object_count, sizeof(*objects));
   for (int i = 0; i < object_count; i++) {
      float x = noise_uniform(&seed, -7, 7), y = noise_uniform(&seed, -4, 4);
      float z = noise_uniform(&seed, -1, 1);

      objects[i] =
         (struct object){place(vec3(x, y, z), 0.08f, (float)i), palette(i)};
   }

   stage_hide_surfaces();
   glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   for (int i = 0; i < 2; i++)
      stage_aim(stage, materials[i].program, vec3(10 * sway(frame), 0, 10));

   for (int i = 0; i < object_count; i++) {
      const struct material *material = &materials[i / 16 % 2];
      const struct mesh *shape = &shapes[i / 4 % 2];
      const struct object *object = &objects[i];

      if (i % 16 == 0) {
         glUseProgram(material->program);
         glDisable(GL_BLEND);
      } else if (i % 16 == 12) {
         glEnable(GL_BLEND);
      }
      if (i % 4 == 0)
         mesh_bind(shape);
      if (i % 2 == 0)
         glBindTexture(GL_TEXTURE_2D, textures[i / 2 % APP_COUNT(textures)]);

      glUniformMatrix4fv(material->model, 1, GL_FALSE, object->model.m);
      glUniform3f(material->tint, object->tint.x, object->tint.y,
                  object->tint.z);
      glDrawElements(GL_TRIANGLES, shape->index_count, GL_UNSIGNED_INT, NULL);
   }
}

const struct scene scene_draws = {
   .name = "draws",
   .summary = "5,000 small draws with state changes",
   .version = 21,
   .create = create,
   .draw = draw,
};
