/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns the allocator's steps into instructions: picks each one's form for its
 * registers, stores spilled values, and puts moves on edges.
 */

#include "x86_emit.h"

#include "util/u_math.h"

static struct x86_rm
place_rm(const struct x86_emitter *e, struct jit_place place)
{
   if (place.reg != JIT_NO_REG)
      return x86_in_reg(place.reg);
   if (!place.home)
      return x86_at(X86_FRAME, (int32_t)place.offset - X86_FRAME_BIAS);

   const struct jit_node *home = x86_node(e->c, place.home);
   struct x86_rm rm =
      x86_at(x86_node(e->c, home->src[JIT_SRC_BASE])->reg, home->offset);

   rm.splat = home->op == X86_HOME_SPLAT;
   return rm;
}

static void
emit_move(struct x86_emitter *e, struct jit_place to, struct jit_place from)
{
   const struct jit_node *home = x86_node(e->c, from.home);
   const struct x86_rm dest = place_rm(e, to);

   if (to.reg == JIT_NO_REG) {
      x86_emit_transfer(e, from.reg, dest, true);
   } else if (home->op == X86_HOME_IMMEDIATE) {
      x86_emit_mov_imm(e, dest, home->imm);
   } else if (home->op == X86_HOME_WORD) {
      x86_emit_rm(e, X86_MOV, X86_DWORD, to.reg, place_rm(e, from));
   } else if (jit_is_literal(&e->c->base.ir, from.home, 0)) {
      x86_emit(e, &(struct x86_instr){X86_VPXOR, .reg = to.reg, .vvvv = to.reg,
                                      .rm = dest});
   } else {
      x86_emit_transfer(e, to.reg, place_rm(e, from), false);
   }
}

static void
copy_to(struct x86_emitter *e, int reg, struct x86_rm from)
{
   if (from.reg != reg)
      x86_emit_transfer(e, reg, from, false);
}

static struct x86_rm
operand_rm(const struct x86_emitter *e, const struct jit_node *node,
           const struct jit_step *step, unsigned operand)
{
   if (step->src[operand] != JIT_NO_REG)
      return x86_in_reg(step->src[operand]);
   if (node->src[operand])
      return place_rm(e, jit_memory_place(&e->c->base.ir, node->src[operand]));

   return (struct x86_rm){X86_NO_REG, step->src[JIT_SRC_BASE],
                          step->src[JIT_SRC_INDEX], node->scale,
                          .displacement = node->offset};
}

/* The second operand's node, if that is an immediate. */
static const struct jit_node *
immediate_operand(const struct x86_emitter *e, const struct jit_node *node)
{
   const struct jit_node *second = x86_node(e->c, node->src[1]);

   return second->op == X86_HOME_IMMEDIATE ? second : NULL;
}

static void
emit_compare(struct x86_emitter *e, const struct jit_node *node,
             const struct jit_step *step)
{
   if (immediate_operand(e, node)) {
      x86_emit_alu_imm(e, X86_CMP, X86_DWORD, x86_in_reg(step->src[0]),
                       immediate_operand(e, node)->imm);
   } else {
      x86_emit_rm(e, X86_CMP, X86_DWORD, step->src[0],
                  operand_rm(e, node, step, 1));
   }
}

static void
emit_select(struct x86_emitter *e, const struct jit_node *node,
            const struct jit_step *step)
{
   const bool holds_true = step->dest == step->src[2];

   emit_compare(e, node, step);
   if (!holds_true)
      copy_to(e, step->dest, x86_in_reg(step->src[3]));
   x86_emit(e, &(struct x86_instr){
                  X86_CMOVO, X86_QWORD, node->condition ^ holds_true,
                  step->dest, .rm = x86_in_reg(step->src[2 + holds_true])});
}

/* The pool's zeros stand in for a second register. */
static void
emit_set(struct x86_emitter *e, const struct jit_node *node,
         const struct jit_step *step)
{
   emit_compare(e, node, step);
   x86_emit_mov_imm(e, x86_in_reg(step->dest), ~0u);
   x86_emit(
      e, &(struct x86_instr){X86_CMOVO, X86_DWORD, node->condition ^ 1,
                             step->dest, .rm = x86_at(X86_IMAGE, X86_ZEROS)});
}

static void
emit_scalar_alu(struct x86_emitter *e, const struct jit_node *node,
                const struct jit_step *step)
{
   const struct jit_node *immediate = immediate_operand(e, node);
   const struct x86_rm a = x86_in_reg(step->src[0]);

   if (immediate && node->op == X86_ADD) {
      x86_emit_rm(e, X86_LEA, X86_DWORD, step->dest,
                  x86_at(a.reg, immediate->imm));
   } else if (immediate && node->op == X86_IMUL) {
      x86_emit(e, &(struct x86_instr){X86_IMUL_IMM, .reg = step->dest, .rm = a,
                                      .imm = immediate->imm});
   } else if (immediate) {
      copy_to(e, step->dest, a);
      x86_emit_alu_imm(e, node->op, X86_DWORD, x86_in_reg(step->dest),
                       immediate->imm);
   } else if (step->dest == step->src[1]) {
      x86_emit_rm(e, node->op, X86_DWORD, step->dest, a);
   } else {
      copy_to(e, step->dest, a);
      x86_emit_rm(e, node->op, X86_DWORD, step->dest,
                  operand_rm(e, node, step, 1));
   }
}

/* Every form here keeps the order a, b, c in which NaNs take precedence, but
 * for the one that the allocator allows only if a and b commute.
 */
static void
choose_fma_form(struct x86_emitter *e, const struct jit_node *node,
                const struct jit_step *step, struct x86_instr *instr)
{
   enum {
      FORM_132,
      FORM_213,
      FORM_231
   };
   const int8_t a = step->src[0], b = step->src[1], c = step->src[2];

   if (step->dest == c || (step->dest != a && step->dest != b)) {
      copy_to(e, step->dest, operand_rm(e, node, step, 2));
      instr->op += FORM_231;
      instr->vvvv = a;
      instr->rm = operand_rm(e, node, step, 1);
   } else if (step->dest == b || c == JIT_NO_REG) {
      instr->op += FORM_213;
      instr->vvvv = step->dest == b ? a : b;
      instr->rm = operand_rm(e, node, step, 2);
   } else {
      instr->vvvv = c;
      instr->rm = operand_rm(e, node, step, 1);
   }
}

/* A gather takes all lanes, into a register cleared to end its history. */
static void
prepare_gather(struct x86_emitter *e, struct x86_instr *instr)
{
   const int all = e->c->evex ? X86_GATHER_MASK : X86_GATHER_VECTOR;
   const int any = e->c->evex ? X86_K0 : all;

   x86_emit(
      e, &(struct x86_instr){e->c->evex ? X86_KXNORW : X86_VPCMPEQD, X86_YMM,
                             .reg = all, .vvvv = any, .rm = x86_in_reg(any)});
   x86_emit(
      e, &(struct x86_instr){X86_VPXOR, .reg = instr->reg, .vvvv = instr->reg,
                             .rm = x86_in_reg(instr->reg)});
   *(e->c->evex ? &instr->mask : &instr->vvvv) = all;

   /* Bochs 2.7, which tests this code, refuses an index past register 15. */
   if (instr->rm.index > X86_GATHER_VECTOR) {
      copy_to(e, X86_GATHER_VECTOR, x86_in_reg(instr->rm.index));
      instr->rm.index = X86_GATHER_VECTOR;
   }
}

static void
emit_instr(struct x86_emitter *e, const struct jit_node *node,
           const struct jit_step *step)
{
   const enum x86_form form = x86_form(node->op);
   const bool is_masked = node->src[JIT_SRC_MASK];
   struct x86_instr instr = {
      .op = node->op,
      .width = node->width,
      .reg = step->dest,
      .mask = is_masked ? step->src[JIT_SRC_MASK] : 0,
      .zeroing = is_masked && node->condition == X86_ZEROING,
      .imm = node->imm,
   };

   if (is_masked && node->src[2] && form != X86_FORM_FMA)
      copy_to(e, step->dest, x86_in_reg(step->src[2]));

   switch (form) {
   case X86_FORM_GATHER:
   case X86_FORM_RM:
      instr.rm = operand_rm(e, node, step, 0);
      if (form == X86_FORM_GATHER)
         prepare_gather(e, &instr);
      break;
   case X86_FORM_RVMR:
      instr.imm = (step->src[2] - X86_VECTOR0) << 4;
      FALLTHROUGH;
   case X86_FORM_RVM:
      instr.vvvv = step->src[0];
      instr.rm = operand_rm(e, node, step, 1);
      break;
   case X86_FORM_RMV:
      instr.rm = x86_in_reg(step->src[0]);
      instr.vvvv = step->src[1];
      break;
   case X86_FORM_MR:
   case X86_FORM_STORE:
      instr.reg = step->src[0];
      instr.vvvv = node->src[1] ? step->src[1] : 0;
      instr.rm =
         node->cls ? x86_in_reg(step->dest) : operand_rm(e, node, step, 2);
      break;
   case X86_FORM_SHIFT:
      instr.rm = operand_rm(e, node, step, 0);
      if (node->cls == JIT_SCALAR) {
         copy_to(e, step->dest, instr.rm);
         instr.rm = x86_in_reg(step->dest);
      } else {
         instr.vvvv = step->dest;
      }
      break;
   case X86_FORM_TERNARY:
      copy_to(e, step->dest, x86_in_reg(step->src[0]));
      instr.vvvv = step->src[1];
      instr.rm = operand_rm(e, node, step, 2);
      break;
   case X86_FORM_FMA:
      choose_fma_form(e, node, step, &instr);
      break;
   case X86_FORM_TEST:
      instr.reg = step->src[0];
      instr.rm = operand_rm(e, node, step, 1);
      break;
   default:
      unreachable("not one instruction");
   }
   x86_emit(e, &instr);
}

static void
emit_node(struct x86_emitter *e, const struct jit_node *node,
          const struct jit_step *step)
{
   if (node->op == X86_SELECT)
      emit_select(e, node, step);
   else if (node->op == X86_SET)
      emit_set(e, node, step);
   else if (node->op == X86_CMP)
      emit_compare(e, node, step);
   else if (x86_form(node->op) == X86_FORM_ALU)
      emit_scalar_alu(e, node, step);
   else if (x86_form(node->op) == X86_FORM_SEQUENCE)
      x86_emit_sequence(e, node, step);
   else
      emit_instr(e, node, step);
}

static void
store_if_spilled(struct x86_emitter *e, jit_ref value, int reg)
{
   if (x86_node(e->c, value)->spilled) {
      emit_move(e, jit_memory_place(&e->c->base.ir, value),
                (struct jit_place){.reg = reg});
   }
}

static void
emit_label(struct x86_emitter *e, uint32_t index)
{
   const struct jit_label *label = jit_label(&e->c->base.ir, index);
   const struct jit_state *state = jit_state(e->allocation, label->state);

   x86_place_label(e, index);
   for (int reg = 0; reg < JIT_MAX_REGS && label->num_phis; reg++) {
      if (state->holds[reg] - label->first_phi < label->num_phis)
         store_if_spilled(e, state->holds[reg], reg);
   }
}

/* A conditional edge whose moves are kept out of line. */
struct detour {
   uint32_t label;
   const struct jit_edge *edge;
};

struct edges {
   struct util_dynarray moves, detours;
};

static void
emit_moves(struct x86_emitter *e, const struct util_dynarray *moves)
{
   util_dynarray_foreach (moves, struct jit_move, move)
      emit_move(e, move->to, move->from);
}

/* `next` is the node that follows, if any. */
static void
emit_edge(struct x86_emitter *e, struct edges *edges,
          const struct jit_node *node, const struct jit_node *next)
{
   const struct jit_ir *ir = &e->c->base.ir;
   const struct jit_edge *edge = jit_edge(ir, node->link);

   jit_find_edge_moves(&e->c->base, e->allocation, edge, &edges->moves);

   if (node->kind == JIT_JUMP) {
      emit_moves(e, &edges->moves);
      if (!next || next->kind != JIT_LABEL || next->link != edge->label)
         x86_emit_jump(e, X86_ALWAYS, edge->label);
   } else if (!edges->moves.size) {
      x86_emit_jump(e, node->condition, edge->label);
   } else if (jit_label(ir, edge->label)->is_loop) {
      const uint32_t not_taken = x86_new_label(e);

      x86_emit_jump(e, node->condition ^ 1, not_taken);
      emit_moves(e, &edges->moves);
      x86_emit_jump(e, X86_ALWAYS, edge->label);
      x86_place_label(e, not_taken);
   } else {
      const struct detour detour = {x86_new_label(e), edge};

      x86_emit_jump(e, node->condition, detour.label);
      vp870_arena_append(&edges->detours, struct detour, detour);
   }
}

static void
emit_steps(struct x86_emitter *e)
{
   const struct jit_ir *ir = &e->c->base.ir;
   const struct jit_step *end = util_dynarray_end(&e->allocation->steps);
   struct edges edges;

   util_dynarray_init(&edges.moves, ir->mem_ctx);
   util_dynarray_init(&edges.detours, ir->mem_ctx);

   util_dynarray_foreach (&e->allocation->steps, struct jit_step, step) {
      const struct jit_node *node = jit_node(ir, step->node);

      if (step->is_reload) {
         emit_move(e, (struct jit_place){.reg = step->dest},
                   jit_memory_place(ir, step->node));
      } else if (node->kind == JIT_LABEL) {
         emit_label(e, node->link);
      } else if (node->kind != JIT_JUMP) {
         emit_node(e, node, step);
         store_if_spilled(e, step->node, step->dest);
      }

      if (jit_has_edge(node))
         emit_edge(e, &edges, node,
                   step + 1 < end ? jit_node(ir, step[1].node) : NULL);
   }

   util_dynarray_foreach (&edges.detours, struct detour, detour) {
      x86_place_label(e, detour->label);
      jit_find_edge_moves(&e->c->base, e->allocation, detour->edge,
                          &edges.moves);
      emit_moves(e, &edges.moves);
      x86_emit_jump(e, X86_ALWAYS, detour->edge->label);
   }
}

static void
place_literals(struct x86_compiler *c, enum x86_op home, unsigned words)
{
   for (jit_ref ref = 0; ref < c->base.ir.num_nodes; ref++) {
      struct jit_node *node = jit_node(&c->base.ir, ref);
      uint32_t lanes[VP870_LANES];

      if (node->op != home || !(node->facts & JIT_IS_LITERAL) ||
          !node->num_uses)
         continue;

      for (unsigned i = 0; i < words; i++)
         lanes[i] = node->imm;
      node->offset =
         node->imm ? x86_add_to_pool(c, lanes, 4 * words) : X86_ZEROS;
   }
}

struct jit_image
jit_target_emit(struct jit_compiler *base,
                const struct jit_allocation *allocation)
{
   static const uint8_t cache_line[64];
   struct x86_compiler *c = x86_compiler(base);
   struct x86_emitter e = {.c = c, .allocation = allocation, .image = &c->pool};

   util_dynarray_init(&e.labels, base->ir.mem_ctx);
   util_dynarray_init(&e.fixups, base->ir.mem_ctx);
   util_dynarray_init(&e.refuel_stubs, base->ir.mem_ctx);
   util_dynarray_foreach (&base->ir.labels, struct jit_label, label)
      x86_new_label(&e);

   place_literals(c, X86_HOME_VECTOR, c->part_lanes);
   if (c->evex)
      place_literals(c, X86_HOME_SPLAT, 1);
   x86_emit_bytes(&e, cache_line, -c->pool.size % sizeof(cache_line));

   const size_t entry = c->pool.size;

   x86_emit_entry(&e);
   emit_steps(&e);
   x86_emit_exits(&e);
   x86_resolve_labels(&e);
   return (struct jit_image){c->pool.data, entry, c->pool.size};
}
