/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The outputs of vertex, evaluation and geometry shaders. They gather in
 * registers, and go to memory as whole vertices with every word defined.
 */

#include "compiler/vp870_nir_passes.h"

struct vertex {
   const struct vp870_shader_info *info;
   nir_def *words[64][4];

   /* For geometry shaders: the vertices so far, and the next control word. */
   nir_def *count, *control;
};

static nir_def *
new_register(nir_builder *b, nir_def *initial)
{
   nir_def *reg = nir_decl_reg(b, 1, 32, 0);

   nir_store_reg(b, initial, reg);
   return reg;
}

static void
declare_vertex(nir_builder *b, struct vertex *v)
{
   nir_def *zero = nir_imm_int(b, 0), *one = nir_imm_float(b, 1.0f);

   u_foreach_bit64 (location, v->info->outputs) {
      nir_def **slot = v->words[vp870_varying_slot(v->info->outputs, location)];
      const bool is_misc =
         location == VARYING_SLOT_PSIZ || vp870_varying_first_word(location);
      const unsigned ones = is_misc ? BITFIELD_BIT(VP870_MISC_POINT_SIZE) |
                                         BITFIELD_BIT(VP870_MISC_EDGE_FLAG)
                                    : BITFIELD_BIT(3);

      for (unsigned i = 0; i < 4 && !slot[3]; i++)
         slot[i] = new_register(b, ones & BITFIELD_BIT(i) ? one : zero);
   }
}

/* The register of the access's component `i`, or NULL if it has none. */
static nir_def *
find_word(const struct vertex *v, nir_intrinsic_instr *io, unsigned i)
{
   const gl_varying_slot location = vp870_io_location(io);
   const unsigned slot = vp870_varying_slot(v->info->outputs, location);
   const unsigned first = vp870_varying_first_word(location);
   const unsigned component = nir_intrinsic_component(io) + i;
   const bool is_misc = first || location == VARYING_SLOT_PSIZ;

   if (slot == VP870_NO_SLOT || component >= (is_misc ? 1 : 4))
      return NULL;
   return v->words[slot][first + component];
}

static nir_def *
read_slot(nir_builder *b, const struct vertex *v, unsigned slot)
{
   nir_def *words[4];

   for (unsigned i = 0; i < 4; i++)
      words[i] = nir_load_reg(b, v->words[slot][i]);
   return nir_vec(b, words, 4);
}

static void
emit_vertex(nir_builder *b, const struct vertex *v, unsigned stream)
{
   const unsigned limit = b->shader->info.gs.vertices_out;
   const unsigned slots = v->info->output_slots;
   nir_def *count = nir_load_reg(b, v->count);
   nir_def *area = nir_bcsel(b, nir_ult_imm(b, count, limit),
                             vp870_nir_import(b, VP870_GS_V_OUTPUT),
                             nir_imm_int(b, VP870_NOWHERE));
   nir_def *control = nir_iadd(b, area, nir_imul_imm(b, count, 4));
   nir_def *vertex =
      nir_iadd(b, area, nir_imul_imm(b, count, slots * VP870_SLOT_BYTES));

   vp870_nir_store_output(b,
                          nir_ior_imm(b, nir_load_reg(b, v->control), stream),
                          nir_iadd_imm(b, control, 4), 1);

   for (unsigned slot = 0; slot < slots; slot++) {
      const unsigned offset =
         vp870_gs_header_bytes(limit) + slot * VP870_SLOT_BYTES;

      vp870_nir_store_output(b, read_slot(b, v, slot),
                             nir_iadd_imm(b, vertex, offset), 0xf);
   }

   nir_store_reg(b, nir_umin_imm(b, nir_iadd_imm(b, count, 1), limit),
                 v->count);
   nir_store_reg(b, nir_imm_int(b, 0), v->control);
}

static nir_def *
read_output(nir_builder *b, const struct vertex *v, nir_intrinsic_instr *load)
{
   nir_def *words[4];

   for (unsigned i = 0; i < load->def.num_components; i++) {
      nir_def *reg = find_word(v, load, i);

      words[i] = reg ? nir_load_reg(b, reg) : nir_imm_int(b, 0);
   }
   return nir_vec(b, words, load->def.num_components);
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   const struct vertex *v = data;

   b->cursor = nir_before_instr(&intr->instr);

   switch (intr->intrinsic) {
   case nir_intrinsic_load_output:
      return vp870_nir_replace(intr, read_output(b, v, intr));
   case nir_intrinsic_store_output:
      u_foreach_bit (i, nir_intrinsic_write_mask(intr)) {
         nir_def *reg = find_word(v, intr, i);

         if (reg)
            nir_store_reg(b, nir_channel(b, intr->src[0].ssa, i), reg);
      }
      break;
   case nir_intrinsic_emit_vertex:
      emit_vertex(b, v, nir_intrinsic_stream_id(intr));
      break;
   case nir_intrinsic_end_primitive:
      nir_store_reg(b, nir_imm_int(b, VP870_GS_CONTROL_STARTS_STRIP),
                    v->control);
      break;
   default:
      return false;
   }

   nir_instr_remove(&intr->instr);
   return true;
}

static void
store_vertex(nir_builder *b, const struct vertex *v)
{
   nir_def *output = nir_imm_int(b, VP870_DESC_OUTPUT),
           *zero = nir_imm_int(b, 0);
   nir_def *stride = nir_imm_int(b, v->info->output_slots * VP870_SLOT_BYTES);

   for (unsigned slot = 0; slot < v->info->output_slots; slot++) {
      nir_store_strided_vp870(b, read_slot(b, v, slot), output, zero, stride,
                              .base = slot * VP870_SLOT_BYTES);
   }
}

void
vp870_nir_lower_outputs(nir_shader *nir, const struct vp870_shader_info *info)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   nir_builder builder = nir_builder_at(nir_before_impl(impl)), *b = &builder;
   const bool is_geometry = nir->info.stage == MESA_SHADER_GEOMETRY;
   struct vertex v = {.info = info};

   declare_vertex(b, &v);
   if (is_geometry) {
      v.count = new_register(b, nir_imm_int(b, 0));
      v.control =
         new_register(b, nir_imm_int(b, VP870_GS_CONTROL_STARTS_STRIP));
   }

   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow, &v);

   b->cursor = nir_after_impl(impl);
   if (is_geometry) {
      vp870_nir_store_output(b, nir_load_reg(b, v.count),
                             vp870_nir_import(b, VP870_GS_V_OUTPUT), 1);
   } else {
      store_vertex(b, &v);
   }

   NIR_PASS_V(nir, nir_lower_reg_intrinsics_to_ssa);
}
