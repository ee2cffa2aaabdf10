/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs one wave of NIR that a test builds, on words that the test chooses. */

#pragma once

#include "compiler/vp870_nir.h"
#include "lib/vp870_texture.h"
#include "vpu/exec/vp870_exec.h"

#define RIG_WORDS 16

enum {
   RIG_DESC_INPUTS = VP870_DESC_FIRST_BOUND,
   RIG_DESC_OUTPUTS,
   RIG_DESC_TEXTURE,
};

struct rig {
   nir_builder b;
   struct vp870_program *program;
   struct vp870_subroutine_list subroutines;
   vp870_program_handle subroutine_programs[VP870_MAX_SUBROUTINES];

   union fi inputs[RIG_WORDS][VP870_LANES];
   union fi outputs[RIG_WORDS][VP870_LANES];
   uint32_t uniforms[VP870_TEXTURE_UNIFORM_WORDS];
   struct vp870_descriptor texture;
};

void rig_begin(struct rig *rig);
nir_def *rig_input(struct rig *rig, unsigned first_word, unsigned count);
void rig_output(struct rig *rig, unsigned first_word, nir_def *value);

/* The first run compiles, and ends the building. */
void rig_run(struct rig *rig);
void rig_end(struct rig *rig);

/* Repeatable, and the same on every host. */
uint32_t rig_random(void);
float rig_random_between(float low, float high);
