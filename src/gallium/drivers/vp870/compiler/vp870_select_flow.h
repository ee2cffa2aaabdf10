/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the selection of branches, loops and phis shares. */

#pragma once

#include "compiler/vp870_select.h"

struct vp870_loop {
   struct vp870_loop *outer;
   nir_block *header, *exit;

   /* The words of each phi, in order. */
   vp870_value **header_variables, **exit_variables;

   /* What lanes get that leave without writing an exit variable. */
   nir_def **exit_defaults;

   /* For each header phi, whether its variables are exit variables too. */
   bool *is_result;

   /* Whether lanes may leave the loop, or an iteration, apart. */
   bool parts, continues_apart;

   /* Variables for the lanes in the loop and those in this iteration. */
   vp870_value alive, running;

   unsigned divergent_depth; /* of the branches around us in this loop */
   unsigned masked_jumps;
   bool lanes_left;  /* since the last test for an empty loop */
   bool ever_breaks; /* as a whole wave */
};

unsigned vp870_count_phis(nir_block *block);

/* Makes the variables for each of a block's phis, in order. */
vp870_value **vp870_phi_variables(struct vp870_select *s, nir_block *block,
                                  bool divergent);

vp870_value vp870_choose(struct vp870_builder *b, const nir_def *def,
                         vp870_value which, vp870_value x, vp870_value y);

/* Writes `value` in `lanes`. A scalar is the same whichever lanes write it. */
void vp870_assign(struct vp870_select *s, const vp870_value *variables,
                  const nir_def *value, vp870_value lanes);

nir_def *vp870_phi_source(nir_phi_instr *phi, nir_block *from);

void vp870_assign_phis(struct vp870_select *s, nir_block *block,
                       vp870_value **variables, nir_block *from,
                       vp870_value lanes);

void vp870_assign_zero(struct vp870_select *s, const vp870_value *variables,
                       const nir_def *def);

void vp870_read_phis(struct vp870_select *s, nir_block *block,
                     vp870_value **variables);

/* For when `from` is the only way in. */
void vp870_forward_phis(struct vp870_select *s, nir_block *block,
                        nir_block *from);

/* Each returns whether control can reach what follows. */
bool vp870_select_if(struct vp870_select *s, nir_if *nif);
bool vp870_select_loop(struct vp870_select *s, nir_loop *nloop);
bool vp870_select_list(struct vp870_select *s, struct exec_list *list);

void vp870_select_jump(struct vp870_select *s, nir_jump_instr *jump);
