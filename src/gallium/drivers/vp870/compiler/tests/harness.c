/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs the tests' shaders on the interpreter. */

#include "harness.h"

#include "vpu/exec/vp870_exec.h"

nir_builder
test_begin(void)
{
   glsl_type_singleton_init_or_ref();

   nir_builder b = nir_builder_init_simple_shader(MESA_SHADER_COMPUTE,
                                                  &vp870_nir_options, "test");

   b.shader->info.workgroup_size[0] = VP870_LANES;
   b.shader->info.workgroup_size[1] = b.shader->info.workgroup_size[2] = 1;
   return b;
}

static nir_def *
row_offset(nir_builder *b, unsigned row)
{
   nir_def *word =
      nir_iadd_imm(b, nir_load_subgroup_invocation(b), row * VP870_LANES);

   /* The shuffle hides that the words are consecutive, for plain code. */
   return nir_shuffle(b, nir_imul_imm(b, word, 4),
                      nir_load_subgroup_invocation(b));
}

nir_def *
test_load(nir_builder *b, unsigned row)
{
   return nir_load_ssbo(b, 1, 32, nir_imm_int(b, 0), row_offset(b, row));
}

void
test_store(nir_builder *b, unsigned row, nir_def *value)
{
   nir_store_ssbo(b, value, nir_imm_int(b, 0), row_offset(b, row));
}

nir_def *
test_constant(nir_builder *b, unsigned word)
{
   return nir_load_ubo(b, 1, 32, nir_imm_int(b, 0), nir_imm_int(b, word * 4),
                       .range = ~0);
}

struct test_shader
test_compile(nir_builder *b)
{
   struct vp870_shader_info info;
   struct test_shader shader;
   struct vp870_diagnostic error;

   vp870_preprocess_nir(b->shader, &info);
   EXPECT(vp870_compile_shader(b->shader, &info, NULL, true, &shader.compiled,
                               &error),
          "the shader does not compile: %s", error.text);
   ralloc_free(b->shader);
   glsl_type_singleton_decref();

   const struct vp870_part *body = &shader.compiled.body;
   const struct vp870_part *preamble = &shader.compiled.preamble;

   shader.body = vp870_link(VP870_STAGE_COMPUTE, &body, 1);
   shader.preamble = vp870_link(VP870_STAGE_PREAMBLE, &preamble, 1);
   return shader;
}

static struct vp870_descriptor
describe(void *memory, size_t size)
{
   return (struct vp870_descriptor){vp870_address(memory), size};
}

static void
run_binary(const struct vp870_binary *binary,
           const struct vp870_stage_state *state, uint16_t lanes)
{
   struct vp870_diagnostic error;
   struct vp870_program *program =
      vp870_program_create(VP870_EXECUTOR_INTERP, binary, "test", &error);

   EXPECT(program, "invalid code: %s", error.text);

   struct vp870_frame *frame = vp870_frame_create();
   void *scratch = malloc(binary->scratch_bytes + VP870_DESCRIPTOR_PADDING);

   /* Nothing may depend on what scratch memory held. */
   memset(scratch, 0xa5, binary->scratch_bytes);
   vp870_frame_bind(frame, state);
   frame->local[VP870_DESC_SCRATCH] = describe(scratch, binary->scratch_bytes);
   frame->local[VP870_DESC_OUTPUT] = state->uniforms;
   frame->p[VP870_P_ACTIVE] = lanes;

   const uint64_t mode = vp870_float_mode_enter();

   vp870_program_run(program, frame);
   vp870_float_mode_leave(mode);

   free(scratch);
   vp870_frame_destroy(frame);
   vp870_program_destroy(program);
}

void
test_run(const struct test_shader *shader, struct test_memory *memory,
         uint16_t lanes)
{
   const size_t uniform_bytes = shader->compiled.uniform_words * 4;
   void *uniforms = calloc(1, uniform_bytes + VP870_DESCRIPTOR_PADDING);
   const struct vp870_descriptor rows =
      describe(memory->rows, sizeof(memory->rows));
   const struct vp870_stage_state state = {
      .uniforms = describe(uniforms, uniform_bytes),
      .constants = describe(memory->constants, sizeof(memory->constants)),
      .descriptors = vp870_address(&rows),
      .num_descriptors = 1,
   };

   run_binary(shader->preamble, &state, 0);
   run_binary(shader->body, &state, lanes);
   free(uniforms);
}

void
test_finish(struct test_shader *shader)
{
   vp870_part_finish(&shader->compiled.body);
   vp870_part_finish(&shader->compiled.preamble);
   free(shader->body);
   free(shader->preamble);
}

int
test_find(const struct vp870_binary *binary, enum vp870_opcode op, int from)
{
   struct vp870_instr instr;

   for (int word = 0, position = 0; word < binary->num_words; position++) {
      word +=
         vp870_decode(binary->code + word, binary->num_words - word, &instr);
      if (position >= from && instr.op == op)
         return position;
   }
   return -1;
}

unsigned
test_count(const struct vp870_binary *binary, enum vp870_opcode op)
{
   unsigned count = 0;

   for (int at = test_find(binary, op, 0); at >= 0;
        at = test_find(binary, op, at + 1))
      count++;
   return count;
}
