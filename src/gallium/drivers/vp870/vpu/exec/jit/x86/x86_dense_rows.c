/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A short cut for loads whose lanes turn out to read rows of consecutive words:
 * a texture drawn one texel to a pixel, or an image under a workgroup. Each row
 * is then one plain load. In an evaluation program, whose lanes mostly share a
 * patch, the "row" is one word for all lanes.
 *
 * A fragment program stops trying a load at its first miss in a run, so that
 * other textures pay for one test in a run rather than one in each wave.
 */

#include "x86_target.h"

/* A lane's number is split into the first lane of its row, and the rest. */
#define BLOCK_ROW_BITS 0xa
#define GROUP_ROW_BITS 0x8

static bool
is_fragment(const struct x86_compiler *c)
{
   return c->base.program->info.stage == VP870_STAGE_FRAGMENT;
}

static bool
shares_words(const struct x86_compiler *c)
{
   return c->base.program->info.stage == VP870_STAGE_TESS_EVAL;
}

static bool
is_worth_trying(const struct x86_compiler *c, struct jit_value offsets,
                unsigned bytes)
{
   const bool has_rows =
      is_fragment(c) ? c->base.shape == VP870_WAVE_BLOCK
                     : c->base.program->info.stage == VP870_STAGE_COMPUTE;

   return bytes >= 4 && (shares_words(c) || (has_rows && bytes <= 8)) &&
          !jit_has_fact(&c->base.ir, offsets.part[0], JIT_IS_IRREGULAR);
}

static unsigned
row_start(const struct x86_compiler *c, unsigned lane)
{
   return shares_words(c)
             ? 0
             : lane & (is_fragment(c) ? BLOCK_ROW_BITS : GROUP_ROW_BITS);
}

static unsigned
column(const struct x86_compiler *c, unsigned lane)
{
   if (is_fragment(c))
      return (lane & 1) | (lane & 4) >> 1;

   return shares_words(c) ? 0 : lane & ~GROUP_ROW_BITS;
}

/* The lanes that follow their row's start, where the whole row is in bounds. */
static struct jit_value
find_dense_lanes(struct x86_compiler *c, struct jit_value offsets,
                 jit_ref last_start)
{
   uint32_t starts[VP870_LANES], steps[VP870_LANES];
   struct jit_value dense = {0};

   for (unsigned i = 0; i < VP870_LANES; i++) {
      starts[i] = row_start(c, i) % c->part_lanes;
      steps[i] = 4 * column(c, i);
   }

   x86_foreach_part(c, part)
   {
      jit_ref expected =
         row_start(c, c->part_lanes - 1)
            ? x86_op(c, X86_VPERMD, x86_constant(c, starts), offsets.part[part])
            : x86_op(c, X86_VBROADCASTSS, offsets.part[part], 0);

      expected = x86_op(c, X86_VPMINUD, expected, last_start);
      if (!shares_words(c))
         expected = x86_op(c, X86_VPADDD, expected, x86_constant(c, steps));
      x86_compare(c, VP870_OP_IEQ, offsets.part[part], expected, &dense);
   }
   return dense;
}

static jit_ref
load_block_rows(struct x86_compiler *c, const struct x86_address *rows)
{
   uint32_t lanes[VP870_LANES];

   if (!c->evex) {
      const jit_ref upper =
         x86_load(c, JIT_LOAD, X86_VBROADCASTF128, c->width, rows[0]);
      const jit_ref lower =
         x86_load(c, JIT_LOAD, X86_VBROADCASTF128, c->width, rows[1]);

      return x86_op_imm(c, X86_VSHUFPD, upper, lower, 0xc);
   }

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] = (i & 8) + (i & 2) * 2 + column(c, i);

   const jit_ref in_rows = x86_load_quads(c, JIT_LOAD, rows);
   return x86_op(c, X86_VPERMD, x86_constant(c, lanes), in_rows);
}

static jit_ref
load_group_rows(struct x86_compiler *c, const struct x86_address *rows)
{
   struct jit_node both = {
      .op = X86_VINSERTF64X4,
      .kind = JIT_LOAD,
      .cls = JIT_VECTOR,
      .width = X86_ZMM,
      .imm = 1,
      .src = {x86_load(c, JIT_LOAD, X86_VMOVUPS, X86_YMM, rows[0])},
   };

   return c->evex ? x86_add_at(c, &both, rows[1]) : both.src[0];
}

static jit_ref
load_rows(struct x86_compiler *c, jit_ref base, jit_ref offsets, unsigned word)
{
   struct x86_address rows[4] = {0};
   unsigned count = 0;

   for (unsigned lane = 0; lane < c->part_lanes; lane++) {
      if (row_start(c, lane) == lane) {
         rows[count++] = (struct x86_address){
            base, x86_lane_word(c, offsets, lane), 4 * word};
      }
   }
   if (shares_words(c))
      return x86_load(c, JIT_LOAD, X86_VBROADCASTSS, c->width, rows[0]);

   return is_fragment(c) ? load_block_rows(c, rows) : load_group_rows(c, rows);
}

static jit_ref
mask_hopes(struct x86_compiler *c, uint32_t mask)
{
   const jit_ref hopes = x86_load(c, JIT_LOAD, X86_MOV, X86_DWORD,
                                  x86_address(c->frame, X86_DENSE_HOPES));

   return x86_scalar_op(c, X86_AND, hopes, x86_immediate(c, mask));
}

bool
x86_begin_dense_rows(struct x86_compiler *c, struct x86_buffer buffer,
                     struct jit_value offsets, unsigned bytes,
                     struct x86_dense_rows *path)
{
   struct jit_ir *ir = &c->base.ir;

   if (!is_worth_trying(c, offsets, bytes))
      return false;

   const uint32_t hope = 1u << c->num_dense_tries++ % 32;
   const uint32_t row_bytes = 4 * column(c, VP870_LANES - 1) + bytes;
   const uint32_t miss = jit_new_label(ir), general = jit_new_label(ir);
   const struct x86_test row_fits = {X86_NOT_BELOW, buffer.size,
                                     x86_immediate(c, row_bytes)};
   struct jit_node test;

   if (is_fragment(c)) {
      test = x86_branch_test(x86_test_not_zero(c, mask_hopes(c, hope)), false);
      jit_branch(ir, &test, general);
   }

   const uint32_t outer_scope = jit_open_scope(ir);
   test = x86_branch_test(row_fits, false);
   jit_branch(ir, &test, miss);

   const jit_ref size = x86_as_vector(c, (struct jit_value){buffer.size});
   struct jit_value stray = find_dense_lanes(
      c, offsets, x86_op_literal(c, X86_VPSUBD, size, row_bytes));
   stray.inverted = !stray.inverted;
   test = x86_test_masks(c, stray, true);
   jit_branch(ir, &test, miss);

   *path =
      (struct x86_dense_rows){.done = jit_new_label(ir), .words = bytes / 4};
   x86_foreach_part(c, part)
   {
      for (unsigned w = 0; w < path->words; w++) {
         path->results[w * c->base.num_parts + part] =
            load_rows(c, buffer.base, offsets.part[part], w);
      }
   }
   path->edge = jit_branch(ir, NULL, path->done);
   jit_close_scope(ir, outer_scope);

   path->outer_scope = jit_open_scope(ir);
   jit_place_label(ir, miss);
   if (is_fragment(c)) {
      x86_store(c, X86_MOV_TO, X86_DWORD,
                x86_address(c->frame, X86_DENSE_HOPES), mask_hopes(c, ~hope));
      jit_branch(ir, NULL, general);
      jit_place_label(ir, general);
   }
   return true;
}

void
x86_end_dense_rows(struct x86_compiler *c, const struct x86_dense_rows *path,
                   struct jit_value *results)
{
   struct jit_ir *ir = &c->base.ir;
   const uint32_t edge = jit_branch(ir, NULL, path->done);
   jit_ref gathered[ARRAY_SIZE(path->results)];

   for (unsigned i = 0; i < path->words * c->base.num_parts; i++) {
      jit_ref *result =
         &results[i / c->base.num_parts].part[i % c->base.num_parts];

      gathered[i] = *result;
      *result = x86_assume(c, jit_add_phi(ir, path->done, JIT_VECTOR),
                           JIT_IS_IRREGULAR);
   }
   jit_set_args(ir, path->edge, path->results);
   jit_set_args(ir, edge, gathered);
   jit_close_scope(ir, path->outer_scope);
   jit_place_label(ir, path->done);
}
