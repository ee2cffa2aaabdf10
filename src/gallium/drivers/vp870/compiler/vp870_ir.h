/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The back end's form of a program, and the passes over it.
 *
 * It is one list of machine instructions on virtual registers. A register is
 * either a value, which one instruction defines, or a variable, which carries
 * values around loops, out of branches and between parts. Until coalescing,
 * only `mov` touches a variable.
 *
 * `mov` and the bitwise instructions also stand for their predicate forms. A
 * literal condition is all ones or zero.
 */

#pragma once

#include "compiler/vp870_compiler.h"
#include "support/vp870_arena.h"

typedef struct vp870_operand vp870_value;

struct vp870_node {
   struct vp870_instr instr;

   /* Its results are the same wherever it runs, and it has no other effect. */
   bool movable;

   /* A product that need not be rounded as written, and one that
    * an addition should absorb.
    */
   bool inexact, fusable;

   /* An if, else or loop whose block the builder has left. */
   bool closed;

   /* The if, else or loop that opens the innermost block around it. */
   struct vp870_node *scope;

   /* Set by vp870_ir_number(). The last two are for those that open a block:
    * where the whole construct starts, and where the block ends.
    */
   uint32_t position;
   uint32_t construct;
   uint32_t end;
};

#define VP870_NOT_FIXED UINT16_MAX

struct vp870_reg {
   struct vp870_node *def; /* NULL for a variable */
   enum vp870_file file;
   uint16_t fixed;   /* the machine register of a variable that parts share */
   uint32_t nonzero; /* the bits that may be set */

   /* What a variable holds, for as long as the builder stays in `run`. */
   vp870_value content;
   uint32_t run;
};

struct vp870_ir {
   void *memory; /* an arena */
   linear_ctx *linear;
   struct util_dynarray nodes; /* of struct vp870_node * */
   struct util_dynarray regs;  /* of struct vp870_reg */
   uint32_t scratch_bytes;
   bool optimise;
};

#define vp870_foreach_node(ir, node)                                           \
   for (struct vp870_node **node##_at = (ir)->nodes.data,                      \
                          **node##_end = node##_at + vp870_num_nodes(ir),      \
                          *node;                                               \
        node##_at < node##_end && (node = *node##_at); node##_at++)

#define vp870_foreach_reg_in(operands, count, operand)                         \
   for (vp870_value *operand = (operands); operand < (operands) + (count);     \
        operand++)                                                             \
      if (vp870_is_reg(*operand))

#define vp870_foreach_src_reg(node, operand)                                   \
   vp870_foreach_reg_in ((node)->instr.src, (node)->instr.num_srcs, operand)

#define vp870_foreach_dest(node, operand)                                      \
   vp870_foreach_reg_in ((node)->instr.dest, (node)->instr.num_dests, operand)

static inline vp870_value
vp870_imm(uint32_t bits)
{
   return (vp870_value){VP870_FILE_LITERAL, bits};
}

static inline vp870_value
vp870_immf(float number)
{
   return vp870_imm(fui(number));
}

static inline bool
vp870_is_imm(vp870_value v)
{
   return v.file == VP870_FILE_LITERAL;
}

static inline bool
vp870_same(vp870_value x, vp870_value y)
{
   return x.file == y.file && x.value == y.value;
}

static inline bool
vp870_is(vp870_value v, uint32_t bits)
{
   return vp870_same(v, vp870_imm(bits));
}

static inline bool
vp870_is_reg(vp870_value v)
{
   return v.file <= VP870_FILE_PREDICATE;
}

/* Whether lanes may differ. */
static inline bool
vp870_varies(vp870_value v)
{
   return v.file == VP870_FILE_VECTOR || v.file == VP870_FILE_PREDICATE ||
          v.file == VP870_FILE_PRIMITIVE;
}

static inline unsigned
vp870_num_nodes(const struct vp870_ir *ir)
{
   return util_dynarray_num_elements(&ir->nodes, struct vp870_node *);
}

static inline unsigned
vp870_num_regs(const struct vp870_ir *ir)
{
   return util_dynarray_num_elements(&ir->regs, struct vp870_reg);
}

static inline struct vp870_node **
vp870_nodes(const struct vp870_ir *ir)
{
   return ir->nodes.data;
}

static inline struct vp870_reg *
vp870_reg(const struct vp870_ir *ir, vp870_value v)
{
   return (struct vp870_reg *)ir->regs.data + v.value;
}

static inline bool
vp870_opens_block(enum vp870_opcode op)
{
   return op == VP870_OP_IF || op == VP870_OP_IFN || op == VP870_OP_ELSE ||
          op == VP870_OP_LOOP;
}

static inline bool
vp870_closes_block(enum vp870_opcode op)
{
   return op == VP870_OP_ELSE || op == VP870_OP_ENDIF || op == VP870_OP_ENDLOOP;
}

/* The program lasts as long as the arena. */
void vp870_ir_init(struct vp870_ir *ir, void *arena, bool optimise);

/* A zeroed array that lasts as long as the program. */
#define vp870_ir_array(ir, type, count)                                        \
   ((type *)vp870_arena_check(                                                 \
      (ir)->memory, linear_zalloc_array((ir)->linear, type, (count) + 1)))

struct vp870_node *vp870_ir_append(struct vp870_ir *ir,
                                   const struct vp870_instr *instr);
vp870_value vp870_ir_new_reg(struct vp870_ir *ir, enum vp870_file file,
                             struct vp870_node *def);

/* Removes the entries that a pass has set to NULL. */
void vp870_ir_compact(struct vp870_ir *ir);

/* Brings every node's position and scope up to date. */
void vp870_ir_number(struct vp870_ir *ir);

/* The positions between which a register must keep its contents. */
struct vp870_interval {
   uint32_t start, end;
};

/* Numbers the program, and gives an interval for each register. */
struct vp870_interval *vp870_ir_intervals(struct vp870_ir *ir);

/* Returns the broken rule, or NULL. */
const char *vp870_ir_validate(struct vp870_ir *ir);

/* The passes, in the order in which they run. */
void vp870_remove_dead_code(struct vp870_ir *ir);

struct vp870_hoist_options {
   unsigned first_word;     /* of the u file, for the results */
   unsigned end_descriptor; /* loads through earlier ones may move */
   unsigned min_instructions;
};

/* Moves what is the same for a whole draw to `preamble`, which shares the
 * program's memory. Returns the size of the u file in words.
 */
unsigned vp870_hoist(struct vp870_ir *ir, struct vp870_ir *preamble,
                     const struct vp870_hoist_options *options);

void vp870_sink(struct vp870_ir *ir);
void vp870_coalesce(struct vp870_ir *ir);
void vp870_tidy_flow(struct vp870_ir *ir);

struct vp870_location {
   bool spilled;
   uint32_t index; /* a machine register, or an offset in scratch memory */
};

/* After the fixed registers of each file come these, which hold the operands of
 * one instruction on their way from and to scratch memory.
 */
#define VP870_SPILL_REGS (VP870_MAX_SRCS + 1)

extern const unsigned vp870_first_spill_reg[VP870_FILE_PREDICATE + 1];

/* Gives a location for each register. */
struct vp870_location *vp870_allocate(struct vp870_ir *ir);

/* The code is in the program's arena. */
void vp870_assemble_part(const struct vp870_ir *ir,
                         const struct vp870_location *locations,
                         struct vp870_part *part);
