/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects the instructions that leave host code: subroutine calls, and the rare
 * opcodes that the interpreter runs. Both pass values through the frame.
 */

#include "x86_target.h"

static struct x86_address
frame_address(const struct x86_compiler *c, struct vp870_operand reg)
{
   return x86_address(
      c->frame, reg.file == VP870_FILE_VECTOR   ? X86_IN_FRAME(v[reg.value])
                : reg.file == VP870_FILE_SCALAR ? X86_IN_FRAME(s[reg.value])
                                                : X86_IN_FRAME(p[reg.value]));
}

static void
store_reg(struct x86_compiler *c, struct vp870_operand reg,
          struct jit_value value)
{
   const struct x86_address address = frame_address(c, reg);

   if (reg.file == VP870_FILE_PREDICATE) {
      x86_store(c, X86_MOV_TO16, X86_DWORD, address, x86_ballot(c, value));
   } else if (reg.file == VP870_FILE_SCALAR) {
      x86_store(c, X86_MOV_TO, X86_DWORD, address, x86_as_scalar(c, value));
   } else {
      x86_foreach_part(c, part)
      {
         x86_store(c, X86_VMOVUPS_TO, c->width, x86_part_address(c, address),
                   x86_as_vector(c, value));
      }
   }
}

/* The loads carry the number of the latest call in their unused immediate. */
static struct jit_value
load_reg(struct x86_compiler *c, struct vp870_operand reg)
{
   const struct x86_address address = frame_address(c, reg);
   struct jit_value value = {0};

   if (reg.file == VP870_FILE_SCALAR)
      return (struct jit_value){
         x86_load(c, JIT_LOAD, X86_MOV, X86_DWORD, address)};

   x86_foreach_part(c, part)
   {
      value.part[part] = x86_load(c, JIT_LOAD, X86_VMOVUPS, c->width,
                                  x86_part_address(c, address));
      jit_node(&c->base.ir, value.part[part])->imm = c->num_calls;
   }
   return value;
}

static void
leave(struct x86_compiler *c, enum x86_op op, int32_t offset)
{
   jit_cut(&c->base.ir);
   x86_append_node(
      c, &(struct jit_node){.op = op, .kind = JIT_EFFECT, .offset = offset});
   jit_cut(&c->base.ir);
}

/* Staged scalars and predicates lie above the call registers. */
static struct vp870_operand
staging_reg(enum vp870_file file, unsigned index)
{
   const unsigned first = file == VP870_FILE_VECTOR ? JIT_FIRST_STAGING_REG
                                                    : JIT_FIRST_STAGING_SCALAR;

   return (struct vp870_operand){file, first + index};
}

void
x86_select_interpreted(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const char *letters = vp870_opcode_infos[instr->op].srcs;
   struct vp870_instr staged = *instr;

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      const enum vp870_file file = instr->src[s].file;

      if (file == VP870_FILE_LITERAL)
         continue;

      staged.src[s] =
         staging_reg(letters[s] == 'p' ? VP870_FILE_PREDICATE
                     : file == VP870_FILE_VECTOR || file == VP870_FILE_PRIMITIVE
                        ? VP870_FILE_VECTOR
                        : VP870_FILE_SCALAR,
                     s);
      store_reg(c, staged.src[s], x86_read(c, instr->src[s]));
   }
   for (unsigned d = 0; d < instr->num_dests; d++)
      staged.dest[d] = staging_reg(instr->dest[d].file, VP870_MAX_SRCS + d);

   leave(c, X86_INTERPRET, x86_add_to_pool(c, &staged, sizeof(staged)));

   for (unsigned d = 0; d < instr->num_dests; d++)
      x86_write(c, instr->dest[d], load_reg(c, staged.dest[d]));
}

static struct vp870_operand
call_vector(unsigned index)
{
   return (struct vp870_operand){VP870_FILE_VECTOR,
                                 VP870_CALL_VECTOR_BASE + index};
}

/* Whether the frame still has the value that a register was given from it: at
 * launch, or by the last call on the way here.
 */
static bool
is_unchanged(struct x86_compiler *c, struct vp870_operand reg,
             struct jit_value value)
{
   bool unchanged = true;

   x86_foreach_part(c, part)
   {
      const struct jit_node *node = x86_node(c, value.part[part]);

      unchanged &=
         node->src[JIT_SRC_BASE] == c->frame &&
         node->offset == x86_part_address(c, frame_address(c, reg)).offset &&
         (node->op == X86_HOME_VECTOR ||
          (node->imm == c->num_calls && node->scope == c->base.ir.scope));
   }
   return unchanged;
}

void
x86_select_call(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const struct vp870_operand number = staging_reg(VP870_FILE_SCALAR, 0);
   struct vp870_operand reg = {VP870_FILE_PREDICATE, VP870_CALL_PREDICATE};

   store_reg(c, number, x86_read(c, instr->src[0]));
   store_reg(c, reg, x86_read(c, reg));

   for (unsigned i = 0; i < VP870_CALL_SCALAR_COUNT; i++) {
      reg =
         (struct vp870_operand){VP870_FILE_SCALAR, VP870_CALL_SCALAR_BASE + i};
      store_reg(c, reg, x86_read(c, reg));
   }
   for (unsigned i = 0; i < VP870_CALL_VECTOR_COUNT; i++) {
      const struct jit_value value = x86_read(c, call_vector(i));

      if (!is_unchanged(c, call_vector(i), value))
         store_reg(c, call_vector(i), value);
   }

   leave(c, X86_SUBROUTINE, frame_address(c, number).offset);
   c->num_calls++;

   for (unsigned i = 0; i < VP870_CALL_VECTOR_COUNT; i++)
      x86_write(c, call_vector(i), load_reg(c, call_vector(i)));
}

/* A result that is another call register's old value has its home there, so it
 * is copied out before anything is stored.
 */
static void
store_results(struct x86_compiler *c)
{
   struct jit_value results[VP870_CALL_VECTOR_COUNT];
   unsigned changed = 0;

   for (unsigned i = 0; i < VP870_CALL_VECTOR_COUNT; i++) {
      results[i] = x86_read(c, call_vector(i));
      if (is_unchanged(c, call_vector(i), results[i]))
         continue;

      changed |= BITFIELD_BIT(i);
      for (unsigned part = 0; part < c->base.num_parts; part++) {
         const struct jit_node *node = x86_node(c, results[i].part[part]);

         if (node->op == X86_HOME_VECTOR &&
             node->src[JIT_SRC_BASE] == c->frame) {
            results[i].part[part] =
               x86_load(c, JIT_LOAD, X86_VMOVUPS, c->width,
                        x86_address(c->frame, node->offset));
         }
      }
   }

   jit_cut(&c->base.ir);
   u_foreach_bit (i, changed)
      store_reg(c, call_vector(i), results[i]);
}

void
jit_target_end_program(struct jit_compiler *base)
{
   if (base->program->info.stage == VP870_STAGE_SUBROUTINE)
      store_results(x86_compiler(base));

   leave(x86_compiler(base), X86_END, 0);
}
