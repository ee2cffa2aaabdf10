/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Which formats serve which purposes, by their shape in Mesa's format table.
 *
 * The state tracker decodes compressed formats on upload.
 */

#include "lib/vp870_depth_stencil.h"
#include "lib/vp870_nir_format.h"
#include "lib/vp870_texture.h"
#include "lib/vp870_vertex_fetch.h"
#include "vp870_screen.h"

#include "frontend/sw_winsys.h"

#define WINSYS_BINDINGS                                                        \
   (PIPE_BIND_DISPLAY_TARGET | PIPE_BIND_SCANOUT | PIPE_BIND_SHARED)

static bool
is_depth_stencil_surface(enum pipe_format format)
{
   return vp870_depth_format(format) != VP870_DEPTH_NONE ||
          format == PIPE_FORMAT_S8_UINT;
}

static bool
is_stencil_view(enum pipe_format format)
{
   return format == PIPE_FORMAT_X24S8_UINT ||
          format == PIPE_FORMAT_X32_S8X24_UINT;
}

/* Pixels of 3, 6 or 12 bytes are slow to address, and the state tracker pads
 * them when they are refused.
 */
static bool
is_color(enum pipe_format format, enum pipe_texture_target target)
{
   const unsigned bytes = util_format_get_blocksize(format);
   const int first = util_format_get_first_non_void_channel(format);

   if (!vp870_format_can_unpack(format) || util_format_is_scaled(format) ||
       util_format_is_depth_or_stencil(format))
      return false;

   if (first >= 0 && util_format_description(format)->channel[first].type ==
                        UTIL_FORMAT_TYPE_FIXED)
      return false;

   return util_is_power_of_two_nonzero(bytes) ||
          (target == PIPE_BUFFER && bytes == 12);
}

static unsigned
supported_bindings(struct vp870_screen *screen, enum pipe_format format,
                   enum pipe_texture_target target, unsigned wanted)
{
   const bool is_flat =
      target == PIPE_TEXTURE_2D || target == PIPE_TEXTURE_RECT;
   unsigned bindings = ~(PIPE_BIND_VERTEX_BUFFER | PIPE_BIND_SAMPLER_VIEW |
                         PIPE_BIND_RENDER_TARGET | PIPE_BIND_BLENDABLE |
                         PIPE_BIND_SHADER_IMAGE | PIPE_BIND_DEPTH_STENCIL);

   if (target == PIPE_BUFFER && vp870_format_can_fetch(format))
      bindings |= PIPE_BIND_VERTEX_BUFFER;

   if (is_color(format, target)) {
      bindings |= PIPE_BIND_SAMPLER_VIEW;

      if (vp870_format_can_pack(format) &&
          util_format_get_blocksize(format) != 12) {
         bindings |= PIPE_BIND_SHADER_IMAGE;
         if (target != PIPE_BUFFER && format != PIPE_FORMAT_R9G9B9E5_FLOAT)
            bindings |= PIPE_BIND_RENDER_TARGET | PIPE_BIND_BLENDABLE;
      }
   } else if (target != PIPE_BUFFER && is_depth_stencil_surface(format)) {
      bindings |= PIPE_BIND_SAMPLER_VIEW | PIPE_BIND_DEPTH_STENCIL;
   } else if ((target != PIPE_BUFFER && is_stencil_view(format)) ||
              (is_flat && vp870_format_is_ycbcr(format))) {
      bindings |= PIPE_BIND_SAMPLER_VIEW;
   } else if (!(bindings & PIPE_BIND_VERTEX_BUFFER)) {
      return 0;
   }

   if ((wanted & WINSYS_BINDINGS) &&
       !screen->winsys->is_displaytarget_format_supported(screen->winsys,
                                                          wanted, format))
      bindings &= ~WINSYS_BINDINGS;

   return bindings;
}

static bool
is_format_supported(struct pipe_screen *pscreen, enum pipe_format format,
                    enum pipe_texture_target target, unsigned samples,
                    unsigned storage_samples, unsigned wanted)
{
   samples = MAX2(samples, 1);
   if (samples != MAX2(storage_samples, 1) || samples > VP870_MAX_SAMPLES ||
       !util_is_power_of_two_nonzero(samples))
      return false;

   /* This asks about a framebuffer with no attachments. */
   if (format == PIPE_FORMAT_NONE)
      return true;

   const unsigned bindings =
      supported_bindings(vp870_screen(pscreen), format, target, wanted);

   if (samples > 1 &&
       !(bindings & (PIPE_BIND_RENDER_TARGET | PIPE_BIND_DEPTH_STENCIL)) &&
       !is_stencil_view(format))
      return false;

   return bindings && !(wanted & ~bindings);
}

void
vp870_screen_init_formats(struct vp870_screen *screen)
{
   screen->base.is_format_supported = is_format_supported;
}
