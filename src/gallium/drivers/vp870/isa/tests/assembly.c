/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The encoding is fixed, text and binary round-trip, and faults are named. */

#include <string.h>

#include "isa/vp870_isa.h"
#include "util/memstream.h"
#include "util/rand_xor.h"

static unsigned failures;

#define CHECK(condition, ...)                                                  \
   do {                                                                        \
      if (!(condition)) {                                                      \
         failures++;                                                           \
         printf(__VA_ARGS__);                                                  \
         printf(": not so that %s\n", #condition);                             \
      }                                                                        \
   } while (0)

static void
check_round_trip(const struct vp870_binary *binary)
{
   struct u_memstream stream;
   struct vp870_diagnostic error = {""};
   char *text;
   size_t length;

   u_memstream_open(&stream, &text, &length);
   vp870_disassemble(u_memstream_get(&stream), binary);
   u_memstream_close(&stream);

   struct vp870_binary *again = vp870_assemble(text, length, &error);

   CHECK(again && again->num_words == binary->num_words &&
            !memcmp(again, binary, vp870_binary_size(binary)),
         "%s%s", text, error.text);
   free(again);
   free(text);
}

/* Users store binaries, so these words never change. */
static void
test_stored_form(void)
{
   static const char text[] = ".stage compute ; a comment\n"
                              ".scratch 0x40\n"
                              "\n"
                              "7: v1=fadd v2 , 1.5\r\n"
                              "s1, s2 = load 8, c8191, -4\n"
                              "if p3\n"
                              "endif\n"
                              "s0, s1 = clock";
   static const uint32_t words[] = {
      0x30373856, 0x00050001, 64,         12,         0x00010002, 0xdfff0002,
      0x3fc00000, 0x2001046c, 0xc0082002, 0xdfff9fff, 8191,       0xfffffffc,
      0x4003007e, 0x00000081, 0x2000008b, 0x00002001,
   };
   struct vp870_binary *binary = vp870_assemble(text, strlen(text), NULL);

   CHECK(binary && vp870_binary_size(binary) == sizeof(words) &&
            !memcmp(binary, words, sizeof(words)),
         "the stored form");
   free(binary);
}

static uint32_t
random_below(uint64_t *seed, uint32_t limit)
{
   return rand_xorshift128plus(seed) % limit;
}

static void
random_operands(uint64_t *seed, const char *signature,
                struct vp870_operand *operands, uint8_t *count)
{
   *count = strcspn(signature, "*");
   if (signature[*count])
      *count += random_below(seed, 4);

   for (unsigned i = 0; i < *count; i++) {
      const char letter = vp870_signature_letter(signature, i);
      const uint32_t bits = rand_xorshift128plus(seed);

      operands[i].file =
         letter == 'i' ? VP870_FILE_LITERAL : random_below(seed, 7);
      operands[i].value =
         operands[i].file <= VP870_FILE_PREDICATE
            ? bits % VP870_NUM_PREDICATE_REGS
            : bits >> random_below(seed, 2) * random_below(seed, 32);
   }
}

static struct vp870_binary *
random_program(uint64_t *seed, enum vp870_opcode op)
{
   const struct vp870_opcode_info *info = &vp870_opcode_infos[op];
   struct vp870_validator validator = {
      .stage =
         op == VP870_OP_BARRIER ? VP870_STAGE_COMPUTE : VP870_STAGE_FRAGMENT,
   };
   struct util_dynarray code;

   util_dynarray_init(&code, NULL);

   for (unsigned made = 0; made < 200;) {
      struct vp870_instr instr = {.op = op};

      random_operands(seed, info->dests, instr.dest, &instr.num_dests);
      random_operands(seed, info->srcs, instr.src, &instr.num_srcs);
      if (vp870_validate_instr(&validator, &instr, NULL)) {
         vp870_encode(&code, &instr);
         made++;
      }
   }

   struct vp870_binary *binary =
      vp870_binary_create(validator.stage, 0, code.data, code.size / 4);

   util_dynarray_fini(&code);
   return binary;
}

/* A change of one bit is refused, or gives another program with its own text. */
static void
check_mutations(struct vp870_binary *binary)
{
   const size_t size = vp870_binary_size(binary);

   for (size_t bit = 0; bit < size * 8; bit++) {
      ((uint8_t *)binary)[bit / 8] ^= 1 << bit % 8;
      if (vp870_validate(binary, size, NULL))
         check_round_trip(binary);
      ((uint8_t *)binary)[bit / 8] ^= 1 << bit % 8;
   }

   for (size_t shorter = 0; shorter < size; shorter++)
      CHECK(!vp870_validate(binary, shorter, NULL), "%zu bytes", shorter);
}

static void
test_round_trips(void)
{
   static const char flow[] =
      ".stage fragment\n loop\n if p1\n break s1\n else\n"
      "ifn 0\n cont p2\n endif\n breakn u70000\n endif\n"
      "v1, v2 = load 8, q3, 0x12345\n v1 = fmul v1, 1e-3\n"
      "v1 = atomic 9, v1, 0, p1, fmax, 1, 2\n endloop";
   uint64_t seed[2] = {870, 2002};

   for (unsigned op = 0; op < VP870_NUM_OPCODES; op++) {
      if (op < VP870_OP_IF || op > VP870_OP_ENDLOOP) {
         struct vp870_binary *binary = random_program(seed, op);

         check_round_trip(binary);
         free(binary);
      }
   }

   struct vp870_binary *binary = vp870_assemble(flow, strlen(flow), NULL);

   check_round_trip(binary);
   check_mutations(binary);
   free(binary);
}

static void
check_fault(const char *text, const char *message)
{
   struct vp870_diagnostic error = {""};
   struct vp870_binary *binary = vp870_assemble(text, strlen(text), &error);

   CHECK(!binary && strstr(error.text, message), "'%s' for '%s'", error.text,
         message);
   free(binary);
}

static void
test_faults(void)
{
   static const char *const in_vertex_stage[][2] = {
      {"v1 = fad v1, v2", "line 2: expected an opcode, not 'fad'"},
      {"\n\nv1 = fadd v1", "line 4: fadd: needs 2 sources, not 1"},
      {"fadd v1, v2", "needs 1 destination, not 0"},
      {"v1 = fadd v1 v2", "expected ',', not 'v2'"},
      {"v1 = fadd v1,", "before the line's end"},
      {"v1 mov 0", "expected '='"},
      {"v512 = mov 0", "there is no register v512"},
      {"v1 = mov u16777216", "there is no register u16777216"},
      {"v1 = mov 4294967296", "32-bit number"},
      {"v1 = mov -2147483649", "32-bit number"},
      {"v1 = mov 1e39", "32-bit number"},
      {"v1 = mov 1.5.2", "32-bit number"},
      {"u1 = mov 0", "destination 1 cannot be a uniform"},
      {"s1 = mov v1", "source 1 cannot be a vector register"},
      {"s1 = sel p1, 1, 2", "source 1 cannot be a predicate"},
      {"v1, s1 = f2d 0", "destination 2 cannot be a scalar register"},
      {"v1 = shl16 v1, s1", "source 2 cannot be a scalar register"},
      {"v1 = mov q0", "cannot be a primitive word"},
      {"v1, v2, v3, v4, v5 = load 8, 0, 0", "too many operands"},
      {"store 8, 0, 0, p0", "needs 5 to 8 sources, not 4"},
      {"v1 = atomic 8, 0, 0, p0, 14, 0, 0", "there is no atomic 14"},
      {"v1 = pixelx", "not in a vertex program"},
      {"barrier", "not in a vertex program"},
      {"break 1", "outside any loop"},
      {"if 1\nelse\nelse", "line 4: else: has no if"},
      {"loop\nif 1\nendloop", "line 4: endloop: has no loop"},
      {"loop\nif 1\nendif\n", "line 2: this block is never closed"},
      {".stage vertex", "only one stage"},
      {".scratch 0x10000001", "at most 268435456 scratch bytes"},
      {"v1 = mov \033", "unexpected byte 0x1b"},
   };

   for (unsigned i = 0; i < ARRAY_SIZE(in_vertex_stage); i++) {
      char text[100];

      snprintf(text, sizeof(text), ".stage vertex\n%s", in_vertex_stage[i][0]);
      check_fault(text, in_vertex_stage[i][1]);
   }

   check_fault("", "there is no '.stage'");
   check_fault("v1 = mov 0", "line 1: expected '.stage'");
   check_fault(".stage pixel", "the name of a stage");
   check_fault(".stage subroutine\ncall 0", "not in a subroutine program");
   check_fault(".scratch 4\n.stage subroutine", "at most 0 scratch bytes");

   char deep[8 * VP870_MAX_NESTING] = ".stage vertex";
   for (unsigned i = 0; i <= VP870_MAX_NESTING; i++)
      memcpy(deep + strlen(deep), "\nloop", sizeof("\nloop"));
   check_fault(deep, "line 1026: loop: nests over 1024 deep");
}

int
main(void)
{
   test_stored_form();
   test_round_trips();
   test_faults();
   return failures != 0;
}
