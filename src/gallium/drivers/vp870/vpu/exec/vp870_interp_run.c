/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The interpreter's loop: one dispatch for each step of a whole wave. */

#include "vpu/exec/vp870_interp_wave.h"

/* A source, and whether it is one word for all lanes. */
struct source {
   const uint32_t *row;
   uint32_t word;
   bool is_word;
};

LANE_FUNCTION const void *
address(const char *const *bases, const struct vp870_step *step, unsigned slot)
{
   return bases[step->base[slot]] + step->offset[slot];
}

LANE_FUNCTION struct source
find_source(const char *const *bases, const struct vp870_step *step,
            unsigned slot, unsigned num_srcs, unsigned form)
{
   if (slot >= num_srcs)
      return (struct source){.is_word = true};

   if (!(form & (BITFIELD_BIT(slot) | VP870_FORM_SCALAR)))
      return (struct source){
         .row = (const uint32_t *)(bases[0] + step->offset[slot])};

   return (struct source){.word = *(const uint32_t *)address(bases, step, slot),
                          .is_word = true};
}

LANE_FUNCTION uint32_t
lane(struct source source, unsigned i)
{
   return source.is_word ? source.word : source.row[i];
}

#ifdef VP870_INTERP_AVX2
LANE_FUNCTION __m256
half_row(struct source source, unsigned half)
{
   return source.is_word ? _mm256_set1_ps(uif(source.word))
                         : _mm256_load_ps((const float *)source.row + 8 * half);
}

/* Returns whether the host has an instruction that does what the opcode does,
 * except perhaps for which NaN it gives.
 */
LANE_FUNCTION bool
host_float(enum vp870_opcode op, __m256 a, __m256 b, __m256 c, __m256 *result)
{
#define CASE(NAME, expression)                                                 \
   case VP870_OP_##NAME:                                                       \
      *result = (expression);                                                  \
      return true;

   switch (op) {
      CASE(FADD, a + b)
      CASE(FSUB, a - b)
      CASE(FMUL, a * b)
      CASE(FDIV, a / b)
      CASE(FSQRT, _mm256_sqrt_ps(a))
      CASE(FFMA, _mm256_fmadd_ps(a, b, c))
      CASE(FFMS, _mm256_fmsub_ps(a, b, c))
      CASE(FFNMA, _mm256_fnmadd_ps(a, b, c))
      CASE(FFLOOR, _mm256_floor_ps(a))
   default:
      return false;
   }
#undef CASE
}

/* The same for packed integers, which compilers would take apart. */
LANE_FUNCTION bool
host_packed(enum vp870_opcode op, __m256i a, __m256i b, __m256 *result)
{
   const __m128i shift = _mm_cvtsi32_si128(_mm256_cvtsi256_si32(b) & 15);
   const __m256i own_word =
      _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0c0c0c0c, 0, 0x04040404,
                        0x08080808, 0x0c0c0c0c);

#define CASE(NAME, expression)                                                 \
   case VP870_OP_##NAME:                                                       \
      *result = _mm256_castsi256_ps(expression);                               \
      return true;

   switch (op) {
      CASE(ADD16, _mm256_add_epi16(a, b))
      CASE(SUB16, _mm256_sub_epi16(a, b))
      CASE(MUL16, _mm256_mullo_epi16(a, b))
      CASE(UMULH16, _mm256_mulhi_epu16(a, b))
      CASE(MULRS16, _mm256_mulhrs_epi16(a, b))
      CASE(SHL16, _mm256_sll_epi16(a, shift))
      CASE(USHR16, _mm256_srl_epi16(a, shift))
      CASE(DOT16, _mm256_madd_epi16(a, b))
      CASE(UADDSAT8, _mm256_adds_epu8(a, b))
      CASE(DOT8, _mm256_maddubs_epi16(a, b))
      CASE(BPERM,
           _mm256_shuffle_epi8(a, (b & _mm256_set1_epi8(-125)) | own_word))
   default:
      return false;
   }
#undef CASE
}
#endif

enum shortcut {
   SHORTCUT_NONE,
   SHORTCUT_TAKEN,
   SHORTCUT_MET_NAN
};

LANE_FUNCTION enum shortcut
try_shortcut(enum vp870_opcode op, uint32_t *dst, struct source a,
             struct source b, struct source c)
{
#ifdef VP870_INTERP_AVX2
   __m256 low, high;

   if (host_float(op, half_row(a, 0), half_row(b, 0), half_row(c, 0), &low)) {
      host_float(op, half_row(a, 1), half_row(b, 1), half_row(c, 1), &high);
      if (unlikely(_mm256_movemask_ps(_mm256_cmp_ps(low, high, _CMP_UNORD_Q))))
         return SHORTCUT_MET_NAN;
   } else if (host_packed(op, (__m256i)half_row(a, 0), (__m256i)half_row(b, 0),
                          &low)) {
      host_packed(op, (__m256i)half_row(a, 1), (__m256i)half_row(b, 1), &high);
   } else {
      return SHORTCUT_NONE;
   }

   _mm256_store_ps((float *)dst, low);
   _mm256_store_ps((float *)dst + 8, high);
   return SHORTCUT_TAKEN;
#else
   return SHORTCUT_NONE;
#endif
}

LANE_FUNCTION void
select_rows(uint32_t *dst, uint32_t mask, struct source b, struct source c)
{
   FOREACH_LANE (i)
      dst[i] = select_lane(mask, i, lane(b, i), lane(c, i));
}

/* clang-format off */
#define DEST(type)   ((type *)((char *)frame + step->target))
#define WORD(slot)   (*(const uint32_t *)address(bases, step, slot))
#define MASK(slot)   (*(const uint16_t *)address(bases, step, slot))
#define VECTOR(slot) ((const uint32_t *)address(bases, step, slot))

/* Each handler has its own jump, which is easier to predict than a shared one. */
#define GO_TO(where) step = (where); goto *handlers[step->kind]
#define NEXT         GO_TO(step + 1)

/* X(NAME, name, sources, form) for each form of an opcode with vector results. */
#define FORMS_1(X, ...) X(__VA_ARGS__, 0) X(__VA_ARGS__, 1)
#define FORMS_2(X, ...) FORMS_1(X, __VA_ARGS__) X(__VA_ARGS__, 2) X(__VA_ARGS__, 3)
#define FORMS_3(X, ...) FORMS_2(X, __VA_ARGS__) X(__VA_ARGS__, 4) X(__VA_ARGS__, 5) \
                        X(__VA_ARGS__, 6) X(__VA_ARGS__, 7)
#define SEL_FORMS(X) X(SEL, sel, 3, 0) X(SEL, sel, 3, 2) X(SEL, sel, 3, 4) X(SEL, sel, 3, 6)

#define ENTRY(NAME, name, num_srcs, form)                                      \
   [VP870_STEP(VP870_OP_##NAME, form)] = &&name##_##form,
#define ENTRIES(NAME, name, num_srcs)                                          \
   FORMS_##num_srcs(ENTRY, NAME, name, num_srcs)                               \
   [VP870_STEP(VP870_OP_##NAME, VP870_FORM_SCALAR)] = &&name##_scalar,
#define PLAIN(NAME) [VP870_STEP(VP870_OP_##NAME, 0)]

#define SOURCES(num_srcs, form)                                                \
   const struct source a = find_source(bases, step, 0, num_srcs, form);        \
   const struct source b = find_source(bases, step, 1, num_srcs, form);        \
   const struct source c = find_source(bases, step, 2, num_srcs, form)

#define WORD_HANDLER(NAME, name, num_srcs, form)                               \
   name##_##form: {                                                            \
      SOURCES(num_srcs, form);                                                 \
      uint32_t *dst = DEST(uint32_t);                                          \
      const enum shortcut shortcut =                                           \
         try_shortcut(VP870_OP_##NAME, dst, a, b, c);                          \
      if (shortcut == SHORTCUT_MET_NAN)                                        \
         goto generic;                                                         \
      if (shortcut == SHORTCUT_NONE) {                                         \
         FOREACH_LANE (i)                                                      \
            dst[i] = lane_##name(lane(a, i), lane(b, i), lane(c, i));          \
      }                                                                        \
      NEXT;                                                                    \
   }

#define COMPARE_HANDLER(NAME, name, num_srcs, form)                            \
   name##_##form: {                                                            \
      SOURCES(num_srcs, form);                                                 \
      ROW(row);                                                                \
      FOREACH_LANE (i)                                                         \
         row[i] = -lane_##name(lane(a, i), lane(b, i), c.word);                \
      *DEST(uint16_t) = row_to_mask(row);                                      \
      NEXT;                                                                    \
   }

#define SEL_HANDLER(NAME, name, num_srcs, form)                                \
   name##_##form:                                                              \
      select_rows(DEST(uint32_t), MASK(0),                                     \
                  find_source(bases, step, 1, num_srcs, form),                 \
                  find_source(bases, step, 2, num_srcs, form));                \
      NEXT;

/* The factor turns a comparison's 1 into all ones. */
#define SCALAR_HANDLER(name, num_srcs, factor)                                 \
   name##_scalar: {                                                            \
      SOURCES(num_srcs, VP870_FORM_SCALAR);                                    \
      *DEST(uint32_t) = (factor) * lane_##name(a.word, b.word, c.word);        \
      NEXT;                                                                    \
   }

#define WORD_HANDLERS(NAME, name, num_srcs)                                    \
   FORMS_##num_srcs(WORD_HANDLER, NAME, name, num_srcs)                        \
   SCALAR_HANDLER(name, num_srcs, 1)
#define COMPARE_HANDLERS(NAME, name, num_srcs)                                 \
   FORMS_##num_srcs(COMPARE_HANDLER, NAME, name, num_srcs)                     \
   SCALAR_HANDLER(name, num_srcs, UINT32_MAX)

static enum vp870_run_result
run_wave(const struct vp870_interp_program *program, struct vp870_frame *frame,
         const struct vp870_fragment_wave *wave)
{
   static const void *const handlers[] = {
      VP870_WORD_OPCODES(ENTRIES)
      VP870_COMPARE_OPCODES(ENTRIES)
      SEL_FORMS(ENTRY)
      [VP870_STEP(VP870_OP_SEL, VP870_FORM_SCALAR)] = &&sel_scalar,
      PLAIN(PMOV) = &&pmov,
      PLAIN(PAND) = &&pand,
      PLAIN(PANDN) = &&pandn,
      PLAIN(POR) = &&por,
      PLAIN(PXOR) = &&pxor,
      PLAIN(QUADPERM) = &&quadperm,
      PLAIN(SHUFFLE) = &&shuffle,
      PLAIN(LOAD) = &&load,
      PLAIN(LOAD8) = &&load,
      PLAIN(LOAD16) = &&load,
      PLAIN(LOADB) = &&loadb,
      PLAIN(PIXELX) = &&pixelx,
      PLAIN(PIXELY) = &&pixely,
      PLAIN(COVERAGE) = &&coverage,
      PLAIN(LDTILE) = &&ldtile,
      PLAIN(STTILE) = &&sttile,
      PLAIN(BARRIER) = &&barrier,
      [VP870_STEP_GENERIC] = &&generic,
      [VP870_STEP_SPREAD_QUADS] = &&spread,
      [VP870_STEP_WORD_TO_MASK] = &&word_to_mask,
      [VP870_STEP_JUMP_IF_ANY] = &&jump_if_any,
      [VP870_STEP_JUMP_IF_NONE] = &&jump_if_none,
      [VP870_STEP_REPEAT_IF_ANY] = &&repeat_if_any,
      [VP870_STEP_END] = &&end,
   };
   const enum vp870_wave_shape shape = program->shape;
   const struct vp870_step *const steps = program->steps;
   const struct vp870_step *step = &steps[frame->resume];
   const char *const bases[VP870_NUM_BASES] = {
      [VP870_BASE_FRAME] = (const char *)frame,
      [VP870_BASE_UNIFORMS] = (const char *)frame->uniforms,
      [VP870_BASE_CONSTANTS] = (const char *)frame->constants,
      [VP870_BASE_PRIMITIVE] = wave ? (const char *)wave->primitive[0] : NULL,
      [VP870_BASE_STEPS] = (const char *)steps,
   };

   frame->resume = 0;
   goto *handlers[step->kind];

   VP870_WORD_OPCODES(WORD_HANDLERS)
   VP870_COMPARE_OPCODES(COMPARE_HANDLERS)
   SEL_FORMS(SEL_HANDLER)
   SCALAR_HANDLER(sel, 3, 1)

pmov:
   *DEST(uint16_t) = MASK(0);
   NEXT;
pand:
   *DEST(uint16_t) = MASK(0) & MASK(1);
   NEXT;
pandn:
   *DEST(uint16_t) = MASK(0) & ~MASK(1);
   NEXT;
por:
   *DEST(uint16_t) = MASK(0) | MASK(1);
   NEXT;
pxor:
   *DEST(uint16_t) = MASK(0) ^ MASK(1);
   NEXT;

quadperm:
   permute_quads(DEST(uint32_t), VECTOR(0), WORD(1));
   NEXT;
shuffle:
   shuffle_row(DEST(uint32_t), VECTOR(0), VECTOR(1));
   NEXT;
load:
   load_lanes(frame, &program->instrs[step->instr], WORD(0), VECTOR(1));
   NEXT;
loadb:
   load_block(DEST(uint32_t), vp870_frame_descriptor(frame, WORD(0)),
              WORD(1) + WORD(2));
   NEXT;

pixelx:
   pixel_positions(DEST(uint32_t), wave, shape, 0);
   NEXT;
pixely:
   pixel_positions(DEST(uint32_t), wave, shape, 1);
   NEXT;
coverage:
   *DEST(uint16_t) = wave->coverage[WORD(0) % VP870_MAX_SAMPLES];
   NEXT;
ldtile:
   load_tile(DEST(uint32_t), frame, wave, shape, WORD(0));
   NEXT;
sttile:
   store_tile(frame, wave, shape, WORD(0), MASK(1), VECTOR(2));
   NEXT;

spread:
   spread_quads(DEST(uint32_t), wave, VP870_WAVE_PACKED, step->offset[0]);
   NEXT;
word_to_mask:
   *DEST(uint16_t) = WORD(0) ? VP870_ALL_LANES : 0;
   NEXT;
generic:
   if (!VP870_INTERP_BUILD(vp870_interp_step)(
          frame, &program->instrs[step->instr], wave, shape))
      return VP870_RUN_STOPPED;
   NEXT;

repeat_if_any:
   if (MASK(0) && --frame->fuel < 0 && !vp870_frame_refuel(frame))
      return VP870_RUN_STOPPED;
jump_if_any:
   GO_TO(MASK(0) ? &steps[step->target] : step + 1);
jump_if_none:
   GO_TO(MASK(0) ? step + 1 : &steps[step->target]);
barrier:
   frame->resume = step + 1 - steps;
   return VP870_RUN_BARRIER;
end:
   return VP870_RUN_ENDED;
}
/* clang-format on */

enum vp870_run_result
VP870_INTERP_BUILD(vp870_interp_run)(const struct vp870_interp_program *program,
                                     struct vp870_frame *frame,
                                     const struct vp870_fragment_wave *waves,
                                     unsigned num_waves)
{
   if (!waves)
      return run_wave(program, frame, NULL);

   uint32_t launch[VP870_FS_NUM_S];
   enum vp870_run_result result = VP870_RUN_ENDED;

   memcpy(launch, frame->s, sizeof(launch));

   for (unsigned i = 0; i < num_waves && result == VP870_RUN_ENDED; i++) {
      result = run_wave(program, frame, &waves[i]);
      memcpy(frame->s, launch, sizeof(launch));
   }

   return result;
}
