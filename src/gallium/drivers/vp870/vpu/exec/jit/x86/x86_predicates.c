/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Predicates: comparisons, logic, selection and branches.
 *
 * A complement is only noted, since nearly every reader can take it for free.
 */

#include "x86_target.h"

static const struct jit_node *
literal_of(const struct x86_compiler *c, struct jit_value value)
{
   const struct jit_node *node = x86_node(c, value.scalar);

   return node->facts & JIT_IS_LITERAL ? node : NULL;
}

static struct jit_value
literal_predicate(struct x86_compiler *c, uint32_t lanes)
{
   return (struct jit_value){x86_immediate(c, lanes & VP870_ALL_LANES)};
}

static jit_ref
vector_literal_mask(struct x86_compiler *c, uint32_t bits)
{
   uint32_t lanes[VP870_LANES];

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] = -(bits >> i & 1);
   return x86_constant(c, lanes);
}

static jit_ref
mask_from_bits(struct x86_compiler *c, jit_ref bits)
{
   const struct jit_node node = *x86_node(c, bits);
   const struct x86_address address = {
      node.src[JIT_SRC_BASE], node.src[JIT_SRC_INDEX], node.offset, node.scale};
   const bool in_memory =
      node.kind == JIT_PURE && node.op == X86_MOVZX_16 && address.base;

   if (c->evex) {
      return in_memory
                ? x86_load(c, JIT_PURE, X86_KMOVW, X86_XMM, address)
                : x86_convert(c, X86_KMOVW_SCALAR, JIT_MASK, X86_XMM, bits);
   }

   if (node.facts & JIT_IS_LITERAL)
      return vector_literal_mask(c, node.imm);

   uint32_t lane_bits[VP870_LANES];
   for (unsigned i = 0; i < VP870_LANES; i++)
      lane_bits[i] = 1u << i;

   const jit_ref own_bit = x86_constant(c, lane_bits);
   const jit_ref all_bits =
      in_memory ? x86_load(c, JIT_PURE, X86_VPBROADCASTW, c->width, address)
                : x86_as_vector(c, (struct jit_value){bits});
   return x86_op(c, X86_VPCMPEQD, x86_op(c, X86_VPAND, all_bits, own_bit),
                 own_bit);
}

jit_ref
x86_raw_mask(struct x86_compiler *c, struct jit_value predicate)
{
   return predicate.part[0] ? predicate.part[c->base.ir.part]
                            : mask_from_bits(c, predicate.scalar);
}

jit_ref
x86_mask(struct x86_compiler *c, struct jit_value predicate)
{
   const jit_ref mask = x86_raw_mask(c, predicate);

   if (!predicate.inverted)
      return mask;

   return c->evex ? x86_convert(c, X86_KNOTW, JIT_MASK, X86_XMM, mask)
                  : x86_op_literal(c, X86_VPXOR, mask, ~0u);
}

static jit_ref
part_bits(struct x86_compiler *c, jit_ref mask)
{
   return c->evex ? x86_convert(c, X86_KMOVW_BITS, JIT_SCALAR, X86_XMM, mask)
                  : x86_convert(c, X86_VMOVMSKPS, JIT_SCALAR, c->width, mask);
}

jit_ref
x86_ballot(struct x86_compiler *c, struct jit_value predicate)
{
   if (predicate.scalar)
      return predicate.scalar;

   jit_ref bits = part_bits(c, predicate.part[0]);
   if (!c->evex) {
      const jit_ref high = part_bits(c, predicate.part[1]);

      bits = x86_scalar_op(c, X86_OR, bits,
                           x86_scalar_shift(c, X86_SHL, high, c->part_lanes));
   }
   return predicate.inverted ? x86_scalar_op(c, X86_XOR, bits,
                                             x86_immediate(c, VP870_ALL_LANES))
                             : bits;
}

jit_ref
x86_blend(struct x86_compiler *c, struct jit_value predicate, jit_ref if_true,
          jit_ref if_false)
{
   const struct jit_ir *ir = &c->base.ir;

   if (if_true == if_false || x86_is_all_lanes(c, predicate))
      return if_true;
   if (jit_is_literal(ir, predicate.scalar, 0))
      return if_false;

   const jit_ref mask = x86_raw_mask(c, predicate);
   const jit_ref set = predicate.inverted ? if_false : if_true;
   const jit_ref clear = predicate.inverted ? if_true : if_false;

   if (c->evex) {
      const bool zeroing = jit_is_literal(ir, clear, 0);
      struct jit_node node = {
         .op = zeroing ? X86_VMOVAPS : X86_VBLENDMPS,
         .cls = JIT_VECTOR,
         .width = c->width,
         .condition = zeroing ? X86_ZEROING : 0,
         .src = {zeroing ? set : clear, zeroing ? 0 : set, 0, mask},
      };

      return x86_append_node(c, &node);
   }

   if (jit_is_literal(ir, clear, 0))
      return jit_is_literal(ir, set, ~0u) ? mask
                                          : x86_op(c, X86_VPAND, mask, set);
   if (jit_is_literal(ir, set, 0))
      return x86_op(c, X86_VPANDN, mask, clear);
   return x86_op3(c, X86_VBLENDVPS, clear, set, mask, 0);
}

static struct jit_value
complement(struct x86_compiler *c, struct jit_value predicate)
{
   struct jit_value result = {.inverted = !predicate.inverted};

   if (literal_of(c, predicate))
      return literal_predicate(c, ~literal_of(c, predicate)->imm);

   x86_foreach_part(c, part) result.part[part] = x86_raw_mask(c, predicate);
   return result;
}

/* Combines the masks as they are held. */
static struct jit_value
combine(struct x86_compiler *c, enum x86_op vector_op, enum x86_op mask_op,
        struct jit_value a, struct jit_value b, bool inverted)
{
   struct jit_value result = {.inverted = inverted};

   x86_foreach_part(c, part)
   {
      const jit_ref first = x86_raw_mask(c, a), second = x86_raw_mask(c, b);
      struct jit_node node = {
         .op = c->evex ? mask_op : vector_op,
         .cls = c->base.predicate_class,
         .width = X86_YMM,
         .src = {first, second},
      };

      result.part[part] = x86_append_node(c, &node);
   }
   return result;
}

struct jit_value
x86_mask_and(struct x86_compiler *c, struct jit_value a, struct jit_value b)
{
   if (x86_is_all_lanes(c, a) || jit_is_literal(&c->base.ir, b.scalar, 0))
      return b;
   if (x86_is_all_lanes(c, b) || jit_is_literal(&c->base.ir, a.scalar, 0))
      return a;

   if (a.inverted && b.inverted)
      return combine(c, X86_VPOR, X86_KORW, a, b, true);
   if (a.inverted)
      return combine(c, X86_VPANDN, X86_KANDNW, a, b, false);
   if (b.inverted)
      return combine(c, X86_VPANDN, X86_KANDNW, b, a, false);
   return combine(c, X86_VPAND, X86_KANDW, a, b, false);
}

static struct jit_value
exclusive_or(struct x86_compiler *c, struct jit_value a, struct jit_value b)
{
   if (x86_is_all_lanes(c, a))
      return complement(c, b);
   if (x86_is_all_lanes(c, b))
      return complement(c, a);

   return combine(c, X86_VPXOR, X86_KXORW, a, b, a.inverted != b.inverted);
}

static jit_ref
compare_op(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b,
           uint32_t imm)
{
   struct jit_node node = {
      .op = op,
      .cls = c->base.predicate_class,
      .width = c->width,
      .imm = imm,
      .src = {a, b},
   };

   return x86_append_node(c, &node);
}

/* AVX2 compares integers only for "equal" and for signed "greater". */
static jit_ref
compare_vector_integers(struct x86_compiler *c, enum vp870_opcode op, jit_ref a,
                        jit_ref b, bool *inverted)
{
   *inverted = op == VP870_OP_ILE || op == VP870_OP_ULT || op == VP870_OP_INE;

   switch (op) {
   case VP870_OP_ILT:
      return x86_op(c, X86_VPCMPGTD, b, a);
   case VP870_OP_ILE:
      return x86_op(c, X86_VPCMPGTD, a, b);
   case VP870_OP_ULT:
      return x86_op(c, X86_VPCMPEQD, x86_op(c, X86_VPMAXUD, a, b), a);
   case VP870_OP_ULE:
      return x86_op(c, X86_VPCMPEQD, x86_op(c, X86_VPMINUD, a, b), a);
   default:
      return x86_op(c, X86_VPCMPEQD, a, b);
   }
}

void
x86_compare(struct x86_compiler *c, enum vp870_opcode op, jit_ref a, jit_ref b,
            struct jit_value *result)
{
   enum {
      EQ = 0,
      LT = 1,
      LE = 2,
      NE = 4,
      GE = 5,
      GT = 6
   };
   enum {
      ORDERED_GE = 13,
      ORDERED_GT = 14
   };
   static const struct {
      uint8_t op, relation, mirrored;
   } rows[VP870_NUM_OPCODES] = {
      [VP870_OP_FLT] = {X86_VCMPPS, LT, ORDERED_GT},
      [VP870_OP_FLE] = {X86_VCMPPS, LE, ORDERED_GE},
      [VP870_OP_FEQ] = {X86_VCMPPS, EQ, EQ},
      [VP870_OP_FNE] = {X86_VCMPPS, NE, NE},
      [VP870_OP_DLT] = {X86_VCMPPD, LT, ORDERED_GT},
      [VP870_OP_DLE] = {X86_VCMPPD, LE, ORDERED_GE},
      [VP870_OP_DEQ] = {X86_VCMPPD, EQ, EQ},
      [VP870_OP_DNE] = {X86_VCMPPD, NE, NE},
      [VP870_OP_ILT] = {X86_VPCMPD, LT, GT},
      [VP870_OP_ILE] = {X86_VPCMPD, LE, GE},
      [VP870_OP_ULT] = {X86_VPCMPUD, LT, GT},
      [VP870_OP_ULE] = {X86_VPCMPUD, LE, GE},
      [VP870_OP_IEQ] = {X86_VPCMPD, EQ, EQ},
      [VP870_OP_INE] = {X86_VPCMPD, NE, NE},
   };
   jit_ref *mask = &result->part[c->base.ir.part];

   if (!c->evex && x86_has_flag(rows[op].op, X86_EVEX_ONLY))
      *mask = compare_vector_integers(c, op, a, b, &result->inverted);
   else if (x86_node(c, a)->kind == JIT_HOME)
      *mask = compare_op(c, rows[op].op, b, a, rows[op].mirrored);
   else
      *mask = compare_op(c, rows[op].op, a, b, rows[op].relation);
}

struct jit_value
x86_read_predicate(struct x86_compiler *c, struct vp870_operand operand)
{
   return operand.file == VP870_FILE_LITERAL
             ? literal_predicate(c, operand.value)
             : x86_read(c, operand);
}

static bool
is_boolean(const struct x86_compiler *c, struct jit_value number)
{
   return jit_has_fact(&c->base.ir,
                       number.scalar ? number.scalar : number.part[0],
                       JIT_IS_BOOLEAN);
}

/* The mask of a number that is all ones or zero. */
static jit_ref
boolean_mask(struct x86_compiler *c, struct jit_value boolean)
{
   if (!c->evex)
      return x86_as_vector(c, boolean);
   if (boolean.scalar)
      return mask_from_bits(c, boolean.scalar);

   const struct jit_node *node = x86_node(c, boolean.part[0]);
   return node->kind == JIT_PURE && node->op == X86_VPMOVM2D
             ? node->src[0]
             : x86_convert(c, X86_VPMOVD2M, JIT_MASK, c->width,
                           boolean.part[0]);
}

struct jit_value
x86_read_condition(struct x86_compiler *c, struct vp870_operand operand)
{
   const struct jit_value value = x86_read(c, operand);
   struct jit_value result = {0};

   if (operand.file == VP870_FILE_PREDICATE)
      return value;
   if (literal_of(c, value))
      return literal_predicate(c, literal_of(c, value)->imm ? ~0u : 0);

   x86_foreach_part(c, part)
   {
      if (is_boolean(c, value)) {
         result.part[part] = boolean_mask(c, value);
      } else {
         const jit_ref vector = x86_as_vector(c, value);

         x86_compare(c, VP870_OP_INE, vector, x86_literal(c, 0), &result);
      }
   }
   return result;
}

void
x86_write_condition(struct x86_compiler *c, struct vp870_operand dest,
                    struct jit_value predicate)
{
   if (dest.file == VP870_FILE_PREDICATE) {
      x86_write(c, dest, predicate);
      return;
   }

   jit_ref vector = x86_mask(c, predicate);
   if (c->evex)
      vector = x86_op(c, X86_VPMOVM2D, vector, 0);

   x86_assume(c, vector, JIT_IS_BOOLEAN);
   x86_write(c, dest,
             (struct jit_value){.part = {vector, c->evex ? 0 : vector}});
}

static struct jit_value
unballot(struct x86_compiler *c, struct jit_value bits)
{
   if (literal_of(c, bits))
      return literal_predicate(c, literal_of(c, bits)->imm);

   struct jit_value result = {0};

   if (bits.scalar || !is_boolean(c, bits))
      result.scalar = x86_scalar_op(c, X86_MOVZX_16, x86_as_scalar(c, bits), 0);
   if (is_boolean(c, bits)) {
      x86_foreach_part(c, part) result.part[part] = boolean_mask(c, bits);
   }
   return result;
}

void
x86_select_predicate(struct x86_compiler *c, const struct vp870_instr *instr)
{
   if (instr->op == VP870_OP_UNBALLOT) {
      x86_write(c, instr->dest[0], unballot(c, x86_read(c, instr->src[0])));
      return;
   }

   struct jit_value a = x86_read_predicate(c, instr->src[0]);
   const struct jit_value b =
      x86_read_predicate(c, instr->src[instr->num_srcs - 1]);

   switch (instr->op) {
   case VP870_OP_PAND:
      a = x86_mask_and(c, a, b);
      break;
   case VP870_OP_PANDN:
      a = x86_mask_and(c, a, complement(c, b));
      break;
   case VP870_OP_POR:
      a = complement(c, a);
      a = complement(c, x86_mask_and(c, a, complement(c, b)));
      break;
   case VP870_OP_PXOR:
      a = exclusive_or(c, a, b);
      break;
   case VP870_OP_BALLOT:
      a = (struct jit_value){x86_ballot(c, a)};
      break;
   default:
      break;
   }
   x86_write(c, instr->dest[0], a);
}

/* The test sets the zero flag if no lane is set, and the carry flag if all are.
 */
struct jit_node
x86_test_masks(struct x86_compiler *c, struct jit_value predicate, bool if_any)
{
   const enum x86_condition if_none =
      predicate.inverted ? X86_BELOW : X86_EQUAL;
   struct jit_node test = {
      .op = X86_KORTESTW,
      .condition = if_none ^ if_any,
      .src = {predicate.part[0], predicate.part[0]},
   };

   if (!c->evex) {
      c->base.ir.part = 1;
      test.op = X86_VTESTPS;
      test.width = c->width;
      test.src[0] = x86_op(c, predicate.inverted ? X86_VPAND : X86_VPOR,
                           predicate.part[0], predicate.part[1]);
      test.src[1] = predicate.inverted ? x86_literal(c, ~0u) : test.src[0];
      c->base.ir.part = 0;
   }
   return test;
}

enum jit_outcome
jit_target_test(struct jit_compiler *base, struct vp870_operand condition,
                bool if_any, struct jit_node *test)
{
   struct x86_compiler *c = x86_compiler(base);
   const struct jit_value value = x86_read(c, condition);

   if (literal_of(c, value))
      return !literal_of(c, value)->imm == !if_any ? JIT_TAKEN : JIT_NOT_TAKEN;

   if (value.scalar || condition.file != VP870_FILE_PREDICATE) {
      *test =
         x86_branch_test(x86_test_not_zero(c, x86_as_scalar(c, value)), if_any);
   } else {
      *test = x86_test_masks(c, value, if_any);
   }
   return JIT_TESTED;
}
