/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns instructions into the interpreter's steps.
 *
 * A step finds each operand with one addition. Operands that have no address
 * in the shape that a step wants are first copied to the frame's private words.
 * The first steps clear just the registers that may be read before a write.
 */

#include <string.h>

#include "util/detect_arch.h"
#include "vpu/exec/vp870_interp.h"

bool vp870_interp_force_portable;

#if DETECT_ARCH_X86_64
#define BEST_BUILD(name)                                                       \
   (vp870_cpu_supports(VP870_EXECUTOR_AVX2) && !vp870_interp_force_portable    \
       ? name##_avx2                                                           \
       : name##_portable)
#else
#define BEST_BUILD(name) name##_portable
#endif

bool
vp870_interp_step(struct vp870_frame *frame, const struct vp870_instr *instr,
                  const struct vp870_fragment_wave *wave,
                  enum vp870_wave_shape shape)
{
   return BEST_BUILD(vp870_interp_step)(frame, instr, wave, shape);
}

#define ROW_BYTES (VP870_LANES * sizeof(uint32_t))

struct translator {
   const struct vp870_program *program;
   enum vp870_wave_shape shape;
   struct vp870_step *steps;
   unsigned num_steps;
   unsigned instr;
};

static uint32_t
frame_offset(struct vp870_operand reg)
{
   switch (reg.file) {
   case VP870_FILE_VECTOR:
      return offsetof(struct vp870_frame, v) + reg.value * ROW_BYTES;
   case VP870_FILE_SCALAR:
      return offsetof(struct vp870_frame, s) + reg.value * sizeof(uint32_t);
   default:
      return offsetof(struct vp870_frame, p) + reg.value * sizeof(uint16_t);
   }
}

static void
set_source(struct vp870_step *step, unsigned slot, struct vp870_operand source)
{
   static const uint8_t bases[] = {
      [VP870_FILE_UNIFORM] = VP870_BASE_UNIFORMS,
      [VP870_FILE_CONSTANT] = VP870_BASE_CONSTANTS,
      [VP870_FILE_PRIMITIVE] = VP870_BASE_PRIMITIVE,
      [VP870_FILE_LITERAL] = VP870_BASE_STEPS,
   };

   step->base[slot] = bases[source.file];
   step->literal[slot] = source.value;
   step->offset[slot] = step->base[slot] == VP870_BASE_FRAME
                           ? frame_offset(source)
                           : source.value * sizeof(uint32_t);
}

static void
set_literal_mask(struct vp870_step *step, unsigned slot, uint16_t mask)
{
   step->base[slot] = VP870_BASE_STEPS;
   memcpy(&step->literal[slot], &mask, sizeof(mask));
}

static void
emit(struct translator *t, struct vp870_step step)
{
   for (unsigned i = 0; i < VP870_STEP_SRCS; i++) {
      if (step.base[i] == VP870_BASE_STEPS) {
         step.offset[i] = t->num_steps * sizeof(step) +
                          offsetof(struct vp870_step, literal) +
                          i * sizeof(uint32_t);
      }
   }

   step.instr = t->instr;
   t->steps[t->num_steps++] = step;
}

static void
set_converted_source(struct translator *t, struct vp870_step *step,
                     unsigned slot, unsigned conversion,
                     struct vp870_operand source)
{
   struct vp870_step convert = {
      .kind = conversion,
      .target = offsetof(struct vp870_frame, private_words) + slot * ROW_BYTES,
   };

   set_source(&convert, 0, source);
   emit(t, convert);
   step->base[slot] = VP870_BASE_FRAME;
   step->offset[slot] = convert.target;
}

/* Fills in a step's sources, and returns its form. */
static unsigned
resolve_sources(struct translator *t, const struct vp870_instr *instr,
                bool has_forms, struct vp870_step *step)
{
   const bool scalar = has_forms && instr->dest[0].file == VP870_FILE_SCALAR;
   unsigned form = 0;

   for (unsigned i = 0; i < instr->num_srcs; i++) {
      const char letter =
         vp870_signature_letter(vp870_opcode_infos[instr->op].srcs, i);
      const struct vp870_operand source = instr->src[i];

      set_source(step, i, source);

      if (scalar || source.file == VP870_FILE_VECTOR ||
          source.file == VP870_FILE_PREDICATE)
         continue;

      if (letter == 'p')
         set_literal_mask(step, i, source.value);
      else if (letter == 'b')
         set_converted_source(t, step, i, VP870_STEP_WORD_TO_MASK, source);
      else if (source.file == VP870_FILE_PRIMITIVE &&
               t->shape == VP870_WAVE_PACKED)
         set_converted_source(t, step, i, VP870_STEP_SPREAD_QUADS, source);
      else if (has_forms)
         form |= BITFIELD_BIT(i);
      else if (letter == 'n')
         set_converted_source(t, step, i, VP870_STEP(VP870_OP_MOV, 1), source);
   }

   return scalar ? VP870_FORM_SCALAR : form;
}

static void
emit_operation(struct translator *t, const struct vp870_instr *instr,
               bool has_forms)
{
   struct vp870_step step = {.target = frame_offset(instr->dest[0])};

   step.kind =
      VP870_STEP(instr->op, resolve_sources(t, instr, has_forms, &step));
   emit(t, step);
}

/* Until all steps exist, a jump's target is the index of an instruction. */
static void
emit_jump(struct translator *t, const struct vp870_instr *instr, unsigned kind,
          uint32_t target)
{
   struct vp870_step step = {.kind = kind, .target = target};

   set_literal_mask(&step, 0, VP870_ALL_LANES);
   resolve_sources(t, instr, false, &step);
   emit(t, step);
}

static void
translate_instr(struct translator *t, const struct vp870_instr *instr)
{
   const uint32_t past_partner = t->program->partner[t->instr] + 1;
   const uint32_t end = t->program->num_instrs;

   switch (instr->op) {
#define CASE(NAME, name, num_srcs) case VP870_OP_##NAME:
      VP870_WORD_OPCODES(CASE)
      VP870_COMPARE_OPCODES(CASE)
#undef CASE
   case VP870_OP_SEL:
      emit_operation(t, instr, true);
      break;

   case VP870_OP_LOAD:
   case VP870_OP_LOAD8:
   case VP870_OP_LOAD16:
      if (instr->dest[0].file == VP870_FILE_VECTOR)
         emit_operation(t, instr, false);
      else
         emit(t, (struct vp870_step){.kind = VP870_STEP_GENERIC});
      break;

   case VP870_OP_PMOV:
   case VP870_OP_PAND:
   case VP870_OP_PANDN:
   case VP870_OP_POR:
   case VP870_OP_PXOR:
   case VP870_OP_QUADPERM:
   case VP870_OP_SHUFFLE:
   case VP870_OP_LOADB:
   case VP870_OP_PIXELX:
   case VP870_OP_PIXELY:
   case VP870_OP_COVERAGE:
   case VP870_OP_LDTILE:
   case VP870_OP_STTILE:
   case VP870_OP_BARRIER:
      emit_operation(t, instr, false);
      break;

   case VP870_OP_IF:
   case VP870_OP_BREAKN:
      emit_jump(t, instr, VP870_STEP_JUMP_IF_NONE, past_partner);
      break;
   case VP870_OP_IFN:
   case VP870_OP_BREAK:
      emit_jump(t, instr, VP870_STEP_JUMP_IF_ANY, past_partner);
      break;
   case VP870_OP_ELSE:
      emit_jump(t, instr, VP870_STEP_JUMP_IF_ANY, past_partner);
      break;
   case VP870_OP_CONT:
   case VP870_OP_ENDLOOP:
      emit_jump(t, instr, VP870_STEP_REPEAT_IF_ANY, past_partner);
      break;
   case VP870_OP_END:
      emit_jump(t, instr, VP870_STEP_JUMP_IF_ANY, end);
      break;
   case VP870_OP_ENDN:
      emit_jump(t, instr, VP870_STEP_JUMP_IF_NONE, end);
      break;
   case VP870_OP_ENDIF:
   case VP870_OP_LOOP:
      break;

   default:
      emit(t, (struct vp870_step){.kind = VP870_STEP_GENERIC});
      break;
   }
}

/* A register is surely written from a write to the end of that block. */
struct written_regs {
   struct vp870_reg_set set;
   uint16_t order[VP870_NUM_REG_IDS];
   uint16_t block_start[VP870_MAX_NESTING];
   unsigned count, depth;
};

static void
track_writes(struct written_regs *w, const struct vp870_instr *instr)
{
   const enum vp870_opcode op = instr->op;

   for (unsigned i = 0; i < instr->num_dests; i++) {
      const unsigned id = vp870_reg_id(instr->dest[i]);

      if (!BITSET_TEST(w->set.ids, id)) {
         BITSET_SET(w->set.ids, id);
         w->order[w->count++] = id;
      }
   }

   if (op == VP870_OP_ELSE || op == VP870_OP_ENDIF || op == VP870_OP_ENDLOOP) {
      for (w->depth--; w->count > w->block_start[w->depth]; w->count--)
         BITSET_CLEAR(w->set.ids, w->order[w->count - 1]);
   }

   if (op == VP870_OP_IF || op == VP870_OP_IFN || op == VP870_OP_ELSE ||
       op == VP870_OP_LOOP)
      w->block_start[w->depth++] = w->count;
}

static void
clear_if_unwritten(struct translator *t, struct written_regs *w,
                   struct vp870_operand reg)
{
   if (reg.file > VP870_FILE_PREDICATE ||
       BITSET_TEST(w->set.ids, vp870_reg_id(reg)))
      return;

   const struct vp870_instr clear = {
      .op = reg.file == VP870_FILE_PREDICATE ? VP870_OP_PMOV : VP870_OP_MOV,
      .num_dests = 1,
      .num_srcs = 1,
      .dest = {reg},
      .src = {{VP870_FILE_LITERAL, 0}},
   };

   BITSET_SET(w->set.ids, vp870_reg_id(reg));
   translate_instr(t, &clear);
}

static void
clear_call_regs(struct translator *t, struct written_regs *w)
{
   for (unsigned i = 0; i < VP870_CALL_VECTOR_COUNT; i++)
      clear_if_unwritten(
         t, w,
         (struct vp870_operand){VP870_FILE_VECTOR, VP870_CALL_VECTOR_BASE + i});
   for (unsigned i = 0; i < VP870_CALL_SCALAR_COUNT; i++)
      clear_if_unwritten(
         t, w,
         (struct vp870_operand){VP870_FILE_SCALAR, VP870_CALL_SCALAR_BASE + i});

   clear_if_unwritten(
      t, w, (struct vp870_operand){VP870_FILE_PREDICATE, VP870_CALL_PREDICATE});
}

static void
clear_unwritten_regs(struct translator *t)
{
   struct written_regs written = {0};

   vp870_launch_regs(t->program->info.stage, &written.set);

   for (unsigned i = 0; i < t->program->num_instrs; i++) {
      const struct vp870_instr *instr = &t->program->instrs[i];

      for (unsigned s = 0; s < instr->num_srcs; s++)
         clear_if_unwritten(t, &written, instr->src[s]);
      if (instr->op == VP870_OP_CALL)
         clear_call_regs(t, &written);

      track_writes(&written, instr);
   }
}

static void
translate(struct translator *t, uint32_t *first_step)
{
   clear_unwritten_regs(t);

   for (t->instr = 0; t->instr < t->program->num_instrs; t->instr++) {
      first_step[t->instr] = t->num_steps;
      translate_instr(t, &t->program->instrs[t->instr]);
   }

   first_step[t->instr] = t->num_steps;
   emit(t, (struct vp870_step){.kind = VP870_STEP_END});

   for (unsigned i = 0; i < t->num_steps; i++) {
      if (t->steps[i].kind >= VP870_STEP_JUMP_IF_ANY)
         t->steps[i].target = first_step[t->steps[i].target];
   }
}

struct vp870_interp_program *
vp870_interp_create(const struct vp870_program *program,
                    enum vp870_wave_shape shape)
{
   const uint64_t max_bytes =
      ((uint64_t)program->num_instrs * (VP870_STEP_SRCS + 1) +
       VP870_NUM_REG_IDS + 1) *
      sizeof(struct vp870_step);
   struct translator t = {
      .program = program,
      .shape = shape,
      .steps = max_bytes <= UINT32_MAX ? malloc(max_bytes) : NULL,
   };
   uint32_t *first_step = calloc(program->num_instrs + 1, sizeof(uint32_t));
   struct vp870_interp_program *interp =
      t.steps && first_step ? malloc(sizeof(*interp)) : NULL;

   if (interp) {
      translate(&t, first_step);

      struct vp870_step *trimmed =
         realloc(t.steps, t.num_steps * sizeof(*t.steps));

      *interp = (struct vp870_interp_program){
         .run = BEST_BUILD(vp870_interp_run),
         .shape = shape,
         .instrs = program->instrs,
         .steps = trimmed ? trimmed : t.steps,
      };
   } else {
      free(t.steps);
   }

   free(first_step);
   return interp;
}

void
vp870_interp_destroy(struct vp870_interp_program *interp)
{
   if (interp) {
      free(interp->steps);
      free(interp);
   }
}
