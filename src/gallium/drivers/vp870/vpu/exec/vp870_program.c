/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A validated program, and the lazily made code that runs it. */

#include <string.h>

#include "util/u_atomic.h"
#include "vpu/exec/vp870_interp.h"
#include "vpu/vp870_vpu.h"

static void
add_regs(struct vp870_reg_set *regs, unsigned first, unsigned count)
{
   for (unsigned i = 0; i < count; i++)
      BITSET_SET(regs->ids, first + i);
}

void
vp870_launch_regs(enum vp870_stage stage, struct vp870_reg_set *regs)
{
   static const struct {
      uint8_t vectors, scalars, predicates;
   } counts[VP870_NUM_STAGES] = {
      [VP870_STAGE_VERTEX] = {VP870_VS_NUM_V, VP870_VS_NUM_S, 1},
      [VP870_STAGE_TESS_CTRL] = {VP870_TCS_NUM_V, VP870_TCS_NUM_S, 1},
      [VP870_STAGE_TESS_EVAL] = {VP870_TES_NUM_V, VP870_TES_NUM_S, 1},
      [VP870_STAGE_GEOMETRY] = {VP870_GS_NUM_V, 0, 1},
      [VP870_STAGE_FRAGMENT] = {0, VP870_FS_NUM_S, 0},
      [VP870_STAGE_COMPUTE] = {VP870_CS_NUM_V, VP870_CS_NUM_S, 1},
   };

   BITSET_ZERO(regs->ids);
   add_regs(regs, 0, counts[stage].vectors);
   add_regs(regs, VP870_FIRST_SCALAR_ID, counts[stage].scalars);
   add_regs(regs, VP870_FIRST_PREDICATE_ID, counts[stage].predicates);

   if (stage == VP870_STAGE_SUBROUTINE) {
      add_regs(regs, VP870_CALL_VECTOR_BASE, VP870_CALL_VECTOR_COUNT);
      add_regs(regs, VP870_FIRST_SCALAR_ID + VP870_CALL_SCALAR_BASE,
               VP870_CALL_SCALAR_COUNT);
      add_regs(regs, VP870_FIRST_PREDICATE_ID + VP870_CALL_PREDICATE, 1);
   }
}

static void
cover(uint32_t *count, uint32_t index)
{
   *count = MAX2(*count, MIN2(index, UINT32_MAX - 1) + 1);
}

static void
note_needs(struct vp870_program_info *info, const struct vp870_instr *instr)
{
   for (unsigned i = 0; i < instr->num_srcs; i++) {
      if (instr->src[i].file == VP870_FILE_UNIFORM)
         cover(&info->uniform_words, instr->src[i].value);
      else if (instr->src[i].file == VP870_FILE_CONSTANT)
         cover(&info->constant_words, instr->src[i].value);
      else if (instr->src[i].file == VP870_FILE_PRIMITIVE)
         cover(&info->primitive_words, instr->src[i].value);
   }

   info->has_barrier |= instr->op == VP870_OP_BARRIER;

   const bool is_literal = instr->src[0].file == VP870_FILE_LITERAL;
   const uint32_t number = instr->src[0].value;

   info->stores_to_bound |= vp870_takes_descriptor(instr->op) &&
                            vp870_opcode_infos[instr->op].side_effects &&
                            (!is_literal || number >= VP870_DESC_FIRST_BOUND);
   if (!is_literal)
      return;

   if (instr->op == VP870_OP_LDTILE || instr->op == VP870_OP_STTILE)
      cover(&info->num_planes, number);
   else if (vp870_takes_descriptor(instr->op) &&
            number >= VP870_DESC_FIRST_BOUND)
      cover(&info->num_descriptors, number - VP870_DESC_FIRST_BOUND);
}

static void
find_partners(struct vp870_program *program)
{
   uint32_t *partner = program->partner;
   uint32_t ifs[VP870_MAX_NESTING] = {0}, loops[VP870_MAX_NESTING + 1] = {0};
   unsigned num_ifs = 0, num_loops = 0;

   for (unsigned i = 0; i < program->num_instrs; i++) {
      switch (program->instrs[i].op) {
      case VP870_OP_IF:
      case VP870_OP_IFN:
         ifs[num_ifs++] = i;
         break;
      case VP870_OP_ELSE:
         partner[ifs[num_ifs - 1]] = i;
         ifs[num_ifs - 1] = i;
         break;
      case VP870_OP_ENDIF:
         partner[ifs[--num_ifs]] = i;
         break;
      case VP870_OP_LOOP:
         loops[++num_loops] = i;
         break;
      case VP870_OP_ENDLOOP:
         partner[i] = loops[num_loops--];
         partner[partner[i]] = i;
         break;
      default:
         partner[i] = loops[num_loops];
         break;
      }
   }

   for (unsigned i = 0; i < program->num_instrs; i++) {
      if (program->instrs[i].op == VP870_OP_BREAK ||
          program->instrs[i].op == VP870_OP_BREAKN)
         partner[i] = partner[partner[i]];
   }
}

static bool
decode_program(struct vp870_program *program)
{
   const struct vp870_binary *binary = program->binary;
   struct vp870_instr instr;

   for (uint32_t word = 0; word < binary->num_words; program->num_instrs++)
      word +=
         vp870_decode(&binary->code[word], binary->num_words - word, &instr);

   program->instrs = calloc(program->num_instrs + 1, sizeof(instr));
   program->partner = calloc(program->num_instrs + 1, sizeof(uint32_t));
   if (!program->instrs || !program->partner)
      return false;

   for (uint32_t word = 0, i = 0; i < program->num_instrs; i++) {
      word += vp870_decode(&binary->code[word], binary->num_words - word,
                           &program->instrs[i]);
      note_needs(&program->info, &program->instrs[i]);
   }

   find_partners(program);
   return true;
}

struct vp870_program *
vp870_program_create(enum vp870_executor executor,
                     const struct vp870_binary *binary, const char *name,
                     struct vp870_diagnostic *error)
{
   if (!vp870_validate(binary, vp870_binary_size(binary), error))
      return NULL;

   struct vp870_program *program = calloc(1, sizeof(*program));

   if (program) {
      simple_mtx_init(&program->lock, mtx_plain);
      program->executor = executor;
      program->info.stage = binary->stage;
      program->info.scratch_bytes = binary->scratch_bytes;
      program->name = strdup(name ? name : vp870_stage_names[binary->stage]);
      program->binary = vp870_binary_create(
         binary->stage, binary->scratch_bytes, binary->code, binary->num_words);

      if (program->name && program->binary && decode_program(program))
         return program;
   }

   vp870_program_destroy(program);
   vp870_diagnose(error, "out of memory");
   return NULL;
}

void
vp870_program_destroy(struct vp870_program *program)
{
   if (!program)
      return;

   for (unsigned shape = 0; shape < VP870_NUM_WAVE_SHAPES; shape++) {
#if VP870_HAVE_JIT
      if (program->host[shape].entry)
         vp870_jit_release(&program->host[shape]);
#endif
      vp870_interp_destroy(program->interp[shape]);
   }

   simple_mtx_destroy(&program->lock);
   free(program->partner);
   free(program->instrs);
   free(program->name);
   free(program->binary);
   free(program);
}

const struct vp870_program_info *
vp870_program_info(const struct vp870_program *program)
{
   return &program->info;
}

const struct vp870_binary *
vp870_program_binary(const struct vp870_program *program)
{
   return program->binary;
}

static void
make_host_code(struct vp870_program *program, enum vp870_wave_shape shape)
{
#if VP870_HAVE_JIT
   struct vp870_host_code code = {0};

   if (!program->host[shape].entry &&
       program->executor != VP870_EXECUTOR_INTERP &&
       vp870_jit_compile(program, shape, &code))
      program->host[shape] = code;
#endif
}

/* Returns the interpreter's steps, unless host code serves or memory ran out. */
static const struct vp870_interp_program *
prepare(struct vp870_program *program, enum vp870_wave_shape shape,
        bool needs_interp)
{
   const struct vp870_interp_program *interp = NULL;

   simple_mtx_lock(&program->lock);

   if (!program->ready[shape])
      make_host_code(program, shape);

   if (needs_interp || !program->host[shape].entry) {
      if (!program->interp[shape])
         program->interp[shape] = vp870_interp_create(program, shape);
      interp = program->interp[shape];
   }

   p_atomic_set(&program->ready[shape], program->host[shape].entry || interp);
   simple_mtx_unlock(&program->lock);
   return interp;
}

void
vp870_vpu_program_prepare(vp870_program_handle program)
{
   prepare(vp870_pointer(program), VP870_WAVE_BLOCK, false);
}

/* The first run, and every run that a tool watches or counts. */
static ATTRIBUTE_NOINLINE enum vp870_run_result
run_slowly(struct vp870_program *program, struct vp870_frame *frame,
           enum vp870_wave_shape shape, const struct vp870_fragment_wave *waves,
           unsigned num_waves)
{
   if (program->interposer)
      return program->interposer->run(program->interposer, program, frame,
                                      shape, waves, num_waves);

   const struct vp870_interp_program *interp =
      prepare(program, shape, frame->counted_stage);

   if (interp)
      return interp->run(interp, frame, waves, num_waves);

   if (p_atomic_read(&program->ready[shape]) && program->host[shape].entry)
      return program->host[shape].entry(frame, waves, num_waves);

   if (frame->out_of_memory)
      frame->out_of_memory(frame);
   return VP870_RUN_STOPPED;
}

enum vp870_run_result
vp870_program_run_fragments(struct vp870_program *program,
                            struct vp870_frame *frame,
                            enum vp870_wave_shape shape,
                            const struct vp870_fragment_wave *waves,
                            unsigned num_waves)
{
   if (!num_waves)
      return VP870_RUN_ENDED;

   if (unlikely(!p_atomic_read(&program->ready[shape]) || frame->counted_stage))
      return run_slowly(program, frame, shape, waves, num_waves);

   if (program->host[shape].entry)
      return program->host[shape].entry(frame, waves, num_waves);

   return program->interp[shape]->run(program->interp[shape], frame, waves,
                                      num_waves);
}

enum vp870_run_result
vp870_program_run(struct vp870_program *program, struct vp870_frame *frame)
{
   return vp870_program_run_fragments(program, frame, VP870_WAVE_BLOCK, NULL,
                                      1);
}

void
vp870_program_interpose(struct vp870_program *program,
                        struct vp870_interposer *interposer)
{
   program->interposer = interposer;
   memset(program->ready, 0, sizeof(program->ready));
}
