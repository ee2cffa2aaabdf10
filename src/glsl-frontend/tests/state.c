/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The built-in variables and lookups that read OpenGL's state. Most programs
 * are in use before the state changes, so that they have to track it.
 */

#include "rig.h"

#define V(...) ((const float[]){__VA_ARGS__})

static void
vertex_draws(const char *expression)
{
   rig_describe(expression);
   rig_use_expression(GL_VERTEX_SHADER_GL2, "uniform int i;", expression);
   rig_quad();
}

static void
fragment_draws(const char *expression)
{
   rig_describe(expression);
   rig_use_expression(GL_FRAGMENT_SHADER_GL2, "uniform int i;", expression);
   rig_quad();
}

static void
attributes(void)
{
   vertex_draws(
      "vec4(gl_Color.g, gl_Normal.z, gl_SecColor.r, gl_MultiTexCoord7.q)");
   glColor3f(0, 0.5f, 0);
   glNormal3f(0, 0, 3);
   glSecondaryColor3f(0.25f, 0, 0);
   glMultiTexCoord4f(GL_TEXTURE7, 0, 0, 0, 9);
   CHECK_DRAWS(0.5f, 3, 0.25f, 9);
}

static void
matrices(void)
{
   vertex_draws("vec4(gl_ModelViewMatrix.03, gl_ModelViewProjectionMatrix.03,"
                " gl_NormalMatrix.11, gl_NormalScale)");
   glTranslatef(3, 0, 0);
   glScalef(2, 2, 2);
   glMatrixMode(GL_PROJECTION);
   glScalef(5, 1, 1);
   CHECK_DRAWS(3, 15, 0.5f, 2);

   vertex_draws("gl_TextureMatrix[2]._3");
   glActiveTexture(GL_TEXTURE2);
   glMatrixMode(GL_TEXTURE);
   glTranslatef(4, 5, 6);
   CHECK_DRAWS(4, 5, 6, 1);
}

static void
lights(void)
{
   static const float expected[8][4] = {
      {0.1f, 0.2f, 0.3f},    {0.4f, 0.5f, 0.6f}, {0.7f, 0.8f, 0.9f}, {0, 4, 0},
      {0, 0.7071f, 0.7071f}, {2, 3, 4},          {1, 0, 0},          {30, 5, 0},
   };

   vertex_draws("vec4(gl_Light5[i], 0)");
   glLightfv(GL_LIGHT5, GL_AMBIENT, expected[0]);
   glLightfv(GL_LIGHT5, GL_DIFFUSE, expected[1]);
   glLightfv(GL_LIGHT5, GL_SPECULAR, expected[2]);
   glLightfv(GL_LIGHT5, GL_SPOT_DIRECTION, expected[6]);
   glLightf(GL_LIGHT5, GL_SPOT_CUTOFF, 30);
   glLightf(GL_LIGHT5, GL_SPOT_EXPONENT, 5);
   for (int i = 0; i < 3; i++)
      glLightf(GL_LIGHT5, GL_CONSTANT_ATTENUATION + i, expected[5][i]);
   glScalef(2, 2, 2);
   glLightfv(GL_LIGHT5, GL_POSITION, V(0, 2, 0, 0));

   for (int i = 0; i < 8; i++) {
      glLoadUniformIntGL2(rig_location("i"), i);
      rig_quad();
      rig_check_pixel(2, 4, expected[i], __LINE__);
   }

   vertex_draws(
      "vec4(gl_Light5[gl_kAmbientIntensity].r + gl_Light5[gl_kDiffuseIntensity].r,"
      " gl_Light5[gl_kSpecularIntensity].r + gl_Light5[gl_kPosition].y,"
      " gl_Light5[gl_kHalfVector].z + gl_Light5[gl_kAttenuation].z,"
      " gl_Light5[gl_kSpotlightDirection].x + gl_Light5[gl_kSpotlight].x)");
   CHECK_DRAWS(0.5f, 4.7f, 4.7071f, 31);

   vertex_draws("vec4(gl_SceneAmbient, 0)");
   glLightModelfv(GL_LIGHT_MODEL_AMBIENT, expected[1]);
   CHECK_DRAWS(0.4f, 0.5f, 0.6f, 0);
}

static void
materials(void)
{
   vertex_draws(
      "vec4(gl_FrontMaterial[gl_kEmmisiveColor].r + gl_FrontMaterial[gl_kEmissiveColor].g,"
      " gl_FrontMaterial[gl_kAmbientColor].r + gl_BackMaterial[gl_kSpecularColor].r,"
      " gl_BackMaterial[gl_kDiffuseAlpha].x, gl_FrontMaterial[gl_kSpecularExponent].y)");
   glMaterialfv(GL_FRONT, GL_EMISSION, V(0.1f, 0.2f, 0, 1));
   glMaterialfv(GL_FRONT, GL_AMBIENT, V(0.5f, 0, 0, 1));
   glMaterialfv(GL_BACK, GL_SPECULAR, V(0.25f, 0, 0, 1));
   glMaterialfv(GL_BACK, GL_DIFFUSE, V(0, 0, 0, 0.6f));
   glMaterialf(GL_FRONT, GL_SHININESS, 40);
   CHECK_DRAWS(0.3f, 0.75f, 0.6f, 40);

   /* With no flush between the draws. */
   vertex_draws("vec4(gl_FrontMaterial[gl_kDiffuseColor], 0)");
   for (int i = 0; i < 3; i++) {
      glMaterialfv(GL_FRONT, GL_DIFFUSE, V(i * 0.25f, 0, 0, 1));
      rig_quad();
   }
   CHECK_PIXEL(2, 4, 0.5f, 0, 0, 0);
}

static void
texgen(void)
{
   vertex_draws("gl_TexGen[3].1_");
   glActiveTexture(GL_TEXTURE3);
   glTexGenfv(GL_T, GL_EYE_PLANE, V(1, 2, 3, 4));
   glTexGenfv(GL_T, GL_OBJECT_PLANE, V(5, 6, 7, 8));
   CHECK_DRAWS(1, 2, 3, 4);
   glTexGeni(GL_T, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
   CHECK_DRAWS(5, 6, 7, 8);
}

static void
fog_and_environment(void)
{
   fragment_draws("vec4(gl_FogDensity, gl_FogStart, gl_FogEnd, gl_FogScale)");
   glFogf(GL_FOG_DENSITY, 3);
   glFogf(GL_FOG_START, 2);
   glFogf(GL_FOG_END, 6);
   CHECK_DRAWS(3, 2, 6, 0.25f);

   fragment_draws("vec4(gl_FogColor, gl_TextureEnvColor[5].g)");
   glFogfv(GL_FOG_COLOR, V(0.1f, 0.2f, 0.3f, 1));
   glActiveTexture(GL_TEXTURE5);
   glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, V(0, 0.75f, 0, 0));
   CHECK_DRAWS(0.1f, 0.2f, 0.3f, 0.75f);
}

static void
imaging(void)
{
   fragment_draws("gl_ColorMatrix * gl_PostColorMatrixScaleFactors +"
                  " gl_PostColorMatrixBiasFactors");
   CHECK_DRAWS(1, 1, 1, 1);

   fragment_draws("vec4(gl_DepthScaleFactor, gl_DepthBiasFactor, gl_IndexShift,"
                  " gl_IndexOffset)");
   glPixelTransferf(GL_DEPTH_SCALE, 2);
   glPixelTransferf(GL_DEPTH_BIAS, 0.5f);
   glPixelTransferi(GL_INDEX_SHIFT, 3);
   glPixelTransferi(GL_INDEX_OFFSET, 7);
   CHECK_DRAWS(2, 0.5f, 8, 7);
}

/* One texel of a colour, on each face. */
static void
bind_texel(unsigned unit, GLenum target, const float colour[4])
{
   GLuint texture;
   glActiveTexture(GL_TEXTURE0 + unit);
   glGenTextures(1, &texture);
   glBindTexture(target, texture);

   if (target == GL_TEXTURE_1D)
      glTexImage1D(target, 0, GL_RGBA8, 1, 0, GL_RGBA, GL_FLOAT, colour);
   else if (target == GL_TEXTURE_3D)
      glTexImage3D(target, 0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, GL_FLOAT, colour);

   int faces = target == GL_TEXTURE_CUBE_MAP                        ? 6
               : target == GL_TEXTURE_1D || target == GL_TEXTURE_3D ? 0
                                                                    : 1;
   for (int face = 0; face < faces; face++) {
      glTexImage2D(faces == 6 ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : target,
                   0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_FLOAT, colour);
   }
}

static void
texture_kinds(void)
{
   static const GLenum targets[] = {GL_TEXTURE_1D, GL_TEXTURE_2D,
                                    GL_TEXTURE_RECTANGLE, GL_TEXTURE_3D,
                                    GL_TEXTURE_CUBE_MAP};

   rig_use_expression(GL_FRAGMENT_SHADER_GL2, "uniform float k;",
                      "k * texture4(2, vec4(1))");
   glLoadUniform1fGL2(rig_location("k"), 5);
   for (unsigned i = 0; i < APP_COUNT(targets); i++) {
      bind_texel(2, targets[i], V((i + 1) * 0.2f, 0.4f, 0.6f, 0.8f));
      CHECK_DRAWS(i + 1, 2, 3, 4);
   }
   glEnable(GL_TEXTURE_1D);
   CHECK_DRAWS(1, 2, 3, 4);

   fragment_draws("vec4(texture1(2, 0.5), texture3(2, 0))");
   CHECK_DRAWS(0.2f, 0.2f, 0.4f, 0.6f);
   fragment_draws("vec4(texture2(2, vec2(0)), 0, 0)");
   CHECK_DRAWS(0.4f, 0.4f, 0, 0);
   fragment_draws("texture4(2, vec3(1))");
   CHECK_DRAWS(0.8f, 0.4f, 0.6f, 0.8f);
   glEnable(GL_TEXTURE_CUBE_MAP);
   CHECK_DRAWS(1, 0.4f, 0.6f, 0.8f);
}

static void
texture_unit_from_a_variable(void)
{
   bind_texel(0, GL_TEXTURE_2D, V(1, 0, 0, 1));
   bind_texel(7, GL_TEXTURE_2D, V(0, 1, 0, 1));
   bind_texel(1, GL_TEXTURE_1D, V(0, 0, 1, 0));

   fragment_draws("texture4(i, vec2(0)) + texture4(1, 0.5)");
   CHECK_DRAWS(1, 0, 1, 1);
   glLoadUniformIntGL2(rig_location("i"), 7);
   CHECK_DRAWS(0, 1, 1, 1);
}

static void
projection_bias_and_level(void)
{
   static const float two_by_two[] = {0.2f, 0.4f, 0.6f, 0.8f};

   glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 2, 2, 0, GL_RED, GL_FLOAT, two_by_two);
   glTexImage2D(GL_TEXTURE_2D, 1, GL_R8, 1, 1, 0, GL_RED, GL_FLOAT, V(1));
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);

   fragment_draws(
      "vec4(texture1(0, vec4(3, 1, 9, 4)), texture1(0, gl_TexCoord0),"
      " texture1(0, vec2(gl_TexCoord0), 3), lod(0, vec2(gl_TexCoord0)))");
   CHECK_DRAWS(0.4f, 0.6f, 1, -2);
}

int
main(void)
{
   static const struct rig_test tests[] = {
      TEST(attributes),
      TEST(matrices),
      TEST(lights),
      TEST(materials),
      TEST(texgen),
      TEST(fog_and_environment),
      TEST(imaging),
      TEST(texture_kinds),
      TEST(texture_unit_from_a_variable),
      TEST(projection_bias_and_level),
   };
   return rig_main(tests, APP_COUNT(tests));
}
