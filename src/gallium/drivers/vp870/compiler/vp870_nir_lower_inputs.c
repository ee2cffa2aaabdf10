/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The inputs of the stages before the rasteriser: attributes from the prolog's
 * registers, and everything else from the memory of the stage before.
 */

#include "compiler/vp870_nir_passes.h"

static nir_def *
load_attribute(nir_builder *b, nir_intrinsic_instr *load)
{
   const unsigned attrib =
      nir_intrinsic_base(load) + nir_src_as_uint(load->src[0]);

   return vp870_nir_import_vector(
      b, VP870_VS_V_ATTRIB + 4 * attrib + nir_intrinsic_component(load),
      load->def.num_components);
}

/* The offset in INPUT of a vertex of the lane's primitive or patch. */
static nir_def *
find_vertex(nir_builder *b, nir_def *vertex,
            const struct vp870_producer_key *producer)
{
   const shader_info *info = &b->shader->info;
   nir_def *first, *last;

   if (info->stage == MESA_SHADER_TESS_EVAL) {
      return nir_iadd(
         b, vp870_nir_import(b, VP870_TES_V_PATCH),
         vp870_nir_patch_vertex(b, vertex, producer->patch_vertices,
                                producer->outputs, producer->patch_outputs));
   }

   if (info->stage == MESA_SHADER_GEOMETRY) {
      first = vp870_nir_import(b, VP870_GS_V_INDEX);
      last = nir_imm_int(b, info->gs.vertices_in - 1);
   } else {
      first = vp870_nir_import(b, VP870_TCS_V_INDEX);
      last = nir_iadd_imm(
         b, vp870_nir_import_scalar(b, VP870_TCS_S_VERTICES_IN), -1);
   }

   nir_def *entry = nir_imul_imm(b, nir_umin(b, vertex, last), 4);

   return vp870_nir_load(b, 1, VP870_DESC_INDEX, nir_iadd(b, first, entry));
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   const struct vp870_producer_key *producer = data;
   const gl_shader_stage stage = b->shader->info.stage;
   nir_def *base, *offset;

   b->cursor = nir_before_instr(&intr->instr);

   if (intr->intrinsic == nir_intrinsic_load_per_vertex_input) {
      base = find_vertex(b, intr->src[0].ssa, producer);
      offset = vp870_nir_vertex_offset(b, intr, producer->outputs);
   } else if (intr->intrinsic != nir_intrinsic_load_input) {
      return false;
   } else if (stage == MESA_SHADER_VERTEX) {
      return vp870_nir_replace(intr, load_attribute(b, intr));
   } else if (vp870_io_location(intr) == VARYING_SLOT_PRIMITIVE_ID) {
      return vp870_nir_replace(intr, nir_load_primitive_id(b));
   } else {
      base = vp870_nir_import(b, VP870_TES_V_PATCH);
      offset = vp870_nir_patch_offset(b, intr, producer->patch_outputs);
   }

   return vp870_nir_replace(
      intr, vp870_nir_load(b, intr->def.num_components, VP870_DESC_INPUT,
                           nir_iadd(b, base, offset)));
}

void
vp870_nir_lower_inputs(nir_shader *nir,
                       const struct vp870_producer_key *producer)
{
   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow,
                              (void *)producer);
}
