/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The interpreter's general path: any one instruction, straight from its
 * decoded form. The JIT and the tracer use it too.
 */

#include "util/os_time.h"
#include "util/u_atomic.h"
#include "vpu/exec/vp870_interp_wave.h"

/* Returns the operand's row, which is `spare` unless it is a vector register. */
LANE_FUNCTION const uint32_t *
source_row(const struct vp870_frame *frame,
           const struct vp870_fragment_wave *wave, enum vp870_wave_shape shape,
           struct vp870_operand operand, uint32_t *spare)
{
   uint32_t word = operand.value;

   switch (operand.file) {
   case VP870_FILE_VECTOR:
      return frame->v[operand.value];
   case VP870_FILE_PRIMITIVE:
      spread_quads(spare, wave, shape, operand.value * sizeof(uint32_t));
      return spare;
   case VP870_FILE_SCALAR:
      word = frame->s[operand.value];
      break;
   case VP870_FILE_PREDICATE:
      word = frame->p[operand.value];
      break;
   case VP870_FILE_UNIFORM:
      word = frame->uniforms[operand.value];
      break;
   case VP870_FILE_CONSTANT:
      word = frame->constants[operand.value];
      break;
   case VP870_FILE_LITERAL:
      break;
   }

   fill_row(spare, word);
   return spare;
}

#ifndef VP870_INTERP_AVX2
void
vp870_read_operand(const struct vp870_frame *frame,
                   const struct vp870_fragment_wave *wave,
                   enum vp870_wave_shape shape, struct vp870_operand operand,
                   uint32_t lanes[VP870_LANES])
{
   memmove(lanes, source_row(frame, wave, shape, operand, lanes), ROW_BYTES);
}
#endif

/* A predicate takes the lanes that are not zero. */
static void
write_result(struct vp870_frame *frame, struct vp870_operand dest,
             const uint32_t *row)
{
   if (dest.file == VP870_FILE_VECTOR) {
      copy_row(frame->v[dest.value], row);
   } else if (dest.file == VP870_FILE_SCALAR) {
      frame->s[dest.value] = row[0];
   } else {
      ROW(truth);

      FOREACH_LANE (i)
         truth[i] = row[i] ? UINT32_MAX : 0;
      frame->p[dest.value] = row_to_mask(truth);
   }
}

static void
run_double(const struct vp870_instr *instr, const uint32_t *const *src,
           uint32_t (*result)[VP870_LANES])
{
   const bool is_condition = vp870_opcode_infos[instr->op].dests[0] == 'b';
   uint64_t wide[3][VP870_LANES] = {0}, value[VP870_LANES];

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      FOREACH_LANE (i)
         wide[s / 2][i] |= (uint64_t)src[s][i] << s % 2 * 32;
   }

   switch (instr->op) {
#define CASE(NAME, name, num_srcs)                                             \
   case VP870_OP_##NAME:                                                       \
      for (unsigned i = 0; i < VP870_LANES; i++)                               \
         value[i] = lane_##name(wide[0][i], wide[1][i], wide[2][i]);           \
      break;
      VP870_DOUBLE_OPCODES(CASE)
#undef CASE
   default:
      unreachable("not an opcode on doubles");
   }

   FOREACH_LANE (i) {
      result[0][i] = is_condition ? -value[i] : value[i];
      result[1][i] = value[i] >> 32;
   }
}

static bool
is_signalling(uint32_t x)
{
   return f32_is_nan(x) && !(x & 0x00400000);
}

static uint32_t
pick_extreme(uint32_t old, uint32_t operand, uint32_t extreme)
{
   if (is_signalling(old))
      return old;
   return f32_is_nan(old) || is_signalling(operand) ? operand : extreme;
}

static uint32_t
combine_atomic(enum vp870_atomic kind, uint32_t old, uint32_t operand,
               uint32_t comparand)
{
   switch (kind) {
   case VP870_ATOMIC_ADD:
      return old + operand;
   case VP870_ATOMIC_IMIN:
      return lane_imin(old, operand, 0);
   case VP870_ATOMIC_UMIN:
      return MIN2(old, operand);
   case VP870_ATOMIC_IMAX:
      return lane_imax(old, operand, 0);
   case VP870_ATOMIC_UMAX:
      return MAX2(old, operand);
   case VP870_ATOMIC_AND:
      return old & operand;
   case VP870_ATOMIC_OR:
      return old | operand;
   case VP870_ATOMIC_XOR:
      return old ^ operand;
   case VP870_ATOMIC_CMPXCHG:
      return old == comparand ? operand : old;
   case VP870_ATOMIC_FADD:
      return f32_add(old, operand);
   case VP870_ATOMIC_FMIN:
      return pick_extreme(old, operand, f32_min(operand, old));
   case VP870_ATOMIC_FMAX:
      return pick_extreme(old, operand, f32_max(operand, old));
   case VP870_ATOMIC_FCMPXCHG:
      return lane_feq(old, comparand, 0) ? operand : old;
   default:
      return operand;
   }
}

/* Returns NULL unless the whole range is inside. */
static void *
locate(struct vp870_descriptor memory, uint32_t offset, uint64_t bytes)
{
   return offset + bytes <= memory.size ? vp870_pointer(memory.base + offset)
                                        : NULL;
}

static void
run_atomic(struct vp870_descriptor memory, const uint32_t *const *src,
           uint32_t *result)
{
   fill_row(result, 0);

   u_foreach_bit (i, src[3][0] & VP870_ALL_LANES) {
      uint32_t *word = locate(memory, (src[1][i] + src[2][0]) & ~3u, 4);

      if (word && (uintptr_t)word % 4 == 0) {
         do {
            result[i] = p_atomic_read(word);
         } while (p_atomic_cmpxchg(word, result[i],
                                   combine_atomic(src[4][0], result[i],
                                                  src[5][i], src[6][i])) !=
                  result[i]);
      }
   }
}

LANE_FUNCTION void
store_lane(uint8_t *to, const uint32_t *const *values, unsigned lane,
           unsigned bytes)
{
   if (bytes == 16) {
      const uint32_t words[] = {values[0][lane], values[1][lane],
                                values[2][lane], values[3][lane]};

      memcpy(to, words, sizeof(words));
   } else if (bytes == 1) {
      *to = values[0][lane];
   } else if (bytes == 2) {
      const uint16_t half = values[0][lane];

      memcpy(to, &half, sizeof(half));
   } else {
      for (unsigned word = 0; word < bytes / 4; word++)
         memcpy(to + 4 * word, &values[word][lane], 4);
   }
}

static void
run_store(struct vp870_descriptor memory, const struct vp870_instr *instr,
          const uint32_t *const *src)
{
   const uint32_t bytes = vp870_access_bytes(instr);
   const uint32_t bias = src[2][0], mask = src[3][0] & VP870_ALL_LANES;

   if (instr->op != VP870_OP_STORESTR && instr->op != VP870_OP_STOREB) {
      u_foreach_bit (i, mask) {
         uint8_t *to = locate(memory, src[1][i] + bias, bytes);

         if (to)
            store_lane(to, &src[4], i, bytes);
      }
      return;
   }

   const uint64_t stride = instr->op == VP870_OP_STOREB ? bytes : src[3][0];
   uint8_t *to =
      locate(memory, src[1][0] + bias, (VP870_LANES - 1) * stride + bytes);

   for (unsigned i = 0; to && i < VP870_LANES; i++) {
      if (instr->op == VP870_OP_STORESTR || (mask & lane_bits[i]))
         store_lane(to + i * stride, &src[4], i, bytes);
   }
}

/* Returns whether the destinations are still to be written from `result`. */
static bool
run_memory(struct vp870_frame *frame, const struct vp870_instr *instr,
           const uint32_t *const *src, uint32_t (*result)[VP870_LANES])
{
   const struct vp870_descriptor memory =
      vp870_frame_descriptor(frame, src[0][0]);

   if (!instr->num_dests) {
      run_store(memory, instr, src);
   } else if (instr->op == VP870_OP_BUFSIZE) {
      result[0][0] = memory.size;
   } else if (instr->op == VP870_OP_ATOMIC) {
      run_atomic(memory, src, result[0]);
   } else if (instr->op == VP870_OP_LOADB) {
      load_block(result[0], memory, src[1][0] + src[2][0]);
   } else if (instr->dest[0].file == VP870_FILE_SCALAR) {
      const uint32_t bytes = vp870_access_bytes(instr);
      const void *from = locate(memory, src[1][0] + src[2][0], bytes);
      uint32_t words[VP870_MAX_DESTS] = {0};

      count_fetch(frame, src[0][0], 1);

      if (from)
         memcpy(words, from, bytes);
      for (unsigned i = 0; i < VP870_MAX_DESTS; i++)
         result[i][0] = words[i];
   } else {
      load_lanes(frame, instr, src[0][0], src[1]);
      return false;
   }

   return true;
}

static void
mask_to_row(uint32_t *row, uint32_t mask)
{
   FOREACH_LANE (i)
      row[i] = mask & lane_bits[i];
}

typedef uint32_t lane_function(uint32_t a, uint32_t b, uint32_t c);

#define ENTRY(NAME, name, num_srcs) [VP870_OP_##NAME] = lane_##name,
static lane_function *const word_functions[VP870_NUM_OPCODES] = {
   VP870_WORD_OPCODES(ENTRY)};
static lane_function *const compare_functions[VP870_NUM_OPCODES] = {
   VP870_COMPARE_OPCODES(ENTRY)};
#undef ENTRY

bool
VP870_INTERP_BUILD(vp870_interp_step)(struct vp870_frame *frame,
                                      const struct vp870_instr *instr,
                                      const struct vp870_fragment_wave *wave,
                                      enum vp870_wave_shape shape)
{
   alignas(64) uint32_t spare[VP870_MAX_SRCS][VP870_LANES];
   alignas(64) uint32_t result[VP870_MAX_DESTS][VP870_LANES];
   const uint32_t *src[VP870_MAX_SRCS];

   for (unsigned s = 0; s < VP870_MAX_SRCS; s++) {
      src[s] = s < instr->num_srcs
                  ? source_row(frame, wave, shape, instr->src[s], spare[s])
                  : lane_bits;
   }

   const uint32_t *a = src[0], *b = src[1], *c = src[2];
   const unsigned lanes =
      instr->dest[0].file == VP870_FILE_SCALAR ? 1 : VP870_LANES;
   uint32_t *out = result[0];

   switch (instr->op) {
#define CASE(NAME, name, num_srcs) case VP870_OP_##NAME:
      VP870_WORD_OPCODES(CASE)
      for (unsigned i = 0; i < lanes; i++)
         out[i] = word_functions[instr->op](a[i], b[i], c[i]);
      break;

      VP870_COMPARE_OPCODES(CASE)
      for (unsigned i = 0; i < lanes; i++)
         out[i] = -compare_functions[instr->op](a[i], b[i], 0);
      break;

      VP870_DOUBLE_OPCODES(CASE)
      run_double(instr, src, result);
      break;
#undef CASE

   case VP870_OP_SEL: {
      const uint32_t mask =
         instr->src[0].file == VP870_FILE_PREDICATE ? a[0] : -(a[0] != 0);

      FOREACH_LANE (i)
         out[i] = select_lane(mask, i, b[i], c[i]);
      break;
   }

   case VP870_OP_PMOV:
   case VP870_OP_UNBALLOT:
      mask_to_row(out, a[0]);
      break;
   case VP870_OP_PAND:
      mask_to_row(out, a[0] & b[0]);
      break;
   case VP870_OP_PANDN:
      mask_to_row(out, a[0] & ~b[0]);
      break;
   case VP870_OP_POR:
      mask_to_row(out, a[0] | b[0]);
      break;
   case VP870_OP_PXOR:
      mask_to_row(out, a[0] ^ b[0]);
      break;
   case VP870_OP_BALLOT:
      out[0] = a[0] & VP870_ALL_LANES;
      break;

   case VP870_OP_LANEID:
      FOREACH_LANE (i)
         out[i] = i;
      break;
   case VP870_OP_QUADPERM:
      permute_quads(out, a, b[0]);
      break;
   case VP870_OP_SHUFFLE:
   case VP870_OP_READLANE:
      shuffle_row(out, a, b);
      break;

   case VP870_OP_FENCE:
      __atomic_thread_fence(__ATOMIC_SEQ_CST);
      return true;

   case VP870_OP_PIXELX:
   case VP870_OP_PIXELY:
      pixel_positions(out, wave, shape, instr->op == VP870_OP_PIXELY);
      break;
   case VP870_OP_COVERAGE:
      mask_to_row(out, wave->coverage[a[0] % VP870_MAX_SAMPLES]);
      break;
   case VP870_OP_LDTILE:
      load_tile(out, frame, wave, shape, a[0]);
      break;
   case VP870_OP_STTILE:
      store_tile(frame, wave, shape, a[0], b[0], c);
      return true;
   case VP870_OP_COUNT:
      frame->sample_count += util_bitcount(a[0] & VP870_ALL_LANES);
      return true;

   case VP870_OP_CALL:
      return vp870_frame_call(frame, a[0]);
   case VP870_OP_CLOCK: {
      const uint64_t now = os_time_get_nano();

      result[0][0] = now;
      result[1][0] = now >> 32;
      break;
   }

   default:
      assert(vp870_takes_descriptor(instr->op));
      if (!run_memory(frame, instr, src, result))
         return true;
      break;
   }

   for (unsigned i = 0; i < instr->num_dests; i++)
      write_result(frame, instr->dest[i], result[i]);

   return true;
}
