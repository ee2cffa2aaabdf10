/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "lib/vp870_vertex_fetch.h"

#include "compiler/vp870_compiler.h"
#include "lib/vp870_nir_format.h"

static bool
is_double(enum pipe_format format)
{
   const struct util_format_description *desc = util_format_description(format);

   return desc->is_array && desc->channel[0].size == 64 &&
          desc->channel[0].type == UTIL_FORMAT_TYPE_FLOAT;
}

bool
vp870_format_can_fetch(enum pipe_format format)
{
   return is_double(format) || (vp870_format_can_unpack(format) &&
                                !util_format_is_depth_or_stencil(format));
}

unsigned
vp870_fetch_overrun(enum pipe_format format)
{
   const unsigned bytes = util_format_get_blocksize(format);

   return bytes > 2 ? align(bytes, 4) - bytes : 0;
}

static nir_def *
element_offset(nir_builder *b, unsigned attrib, enum vp870_attrib_rate rate)
{
   if (rate == VP870_ATTRIB_CONSTANT)
      return nir_imm_int(b, 0);

   const unsigned uniforms = VP870_U(vertex, attribs) + 2 * attrib;
   nir_def *element;

   if (rate == VP870_ATTRIB_PER_VERTEX) {
      element = vp870_nir_import(b, VP870_VS_V_VERTEX_ID);
   } else {
      element = vp870_nir_import(b, VP870_VS_V_INSTANCE_ID);
      if (rate == VP870_ATTRIB_PER_DIVISOR)
         element = nir_udiv(b, element, vp870_nir_uniform(b, uniforms + 1));
      element = nir_iadd(b, element,
                         vp870_nir_import_scalar(b, VP870_VS_S_BASE_INSTANCE));
   }

   return nir_imul(b, element, vp870_nir_uniform(b, uniforms));
}

static nir_def *
default_component(nir_builder *b, unsigned component)
{
   return nir_imm_float(b, component == 3 ? 1.0f : 0.0f);
}

static nir_def *
fetch_double(nir_builder *b, nir_def *descriptor, nir_def *offset)
{
   const struct vp870_pixel words =
      vp870_nir_load_pixel(b, 8, descriptor, offset, false);

   return nir_f2f32(b,
                    nir_pack_64_2x32_split(b, words.words[0], words.words[1]));
}

static void
fetch_attrib(nir_builder *b, unsigned attrib, struct vp870_attrib_key key)
{
   const unsigned first_reg = VP870_VS_V_ATTRIB + 4 * attrib;
   const enum pipe_format format = key.format;

   if (format == PIPE_FORMAT_NONE) {
      u_foreach_bit (c, key.words)
         vp870_nir_export(b, first_reg + c, default_component(b, c));
      return;
   }

   nir_def *descriptor = nir_imm_int(b, VP870_DESC_FIRST_BOUND + attrib);
   nir_def *offset = element_offset(b, attrib, key.rate);

   if (is_double(format)) {
      u_foreach_bit (c, key.words) {
         vp870_nir_export(
            b, first_reg + c,
            c < util_format_get_nr_components(format)
               ? fetch_double(b, descriptor, nir_iadd_imm(b, offset, 8 * c))
               : default_component(b, c));
      }
      return;
   }

   const struct vp870_pixel pixel = vp870_nir_load_pixel(
      b, util_format_get_blocksize(format), descriptor, offset, false);

   u_foreach_bit (c, key.words) {
      vp870_nir_export(b, first_reg + c,
                       vp870_nir_unpack_channel(
                          b, format, vp870_format_source(format, c), &pixel));
   }
}

nir_shader *
vp870_build_vertex_prolog(const struct vp870_fetch_key *key)
{
   nir_builder b = nir_builder_init_simple_shader(
      MESA_SHADER_VERTEX, &vp870_nir_options, "vertex prolog");

   for (unsigned i = 0; i < key->num_attribs; i++) {
      if (key->attribs[i].words)
         fetch_attrib(&b, i, key->attribs[i]);
   }

   return b.shader;
}
