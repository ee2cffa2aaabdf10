/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finds what a shader reads, writes and binds, for the driver to build on. */

#include "compiler/nir/nir_xfb_info.h"
#include "compiler/vp870_nir_passes.h"

#define TESS_LEVELS                                                            \
   (VARYING_BIT_TESS_LEVEL_OUTER | VARYING_BIT_TESS_LEVEL_INNER)

static struct vp870_fragment_input *
add_input(struct vp870_shader_info *info, gl_varying_slot location)
{
   unsigned i = 0;

   while (i < info->num_inputs && info->inputs[i].location != location)
      i++;

   if (i == info->num_inputs) {
      assert(i < VP870_MAX_VARYINGS);
      info->inputs[info->num_inputs++].location = location;
   }
   return &info->inputs[i];
}

static void
gather_fragment_input(struct vp870_shader_info *info, nir_intrinsic_instr *load)
{
   const gl_varying_slot location = vp870_io_location(load);

   if (location == VARYING_SLOT_POS || location == VARYING_SLOT_FACE)
      return;

   struct vp870_fragment_input *input = add_input(info, location);

   if (load->intrinsic != nir_intrinsic_load_interpolated_input) {
      input->flat_mask |= BITFIELD_RANGE(
         vp870_varying_first_word(location) + nir_intrinsic_component(load),
         load->def.num_components);
   } else if (location == VARYING_SLOT_COL0 || location == VARYING_SLOT_COL1) {
      input->follows_shade_model |=
         nir_intrinsic_interp_mode(nir_src_as_intrinsic(load->src[0])) ==
         INTERP_MODE_NONE;
   }
}

static void
gather_fragment_output(struct vp870_fragment_interface *fs,
                       nir_intrinsic_instr *io)
{
   const unsigned reg = vp870_fragment_output_reg(io);
   const bool writes = io->intrinsic == nir_intrinsic_store_output;
   const bool fetches =
      !writes && nir_intrinsic_io_semantics(io).fb_fetch_output;

   if (reg >= VP870_FS_V_COLOR) {
      fs->colors_written |= writes << (reg - VP870_FS_V_COLOR) / 4;
      fs->colors_fetched |= fetches << (reg - VP870_FS_V_COLOR) / 4;
   }

   fs->broadcasts_color |= writes && vp870_io_location(io) == FRAG_RESULT_COLOR;
   fs->writes_depth |= writes && reg == VP870_FS_V_DEPTH;
   fs->writes_stencil |= writes && reg == VP870_FS_V_STENCIL;
   fs->writes_sample_mask |= writes && reg == VP870_FS_V_SAMPLE_MASK;
   fs->fetches_depth |= fetches && reg == VP870_FS_V_DEPTH;
   fs->fetches_stencil |= fetches && reg == VP870_FS_V_STENCIL;
   fs->per_sample |= fetches;
}

static void
gather_fragment(struct vp870_shader_info *info, nir_intrinsic_instr *intr)
{
   struct vp870_fragment_interface *fs = &info->fragment;

   switch (intr->intrinsic) {
   case nir_intrinsic_load_input:
   case nir_intrinsic_load_per_primitive_input:
   case nir_intrinsic_load_interpolated_input:
      gather_fragment_input(info, intr);
      break;
   case nir_intrinsic_load_point_coord:
      add_input(info, VARYING_SLOT_PNTC);
      break;
   case nir_intrinsic_load_primitive_id:
      add_input(info, VARYING_SLOT_PRIMITIVE_ID)->flat_mask = 0xf;
      break;
   case nir_intrinsic_load_layer_id:
      add_input(info, VARYING_SLOT_LAYER)->flat_mask = 0xf;
      break;
   case nir_intrinsic_load_output:
   case nir_intrinsic_store_output:
      gather_fragment_output(fs, intr);
      break;
   case nir_intrinsic_load_barycentric_centroid:
      fs->reads_centroid = true;
      break;
   case nir_intrinsic_load_sample_mask_in:
      fs->reads_sample_mask = true;
      break;
   case nir_intrinsic_load_barycentric_sample:
   case nir_intrinsic_load_sample_id:
   case nir_intrinsic_load_sample_pos:
      fs->per_sample = true;
      break;
   default:
      break;
   }
}

static void
gather_attribute(struct vp870_shader_info *info, nir_intrinsic_instr *load)
{
   const unsigned attrib =
      nir_intrinsic_base(load) + nir_src_as_uint(load->src[0]);

   assert(attrib < VP870_MAX_ATTRIBS);
   info->attrib_words[attrib] |= nir_def_components_read(&load->def)
                                 << nir_intrinsic_component(load);
   info->num_attribs = MAX2(info->num_attribs, attrib + 1);
}

/* Helpers that build NIR by hand leave the counts of buffers unset. */
static void
count_buffer(uint8_t *count, nir_src index)
{
   if (nir_src_is_const(index) && nir_src_as_uint(index) < 64)
      *count = MAX2(*count, nir_src_as_uint(index) + 1);
}

static bool
gather_intrinsic(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   shader_info *shader = &b->shader->info;

   if (intr->intrinsic == nir_intrinsic_load_ubo)
      count_buffer(&shader->num_ubos, intr->src[0]);
   else if (intr->intrinsic == nir_intrinsic_load_ssbo)
      count_buffer(&shader->num_ssbos, intr->src[0]);
   else if (intr->intrinsic == nir_intrinsic_store_ssbo)
      count_buffer(&shader->num_ssbos, intr->src[1]);
   else if (shader->stage == MESA_SHADER_FRAGMENT)
      gather_fragment(data, intr);
   else if (shader->stage == MESA_SHADER_VERTEX &&
            intr->intrinsic == nir_intrinsic_load_input)
      gather_attribute(data, intr);
   return false;
}

static void
gather_outputs(const nir_shader *nir, struct vp870_shader_info *info)
{
   const unsigned distances =
      nir->info.clip_distance_array_size + nir->info.cull_distance_array_size;

   info->outputs = (nir->info.outputs_written & ~TESS_LEVELS) | VARYING_BIT_POS;

   if (nir->xfb_info) {
      for (unsigned i = 0; i < nir->xfb_info->output_count; i++)
         info->outputs |= BITFIELD64_BIT(nir->xfb_info->outputs[i].location);
   }

   if (info->outputs & (VARYING_BIT_CLIP_DIST0 | VARYING_BIT_CLIP_DIST1)) {
      info->outputs |=
         VARYING_BIT_CLIP_DIST0 | (distances > 4 ? VARYING_BIT_CLIP_DIST1 : 0);
   }

   if (nir->info.stage == MESA_SHADER_TESS_CTRL)
      info->patch_outputs = nir->info.patch_outputs_written;

   info->output_slots = vp870_vertex_slots(info->outputs);
   info->patch_slots = util_bitcount(info->patch_outputs);
}

static unsigned
stage_uniform_words(gl_shader_stage stage)
{
   switch (stage) {
   case MESA_SHADER_VERTEX:
      return sizeof(struct vp870_vertex_uniforms) / 4;
   case MESA_SHADER_TESS_CTRL:
      return sizeof(struct vp870_tess_ctrl_uniforms) / 4;
   case MESA_SHADER_FRAGMENT:
      return sizeof(struct vp870_fragment_uniforms) / 4;
   case MESA_SHADER_COMPUTE:
      return sizeof(struct vp870_compute_uniforms) / 4;
   default:
      return 0;
   }
}

static void
place_resources(nir_shader *nir, struct vp870_shader_info *info)
{
   struct vp870_bindings *at = &info->bindings;
   const unsigned textures = BITSET_LAST_BIT(nir->info.textures_used);
   const unsigned images = nir->info.num_images;

   at->first_ubo = VP870_DESC_FIRST_BOUND + info->num_attribs;
   at->constant_data = at->first_ubo + MAX2(nir->info.num_ubos, 1) - 1;
   at->first_ssbo = at->constant_data + (nir->constant_data_size != 0);
   at->first_texture = at->first_ssbo + nir->info.num_ssbos;
   at->first_image = at->first_texture + textures;
   at->end_descriptor = at->first_image + images;

   at->texture_uniforms = stage_uniform_words(nir->info.stage);
   at->image_uniforms =
      at->texture_uniforms + textures * VP870_TEXTURE_UNIFORM_WORDS;
   at->view_uniform = at->image_uniforms + images * VP870_IMAGE_UNIFORM_WORDS;
   at->preamble_uniforms =
      at->view_uniform +
      BITSET_TEST(nir->info.system_values_read, SYSTEM_VALUE_VIEW_INDEX);
}

void
vp870_gather_info(nir_shader *nir, struct vp870_shader_info *info)
{
   struct vp870_fragment_interface *fs = &info->fragment;

   memset(info, 0, sizeof(*info));
   info->has_side_effects = nir->info.writes_memory;
   nir_shader_intrinsics_pass(nir, gather_intrinsic, nir_metadata_all, info);

   if (nir->info.stage == MESA_SHADER_FRAGMENT) {
      fs->discards = nir->info.fs.uses_discard;
      fs->has_side_effects = info->has_side_effects;
      fs->early_fragment_tests = nir->info.fs.early_fragment_tests;
      fs->post_depth_coverage = nir->info.fs.post_depth_coverage;
      fs->per_sample |= nir->info.fs.uses_sample_shading;
   } else if (nir->info.stage != MESA_SHADER_COMPUTE) {
      gather_outputs(nir, info);
   }

   place_resources(nir, info);
}
