/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The legacy, VEX and EVEX encodings. A general encoder would take longer than
 * all the rest of the JIT. A test checks every row of the table
 * against Zydis's decoder.
 */

#include "x86_encode.h"

#include <assert.h>
#include <string.h>

enum {
   PREFIX_NP,
   PREFIX_66,
   PREFIX_F3,
   PREFIX_F2
};
enum {
   MAP_NONE,
   MAP_0F,
   MAP_0F38,
   MAP_0F3A
};

/* The table's short names. */
enum {
   FULL = X86_SIZE_FULL,
   HALF = X86_SIZE_HALF,
   IMM8 = X86_IMM8,
   IMM32 = X86_IMM32,
   W = X86_W,
   EVEX_W = X86_EVEX_W,
   LEGACY = X86_LEGACY,
   VEX_ONLY = X86_VEX_ONLY,
   EVEX_ONLY = X86_EVEX_ONLY,
   BYTE_REG = X86_BYTE_REG,
   NO_FOLD = X86_NO_FOLD,
   SPLAT = X86_SPLAT,
   MASKABLE = X86_MASKABLE,
   WORDS = X86_SPLAT | X86_MASKABLE,
   SWAPS = X86_SWAPS,
   SWAPS_NUMBERS = X86_SWAPS_NUMBERS,
};

#define DIGIT(digit) (X86_HAS_DIGIT | (digit) << X86_DIGIT_SHIFT)

const struct x86_op_info x86_op_infos[X86_NUM_ENCODINGS] = {
#define X(name, form, prefix, map, opcode, size, flags)                        \
   {X86_FORM_##form, PREFIX_##prefix, MAP_##map, opcode, size, flags},
   X86_OPCODES(X)
#undef X
};

/* Register numbers, split as the prefixes want them. */
struct fields {
   unsigned reg, vvvv;
   unsigned x, b; /* the high bits of the index and of the base or rm */
};

static unsigned
number(int reg)
{
   return reg >= X86_K0        ? reg - X86_K0
          : reg >= X86_VECTOR0 ? reg - X86_VECTOR0
          : reg == X86_NO_REG  ? 0
                               : reg;
}

static uint8_t *
put_legacy_prefix(uint8_t *out, const struct x86_instr *instr,
                  const struct x86_op_info *info, const struct fields *f)
{
   static const uint8_t prefixes[] = {0, 0x66, 0xf3, 0xf2};
   const unsigned rex =
      (instr->width == X86_QWORD) << 3 | f->reg >> 3 << 2 | f->x << 1 | f->b;

   if (info->prefix)
      *out++ = prefixes[info->prefix];
   if (rex || (info->flags & X86_BYTE_REG))
      *out++ = 0x40 | rex;
   if (info->map == MAP_0F)
      *out++ = 0x0f;
   return out;
}

static uint8_t *
put_vex_prefix(uint8_t *out, const struct x86_instr *instr,
               const struct x86_op_info *info, const struct fields *f)
{
   const unsigned w = (info->flags & X86_W) != 0;
   const unsigned not_r = (~f->reg & 8) << 4;
   const unsigned last =
      (~f->vvvv & 15) << 3 | instr->width << 2 | info->prefix;

   assert(f->reg < 16 && f->vvvv < 16 && instr->width < X86_ZMM);

   if (info->map == MAP_0F && !w && !f->x && !f->b) {
      *out++ = 0xc5;
      *out++ = not_r | last;
   } else {
      *out++ = 0xc4;
      *out++ = not_r | !f->x << 6 | !f->b << 5 | info->map;
      *out++ = w << 7 | last;
   }
   return out;
}

static uint8_t *
put_evex_prefix(uint8_t *out, const struct x86_instr *instr,
                const struct x86_op_info *info, const struct fields *f)
{
   const unsigned w = (info->flags & (X86_W | X86_EVEX_W)) != 0;

   /* The fifth bit of a vector index takes the place of vvvv's. */
   const unsigned high_v =
      info->form == X86_FORM_GATHER ? number(instr->rm.index) : f->vvvv;

   *out++ = 0x62;
   *out++ =
      (~f->reg & 8) << 4 | !f->x << 6 | !f->b << 5 | (~f->reg & 16) | info->map;
   *out++ = w << 7 | (~f->vvvv & 15) << 3 | 4 | info->prefix;
   *out++ = instr->zeroing << 7 | instr->width << 5 | instr->rm.splat << 4 |
            (~high_v & 16) >> 1 | number(instr->mask);
   return out;
}

/* EVEX counts a one-byte displacement in units of the operand's size. */
static int
displacement_unit(const struct x86_instr *instr, const struct x86_op_info *info)
{
   return instr->rm.splat               ? 4
          : info->size == X86_SIZE_FULL ? 16 << instr->width
          : info->size == X86_SIZE_HALF ? 8 << instr->width
                                        : info->size;
}

static uint8_t *
put_word(uint8_t *out, uint32_t word)
{
   memcpy(out, &word, sizeof(word));
   return out + sizeof(word);
}

static uint8_t *
put_address(uint8_t *out, unsigned reg_bits, const struct x86_rm *rm, int unit)
{
   const unsigned base = number(rm->base) & 7;
   const int32_t units = unit == 1 ? rm->displacement : rm->displacement / unit;
   const bool is_short =
      units * unit == rm->displacement && units == (int8_t)units;
   const unsigned mod = !rm->displacement && base != X86_RBP ? 0x00
                        : is_short                           ? 0x40
                                                             : 0x80;

   if (rm->index == X86_NO_REG && base != X86_RSP) {
      *out++ = mod | reg_bits | base;
   } else {
      const unsigned index =
         rm->index == X86_NO_REG ? X86_RSP : number(rm->index) & 7;

      *out++ = mod | reg_bits | X86_RSP;
      *out++ = rm->scale << 6 | index << 3 | base;
   }

   if (mod == 0x40)
      *out++ = units;
   else if (mod == 0x80)
      out = put_word(out, rm->displacement);
   return out;
}

unsigned
x86_encode(uint8_t *image, uint32_t offset, const struct x86_instr *instr,
           bool use_evex)
{
   const struct x86_op_info *info = &x86_op_infos[instr->op];
   const struct x86_rm *rm = &instr->rm;
   struct fields f = {
      .reg = info->flags & X86_HAS_DIGIT ? info->flags >> X86_DIGIT_SHIFT
                                         : number(instr->reg),
      .vvvv = number(instr->vvvv),
   };
   uint8_t *out = image + offset;
   int unit = 1;

   if (rm->reg != X86_NO_REG) {
      f.x = number(rm->reg) >> 4;
      f.b = number(rm->reg) >> 3 & 1;
   } else if (rm->base != X86_IMAGE) {
      f.x = number(rm->index) >> 3 & 1;
      f.b = rm->base >> 3;
   }

   if (info->flags & X86_LEGACY) {
      out = put_legacy_prefix(out, instr, info, &f);
   } else if (use_evex && !(info->flags & X86_VEX_ONLY)) {
      out = put_evex_prefix(out, instr, info, &f);
      unit = displacement_unit(instr, info);
   } else {
      assert(!(info->flags & X86_EVEX_ONLY) && !rm->splat && !instr->mask);
      out = put_vex_prefix(out, instr, info, &f);
   }
   *out++ = info->opcode + instr->condition;

   const unsigned reg_bits = (f.reg & 7) << 3;
   const unsigned imm_bytes = info->flags & X86_IMM8    ? 1
                              : info->flags & X86_IMM32 ? 4
                                                        : 0;
   if (rm->reg != X86_NO_REG) {
      *out++ = 0xc0 | reg_bits | (number(rm->reg) & 7);
   } else if (rm->base == X86_IMAGE) {
      *out++ = reg_bits | X86_RBP;
      out = put_word(out, rm->displacement - (out + 4 + imm_bytes - image));
   } else {
      out = put_address(out, reg_bits, rm, unit);
   }

   if (imm_bytes == 1)
      *out++ = instr->imm;
   else if (imm_bytes)
      out = put_word(out, instr->imm);
   return out - (image + offset);
}
