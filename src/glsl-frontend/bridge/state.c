/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Gives the GL2 API the state and the GL functions that it needs. Public queries
 * would disturb the active texture unit in the middle of a state update.
 */

#include <math.h>

#include "main/macros.h"
#include "main/mtypes.h"
#include "main/stencil.h"
#include "main/transformfeedback.h"
#include "api_exec_decl.h"

#include "bridge.h"

const struct gl2_host_gl gl2_gl = {
   .CreateShader = _mesa_CreateShader,
   .ShaderSource = _mesa_ShaderSource,
   .CompileShader = _mesa_CompileShader,
   .AttachShader = _mesa_AttachShader,
   .DeleteShader = _mesa_DeleteShader,
   .CreateProgram = _mesa_CreateProgram,
   .BindAttribLocation = _mesa_BindAttribLocation,
   .LinkProgram = _mesa_LinkProgram,
   .GetProgramiv = _mesa_GetProgramiv,
   .UseProgram = _mesa_UseProgram,
   .DeleteProgram = _mesa_DeleteProgram,
   .GetUniformLocation = _mesa_GetUniformLocation,
   .Uniform1iv = _mesa_Uniform1iv,
   .Uniformfv = {_mesa_Uniform1fv, _mesa_Uniform2fv, _mesa_Uniform3fv,
                 _mesa_Uniform4fv},
   .UniformMatrixfv = {_mesa_UniformMatrix2fv, _mesa_UniformMatrix3fv,
                       _mesa_UniformMatrix4fv},
};

void
gl2_host_texture_kinds(const struct gl2_context *context, unsigned unit,
                       unsigned *enabled, unsigned *held)
{
   static const gl_texture_index indices[GL2_TEXTURE_KINDS] = {
      [GL2_TEXTURE_1D] = TEXTURE_1D_INDEX,
      [GL2_TEXTURE_2D] = TEXTURE_2D_INDEX,
      [GL2_TEXTURE_RECTANGLE] = TEXTURE_RECT_INDEX,
      [GL2_TEXTURE_3D] = TEXTURE_3D_INDEX,
      [GL2_TEXTURE_CUBE] = TEXTURE_CUBE_INDEX,
   };
   const struct gl_texture_attrib *state =
      &gl2_bridge_of(context)->ctx->Texture;

   *enabled = *held = 0;
   for (unsigned kind = 0; kind < GL2_TEXTURE_KINDS; kind++) {
      const struct gl_texture_object *texture =
         state->Unit[unit].CurrentTex[indices[kind]];
      const struct gl_texture_image *image =
         texture
            ->Image[0][MIN2(texture->Attrib.BaseLevel, MAX_TEXTURE_LEVELS - 1)];

      if (state->FixedFuncUnit[unit].Enabled & BITFIELD_BIT(indices[kind]))
         *enabled |= BITFIELD_BIT(kind);
      if (image && image->Width)
         *held |= BITFIELD_BIT(kind);
   }
}

bool
gl2_host_clips(const struct gl2_context *context)
{
   return gl2_bridge_of(context)->ctx->Transform.ClipPlanesEnabled;
}

bool
gl2_host_can_change_program(const struct gl2_context *context)
{
   return !_mesa_is_xfb_active_and_unpaused(gl2_bridge_of(context)->ctx);
}

/* Each coordinate's plane is a row of a column-major matrix. */
static void
read_texgen(const struct gl_fixedfunc_texture_unit *unit, float *matrix)
{
   const struct gl_texgen *rows[] = {&unit->GenS, &unit->GenT, &unit->GenR,
                                     &unit->GenQ};

   for (unsigned row = 0; row < ARRAY_SIZE(rows); row++) {
      const float *plane = rows[row]->Mode == GL_OBJECT_LINEAR
                              ? unit->ObjectPlane[row]
                              : unit->EyePlane[row];
      for (unsigned column = 0; column < 4; column++)
         matrix[column * 4 + row] = plane[column];
   }
}

bool
gl2_host_read_state(const struct gl2_context *context, enum gl2_tracked state,
                    float *values)
{
   const struct gl2_bridge *bridge = gl2_bridge_of(context);
   const struct gl_context *ctx = bridge->ctx;
   const struct gl_pixel_attrib *pixel = &ctx->Pixel;

   switch (state) {
   case GL2_TRACKED_TEXGEN:
      for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++)
         read_texgen(&ctx->Texture.FixedFuncUnit[unit], &values[unit * 16]);
      return true;
   case GL2_TRACKED_COLOR_SCALE:
      ASSIGN_4V(values, pixel->RedScale, pixel->GreenScale, pixel->BlueScale,
                pixel->AlphaScale);
      return !bridge->hides_pixel_state;
   case GL2_TRACKED_COLOR_BIAS:
      ASSIGN_4V(values, pixel->RedBias, pixel->GreenBias, pixel->BlueBias,
                pixel->AlphaBias);
      return !bridge->hides_pixel_state;
   case GL2_TRACKED_DEPTH_SCALE:
      values[0] = pixel->DepthScale;
      return true;
   case GL2_TRACKED_DEPTH_BIAS:
      values[0] = pixel->DepthBias;
      return true;
   case GL2_TRACKED_INDEX_SHIFT:
      values[0] = ldexpf(1.0f, pixel->IndexShift);
      return true;
   case GL2_TRACKED_INDEX_OFFSET:
      values[0] = pixel->IndexOffset;
      return true;
   case GL2_TRACKED_STENCIL_REFERENCE:
      values[0] = _mesa_get_stencil_ref(ctx, 0);
      values[1] = _mesa_get_stencil_ref(ctx, ctx->Stencil._BackFace);
      return true;
   default:
      unreachable("not a tracked state");
   }
}
