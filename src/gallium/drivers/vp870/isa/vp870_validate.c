/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The rules that a program must keep before an executor may run it. */

#include <stdarg.h>
#include <string.h>

#include "isa/vp870_isa.h"

#define FILE_BIT(name) (1u << VP870_FILE_##name)

#define WORD_FILES                                                             \
   (FILE_BIT(SCALAR) | FILE_BIT(UNIFORM) | FILE_BIT(CONSTANT) |                \
    FILE_BIT(LITERAL))
#define WRITABLE_FILES                                                         \
   (FILE_BIT(VECTOR) | FILE_BIT(SCALAR) | FILE_BIT(PREDICATE))

bool
vp870_diagnose(struct vp870_diagnostic *error, const char *format, ...)
{
   if (error) {
      va_list args;

      va_start(args, format);
      vsnprintf(error->text, sizeof(error->text), format, args);
      va_end(args);
   }

   return false;
}

static unsigned
allowed_files(char letter, bool scalar_result)
{
   switch (letter) {
   case 'n':
      return WORD_FILES |
             (scalar_result ? 0 : FILE_BIT(VECTOR) | FILE_BIT(PRIMITIVE));
   case 'b':
      return WORD_FILES | (scalar_result ? 0 : FILE_BIT(PREDICATE));
   case 'v':
      return FILE_BIT(VECTOR);
   case 's':
      return WORD_FILES;
   case 'p':
      return FILE_BIT(PREDICATE) | FILE_BIT(LITERAL);
   default:
      return FILE_BIT(LITERAL);
   }
}

static uint32_t
file_size(enum vp870_file file)
{
   switch (file) {
   case VP870_FILE_VECTOR:
      return VP870_NUM_VECTOR_REGS;
   case VP870_FILE_SCALAR:
      return VP870_NUM_SCALAR_REGS;
   case VP870_FILE_PREDICATE:
      return VP870_NUM_PREDICATE_REGS;
   default:
      return VP870_MAX_READ_ONLY_WORDS;
   }
}

static bool
check_operand(struct vp870_operand operand, unsigned files, const char *role,
              unsigned index, struct vp870_diagnostic *error)
{
   static const char *const kinds[] = {
      "a vector register", "a scalar register", "a predicate", "a uniform",
      "a constant",        "a primitive word",  "a literal",
   };

   if (!(files & BITFIELD_BIT(operand.file))) {
      return vp870_diagnose(error, "%s %u cannot be %s here", role, index + 1,
                            kinds[operand.file]);
   }

   if (operand.file != VP870_FILE_LITERAL &&
       operand.value >= file_size(operand.file)) {
      return vp870_diagnose(error, "there is no register %c%u",
                            VP870_FILE_LETTERS[operand.file], operand.value);
   }

   return true;
}

static bool
check_count(const char *signature, unsigned count, const char *role,
            struct vp870_diagnostic *error)
{
   const unsigned least = strcspn(signature, "*");

   if (signature[least] && (count < least || count > least + 3)) {
      return vp870_diagnose(error, "needs %u to %u %ss, not %u", least,
                            least + 3, role, count);
   }

   if (!signature[least] && count != least) {
      return vp870_diagnose(error, "needs %u %s%s, not %u", least, role,
                            least == 1 ? "" : "s", count);
   }

   return true;
}

static bool
check_operands(const struct vp870_instr *instr, enum vp870_stage stage,
               struct vp870_diagnostic *error)
{
   const struct vp870_opcode_info *info = &vp870_opcode_infos[instr->op];

   if (!check_count(info->dests, instr->num_dests, "destination", error) ||
       !check_count(info->srcs, instr->num_srcs, "source", error))
      return false;

   for (unsigned i = 0; i < instr->num_dests; i++) {
      const char letter = vp870_signature_letter(info->dests, i);
      const unsigned files = allowed_files(letter, false) & WRITABLE_FILES &
                             BITFIELD_BIT(instr->dest[0].file);

      if (!check_operand(instr->dest[i], files, "destination", i, error))
         return false;
   }

   const bool scalar_result =
      instr->num_dests && instr->dest[0].file == VP870_FILE_SCALAR;

   for (unsigned i = 0; i < instr->num_srcs; i++) {
      unsigned files =
         allowed_files(vp870_signature_letter(info->srcs, i), scalar_result);

      if (stage != VP870_STAGE_FRAGMENT)
         files &= ~FILE_BIT(PRIMITIVE);
      if (!check_operand(instr->src[i], files, "source", i, error))
         return false;
   }

   if (instr->op == VP870_OP_ATOMIC && instr->src[4].value >= VP870_NUM_ATOMICS)
      return vp870_diagnose(error, "there is no atomic %u",
                            instr->src[4].value);

   return true;
}

static bool
stage_has_opcode(enum vp870_stage stage, enum vp870_opcode op)
{
   if (op == VP870_OP_BARRIER)
      return stage == VP870_STAGE_COMPUTE || stage == VP870_STAGE_TESS_CTRL;
   if (op == VP870_OP_CALL)
      return stage != VP870_STAGE_SUBROUTINE;

   return !vp870_opcode_infos[op].fragment_only ||
          stage == VP870_STAGE_FRAGMENT;
}

static bool
check_nesting(struct vp870_validator *v, enum vp870_opcode op,
              struct vp870_diagnostic *error)
{
   const enum vp870_opcode open =
      v->depth ? v->open[v->depth - 1] : VP870_OP_END;
   const bool in_then = open == VP870_OP_IF || open == VP870_OP_IFN;

   switch (op) {
   case VP870_OP_IF:
   case VP870_OP_IFN:
   case VP870_OP_LOOP:
      if (v->depth == VP870_MAX_NESTING)
         return vp870_diagnose(error, "nests over %u deep", VP870_MAX_NESTING);
      v->open[v->depth++] = op;
      v->open_loops += op == VP870_OP_LOOP;
      return true;

   case VP870_OP_ELSE:
      if (!in_then)
         return vp870_diagnose(error, "has no if");
      v->open[v->depth - 1] = op;
      return true;

   case VP870_OP_ENDIF:
      if (!in_then && open != VP870_OP_ELSE)
         return vp870_diagnose(error, "has no if");
      v->depth--;
      return true;

   case VP870_OP_ENDLOOP:
      if (open != VP870_OP_LOOP)
         return vp870_diagnose(error, "has no loop");
      v->depth--;
      v->open_loops--;
      return true;

   case VP870_OP_BREAK:
   case VP870_OP_BREAKN:
   case VP870_OP_CONT:
      return v->open_loops || vp870_diagnose(error, "is outside any loop");

   default:
      return true;
   }
}

bool
vp870_validate_instr(struct vp870_validator *validator,
                     const struct vp870_instr *instr,
                     struct vp870_diagnostic *error)
{
   const char *name = vp870_opcode_infos[instr->op].name;
   struct vp870_diagnostic cause;

   if (!stage_has_opcode(validator->stage, instr->op)) {
      return vp870_diagnose(error, "%s: not in a %s program", name,
                            vp870_stage_names[validator->stage]);
   }

   return (check_operands(instr, validator->stage, &cause) &&
           check_nesting(validator, instr->op, &cause)) ||
          vp870_diagnose(error, "%s: %s", name, cause.text);
}

static bool
check_header(const struct vp870_binary *binary, size_t size,
             struct vp870_diagnostic *error)
{
   if (size < sizeof(*binary) || binary->magic != VP870_BINARY_MAGIC)
      return vp870_diagnose(error, "not a VP870 binary");

   if (binary->version != VP870_BINARY_VERSION) {
      return vp870_diagnose(error, "binary version %u, but only %u is known",
                            binary->version, VP870_BINARY_VERSION);
   }

   if (binary->stage >= VP870_NUM_STAGES)
      return vp870_diagnose(error, "there is no stage %u", binary->stage);

   if ((uint64_t)binary->num_words * sizeof(uint32_t) !=
       size - sizeof(*binary)) {
      return vp870_diagnose(error, "%u words of code, but %zu bytes follow",
                            binary->num_words, size - sizeof(*binary));
   }

   const uint32_t max_scratch =
      binary->stage == VP870_STAGE_SUBROUTINE ? 0 : VP870_MAX_SCRATCH_BYTES;
   if (binary->scratch_bytes > max_scratch) {
      return vp870_diagnose(error, "a %s program has at most %u scratch bytes",
                            vp870_stage_names[binary->stage], max_scratch);
   }

   return true;
}

bool
vp870_validate(const struct vp870_binary *binary, size_t size,
               struct vp870_diagnostic *error)
{
   if (!check_header(binary, size, error))
      return false;

   struct vp870_validator validator = {.stage = binary->stage};

   for (uint32_t word = 0, index = 0; word < binary->num_words; index++) {
      struct vp870_instr instr;
      struct vp870_diagnostic cause;
      const unsigned length =
         vp870_decode(&binary->code[word], binary->num_words - word, &instr);

      if (!length)
         return vp870_diagnose(error, "word %u starts no instruction", word);
      if (!vp870_validate_instr(&validator, &instr, &cause))
         return vp870_diagnose(error, "instruction %u: %s", index, cause.text);

      word += length;
   }

   return !validator.depth || vp870_diagnose(error, "a block is never closed");
}
