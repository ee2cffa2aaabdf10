/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Scenes in the 2002 draft language, drawn through the GL2 API.
 */

#include <math.h>

#include "common/noise.h"
#include "gallery.h"

#define CHANNELS 3

static struct mesh mesh;

static void
draw_object(float seconds)
{
   stage_begin_legacy(seconds, 0.75f);
   stage_draw_legacy(&mesh);
}

static void
set_up_brick(void)
{
   mesh = mesh_create(mesh_torus, 96, 48);
   shaders_load("surface.vert brick.frag");
   SET_UNIFORM("bricks", 22, 18);
   SET_UNIFORM("clay", 0.78f, 0.27f, 0.16f);
   SET_UNIFORM("mortar", 0.85f, 0.83f, 0.76f);
}

/* Longitude across and height up: clouds and a low sun over dark hills. */
static struct vec3
landscape(struct vec3 at)
{
   float ridge = 0.42f + 0.12f * noise_smooth(12 * at.x, 0, 0, 12);
   float cloud = powf(noise_smooth(8 * at.x, 24 * at.y, 3, 8), 3);
   float glow = expf(-7 * fabsf(at.y - 0.5f));
   float sun = expf(-300 * (powf(at.x - 0.4f, 2) + powf(at.y - 0.75f, 2)));

   if (at.y < ridge)
      return vec3(0.1f + 0.7f * at.y, 0.08f + 0.45f * at.y, 0.06f);
   return vec3(0.15f + 0.85f * glow + 0.6f * cloud + sun,
               0.35f + 0.4f * glow + 0.5f * cloud + sun,
               0.8f - 0.3f * glow + 0.2f * cloud + sun);
}

static void
set_up_bumps(void)
{
   mesh = mesh_create(mesh_torus, 96, 48);
   stage_texture(4, GL_TEXTURE_2D, 256, landscape);
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
   shaders_load("surface.vert bumps.frag");
   shaders_set_sampler("environment", 4);
   SET_UNIFORM("bumps", 20, 8);
}

/* The paint is made up. Its highlight is a dome over the half angle, and each
 * colour channel's dome leans its own way as the view moves.
 */
static int channel;
static GLuint squares[CHANNELS], linears[CHANNELS];

static float
paint_gloss(struct vec3 at)
{
   float radius = 2 * hypotf(at.x - 0.5f, at.y - 0.5f);
   float tint = 0.5f + 0.5f * cosf(7 * radius + 2.1f * channel);
   return 0.1f + 0.45f * tint * (1 - 0.6f * radius) +
          0.7f * expf(-40 * radius * radius);
}

/* A, B and C of Au^2 + Bv^2 + Cuv + Du + Ev + F, each stored as (x + 1) / 2. */
static struct vec3
square_terms(struct vec3 at)
{
   float falloff = 0.5f - 0.3f * paint_gloss(at);
   return vec3(falloff, falloff, 0.5f + 0.1f * (channel - 1));
}

static struct vec3
linear_terms(struct vec3 at)
{
   return vec3(0.5f + 0.06f * (channel - 1), 0.5f - 0.06f * (channel - 1),
               0.5f + 0.5f * paint_gloss(at));
}

static struct vec3
light_ramp(struct vec3 at)
{
   float level = 0.15f + 0.85f / (1 + expf(-22 * (at.x - 0.52f)));
   return vec3(level, level, level);
}

static struct vec3
torus_tangent(float u, float v)
{
   return vec3(cosf(2 * PI * u), 0, -sinf(2 * PI * u));
}

static struct vec3
torus_binormal(float u, float v)
{
   return vec3_normalize(
      vec3_subtract(mesh_torus(u, v + 1e-3f), mesh_torus(u, v - 1e-3f)));
}

static void
set_up_paint(void)
{
   const struct mesh frames[] = {mesh_create(torus_tangent, 128, 64),
                                 mesh_create(torus_binormal, 128, 64)};
   mesh = mesh_create(mesh_torus, 128, 64);

   for (int i = 0; i < 2; i++) {
      stage_feed_attribute(&frames[i], ATTRIBUTE_TANGENT + i);
      if (shaders_dialect() == DIALECT_DRAFT)
         glEnableClientState(GL_USER_ATTRIBUTE_ARRAY0 + ATTRIBUTE_TANGENT + i);
      else
         glEnableVertexAttribArray(ATTRIBUTE_TANGENT + i);
   }

   for (channel = 0; channel < CHANNELS; channel++) {
      squares[channel] = stage_texture(0, GL_TEXTURE_2D, 128, square_terms);
      linears[channel] = stage_texture(1, GL_TEXTURE_2D, 128, linear_terms);
   }
   stage_texture(2, GL_TEXTURE_1D, 64, light_ramp);
   glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);

   shaders_load("paint.vert paint.frag");
   shaders_set_sampler("linear_terms", 1);
   shaders_set_sampler("ramp", 2);
   glDepthFunc(GL_LEQUAL);
}

static void
draw_paint(float seconds)
{
   stage_begin_legacy(seconds, 0.75f);
   for (int pass = 0; pass < CHANNELS; pass++) {
      glColorMask(pass == 0, pass == 1, pass == 2, GL_TRUE);
      glActiveTexture(GL_TEXTURE0);
      glBindTexture(GL_TEXTURE_2D, squares[pass]);
      glActiveTexture(GL_TEXTURE1);
      glBindTexture(GL_TEXTURE_2D, linears[pass]);
      stage_draw_legacy(&mesh);
   }
   glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

static struct vec3
noise_octaves(struct vec3 at)
{
   return vec3(noise_smooth(4 * at.x, 4 * at.y, 4 * at.z, 4),
               noise_smooth(8 * at.x, 8 * at.y, 8 * at.z, 8),
               noise_smooth(16 * at.x, 16 * at.y, 16 * at.z, 16));
}

static void
set_up_wood(void)
{
   mesh = mesh_create(mesh_knot, 256, 24);
   stage_texture(6, GL_TEXTURE_3D, 64, noise_octaves);
   shaders_load("surface.vert wood.frag");
   shaders_set_sampler("octaves", 6);
   SET_UNIFORM("early", 0.86f, 0.6f, 0.32f);
   SET_UNIFORM("late", 0.45f, 0.22f, 0.08f);
}

static struct mesh water;
static GLuint water_program;

static struct vec3
island(float u, float v)
{
   float x = 2 * u - 1, z = 1 - 2 * v;
   float height = 0.9f * noise_smooth(5 * u, 5 * v, 1, 64) +
                  0.2f * noise_smooth(17 * u, 17 * v, 2, 64);
   return vec3(4 * x, 0.6f * expf(-9 * (x * x + z * z)) + height - 0.95f,
               4 * z);
}

static struct vec3
sea_level(float u, float v)
{
   return vec3(8 * u - 4, 0, 4 - 8 * v);
}

static void
set_up_water(void)
{
   mesh = mesh_create(island, 96, 96);
   water = mesh_create(sea_level, 1, 1);
   water_program = shaders_load("surface.vert water.frag");
   shaders_set_sampler("depths", 1);

   glEnable(GL_LIGHTING);
   glEnable(GL_LIGHT0);
   glLightfv(GL_LIGHT0, GL_POSITION, (const float[]){-0.6f, 0.7f, 0.4f, 0});
   glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE,
                (const float[]){0.9f, 0.76f, 0.5f, 1});
}

/* What a modern program does in place of gl_FBColor and gl_FBDepth. */
static void
copy_frame_buffer(void)
{
   const GLenum formats[] = {GL_RGBA8, GL_DEPTH_COMPONENT24};

   for (int unit = 0; unit < 2; unit++) {
      glActiveTexture(GL_TEXTURE0 + unit);
      glBindTexture(GL_TEXTURE_2D, unit + 1);
      glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
      glCopyTexImage2D(GL_TEXTURE_2D, 0, formats[unit], 0, 0, GALLERY_WIDTH,
                       GALLERY_HEIGHT, 0);
   }
}

static void
draw_water(float seconds)
{
   shaders_use(0);
   stage_begin_legacy(0.3f * seconds, 0.85f);
   stage_draw_legacy(&mesh);

   if (shaders_dialect() == DIALECT_MODERN)
      copy_frame_buffer();
   shaders_use(water_program);
   SET_UNIFORM("time", seconds);
   stage_draw_legacy(&water);
}

static void
set_up_lattice(void)
{
   mesh = mesh_create(mesh_torus, 96, 48);
   shaders_load("lattice.vert lattice.frag");

   glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
   glLightfv(GL_LIGHT0, GL_POSITION, (const float[]){-1, 2, 2, 0});
   glMaterialfv(GL_FRONT, GL_DIFFUSE, (const float[]){1, 0.78f, 0.3f, 1});
   glMaterialfv(GL_BACK, GL_DIFFUSE, (const float[]){0.15f, 0.45f, 0.6f, 1});
}

const struct scene draft_scenes[] = {
   {"draft-brick", DIALECT_DRAFT, 33, set_up_brick, draw_object},
   {"draft-bumps", DIALECT_DRAFT, 33, set_up_bumps, draw_object},
   {"draft-paint", DIALECT_DRAFT, 33, set_up_paint, draw_paint},
   {"draft-wood", DIALECT_DRAFT, 33, set_up_wood, draw_object},
   {"draft-water", DIALECT_DRAFT, 33, set_up_water, draw_water},
   {"draft-lattice", DIALECT_DRAFT, 33, set_up_lattice, draw_object},
   {0},
};
