/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Encodes every row of the x86 table with many registers and addresses, and has
 * Zydis say what came out.
 */

#include <Zydis/Zydis.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "vpu/exec/jit/x86/x86_encode.h"

#include "util/macros.h"

static const char *const names[] = {
#define X(name, ...) #name,
   X86_OPCODES(X)
#undef X
};

/* EVEX adds the element's size to some names. */
static const char *const renamed[X86_NUM_ENCODINGS] = {
   [X86_VINSERTF128] = "vinsertf32x4",
   [X86_VEXTRACTF128] = "vextractf32x4",
   [X86_VROUNDPS] = "vrndscaleps",
   [X86_VROUNDPD] = "vrndscalepd",
   [X86_VPAND] = "vpandd",
   [X86_VPANDN] = "vpandnd",
   [X86_VPOR] = "vpord",
   [X86_VPXOR] = "vpxord",
};

static bool
has_name(const ZydisDecodedInstruction *decoded, enum x86_op op)
{
   const char *actual = ZydisMnemonicGetString(decoded->mnemonic);
   const size_t length = strcspn(names[op], "_");

   if (renamed[op] && decoded->encoding == ZYDIS_INSTRUCTION_ENCODING_EVEX)
      return !strcmp(actual, renamed[op]);

   return strlen(actual) == length && !strncasecmp(actual, names[op], length);
}

static int
number(ZydisRegister reg)
{
   return reg == ZYDIS_REGISTER_NONE ? X86_NO_REG
          : ZydisRegisterGetClass(reg) == ZYDIS_REGCLASS_GPR8
             ? ZydisRegisterGetId(ZydisRegisterGetLargestEnclosing(
                  ZYDIS_MACHINE_MODE_LONG_64, reg))
             : ZydisRegisterGetId(reg);
}

static bool
operand_matches(const ZydisDecodedOperand *operand,
                const struct x86_instr *instr, unsigned length)
{
   const struct x86_rm *rm = &instr->rm;

   if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY) {
      if (rm->base == X86_IMAGE) {
         return operand->mem.base == ZYDIS_REGISTER_RIP &&
                operand->mem.disp.value + length == rm->displacement;
      }
      return number(operand->mem.base) == rm->base &&
             number(operand->mem.index) == rm->index % X86_VECTOR0 &&
             (rm->index == X86_NO_REG ||
              operand->mem.scale == 1 << rm->scale) &&
             operand->mem.disp.value == rm->displacement;
   }

   switch (operand->encoding) {
   case ZYDIS_OPERAND_ENCODING_MODRM_REG:
      return number(operand->reg.value) == (instr->reg - X86_VECTOR0) % 32;
   case ZYDIS_OPERAND_ENCODING_MODRM_RM:
      return number(operand->reg.value) == (rm->reg - X86_VECTOR0) % 32;
   case ZYDIS_OPERAND_ENCODING_NDSNDD:
      return number(operand->reg.value) == (instr->vvvv - X86_VECTOR0) % 32;
   case ZYDIS_OPERAND_ENCODING_MASK:
      return number(operand->reg.value) == (instr->mask ? 5 : 0);
   default:
      return true;
   }
}

enum verdict {
   NO_SUCH_FORM,
   RIGHT,
   WRONG
};

static enum verdict
check(const struct x86_instr *instr, bool evex)
{
   ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
   ZydisDecodedInstruction decoded;
   ZydisDecoder decoder;
   uint8_t bytes[X86_MAX_INSTR_BYTES];
   const unsigned length = x86_encode(bytes, 0, instr, evex);

   ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
   if (!ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, bytes, length, &decoded,
                                            operands)) ||
       !has_name(&decoded, instr->op))
      return NO_SUCH_FORM;

   bool right = decoded.length == length;
   for (unsigned i = 0; i < decoded.operand_count_visible; i++)
      right &= operand_matches(&operands[i], instr, length);

   if (!right) {
      printf("%s is wrong:", names[instr->op]);
      for (unsigned i = 0; i < length; i++)
         printf(" %02x", bytes[i]);
      printf("\n");
   }
   return right ? RIGHT : WRONG;
}

/* Registers of any class are passed as vectors, which encode as their number.
 * Those that can be masks or scalars stay low.
 */
static unsigned
count_regs(enum x86_op op, bool evex)
{
   const bool is_plain_vector =
      x86_has_flag(op, X86_SPLAT) && !strstr(names[op], "CMP");

   return evex && is_plain_vector ? 32 : names[op][0] == 'K' || evex ? 8 : 16;
}

static struct x86_instr
variation(enum x86_op op, bool evex, unsigned n)
{
   static const int32_t displacements[] = {0,    4,     -8,   64,    127, 128,
                                           -128, 0x200, 8128, -8192, 8192};
   const unsigned regs = count_regs(op, evex);
   const enum x86_form form = x86_form(op);
   const bool is_legacy = x86_has_flag(op, X86_LEGACY);
   const bool has_vvvv = !is_legacy && form != X86_FORM_RM &&
                         form != X86_FORM_MR && form != X86_FORM_TEST &&
                         (form != X86_FORM_STORE || op == X86_VMASKMOVPS) &&
                         (form != X86_FORM_GATHER || !evex);
   struct x86_instr instr = {
      .op = op,
      .width = n / 7 % (evex ? 3 : 2),
      .reg = X86_VECTOR0 + n % regs,
      .vvvv = X86_VECTOR0 + (has_vvvv ? (n + 5) % regs : 0),
      .rm = x86_in_reg(X86_VECTOR0 + (n + 3) % regs),
   };

   if (n % 3) {
      instr.rm = x86_at(n % 17 == 16 ? X86_IMAGE : n % 17,
                        displacements[n % ARRAY_SIZE(displacements)]);
      instr.rm.splat = evex && x86_has_flag(op, X86_SPLAT) && n % 5 == 0;
   }
   if (n % 3 == 2 && instr.rm.base != X86_IMAGE && n % 19 % 16 != X86_RSP) {
      instr.rm.index = n % 19 % 16;
      instr.rm.scale = n % 13 % 4;
   }
   if (evex && (form == X86_FORM_GATHER ||
                (x86_has_flag(op, X86_MASKABLE) && n % 23 < 9)))
      instr.mask = X86_K0 + 5;
   return instr;
}

static bool
check_row(enum x86_op op, bool evex)
{
   unsigned right = 0;

   for (unsigned n = 0; n < 1000; n++) {
      const struct x86_instr instr = variation(op, evex, n);

      /* A gather always has an index. */
      if (x86_form(op) == X86_FORM_GATHER && instr.rm.index == X86_NO_REG)
         continue;

      const enum verdict verdict = check(&instr, evex);
      if (verdict == WRONG)
         return false;
      right += verdict == RIGHT;
   }

   if (!right)
      printf("%s never decodes as such, with EVEX %d\n", names[op], evex);
   return right;
}

int
main(void)
{
   bool pass = true;

   for (unsigned op = 0; op < X86_NUM_ENCODINGS; op++) {
      if (!x86_has_flag(op, X86_EVEX_ONLY))
         pass &= check_row(op, false);
      if (!x86_has_flag(op, X86_LEGACY | X86_VEX_ONLY))
         pass &= check_row(op, true);
   }
   return !pass;
}
