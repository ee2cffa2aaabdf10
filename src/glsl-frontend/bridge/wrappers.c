/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The existing GL functions that the GL2 extensions change.
 */

#include "main/dispatch.h"
#include "main/glformats.h"
#include "main/pixel.h"
#include "main/state.h"
#include "api_exec_decl.h"

#include "bridge.h"

static bool
is_user_array(GLenum array)
{
   return array - GL_USER_ATTRIBUTE_ARRAY0 < GL2_MAX_ATTRIBUTES;
}

static void GLAPIENTRY
enable_client_state(GLenum array)
{
   if (is_user_array(array))
      _mesa_EnableVertexAttribArray(array - GL_USER_ATTRIBUTE_ARRAY0);
   else
      _mesa_EnableClientState(array);
}

static void GLAPIENTRY
disable_client_state(GLenum array)
{
   if (is_user_array(array))
      _mesa_DisableVertexAttribArray(array - GL_USER_ATTRIBUTE_ARRAY0);
   else
      _mesa_DisableClientState(array);
}

static bool
get_value(GLenum name, GLint *value)
{
   switch (name) {
   case GL_MAX_VERTEX_UNIFORM_FLOATS_GL2:
   case GL_MAX_FRAGMENT_UNIFORM_FLOATS_GL2:
      *value = GL2_MAX_UNIFORM_FLOATS;
      return true;
   case GL_MAX_VARYING_FLOATS_GL2:
      *value = GL2_MAX_VARYING_FLOATS;
      return true;
   case GL_MAX_ACTIVE_ATTRIBUTES_GL2:
      *value = GL2_MAX_ATTRIBUTES;
      return true;
   case GL_MAX_FP_TEXTURE_UNITS_GL2:
      *value = GL2_TEXTURE_UNITS;
      return true;
   default:
      if (is_user_array(name)) {
         _mesa_GetVertexAttribiv(name - GL_USER_ATTRIBUTE_ARRAY0,
                                 GL_VERTEX_ATTRIB_ARRAY_ENABLED, value);
      }
      return is_user_array(name);
   }
}

static GLboolean GLAPIENTRY
is_enabled(GLenum name)
{
   GLint value = 0;
   return is_user_array(name) && get_value(name, &value)
             ? value
             : _mesa_IsEnabled(name);
}

#define GETTER(Type, type, conversion)                                         \
   static void GLAPIENTRY get_##type(GLenum name, GL##type *values)            \
   {                                                                           \
      GLint value = 0;                                                         \
      if (get_value(name, &value))                                             \
         *values = (conversion)value;                                          \
      else                                                                     \
         _mesa_Get##Type##v(name, values);                                     \
   }

GETTER(Boolean, boolean, bool)
GETTER(Integer, int, GLint)
GETTER(Float, float, GLfloat)
GETTER(Double, double, GLdouble)

void
gl2_wrap_queries(struct _glapi_table *table)
{
   SET_EnableClientState(table, enable_client_state);
   SET_DisableClientState(table, disable_client_state);
   SET_IsEnabled(table, is_enabled);
   SET_GetBooleanv(table, get_boolean);
   SET_GetIntegerv(table, get_int);
   SET_GetFloatv(table, get_float);
   SET_GetDoublev(table, get_double);
}

static const struct gl2_interface *
current_program(struct gl_context *ctx)
{
   if (ctx->NewState)
      _mesa_update_state(ctx);
   return gl2_program_in_use(ctx);
}

/* Mesa queues glMaterial with the vertices, where no shader can see it. */
static void GLAPIENTRY
begin(GLenum mode)
{
   GET_CURRENT_CONTEXT(ctx);
   const struct gl2_interface *program = current_program(ctx);

   if (program && program->reads_material) {
      FLUSH_VERTICES(ctx, 0, 0);
      FLUSH_CURRENT(ctx, 0);
   }
   _mesa_Begin(mode);
}

/* A GL2 fragment shader replaces scale, bias and maps, and can read the first
 * two. So its uniforms are loaded, and then Mesa is shown the defaults.
 */
static struct gl_pixel_attrib
hide_pixel_state(struct gl_context *ctx, bool moves_color)
{
   FLUSH_VERTICES(ctx, 0, 0);
   const struct gl2_interface *program = current_program(ctx);
   struct gl_pixel_attrib *pixel = &ctx->Pixel, saved = *pixel;

   if (moves_color && program && program->has_stage[GL2_FRAGMENT]) {
      pixel->RedScale = pixel->GreenScale = 1.0f;
      pixel->BlueScale = pixel->AlphaScale = 1.0f;
      pixel->RedBias = pixel->GreenBias = 0.0f;
      pixel->BlueBias = pixel->AlphaBias = 0.0f;
      pixel->MapColorFlag = GL_FALSE;
      gl2_find_bridge(ctx)->hides_pixel_state = true;
   }
   return saved;
}

static void
restore_pixel_state(struct gl_context *ctx, struct gl_pixel_attrib saved)
{
   struct gl2_bridge *bridge = gl2_find_bridge(ctx);

   if (bridge->hides_pixel_state) {
      bridge->hides_pixel_state = false;
      ctx->Pixel = saved;
      ctx->NewState |= _NEW_PIXEL;
      _mesa_update_pixel(ctx);
   }
}

static void GLAPIENTRY
draw_pixels(GLsizei width, GLsizei height, GLenum format, GLenum type,
            const GLvoid *pixels)
{
   GET_CURRENT_CONTEXT(ctx);
   struct gl_pixel_attrib saved =
      hide_pixel_state(ctx, _mesa_is_color_format(format));

   _mesa_DrawPixels(width, height, format, type, pixels);
   restore_pixel_state(ctx, saved);
}

static void GLAPIENTRY
copy_pixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum type)
{
   GET_CURRENT_CONTEXT(ctx);
   struct gl_pixel_attrib saved = hide_pixel_state(ctx, type == GL_COLOR);

   _mesa_CopyPixels(x, y, width, height, type);
   restore_pixel_state(ctx, saved);
}

/* Mesa passes the stencil reference straight to the driver, with no state
 * update, and gl_FragStencil starts from it.
 */
static void
request_state_update(void)
{
   GET_CURRENT_CONTEXT(ctx);
   FLUSH_VERTICES(ctx, _NEW_PROGRAM_CONSTANTS, 0);
}

static void GLAPIENTRY
stencil_func(GLenum func, GLint reference, GLuint mask)
{
   _mesa_StencilFunc(func, reference, mask);
   request_state_update();
}

static void GLAPIENTRY
stencil_func_separate(GLenum face, GLenum func, GLint reference, GLuint mask)
{
   _mesa_StencilFuncSeparate(face, func, reference, mask);
   request_state_update();
}

static void GLAPIENTRY
pop_attrib(void)
{
   _mesa_PopAttrib();
   request_state_update();
}

void
gl2_wrap_drawing(struct _glapi_table *table)
{
   SET_Begin(table, begin);
   SET_DrawPixels(table, draw_pixels);
   SET_CopyPixels(table, copy_pixels);
   SET_StencilFunc(table, stencil_func);
   SET_StencilFuncSeparate(table, stencil_func_separate);
   SET_PopAttrib(table, pop_attrib);
}
