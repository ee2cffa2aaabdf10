/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "lib/vp870_depth_stencil.h"

#include "lib/vp870_nir_format.h"
#include "util/rounding.h"

#define STENCIL_MAX 0xff

enum vp870_depth_format
vp870_depth_format(enum pipe_format format)
{
   switch (format) {
   case PIPE_FORMAT_Z16_UNORM:
      return VP870_DEPTH_UNORM16;
   case PIPE_FORMAT_Z24X8_UNORM:
   case PIPE_FORMAT_Z24_UNORM_S8_UINT:
      return VP870_DEPTH_UNORM24;
   case PIPE_FORMAT_Z32_FLOAT:
   case PIPE_FORMAT_Z32_FLOAT_S8X24_UINT:
      return VP870_DEPTH_FLOAT;
   default:
      return VP870_DEPTH_NONE;
   }
}

static uint32_t
unorm_max(enum vp870_depth_format format)
{
   return format == VP870_DEPTH_UNORM16 ? 0xffff : 0xffffff;
}

uint32_t
vp870_pack_depth(enum vp870_depth_format format, float depth)
{
   if (format == VP870_DEPTH_FLOAT)
      return fui(depth);

   /* Double arithmetic is exact here, so the only rounding that could follow
    * the application's mode is the one to float, as in a program.
    */
   const float scaled = (float)((double)SATURATE(depth) * unorm_max(format));

   return (uint32_t)_mesa_lroundevenf(scaled);
}

nir_def *
vp870_nir_compare(nir_builder *b, unsigned func, bool is_float, nir_def *x,
                  nir_def *y)
{
   switch (func) {
   case PIPE_FUNC_NEVER:
      return nir_imm_false(b);
   case PIPE_FUNC_LESS:
      return is_float ? nir_flt(b, x, y) : nir_ilt(b, x, y);
   case PIPE_FUNC_EQUAL:
      return is_float ? nir_feq(b, x, y) : nir_ieq(b, x, y);
   case PIPE_FUNC_LEQUAL:
      return is_float ? nir_fge(b, y, x) : nir_ige(b, y, x);
   case PIPE_FUNC_GREATER:
      return is_float ? nir_flt(b, y, x) : nir_ilt(b, y, x);
   case PIPE_FUNC_NOTEQUAL:
      return is_float ? nir_fneu(b, x, y) : nir_ine(b, x, y);
   case PIPE_FUNC_GEQUAL:
      return is_float ? nir_fge(b, x, y) : nir_ige(b, x, y);
   default:
      return nir_imm_true(b);
   }
}

static nir_def *
depth_bits(nir_builder *b, enum vp870_depth_format format, nir_def *word)
{
   return format == VP870_DEPTH_UNORM24
             ? nir_iand_imm(b, word, unorm_max(format))
             : word;
}

static nir_def *
quantize(nir_builder *b, enum vp870_depth_format format, nir_def *depth)
{
   if (format == VP870_DEPTH_FLOAT)
      return depth;

   return vp870_nir_op(b, VP870_OP_F2I_RTE,
                       nir_fmul_imm(b, depth, unorm_max(format)), NULL, NULL);
}

static nir_def *
clamp_depth(nir_builder *b, nir_def *depth)
{
   /* With the limits second, NaN becomes the minimum. */
   depth = vp870_nir_op(b, VP870_OP_FMAX, depth,
                        vp870_nir_primitive(b, VP870_Q(z_min)), NULL);
   return vp870_nir_op(b, VP870_OP_FMIN, depth,
                       vp870_nir_primitive(b, VP870_Q(z_max)), NULL);
}

static nir_def *
stencil_bits(nir_builder *b, enum pipe_format format, nir_def *word)
{
   const unsigned shift = vp870_stencil_shift(format);

   return shift ? nir_ushr_imm(b, word, shift)
                : nir_iand_imm(b, word, STENCIL_MAX);
}

nir_def *
vp870_nir_stored_depth(nir_builder *b, enum pipe_format format, nir_def *plane)
{
   if (vp870_depth_format(format) == VP870_DEPTH_NONE)
      return nir_imm_float(b, 0.0f);

   const struct vp870_pixel pixel = {{vp870_nir_load_tile(b, plane)}};

   return vp870_nir_unpack_channel(b, format, vp870_format_source(format, 0),
                                   &pixel);
}

nir_def *
vp870_nir_stored_stencil(nir_builder *b, enum pipe_format format,
                         nir_def *plane)
{
   if (!util_format_has_stencil(util_format_description(format)))
      return nir_imm_int(b, 0);

   plane = nir_iadd_imm(b, plane, vp870_stencil_word(format));
   return stencil_bits(b, format, vp870_nir_load_tile(b, plane));
}

static nir_def *
stencil_op(nir_builder *b, unsigned op, nir_def *old, nir_def *ref)
{
   switch (op) {
   case PIPE_STENCIL_OP_ZERO:
      return nir_imm_int(b, 0);
   case PIPE_STENCIL_OP_REPLACE:
      return ref;
   case PIPE_STENCIL_OP_INCR:
      return nir_imin(b, nir_iadd_imm(b, old, 1), nir_imm_int(b, STENCIL_MAX));
   case PIPE_STENCIL_OP_DECR:
      return nir_imax(b, nir_iadd_imm(b, old, -1), nir_imm_int(b, 0));
   case PIPE_STENCIL_OP_INCR_WRAP:
      return nir_iadd_imm(b, old, 1);
   case PIPE_STENCIL_OP_DECR_WRAP:
      return nir_iadd_imm(b, old, -1);
   case PIPE_STENCIL_OP_INVERT:
      return nir_inot(b, old);
   default:
      return old;
   }
}

struct stencil_result {
   nir_def *passes;
   nir_def *flipped_bits;
};

static struct stencil_result
stencil_side(nir_builder *b, const struct vp870_depth_stencil_key *key,
             unsigned side, nir_def *old, nir_def *ref, nir_def *depth_passes)
{
   const struct vp870_stencil_key *state = &key->stencil[side];
   const unsigned uniforms = VP870_U(fragment, stencil) + 3 * side;
   nir_def *value_mask = vp870_nir_uniform(b, uniforms + 1);
   nir_def *write_mask = vp870_nir_uniform(b, uniforms + 2);

   if (!ref)
      ref = vp870_nir_uniform(b, uniforms);

   nir_def *passes =
      vp870_nir_compare(b, state->func, false, nir_iand(b, ref, value_mask),
                        nir_iand(b, old, value_mask));
   nir_def *value = stencil_op(b, state->zpass_op, old, ref);

   if (state->zfail_op != state->zpass_op) {
      value = nir_bcsel(b, depth_passes, value,
                        stencil_op(b, state->zfail_op, old, ref));
   }
   if (state->func != PIPE_FUNC_ALWAYS) {
      value =
         nir_bcsel(b, passes, value, stencil_op(b, state->fail_op, old, ref));
   }

   return (struct stencil_result){
      passes, nir_iand(b, nir_ixor(b, value, old), write_mask)};
}

static struct stencil_result
test_stencil(nir_builder *b, const struct vp870_depth_stencil_key *key,
             nir_def *old, nir_def *ref, nir_def *depth_passes)
{
   if (ref)
      ref = nir_iand_imm(b, ref, STENCIL_MAX);

   const struct stencil_result front =
      stencil_side(b, key, 0, old, ref, depth_passes);
   if (!key->two_sided)
      return front;

   const struct stencil_result back =
      stencil_side(b, key, 1, old, ref, depth_passes);
   nir_def *is_front =
      nir_ine_imm(b, vp870_nir_primitive(b, VP870_Q(front_facing)), 0);

   return (struct stencil_result){
      nir_bcsel(b, is_front, front.passes, back.passes),
      nir_bcsel(b, is_front, front.flipped_bits, back.flipped_bits)};
}

static nir_def *
within_bounds(nir_builder *b, enum vp870_depth_format format, nir_def *stored)
{
   const bool is_float = format == VP870_DEPTH_FLOAT;
   const unsigned bounds = VP870_U(fragment, depth_bounds);
   nir_def *low = quantize(b, format, vp870_nir_uniform(b, bounds));
   nir_def *high = quantize(b, format, vp870_nir_uniform(b, bounds + 1));

   return nir_iand(
      b, vp870_nir_compare(b, PIPE_FUNC_GEQUAL, is_float, stored, low),
      vp870_nir_compare(b, PIPE_FUNC_LEQUAL, is_float, stored, high));
}

nir_def *
vp870_nir_depth_stencil(nir_builder *b,
                        const struct vp870_depth_stencil_key *key,
                        const struct vp870_depth_stencil_sample *in,
                        bool update)
{
   const enum vp870_depth_format format = vp870_depth_format(key->format);
   nir_def *word = vp870_nir_load_tile(b, in->plane);
   nir_def *stored = depth_bits(b, format, word);
   nir_def *depth = quantize(b, format, clamp_depth(b, in->depth));
   nir_def *tested = in->alive;

   if (key->depth_bounds)
      tested = nir_iand(b, tested, within_bounds(b, format, stored));

   nir_def *depth_passes = vp870_nir_compare(
      b, key->depth_func, format == VP870_DEPTH_FLOAT, depth, stored);
   nir_def *alive = key->depth_func == PIPE_FUNC_ALWAYS
                       ? tested
                       : nir_iand(b, tested, depth_passes);

   if (vp870_stencil_tests(key) || (update && vp870_stencil_writes(key))) {
      const bool is_separate = vp870_stencil_word(key->format);
      nir_def *plane = nir_iadd_imm(b, in->plane, is_separate);
      nir_def *old = is_separate ? vp870_nir_load_tile(b, plane) : word;
      const struct stencil_result stencil =
         test_stencil(b, key, stencil_bits(b, key->format, old),
                      in->stencil_ref, depth_passes);

      alive = nir_iand(b, alive, stencil.passes);

      if (update && vp870_stencil_writes(key)) {
         nir_def *flipped = nir_ishl_imm(b, stencil.flipped_bits,
                                         vp870_stencil_shift(key->format));
         nir_def *updated = nir_ixor(b, old, flipped);

         vp870_nir_store_tile(b, plane, tested, updated);
         if (!is_separate)
            word = updated;
      }
   }

   if (update && key->writes_depth) {
      if (key->format == PIPE_FORMAT_Z24_UNORM_S8_UINT)
         depth = nir_ior(b, depth, nir_iand_imm(b, word, ~unorm_max(format)));
      vp870_nir_store_tile(b, in->plane, alive, depth);
   }

   return alive;
}
