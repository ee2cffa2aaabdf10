/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Appends to a program, optimising as it goes: an instruction that can be
 * simplified, or whose result is already there, is never made.
 *
 * A result is a scalar when all of its sources are, so callers do not choose
 * register files.
 */

#pragma once

#include "compiler/vp870_ir.h"

struct vp870_builder {
   struct vp870_ir *ir;
   struct set *known; /* the movable nodes, by opcode and sources */
   struct vp870_node *scope;
   uint32_t run; /* counts the stretches that have no way in but their start */

   /* The variables of the registers that parts share, numbered from one. */
   uint32_t fixed[VP870_FILE_PREDICATE + 1][VP870_FIRST_FREE_VECTOR];
};

void vp870_builder_init(struct vp870_builder *b, struct vp870_ir *ir);

/* Appends an instruction, or finds its equal if it is movable. The caller sets
 * all but the destinations, which are in the result.
 */
struct vp870_node *vp870_emit(struct vp870_builder *b,
                              struct vp870_instr *instr, bool movable);

/* An instruction with one result and as many of the sources as it takes. */
vp870_value vp870_op3(struct vp870_builder *b, enum vp870_opcode op,
                      vp870_value x, vp870_value y, vp870_value z);

static inline vp870_value
vp870_op2(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
          vp870_value y)
{
   return vp870_op3(b, op, x, y, vp870_imm(0));
}

static inline vp870_value
vp870_op1(struct vp870_builder *b, enum vp870_opcode op, vp870_value x)
{
   return vp870_op2(b, op, x, vp870_imm(0));
}

/* Shorthands, for functions whose builder is `b`. */
#define OP0(op)          OP1(op, vp870_imm(0))
#define OP1(op, x)       vp870_op1(b, VP870_OP_##op, x)
#define OP2(op, x, y)    vp870_op2(b, VP870_OP_##op, x, y)
#define OP3(op, x, y, z) vp870_op3(b, VP870_OP_##op, x, y, z)
#define OPI(op, x, bits) OP2(op, x, vp870_imm(bits))
#define OPF(op, x, real) OP2(op, x, vp870_immf(real))
#define NOT(x)           OPI(IXOR, x, ~0u)

/* A condition as a predicate operand. */
vp870_value vp870_lanes(struct vp870_builder *b, vp870_value condition);

/* Whether `lanes` has any lane, as a scalar condition. */
vp870_value vp870_any(struct vp870_builder *b, vp870_value lanes);

/* `sel` between conditions. */
vp870_value vp870_select_condition(struct vp870_builder *b, vp870_value which,
                                   vp870_value x, vp870_value y);

/* A control instruction. The condition is ignored by those that take none. */
void vp870_control(struct vp870_builder *b, enum vp870_opcode op,
                   vp870_value condition);

vp870_value vp870_fixed_variable(struct vp870_builder *b, enum vp870_file file,
                                 unsigned index);
vp870_value vp870_read(struct vp870_builder *b, vp870_value variable);
void vp870_write(struct vp870_builder *b, vp870_value variable,
                 vp870_value value);

/* The instruction that defines `v` if it has that opcode, or NULL. */
static inline const struct vp870_instr *
vp870_match(const struct vp870_builder *b, vp870_value v, enum vp870_opcode op)
{
   const struct vp870_node *def =
      vp870_is_reg(v) ? vp870_reg(b->ir, v)->def : NULL;

   return def && def->instr.op == op ? &def->instr : NULL;
}

/* Whether `v` is `op` of something, which goes to `x`, and that literal. */
static inline bool
vp870_match_imm(const struct vp870_builder *b, vp870_value v,
                enum vp870_opcode op, uint32_t bits, vp870_value *x)
{
   const struct vp870_instr *instr = vp870_match(b, v, op);

   if (!instr || !vp870_is(instr->src[1], bits))
      return false;

   *x = instr->src[0];
   return true;
}

static inline uint32_t
vp870_nonzero_bits(const struct vp870_builder *b, vp870_value v)
{
   return vp870_is_imm(v)   ? v.value
          : vp870_is_reg(v) ? vp870_reg(b->ir, v)->nonzero
                            : ~0u;
}

/* The bits that the instruction's result may have set. */
uint32_t vp870_result_bits(const struct vp870_builder *b,
                           const struct vp870_instr *instr);

/* Finds a cheaper way to exactly the same result. May swap the sources. */
bool vp870_simplify(struct vp870_builder *b, enum vp870_opcode op,
                    vp870_value *src, vp870_value *result);

/* Functions that the machine lacks. */
vp870_value vp870_exp2(struct vp870_builder *b, vp870_value x);
vp870_value vp870_log2(struct vp870_builder *b, vp870_value x);
vp870_value vp870_pow(struct vp870_builder *b, vp870_value x, vp870_value y);
vp870_value vp870_sin(struct vp870_builder *b, vp870_value x);
vp870_value vp870_cos(struct vp870_builder *b, vp870_value x);
vp870_value vp870_u2f(struct vp870_builder *b, vp870_value x);
vp870_value vp870_f2u(struct vp870_builder *b, vp870_value x);
