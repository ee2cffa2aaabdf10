/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The binary form of instructions.
 *
 * An instruction is a run of 16-bit fields, low half first and padded with zero
 * to a whole word: the opcode field, then one for each destination and source.
 * A word follows for each operand whose value is too wide for its field. Every
 * instruction has exactly one encoding, so text and binary map one to one.
 */

#include <string.h>

#include "isa/vp870_isa.h"

#define OPCODE_MASK   0x3ffu
#define REPEATS_SHIFT 10 /* further occurrences of a `*` operand */
#define MAX_REPEATS   3

#define FILE_SHIFT 13
#define WIDE_VALUE 0x1fffu

#define MAX_OPERANDS (VP870_MAX_DESTS + VP870_MAX_SRCS)

static unsigned
count_operands(const char *signature, unsigned repeats)
{
   const unsigned letters = strcspn(signature, "*");

   return signature[letters] ? letters + repeats : letters;
}

char
vp870_signature_letter(const char *signature, unsigned index)
{
   return signature[MIN2(index, count_operands(signature, 0) - 1)];
}

static unsigned
field_words(unsigned num_operands)
{
   return num_operands / 2 + 1;
}

bool
vp870_encode(struct util_dynarray *code, const struct vp870_instr *instr)
{
   const struct vp870_opcode_info *info = &vp870_opcode_infos[instr->op];
   const unsigned num_operands = instr->num_dests + instr->num_srcs;
   const unsigned repeats = num_operands - count_operands(info->dests, 0) -
                            count_operands(info->srcs, 0);
   uint32_t words[2 * MAX_OPERANDS] = {instr->op | repeats << REPEATS_SHIFT};
   unsigned length = field_words(num_operands);

   assert(repeats <= MAX_REPEATS);

   for (unsigned i = 0; i < num_operands; i++) {
      const struct vp870_operand operand =
         i < instr->num_dests ? instr->dest[i]
                              : instr->src[i - instr->num_dests];
      const uint32_t field =
         (uint32_t)operand.file << FILE_SHIFT | MIN2(operand.value, WIDE_VALUE);

      words[(i + 1) / 2] |= field << ((i + 1) % 2 * 16);
      if (operand.value >= WIDE_VALUE)
         words[length++] = operand.value;
   }

   uint32_t *end = util_dynarray_grow(code, uint32_t, length);
   if (end)
      memcpy(end, words, length * sizeof(uint32_t));
   return end;
}

static uint32_t
read_field(const uint32_t *code, unsigned index)
{
   return (code[index / 2] >> (index % 2 * 16)) & 0xffff;
}

unsigned
vp870_decode(const uint32_t *code, size_t num_words, struct vp870_instr *instr)
{
   if (num_words == 0)
      return 0;

   const unsigned op = code[0] & OPCODE_MASK;
   const unsigned repeats = read_field(code, 0) >> REPEATS_SHIFT;
   if (op >= VP870_NUM_OPCODES || repeats > MAX_REPEATS)
      return 0;

   const struct vp870_opcode_info *info = &vp870_opcode_infos[op];
   if (repeats && !strchr(info->dests, '*') && !strchr(info->srcs, '*'))
      return 0;

   *instr = (struct vp870_instr){
      .op = op,
      .num_dests = count_operands(info->dests, repeats),
      .num_srcs = count_operands(info->srcs, repeats),
   };

   const unsigned num_operands = instr->num_dests + instr->num_srcs;
   unsigned length = field_words(num_operands);
   if (length > num_words ||
       (num_operands % 2 == 0 && read_field(code, num_operands + 1)))
      return 0;

   for (unsigned i = 0; i < num_operands; i++) {
      const uint32_t field = read_field(code, i + 1);
      struct vp870_operand operand = {field >> FILE_SHIFT, field & WIDE_VALUE};

      if (operand.file > VP870_FILE_LITERAL)
         return 0;

      if (operand.value == WIDE_VALUE) {
         if (length == num_words || code[length] < WIDE_VALUE)
            return 0;
         operand.value = code[length++];
      }

      if (i < instr->num_dests)
         instr->dest[i] = operand;
      else
         instr->src[i - instr->num_dests] = operand;
   }

   return length;
}

struct vp870_binary *
vp870_binary_create(enum vp870_stage stage, uint32_t scratch_bytes,
                    const uint32_t *code, size_t num_words)
{
   if (num_words > UINT32_MAX / sizeof(uint32_t))
      return NULL;

   struct vp870_binary *binary =
      malloc(sizeof(*binary) + num_words * sizeof(uint32_t));
   if (!binary)
      return NULL;

   *binary = (struct vp870_binary){
      .magic = VP870_BINARY_MAGIC,
      .version = VP870_BINARY_VERSION,
      .stage = stage,
      .scratch_bytes = scratch_bytes,
      .num_words = num_words,
   };
   if (num_words)
      memcpy(binary->code, code, num_words * sizeof(uint32_t));

   return binary;
}
