/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The steps that set fixed-function state.
 */

#include "state.h"

#define ENABLE_IF(condition, name) set_enabled(GL_##name, #name, condition)

static void
set_enabled(GLenum capability, const char *name, bool enabled)
{
   if (glIsEnabled(capability) != enabled)
      printf("%s %s\n", enabled ? "enable" : "disable", name);

   (enabled ? glEnable : glDisable)(capability);
}

static GLenum
random_comparison(void)
{
   return PICK(GL_NEVER, GL_LESS, GL_EQUAL, GL_LEQUAL, GL_GREATER, GL_NOTEQUAL,
               GL_GEQUAL, GL_ALWAYS, GL_LESS, GL_GEQUAL, GL_NOTEQUAL);
}

static void
set_filters(GLuint sampler, const struct texture *t)
{
   static const GLenum filters[] = {
      GL_NEAREST,
      GL_LINEAR,
      GL_NEAREST_MIPMAP_NEAREST,
      GL_LINEAR_MIPMAP_NEAREST,
      GL_NEAREST_MIPMAP_LINEAR,
      GL_LINEAR_MIPMAP_LINEAR,
   };
   const bool is_integer =
      t->format->kind == KIND_INT || t->format->kind == KIND_UINT;
   const int keep = is_integer ? 2 : ~0;
   const int min = random_below(t->type == GL_TEXTURE_RECTANGLE ? 2 : 6) & keep;
   const int mag = (rarely() ? !min : min) & 1 & keep;

   printf("  filters 0x%x and 0x%x\n", filters[min], filters[mag]);
   glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, filters[min]);
   glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, filters[mag]);
   glSamplerParameterf(sampler, GL_TEXTURE_MAX_ANISOTROPY,
                       rarely() && !is_integer ? random_between(2, 16) : 1);
   glSamplerParameterf(sampler, GL_TEXTURE_LOD_BIAS,
                       rarely() ? random_float(-2, 2) : 0);
   glSamplerParameterf(sampler, GL_TEXTURE_MIN_LOD,
                       rarely() ? random_float(0, 2) : -1000);
   glSamplerParameterf(sampler, GL_TEXTURE_MAX_LOD,
                       rarely() ? random_float(2, 4) : 1000);
}

void
set_sampler(GLuint sampler, const struct texture *t, bool compares)
{
   static const GLenum axes[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T,
                                 GL_TEXTURE_WRAP_R};
   GLenum wrap = PICK(GL_REPEAT, GL_CLAMP_TO_EDGE);
   GLint swizzle[] = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA};
   float border[4];

   set_filters(sampler, t);
   for (size_t i = 0; i < APP_COUNT(axes); i++) {
      if (rarely()) {
         wrap = PICK(GL_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP, GL_CLAMP_TO_BORDER,
                     GL_MIRRORED_REPEAT, GL_MIRROR_CLAMP_TO_EDGE);
      }
      glSamplerParameteri(sampler, axes[i], wrap);
   }

   random_floats(border, 4, 0, 1);
   glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, border);
   glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_FUNC, random_comparison());
   glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_MODE,
                       compares ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);

   if (rarely())
      swizzle[random_below(4)] = PICK(GL_RED, GL_ALPHA, GL_ZERO, GL_ONE);
   glTextureParameteriv(t->name, GL_TEXTURE_SWIZZLE_RGBA, swizzle);
   ENABLE_IF(one_in(2), TEXTURE_CUBE_MAP_SEAMLESS);
}

void
step_viewport(void)
{
   const int width = world.target->width, height = world.target->height;
   const struct rectangle scissor = random_rectangle(width + 4, height + 4);

   if (rarely()) {
      glViewportIndexedf(0, random_float(-30, 30), random_float(-30, 30),
                         random_float(1, 2 * width),
                         random_float(1, 2 * height));
   } else {
      glViewport(0, 0, width, height);
   }

   glDepthRange(rarely() ? random_float(0, 1) : 0,
                rarely() ? random_float(0, 1) : 1);
   glClipControl(rarely() ? GL_UPPER_LEFT : GL_LOWER_LEFT,
                 rarely() ? GL_ZERO_TO_ONE : GL_NEGATIVE_ONE_TO_ONE);
   glScissor(scissor.x - 2, scissor.y - 2, scissor.width, scissor.height);
   ENABLE_IF(one_in(5), SCISSOR_TEST);
}

static void
set_multisampling(void)
{
   ENABLE_IF(!rarely(), MULTISAMPLE);
   ENABLE_IF(rarely(), SAMPLE_ALPHA_TO_COVERAGE);
   ENABLE_IF(rarely(), SAMPLE_ALPHA_TO_ONE);
   ENABLE_IF(rarely(), SAMPLE_COVERAGE);
   ENABLE_IF(rarely(), SAMPLE_MASK);
   ENABLE_IF(rarely(), SAMPLE_SHADING);
   glSampleCoverage(random_float(0.2f, 0.8f), one_in(2));
   glSampleMaski(0, random_bits() | 1);
   glMinSampleShading(random_float(0, 1));
}

void
step_rasteriser(void)
{
   GLubyte stipple[128];

   ENABLE_IF(one_in(4), CULL_FACE);
   ENABLE_IF(rarely(), DEPTH_CLAMP);
   ENABLE_IF(rarely(), CLIP_DISTANCE0);
   ENABLE_IF(rarely(), POLYGON_OFFSET_FILL);
   ENABLE_IF(rarely(), POLYGON_OFFSET_LINE);
   ENABLE_IF(rarely(), POLYGON_STIPPLE);
   ENABLE_IF(rarely() && one_in(2), POLYGON_SMOOTH);
   ENABLE_IF(rarely(), LINE_STIPPLE);
   ENABLE_IF(rarely(), LINE_SMOOTH);
   ENABLE_IF(rarely(), POINT_SMOOTH);
   ENABLE_IF(rarely(), POINT_SPRITE);
   ENABLE_IF(rarely(), PROGRAM_POINT_SIZE);

   random_bytes(stipple, sizeof(stipple));
   glPolygonStipple(stipple);
   glLineStipple(random_between(1, 4), random_bits());
   glCullFace(PICK(GL_FRONT, GL_BACK));
   glFrontFace(PICK(GL_CW, GL_CCW));
   glPolygonMode(GL_FRONT, rarely() ? PICK(GL_LINE, GL_POINT) : GL_FILL);
   glPolygonMode(GL_BACK, rarely() ? PICK(GL_LINE, GL_POINT) : GL_FILL);
   glPolygonOffset(random_float(-2, 2), random_float(-100, 100));
   glLineWidth(one_in(2) ? 1 : random_float(0.5f, 9));
   glPointSize(one_in(3) ? 1 : random_float(0.5f, 20));
   glShadeModel(rarely() ? GL_FLAT : GL_SMOOTH);
   glProvokingVertex(
      PICK(GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION));
   set_multisampling();
}

static GLenum
random_stencil_operation(void)
{
   return PICK(GL_KEEP, GL_KEEP, GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR,
               GL_INCR_WRAP, GL_DECR_WRAP, GL_INVERT);
}

static void
set_stencil(GLenum face)
{
   glStencilFuncSeparate(face, one_in(3) ? GL_ALWAYS : random_comparison(),
                         PICK(0, 1, 2, 128, 255),
                         rarely() ? random_bits() : ~0u);
   glStencilOpSeparate(face, random_stencil_operation(),
                       random_stencil_operation(), random_stencil_operation());
   glStencilMaskSeparate(face, rarely() ? random_bits() : ~0u);
}

void
step_depth_stencil(void)
{
   ENABLE_IF(!one_in(3), DEPTH_TEST);
   ENABLE_IF(one_in(6) || rarely(), STENCIL_TEST);
   ENABLE_IF(rarely(), ALPHA_TEST);
   glDepthFunc(one_in(3) ? random_comparison() : PICK(GL_LESS, GL_LEQUAL));
   glDepthMask(!one_in(4));
   glAlphaFunc(random_comparison(), random_float(0, 1));

   set_stencil(GL_FRONT_AND_BACK);
   if (one_in(3))
      set_stencil(GL_BACK);
}

static GLenum
random_factor(void)
{
   return PICK(GL_ZERO, GL_ONE, GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR,
               GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, GL_SRC_ALPHA,
               GL_ONE_MINUS_SRC_ALPHA, GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA,
               GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_ALPHA,
               GL_SRC_ALPHA_SATURATE);
}

static GLenum
random_equation(void)
{
   return rarely()
             ? PICK(GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX)
             : GL_FUNC_ADD;
}

void
step_blend(void)
{
   float colour[4];

   ENABLE_IF(one_in(2), BLEND);
   ENABLE_IF(rarely() && one_in(2), COLOR_LOGIC_OP);
   ENABLE_IF(one_in(2), FRAMEBUFFER_SRGB);
   random_floats(colour, 4, 0, 1);
   glBlendColor(colour[0], colour[1], colour[2], colour[3]);
   glLogicOp(random_between(GL_CLEAR, GL_SET));

   for (int i = 0; i < MAX_COLOURS; i++) {
      const int mask = rarely() ? random_below(16) : 15;

      glColorMaski(i, mask & 1, mask >> 1 & 1, mask >> 2 & 1, mask >> 3);
      glBlendEquationSeparatei(i, random_equation(), random_equation());
      if (one_in(3)) {
         glBlendFuncSeparatei(i, random_factor(), random_factor(),
                              random_factor(), random_factor());
      } else {
         glBlendFunci(i, PICK(GL_ONE, GL_SRC_ALPHA),
                      PICK(GL_ONE, GL_ONE_MINUS_SRC_ALPHA));
      }
   }
}
