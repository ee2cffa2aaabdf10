/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The assembler: one directive or instruction to a line. */

#include <math.h>
#include <string.h>

#include "isa/vp870_isa.h"
#include "isa/vp870_text.h"
#include "util/strtod.h"
#include "util/u_math.h"

#define DIGITS     "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

struct assembler {
   const char *next, *line_end;
   char token[64]; /* empty at the end of the line */

   bool has_stage;
   uint32_t scratch_bytes;
   struct vp870_validator validator;
   unsigned opening_line[VP870_MAX_NESTING];
   struct util_dynarray code;

   unsigned line;
   struct vp870_diagnostic cause;
};

static bool
is_space(char c)
{
   return c == ' ' || c == '\t';
}

static bool
is_punctuation(char c)
{
   return c == ',' || c == '=' || c == ':';
}

static bool
advance(struct assembler *as)
{
   size_t length = 0;

   while (as->next < as->line_end && is_space(*as->next))
      as->next++;

   while (as->next < as->line_end && !is_space(*as->next) && *as->next != ';') {
      const unsigned char c = *as->next;

      if (c < ' ' || c > '~')
         return vp870_diagnose(&as->cause, "unexpected byte 0x%02x", c);
      if (length && (is_punctuation(*as->next) || is_punctuation(as->token[0])))
         break;
      if (length == sizeof(as->token) - 1)
         return vp870_diagnose(&as->cause, "a word is too long");

      as->token[length++] = *as->next++;
   }

   as->token[length] = '\0';
   return true;
}

static bool
at(const struct assembler *as, const char *token)
{
   return !strcmp(as->token, token);
}

static bool
expected(struct assembler *as, const char *what)
{
   if (at(as, ""))
      return vp870_diagnose(&as->cause, "expected %s before the line's end",
                            what);

   return vp870_diagnose(&as->cause, "expected %s, not '%s'", what, as->token);
}

static bool
consists_of(const char *text, const char *characters)
{
   return text[0] && !text[strspn(text, characters)];
}

static bool
parse_digits(const char *text, int base, uint32_t max, uint32_t *value)
{
   if (!consists_of(text, base == 16 ? HEX_DIGITS : DIGITS))
      return false;

   const unsigned long long wide = strtoull(text, NULL, base);

   *value = wide;
   return wide <= max;
}

static bool
parse_unsigned(const char *text, uint32_t *value)
{
   return strncmp(text, "0x", 2)
             ? parse_digits(text, 10, UINT32_MAX, value)
             : parse_digits(text + 2, 16, UINT32_MAX, value);
}

static bool
parse_literal(const char *text, uint32_t *value)
{
   if (parse_unsigned(text, value))
      return true;

   if (text[0] == '-' && parse_digits(text + 1, 10, 1u << 31, value)) {
      *value = -*value;
      return true;
   }

   if (!consists_of(text, DIGITS "+-.e") || !strpbrk(text, ".e"))
      return false;

   char *end;
   const float number = _mesa_strtof(text, &end);

   *value = fui(number);
   return !*end && isfinite(number);
}

static bool
find_name(const char *text, const char *const *names, unsigned count,
          uint32_t *index)
{
   for (*index = 0; *index < count; ++*index) {
      if (!strcmp(text, names[*index]))
         return true;
   }

   return false;
}

static bool
parse_register(const char *text, struct vp870_operand *operand)
{
   static const char letters[] = VP870_FILE_LETTERS;
   const char *letter = text[0] ? strchr(letters, text[0]) : NULL;

   if (!letter)
      return false;

   operand->file = letter - letters;
   return parse_digits(text + 1, 10, UINT32_MAX, &operand->value);
}

static bool
parse_operands(struct assembler *as, bool takes_atomic,
               struct vp870_operand *operands, unsigned max, uint8_t *count)
{
   for (;;) {
      if (*count == max)
         return vp870_diagnose(&as->cause, "too many operands");

      struct vp870_operand *operand = &operands[(*count)++];

      if (!parse_register(as->token, operand)) {
         operand->file = VP870_FILE_LITERAL;
         if (!parse_literal(as->token, &operand->value) &&
             !(takes_atomic && find_name(as->token, vp870_atomic_names,
                                         VP870_NUM_ATOMICS, &operand->value)))
            return expected(as, "a register or a 32-bit number");
      }

      if (!advance(as))
         return false;
      if (!at(as, ","))
         return true;
      if (!advance(as))
         return false;
   }
}

static bool
parse_instruction(struct assembler *as)
{
   struct vp870_instr instr = {0};

   if (!as->has_stage)
      return expected(as, "'.stage'");

   if (parse_register(as->token, &instr.dest[0])) {
      if (!parse_operands(as, false, instr.dest, VP870_MAX_DESTS,
                          &instr.num_dests))
         return false;
      if (!at(as, "="))
         return expected(as, "'='");
      if (!advance(as))
         return false;
   }

   while (!at(as, vp870_opcode_infos[instr.op].name)) {
      if (++instr.op == VP870_NUM_OPCODES)
         return expected(as, "an opcode");
   }

   if (!advance(as))
      return false;
   if (!at(as, "") &&
       !parse_operands(as, instr.op == VP870_OP_ATOMIC, instr.src,
                       VP870_MAX_SRCS, &instr.num_srcs))
      return false;
   if (!at(as, ""))
      return expected(as, "','");

   const unsigned depth = as->validator.depth;
   if (!vp870_validate_instr(&as->validator, &instr, &as->cause))
      return false;
   if (as->validator.depth > depth)
      as->opening_line[depth] = as->line;

   return vp870_encode(&as->code, &instr) ||
          vp870_diagnose(&as->cause, "out of memory");
}

static bool
parse_directive(struct assembler *as)
{
   const bool is_stage = at(as, ".stage");

   if (!is_stage && !at(as, ".scratch"))
      return expected(as, "'.stage' or '.scratch'");
   if (!advance(as))
      return false;

   if (is_stage) {
      uint32_t stage;

      if (as->has_stage)
         return vp870_diagnose(&as->cause, "a program has only one stage");
      if (!find_name(as->token, vp870_stage_names, VP870_NUM_STAGES, &stage))
         return expected(as, "the name of a stage");

      as->validator.stage = stage;
      as->has_stage = true;
   } else if (!parse_unsigned(as->token, &as->scratch_bytes)) {
      return expected(as, "a number of bytes");
   }

   const struct vp870_binary header = {
      .magic = VP870_BINARY_MAGIC,
      .version = VP870_BINARY_VERSION,
      .stage = as->validator.stage,
      .scratch_bytes = as->scratch_bytes,
   };

   return vp870_validate(&header, sizeof(header), &as->cause) && advance(as) &&
          (at(as, "") || expected(as, "the line's end"));
}

static bool
parse_line(struct assembler *as)
{
   if (!advance(as))
      return false;

   /* The disassembler's numbering means nothing, so it survives any edit. */
   if (consists_of(as->token, DIGITS)) {
      if (!advance(as))
         return false;
      if (!at(as, ":"))
         return expected(as, "':'");
      if (!advance(as))
         return false;
   }

   if (at(as, ""))
      return true;

   return as->token[0] == '.' ? parse_directive(as) : parse_instruction(as);
}

static bool
parse_text(struct assembler *as, const char *text, size_t length)
{
   for (size_t start = 0; start < length; start = as->line_end - text + 1) {
      const char *newline = memchr(text + start, '\n', length - start);

      as->next = text + start;
      as->line_end = newline ? newline : text + length;
      as->line++;
      if (!parse_line(as))
         return false;
   }

   if (as->validator.depth) {
      as->line = as->opening_line[as->validator.depth - 1];
      return vp870_diagnose(&as->cause, "this block is never closed");
   }

   return as->has_stage || vp870_diagnose(&as->cause, "there is no '.stage'");
}

struct vp870_binary *
vp870_assemble(const char *text, size_t length, struct vp870_diagnostic *error)
{
   struct assembler as = {0};
   struct vp870_binary *binary = NULL;
   char *decoded = vp870_decode_text(text, length, &length);

   if (!decoded) {
      vp870_diagnose(error, "out of memory");
      return NULL;
   }

   util_dynarray_init(&as.code, NULL);

   if (parse_text(&as, decoded, length)) {
      binary =
         vp870_binary_create(as.validator.stage, as.scratch_bytes, as.code.data,
                             util_dynarray_num_elements(&as.code, uint32_t));
      if (!binary)
         vp870_diagnose(error, "out of memory");
   } else {
      vp870_diagnose(error, "line %u: %s", MAX2(as.line, 1), as.cause.text);
   }

   util_dynarray_fini(&as.code);
   free(decoded);
   return binary;
}
