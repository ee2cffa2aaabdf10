/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Scenes in GLSL 1.10, which read their lights and matrices from GL state.
 */

#include <math.h>

#include "common/noise.h"
#include "gallery.h"

#define VALUES(...) ((const float[]){__VA_ARGS__})

static struct mesh mesh, ground;

static void
draw_object(float seconds)
{
   stage_begin_legacy(seconds, 0.6f);
   SET_UNIFORM("time", seconds);
   stage_draw_legacy(&mesh);
}

static struct vec3
ball(float u, float v)
{
   struct vec3 p = mesh_sphere(u, v);
   return vec3(1.15f * p.x, 1.15f * p.y, 1.15f * p.z);
}

static void
set_up_brick(void)
{
   mesh = mesh_create(ball, 64, 32);
   shaders_load("surface.vert brick.frag");
}

static struct vec3
flat_ground(float u, float v)
{
   return vec3(2.4f * u - 1.2f, 0, 1.2f - 2.4f * v);
}

static void
set_up_deformation(void)
{
   mesh = mesh_create(flat_ground, 96, 96);
   shaders_load("ripple.vert");
}

static void
set_up_toon(void)
{
   mesh = mesh_create(mesh_knot, 256, 32);
   shaders_load("surface.vert toon.frag");
}

static void
set_up_lit(const char *files, const float *position)
{
   mesh = mesh_create(mesh_sphere, 48, 24);
   ground = mesh_create(flat_ground, 1, 1);
   shaders_load(files);

   glLightfv(GL_LIGHT0, GL_POSITION, position);
   glMaterialfv(GL_FRONT, GL_SPECULAR, VALUES(0.6f, 0.6f, 0.6f, 1));
   glMaterialf(GL_FRONT, GL_SHININESS, 60);
}

static void
set_up_directional(void)
{
   set_up_lit("surface.vert shade.frag directional.frag", VALUES(-1, 1, 1, 0));
}

static void
set_up_point(void)
{
   set_up_lit("surface.vert shade.frag point.frag", VALUES(0, 0.25f, -4.1f, 1));
   glLightf(GL_LIGHT0, GL_CONSTANT_ATTENUATION, 0.5f);
   glLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, 0.5f);
}

static void
set_up_spot(void)
{
   set_up_lit("surface.vert shade.frag spot.frag", VALUES(-1, 2, -2.4f, 1));
   glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, VALUES(1, -2.2f, -2));
   glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 19);
   glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 6);
}

static void
draw_lit(float seconds)
{
   stage_begin_legacy(seconds, 0.6f);
   glTranslatef(0, -0.2f, 0);
   glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, VALUES(0.8f, 0.8f, 0.8f, 1));
   stage_draw_legacy(&ground);

   for (int i = 0; i < 5; i++) {
      float hue = 2 * PI * i / 5;
      glMaterialfv(
         GL_FRONT, GL_AMBIENT_AND_DIFFUSE,
         VALUES(0.55f + 0.4f * cosf(hue), 0.55f + 0.4f * cosf(hue - 2),
                0.55f + 0.4f * cosf(hue + 2), 1));
      glPushMatrix();
      glTranslatef(0.8f * cosf(hue), 0.3f, 0.8f * sinf(hue));
      glScalef(0.3f, 0.3f, 0.3f);
      stage_draw_legacy(&mesh);
      glPopMatrix();
   }
}

/* Four octaves, taken on the sphere so that the map has no seam. */
static float
globe_noise(struct vec3 at, float offset)
{
   struct vec3 p = mesh_sphere(at.x, at.y);
   float sum = 0;

   for (int scale = 2; scale <= 16; scale *= 2) {
      sum += noise_smooth(scale * (p.x + offset), scale * (p.y + offset),
                          scale * (p.z + offset), 256) /
             scale;
   }
   return sum;
}

static struct vec3
continents(struct vec3 at)
{
   float height = globe_noise(at, 2) - 0.5f;
   return height < 0 ? vec3(0.05f, 0.3f + 0.6f * height, 0.65f + height)
                     : vec3(0.25f + 2.5f * height, 0.55f, 0.2f + height);
}

static struct vec3
clouds(struct vec3 at)
{
   float cover = 5 * (globe_noise(at, 7) - 0.5f);
   return vec3(cover, cover, cover);
}

static void
set_up_multitexture(void)
{
   mesh = mesh_create(ball, 64, 32);
   stage_texture(0, GL_TEXTURE_2D, 512, continents);
   stage_texture(1, GL_TEXTURE_2D, 256, clouds);
   shaders_load("surface.vert planet.frag");
   shaders_set_sampler("clouds", 1);
}

const struct scene glsl110_scenes[] = {
   {"glsl110-brick", DIALECT_GLSL110_ARB, 21, set_up_brick, draw_object},
   {"glsl110-deformation", DIALECT_GLSL110_ARB, 21, set_up_deformation,
    draw_object},
   {"glsl110-toon", DIALECT_GLSL110_ARB, 21, set_up_toon, draw_object},
   {"glsl110-directional", DIALECT_GLSL110, 21, set_up_directional, draw_lit},
   {"glsl110-point", DIALECT_GLSL110, 21, set_up_point, draw_lit},
   {"glsl110-spot", DIALECT_GLSL110, 21, set_up_spot, draw_lit},
   {"glsl110-multitexture", DIALECT_GLSL110, 21, set_up_multitexture,
    draw_object},
   {0},
};
