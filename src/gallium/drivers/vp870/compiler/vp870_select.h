/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Instruction selection: one walk over NIR that drives the builder.
 *
 * A NIR value becomes a word for each component, or two for 64 bits. Narrower
 * components are zero-extended. Every lane computes everything; `active` only
 * guards side effects and decides between the sources of phis.
 */

#pragma once

#include "compiler/vp870_builder.h"

#define VP870_NO_PREDICATE (-1)

struct vp870_select_options {
   enum vp870_stage stage;

   /* The predicate registers, if any, that hold the lanes that start active,
    * the lanes that may write memory, and those that may keep a loop going.
    */
   int entry_lanes, store_lanes, loop_lanes;
};

struct vp870_loop;

struct vp870_select {
   struct vp870_builder builder;
   const struct vp870_select_options *options;
   vp870_value **words; /* by NIR's index */

   vp870_value active;
   vp870_value entry_lanes;
   struct vp870_loop *loop;
   uint32_t shared_bytes;

   /* The first instruction that needs lowering first. */
   const nir_instr *unsupported;
};

/* Returns NULL, or an instruction for vp870_nir_lower_rare_ops(). */
const nir_instr *vp870_select(nir_shader *nir,
                              const struct vp870_select_options *options,
                              struct vp870_ir *ir);

static inline unsigned
vp870_component_words(const nir_def *def)
{
   return def->bit_size == 64 ? 2 : 1;
}

static inline unsigned
vp870_num_words(const nir_def *def)
{
   return def->num_components * vp870_component_words(def);
}

/* The words that are to hold a result. They start as zero. */
vp870_value *vp870_define(struct vp870_select *s, const nir_def *def);

static inline const vp870_value *
vp870_source(const struct vp870_select *s, nir_src src)
{
   return s->words[src.ssa->index];
}

void vp870_constant_words(nir_const_value constant, unsigned bit_size,
                          vp870_value *words);

/* Scalars for a word and a condition that are equal in all active lanes. */
vp870_value vp870_uniform_word(struct vp870_select *s, vp870_value v);
vp870_value vp870_uniform_condition(struct vp870_select *s, vp870_value v);

/* The lanes of a predicate register that the options name. */
vp870_value vp870_read_lanes(struct vp870_select *s, int reg);

/* One component of a NIR operation on words and conditions. */
bool vp870_select_word_op(struct vp870_builder *b, nir_op op,
                          const vp870_value *src, vp870_value *result);

/* These return false for what they do not know. */
bool vp870_select_instr(struct vp870_select *s, nir_instr *instr);
bool vp870_select_alu(struct vp870_select *s, nir_alu_instr *alu);
bool vp870_select_double(struct vp870_builder *b, const nir_alu_instr *alu,
                         const vp870_value *const *src, vp870_value *result);
bool vp870_select_memory(struct vp870_select *s, nir_intrinsic_instr *intr);
bool vp870_select_part_io(struct vp870_select *s, nir_intrinsic_instr *intr);
bool vp870_select_subgroup(struct vp870_select *s, nir_intrinsic_instr *intr);
