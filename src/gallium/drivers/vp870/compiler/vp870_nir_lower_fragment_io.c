/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A fragment shader's inputs and system values, from the planes of the q file,
 * and its outputs, to the epilog's registers.
 */

#include "compiler/vp870_nir_passes.h"

#define Q(member) vp870_nir_primitive(b, VP870_Q(member))

struct fragment {
   const struct vp870_shader_info *info;

   /* These stand at the start of the shader, so that all blocks share them. */
   nir_builder top;
   nir_def *weights[2][2]; /* by centroid, and by screen-linear */
   nir_def *started_as_helper;
};

static nir_def *
evaluate_plane(nir_builder *b, unsigned plane, nir_def *position)
{
   nir_def *q = nir_load_primitive_vp870(b, 3, 32, .base = plane);
   nir_def *row = nir_ffma(b, nir_channel(b, position, 0), nir_channel(b, q, 1),
                           nir_channel(b, q, 0));

   return nir_ffma(b, nir_channel(b, position, 1), nir_channel(b, q, 2), row);
}

/* The i and j of varyings at a position in the planes' coordinates. */
static nir_def *
weights_at(nir_builder *b, nir_def *position, bool linear)
{
   nir_def *i = evaluate_plane(b, VP870_Q(i_over_w), position);
   nir_def *j = evaluate_plane(b, VP870_Q(j_over_w), position);
   nir_def *scale =
      linear ? nir_load_primitive_vp870(b, 2, 32, .base = VP870_Q(i_w))
             : nir_frcp(b, evaluate_plane(b, VP870_Q(one_over_w), position));

   return nir_fmul(b, nir_vec2(b, i, j), scale);
}

static nir_def *
shared_weights(struct fragment *f, bool centroid, bool linear)
{
   nir_def **weights = &f->weights[centroid][linear];
   const unsigned reg = centroid ? VP870_FS_V_CENTROID_X : VP870_FS_V_X;

   if (!*weights) {
      *weights =
         weights_at(&f->top, vp870_nir_import_vector(&f->top, reg, 2), linear);
   }
   return *weights;
}

static nir_def *
pixel(nir_builder *b)
{
   return nir_vec2(b, vp870_nir_pixel(b, VP870_IMPORT_PIXEL_X, 0),
                   vp870_nir_pixel(b, VP870_IMPORT_PIXEL_Y, 0));
}

static nir_def *
sample_offset(nir_builder *b, nir_def *sample)
{
   nir_def *offset =
      nir_imul_imm(b, nir_iand_imm(b, sample, VP870_MAX_SAMPLES - 1), 8);

   return vp870_nir_load(
      b, 2, VP870_DESC_UNIFORMS,
      nir_iadd_imm(b, offset, VP870_U(fragment, sample_offsets) * 4));
}

static nir_def *
sample_id(nir_builder *b)
{
   return vp870_nir_import_scalar(b, VP870_FS_S_SAMPLE_ID);
}

static nir_def *
barycentric(nir_builder *b, struct fragment *f, nir_intrinsic_instr *intr)
{
   const bool linear =
      nir_intrinsic_interp_mode(intr) == INTERP_MODE_NOPERSPECTIVE;
   nir_def *offset;

   if (intr->intrinsic == nir_intrinsic_load_barycentric_at_offset) {
      offset = intr->src[0].ssa;
   } else if (intr->intrinsic == nir_intrinsic_load_barycentric_at_sample) {
      offset = sample_offset(b, intr->src[0].ssa);
   } else {
      return shared_weights(
         f, intr->intrinsic == nir_intrinsic_load_barycentric_centroid, linear);
   }

   nir_def *origin =
      nir_load_primitive_vp870(b, 2, 32, .base = VP870_Q(origin_x));

   return weights_at(b, nir_fadd(b, nir_fsub(b, pixel(b), origin), offset),
                     linear);
}

static nir_def *
frag_coord(nir_builder *b, const struct fragment *f)
{
   nir_def *position = vp870_nir_import_vector(b, VP870_FS_V_X, 2);
   nir_def *z = evaluate_plane(b, VP870_Q(z), position);
   nir_def *xy = pixel(b);

   if (!b->shader->info.fs.pixel_center_integer)
      xy = nir_fadd_imm(b, xy, 0.5);
   if (f->info->fragment.per_sample)
      xy = nir_fadd(b, xy, sample_offset(b, sample_id(b)));

   return nir_vec4(b, nir_channel(b, xy, 0), nir_channel(b, xy, 1),
                   nir_fmin(b, nir_fmax(b, z, Q(z_min)), Q(z_max)),
                   evaluate_plane(b, VP870_Q(one_over_w), position));
}

static nir_def *
front_facing(nir_builder *b)
{
   return nir_ine_imm(b, Q(front_facing), 0);
}

/* Flat if there are no weights. */
static nir_def *
varying(nir_builder *b, const struct fragment *f, gl_varying_slot location,
        unsigned component, unsigned count, nir_def *weights)
{
   unsigned word =
      VP870_Q(varyings) + vp870_varying_first_word(location) + component;

   for (unsigned k = 0; f->info->inputs[k].location != location; k++)
      word += sizeof(struct vp870_varying_plane) / 4;

   nir_def *value = nir_load_primitive_vp870(b, count, 32, .base = word);

   for (unsigned i = 0; weights && i < 2; i++) {
      word += 4;
      value =
         nir_ffma(b, nir_channel(b, weights, i),
                  nir_load_primitive_vp870(b, count, 32, .base = word), value);
   }
   return value;
}

static nir_def *
load_input(nir_builder *b, const struct fragment *f, nir_intrinsic_instr *load)
{
   const gl_varying_slot location = vp870_io_location(load);
   const unsigned first = nir_intrinsic_component(load);
   const unsigned count = load->def.num_components;
   const bool flat = load->intrinsic != nir_intrinsic_load_interpolated_input;

   if (location == VARYING_SLOT_POS)
      return nir_channels(b, frag_coord(b, f), BITFIELD_RANGE(first, count));

   if (location == VARYING_SLOT_FACE)
      return nir_replicate(b, Q(front_facing), count);

   return varying(b, f, location, first, count, flat ? NULL : load->src[0].ssa);
}

unsigned
vp870_fragment_output_reg(nir_intrinsic_instr *io)
{
   const unsigned location = vp870_io_location(io);
   const unsigned source =
      nir_intrinsic_io_semantics(io).dual_source_blend_index;

   switch (location) {
   case FRAG_RESULT_DEPTH:
      return VP870_FS_V_DEPTH;
   case FRAG_RESULT_STENCIL:
      return VP870_FS_V_STENCIL;
   case FRAG_RESULT_SAMPLE_MASK:
      return VP870_FS_V_SAMPLE_MASK;
   case FRAG_RESULT_COLOR:
      return VP870_FS_V_COLOR + 4 * source;
   default:
      return VP870_FS_V_COLOR + 4 * ((location - FRAG_RESULT_DATA0 + source) %
                                     VP870_MAX_COLOR_SURFACES);
   }
}

static nir_def *
load_output(nir_builder *b, nir_intrinsic_instr *load)
{
   unsigned reg = vp870_fragment_output_reg(load);

   if (nir_intrinsic_io_semantics(load).fb_fetch_output) {
      reg = reg == VP870_FS_V_DEPTH ? VP870_FS_V_FETCH_DEPTH
            : reg == VP870_FS_V_STENCIL
               ? VP870_FS_V_FETCH_STENCIL
               : reg - VP870_FS_V_COLOR + VP870_FS_V_FETCH_COLOR;
   }

   return vp870_nir_import_vector(b, reg + nir_intrinsic_component(load),
                                  load->def.num_components);
}

static void
store_output(nir_builder *b, nir_intrinsic_instr *store)
{
   const unsigned reg = vp870_fragment_output_reg(store);

   u_foreach_bit (i, nir_intrinsic_write_mask(store)) {
      const unsigned word = nir_intrinsic_component(store) + i;

      if (word == 0 || reg >= VP870_FS_V_COLOR)
         vp870_nir_export(b, reg + word, nir_channel(b, store->src[0].ssa, i));
   }
   nir_instr_remove(&store->instr);
}

static nir_def *
is_helper(nir_builder *b)
{
   return nir_inot(b, vp870_nir_import_predicate(b, VP870_FS_P_LIVE));
}

static nir_def *
load_value(nir_builder *b, struct fragment *f, nir_intrinsic_instr *intr)
{
   switch (intr->intrinsic) {
   case nir_intrinsic_load_barycentric_pixel:
   case nir_intrinsic_load_barycentric_centroid:
   case nir_intrinsic_load_barycentric_sample:
   case nir_intrinsic_load_barycentric_at_offset:
   case nir_intrinsic_load_barycentric_at_sample:
      return barycentric(b, f, intr);
   case nir_intrinsic_load_input:
   case nir_intrinsic_load_per_primitive_input:
   case nir_intrinsic_load_interpolated_input:
      return load_input(b, f, intr);
   case nir_intrinsic_load_output:
      return load_output(b, intr);
   case nir_intrinsic_load_frag_coord:
      return frag_coord(b, f);
   case nir_intrinsic_load_front_face:
      return intr->def.bit_size == 1 ? front_facing(b) : Q(front_facing);
   case nir_intrinsic_load_point_coord:
      return varying(b, f, VARYING_SLOT_PNTC, 0, 2,
                     shared_weights(f, false, false));
   case nir_intrinsic_load_primitive_id:
      return varying(b, f, VARYING_SLOT_PRIMITIVE_ID, 0, 1, NULL);
   case nir_intrinsic_load_layer_id:
      return varying(b, f, VARYING_SLOT_LAYER, 0, 1, NULL);
   case nir_intrinsic_load_sample_id:
      return sample_id(b);
   case nir_intrinsic_load_sample_pos:
   case nir_intrinsic_load_sample_pos_or_center:
      return nir_fadd_imm(b, sample_offset(b, sample_id(b)), 0.5);
   case nir_intrinsic_load_sample_pos_from_id:
      return nir_fadd_imm(b, sample_offset(b, intr->src[0].ssa), 0.5);
   case nir_intrinsic_load_sample_mask_in:
      return vp870_nir_import(b, VP870_FS_V_SAMPLE_MASK_IN);
   case nir_intrinsic_load_helper_invocation:
      if (!f->started_as_helper)
         f->started_as_helper = is_helper(&f->top);
      return f->started_as_helper;
   case nir_intrinsic_is_helper_invocation:
      return is_helper(b);
   default:
      return NULL;
   }
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   b->cursor = nir_before_instr(&intr->instr);

   if (intr->intrinsic != nir_intrinsic_store_output)
      return vp870_nir_replace(intr, load_value(b, data, intr));

   store_output(b, intr);
   return true;
}

void
vp870_nir_lower_fragment_io(nir_shader *nir,
                            const struct vp870_shader_info *info)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   struct fragment f = {
      .info = info,
      .top = nir_builder_at(nir_before_impl(impl)),
   };

   /* Other outputs that stay unwritten are zero, as registers start. */
   nir_def *opaque = nir_imm_float(&f.top, 1.0f);

   u_foreach_bit (i, info->fragment.colors_written)
      vp870_nir_export(&f.top, VP870_FS_V_COLOR + 4 * i + 3, opaque);

   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow, &f);
}
