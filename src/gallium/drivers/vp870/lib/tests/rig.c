/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Compiles a test's NIR as a part, and runs it on the chosen executor. */

#include "lib/tests/rig.h"

#include "compiler/vp870_compiler.h"
#include "util/rand_xor.h"

void
rig_begin(struct rig *rig)
{
   glsl_type_singleton_init_or_ref();
   memset(rig, 0, sizeof(*rig));
   rig->b = nir_builder_init_simple_shader(MESA_SHADER_FRAGMENT,
                                           &vp870_nir_options, "test");
}

nir_def *
rig_input(struct rig *rig, unsigned first_word, unsigned count)
{
   nir_builder *b = &rig->b;
   nir_def *words[4];

   for (unsigned i = 0; i < count; i++) {
      words[i] = vp870_nir_load_block(
         b, nir_imm_int(b, RIG_DESC_INPUTS),
         nir_imm_int(b, (first_word + i) * sizeof(rig->inputs[0])));
   }

   return nir_vec(b, words, count);
}

void
rig_output(struct rig *rig, unsigned first_word, nir_def *value)
{
   nir_builder *b = &rig->b;
   nir_def *lane = nir_imul_imm(b, nir_load_subgroup_invocation(b), 4);

   for (unsigned i = 0; i < value->num_components; i++) {
      nir_store_ssbo(
         b, nir_channel(b, value, i), nir_imm_int(b, RIG_DESC_OUTPUTS),
         nir_iadd_imm(b, lane, (first_word + i) * sizeof(rig->outputs[0])),
         .align_mul = 4);
   }
}

static struct vp870_program *
compile(nir_shader *nir, enum vp870_stage stage)
{
   struct vp870_diagnostic error = {"out of memory"};
   struct vp870_program *program = NULL;
   struct vp870_binary *binary = NULL;
   struct vp870_part part;
   const struct vp870_part *parts[] = {&part};

   if (vp870_compile_part(nir, stage, true, &part, &error)) {
      binary = vp870_link(stage, parts, 1);
      vp870_part_finish(&part);
   }

   if (binary)
      program =
         vp870_program_create(vp870_executor_select(), binary, "test", &error);

   if (!program) {
      fprintf(stderr, "cannot build the test's program: %s\n", error.text);
      abort();
   }

   free(binary);
   ralloc_free(nir);
   return program;
}

static struct vp870_descriptor
describe(const void *memory, size_t size)
{
   return (struct vp870_descriptor){.base = vp870_address(memory),
                                    .size = size};
}

void
rig_run(struct rig *rig)
{
   if (!rig->program) {
      rig->program = compile(rig->b.shader, VP870_STAGE_COMPUTE);

      for (unsigned i = 0; i < rig->subroutines.count; i++) {
         rig->subroutine_programs[i] = vp870_address(
            compile(vp870_build_subroutine(&rig->subroutines.keys[i]),
                    VP870_STAGE_SUBROUTINE));
      }
   }

   const struct vp870_descriptor descriptors[] = {
      describe(rig->inputs, sizeof(rig->inputs)),
      describe(rig->outputs, sizeof(rig->outputs)),
      rig->texture.base ? rig->texture : describe(rig->inputs, 0),
   };
   const struct vp870_stage_state stage = {
      .program = vp870_address(rig->program),
      .uniforms = describe(rig->uniforms, sizeof(rig->uniforms)),
      .constants = describe(rig->inputs, 0),
      .descriptors = vp870_address(descriptors),
      .num_descriptors = ARRAY_SIZE(descriptors),
      .subroutines = vp870_address(rig->subroutine_programs),
      .num_subroutines = rig->subroutines.count,
   };
   struct vp870_frame *frame = vp870_frame_create();
   const uint64_t float_mode = vp870_float_mode_enter();

   vp870_frame_bind(frame, &stage);
   frame->p[VP870_P_ACTIVE] = VP870_ALL_LANES;
   vp870_program_run(rig->program, frame);
   vp870_float_mode_leave(float_mode);
   vp870_frame_destroy(frame);
}

void
rig_end(struct rig *rig)
{
   for (unsigned i = 0; i < rig->subroutines.count; i++)
      vp870_program_destroy(vp870_pointer(rig->subroutine_programs[i]));

   vp870_program_destroy(rig->program);
   glsl_type_singleton_decref();
}

uint32_t
rig_random(void)
{
   static uint64_t seed[2] = {0x9e3779b97f4a7c15, 870};

   return rand_xorshift128plus(seed) >> 32;
}

float
rig_random_between(float low, float high)
{
   return low + (high - low) * (float)(rig_random() >> 8) * 0x1p-24f;
}
