/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Scenes in GLSL 4.00 and the core profile.
 */

#include <math.h>

#include "gallery.h"

#define GROUP_SIZE 8

static struct mesh mesh;
static GLuint program, compute_program;

static void
begin(float seconds)
{
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
   program_set_mat4(program, "projection", stage_projection());
   program_set_mat4(program, "model_view", stage_model_view(seconds, 0.75f));
}

static void
draw_object(float seconds)
{
   begin(seconds);
   mesh_draw(&mesh);
}

static void
set_up_diffuse(void)
{
   mesh = mesh_create(mesh_torus, 64, 32);
   program = shaders_load("diffuse.vert smooth.frag");
}

static void
set_up_specular(void)
{
   mesh = mesh_create(mesh_knot, 384, 48);
   program = shaders_load("specular.vert light.vert smooth.frag");
}

static struct vec3
flower(float u, float v)
{
   float radius = 0.25f + v * v * (0.85f + 0.18f * cosf(14 * PI * u));
   float height = 1.8f * v - 1.2f, depth = radius * cosf(2 * PI * u);

   /* Tipped back, to show the outside too. */
   return vec3(radius * sinf(2 * PI * u), 0.94f * height + 0.34f * depth,
               0.94f * depth - 0.34f * height);
}

static void
set_up_two_sided(void)
{
   mesh = mesh_create(flower, 168, 48);
   program = shaders_load("two_sided.vert light.vert two_sided.frag");
}

static void
set_up_flat_last(void)
{
   mesh = mesh_create(mesh_torus, 18, 10);
   program = shaders_load("flat.vert light.vert flat.frag");
}

static void
set_up_flat_first(void)
{
   set_up_flat_last();
   glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
}

static void
set_up_tessellation(void)
{
   mesh = mesh_create(mesh_sphere, 8, 4);
   program = shaders_load("patch.vert patch.tesc patch.tese patch.frag");
   glPatchParameteri(GL_PATCH_VERTICES, 3);
}

static void
draw_tessellation(float seconds)
{
   begin(seconds);
   mesh_bind(&mesh);
   glDrawElements(GL_PATCHES, mesh.index_count, GL_UNSIGNED_INT, NULL);
}

static void
set_up_compute(void)
{
   GLuint image;
   glGenTextures(1, &image);
   glBindTexture(GL_TEXTURE_2D, image);
   glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, GALLERY_WIDTH, GALLERY_HEIGHT);
   glBindImageTexture(0, image, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);

   mesh = mesh_create(mesh_square, 1, 1);
   compute_program = shaders_load("julia.comp");
   program = shaders_load("picture.vert picture.frag");
}

static void
draw_compute(float seconds)
{
   shaders_use(compute_program);
   SET_UNIFORM("seed", -0.8f + 0.01f * sinf(seconds), 0.156f);
   glDispatchCompute(GALLERY_WIDTH / GROUP_SIZE, GALLERY_HEIGHT / GROUP_SIZE,
                     1);
   glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT);

   shaders_use(program);
   draw_object(seconds);
}

const struct scene glsl400_scenes[] = {
   {"glsl400-diffuse", DIALECT_GLSL400, 40, set_up_diffuse, draw_object},
   {"glsl400-specular", DIALECT_GLSL400, 40, set_up_specular, draw_object},
   {"glsl400-two-sided", DIALECT_GLSL400, 40, set_up_two_sided, draw_object},
   {"glsl400-flat-first", DIALECT_GLSL400, 40, set_up_flat_first, draw_object},
   {"glsl400-flat-last", DIALECT_GLSL400, 40, set_up_flat_last, draw_object},
   {"glsl400-tessellation", DIALECT_GLSL400, 40, set_up_tessellation,
    draw_tessellation},
   {"glsl400-compute", DIALECT_GLSL400, 43, set_up_compute, draw_compute},
   {0},
};
