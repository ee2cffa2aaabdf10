/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects the accesses through descriptors.
 *
 * Loads do not branch. A lane's offset is clamped to the first invalid one,
 * which the descriptor's padding makes readable, and its result is cleared. A
 * uniform load that is out of bounds reads the pool's zeros instead.
 */

#include "x86_target.h"

struct x86_guard
x86_begin_guard(struct x86_compiler *c, struct x86_test test)
{
   const struct jit_node skip = x86_branch_test(test, false);
   const uint32_t label = jit_new_label(&c->base.ir);

   jit_branch(&c->base.ir, &skip, label);
   return (struct x86_guard){label, jit_open_scope(&c->base.ir)};
}

void
x86_end_guard(struct x86_compiler *c, struct x86_guard guard)
{
   jit_branch(&c->base.ir, NULL, guard.label);
   jit_close_scope(&c->base.ir, guard.outer_scope);
   jit_place_label(&c->base.ir, guard.label);
}

static struct x86_test
is_below(jit_ref a, jit_ref b)
{
   return (struct x86_test){X86_BELOW, a, b};
}

static jit_ref
zeros(struct x86_compiler *c)
{
   return x86_pointer(c, x86_address(c->image, X86_ZEROS));
}

static jit_ref
table_entry(struct x86_compiler *c, jit_ref table, int32_t offset,
            jit_ref index)
{
   static_assert(sizeof(struct vp870_descriptor) == 16, "scaled by 16");

   return x86_pointer(
      c, (struct x86_address){table, x86_scalar_shift(c, X86_SHL, index, 4),
                              offset});
}

static struct x86_buffer
look_up_buffer(struct x86_compiler *c, jit_ref number)
{
   const jit_ref bound = x86_scalar_op(
      c, X86_ADD, number, x86_immediate(c, -VP870_DESC_FIRST_BOUND));
   const jit_ref count =
      x86_home(c, X86_HOME_WORD, c->frame, X86_IN_FRAME(num_descriptors));
   const jit_ref none = zeros(c);

   jit_ref entry =
      x86_scalar_select(c, is_below(bound, count),
                        table_entry(c, c->descriptors, 0, bound), none);
   const jit_ref local = table_entry(c, c->frame, X86_IN_FRAME(local), number);
   entry = x86_scalar_select(
      c, is_below(number, x86_immediate(c, VP870_DESC_FIRST_BOUND)), local,
      entry);

   const jit_ref size =
      x86_load(c, JIT_PURE, X86_MOV, X86_DWORD,
               x86_address(entry, offsetof(struct vp870_descriptor, size)));
   const jit_ref base =
      x86_load(c, JIT_PURE, X86_MOV, X86_QWORD, x86_address(entry, 0));
   return (struct x86_buffer){
      x86_scalar_select(c, x86_test_not_zero(c, size), base, none), size};
}

static struct x86_buffer
find_buffer(struct x86_compiler *c, struct vp870_operand operand)
{
   const jit_ref number = x86_as_scalar(c, x86_read(c, operand));
   const uint32_t n = x86_node(c, number)->imm;
   const uint32_t bound = n - VP870_DESC_FIRST_BOUND;
   const bool is_local = n < VP870_DESC_FIRST_BOUND;

   /* The caller has checked the numbers that the program's info covers. */
   if (!jit_has_fact(&c->base.ir, number, JIT_IS_LITERAL) ||
       (!is_local &&
        bound >= MIN2(c->base.program->info.num_descriptors, UINT16_MAX)))
      return look_up_buffer(c, number);

   const jit_ref table = is_local ? c->frame : c->descriptors;
   const int32_t entry =
      is_local ? X86_IN_FRAME(local[n])
               : (int32_t)(bound * sizeof(struct vp870_descriptor));
   return (struct x86_buffer){
      .base = x86_home(c, X86_HOME_POINTER, table, entry),
      .size = x86_home(c, X86_HOME_WORD, table,
                       entry + offsetof(struct vp870_descriptor, size)),
   };
}

/* The first offset at which an access does not fit. */
static jit_ref
scalar_limit(struct x86_compiler *c, struct x86_buffer buffer, jit_ref bytes)
{
   const jit_ref last = x86_scalar_op(c, X86_ADD, bytes, x86_immediate(c, -1));
   const jit_ref room = x86_scalar_op(c, X86_SUB, buffer.size, last);

   return x86_scalar_select(c, is_below(buffer.size, last), x86_immediate(c, 0),
                            room);
}

static jit_ref
vector_limit(struct x86_compiler *c, struct x86_buffer buffer, unsigned bytes)
{
   const jit_ref size = x86_as_vector(c, (struct jit_value){buffer.size});

   return x86_op_literal(c, X86_VPMAXSD,
                         x86_op_literal(c, X86_VPSUBD, size, bytes - 1), 0);
}

static jit_ref
scalar_offset(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const jit_ref offset = x86_as_scalar(c, x86_read(c, instr->src[1]));

   return x86_scalar_op(c, X86_ADD, offset,
                        x86_immediate(c, instr->src[2].value));
}

static jit_ref
vector_offsets(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const jit_ref offsets = x86_read_vector(c, instr->src[1]);

   return instr->src[2].value
             ? x86_op_literal(c, X86_VPADDD, offsets, instr->src[2].value)
             : offsets;
}

static struct x86_address
readable_address(struct x86_compiler *c, const struct vp870_instr *instr,
                 struct x86_buffer buffer, unsigned bytes)
{
   const jit_ref offset = scalar_offset(c, instr);
   const jit_ref limit = scalar_limit(c, buffer, x86_immediate(c, bytes));
   const jit_ref inside = x86_pointer(
      c, (struct x86_address){.base = buffer.base, .index = offset});

   return x86_address(
      x86_scalar_select(c, is_below(offset, limit), inside, zeros(c)), 0);
}

/* Makes both forms of each word; the one that nothing reads is dropped. */
static void
select_uniform_load(struct x86_compiler *c, const struct vp870_instr *instr,
                    struct x86_buffer buffer)
{
   const unsigned bytes = vp870_access_bytes(instr);
   const struct x86_address start = readable_address(c, instr, buffer, bytes);

   for (unsigned d = 0; d < instr->num_dests; d++) {
      const struct x86_address address = x86_advance(start, 4 * d);
      const enum x86_op op = bytes == 1   ? X86_MOVZX_8
                             : bytes == 2 ? X86_MOVZX_16
                                          : X86_MOV;
      struct jit_value word = {x86_load(c, JIT_LOAD, op, X86_DWORD, address)};

      if (bytes >= 4) {
         word.part[0] =
            x86_load(c, JIT_LOAD, X86_VBROADCASTSS, c->width, address);
         word.part[c->base.num_parts - 1] = word.part[0];
      }
      x86_write(c, instr->dest[d], word);
   }
}

static void
select_gather(struct x86_compiler *c, const struct vp870_instr *instr,
              struct x86_buffer buffer)
{
   const unsigned bytes = vp870_access_bytes(instr);
   struct jit_value results[VP870_MAX_DESTS] = {0}, wanted = {0}, inside = {0};
   struct x86_dense_rows short_cut;

   x86_foreach_part(c, part) wanted.part[part] = vector_offsets(c, instr);

   const bool has_short_cut =
      x86_begin_dense_rows(c, buffer, wanted, bytes, &short_cut);
   const jit_ref limit = vector_limit(c, buffer, bytes);

   x86_foreach_part(c, part)
   {
      const jit_ref offsets = x86_op(c, X86_VPMINUD, wanted.part[part], limit);
      jit_ref words[4];

      x86_gather(c, buffer.base, offsets, instr->num_dests, words);
      x86_compare(c, VP870_OP_INE, offsets, limit, &inside);
      if (bytes < 4)
         words[0] =
            x86_op_literal(c, X86_VPAND, words[0], BITFIELD_MASK(8 * bytes));

      for (unsigned d = 0; d < instr->num_dests; d++)
         results[d].part[part] =
            x86_assume(c, x86_blend(c, inside, words[d], x86_literal(c, 0)),
                       JIT_IS_IRREGULAR);
   }

   if (has_short_cut)
      x86_end_dense_rows(c, &short_cut, results);

   for (unsigned d = 0; d < instr->num_dests; d++)
      x86_write(c, instr->dest[d], results[d]);
}

static void
select_block_load(struct x86_compiler *c, const struct vp870_instr *instr,
                  struct x86_buffer buffer)
{
   const struct x86_address start =
      readable_address(c, instr, buffer, X86_WAVE_BYTES);
   struct jit_value result = {0};

   x86_foreach_part(c, part)
   {
      result.part[part] = x86_load(c, JIT_LOAD, X86_VMOVUPS, c->width,
                                   x86_part_address(c, start));
   }
   x86_write(c, instr->dest[0], result);
}

static void
select_scatter(struct x86_compiler *c, const struct vp870_instr *instr,
               struct x86_buffer buffer)
{
   const unsigned bytes = vp870_access_bytes(instr);
   const jit_ref limit = vector_limit(c, buffer, bytes);
   struct jit_value inside = {0};

   x86_foreach_part(c, part)
   {
      const jit_ref offsets = vector_offsets(c, instr);
      const struct x86_address staging =
         x86_part_address(c, x86_address(c->frame, X86_STAGING));

      x86_compare(c, VP870_OP_ULT, offsets, limit, &inside);
      x86_store(c, X86_VMOVUPS_TO, c->width, staging, offsets);
      for (unsigned s = 4; s < instr->num_srcs; s++) {
         x86_store(c, X86_VMOVUPS_TO, c->width,
                   x86_advance(staging, (s - 3) * X86_WAVE_BYTES),
                   x86_read_vector(c, instr->src[s]));
      }
   }

   const jit_ref lanes = x86_ballot(
      c, x86_mask_and(c, x86_read_predicate(c, instr->src[3]), inside));

   jit_cut(&c->base.ir);
   x86_append_node(c, &(struct jit_node){.op = X86_SCATTER,
                                         .kind = JIT_EFFECT,
                                         .imm = bytes,
                                         .src = {buffer.base, lanes}});
   jit_cut(&c->base.ir);
}

static void
store_masked(struct x86_compiler *c, struct x86_address address,
             struct jit_value lanes, jit_ref value)
{
   struct jit_node store = {
      .op = c->evex ? X86_VMOVUPS_TO : X86_VMASKMOVPS,
      .kind = JIT_EFFECT,
      .width = c->width,
      .src = {value},
   };

   store.src[c->evex ? JIT_SRC_MASK : 1] = x86_mask(c, lanes);
   x86_add_at(c, &store, address);
}

void
x86_store_lanes(struct x86_compiler *c, struct x86_address address,
                struct jit_value lanes, jit_ref value)
{
   if (c->evex && !x86_is_all_lanes(c, lanes)) {
      store_masked(c, address, lanes, value);
      return;
   }

   const jit_ref old = x86_load(c, JIT_LOAD, X86_VMOVUPS, c->width, address);
   x86_store(c, X86_VMOVUPS_TO, c->width, address,
             x86_blend(c, lanes, value, old));
}

static void
select_block_store(struct x86_compiler *c, const struct vp870_instr *instr,
                   struct x86_buffer buffer)
{
   const struct jit_value lanes = x86_read_predicate(c, instr->src[3]);
   const struct x86_address start = {buffer.base, scalar_offset(c, instr)};
   const jit_ref limit =
      scalar_limit(c, buffer, x86_immediate(c, X86_WAVE_BYTES));

   /* AVX2's masked store is slow, but other threads may own the other lanes. */
   const bool may_rewrite =
      x86_is_all_lanes(c, lanes) || (instr->src[0].file == VP870_FILE_LITERAL &&
                                     instr->src[0].value <= VP870_DESC_SHARED);
   const struct x86_guard guard =
      x86_begin_guard(c, is_below(start.index, limit));

   x86_foreach_part(c, part)
   {
      (may_rewrite ? x86_store_lanes : store_masked)(
         c, x86_part_address(c, start), lanes,
         x86_read_vector(c, instr->src[4]));
   }
   x86_end_guard(c, guard);
}

void
x86_store_quad(struct x86_compiler *c, struct x86_address address, jit_ref row,
               unsigned quad, unsigned words)
{
   struct jit_node store = {.op = X86_VEXTRACTF128, .kind = JIT_EFFECT};

   if (quad && words == 4) {
      store.width = c->width;
      store.imm = quad;
      store.src[0] = row;
      x86_add_at(c, &store, address);
      return;
   }

   if (quad)
      row = x86_op_imm(c, X86_VEXTRACTF128, row, 0, quad);
   if (words > 1)
      x86_store(c, words == 4 ? X86_VMOVUPS_TO : X86_VMOVLPS_TO, X86_XMM,
                address, row);
   if (words % 2) {
      store.op = X86_VEXTRACTPS;
      store.imm = words - 1;
      store.src[0] = row;
      x86_add_at(c, &store, x86_advance(address, 4 * (words - 1)));
   }
}

/* Fifteen strides of this are past any descriptor, and do not wrap. */
#define HUGE_STRIDE 0x10000000u

static void
select_strided_store(struct x86_compiler *c, const struct vp870_instr *instr,
                     struct x86_buffer buffer)
{
   const unsigned words = instr->num_srcs - 4;
   const jit_ref stride = x86_as_scalar(c, x86_read(c, instr->src[3]));
   const uint32_t fixed_stride = x86_node(c, stride)->imm;
   const bool is_fixed = jit_has_fact(&c->base.ir, stride, JIT_IS_LITERAL) &&
                         fixed_stride <= UINT16_MAX;
   const jit_ref huge = x86_immediate(c, HUGE_STRIDE);
   jit_ref span = x86_immediate(c, (VP870_LANES - 1) * fixed_stride);

   if (!is_fixed) {
      span = x86_scalar_select(c, is_below(stride, huge), stride, huge);
      span =
         x86_scalar_op(c, X86_IMUL, span, x86_immediate(c, VP870_LANES - 1));
   }
   span = x86_scalar_op(c, X86_ADD, span, x86_immediate(c, 4 * words));

   const jit_ref offset = scalar_offset(c, instr);
   const struct x86_guard guard =
      x86_begin_guard(c, is_below(offset, scalar_limit(c, buffer, span)));
   struct x86_address address =
      x86_address(x86_pointer(c, (struct x86_address){buffer.base, offset}), 0);

   x86_foreach_part(c, part)
   {
      jit_ref rows[4];

      for (unsigned w = 0; w < 4; w++)
         rows[w] = x86_read_vector(c, instr->src[4 + MIN2(w, words - 1)]);
      x86_transpose(c, rows);

      for (unsigned lane = 0; lane < c->part_lanes; lane++) {
         x86_store_quad(c, address, rows[lane % 4], lane / 4, words);
         if (is_fixed) {
            address.offset += fixed_stride;
         } else {
            address.base = x86_load(c, JIT_LOAD, X86_LEA, X86_QWORD,
                                    (struct x86_address){address.base, stride});
         }
      }
   }
   x86_end_guard(c, guard);
}

void
x86_select_memory(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const struct x86_buffer buffer = find_buffer(c, instr->src[0]);

   switch (instr->op) {
   case VP870_OP_BUFSIZE:
      x86_write(c, instr->dest[0], (struct jit_value){buffer.size});
      break;
   case VP870_OP_LOADB:
      select_block_load(c, instr, buffer);
      break;
   case VP870_OP_STOREB:
      select_block_store(c, instr, buffer);
      break;
   case VP870_OP_STORESTR:
      select_strided_store(c, instr, buffer);
      break;
   default:
      if (!instr->num_dests)
         select_scatter(c, instr, buffer);
      else if (instr->src[1].file == VP870_FILE_SCALAR ||
               x86_read(c, instr->src[1]).scalar)
         select_uniform_load(c, instr, buffer);
      else
         select_gather(c, instr, buffer);
   }
}
