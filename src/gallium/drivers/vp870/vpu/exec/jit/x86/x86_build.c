/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Builders for x86 nodes, constants and addresses. */

#include <math.h>

#include "x86_target.h"

#include "util/u_math.h"

static bool
commutes(const struct x86_compiler *c, const struct jit_node *node)
{
   if (x86_has_flag(node->op, X86_SWAPS))
      return true;

   return x86_has_flag(node->op, X86_SWAPS_NUMBERS) &&
          ((x86_node(c, node->src[0])->facts |
            x86_node(c, node->src[1])->facts) &
           JIT_IS_NUMBER);
}

jit_ref
x86_append_node(struct x86_compiler *c, struct jit_node *node)
{
   if (node->kind == JIT_PINNED)
      node->kind = JIT_PURE;
   if (commutes(c, node))
      node->facts |= JIT_COMMUTES;
   for (unsigned s = 0; s < JIT_SRC_MASK; s++)
      node->facts |= x86_node(c, node->src[s])->facts & JIT_IS_IRREGULAR;

   return jit_add(&c->base.ir, node);
}

jit_ref
x86_add_at(struct x86_compiler *c, struct jit_node *node,
           struct x86_address address)
{
   node->src[JIT_SRC_BASE] = address.base;
   node->src[JIT_SRC_INDEX] = address.index;
   node->scale = address.scale;
   node->offset = address.offset;
   return x86_append_node(c, node);
}

jit_ref
x86_assume(struct x86_compiler *c, jit_ref ref, unsigned facts)
{
   jit_node(&c->base.ir, ref)->facts |= facts;
   return ref;
}

uint32_t
x86_add_to_pool(struct x86_compiler *c, const void *data, size_t size)
{
   const uint32_t end = c->pool.size;
   const uint32_t offset = align(end, MIN2(util_next_power_of_two(size), 64));
   uint8_t *bytes = vp870_arena_grow(&c->pool, offset + size - end);

   memset(bytes, 0, offset - end);
   memcpy(bytes + offset - end, data, size);
   return offset;
}

jit_ref
x86_home(struct x86_compiler *c, enum x86_op op, jit_ref base, int32_t offset)
{
   struct jit_node node = {
      .op = op,
      .kind = JIT_HOME,
      .cls = op >= X86_HOME_SPLAT ? JIT_VECTOR : JIT_SCALAR,
   };

   return x86_add_at(c, &node, x86_address(base, offset));
}

/* The emitter gives a literal its place in the pool, if it is still needed. */
static jit_ref
literal_home(struct x86_compiler *c, enum x86_op op, uint32_t value)
{
   struct jit_node node = {
      .op = op,
      .kind = JIT_HOME,
      .cls = op == X86_HOME_IMMEDIATE ? JIT_SCALAR : JIT_VECTOR,
      .imm = value,
      .src[JIT_SRC_BASE] = c->image,
      .facts = JIT_IS_LITERAL | (isnan(uif(value)) ? 0 : JIT_IS_NUMBER) |
               (value + 1 <= 1 ? JIT_IS_BOOLEAN : 0),
   };

   return x86_append_node(c, &node);
}

jit_ref
x86_immediate(struct x86_compiler *c, uint32_t value)
{
   return literal_home(c, X86_HOME_IMMEDIATE, value);
}

jit_ref
x86_literal(struct x86_compiler *c, uint32_t value)
{
   return literal_home(c, c->evex ? X86_HOME_SPLAT : X86_HOME_VECTOR, value);
}

jit_ref
x86_constant(struct x86_compiler *c, const uint32_t *lanes)
{
   const size_t size = c->part_lanes * sizeof(*lanes);

   lanes += c->base.ir.part * c->part_lanes;
   if (!memcmp(lanes, lanes + 1, size - sizeof(*lanes)))
      return x86_literal(c, lanes[0]);

   util_dynarray_foreach (&c->constants_made, jit_ref, made) {
      if (!memcmp((char *)c->pool.data + x86_node(c, *made)->offset, lanes,
                  size))
         return *made;
   }

   const jit_ref home =
      x86_home(c, X86_HOME_VECTOR, c->image, x86_add_to_pool(c, lanes, size));
   vp870_arena_append(&c->constants_made, jit_ref, home);
   return home;
}

jit_ref
x86_quad_constant(struct x86_compiler *c, const uint32_t *quad)
{
   uint32_t lanes[VP870_LANES];

   for (unsigned i = 0; i < VP870_LANES; i++)
      lanes[i] = quad[i % 4];
   return x86_constant(c, lanes);
}

/* An instruction that cannot broadcast gets its literals at full width. */
static jit_ref
widen_literal(struct x86_compiler *c, enum x86_op op, jit_ref ref)
{
   if (!c->evex || x86_has_flag(op, X86_SPLAT) ||
       !jit_has_fact(&c->base.ir, ref, JIT_IS_LITERAL))
      return ref;

   return literal_home(c, X86_HOME_VECTOR, x86_node(c, ref)->imm);
}

jit_ref
x86_op3(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b,
        jit_ref third, uint32_t imm)
{
   struct jit_node node = {
      .op = op,
      .cls = JIT_VECTOR,
      .width = c->width,
      .imm = imm,
      .src = {a, widen_literal(c, op, b), third},
   };

   return x86_append_node(c, &node);
}

jit_ref
x86_op_imm(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b,
           uint32_t imm)
{
   return x86_op3(c, op, a, b, 0, imm);
}

jit_ref
x86_convert(struct x86_compiler *c, enum x86_op op, enum jit_class cls,
            enum x86_width width, jit_ref a)
{
   return x86_append_node(
      c, &(struct jit_node){.op = op, .cls = cls, .width = width, .src = {a}});
}

jit_ref
x86_scalar_op(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b)
{
   if (op == X86_ADD && jit_is_literal(&c->base.ir, b, 0))
      return a;
   if (op == X86_ADD &&
       (x86_node(c, a)->facts & x86_node(c, b)->facts & JIT_IS_LITERAL))
      return x86_immediate(c, x86_node(c, a)->imm + x86_node(c, b)->imm);

   return x86_append_node(
      c, &(struct jit_node){.op = op, .cls = JIT_SCALAR, .src = {a, b}});
}

jit_ref
x86_scalar_shift(struct x86_compiler *c, enum x86_op op, jit_ref a,
                 unsigned count)
{
   return x86_append_node(c, &(struct jit_node){.op = op,
                                                .cls = JIT_SCALAR,
                                                .imm = count,
                                                .src = {a}});
}

static struct jit_node
test_node(enum x86_op op, struct x86_test test)
{
   return (struct jit_node){
      .op = op,
      .condition = test.condition,
      .src = {test.a, test.b},
   };
}

jit_ref
x86_scalar_select(struct x86_compiler *c, struct x86_test test, jit_ref if_true,
                  jit_ref if_false)
{
   struct jit_node node = test_node(X86_SELECT, test);

   node.cls = JIT_SCALAR;
   node.src[2] = if_true;
   node.src[3] = if_false;
   return x86_append_node(c, &node);
}

jit_ref
x86_scalar_set(struct x86_compiler *c, struct x86_test test)
{
   struct jit_node node = test_node(X86_SET, test);

   node.cls = JIT_SCALAR;
   node.facts = JIT_IS_BOOLEAN;
   return x86_append_node(c, &node);
}

struct x86_test
x86_test_not_zero(struct x86_compiler *c, jit_ref scalar)
{
   const struct jit_node *node = x86_node(c, scalar);

   if (node->kind == JIT_PURE && node->op == X86_SET)
      return (struct x86_test){node->condition, node->src[0], node->src[1]};

   return (struct x86_test){X86_NOT_EQUAL, scalar, x86_immediate(c, 0)};
}

struct jit_node
x86_branch_test(struct x86_test test, bool holds)
{
   test.condition ^= !holds;
   return test_node(X86_CMP, test);
}

jit_ref
x86_load(struct x86_compiler *c, enum jit_kind kind, enum x86_op op,
         enum x86_width width, struct x86_address address)
{
   struct jit_node node = {
      .op = op,
      .kind = kind,
      .cls = op == X86_KMOVW                ? JIT_MASK
             : x86_has_flag(op, X86_LEGACY) ? JIT_SCALAR
                                            : JIT_VECTOR,
      .width = width,
   };

   return x86_add_at(c, &node, address);
}

jit_ref
x86_pointer(struct x86_compiler *c, struct x86_address address)
{
   return x86_load(c, JIT_PURE, X86_LEA, X86_QWORD, address);
}

void
x86_store(struct x86_compiler *c, enum x86_op op, enum x86_width width,
          struct x86_address address, jit_ref value)
{
   struct jit_node node = {
      .op = op,
      .kind = JIT_EFFECT,
      .width = width,
      .src = {value},
   };

   x86_add_at(c, &node, address);
}

struct x86_address
x86_part_address(const struct x86_compiler *c, struct x86_address wave)
{
   return x86_advance(wave, c->base.ir.part * c->part_lanes * 4);
}
