/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Machine code as text that the assembler turns back into the same bytes. */

#include <string.h>

#include "isa/vp870_isa.h"
#include "util/strtod.h"
#include "util/u_math.h"

#define INDENT           3
#define MAX_INDENT_DEPTH 16

const char *const vp870_stage_names[VP870_NUM_STAGES] = {
   "vertex",   "tess_ctrl", "tess_eval", "geometry",
   "fragment", "compute",   "preamble",  "subroutine",
};

const char *const vp870_atomic_names[VP870_NUM_ATOMICS] = {
   "add", "imin", "umin",    "imax", "umax", "and",  "or",
   "xor", "xchg", "cmpxchg", "fadd", "fmin", "fmax", "fcmpxchg",
};

/* Prints the shortest text that reads back as these bits, if they look like a
 * float that a person would write.
 */
static bool
print_float(FILE *out, uint32_t bits)
{
   const uint32_t magnitude = bits & INT32_MAX;

   if (magnitude < fui(1e-9f) || magnitude > fui(1e10f))
      return false;

   for (int digits = 6; digits <= 9; digits++) {
      char text[32];

      snprintf(text, sizeof(text), "%.*g", digits, uif(bits));

      /* The application chooses the locale. */
      char *comma = strchr(text, ',');
      if (comma)
         *comma = '.';

      if (fui(_mesa_strtof(text, NULL)) == bits) {
         fprintf(out, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
         return true;
      }
   }

   return false;
}

void
vp870_print_operand(FILE *out, struct vp870_operand operand)
{
   const int32_t as_signed = (int32_t)operand.value;

   if (operand.file != VP870_FILE_LITERAL)
      fprintf(out, "%c%u", VP870_FILE_LETTERS[operand.file], operand.value);
   else if (as_signed >= -128 && as_signed <= 4096)
      fprintf(out, "%d", as_signed);
   else
      fprintf(out, "0x%x", operand.value);
}

static bool
may_take_floats(enum vp870_opcode op)
{
   return vp870_opcode_infos[op].name[0] == 'f' || op == VP870_OP_MOV ||
          op == VP870_OP_SEL || op == VP870_OP_STORESTR;
}

static void
print_source(FILE *out, const struct vp870_instr *instr, unsigned index)
{
   const struct vp870_operand source = instr->src[index];

   if (source.file == VP870_FILE_LITERAL) {
      if (instr->op == VP870_OP_ATOMIC && index == 4 &&
          source.value < VP870_NUM_ATOMICS) {
         fputs(vp870_atomic_names[source.value], out);
         return;
      }

      if (may_take_floats(instr->op) && print_float(out, source.value))
         return;
   }

   vp870_print_operand(out, source);
}

void
vp870_print_instr(FILE *out, const struct vp870_instr *instr)
{
   for (unsigned i = 0; i < instr->num_dests; i++) {
      vp870_print_operand(out, instr->dest[i]);
      fputs(i + 1 < instr->num_dests ? ", " : " = ", out);
   }

   fputs(vp870_opcode_infos[instr->op].name, out);

   for (unsigned i = 0; i < instr->num_srcs; i++) {
      fputs(i ? ", " : " ", out);
      print_source(out, instr, i);
   }
}

void
vp870_disassemble(FILE *out, const struct vp870_binary *binary)
{
   int depth = 0;

   fprintf(out, ".stage %s\n",
           binary->stage < VP870_NUM_STAGES ? vp870_stage_names[binary->stage]
                                            : "unknown");
   if (binary->scratch_bytes)
      fprintf(out, ".scratch %u\n", binary->scratch_bytes);

   for (uint32_t word = 0, index = 0; word < binary->num_words; index++) {
      struct vp870_instr instr;
      const unsigned length =
         vp870_decode(&binary->code[word], binary->num_words - word, &instr);

      if (!length) {
         fprintf(out, "; word %u starts no instruction\n", word);
         return;
      }

      const enum vp870_opcode op = instr.op;

      depth -=
         op == VP870_OP_ELSE || op == VP870_OP_ENDIF || op == VP870_OP_ENDLOOP;
      fprintf(out, "%4u: %*s", index,
              INDENT * CLAMP(depth, 0, MAX_INDENT_DEPTH), "");
      vp870_print_instr(out, &instr);
      fputc('\n', out);
      depth += op == VP870_OP_IF || op == VP870_OP_IFN || op == VP870_OP_ELSE ||
               op == VP870_OP_LOOP;
      word += length;
   }
}
