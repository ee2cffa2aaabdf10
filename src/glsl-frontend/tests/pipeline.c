/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * How GL2 shaders meet the fixed functions around them, and the frame buffer.
 */

#include <math.h>

#include "rig.h"

static const char show_colour[] =
   "void main() { gl_FragColor = gl_FrontColor; }";

static float
read_value(GLenum format, int x)
{
   float value;
   glReadPixels(x, 4, 1, 1, format, GL_FLOAT, &value);
   return value;
}

static void
vertex_shader_alone(void)
{
   rig_use(
      "void main() { gl_Position = gl_Vertex; gl_EyeZ = -2.5;"
      " gl_FrontColor = vec4(1, 0, 0, 1); gl_FrontSecColor = vec4(0, 1, 0, 0); }",
      NULL);
   glEnable(GL_LIGHTING);
   glTranslatef(50, 0, 0);
   CHECK_DRAWS(1, 0, 0, 1);

   glEnable(GL_COLOR_SUM);
   glEnable(GL_FOG);
   glFogi(GL_FOG_MODE, GL_LINEAR);
   glFogf(GL_FOG_END, 10);
   CHECK_DRAWS(0.75f, 0.75f, 0, 1);
}

static void
fragment_shader_alone(void)
{
   rig_use(NULL, "void main() { gl_FragColor = vec4(gl_FrontColor.r,"
                 " gl_FrontSecColor.g, gl_TexCoord0.s, gl_EyeZ); }");
   glColor3f(0.5f, 0, 0);
   glSecondaryColor3f(0, 0.25f, 0);
   glTranslatef(0, 0, -0.75f);
   glEnable(GL_FOG);
   glEnable(GL_COLOR_SUM);
   CHECK_DRAWS(0.5f, 0.25f, 0.3125f, 0.75f);
}

static void
colours_are_not_clamped(void)
{
   glClampColor(GL_CLAMP_VERTEX_COLOR, GL_TRUE);
   rig_use(
      "void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(3, -1, 0, 1); }",
      show_colour);
   CHECK_DRAWS(3, -1, 0, 1);

   glUseProgramObjectGL2(0);
   glColor3f(3, 0, 0);
   CHECK_DRAWS(1, 0, 0, 1);
}

static void
two_sided_and_flat(void)
{
   rig_use(
      "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_MultiTexCoord0;"
      " gl_BackColor = vec4(0.5); gl_FrontSecColor = vec4(0); gl_BackSecColor = vec4(0.25); }",
      "void main() { gl_FragColor = vec4(gl_FrontColor.r, gl_BackColor.r,"
      " gl_BackSecColor.r, gl_FrontFacing); }");
   CHECK_DRAWS(0.3125f, 0.3125f, 0, 1);

   glFrontFace(GL_CW);
   glShadeModel(GL_FLAT);
   CHECK_DRAWS(0, 0, 0, 0);
   glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
   CHECK_DRAWS(0.5f, 0.5f, 0.25f, 0);

   glClear(GL_COLOR_BUFFER_BIT);
   glEnable(GL_CULL_FACE);
   CHECK_DRAWS(0, 0, 0, 0);
}

static void
point_size_needs_no_enable(void)
{
   rig_use("void main() { gl_Position = gl_Vertex; gl_PointSize = 4; }",
           "void main() { gl_FragColor = vec4(1); }");
   glBegin(GL_POINTS);
   glVertex2f(0, 0);
   glEnd();
   CHECK_PIXEL(2, 2, 1, 1, 1, 1);
   CHECK_PIXEL(1, 2, 0, 0, 0, 0);
}

static void
user_clip_planes(void)
{
   glClipPlane(GL_CLIP_PLANE0, (const double[]){1, 0, 0, 0});
   glMatrixMode(GL_PROJECTION);
   glScalef(-1, 1, 1);

   rig_use(
      "void main() { gl_Position = gl_Vertex; gl_ClipVertex = gl_Vertex; }",
      "void main() { gl_FragColor = vec4(1); }");
   glEnable(GL_CLIP_PLANE0);
   CHECK_DRAWS(0, 0, 0, 0);
   CHECK_PIXEL(6, 4, 1, 1, 1, 1);

   rig_use(rig_vertex_shader, "void main() { gl_FragColor = vec4(2); }");
   CHECK_DRAWS(2, 2, 2, 2);
   CHECK_PIXEL(6, 4, 1, 1, 1, 1);
}

static void
later_tests_still_apply(void)
{
   rig_use(
      rig_vertex_shader,
      "void main() { gl_FragColor = vec4(1, 1, 1, gl_FragCoord.x < 4 ? 0.5 : 0.1); }");
   glEnable(GL_ALPHA_TEST);
   glAlphaFunc(GL_GREATER, 0.2f);
   glEnable(GL_BLEND);
   glBlendFunc(GL_SRC_ALPHA, GL_ZERO);
   glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_FALSE);
   glEnable(GL_SCISSOR_TEST);
   glScissor(0, 2, RIG_SIZE, RIG_SIZE);
   CHECK_DRAWS(0.5f, 0, 0.5f, 0);
   CHECK_PIXEL(6, 4, 0, 0, 0, 0);
   CHECK_PIXEL(2, 0, 0, 0, 0, 0);
}

static void
unwritten_results_keep_their_values(void)
{
   rig_use(NULL,
           "void main() { if (gl_FragCoord.x < 4) return;"
           " gl_FragColor.g = 1; gl_FragDepth = 0.25; gl_FragStencil += 4; }");
   glEnable(GL_DEPTH_TEST);
   glDepthFunc(GL_ALWAYS);
   glEnable(GL_STENCIL_TEST);
   glStencilOp(GL_REPLACE, GL_REPLACE, GL_REPLACE);
   glColor3f(0.5f, 0, 0);
   rig_quad();

   glStencilFunc(GL_ALWAYS, 5, 0xff);
   CHECK_DRAWS(0.5f, 0, 0, 1);
   CHECK_PIXEL(6, 4, 0.5f, 1, 0, 1);
   CHECK(fabsf(read_value(GL_DEPTH_COMPONENT, 2) - 0.5f) < 1e-4f);
   CHECK(fabsf(read_value(GL_DEPTH_COMPONENT, 6) - 0.25f) < 1e-4f);
   CHECK(read_value(GL_STENCIL_INDEX, 2) == 5);
   CHECK(read_value(GL_STENCIL_INDEX, 6) == 9);
}

static void
frame_buffer_reads(void)
{
   glClearColor(0.25f, 0.5f, 0, 0);
   glClearDepth(0.75);
   glClearStencil(37);
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);

   rig_use(
      NULL,
      "void main() { gl_FragColor = vec4(9);"
      " gl_FragColor = vec4(gl_FBColor.gr * 2, gl_FBDepth, gl_FBStencil); }");
   CHECK_DRAWS(1, 0.5f, 0.75f, 37);
   CHECK_DRAWS(1, 2, 0.75f, 37);

   rig_use(NULL, "void main() { gl_FragDepth = gl_FBDepth / 3;"
                 " gl_FragStencil = gl_FBStencil + 1; }");
   glEnable(GL_DEPTH_TEST);
   glEnable(GL_STENCIL_TEST);
   glStencilOp(GL_REPLACE, GL_REPLACE, GL_REPLACE);
   rig_quad();
   CHECK(fabsf(read_value(GL_DEPTH_COMPONENT, 2) - 0.25f) < 1e-4f);
   CHECK(read_value(GL_STENCIL_INDEX, 2) == 38);
}

static void
data_buffers(void)
{
   GLuint second;
   glGenRenderbuffers(1, &second);
   glBindRenderbuffer(GL_RENDERBUFFER, second);
   glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, RIG_SIZE, RIG_SIZE);
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1,
                             GL_RENDERBUFFER, second);
   glDrawBuffers(2,
                 (const GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});

   rig_use(NULL,
           "void main() { gl_FragData0 = vec4(1); gl_FragData1 = vec4(2); }");
   CHECK_DRAWS(1, 1, 1, 1);
   rig_use(
      NULL,
      "void main() { gl_FragColor = gl_FBData1 * 3; gl_FragData1 = gl_FBData0 * 4; }");
   CHECK_DRAWS(6, 6, 6, 6);
   glReadBuffer(GL_COLOR_ATTACHMENT1);
   CHECK_PIXEL(2, 4, 4, 4, 4, 4);
}

static void
pixel_rectangles(void)
{
   static const float pixel[] = {0.2f, 0.4f, 0.6f, 1};

   rig_use(NULL,
           "void main() { gl_FragColor = gl_FrontColor.bgra +"
           " vec4(0, 0, gl_ColorScaleFactors.r, gl_ColorBiasFactors.g); }");
   glPixelTransferf(GL_RED_SCALE, 3);
   glPixelTransferf(GL_GREEN_BIAS, 0.5f);
   glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
   glPixelZoom(2, 2);
   glWindowPos2i(0, 0);
   glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, pixel);
   glWindowPos2i(4, 4);
   glCopyPixels(0, 0, 1, 1, GL_COLOR);

   GLfloat scale;
   glGetFloatv(GL_RED_SCALE, &scale);
   CHECK(scale == 3);
   glPixelTransferf(GL_RED_SCALE, 1);
   glPixelTransferf(GL_GREEN_BIAS, 0);
   glPixelTransferi(GL_MAP_COLOR, GL_FALSE);
   CHECK_PIXEL(1, 1, 0.6f, 0.4f, 3.2f, 1.5f);
   CHECK_PIXEL(5, 5, 3.2f, 0.4f, 3.6f, 2);
}

static void
depth_rectangles_skip_the_shader(void)
{
   rig_use(NULL, "void main() { kill; }");
   glEnable(GL_DEPTH_TEST);
   glWindowPos2i(2, 4);
   glDrawPixels(1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &(float){0.25f});
   CHECK(fabsf(read_value(GL_DEPTH_COMPONENT, 2) - 0.25f) < 1e-4f);
}

static void
bitmaps(void)
{
   static const GLubyte dot[4] = {0x80};

   rig_use(
      NULL,
      "uniform float k; void main() { gl_FragColor = gl_FrontColor * k; }");
   glColor4f(0.5f, 0, 0, 1);
   glWindowPos2i(0, 0);
   for (int i = 1; i <= 2; i++) {
      glLoadUniform1fGL2(rig_location("k"), i);
      glBitmap(2, 1, 0, 0, 2, 0, dot);
   }
   CHECK_PIXEL(0, 0, 0.5f, 0, 0, 1);
   CHECK_PIXEL(1, 0, 0, 0, 0, 0);
   CHECK_PIXEL(2, 0, 1, 0, 0, 2);
}

static void
display_lists(void)
{
   GLuint list = glGenLists(1);
   glNewList(list, GL_COMPILE);
   glPixelTransferf(GL_DEPTH_SCALE, 4);
   rig_quad();
   glEndList();

   rig_use(NULL, "void main() { gl_FragColor = vec4(gl_DepthScaleFactor); }");
   CHECK_DRAWS(1, 1, 1, 1);
   glCallList(list);
   CHECK_PIXEL(2, 4, 4, 4, 4, 4);
}

int
main(void)
{
   static const struct rig_test tests[] = {
      TEST(vertex_shader_alone),
      TEST(fragment_shader_alone),
      TEST(colours_are_not_clamped),
      TEST(two_sided_and_flat),
      TEST(point_size_needs_no_enable),
      TEST(user_clip_planes),
      TEST(later_tests_still_apply),
      TEST(unwritten_results_keep_their_values),
      TEST(frame_buffer_reads),
      TEST(data_buffers),
      TEST(pixel_rectangles),
      TEST(depth_rectangles_skip_the_shader),
      TEST(bitmaps),
      TEST(display_lists),
   };
   return rig_main(tests, APP_COUNT(tests));
}
