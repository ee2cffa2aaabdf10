/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * OpenGL as it was written in the 1990s: glBegin, the matrix stack, two
 * lights, a modulated texture and fog.
 */

#include "scene.h"

#define RINGS 48
#define SIDES 24

static struct vec3 points[RINGS + 1][SIDES + 1], normals[RINGS + 1][SIDES + 1];

static void
create(const struct stage *stage)
{
   static const float key[] = {0.5f, 0.8f, 0.4f, 0}, lamp[] = {-3, 1, 3, 1};
   static const float warm[] = {0.7f, 0.5f, 0.3f, 1}, white[] = {1, 1, 1, 1};

   for (int ring = 0; ring <= RINGS; ring++) {
      for (int side = 0; side <= SIDES; side++) {
         struct vec3 p = mesh_torus((float)ring / RINGS, (float)side / SIDES);

         points[ring][side] = p;
         normals[ring][side] =
            vec3_subtract(p, vec3_normalize(vec3(p.x, 0, p.z)));
      }
   }

   glMatrixMode(GL_PROJECTION);
   glLoadMatrixf(mat4_perspective(0.8f, stage_aspect(stage), 1, 40).m);
   glMatrixMode(GL_MODELVIEW);
   glLoadMatrixf(mat4_look_at(vec3(0, 6, 8), vec3(0, 0, 0)).m);

   glLightfv(GL_LIGHT0, GL_POSITION, key);
   glLightfv(GL_LIGHT1, GL_POSITION, lamp);
   glLightfv(GL_LIGHT1, GL_DIFFUSE, warm);
   glMaterialfv(GL_FRONT, GL_SPECULAR, white);
   glMaterialf(GL_FRONT, GL_SHININESS, 30);
   glFogf(GL_FOG_DENSITY, 0.03f);
   texture_clouds(128, vec3(1, 1, 1));

   static const GLenum features[] = {
      GL_LIGHTING,   GL_LIGHT0, GL_LIGHT1,     GL_COLOR_MATERIAL, GL_NORMALIZE,
      GL_TEXTURE_2D, GL_FOG,    GL_DEPTH_TEST, GL_CULL_FACE,
   };
   for (size_t i = 0; i < APP_COUNT(features); i++)
      glEnable(features[i]);
}

static void
emit(int ring, int side)
{
   struct vec3 n = normals[ring][side], p = points[ring][side];

   glTexCoord2f((float)ring / RINGS, (float)side / SIDES);
   glNormal3f(n.x, n.y, n.z);
   glVertex3f(p.x, p.y, p.z);
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   for (int i = 0; i < stage_count(stage, 40); i++) {
      int column = i % 8, row = i / 8;
      struct vec3 colour = palette(i);

      glPushMatrix();
      glTranslatef(1.7f * (float)column - 6, 0, 3 - 1.9f * (float)row);
      glRotatef((float)(37 * i + frame), 1, 0.5f, 0);
      glScalef(0.6f, 0.6f, 0.6f);
      glColor3f(colour.x, colour.y, colour.z);
      for (int side = 0; side < SIDES; side++) {
         glBegin(GL_QUAD_STRIP);
         for (int ring = 0; ring <= RINGS; ring++) {
            emit(ring, side + 1);
            emit(ring, side);
         }
         glEnd();
      }
      glPopMatrix();
   }
}

const struct scene scene_immediate = {
   .name = "immediate",
   .summary = "fixed function, immediate mode",
   .version = 21,
   .create = create,
   .draw = draw,
};
