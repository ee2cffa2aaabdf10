/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Encodes an allocated program, with the loads and stores of what is spilled.
 */

#include "compiler/vp870_ir.h"

/* A predicate travels to and from memory as a mask in this register. */
static const vp870_value mask_reg = {VP870_FILE_SCALAR,
                                     VP870_FIRST_FREE_SCALAR + VP870_MAX_SRCS};

static void
put(struct vp870_part *part, const struct vp870_instr *instr)
{
   if (!vp870_encode(&part->code, instr))
      vp870_arena_abandon(part->code.mem_ctx);

   part->stats.instructions++;
   part->stats.loops += instr->op == VP870_OP_LOOP;
}

static void
convert(struct vp870_part *part, enum vp870_opcode op, vp870_value dest,
        vp870_value src)
{
   put(part, &(struct vp870_instr){op, 1, 1, {dest}, {src}});
}

static void
fill(struct vp870_part *part, vp870_value reg, uint32_t offset)
{
   const bool is_predicate = reg.file == VP870_FILE_PREDICATE;
   const struct vp870_instr load = {
      .op = reg.file == VP870_FILE_VECTOR ? VP870_OP_LOADB : VP870_OP_LOAD,
      .num_dests = 1,
      .num_srcs = 3,
      .dest = {is_predicate ? mask_reg : reg},
      .src = {vp870_imm(VP870_DESC_SCRATCH), vp870_imm(offset), vp870_imm(0)},
   };

   put(part, &load);
   if (is_predicate)
      convert(part, VP870_OP_UNBALLOT, reg, mask_reg);
   part->stats.fills++;
}

static void
spill(struct vp870_part *part, vp870_value reg, uint32_t offset)
{
   const bool is_predicate = reg.file == VP870_FILE_PREDICATE;
   const bool is_vector = reg.file == VP870_FILE_VECTOR;
   const struct vp870_instr store = {
      .op = is_vector ? VP870_OP_STOREB : VP870_OP_STORE,
      .num_srcs = 5,
      .src = {vp870_imm(VP870_DESC_SCRATCH), vp870_imm(offset), vp870_imm(0),
              vp870_imm(is_vector ? VP870_ALL_LANES : 1),
              is_predicate ? mask_reg : reg},
   };

   if (is_predicate)
      convert(part, VP870_OP_BALLOT, mask_reg, reg);
   put(part, &store);
   part->stats.spills++;
}

static enum vp870_opcode
predicate_form(enum vp870_opcode op)
{
   switch (op) {
   case VP870_OP_MOV:
      return VP870_OP_PMOV;
   case VP870_OP_IAND:
      return VP870_OP_PAND;
   case VP870_OP_IANDN:
      return VP870_OP_PANDN;
   case VP870_OP_IOR:
      return VP870_OP_POR;
   case VP870_OP_IXOR:
      return VP870_OP_PXOR;
   default:
      return op;
   }
}

static void
narrow_lane_masks(struct vp870_instr *instr)
{
   const char *kinds = vp870_opcode_infos[instr->op].srcs;

   for (unsigned i = 0; kinds[i]; i++) {
      if (kinds[i] == 'p' && vp870_is_imm(instr->src[i]))
         instr->src[i].value &= VP870_ALL_LANES;
   }
}

/* The machine register of the instruction's source or destination `slot`. */
static uint32_t
machine_reg(const struct vp870_ir *ir, const struct vp870_location *locations,
            vp870_value v, unsigned slot)
{
   if (vp870_reg(ir, v)->fixed != VP870_NOT_FIXED)
      return vp870_reg(ir, v)->fixed;

   return locations[v.value].spilled ? vp870_first_spill_reg[v.file] + slot
                                     : locations[v.value].index;
}

void
vp870_assemble_part(const struct vp870_ir *ir,
                    const struct vp870_location *locations,
                    struct vp870_part *part)
{
   *part = (struct vp870_part){.scratch_bytes = ir->scratch_bytes};
   util_dynarray_init(&part->code, ir->memory);

   vp870_foreach_node (ir, node) {
      struct vp870_instr instr = node->instr;

      if (instr.num_dests && instr.dest[0].file == VP870_FILE_PREDICATE)
         instr.op = predicate_form(instr.op);
      narrow_lane_masks(&instr);

      vp870_foreach_src_reg (node, src) {
         const unsigned i = src - node->instr.src;

         instr.src[i].value = machine_reg(ir, locations, *src, i);
         if (locations[src->value].spilled)
            fill(part, instr.src[i], locations[src->value].index);
      }

      for (unsigned i = 0; i < instr.num_dests; i++)
         instr.dest[i].value = machine_reg(ir, locations, instr.dest[i], i);
      put(part, &instr);

      for (unsigned i = 0; i < instr.num_dests; i++) {
         const struct vp870_location *home =
            &locations[node->instr.dest[i].value];
         const unsigned first = VP870_FIRST_FREE_VECTOR + VP870_SPILL_REGS;

         if (home->spilled) {
            spill(part, instr.dest[i], home->index);
         } else if (instr.dest[i].file == VP870_FILE_VECTOR &&
                    home->index >= first + part->stats.registers) {
            part->stats.registers = home->index - first + 1;
         }
      }
   }
}
