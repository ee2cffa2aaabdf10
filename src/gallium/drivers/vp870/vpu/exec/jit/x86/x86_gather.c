/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads one to four words for each lane, with loads as wide as the element.
 *
 * Without hardware gathers the offsets move to scalar registers, and each
 * element is inserted straight from memory.
 */

#include "x86_target.h"

void
x86_transpose(struct x86_compiler *c, jit_ref rows[4])
{
   jit_ref pairs[2][2];

   for (unsigned i = 0; i < 4; i += 2) {
      pairs[0][i / 2] = x86_op(c, X86_VUNPCKLPS, rows[i], rows[i + 1]);
      pairs[1][i / 2] = x86_op(c, X86_VUNPCKHPS, rows[i], rows[i + 1]);
   }
   for (unsigned i = 0; i < 4; i++) {
      rows[i] = x86_op_imm(c, X86_VSHUFPS, pairs[i / 2][0], pairs[i / 2][1],
                           i % 2 ? 0xee : 0x44);
   }
}

jit_ref
x86_take_lane_pairs(struct x86_compiler *c, jit_ref vector, unsigned which)
{
   uint32_t lanes[VP870_LANES];

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] = (i / 2 * 4 + which * 2 + i % 2) % c->part_lanes;
   return x86_op(c, X86_VPERMD, x86_constant(c, lanes), vector);
}

struct source {
   jit_ref base, offsets;
};

/* Words leave the vector two at a time, which is quicker than through memory.
 */
jit_ref
x86_lane_word(struct x86_compiler *c, jit_ref vector, unsigned lane)
{
   const jit_ref quad =
      lane < 4 ? vector : x86_op_imm(c, X86_VEXTRACTF128, vector, 0, lane / 4);
   struct jit_node pair = {
      .op = lane & 2 ? X86_VPEXTRQ : X86_VMOVQ_TO,
      .cls = JIT_SCALAR,
      .imm = lane & 2 ? 1 : 0,
      .src = {quad},
   };
   struct jit_node word = {
      .op = lane % 2 ? X86_SHR : X86_MOV,
      .cls = JIT_SCALAR,
      .width = lane % 2 ? X86_QWORD : X86_DWORD,
      .imm = lane % 2 * 32,
      .src = {x86_append_node(c, &pair)},
   };

   return x86_append_node(c, &word);
}

static struct x86_address
lane_address(struct x86_compiler *c, struct source source, unsigned lane)
{
   return (struct x86_address){source.base,
                               x86_lane_word(c, source.offsets, lane)};
}

/* Fills 16 bytes with the elements of consecutive lanes. */
static jit_ref
load_elements(struct x86_compiler *c, struct source source, unsigned first_lane,
              unsigned words)
{
   jit_ref quad = x86_load(c, JIT_LOAD, words == 1 ? X86_VMOVD : X86_VMOVQ,
                           X86_XMM, lane_address(c, source, first_lane));

   for (unsigned i = 1; i < 4 / words; i++) {
      struct jit_node insert = {
         .op = words == 1 ? X86_VPINSRD : X86_VMOVHPS,
         .kind = JIT_LOAD,
         .cls = JIT_VECTOR,
         .imm = i,
         .src = {quad},
      };

      quad = x86_add_at(c, &insert, lane_address(c, source, first_lane + i));
   }
   return quad;
}

/* AVX2 can broadcast each element and blend it in, which takes no shuffle. */
static jit_ref
blend_row(struct x86_compiler *c, struct source source, unsigned first_lane,
          unsigned words)
{
   jit_ref row = 0;

   for (unsigned word = 0; word < c->part_lanes; word += words) {
      const unsigned lane = word / 4 * 4 + first_lane + word % 4 / words;
      const jit_ref element =
         x86_load(c, JIT_LOAD, words == 1 ? X86_VBROADCASTSS : X86_VBROADCASTSD,
                  c->width, lane_address(c, source, lane));

      row = word ? x86_op_imm(c, X86_VPBLENDD, row, element,
                              BITFIELD_RANGE(word, words))
                 : element;
   }
   return row;
}

/* Each quad gets the elements from its lane `first_lane` on. */
static jit_ref
load_row(struct x86_compiler *c, struct source source, unsigned first_lane,
         unsigned words)
{
   struct x86_address quads[4];
   jit_ref row = 0;

   if (!c->evex && words <= 2)
      return blend_row(c, source, first_lane, words);

   for (unsigned q = 0; q < c->part_lanes / 4; q++) {
      if (words > 2) {
         quads[q] = lane_address(c, source, 4 * q + first_lane);
      } else {
         const jit_ref quad =
            load_elements(c, source, 4 * q + first_lane, words);

         row = q ? x86_op_imm(c, X86_VINSERTF128, row, quad, q) : quad;
      }
   }
   return words > 2 ? x86_load_quads(c, JIT_LOAD, quads) : row;
}

static jit_ref
hardware_gather(struct x86_compiler *c, enum x86_op op, jit_ref base,
                jit_ref offsets)
{
   return x86_load(c, JIT_LOAD, op, c->width,
                   (struct x86_address){.base = base, .index = offsets});
}

void
x86_gather(struct x86_compiler *c, jit_ref base, jit_ref offsets,
           unsigned words, jit_ref *results)
{
   const struct source source = {base, offsets};
   const bool in_hardware = c->hardware_gathers && words <= 2;

   if (words == 1) {
      results[0] = in_hardware
                      ? hardware_gather(c, X86_VPGATHERDD, base, offsets)
                      : load_row(c, source, 0, 1);
   } else if (words == 2) {
      jit_ref rows[2];

      for (unsigned i = 0; i < 2; i++) {
         rows[i] = in_hardware
                      ? hardware_gather(c, X86_VPGATHERDQ, base,
                                        x86_take_lane_pairs(c, offsets, i))
                      : load_row(c, source, 2 * i, 2);
      }
      results[0] = x86_op_imm(c, X86_VSHUFPS, rows[0], rows[1], 0x88);
      results[1] = x86_op_imm(c, X86_VSHUFPS, rows[0], rows[1], 0xdd);
   } else {
      for (unsigned i = 0; i < 4; i++)
         results[i] = load_row(c, source, i, 4);
      x86_transpose(c, results);
   }
}
