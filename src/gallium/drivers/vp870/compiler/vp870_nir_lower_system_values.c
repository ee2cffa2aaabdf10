/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The system values of the stages before the rasteriser, and of compute
 * shaders, from the launch registers and the u file.
 */

#include "compiler/vp870_nir_passes.h"

static nir_def *
uniforms(nir_builder *b, unsigned count, unsigned word)
{
   return nir_load_preamble(b, count, 32, .base = word);
}

static nir_def *
vertex_value(nir_builder *b, nir_intrinsic_op op)
{
   switch (op) {
   case nir_intrinsic_load_vertex_id:
      return vp870_nir_import(b, VP870_VS_V_VERTEX_ID);
   case nir_intrinsic_load_vertex_id_zero_base:
      return nir_isub(b, vp870_nir_import(b, VP870_VS_V_VERTEX_ID),
                      vp870_nir_import_scalar(b, VP870_VS_S_FIRST_VERTEX));
   case nir_intrinsic_load_instance_id:
      return vp870_nir_import(b, VP870_VS_V_INSTANCE_ID);
   case nir_intrinsic_load_first_vertex:
      return vp870_nir_import_scalar(b, VP870_VS_S_FIRST_VERTEX);
   case nir_intrinsic_load_is_indexed_draw:
      return vp870_nir_import_scalar(b, VP870_VS_S_IS_INDEXED);
   case nir_intrinsic_load_base_vertex:
      return nir_iand(b, vp870_nir_import_scalar(b, VP870_VS_S_FIRST_VERTEX),
                      vp870_nir_import_scalar(b, VP870_VS_S_IS_INDEXED));
   case nir_intrinsic_load_base_instance:
      return vp870_nir_import_scalar(b, VP870_VS_S_BASE_INSTANCE);
   case nir_intrinsic_load_draw_id:
      return vp870_nir_import_scalar(b, VP870_VS_S_DRAW_ID);
   default:
      return NULL;
   }
}

static nir_def *
control_value(nir_builder *b, nir_intrinsic_op op)
{
   switch (op) {
   case nir_intrinsic_load_primitive_id:
      return vp870_nir_import(b, VP870_TCS_V_PRIMITIVE_ID);
   case nir_intrinsic_load_invocation_id:
      return vp870_nir_import(b, VP870_TCS_V_INVOCATION_ID);
   case nir_intrinsic_load_patch_vertices_in:
      return vp870_nir_import_scalar(b, VP870_TCS_S_VERTICES_IN);
   case nir_intrinsic_load_tess_level_outer_default:
      return uniforms(b, 4, VP870_U(tess_ctrl, default_outer));
   case nir_intrinsic_load_tess_level_inner_default:
      return uniforms(b, 2, VP870_U(tess_ctrl, default_inner));
   default:
      return NULL;
   }
}

static nir_def *
tess_coord(nir_builder *b)
{
   nir_def *u = vp870_nir_import(b, VP870_TES_V_U);
   nir_def *v = vp870_nir_import(b, VP870_TES_V_V);
   const bool triangles =
      b->shader->info.tess._primitive_mode == TESS_PRIMITIVE_TRIANGLES;

   return nir_vec3(b, u, v,
                   triangles ? nir_fsub(b, nir_fsub_imm(b, 1.0, u), v)
                             : nir_imm_float(b, 0.0f));
}

static nir_def *
evaluation_value(nir_builder *b, nir_intrinsic_op op)
{
   switch (op) {
   case nir_intrinsic_load_primitive_id:
      return vp870_nir_import(b, VP870_TES_V_PRIMITIVE_ID);
   case nir_intrinsic_load_patch_vertices_in:
      return vp870_nir_import_scalar(b, VP870_TES_S_VERTICES_IN);
   case nir_intrinsic_load_tess_coord:
      return tess_coord(b);
   case nir_intrinsic_load_tess_level_outer:
      return vp870_nir_load(b, 4, VP870_DESC_INPUT,
                            vp870_nir_import(b, VP870_TES_V_PATCH));
   case nir_intrinsic_load_tess_level_inner:
      return vp870_nir_load(
         b, 2, VP870_DESC_INPUT,
         nir_iadd_imm(b, vp870_nir_import(b, VP870_TES_V_PATCH),
                      VP870_SLOT_BYTES));
   default:
      return NULL;
   }
}

static nir_def *
geometry_value(nir_builder *b, nir_intrinsic_op op)
{
   switch (op) {
   case nir_intrinsic_load_primitive_id:
      return vp870_nir_import(b, VP870_GS_V_PRIMITIVE_ID);
   case nir_intrinsic_load_invocation_id:
      return vp870_nir_import(b, VP870_GS_V_INVOCATION_ID);
   default:
      return NULL;
   }
}

static nir_def *
group_size(nir_builder *b)
{
   const uint16_t *size = b->shader->info.workgroup_size;

   if (b->shader->info.workgroup_size_variable)
      return uniforms(b, 3, VP870_U(compute, group_size));
   return nir_imm_ivec3(b, size[0], size[1], size[2]);
}

static nir_def *
count_waves(nir_builder *b)
{
   nir_def *size = group_size(b);
   nir_def *lanes =
      nir_imul(b, nir_channel(b, size, 0), nir_channel(b, size, 1));

   lanes = nir_imul(b, lanes, nir_channel(b, size, 2));
   return nir_udiv_imm(b, nir_iadd_imm(b, lanes, VP870_LANES - 1), VP870_LANES);
}

/* Where a wave lies within one row, say so: the back end then sees which
 * addresses are uniform or consecutive.
 */
static nir_def *
local_id(nir_builder *b)
{
   const uint16_t *size = b->shader->info.workgroup_size;

   if (b->shader->info.workgroup_size_variable || size[0] % VP870_LANES)
      return vp870_nir_import_vector(b, VP870_CS_V_LOCAL_ID, 3);

   nir_def *zero = nir_imm_int(b, 0), *first[3];

   for (unsigned i = 0; i < 3; i++) {
      first[i] = size[i] == (i ? 1 : VP870_LANES)
                    ? zero
                    : nir_read_invocation(
                         b, vp870_nir_import(b, VP870_CS_V_LOCAL_ID + i), zero);
   }

   return nir_vec3(b, nir_iadd(b, first[0], nir_load_subgroup_invocation(b)),
                   first[1], first[2]);
}

static nir_def *
compute_value(nir_builder *b, nir_intrinsic_op op)
{
   switch (op) {
   case nir_intrinsic_load_local_invocation_id:
      return local_id(b);
   case nir_intrinsic_load_workgroup_id:
      return nir_vec3(b, vp870_nir_import_scalar(b, VP870_CS_S_GROUP_ID),
                      vp870_nir_import_scalar(b, VP870_CS_S_GROUP_ID + 1),
                      vp870_nir_import_scalar(b, VP870_CS_S_GROUP_ID + 2));
   case nir_intrinsic_load_num_workgroups:
      return uniforms(b, 3, VP870_U(compute, num_groups));
   case nir_intrinsic_load_workgroup_size:
      return group_size(b);
   case nir_intrinsic_load_subgroup_id:
      return vp870_nir_import_scalar(b, VP870_CS_S_WAVE_ID);
   case nir_intrinsic_load_num_subgroups:
      return count_waves(b);
   default:
      return NULL;
   }
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   static nir_def *(*const stages[])(nir_builder *, nir_intrinsic_op) = {
      [MESA_SHADER_VERTEX] = vertex_value,
      [MESA_SHADER_TESS_CTRL] = control_value,
      [MESA_SHADER_TESS_EVAL] = evaluation_value,
      [MESA_SHADER_GEOMETRY] = geometry_value,
      [MESA_SHADER_COMPUTE] = compute_value,
   };

   b->cursor = nir_before_instr(&intr->instr);
   nir_def *value = stages[b->shader->info.stage](b, intr->intrinsic);

   return vp870_nir_replace(
      intr, value ? nir_u2uN(b, value, intr->def.bit_size) : NULL);
}

void
vp870_nir_lower_system_values(nir_shader *nir)
{
   nir_shader_intrinsics_pass(nir, lower, nir_metadata_control_flow, NULL);
}
