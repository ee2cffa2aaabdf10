/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects the instructions for doubles.
 *
 * The ISA has a double's words in two registers. Unpacking them gives two
 * registers of doubles, and a result that goes straight into another double
 * instruction is never taken apart.
 */

#include "x86_target.h"

#define EVEN_WORDS 0x88
#define ODD_WORDS  0xdd

static const struct {
   uint8_t op, imm;
} direct[VP870_NUM_OPCODES] = {
   [VP870_OP_DADD] = {X86_VADDPD},
   [VP870_OP_DMUL] = {X86_VMULPD},
   [VP870_OP_DDIV] = {X86_VDIVPD},
   [VP870_OP_DSQRT] = {X86_VSQRTPD},
   [VP870_OP_DFMA] = {X86_VFMADD132PD},
   [VP870_OP_DMIN] = {X86_VMINPD},
   [VP870_OP_DMAX] = {X86_VMAXPD},
   [VP870_OP_DRND] = {X86_VROUNDPD, 8},
   [VP870_OP_DFLOOR] = {X86_VROUNDPD, 9},
   [VP870_OP_DCEIL] = {X86_VROUNDPD, 10},
   [VP870_OP_DTRUNC] = {X86_VROUNDPD, 11},
};

static bool
takes_words(const struct jit_node *node, unsigned which)
{
   return node->kind == JIT_PURE && node->op == X86_VSHUFPS &&
          node->imm == which;
}

static jit_ref
join_words(struct x86_compiler *c, jit_ref low, jit_ref high, unsigned half)
{
   const struct jit_node *l = x86_node(c, low), *h = x86_node(c, high);

   if (takes_words(l, EVEN_WORDS) && takes_words(h, ODD_WORDS) &&
       l->src[0] == h->src[0] && l->src[1] == h->src[1])
      return l->src[half];

   return x86_op(c, half ? X86_VUNPCKHPS : X86_VUNPCKLPS, low, high);
}

static jit_ref
read_double(struct x86_compiler *c, const struct vp870_operand *words,
            unsigned half)
{
   const jit_ref low = x86_read_vector(c, words[0]);

   return join_words(c, low, x86_read_vector(c, words[1]), half);
}

static jit_ref
widen(struct x86_compiler *c, const struct vp870_instr *instr, unsigned half)
{
   static const uint32_t two_to_31[] = {0, 0x41e00000, 0, 0x41e00000};
   const bool is_unsigned = instr->op == VP870_OP_U2D;
   jit_ref a = x86_read_vector(c, instr->src[0]);

   if (is_unsigned)
      a = x86_op_literal(c, X86_VPXOR, a, 0x80000000u);

   a = x86_op(c, instr->op == VP870_OP_F2D ? X86_VCVTPS2PD : X86_VCVTDQ2PD,
              x86_take_lane_pairs(c, a, half), 0);
   return is_unsigned
             ? x86_op(c, X86_VADDPD, a, x86_quad_constant(c, two_to_31))
             : a;
}

/* Each half's words fill half a register, in pairs of lanes. */
static jit_ref
merge_narrowed(struct x86_compiler *c, const jit_ref *halves)
{
   uint32_t lanes[VP870_LANES];

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] =
         i % c->part_lanes / 4 * 2 + i % 2 + (i & 2) * c->part_lanes / 4;

   const jit_ref both = x86_op_imm(
      c, c->evex ? X86_VINSERTF64X4 : X86_VINSERTF128, halves[0], halves[1], 1);
   return x86_op(c, X86_VPERMD, x86_constant(c, lanes), both);
}

/* One half's result: doubles, narrowed words, or all ones for true. */
static jit_ref
select_half(struct x86_compiler *c, const struct vp870_instr *instr,
            unsigned half)
{
   struct jit_value compared = {0};
   jit_ref src[3] = {0};

   if (instr->num_srcs == 1)
      return widen(c, instr, half);

   for (unsigned s = 0; s < instr->num_srcs; s += 2)
      src[s / 2] = read_double(c, &instr->src[s], half);

   if (direct[instr->op].op) {
      return x86_op3(c, direct[instr->op].op, src[0], src[1], src[2],
                     direct[instr->op].imm);
   }
   if (instr->num_srcs == 2) {
      return x86_op(c,
                    instr->op == VP870_OP_D2F ? X86_VCVTPD2PS : X86_VCVTTPD2DQ,
                    src[0], 0);
   }

   x86_compare(c, instr->op, src[0], src[1], &compared);
   return c->evex ? x86_op(c, X86_VPMOVM2Q, compared.part[0], 0)
                  : compared.part[c->base.ir.part];
}

void
x86_select_double(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const bool is_comparison = vp870_opcode_infos[instr->op].dests[0] == 'b';
   struct jit_value low = {0}, high = {0};

   x86_foreach_part(c, part)
   {
      jit_ref halves[2];

      for (unsigned half = 0; half < 2; half++)
         halves[half] = select_half(c, instr, half);

      if (instr->num_dests == 1 && !is_comparison) {
         low.part[part] = merge_narrowed(c, halves);
      } else {
         low.part[part] =
            x86_op_imm(c, X86_VSHUFPS, halves[0], halves[1], EVEN_WORDS);
         high.part[part] =
            x86_op_imm(c, X86_VSHUFPS, halves[0], halves[1], ODD_WORDS);
      }
   }

   if (is_comparison) {
      if (c->evex)
         low.part[0] =
            x86_convert(c, X86_VPMOVD2M, JIT_MASK, c->width, low.part[0]);
      x86_write_condition(c, instr->dest[0], low);
      return;
   }

   x86_write(c, instr->dest[0], low);
   if (instr->num_dests == 2)
      x86_write(c, instr->dest[1], high);
}
