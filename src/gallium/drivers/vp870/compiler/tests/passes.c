/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What each pass of the back end does to a small shader. */

#include "compiler/vp870_ir.h"
#include "harness.h"

static struct test_memory memory;

#define COUNT(part, op) test_count(shader.part, VP870_OP_##op)
#define FIND(op)        test_find(shader.body, VP870_OP_##op, 0)

static void
check_fusing(bool exact)
{
   nir_builder b = test_begin();
   nir_def *x = test_load(&b, 0);

   b.exact = exact;
   test_store(&b, 1, nir_fsub(&b, test_load(&b, 1), nir_fmul_imm(&b, x, 3.0)));

   struct test_shader shader = test_compile(&b);

   EXPECT(COUNT(body, FFNMA) == !exact && COUNT(body, FMUL) == exact,
          "only inexact arithmetic is fused");
   test_finish(&shader);
}

static void
check_dead_and_repeated_code(void)
{
   nir_builder b = test_begin();
   nir_def *x = test_load(&b, 0);
   nir_def *first = nir_fsqrt(&b, x);

   nir_push_if(&b, nir_ieq_imm(&b, test_constant(&b, 0), 1));
   nir_def *unused = nir_ffloor(&b, x);
   nir_pop_if(&b, NULL);

   /* NIR does not see that this takes the first source. */
   nir_def *second = nir_bcsel(&b, nir_imm_true(&b), nir_fsqrt(&b, x),
                               nir_if_phi(&b, unused, x));

   test_store(&b, 1, nir_fadd(&b, first, second));

   struct test_shader shader = test_compile(&b);

   EXPECT(COUNT(body, FSQRT) == 1, "equal values are made once");
   EXPECT(!COUNT(body, FFLOOR) && !COUNT(body, IF), "dead branches go");
   test_finish(&shader);
}

static void
check_hoisting(void)
{
   nir_builder b = test_begin();
   nir_def *scale = nir_fexp2(&b, test_constant(&b, 3));

   test_store(&b, 0, nir_fmul(&b, test_load(&b, 0), scale));

   struct test_shader shader = test_compile(&b);

   EXPECT(COUNT(preamble, FFLOOR) == 1 && !COUNT(body, FFLOOR),
          "uniform arithmetic is in the preamble");
   EXPECT(shader.compiled.constant_words == 4, "the c file's size");

   memory.constants[3] = fui(4.0f);
   memory.rows[0][5] = fui(3.0f);
   test_run(&shader, &memory, VP870_ALL_LANES);
   EXPECT(uif(memory.rows[0][5]) == 48.0f, "the body reads the result");
   test_finish(&shader);
}

static void
check_branches(bool is_long)
{
   nir_builder b = test_begin();
   nir_def *x = test_load(&b, 0);
   nir_def *root = nir_fsqrt(&b, x);

   nir_push_if(&b, nir_flt_imm(&b, x, 2.0));
   nir_def *y = is_long ? nir_fsin(&b, nir_fcos(&b, root)) : nir_fneg(&b, root);
   nir_pop_if(&b, NULL);
   test_store(&b, 0, nir_if_phi(&b, y, x));

   struct test_shader shader = test_compile(&b);

   EXPECT(COUNT(body, IF) == is_long, "only a long block is skipped");
   EXPECT(COUNT(body, SEL) == 1, "only the phi is masked");
   EXPECT(FIND(FSQRT) > FIND(IF), "a value sinks to the branch that uses it");
   test_finish(&shader);
}

static void
check_loop(void)
{
   nir_builder b = test_begin();
   nir_variable *x = nir_local_variable_create(b.impl, glsl_float_type(), "x");

   nir_store_var(&b, x, test_load(&b, 0), 1);
   nir_push_loop(&b);
   nir_break_if(&b, nir_fgt_imm(&b, nir_load_var(&b, x), 100.0));
   nir_store_var(&b, x, nir_fmul_imm(&b, nir_load_var(&b, x), 3.0), 1);
   nir_pop_loop(&b, NULL);
   test_store(&b, 0, nir_load_var(&b, x));

   struct test_shader shader = test_compile(&b);
   const int move = test_find(shader.body, VP870_OP_MOV, FIND(LOOP));

   EXPECT(move < 0 || move > FIND(ENDLOOP), "the loop has no moves");
   EXPECT(FIND(ENDLOOP) - FIND(LOOP) <= 7, "the loop is tight");
   test_finish(&shader);
}

/* A block that crosses the end of its buffer still serves the lanes inside. */
static void
check_blocks(void)
{
   nir_builder b = test_begin();
   nir_def *buffer = nir_imm_int(&b, 0);
   nir_def *word =
      nir_iadd(&b, test_constant(&b, 0), nir_load_subgroup_invocation(&b));
   nir_def *offset = nir_imul_imm(&b, word, 4);

   nir_store_ssbo(&b,
                  nir_iadd_imm(&b, nir_load_ssbo(&b, 1, 32, buffer, offset), 1),
                  buffer, offset);

   struct test_shader shader = test_compile(&b);
   const uint32_t *last = memory.rows[TEST_ROWS - 1];

   EXPECT(COUNT(body, LOADB) && COUNT(body, STOREB), "blocks are used");

   for (unsigned skipped = 0; skipped < 2; skipped++) {
      memory.constants[0] = (TEST_ROWS - 1) * VP870_LANES + skipped;
      test_run(&shader, &memory, VP870_ALL_LANES);
   }
   EXPECT(last[0] == 1 && last[1] == 2 && last[VP870_LANES - 1] == 2,
          "the lanes in bounds add one");
   EXPECT(memory.constants[0] % VP870_LANES == 1,
          "the one past the end is dropped");
   test_finish(&shader);
}

/* More values of each kind are live at once than there are registers. */
static void
check_spilling(void)
{
   enum {
      COUNT = 600
   };
   nir_builder b = test_begin();
   nir_def *vectors[COUNT], *scalars[COUNT], *conditions[COUNT];

   for (unsigned i = 0; i < COUNT; i++) {
      vectors[i] = test_load(&b, i);
      scalars[i] = nir_load_ssbo(&b, 1, 32, nir_imm_int(&b, 0),
                                 nir_imm_int(&b, i * VP870_LANES * 4));
      conditions[i] = nir_ult(&b, vectors[i], scalars[i]);
      test_store(&b, COUNT, nir_b2i32(&b, conditions[i]));
   }
   for (unsigned i = 0; i < COUNT; i++)
      test_store(&b, i, nir_bcsel(&b, conditions[i], scalars[i], vectors[i]));

   struct test_shader shader = test_compile(&b);

   for (unsigned i = 0; i < COUNT * VP870_LANES; i++)
      memory.rows[i / VP870_LANES][i % VP870_LANES] = i * 7919 % 1009;
   test_run(&shader, &memory, VP870_ALL_LANES);

   for (unsigned i = 0; i < COUNT * VP870_LANES; i++) {
      const unsigned first = i - i % VP870_LANES;

      EXPECT(memory.rows[i / VP870_LANES][i % VP870_LANES] ==
                MAX2(i * 7919 % 1009, first * 7919 % 1009),
             "word %u", i);
   }
   EXPECT(COUNT(body, STOREB) && COUNT(body, BALLOT) &&
             shader.compiled.body.stats.spills > 3 * (COUNT - 512),
          "all three files spill");
   test_finish(&shader);
}

static bool
check_validator(void *arena, void *unused)
{
   struct vp870_ir ir;

   vp870_ir_init(&ir, arena, true);
   const vp870_value unset = vp870_ir_new_reg(&ir, VP870_FILE_SCALAR, NULL);

   vp870_ir_append(&ir, &(struct vp870_instr){.op = VP870_OP_LOOP});
   EXPECT(vp870_ir_validate(&ir), "an open loop is an error");
   vp870_ir_append(&ir, &(struct vp870_instr){.op = VP870_OP_ENDLOOP});
   EXPECT(!vp870_ir_validate(&ir), "a closed one is not");
   vp870_ir_append(&ir,
                   &(struct vp870_instr){VP870_OP_END, 0, 1, .src = {unset}});
   EXPECT(vp870_ir_validate(&ir), "reading an unset register is an error");
   return true;
}

int
main(void)
{
   for (unsigned variant = 0; variant < 2; variant++) {
      check_fusing(variant);
      check_branches(variant);
   }
   check_dead_and_repeated_code();
   check_hoisting();
   check_loop();
   check_blocks();
   check_spilling();
   EXPECT(vp870_arena_run(check_validator, NULL), "out of memory");
   return 0;
}
