/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The compiler's own NIR passes. */

#pragma once

#include "compiler/vp870_compiler.h"
#include "compiler/vp870_nir.h"

/* Fills `info` from a shader with lowered I/O and current shader_info. */
void vp870_gather_info(nir_shader *nir, struct vp870_shader_info *info);

/* Turns the application's buffer numbers, shared memory and the shader's own
 * tables into descriptors.
 */
void vp870_nir_lower_buffers(nir_shader *nir,
                             const struct vp870_bindings *bindings);

/* Moves dynamically indexed variables to scratch memory. */
void vp870_nir_lower_arrays(nir_shader *nir);

/* Rewrites, in terms of simpler ones, all the operations that instruction
 * selection does not know. Most shaders never need it.
 */
void vp870_nir_lower_rare_ops(nir_shader *nir);

/* Whether selection can do an 8- or 16-bit operation as the 32-bit one. */
bool vp870_op_works_widened(nir_op op);

/* The stages' inputs, outputs and system values, as hw/vp870_abi.h has them. */
void vp870_nir_lower_system_values(nir_shader *nir);
void vp870_nir_lower_inputs(nir_shader *nir,
                            const struct vp870_producer_key *producer);
void vp870_nir_lower_outputs(nir_shader *nir,
                             const struct vp870_shader_info *info);
void vp870_nir_lower_patch_outputs(nir_shader *nir,
                                   const struct vp870_shader_info *info);
void vp870_nir_lower_fragment_io(nir_shader *nir,
                                 const struct vp870_shader_info *info);

/* The layout of vertices and patches. */
unsigned vp870_vertex_slots(uint64_t outputs);

/* The location of an access, with its offset if that is constant. */
unsigned vp870_io_location(nir_intrinsic_instr *io);

/* The byte offset of an access within a vertex that holds `outputs`, or within
 * a patch. What is not there lies outside every descriptor.
 */
nir_def *vp870_nir_vertex_offset(nir_builder *b, nir_intrinsic_instr *io,
                                 uint64_t outputs);
nir_def *vp870_nir_patch_offset(nir_builder *b, nir_intrinsic_instr *io,
                                uint32_t patch_outputs);

/* Of vertex number `vertex` within a patch of `count` of them. */
nir_def *vp870_nir_patch_vertex(nir_builder *b, nir_def *vertex, unsigned count,
                                uint64_t outputs, uint32_t patch_outputs);

/* Adding the offset of any real vertex to this leaves it out of bounds. */
#define VP870_NOWHERE 0x80000000u

/* The register of a fragment output's first word. */
unsigned vp870_fragment_output_reg(nir_intrinsic_instr *io);

static inline nir_def *
vp870_nir_load(nir_builder *b, unsigned count, unsigned descriptor,
               nir_def *offset)
{
   return nir_load_ubo(b, count, 32, nir_imm_int(b, descriptor), offset,
                       .align_mul = 4, .range = ~0);
}

static inline void
vp870_nir_store_output(nir_builder *b, nir_def *value, nir_def *offset,
                       unsigned mask)
{
   nir_store_ssbo(b, value, nir_imm_int(b, VP870_DESC_OUTPUT), offset,
                  .write_mask = mask, .align_mul = 4);
}

static inline nir_def *
vp870_nir_import_vector(nir_builder *b, unsigned reg, unsigned count)
{
   nir_def *words[NIR_MAX_VEC_COMPONENTS];

   for (unsigned i = 0; i < count; i++)
      words[i] = vp870_nir_import(b, reg + i);
   return nir_vec(b, words, count);
}

/* Ends a callback of nir_shader_intrinsics_pass(). NULL changes nothing. */
static inline bool
vp870_nir_replace(nir_intrinsic_instr *intr, nir_def *value)
{
   if (value)
      nir_def_replace(&intr->def, value);
   return value;
}
