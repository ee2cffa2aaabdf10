/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Operations across lanes: derivatives, votes, shuffles and reductions. */

#include "compiler/vp870_select.h"

/* The pattern in which lanes 0 to 3 of a quad read lanes a to d. */
#define QUAD(a, b, c, d) ((a) | (b) << 2 | (c) << 4 | (d) << 6)

static bool
differentiate(struct vp870_select *s, nir_intrinsic_instr *intr, unsigned to,
              unsigned from)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value *src = vp870_source(s, intr->src[0]);
   vp870_value *result = vp870_define(s, &intr->def);

   for (unsigned i = 0; i < intr->def.num_components; i++) {
      if (src[i].file == VP870_FILE_VECTOR) {
         const vp870_value first = OPI(QUADPERM, src[i], from);

         result[i] = OP2(FSUB, OPI(QUADPERM, src[i], to), first);
      }
   }
   return intr->def.bit_size == 32;
}

/* Applies `op` to each word, with `where` as its second source. */
static void
move_lanes(struct vp870_select *s, nir_intrinsic_instr *intr,
           enum vp870_opcode op, vp870_value where)
{
   struct vp870_builder *b = &s->builder;
   const bool is_bool = intr->def.bit_size == 1;
   vp870_value *result = vp870_define(s, &intr->def);

   if (op == VP870_OP_SHUFFLE && !vp870_varies(where))
      op = VP870_OP_READLANE;

   for (unsigned i = 0; i < vp870_num_words(&intr->def); i++) {
      vp870_value word = vp870_source(s, intr->src[0])[i];

      if (is_bool)
         word = OP3(SEL, word, vp870_imm(~0u), vp870_imm(0));
      if (op == VP870_OP_READLANE && word.file == VP870_FILE_PRIMITIVE)
         word = OP1(MOV, word);

      word = vp870_op2(b, op, word, where);
      result[i] = is_bool ? OPI(INE, word, 0) : word;
   }
}

static void
broadcast_in_quad(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value lane = OPI(IAND, *vp870_source(s, intr->src[1]), 3);

   if (vp870_is_imm(lane)) {
      move_lanes(s, intr, VP870_OP_QUADPERM,
                 vp870_imm(lane.value * QUAD(1, 1, 1, 1)));
   } else {
      move_lanes(s, intr, VP870_OP_SHUFFLE,
                 OP2(IOR, OPI(IAND, OP0(LANEID), ~3u), lane));
   }
}

static vp870_value
exchange(struct vp870_builder *b, vp870_value v, unsigned distance)
{
   if (distance < 4)
      return OPI(QUADPERM, v, QUAD(0, 1, 2, 3) ^ distance * QUAD(1, 1, 1, 1));
   return OP2(SHUFFLE, v, OPI(IXOR, OP0(LANEID), distance));
}

static vp870_value
from_earlier_lane(struct vp870_builder *b, vp870_value v, unsigned distance,
                  vp870_value identity)
{
   const vp870_value moved = OP2(SHUFFLE, v, OPI(ISUB, OP0(LANEID), distance));

   return OP3(SEL, OPI(ILT, OP0(LANEID), distance), identity, moved);
}

static bool
reduce(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   struct vp870_builder *b = &s->builder;
   const nir_op op = nir_intrinsic_reduction_op(intr);
   const bool scans = intr->intrinsic != nir_intrinsic_reduce;
   const unsigned cluster = scans ? 0 : nir_intrinsic_cluster_size(intr);
   const unsigned width = cluster ? MIN2(cluster, VP870_LANES) : VP870_LANES;

   if (intr->def.bit_size != 32)
      return false;

   const vp870_value identity = vp870_imm(nir_alu_binop_identity(op, 32).u32);
   vp870_value *result = vp870_define(s, &intr->def);

   for (unsigned i = 0; i < intr->def.num_components; i++) {
      vp870_value v =
         OP3(SEL, s->active, vp870_source(s, intr->src[0])[i], identity);

      if (intr->intrinsic == nir_intrinsic_exclusive_scan)
         v = from_earlier_lane(b, v, 1, identity);

      for (unsigned distance = 1; distance < width; distance *= 2) {
         const vp870_value other =
            scans ? from_earlier_lane(b, v, distance, identity)
                  : exchange(b, v, distance);
         const vp870_value terms[] = {v, other, vp870_imm(0), vp870_imm(0)};

         vp870_select_word_op(b, op, terms, &v);
      }
      result[i] = !scans && width == VP870_LANES ? OPI(READLANE, v, 0) : v;
   }
   return true;
}

static vp870_value
ballot(struct vp870_select *s, vp870_value condition)
{
   struct vp870_builder *b = &s->builder;

   return OP1(BALLOT, vp870_lanes(b, OP2(IAND, condition, s->active)));
}

static vp870_value
first_lane(struct vp870_select *s)
{
   struct vp870_builder *b = &s->builder;

   if (vp870_is_imm(s->active))
      return vp870_imm(0);
   return OP1(CLZ, OP1(BITREV, ballot(s, vp870_imm(~0u))));
}

/* Those whose result is one word, or a mask that fits in the first. */
static bool
select_query(struct vp870_select *s, nir_intrinsic_instr *intr,
             vp870_value *result)
{
   struct vp870_builder *b = &s->builder;

   switch (intr->intrinsic) {
   case nir_intrinsic_load_subgroup_invocation:
      *result = OP0(LANEID);
      return true;
   case nir_intrinsic_load_subgroup_size:
      *result = vp870_imm(VP870_LANES);
      return true;
   case nir_intrinsic_ballot:
      *result = ballot(s, *vp870_source(s, intr->src[0]));
      return true;
   case nir_intrinsic_vote_any:
      *result = vp870_uniform_condition(s, *vp870_source(s, intr->src[0]));
      return true;
   case nir_intrinsic_vote_all:
      *result =
         NOT(vp870_uniform_condition(s, NOT(*vp870_source(s, intr->src[0]))));
      return true;
   case nir_intrinsic_first_invocation:
      *result = first_lane(s);
      return true;
   case nir_intrinsic_last_invocation:
      *result = OP2(ISUB, vp870_imm(31), OP1(CLZ, ballot(s, vp870_imm(~0u))));
      return true;
   case nir_intrinsic_elect:
      *result = OP2(IEQ, OP0(LANEID), first_lane(s));
      return true;
   default:
      return false;
   }
}

bool
vp870_select_subgroup(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   vp870_value word;

   switch (intr->intrinsic) {
   case nir_intrinsic_ddx:
   case nir_intrinsic_ddx_fine:
      return differentiate(s, intr, QUAD(1, 1, 3, 3), QUAD(0, 0, 2, 2));
   case nir_intrinsic_ddy:
   case nir_intrinsic_ddy_fine:
      return differentiate(s, intr, QUAD(2, 3, 2, 3), QUAD(0, 1, 0, 1));
   case nir_intrinsic_ddx_coarse:
      return differentiate(s, intr, QUAD(1, 1, 1, 1), 0);
   case nir_intrinsic_ddy_coarse:
      return differentiate(s, intr, QUAD(2, 2, 2, 2), 0);
   case nir_intrinsic_quad_swap_horizontal:
      move_lanes(s, intr, VP870_OP_QUADPERM, vp870_imm(QUAD(1, 0, 3, 2)));
      return true;
   case nir_intrinsic_quad_swap_vertical:
      move_lanes(s, intr, VP870_OP_QUADPERM, vp870_imm(QUAD(2, 3, 0, 1)));
      return true;
   case nir_intrinsic_quad_swap_diagonal:
      move_lanes(s, intr, VP870_OP_QUADPERM, vp870_imm(QUAD(3, 2, 1, 0)));
      return true;
   case nir_intrinsic_quad_broadcast:
      broadcast_in_quad(s, intr);
      return true;
   case nir_intrinsic_shuffle:
      move_lanes(s, intr, VP870_OP_SHUFFLE, *vp870_source(s, intr->src[1]));
      return true;
   case nir_intrinsic_read_invocation:
      move_lanes(s, intr, VP870_OP_READLANE,
                 vp870_uniform_word(s, *vp870_source(s, intr->src[1])));
      return true;
   case nir_intrinsic_read_first_invocation:
   case nir_intrinsic_as_uniform:
      move_lanes(s, intr, VP870_OP_READLANE, first_lane(s));
      return true;
   case nir_intrinsic_reduce:
   case nir_intrinsic_inclusive_scan:
   case nir_intrinsic_exclusive_scan:
      return reduce(s, intr);
   default:
      if (!select_query(s, intr, &word))
         return false;

      *vp870_define(s, &intr->def) = word;
      return true;
   }
}
