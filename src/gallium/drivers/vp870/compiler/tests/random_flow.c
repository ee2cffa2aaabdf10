/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Seeded random programs of branches, loops, jumps and arrays, with uniform and
 * divergent conditions, against a plain evaluation of each lane by itself.
 */

#include "harness.h"
#include "util/rand_xor.h"

#define NUM_PROGRAMS   3000
#define NUM_WORDS      8 /* the first half start out uniform */
#define NUM_FLAGS      2
#define ARRAY_LENGTH   4
#define MAX_STATEMENTS 64
#define MAX_DEPTH      4
#define FIRST_LOG_ROW  (NUM_WORDS + NUM_FLAGS)

enum kind {
   ADD,
   MIX,
   MOVE,
   LITERAL,
   SET_FLAG,
   FLIP_FLAG,
   READ_ARRAY,
   WRITE_ARRAY,
   LOG,
   IF,
   LOOP,
   BREAK,
   CONTINUE,
   END,
};

struct statement {
   enum kind kind;
   unsigned dest, x, y, number;
   struct statement *next, *body, *other;
};

struct generator {
   uint64_t seed[2];
   struct statement pool[MAX_STATEMENTS];
   unsigned used;
};

static unsigned
pick(struct generator *g, unsigned count)
{
   return (rand_xorshift128plus(g->seed) >> 20) % count;
}

static struct statement *
generate(struct generator *g, unsigned depth, bool in_loop, unsigned length)
{
   if (g->used == MAX_STATEMENTS || (!length && (!in_loop || pick(g, 2))))
      return NULL;

   struct statement *s = &g->pool[g->used++];
   const unsigned range = pick(g, 2) ? NUM_WORDS / 2 : NUM_WORDS;

   *s = (struct statement){0};
   s->x = pick(g, range);
   s->y = pick(g, range);
   s->dest = range == NUM_WORDS ? NUM_WORDS / 2 + pick(g, NUM_WORDS / 2)
                                : pick(g, NUM_WORDS);
   s->number = pick(g, 1000);

   if (!length) {
      s->kind = pick(g, 3) ? BREAK : CONTINUE;
      return s;
   }

   s->kind =
      depth < MAX_DEPTH && !pick(g, 3) ? (pick(g, 3) ? IF : LOOP) : pick(g, IF);
   if (s->kind == IF) {
      s->body = generate(g, depth + 1, in_loop, pick(g, 3));
      s->other = generate(g, depth + 1, in_loop && !pick(g, 4), pick(g, 2));
   } else if (s->kind == LOOP) {
      s->body = generate(g, depth + 1, true, 1 + pick(g, 4));
   }

   s->next = generate(g, depth, in_loop, length - 1);
   return s;
}

struct lane {
   uint32_t words[NUM_WORDS], array[ARRAY_LENGTH], log[MAX_STATEMENTS];
   bool flags[NUM_FLAGS];
};

static bool
holds(const struct statement *s, const struct lane *l)
{
   return s->number % 4 ? (l->words[s->x] >> s->number % 5 & 1)
                        : l->flags[s->y % NUM_FLAGS];
}

/* Returns the jump that ended the list, or END. */
static enum kind
evaluate(const struct statement *s, struct lane *l)
{
   for (; s; s = s->next) {
      const uint32_t x = l->words[s->x], y = l->words[s->y];
      uint32_t *dest = &l->words[s->dest];
      bool *flag = &l->flags[s->dest % NUM_FLAGS];
      enum kind jump;

      switch (s->kind) {
      case ADD:
         *dest = x + y + 1;
         break;
      case MIX:
         *dest = (x * 5 + s->number) ^ (y >> 1);
         break;
      case MOVE:
         *dest = x;
         break;
      case LITERAL:
         *dest = s->number;
         break;
      case SET_FLAG:
         *flag = s->number % 2 ? x < y : s->number % 4;
         break;
      case FLIP_FLAG:
         *flag = !l->flags[s->x % NUM_FLAGS];
         break;
      case READ_ARRAY:
         *dest = l->array[x % ARRAY_LENGTH];
         break;
      case WRITE_ARRAY:
         l->array[x % ARRAY_LENGTH] = y;
         break;
      case LOG:
         l->log[s->number % MAX_STATEMENTS] = x;
         break;
      case IF:
         jump = evaluate(holds(s, l) ? s->body : s->other, l);
         if (jump != END)
            return jump;
         break;
      case LOOP:
         for (unsigned i = 0; i < x % 4 && evaluate(s->body, l) != BREAK; i++)
            *dest += s->number % 2 * i;
         break;
      default:
         return s->kind;
      }
   }
   return END;
}

struct variables {
   nir_variable *words[NUM_WORDS], *flags[NUM_FLAGS], *array;
};

static void build(nir_builder *b, const struct statement *s,
                  const struct variables *v);

static void
build_loop(nir_builder *b, const struct statement *s, const struct variables *v)
{
   nir_variable *counter =
      nir_local_variable_create(b->impl, glsl_uint_type(), "i");
   nir_def *limit = nir_iand_imm(b, nir_load_var(b, v->words[s->x]), 3);

   nir_store_var(b, counter, nir_imm_int(b, 0), 1);
   nir_push_loop(b);

   nir_def *i = nir_load_var(b, counter);
   nir_def *last = nir_iadd_imm(b, nir_umax_imm(b, i, 1), -1);

   nir_store_var(b, v->words[s->dest],
                 nir_iadd(b, nir_load_var(b, v->words[s->dest]),
                          nir_imul_imm(b, last, s->number % 2)),
                 1);
   nir_break_if(b, nir_uge(b, i, limit));
   nir_store_var(b, counter, nir_iadd_imm(b, i, 1), 1);
   build(b, s->body, v);
   nir_pop_loop(b, NULL);
}

static void
build_if(nir_builder *b, const struct statement *s, const struct variables *v)
{
   nir_push_if(b, s->number % 4
                     ? nir_test_mask(b, nir_load_var(b, v->words[s->x]),
                                     1 << s->number % 5)
                     : nir_load_var(b, v->flags[s->y % NUM_FLAGS]));
   build(b, s->body, v);
   nir_push_else(b, NULL);
   build(b, s->other, v);
   nir_pop_if(b, NULL);
}

static void
build(nir_builder *b, const struct statement *s, const struct variables *v)
{
   for (; s; s = s->next) {
      nir_def *x = nir_load_var(b, v->words[s->x]);
      nir_def *y = nir_load_var(b, v->words[s->y]);
      nir_def *index = nir_iand_imm(b, x, ARRAY_LENGTH - 1), *value = NULL;

      switch (s->kind) {
      case ADD:
         value = nir_iadd_imm(b, nir_iadd(b, x, y), 1);
         break;
      case MIX:
         value = nir_iadd_imm(b, nir_imul_imm(b, x, 5), s->number);
         value = nir_ixor(b, value, nir_ushr_imm(b, y, 1));
         break;
      case MOVE:
         value = x;
         break;
      case LITERAL:
         value = nir_imm_int(b, s->number);
         break;
      case SET_FLAG:
         value =
            s->number % 2 ? nir_ult(b, x, y) : nir_imm_bool(b, s->number % 4);
         break;
      case FLIP_FLAG:
         value = nir_inot(b, nir_load_var(b, v->flags[s->x % NUM_FLAGS]));
         break;
      case READ_ARRAY:
         value = nir_load_array_var(b, v->array, index);
         break;
      case WRITE_ARRAY:
         nir_store_array_var(b, v->array, index, y, 1);
         break;
      case LOG:
         test_store(b, FIRST_LOG_ROW + s->number % MAX_STATEMENTS, x);
         break;
      case IF:
         build_if(b, s, v);
         break;
      case LOOP:
         build_loop(b, s, v);
         break;
      default:
         nir_jump(b, s->kind == BREAK ? nir_jump_break : nir_jump_continue);
         break;
      }

      if (value) {
         nir_store_var(b,
                       value->bit_size == 1 ? v->flags[s->dest % NUM_FLAGS]
                                            : v->words[s->dest],
                       value, 1);
      }
   }
}

static struct test_shader
compile(const struct statement *program, bool optimise)
{
   nir_builder builder = test_begin(), *b = &builder;
   struct variables v = {
      .array = nir_local_variable_create(
         b->impl, glsl_array_type(glsl_uint_type(), ARRAY_LENGTH, 0), "array"),
   };

   for (unsigned i = 0; i < NUM_WORDS; i++) {
      v.words[i] = nir_local_variable_create(b->impl, glsl_uint_type(), "word");
      nir_store_var(b, v.words[i],
                    i < NUM_WORDS / 2 ? test_constant(b, i) : test_load(b, i),
                    1);
   }
   for (unsigned i = 0; i < NUM_FLAGS; i++) {
      v.flags[i] = nir_local_variable_create(b->impl, glsl_bool_type(), "flag");
      nir_store_var(b, v.flags[i], nir_imm_false(b), 1);
   }

   build(b, program, &v);

   for (unsigned i = 0; i < NUM_WORDS; i++)
      test_store(b, i, nir_load_var(b, v.words[i]));
   for (unsigned i = 0; i < NUM_FLAGS; i++)
      test_store(b, NUM_WORDS + i, nir_b2i32(b, nir_load_var(b, v.flags[i])));

   /* The state tracker's passes leave loops in other shapes. */
   if (optimise) {
      nir_lower_vars_to_ssa(b->shader);
      nir_copy_prop(b->shader);
      nir_opt_dead_cf(b->shader);
      nir_opt_remove_phis(b->shader);
      nir_opt_dce(b->shader);
      nir_opt_loop(b->shader);
      nir_opt_cse(b->shader);
   }
   return test_compile(b);
}

static void
check_program(unsigned number)
{
   static struct test_memory memory;
   struct generator g = {.seed = {number + 1, 0x9e3779b97f4a7c15ull}};
   struct lane lanes[VP870_LANES] = {0};

   for (unsigned i = 0; i < 8; i++)
      pick(&g, 1);

   const struct statement *program = generate(&g, 0, false, 8);
   const uint16_t active = number % 3 ? VP870_ALL_LANES : 1 + pick(&g, 0xffff);

   memset(&memory, 0, sizeof(memory));
   for (unsigned i = 0; i < NUM_WORDS; i++) {
      memory.constants[i] = pick(&g, 1000);
      u_foreach_bit (k, active) {
         memory.rows[i][k] = lanes[k].words[i] =
            i < NUM_WORDS / 2 ? memory.constants[i] : pick(&g, 1000);
      }
   }

   struct test_shader shader = compile(program, number % 2);

   test_run(&shader, &memory, active);
   u_foreach_bit (k, active)
      evaluate(program, &lanes[k]);

   for (unsigned k = 0; k < VP870_LANES; k++) {
      for (unsigned row = 0; row < FIRST_LOG_ROW + MAX_STATEMENTS; row++) {
         const uint32_t expected = row < NUM_WORDS ? lanes[k].words[row]
                                   : row < FIRST_LOG_ROW
                                      ? lanes[k].flags[row - NUM_WORDS]
                                      : lanes[k].log[row - FIRST_LOG_ROW];

         if (memory.rows[row][k] != expected)
            vp870_disassemble(stderr, shader.body);
         EXPECT(memory.rows[row][k] == expected,
                "program %u, lane %u, row %u: %u, not %u", number, k, row,
                memory.rows[row][k], expected);
      }
   }
   test_finish(&shader);
}

int
main(void)
{
   for (unsigned number = 0; number < NUM_PROGRAMS; number++)
      check_program(number);
   return 0;
}
