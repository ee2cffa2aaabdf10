/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The outputs of tessellation control shaders. They live in memory, since the
 * invocations of a patch read each other's. Words that the shader may leave
 * unwritten are cleared first.
 */

#include "compiler/vp870_nir_passes.h"

#define MAX_SLOTS (VP870_PATCH_LEVEL_SLOTS + 64)

struct patch {
   const struct vp870_shader_info *info;

   /* A bit for each word of each slot that is written whatever happens. */
   uint8_t vertex_written[MAX_SLOTS];
};

static nir_def *
vertex_address(nir_builder *b, const struct vp870_shader_info *info,
               nir_def *vertex)
{
   return nir_iadd(
      b, vp870_nir_import(b, VP870_TCS_V_OUTPUT),
      vp870_nir_patch_vertex(b, vertex, b->shader->info.tess.tcs_vertices_out,
                             info->outputs, info->patch_outputs));
}

static nir_def *
address(nir_builder *b, const struct vp870_shader_info *info,
        nir_intrinsic_instr *io)
{
   const nir_src *vertex = nir_get_io_arrayed_index_src(io);

   if (!vertex) {
      return nir_iadd(b, vp870_nir_import(b, VP870_TCS_V_OUTPUT),
                      vp870_nir_patch_offset(b, io, info->patch_outputs));
   }

   nir_def *base = vertex_address(b, info, vertex->ssa);

   return nir_iadd(b, base, vp870_nir_vertex_offset(b, io, info->outputs));
}

static void
note_vertex_store(struct patch *p, nir_intrinsic_instr *store)
{
   const gl_varying_slot location = vp870_io_location(store);
   const unsigned slot = vp870_varying_slot(p->info->outputs, location);

   if (slot != VP870_NO_SLOT &&
       nir_src_is_const(*nir_get_io_offset_src(store)) &&
       store->instr.block->cf_node.parent->type == nir_cf_node_function) {
      p->vertex_written[slot] |= nir_intrinsic_write_mask(store)
                                 << (vp870_varying_first_word(location) +
                                     nir_intrinsic_component(store));
   }
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   struct patch *p = data;

   b->cursor = nir_before_instr(&intr->instr);

   switch (intr->intrinsic) {
   case nir_intrinsic_load_output:
   case nir_intrinsic_load_per_vertex_output:
      return vp870_nir_replace(intr,
                               nir_load_ssbo(b, intr->def.num_components, 32,
                                             nir_imm_int(b, VP870_DESC_OUTPUT),
                                             address(b, p->info, intr)));
   case nir_intrinsic_store_per_vertex_output:
      note_vertex_store(p, intr);
      FALLTHROUGH;
   case nir_intrinsic_store_output:
      vp870_nir_store_output(b, intr->src[0].ssa, address(b, p->info, intr),
                             nir_intrinsic_write_mask(intr));
      nir_instr_remove(&intr->instr);
      return true;
   default:
      return false;
   }
}

static void
clear_patch(nir_builder *b, const struct patch *p)
{
   const struct vp870_shader_info *info = p->info;
   const bool reads_back = b->shader->info.outputs_read;
   nir_def *invocation = vp870_nir_import(b, VP870_TCS_V_INVOCATION_ID);
   nir_def *vertex = vertex_address(b, info, invocation);
   nir_def *patch = vp870_nir_import(b, VP870_TCS_V_OUTPUT);
   nir_def *zeros = nir_imm_zero(b, 4, 32);

   for (unsigned slot = 0; slot < info->output_slots; slot++) {
      if (reads_back || p->vertex_written[slot] != 0xf) {
         vp870_nir_store_output(
            b, zeros, nir_iadd_imm(b, vertex, slot * VP870_SLOT_BYTES), 0xf);
      }
   }

   nir_push_if(b, nir_ieq_imm(b, invocation, 0));
   for (unsigned i = 0; i < VP870_PATCH_LEVEL_SLOTS + info->patch_slots; i++) {
      vp870_nir_store_output(b, zeros,
                             nir_iadd_imm(b, patch, i * VP870_SLOT_BYTES), 0xf);
   }
   nir_pop_if(b, NULL);

   /* Unless patches divide a wave evenly, some lie across two. */
   if (VP870_LANES % b->shader->info.tess.tcs_vertices_out)
      nir_barrier(b, .execution_scope = SCOPE_WORKGROUP);
}

void
vp870_nir_lower_patch_outputs(nir_shader *nir,
                              const struct vp870_shader_info *info)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   struct patch p = {.info = info};

   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow, &p);

   nir_builder b = nir_builder_at(nir_before_impl(impl));

   clear_patch(&b, &p);
   nir_metadata_preserve(impl, nir_metadata_none);
}
