/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads operands, and moves numbers between scalar and vector registers. A form
 * is asked for wherever it is needed; the builder shares the repeats.
 */

#include "x86_target.h"

jit_ref
x86_as_scalar(struct x86_compiler *c, struct jit_value number)
{
   if (number.scalar)
      return number.scalar;

   const unsigned facts = x86_node(c, number.part[0])->facts & JIT_IS_BOOLEAN;
   return x86_assume(
      c, x86_convert(c, X86_VMOVD_TO, JIT_SCALAR, X86_XMM, number.part[0]),
      facts);
}

static jit_ref
splat(struct x86_compiler *c, jit_ref scalar)
{
   const struct jit_node *node = x86_node(c, scalar);
   const unsigned facts = node->facts & JIT_IS_BOOLEAN;

   if (node->facts & JIT_IS_LITERAL)
      return x86_literal(c, node->imm);
   if (node->kind == JIT_HOME)
      return x86_home(c, X86_HOME_SPLAT, node->src[JIT_SRC_BASE], node->offset);

   if (!c->evex)
      scalar = x86_convert(c, X86_VMOVD, JIT_VECTOR, X86_XMM, scalar);
   return x86_assume(
      c, x86_op(c, c->evex ? X86_VPBROADCASTD : X86_VBROADCASTSS, scalar, 0),
      facts);
}

jit_ref
x86_as_vector(struct x86_compiler *c, struct jit_value number)
{
   return number.part[0] ? number.part[c->base.ir.part]
                         : splat(c, number.scalar);
}

jit_ref
x86_load_quads(struct x86_compiler *c, enum jit_kind kind,
               const struct x86_address *quads)
{
   jit_ref vector = x86_load(c, kind, X86_VMOVUPS, X86_XMM, quads[0]);

   for (unsigned q = 1; q < c->part_lanes / 4; q++) {
      struct jit_node insert = {
         .op = X86_VINSERTF128,
         .kind = kind,
         .cls = JIT_VECTOR,
         .width = c->width,
         .imm = q,
         .src = {vector},
      };

      vector = x86_add_at(c, &insert, quads[q]);
   }
   return vector;
}

/* Four words of each quad's primitive are loaded at once, so that their
 * neighbours cost only a shuffle.
 */
static jit_ref
packed_primitive_word(struct x86_compiler *c, uint32_t word)
{
   const unsigned num_quads = c->part_lanes / 4;
   struct x86_address quads[4];

   for (unsigned q = 0; q < num_quads; q++) {
      const unsigned quad = c->base.ir.part * num_quads + q;
      const jit_ref primitive =
         x86_home(c, X86_HOME_POINTER, c->wave,
                  offsetof(struct vp870_fragment_wave, primitive[quad]));

      quads[q] = x86_address(primitive, word / 4 * X86_QUAD_BYTES);
   }
   return x86_op_imm(c, X86_VPSHUFD, x86_load_quads(c, JIT_PURE, quads), 0,
                     word % 4 * 0x55);
}

static bool
differs_by_quad(const struct x86_compiler *c, struct vp870_operand operand)
{
   return operand.file == VP870_FILE_PRIMITIVE &&
          c->base.shape == VP870_WAVE_PACKED;
}

struct jit_value
x86_read(struct x86_compiler *c, struct vp870_operand operand)
{
   struct jit_value value = {0};

   if (jit_is_register(operand))
      return jit_read_reg(&c->base, jit_reg_id(operand));

   if (operand.file == VP870_FILE_LITERAL) {
      value.scalar = x86_immediate(c, operand.value);
   } else if (differs_by_quad(c, operand)) {
      assert(!c->base.ir.part);
      x86_foreach_part(c, part) value.part[part] =
         packed_primitive_word(c, operand.value);
   } else {
      const jit_ref file = operand.file == VP870_FILE_UNIFORM    ? c->uniforms
                           : operand.file == VP870_FILE_CONSTANT ? c->constants
                                                                 : c->primitive;

      value.scalar = x86_home(c, X86_HOME_WORD, file, operand.value * 4);
   }
   return value;
}

jit_ref
x86_read_vector(struct x86_compiler *c, struct vp870_operand operand)
{
   if (differs_by_quad(c, operand))
      return packed_primitive_word(c, operand.value);
   if (operand.file == VP870_FILE_LITERAL)
      return x86_literal(c, operand.value);

   return x86_as_vector(c, x86_read(c, operand));
}

void
x86_write(struct x86_compiler *c, struct vp870_operand operand,
          struct jit_value value)
{
   c->base.regs[jit_reg_id(operand)] = value;
}

struct jit_value
jit_target_initial_value(struct jit_compiler *base, unsigned id)
{
   struct x86_compiler *c = x86_compiler(base);
   struct jit_value value = {0};

   if (!BITSET_TEST(base->launch_regs.ids, id)) {
      value.scalar = x86_immediate(c, 0);
   } else if (id >= VP870_FIRST_PREDICATE_ID) {
      const int32_t offset = X86_IN_FRAME(p[id - VP870_FIRST_PREDICATE_ID]);

      value.scalar = x86_load(c, JIT_PURE, X86_MOVZX_16, X86_DWORD,
                              x86_address(c->frame, offset));
   } else if (id >= VP870_FIRST_SCALAR_ID) {
      value.scalar = x86_home(c, X86_HOME_WORD, c->frame,
                              X86_IN_FRAME(s[id - VP870_FIRST_SCALAR_ID]));
   } else {
      for (unsigned part = 0; part < base->num_parts; part++) {
         value.part[part] = x86_home(c, X86_HOME_VECTOR, c->frame,
                                     X86_IN_FRAME(v[id][part * c->part_lanes]));
      }
   }
   return value;
}

struct jit_value
jit_target_phi_input(struct jit_compiler *base, unsigned id, bool in_vector)
{
   struct x86_compiler *c = x86_compiler(base);
   const struct jit_value value = jit_read_reg(base, id);
   const bool is_predicate = id >= VP870_FIRST_PREDICATE_ID;
   struct jit_value input = {0};

   if (id >= VP870_FIRST_SCALAR_ID && !is_predicate && !in_vector) {
      input.scalar = x86_as_scalar(c, value);
   } else {
      x86_foreach_part(c, part)
      {
         input.part[part] =
            is_predicate ? x86_mask(c, value) : x86_as_vector(c, value);
      }
   }
   return input;
}
