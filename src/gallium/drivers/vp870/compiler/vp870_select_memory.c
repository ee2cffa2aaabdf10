/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Loads, stores, atomics and barriers. */

#include "compiler/vp870_select.h"

/* Beyond this, a constant offset is a stray one that gets a bounded load. */
#define MAX_DIRECT_WORD 0x4000

struct address {
   vp870_value descriptor, offset;
   uint32_t constant;
};

static struct address
make_address(struct vp870_select *s, vp870_value descriptor, vp870_value offset,
             uint32_t constant)
{
   const struct vp870_instr *sum =
      vp870_match(&s->builder, offset, VP870_OP_IADD);

   if (sum && vp870_is_imm(sum->src[1])) {
      offset = sum->src[0];
      constant += sum->src[1].value;
   }
   return (struct address){vp870_uniform_word(s, descriptor), offset, constant};
}

/* Of the descriptor in source `first` and the offset in the next. */
static struct address
source_address(struct vp870_select *s, nir_intrinsic_instr *intr,
               unsigned first)
{
   return make_address(
      s, *vp870_source(s, intr->src[first]),
      *vp870_source(s, intr->src[first + 1]),
      nir_intrinsic_has_base(intr) ? nir_intrinsic_base(intr) : 0);
}

static struct vp870_instr
memory_instr(enum vp870_opcode op, struct address at, uint32_t further)
{
   return (struct vp870_instr){
      .op = op,
      .num_srcs = 3,
      .src = {at.descriptor, at.offset, vp870_imm(at.constant + further)},
   };
}

/* The u and c files are operands, where the place in them is known. */
static bool
load_directly(struct vp870_select *s, struct address at, vp870_value *words,
              unsigned count)
{
   const bool constants = vp870_is(at.descriptor, VP870_DESC_CONSTANTS);
   const uint32_t offset = at.offset.value + at.constant;

   if (!(constants || vp870_is(at.descriptor, VP870_DESC_UNIFORMS)) ||
       !vp870_is_imm(at.offset) || offset % 4 || offset / 4 >= MAX_DIRECT_WORD)
      return false;

   for (unsigned i = 0; i < count; i++) {
      words[i] = (vp870_value){
         constants ? VP870_FILE_CONSTANT : VP870_FILE_UNIFORM, offset / 4 + i};
   }
   return true;
}

/* Whether lane k of `v` is `*first` + k * `*step`. */
static bool
is_linear(struct vp870_builder *b, vp870_value v, unsigned depth,
          vp870_value *first, uint32_t *step)
{
   const struct vp870_node *def =
      v.file == VP870_FILE_VECTOR ? vp870_reg(b->ir, v)->def : NULL;
   vp870_value firsts[2];
   uint32_t steps[2];

   *step = def && def->instr.op == VP870_OP_LANEID;
   *first = *step ? vp870_imm(0) : v;
   if (*step || !vp870_varies(v))
      return true;

   const enum vp870_opcode op = def && depth ? def->instr.op : VP870_OP_MOV;

   if (op != VP870_OP_IADD && op != VP870_OP_ISHL && op != VP870_OP_IMUL)
      return false;
   if (op != VP870_OP_IADD && !vp870_is_imm(def->instr.src[1]))
      return false;

   for (unsigned i = 0; i < 2; i++) {
      if (!is_linear(b, def->instr.src[i], depth - 1, &firsts[i], &steps[i]))
         return false;
   }

   *first = vp870_op2(b, op, firsts[0], firsts[1]);
   *step = op == VP870_OP_IADD   ? steps[0] + steps[1]
           : op == VP870_OP_IMUL ? steps[0] * firsts[1].value
                                 : steps[0] << (firsts[1].value & 31);
   return true;
}

/* If the lanes access consecutive words, gives the address of the block and a
 * scalar condition for when all of it is in bounds.
 */
static bool
find_block(struct vp870_select *s, struct address at, struct address *block,
           vp870_value *fits)
{
   struct vp870_builder *b = &s->builder;
   const uint32_t reach = VP870_LANES * 4 - 1;
   vp870_value first;
   uint32_t step;

   if (!is_linear(b, at.offset, 6, &first, &step) || step != 4)
      return false;

   first = OPI(IADD, first, at.constant);
   *block = make_address(s, at.descriptor, first, 0);

   if (vp870_is(at.descriptor, VP870_DESC_SHARED) &&
       (uint64_t)vp870_nonzero_bits(b, first) + reach < s->shared_bytes) {
      *fits = vp870_imm(~0u);
   } else {
      const vp870_value size = OPI(UMAX, OP1(BUFSIZE, at.descriptor), reach);

      *fits = OP2(ULT, first, OPI(ISUB, size, reach));
   }
   return true;
}

static vp870_value
load_word(struct vp870_builder *b, enum vp870_opcode op, struct address at,
          uint32_t further)
{
   struct vp870_instr instr = memory_instr(op, at, further);

   instr.num_dests = 1;
   return vp870_emit(b, &instr, false)->instr.dest[0];
}

static bool
load_as_block(struct vp870_select *s, struct address at, vp870_value *word)
{
   struct vp870_builder *b = &s->builder;
   struct address block;
   vp870_value fits;

   if (!find_block(s, at, &block, &fits))
      return false;

   if (vp870_is(fits, ~0u)) {
      *word = load_word(b, VP870_OP_LOADB, block, 0);
      return true;
   }

   const vp870_value result = vp870_ir_new_reg(b->ir, VP870_FILE_VECTOR, NULL);

   vp870_control(b, VP870_OP_IF, fits);
   vp870_write(b, result, load_word(b, VP870_OP_LOADB, block, 0));
   vp870_control(b, VP870_OP_ELSE, fits);
   vp870_write(b, result, load_word(b, VP870_OP_LOAD, at, 0));
   vp870_control(b, VP870_OP_ENDIF, fits);
   *word = vp870_read(b, result);
   return true;
}

static void
load(struct vp870_select *s, struct address at, const nir_def *def,
     bool read_only)
{
   vp870_value *words = vp870_define(s, def);
   const unsigned count = vp870_num_words(def);
   const unsigned bytes = MIN2(def->bit_size / 8, 4);
   const unsigned step = bytes == 4 ? VP870_MAX_DESTS : 1;
   const enum vp870_opcode op = bytes == 4   ? VP870_OP_LOAD
                                : bytes == 2 ? VP870_OP_LOAD16
                                             : VP870_OP_LOAD8;

   if (bytes == 4 && load_directly(s, at, words, count))
      return;
   if (bytes == 4 && count == 1 && load_as_block(s, at, words))
      return;

   for (unsigned i = 0; i < count; i += step) {
      struct vp870_instr instr = memory_instr(op, at, i * bytes);

      instr.num_dests = MIN2(count - i, step);
      memcpy(words + i, vp870_emit(&s->builder, &instr, read_only)->instr.dest,
             instr.num_dests * sizeof(*words));
   }
}

static vp870_value
writing_lanes(struct vp870_select *s)
{
   struct vp870_builder *b = &s->builder;

   return vp870_lanes(
      b, OP2(IAND, s->active, vp870_read_lanes(s, s->options->store_lanes)));
}

/* `how` is the source that comes between the address and the data. */
static void
store_words(struct vp870_select *s, enum vp870_opcode op, struct address at,
            uint32_t further, vp870_value how, const vp870_value *words,
            unsigned count)
{
   struct vp870_instr instr = memory_instr(op, at, further);

   instr.src[instr.num_srcs++] = how;
   for (unsigned i = 0; i < count; i++)
      instr.src[instr.num_srcs++] = words[i];
   vp870_emit(&s->builder, &instr, false);
}

static uint32_t
written_words(const nir_intrinsic_instr *intr)
{
   return util_widen_mask(nir_intrinsic_write_mask(intr),
                          vp870_component_words(intr->src[0].ssa));
}

static bool
store_as_block(struct vp870_select *s, struct address at, vp870_value lanes,
               const vp870_value *word)
{
   struct vp870_builder *b = &s->builder;
   struct address block;
   vp870_value fits;

   if (!find_block(s, at, &block, &fits))
      return false;

   if (vp870_is(fits, ~0u)) {
      store_words(s, VP870_OP_STOREB, block, 0, lanes, word, 1);
      return true;
   }

   vp870_control(b, VP870_OP_IF, fits);
   store_words(s, VP870_OP_STOREB, block, 0, lanes, word, 1);
   vp870_control(b, VP870_OP_ELSE, fits);
   store_words(s, VP870_OP_STORE, at, 0, lanes, word, 1);
   vp870_control(b, VP870_OP_ENDIF, fits);
   return true;
}

static void
store(struct vp870_select *s, struct address at, nir_intrinsic_instr *intr,
      vp870_value lanes)
{
   const vp870_value *words = vp870_source(s, intr->src[0]);
   const unsigned bytes = MIN2(nir_src_bit_size(intr->src[0]) / 8, 4);
   const int step = bytes == 4 ? 4 : 1;
   const enum vp870_opcode op = bytes == 4   ? VP870_OP_STORE
                                : bytes == 2 ? VP870_OP_STORE16
                                             : VP870_OP_STORE8;

   if (bytes == 4 && written_words(intr) == 1 &&
       store_as_block(s, at, lanes, words))
      return;

   for (unsigned mask = written_words(intr); mask;) {
      int first, count;

      u_bit_scan_consecutive_range(&mask, &first, &count);
      for (int i = first; i < first + count; i += step) {
         store_words(s, op, at, i * bytes, lanes, words + i,
                     MIN2(first + count - i, step));
      }
   }
}

/* Scratch memory is rows with a word for each lane. An index out of range stays
 * among the shader's own rows, and so away from what is spilled.
 */
static struct address
scratch_address(struct vp870_select *s, nir_src offset, unsigned words)
{
   struct vp870_builder *b = &s->builder;
   const uint32_t last = b->ir->scratch_bytes / VP870_LANES - 4 * words;
   vp870_value at =
      OPI(IMUL, OPI(UMIN, *vp870_source(s, offset), last), VP870_LANES);

   if (vp870_varies(at))
      at = OP2(IADD, at, OPI(ISHL, OP0(LANEID), 2));
   return make_address(s, vp870_imm(VP870_DESC_SCRATCH), at, 0);
}

static void
load_scratch(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   const unsigned count = vp870_num_words(&intr->def);
   const struct address at = scratch_address(s, intr->src[0], count);
   vp870_value *words = vp870_define(s, &intr->def);

   for (unsigned i = 0; i < count; i++) {
      words[i] = load_word(
         &s->builder, vp870_varies(at.offset) ? VP870_OP_LOAD : VP870_OP_LOADB,
         at, i * VP870_LANES * 4);
   }
}

static void
store_scratch(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   const struct address at =
      scratch_address(s, intr->src[1], vp870_num_words(intr->src[0].ssa));
   const vp870_value lanes = vp870_same(s->active, s->entry_lanes)
                                ? vp870_imm(~0u)
                                : vp870_lanes(&s->builder, s->active);

   u_foreach_bit (i, written_words(intr)) {
      store_words(s, vp870_varies(at.offset) ? VP870_OP_STORE : VP870_OP_STOREB,
                  at, i * VP870_LANES * 4, lanes,
                  vp870_source(s, intr->src[0]) + i, 1);
   }
}

static bool
atomic(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   static const nir_atomic_op kinds[VP870_NUM_ATOMICS] = {
      [VP870_ATOMIC_ADD] = nir_atomic_op_iadd,
      [VP870_ATOMIC_IMIN] = nir_atomic_op_imin,
      [VP870_ATOMIC_UMIN] = nir_atomic_op_umin,
      [VP870_ATOMIC_IMAX] = nir_atomic_op_imax,
      [VP870_ATOMIC_UMAX] = nir_atomic_op_umax,
      [VP870_ATOMIC_AND] = nir_atomic_op_iand,
      [VP870_ATOMIC_OR] = nir_atomic_op_ior,
      [VP870_ATOMIC_XOR] = nir_atomic_op_ixor,
      [VP870_ATOMIC_XCHG] = nir_atomic_op_xchg,
      [VP870_ATOMIC_CMPXCHG] = nir_atomic_op_cmpxchg,
      [VP870_ATOMIC_FADD] = nir_atomic_op_fadd,
      [VP870_ATOMIC_FMIN] = nir_atomic_op_fmin,
      [VP870_ATOMIC_FMAX] = nir_atomic_op_fmax,
      [VP870_ATOMIC_FCMPXCHG] = nir_atomic_op_fcmpxchg,
   };
   const bool swaps = intr->intrinsic == nir_intrinsic_ssbo_atomic_swap;
   unsigned kind = 0;

   while (kind < VP870_NUM_ATOMICS &&
          kinds[kind] != nir_intrinsic_atomic_op(intr))
      kind++;
   if (kind == VP870_NUM_ATOMICS || intr->def.bit_size != 32)
      return false;

   struct vp870_instr instr =
      memory_instr(VP870_OP_ATOMIC, source_address(s, intr, 0), 0);

   instr.num_dests = 1;
   instr.src[instr.num_srcs++] = writing_lanes(s);
   instr.src[instr.num_srcs++] = vp870_imm(kind);
   instr.src[instr.num_srcs++] = *vp870_source(s, intr->src[swaps ? 3 : 2]);
   instr.src[instr.num_srcs++] =
      swaps ? *vp870_source(s, intr->src[2]) : vp870_imm(0);

   *vp870_define(s, &intr->def) =
      vp870_emit(&s->builder, &instr, false)->instr.dest[0];
   return true;
}

/* The waves of a group take turns on one thread, so only memory that other
 * groups see needs a fence.
 */
static void
barrier(struct vp870_builder *b, const nir_intrinsic_instr *intr)
{
   const nir_variable_mode global =
      nir_var_mem_ssbo | nir_var_mem_global | nir_var_image;

   if (nir_intrinsic_memory_scope(intr) > SCOPE_WORKGROUP &&
       (nir_intrinsic_memory_modes(intr) & global))
      vp870_control(b, VP870_OP_FENCE, vp870_imm(0));
   if (nir_intrinsic_execution_scope(intr) >= SCOPE_WORKGROUP)
      vp870_control(b, VP870_OP_BARRIER, vp870_imm(0));
}

static struct address
block_address(struct vp870_select *s, nir_intrinsic_instr *intr, unsigned first)
{
   struct address at = source_address(s, intr, first);

   at.offset = vp870_uniform_word(s, at.offset);
   return at;
}

bool
vp870_select_memory(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   struct vp870_builder *b = &s->builder;

   switch (intr->intrinsic) {
   case nir_intrinsic_load_uniform:
      load(s,
           make_address(s, vp870_imm(VP870_DESC_CONSTANTS),
                        OPI(IMUL, *vp870_source(s, intr->src[0]), 4),
                        nir_intrinsic_base(intr) * 4),
           &intr->def, true);
      return true;
   case nir_intrinsic_load_ubo:
      load(s, source_address(s, intr, 0), &intr->def, true);
      return true;
   case nir_intrinsic_load_ssbo:
      load(s, source_address(s, intr, 0), &intr->def,
           nir_intrinsic_access(intr) & ACCESS_CAN_REORDER);
      return true;
   case nir_intrinsic_store_ssbo:
      store(s, source_address(s, intr, 1), intr, writing_lanes(s));
      return true;
   case nir_intrinsic_ssbo_atomic:
   case nir_intrinsic_ssbo_atomic_swap:
      return atomic(s, intr);
   case nir_intrinsic_get_ssbo_size:
   case nir_intrinsic_get_ubo_size:
      *vp870_define(s, &intr->def) =
         OP1(BUFSIZE, vp870_uniform_word(s, *vp870_source(s, intr->src[0])));
      return true;
   case nir_intrinsic_load_scratch:
      load_scratch(s, intr);
      return true;
   case nir_intrinsic_store_scratch:
      store_scratch(s, intr);
      return true;
   case nir_intrinsic_load_block_vp870:
      *vp870_define(s, &intr->def) =
         load_word(b, VP870_OP_LOADB, block_address(s, intr, 0), 0);
      return true;
   case nir_intrinsic_store_block_vp870:
      store_words(s, VP870_OP_STOREB, block_address(s, intr, 1), 0,
                  writing_lanes(s), vp870_source(s, intr->src[0]), 1);
      return true;
   case nir_intrinsic_store_strided_vp870:
      store_words(s, VP870_OP_STORESTR, block_address(s, intr, 1), 0,
                  vp870_uniform_word(s, *vp870_source(s, intr->src[3])),
                  vp870_source(s, intr->src[0]), intr->num_components);
      return true;
   case nir_intrinsic_barrier:
      barrier(b, intr);
      return true;
   default:
      return false;
   }
}
