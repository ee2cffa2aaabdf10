/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The NIR that the back end takes, as builders for the lowerings.
 *
 * Besides arithmetic, control flow, derivatives and subgroup operations:
 *
 *  - load_preamble reads the u file and load_uniform the c file, in words.
 *  - load_ubo, load_ssbo, store_ssbo, the SSBO atomics and get_ssbo_size take a
 *    descriptor number and a byte offset. load_ubo is for memory that does not
 *    change during the draw. A load of up to four 32-bit words, or of one 8- or
 *    16-bit value, stays one instruction at any alignment.
 *  - The *_vp870 intrinsics, which the functions here describe.
 *
 * Stores and exports apply to the lanes that are active where they stand.
 */

#pragma once

#include "compiler/nir/nir_builder.h"
#include "compiler/vp870_parts.h"
#include "isa/vp870_isa.h"

/* A pure instruction on words that NIR has no opcode for. Pass NULL for the
 * sources that it lacks, and constants where it takes literals.
 */
static inline nir_def *
vp870_nir_op(nir_builder *b, enum vp870_opcode op, nir_def *x, nir_def *y,
             nir_def *z)
{
   nir_def *unused = y && z ? NULL : nir_imm_int(b, 0);

   return nir_alu_vp870(b, 32, x, y ? y : unused, z ? z : unused, .base = op);
}

static inline nir_def *
vp870_nir_uniform(nir_builder *b, unsigned word)
{
   return nir_load_preamble(b, 1, 32, .base = word);
}

/* A word of the q file. */
static inline nir_def *
vp870_nir_primitive(nir_builder *b, unsigned word)
{
   return nir_load_primitive_vp870(b, 1, 32, .base = word);
}

/* Imports and exports access the registers of vp870_parts.h, in program order.
 */
static inline nir_def *
vp870_nir_import(nir_builder *b, unsigned reg)
{
   return nir_import_vp870(b, 32, .base = reg, .flags = VP870_FILE_VECTOR);
}

static inline nir_def *
vp870_nir_import_predicate(nir_builder *b, unsigned reg)
{
   return nir_import_vp870(b, 1, .base = reg, .flags = VP870_FILE_PREDICATE);
}

static inline nir_def *
vp870_nir_import_scalar(nir_builder *b, unsigned reg)
{
   return nir_import_scalar_vp870(b, 32, .base = reg);
}

/* A boolean goes to a predicate, and a word to a vector register. */
static inline void
vp870_nir_export(nir_builder *b, unsigned reg, nir_def *value)
{
   nir_export_vp870(
      b, value, .base = reg,
      .flags = value->bit_size == 1 ? VP870_FILE_PREDICATE : VP870_FILE_VECTOR);
}

/* The value is the same in all active lanes. */
static inline void
vp870_nir_export_scalar(nir_builder *b, unsigned reg, nir_def *value)
{
   nir_export_vp870(b, value, .base = reg, .flags = VP870_FILE_SCALAR);
}

/* In place of a register, an import can name a pixel instruction's result. */
enum vp870_pixel_import {
   VP870_IMPORT_PIXEL_X = VP870_FILE_LITERAL + 1,
   VP870_IMPORT_PIXEL_Y,
   VP870_IMPORT_COVERAGE,        /* of the sample that BASE numbers */
   VP870_IMPORT_SHADED_COVERAGE, /* of sample VP870_FS_S_SAMPLE_ID */
};

static inline nir_def *
vp870_nir_pixel(nir_builder *b, enum vp870_pixel_import what, unsigned sample)
{
   return nir_import_vp870(b, what >= VP870_IMPORT_COVERAGE ? 1 : 32,
                           .base = sample, .flags = what);
}

/* The plane is uniform. */
static inline nir_def *
vp870_nir_load_tile(nir_builder *b, nir_def *plane)
{
   return nir_load_tile_vp870(b, 1, 32, plane);
}

static inline void
vp870_nir_store_tile(nir_builder *b, nir_def *plane, nir_def *lanes,
                     nir_def *value)
{
   nir_store_tile_vp870(b, value, plane, lanes);
}

/* `count` or `endn`, on a boolean. */
static inline void
vp870_nir_control(nir_builder *b, enum vp870_opcode op, nir_def *lanes)
{
   nir_control_vp870(b, lanes, nir_imm_int(b, 0), .base = op);
}

/* `loadb`, which fills inactive lanes too. Both sources are uniform. */
static inline nir_def *
vp870_nir_load_block(nir_builder *b, nir_def *descriptor, nir_def *offset)
{
   return nir_load_block_vp870(b, 1, 32, descriptor, offset);
}

/* `call` of a uniform subroutine number. The call predicate gets the active
 * lanes; the other call registers are exported before and imported after.
 */
static inline void
vp870_nir_call(nir_builder *b, nir_def *subroutine)
{
   nir_call_vp870(b, subroutine);
}
