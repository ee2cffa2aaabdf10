/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The generator behind the differential fuzzer. Each program draws its own
 * length, register pressure and favourite opcodes.
 */

#include "random_program.h"

#include <string.h>

#include "hw/vp870_abi.h"
#include "util/rand_xor.h"
#include "util/u_math.h"
#include "vpu/exec/vp870_program.h"

#define MAX_DEPTH      4
#define NUM_FAVOURITES 6
#define LOG_DESCRIPTOR (VP870_DESC_FIRST_BOUND + RANDOM_NUM_BOUND - 1)

/* Beyond the registers that are picked at random. */
#define FIRST_COUNTER 100
#define TEMPORARY     110

struct generator {
   struct random *random;
   enum vp870_stage stage;
   struct util_dynarray code;
   unsigned num_regs[VP870_FILE_PREDICATE + 1];
   enum vp870_opcode favourites[NUM_FAVOURITES];
   unsigned flow_rarity;
   bool uses_call_regs;
   struct vp870_operand latest[VP870_FILE_PREDICATE + 1];
   uint32_t log_offset;
};

uint32_t
random_below(struct random *random, uint32_t limit)
{
   return (rand_xorshift128plus(random->state) >> 16) % limit;
}

uint32_t
random_word(struct random *random)
{
   static const uint32_t specials[] = {
      0,          0,          ~0u,        0xffff,     0x80000000, 0x7fffffff,
      0x7f800000, 0xff800000, 0x7fc00001, 0xffa00002, 0x00000001, 0x807fffff,
      0x00800000, 0x3f800000, 0x4f000000, 0x7ff00000, 0x3ff00000, 0x80008000,
   };

   switch (random_below(random, 5)) {
   case 0:
      return specials[random_below(random, ARRAY_SIZE(specials))];
   case 1:
      return random_below(random, 40);
   case 2:
      return rand_xorshift128plus(random->state) >> 16;
   default:
      return fui(((int)random_below(random, 4000) - 2000) / 300.0f);
   }
}

static uint32_t
below(struct generator *g, uint32_t limit)
{
   return random_below(g->random, limit);
}

static bool
one_in(struct generator *g, uint32_t count)
{
   return !below(g, count);
}

static struct vp870_operand
literal(uint32_t value)
{
   return (struct vp870_operand){VP870_FILE_LITERAL, value};
}

static struct vp870_operand
any_reg(struct generator *g, enum vp870_file file)
{
   static const uint8_t call_base[] = {
      VP870_CALL_VECTOR_BASE, VP870_CALL_SCALAR_BASE, VP870_CALL_PREDICATE};
   static const uint8_t call_count[] = {VP870_CALL_VECTOR_COUNT,
                                        VP870_CALL_SCALAR_COUNT, 1};

   if (g->uses_call_regs && one_in(g, 3))
      return (struct vp870_operand){
         file, call_base[file] + below(g, call_count[file])};

   return (struct vp870_operand){file, below(g, g->num_regs[file])};
}

/* Reading the latest result makes the chains that the JIT combines. */
static struct vp870_operand
source_reg(struct generator *g, enum vp870_file file)
{
   return one_in(g, 3) ? g->latest[file] : any_reg(g, file);
}

static struct vp870_operand
read_only(struct generator *g, enum vp870_file file)
{
   return (struct vp870_operand){file, below(g, RANDOM_READ_ONLY_WORDS)};
}

static struct vp870_operand
source(struct generator *g, char letter, bool scalar_only)
{
   if (letter == 'i')
      return literal(random_word(g->random));
   if (letter == 'v' || (letter == 'n' && !scalar_only && !one_in(g, 3)))
      return source_reg(g, VP870_FILE_VECTOR);
   if (letter == 'p' && one_in(g, 6))
      return literal(random_word(g->random) & VP870_ALL_LANES);
   if (letter == 'p' || (letter == 'b' && !scalar_only && !one_in(g, 3)))
      return source_reg(g, VP870_FILE_PREDICATE);
   if (letter == 'n' && !scalar_only && g->stage == VP870_STAGE_FRAGMENT &&
       one_in(g, 4))
      return read_only(g, VP870_FILE_PRIMITIVE);

   switch (below(g, 6)) {
   case 0:
      return read_only(g,
                       one_in(g, 2) ? VP870_FILE_UNIFORM : VP870_FILE_CONSTANT);
   case 1:
      return literal(random_word(g->random));
   default:
      return source_reg(g, VP870_FILE_SCALAR);
   }
}

#define EMIT(g, opcode, dests, ...)                                            \
   vp870_encode(&(g)->code, &(struct vp870_instr){opcode, dests, __VA_ARGS__})

static struct vp870_operand
emit_binary(struct generator *g, enum vp870_opcode op,
            struct vp870_operand dest, struct vp870_operand a,
            struct vp870_operand b)
{
   EMIT(g, op, 1, 2, {dest}, {a, b});
   return dest;
}

/* Mostly brings an operand into the range of valid numbers or just past it. */
static void
limit(struct generator *g, struct vp870_instr *instr, unsigned index,
      uint32_t valid, uint32_t mask)
{
   struct vp870_operand *operand = &instr->src[index];
   const bool is_vector = operand->file == VP870_FILE_VECTOR ||
                          operand->file == VP870_FILE_PRIMITIVE;
   const struct vp870_operand temporary = {
      is_vector ? VP870_FILE_VECTOR : VP870_FILE_SCALAR, TEMPORARY + index};

   if (operand->file == VP870_FILE_LITERAL || (!is_vector && one_in(g, 2)))
      *operand = literal(below(g, valid));
   else if (!one_in(g, 10))
      *operand =
         emit_binary(g, VP870_OP_IAND, temporary, *operand, literal(mask));
}

static void
limit_operands(struct generator *g, struct vp870_instr *instr)
{
   if (vp870_takes_descriptor(instr->op)) {
      limit(g, instr, 0, LOG_DESCRIPTOR, 15);
      if (instr->op != VP870_OP_BUFSIZE) {
         limit(g, instr, 1, RANDOM_BUFFER_BYTES, RANDOM_BUFFER_BYTES - 1);
         instr->src[2].value = one_in(g, 2) ? 0 : below(g, 40) - 8;
      }
   }

   if (instr->op == VP870_OP_STORESTR)
      limit(g, instr, 3, 24, 15);
   else if (instr->op == VP870_OP_ATOMIC)
      instr->src[4].value %= VP870_NUM_ATOMICS;
   else if (instr->op == VP870_OP_LDTILE || instr->op == VP870_OP_STTILE)
      limit(g, instr, 0, RANDOM_NUM_PLANES, 3);
   else if (instr->op == VP870_OP_CALL)
      limit(g, instr, 0, 3, 1);
}

static bool
is_allowed(const struct generator *g, enum vp870_opcode op)
{
   switch (op) {
   case VP870_OP_BARRIER:
      return g->stage == VP870_STAGE_COMPUTE ||
             g->stage == VP870_STAGE_TESS_CTRL;
   case VP870_OP_CALL:
      return g->stage != VP870_STAGE_SUBROUTINE && g->uses_call_regs;
   default:
      return op < VP870_OP_IF && (g->stage == VP870_STAGE_FRAGMENT ||
                                  !vp870_opcode_infos[op].fragment_only);
   }
}

static enum vp870_opcode
any_opcode(struct generator *g)
{
   static const enum vp870_opcode common[] = {
      VP870_OP_MOV,  VP870_OP_SEL,  VP870_OP_SEL,     VP870_OP_FFMA,
      VP870_OP_IXOR, VP870_OP_IADD, VP870_OP_PAND,    VP870_OP_ILT,
      VP870_OP_LOAD, VP870_OP_CALL, VP870_OP_BARRIER, VP870_OP_FLT,
   };
   enum vp870_opcode op;

   do {
      op = one_in(g, 3) ? common[below(g, ARRAY_SIZE(common))]
                        : below(g, VP870_NUM_OPCODES);
   } while (!is_allowed(g, op));
   return op;
}

static unsigned
operand_count(struct generator *g, const char *signature)
{
   return strcspn(signature, "*") + (strchr(signature, '*') ? below(g, 4) : 0);
}

static void
emit_instr(struct generator *g)
{
   const enum vp870_opcode op =
      one_in(g, 2) ? any_opcode(g) : g->favourites[below(g, NUM_FAVOURITES)];
   const struct vp870_opcode_info *info = &vp870_opcode_infos[op];
   const char letter = info->dests[0];
   const bool chooses_scalar = (letter == 'n' || letter == 'b') && one_in(g, 4);
   const enum vp870_file file =
      letter == 's' || chooses_scalar  ? VP870_FILE_SCALAR
      : letter == 'p' || letter == 'b' ? VP870_FILE_PREDICATE
                                       : VP870_FILE_VECTOR;
   struct vp870_instr instr = {.op = op};

   instr.num_dests = operand_count(g, info->dests);
   instr.num_srcs = operand_count(g, info->srcs);
   for (unsigned s = 0; s < instr.num_srcs; s++)
      instr.src[s] =
         source(g, vp870_signature_letter(info->srcs, s), chooses_scalar);
   for (unsigned d = 0; d < instr.num_dests; d++)
      g->latest[file] = instr.dest[d] = any_reg(g, file);

   /* The form that divergent flow takes. */
   if (op == VP870_OP_SEL && one_in(g, 2))
      instr.src[2] = one_in(g, 3) ? literal(0) : instr.dest[0];

   limit_operands(g, &instr);
   vp870_encode(&g->code, &instr);
}

static void
log_reg(struct generator *g, struct vp870_operand reg)
{
   const bool is_predicate = reg.file == VP870_FILE_PREDICATE;

   EMIT(g, VP870_OP_STOREB, 0, 5,
        .src = {literal(LOG_DESCRIPTOR), literal(0), literal(g->log_offset),
                is_predicate ? reg : literal(VP870_ALL_LANES),
                is_predicate ? literal(g->log_offset) : reg});
   g->log_offset = (g->log_offset + 4 * VP870_LANES) % RANDOM_LOG_BYTES;
}

static void
emit_flow(struct generator *g, enum vp870_opcode op)
{
   struct vp870_instr instr = {op, 0, strlen(vp870_opcode_infos[op].srcs)};

   if (instr.num_srcs) {
      instr.src[0] = source(g, 'b', false);

      /* Few lanes, so that the branch goes both ways. */
      if (instr.src[0].file == VP870_FILE_PREDICATE && one_in(g, 2)) {
         instr.src[0] =
            emit_binary(g, VP870_OP_PAND,
                        (struct vp870_operand){VP870_FILE_PREDICATE, TEMPORARY},
                        instr.src[0], literal(1 << below(g, VP870_LANES)));
      }
   }
   vp870_encode(&g->code, &instr);
}

static struct vp870_operand
emit_unary(struct generator *g, enum vp870_opcode op, struct vp870_operand dest,
           struct vp870_operand a)
{
   EMIT(g, op, 1, 1, {dest}, {a});
   return dest;
}

/* Packs floats as normalised bytes, or does something close to that. */
static void
emit_byte_packing(struct generator *g)
{
   const struct vp870_operand byte = {VP870_FILE_VECTOR, TEMPORARY};
   const struct vp870_operand word = {VP870_FILE_VECTOR, TEMPORARY + 1};
   const unsigned first = below(g, 4), count = 2 + below(g, 4);

   for (unsigned i = 0; i < count; i++) {
      const unsigned shift = one_in(g, 12) ? below(g, 32) : (first + i) * 8;

      emit_unary(g, VP870_OP_FSAT, byte, source(g, 'n', false));
      emit_binary(g, VP870_OP_FMUL, byte, byte,
                  literal(fui(one_in(g, 12) ? 256 : 255)));
      emit_unary(g, VP870_OP_F2I_RTE, byte, byte);
      emit_binary(g, VP870_OP_ISHL, i ? byte : word, byte, literal(shift));
      if (i)
         emit_binary(g, VP870_OP_IOR, word, word, byte);
   }
   log_reg(g, word);
}

/* Loads rows of consecutive words, near the end of a buffer or with a flaw. */
static void
emit_dense_load(struct generator *g)
{
   const struct vp870_operand row = {VP870_FILE_VECTOR, TEMPORARY};
   const struct vp870_operand offset = {VP870_FILE_VECTOR, TEMPORARY + 1};

   const bool in_block = g->stage == VP870_STAGE_FRAGMENT;
   const struct vp870_operand size = {VP870_FILE_SCALAR, TEMPORARY};
   const struct vp870_operand buffer = literal(below(g, LOG_DESCRIPTOR));
   const unsigned words = 1 + below(g, one_in(g, 4) ? 4 : 2);
   const unsigned columns = in_block                            ? 4
                            : g->stage == VP870_STAGE_TESS_EVAL ? 1
                                                                : 8;
   const uint32_t just_fits = -4 * (columns - 1 + words);
   const uint32_t start =
      just_fits + (one_in(g, 2) ? below(g, 3) : -below(g, 100));

   EMIT(g, VP870_OP_LANEID, 1, 0, {row});
   emit_binary(g, VP870_OP_IAND, offset, row,
               literal(in_block ? 5 : columns - 1));
   if (in_block) {
      /* From 0, 1, 4 and 5 to the columns 0 to 3. */
      emit_binary(g, VP870_OP_IADD, offset, offset, literal(1));
      emit_binary(g, VP870_OP_USHR, offset, offset, literal(1));
   }
   emit_binary(g, VP870_OP_ISHL, offset, offset, literal(one_in(g, 8) ? 1 : 2));
   emit_binary(g, VP870_OP_IAND, row, row, literal(in_block ? 10 : 8));
   emit_binary(g, VP870_OP_IMUL, row, row,
               literal(one_in(g, 3) ? 0 : below(g, 5)));
   emit_binary(g, VP870_OP_IADD, offset, offset, row);
   emit_unary(g, VP870_OP_BUFSIZE, size, buffer);
   emit_binary(g, VP870_OP_IADD, offset, offset, size);
   EMIT(g, VP870_OP_LOAD, words, 3,
        {row, offset, g->latest[VP870_FILE_VECTOR], offset},
        {buffer, offset, literal(start)});
   log_reg(g, row);
   log_reg(g, offset);
}

static void emit_block(struct generator *g, unsigned length, unsigned depth,
                       bool in_loop);

static void
emit_loop(struct generator *g, unsigned length, unsigned depth)
{
   const struct vp870_operand counter = {VP870_FILE_SCALAR,
                                         FIRST_COUNTER + depth};
   const struct vp870_operand done = {VP870_FILE_SCALAR, TEMPORARY};
   const unsigned before = one_in(g, 2) ? 0 : below(g, length + 1);

   emit_unary(g, VP870_OP_MOV, counter, literal(0));
   emit_flow(g, VP870_OP_LOOP);
   emit_block(g, before, depth + 1, false);
   emit_binary(g, VP870_OP_IADD, counter, counter, literal(1));
   emit_binary(g, VP870_OP_ULT, done, literal(1 + below(g, 3)), counter);
   EMIT(g, VP870_OP_BREAK, 0, 1, .src = {done});
   emit_block(g, length - before, depth + 1, true);
   emit_flow(g, VP870_OP_ENDLOOP);
}

static void
emit_if(struct generator *g, unsigned length, unsigned depth, bool in_loop)
{
   const unsigned otherwise = one_in(g, 2) ? 0 : below(g, length + 1);

   emit_flow(g, one_in(g, 2) ? VP870_OP_IF : VP870_OP_IFN);
   emit_block(g, length - otherwise, depth + 1, in_loop);
   if (otherwise) {
      emit_flow(g, VP870_OP_ELSE);
      emit_block(g, otherwise, depth + 1, in_loop);
   }
   emit_flow(g, VP870_OP_ENDIF);
}

/* `in_loop` is false where a jump could miss the loop's count. */
static void
emit_block(struct generator *g, unsigned length, unsigned depth, bool in_loop)
{
   while (length--) {
      if (one_in(g, 50)) {
         (one_in(g, 2) ? emit_byte_packing : emit_dense_load)(g);
      } else if (!one_in(g, g->flow_rarity)) {
         emit_instr(g);
      } else if (one_in(g, 4)) {
         log_reg(g, g->latest[below(g, ARRAY_SIZE(g->latest))]);
      } else if (in_loop && one_in(g, 3)) {
         emit_flow(g, VP870_OP_BREAK + below(g, 3));
      } else if (depth && one_in(g, 20)) {
         emit_flow(g, one_in(g, 2) ? VP870_OP_END : VP870_OP_ENDN);
      } else if (depth < MAX_DEPTH) {
         const unsigned inner = below(g, length + 1);

         length -= inner;
         if (one_in(g, 2))
            emit_loop(g, inner, depth);
         else
            emit_if(g, inner, depth, in_loop);
      }
   }
}

/* Gives most registers a value that differs from lane to lane. */
static void
load_registers(struct generator *g)
{
   for (unsigned i = 0; i < g->num_regs[VP870_FILE_VECTOR]; i++) {
      EMIT(g, VP870_OP_LOADB, 1, 3, {any_reg(g, VP870_FILE_VECTOR)},
           {literal(VP870_DESC_FIRST_BOUND), literal(0),
            literal(4 * below(g, 100))});
   }
   for (unsigned i = 0; i < g->num_regs[VP870_FILE_SCALAR]; i++) {
      EMIT(g, VP870_OP_MOV, 1, 1, {any_reg(g, VP870_FILE_SCALAR)},
           {read_only(g, VP870_FILE_UNIFORM)});
   }
   for (unsigned i = 0; i < g->num_regs[VP870_FILE_PREDICATE]; i++) {
      const struct vp870_operand dest = any_reg(g, VP870_FILE_PREDICATE);
      const struct vp870_operand a = any_reg(g, VP870_FILE_VECTOR);

      emit_binary(g, VP870_OP_ILT, dest, a, any_reg(g, VP870_FILE_VECTOR));
   }
}

struct vp870_binary *
random_program(struct random *random, enum vp870_stage stage)
{
   struct generator g = {.random = random, .stage = stage};

   util_dynarray_init(&g.code, NULL);
   g.uses_call_regs = stage == VP870_STAGE_SUBROUTINE || one_in(&g, 4);
   g.flow_rarity = 3 << below(&g, 5);
   for (unsigned file = 0; file < ARRAY_SIZE(g.num_regs); file++) {
      const unsigned most = file == VP870_FILE_VECTOR ? 8 : 3;

      g.num_regs[file] = 2 + below(&g, most << below(&g, 4));
      g.latest[file] = any_reg(&g, file);
   }
   for (unsigned i = 0; i < NUM_FAVOURITES; i++)
      g.favourites[i] = any_opcode(&g);

   load_registers(&g);
   emit_block(&g, 1 + below(&g, 4 << below(&g, 7)), 0, false);

   for (unsigned file = 0; file < ARRAY_SIZE(g.num_regs); file++) {
      log_reg(&g, g.latest[file]);
      for (unsigned i = below(&g, 2 * g.num_regs[file]); i; i--)
         log_reg(&g, any_reg(&g, file));
   }

   struct vp870_binary *binary = vp870_binary_create(
      stage, 0, g.code.data, util_dynarray_num_elements(&g.code, uint32_t));
   util_dynarray_fini(&g.code);
   return binary;
}
