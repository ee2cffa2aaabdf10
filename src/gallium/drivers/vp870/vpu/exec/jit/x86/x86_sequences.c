/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The fixed sequences: entry and exit, calls, barriers, fuel and scatters.
 *
 * The stack holds the caller's registers and, on top, the end of the waves.
 */

#include "x86_emit.h"

static const uint8_t callee_saved[] = {X86_RBX, X86_RBP, X86_R12,
                                       X86_R13, X86_R14, X86_R15};
static const uint8_t vzeroupper[] = {0xc5, 0xf8, 0x77};
static const uint8_t test_al[] = {0x84, 0xc0};
static const uint8_t ret[] = {0xc3};

enum {
   PUSH = 0x50,
   POP = 0x58
};

static void
emit_stack_op(struct x86_emitter *e, unsigned opcode, int reg)
{
   if (reg >= X86_R8)
      x86_emit_bytes(e, (uint8_t[]){0x41}, 1);
   x86_emit_bytes(e, (uint8_t[]){opcode + (reg & 7)}, 1);
}

static struct x86_rm
in_frame(int32_t offset)
{
   return x86_at(X86_FRAME, offset);
}

void
x86_emit_entry(struct x86_emitter *e)
{
   static const uint8_t endbr64[] = {0xf3, 0x0f, 0x1e, 0xfa};
   const struct vp870_program_info *info = &e->c->base.program->info;

   e->leave = x86_new_label(e);
   e->stop = x86_new_label(e);
   e->refuel = x86_new_label(e);

   x86_emit_bytes(e, endbr64, sizeof(endbr64));
   for (unsigned i = 0; i < ARRAY_SIZE(callee_saved); i++)
      emit_stack_op(e, PUSH, callee_saved[i]);

   if (info->stage == VP870_STAGE_FRAGMENT) {
      x86_emit_rm(e, X86_MOV, X86_QWORD, X86_WAVE, x86_in_reg(X86_RSI));
      x86_emit_rm(e, X86_MOV, X86_DWORD, X86_RDX, x86_in_reg(X86_RDX));
      x86_emit(e,
               &(struct x86_instr){X86_IMUL_IMM, X86_QWORD, .reg = X86_RDX,
                                   .rm = x86_in_reg(X86_RDX),
                                   .imm = sizeof(struct vp870_fragment_wave)});
      x86_emit_rm(e, X86_ADD, X86_QWORD, X86_RDX, x86_in_reg(X86_RSI));
   }
   emit_stack_op(e, PUSH, X86_RDX);

   x86_emit_rm(e, X86_LEA, X86_QWORD, X86_FRAME,
               x86_at(X86_RDI, X86_FRAME_BIAS));
   x86_emit_transfer(e, X86_UNIFORMS,
                     x86_at(X86_RDI, offsetof(struct vp870_frame, uniforms)),
                     false);
   x86_emit_transfer(e, X86_CONSTANTS,
                     x86_at(X86_RDI, offsetof(struct vp870_frame, constants)),
                     false);
   x86_emit_transfer(e, X86_DESCRIPTORS,
                     x86_at(X86_RDI, offsetof(struct vp870_frame, descriptors)),
                     false);

   if (e->c->num_dense_tries)
      x86_emit_mov_imm(e, in_frame(X86_DENSE_HOPES), ~0u);

   if (e->c->num_barriers) {
      x86_emit_rm(e, X86_MOV, X86_DWORD, X86_RAX,
                  in_frame(X86_IN_FRAME(resume)));
      x86_emit_mov_imm(e, in_frame(X86_IN_FRAME(resume)), 0);
   }
   e->first_resume = e->refuel + 1;
   for (unsigned i = 0; i < e->c->num_barriers; i++) {
      x86_emit_alu_imm(e, X86_CMP, X86_DWORD, x86_in_reg(X86_RAX), i + 1);
      x86_emit_jump(e, X86_EQUAL, x86_new_label(e));
   }
}

static void
emit_return(struct x86_emitter *e)
{
   emit_stack_op(e, POP, X86_RDX);
   for (unsigned i = ARRAY_SIZE(callee_saved); i--;)
      emit_stack_op(e, POP, callee_saved[i]);
   x86_emit_bytes(e, vzeroupper, sizeof(vzeroupper));
   x86_emit_bytes(e, ret, sizeof(ret));
}

/* Calls a function of the frame, and sets the zero flag if it gives false. */
static void
emit_call(struct x86_emitter *e, uintptr_t function)
{
   static const uint8_t load_rax[] = {0x48, 0xb8};

   x86_emit_rm(e, X86_LEA, X86_QWORD, X86_RDI, in_frame(-X86_FRAME_BIAS));
   x86_emit_bytes(e, vzeroupper, sizeof(vzeroupper));
   x86_emit_bytes(e, load_rax, sizeof(load_rax));
   x86_emit_bytes(e, &function, sizeof(function));
   x86_emit_rm(e, X86_CALL, X86_DWORD, 0, x86_in_reg(X86_RAX));
   x86_emit_bytes(e, test_al, sizeof(test_al));
}

/* Returns the bytes that the registers take on the stack. */
static int32_t
transfer_all(struct x86_emitter *e, bool is_store)
{
   int32_t offset = 0;

   for (unsigned cls = JIT_SCALAR; cls < JIT_NUM_CLASSES; cls++) {
      u_foreach_bit64 (reg, e->c->base.allocatable[cls]) {
         x86_emit_transfer(e, reg, x86_at(X86_RSP, offset), is_store);
         offset += cls == JIT_VECTOR ? 4 * e->c->part_lanes : 8;
      }
   }
   return offset;
}

/* Keeps every register, and leaves the zero flag set if the wave must stop. */
static void
emit_refuel(struct x86_emitter *e)
{
   /* With the return address, a multiple of 16. */
   const int32_t stack_bytes = 32 * X86_WAVE_BYTES + 24 * 8 + 8;

   x86_place_label(e, e->refuel);
   x86_emit_rm(e, X86_LEA, X86_QWORD, X86_RSP, x86_at(X86_RSP, -stack_bytes));
   ASSERTED const int32_t used = transfer_all(e, true);
   assert(used <= stack_bytes);

   emit_call(e, (uintptr_t)vp870_frame_refuel);
   transfer_all(e, false);
   x86_emit_rm(e, X86_LEA, X86_QWORD, X86_RSP, x86_at(X86_RSP, stack_bytes));
   x86_emit_bytes(e, ret, sizeof(ret));
}

void
x86_emit_exits(struct x86_emitter *e)
{
   /* A stub's label is followed by that of the place to go back to. */
   util_dynarray_foreach (&e->refuel_stubs, uint32_t, stub) {
      x86_place_label(e, *stub);
      x86_emit_local_call(e, e->refuel);
      x86_emit_jump(e, X86_NOT_EQUAL, *stub + 1);
      x86_emit_jump(e, X86_ALWAYS, e->stop);
   }
   if (e->refuel_stubs.size)
      emit_refuel(e);

   x86_place_label(e, e->stop);
   x86_emit_mov_imm(e, x86_in_reg(X86_RAX), VP870_RUN_STOPPED);
   x86_place_label(e, e->leave);
   emit_return(e);
}

static void
emit_burn_fuel(struct x86_emitter *e)
{
   const uint32_t stub = x86_new_label(e), back = x86_new_label(e);

   x86_emit_alu_imm(e, X86_SUB, X86_DWORD, in_frame(X86_IN_FRAME(fuel)), 1);
   x86_emit_jump(e, X86_SIGN, stub);
   x86_place_label(e, back);
   vp870_arena_append(&e->refuel_stubs, uint32_t, stub);
}

/* Copies each lane of a mask from the staging area, lowest first. */
static void
emit_scatter(struct x86_emitter *e, unsigned bytes, int base, int mask)
{
   enum {
      LEFT = X86_R8,
      LANE,
      OFFSET,
      DATA
   };
   const uint32_t next = x86_new_label(e), done = x86_new_label(e);
   struct x86_rm from = {X86_NO_REG, X86_FRAME, LANE, 2,
                         .displacement = X86_STAGING};
   struct x86_rm to = {X86_NO_REG, base, OFFSET};

   x86_emit_rm(e, X86_MOV, X86_DWORD, LEFT, x86_in_reg(mask));
   x86_emit_rm(e, X86_AND, X86_DWORD, LEFT, x86_in_reg(LEFT));
   x86_emit_jump(e, X86_EQUAL, done);

   x86_place_label(e, next);
   x86_emit_rm(e, X86_TZCNT, X86_DWORD, LANE, x86_in_reg(LEFT));
   x86_emit_rm(e, X86_MOV, X86_DWORD, OFFSET, from);
   for (; to.displacement < (int32_t)bytes; to.displacement += 4) {
      from.displacement += X86_WAVE_BYTES;
      x86_emit_rm(e, X86_MOV, X86_DWORD, DATA, from);
      x86_emit_rm(e,
                  bytes == 1   ? X86_MOV_TO8
                  : bytes == 2 ? X86_MOV_TO16
                               : X86_MOV_TO,
                  X86_DWORD, DATA, to);
   }
   x86_emit_rm(e, X86_LEA, X86_DWORD, LANE, x86_at(LEFT, -1));
   x86_emit_rm(e, X86_AND, X86_DWORD, LEFT, x86_in_reg(LANE));
   x86_emit_jump(e, X86_NOT_EQUAL, next);
   x86_place_label(e, done);
}

void
x86_emit_sequence(struct x86_emitter *e, const struct jit_node *node,
                  const struct jit_step *step)
{
   switch (node->op) {
   case X86_SCATTER:
      emit_scatter(e, node->imm, step->src[0], step->src[1]);
      break;
   case X86_BURN_FUEL:
      emit_burn_fuel(e);
      break;
   case X86_BEGIN_WAVE:
      x86_emit_transfer(e, X86_PRIMITIVE, x86_at(X86_WAVE, 0), false);
      break;
   case X86_NEXT_WAVE:
      x86_emit_alu_imm(e, X86_ADD, X86_QWORD, x86_in_reg(X86_WAVE),
                       sizeof(struct vp870_fragment_wave));
      x86_emit_rm(e, X86_CMP, X86_QWORD, X86_WAVE, x86_at(X86_RSP, 0));
      break;
   case X86_BARRIER:
      x86_emit_mov_imm(e, in_frame(X86_IN_FRAME(resume)), node->imm);
      x86_emit_mov_imm(e, x86_in_reg(X86_RAX), VP870_RUN_BARRIER);
      x86_emit_jump(e, X86_ALWAYS, e->leave);
      x86_place_label(e, e->first_resume + node->imm - 1);
      break;
   case X86_INTERPRET:
      x86_emit_rm(e, X86_LEA, X86_QWORD, X86_RSI,
                  x86_at(X86_IMAGE, node->offset));
      x86_emit_mov_imm(e, x86_in_reg(X86_RDX), 0);
      x86_emit_mov_imm(e, x86_in_reg(X86_RCX), VP870_WAVE_BLOCK);
      emit_call(e, (uintptr_t)vp870_interp_step);
      break;
   case X86_SUBROUTINE:
      x86_emit_rm(e, X86_MOV, X86_DWORD, X86_RSI, in_frame(node->offset));
      emit_call(e, (uintptr_t)vp870_frame_call);
      x86_emit_jump(e, X86_EQUAL, e->stop);
      break;
   case X86_END:
      x86_emit_mov_imm(e, x86_in_reg(X86_RAX), VP870_RUN_ENDED);
      emit_return(e);
      break;
   default:
      unreachable("not a fixed sequence");
   }
}
