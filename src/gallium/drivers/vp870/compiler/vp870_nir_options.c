/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The NIR that the compiler asks of the state tracker. */

#include "compiler/vp870_compiler.h"

const nir_shader_compiler_options vp870_nir_options = {
   .lower_to_scalar = true,
   .lower_vector_cmp = true,
   .lower_fdph = true,
   .lower_scmp = true,
   .lower_fisnormal = true,
   .lower_ldexp = true,
   .lower_hadd = true,
   .lower_iadd_sat = true,
   .lower_mul_2x32_64 = true,
   .lower_insert_byte = true,
   .lower_insert_word = true,
   .lower_fquantize2f16 = true,
   .lower_pack_half_2x16 = true,
   .lower_pack_snorm_2x16 = true,
   .lower_pack_snorm_4x8 = true,
   .lower_pack_unorm_2x16 = true,
   .lower_pack_unorm_4x8 = true,
   .lower_unpack_half_2x16 = true,
   .lower_unpack_snorm_2x16 = true,
   .lower_unpack_snorm_4x8 = true,
   .lower_unpack_unorm_2x16 = true,
   .lower_unpack_unorm_4x8 = true,

   /* Selects and moves of 64-bit values are just twice those of words. */
   .lower_int64_options = (nir_lower_int64_options)~nir_lower_bcsel64,

   .lower_uniforms_to_ubo = true,
   .lower_cs_local_index_to_id = true,
   .lower_device_index_to_zero = true,
   .compact_arrays = true,
   .has_ddx_intrinsics = true,
   .scalarize_ddx = true,

   .max_unroll_iterations = 32,
   .force_indirect_unrolling_sampler = true,

   /* These are in memory. The others become arrays in scratch memory. */
   .support_indirect_inputs = BITFIELD_BIT(MESA_SHADER_TESS_CTRL) |
                              BITFIELD_BIT(MESA_SHADER_TESS_EVAL) |
                              BITFIELD_BIT(MESA_SHADER_GEOMETRY),
   .support_indirect_outputs = BITFIELD_BIT(MESA_SHADER_TESS_CTRL),

   .io_options = nir_io_has_intrinsics | nir_io_mediump_is_32bit |
                 nir_io_dont_use_pos_for_non_fs_varyings |
                 nir_io_has_flexible_input_interpolation_except_flat |
                 nir_io_mix_convergent_flat_with_interpolated |
                 nir_io_vectorizer_ignores_types,
};
