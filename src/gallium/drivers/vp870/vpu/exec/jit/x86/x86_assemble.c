/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Appends instructions to the image, and resolves jumps. */

#include "x86_emit.h"

#define UNPLACED UINT32_MAX

struct fixup {
   uint32_t end; /* of a 32-bit displacement */
   uint32_t label;
};

void
x86_emit(struct x86_emitter *e, const struct x86_instr *instr)
{
   struct util_dynarray *image = e->image;
   const uint32_t offset = image->size;

   vp870_arena_grow(image, X86_MAX_INSTR_BYTES);
   image->size = offset + x86_encode(image->data, offset, instr, e->c->evex);
}

void
x86_emit_bytes(struct x86_emitter *e, const void *bytes, size_t size)
{
   memcpy(vp870_arena_grow(e->image, size), bytes, size);
}

void
x86_emit_rm(struct x86_emitter *e, enum x86_op op, enum x86_width width,
            int reg, struct x86_rm rm)
{
   x86_emit(e, &(struct x86_instr){op, width, .reg = reg, .rm = rm});
}

void
x86_emit_alu_imm(struct x86_emitter *e, enum x86_op op, enum x86_width width,
                 struct x86_rm rm, int32_t imm)
{
   /* The operation's number moves from its opcode to the reg field. */
   x86_emit(e, &(struct x86_instr){
                  .op = imm == (int8_t)imm ? X86_ADD_IMM8 : X86_ADD_IMM32,
                  .width = width,
                  .reg = x86_op_infos[op].opcode >> 3,
                  .rm = rm,
                  .imm = imm,
               });
}

void
x86_emit_mov_imm(struct x86_emitter *e, struct x86_rm rm, uint32_t imm)
{
   x86_emit(e, &(struct x86_instr){X86_MOV_IMM, .rm = rm, .imm = imm});
}

void
x86_emit_transfer(struct x86_emitter *e, int reg, struct x86_rm rm,
                  bool is_store)
{
   if (reg >= X86_K0) {
      x86_emit_rm(e, is_store ? X86_KMOVW_TO : X86_KMOVW, X86_XMM, reg, rm);
   } else if (reg >= X86_VECTOR0) {
      const enum x86_op load = rm.splat ? X86_VBROADCASTSS : X86_VMOVUPS;

      rm.splat = false;
      x86_emit_rm(e, is_store ? X86_VMOVUPS_TO : load, e->c->width, reg, rm);
   } else {
      x86_emit_rm(e, is_store ? X86_MOV_TO : X86_MOV, X86_QWORD, reg, rm);
   }
}

uint32_t
x86_new_label(struct x86_emitter *e)
{
   vp870_arena_append(&e->labels, uint32_t, UNPLACED);
   return util_dynarray_num_elements(&e->labels, uint32_t) - 1;
}

static uint32_t *
label_offset(const struct x86_emitter *e, uint32_t label)
{
   return util_dynarray_element(&e->labels, uint32_t, label);
}

void
x86_place_label(struct x86_emitter *e, uint32_t label)
{
   *label_offset(e, label) = e->image->size;
}

static void
emit_displacement(struct x86_emitter *e, uint32_t label)
{
   const struct fixup fixup = {e->image->size + sizeof(int32_t), label};

   x86_emit_bytes(e, &(int32_t){0}, sizeof(int32_t));
   vp870_arena_append(&e->fixups, struct fixup, fixup);
}

void
x86_emit_jump(struct x86_emitter *e, unsigned condition, uint32_t label)
{
   const int64_t distance =
      (int64_t)*label_offset(e, label) - e->image->size - 2;

   if (distance == (int8_t)distance) {
      const uint8_t jump[] = {condition == X86_ALWAYS ? 0xeb : 0x70 + condition,
                              distance};

      x86_emit_bytes(e, jump, sizeof(jump));
      return;
   }

   if (condition == X86_ALWAYS)
      x86_emit_bytes(e, (uint8_t[]){0xe9}, 1);
   else
      x86_emit_bytes(e, (uint8_t[]){0x0f, 0x80 + condition}, 2);
   emit_displacement(e, label);
}

void
x86_emit_local_call(struct x86_emitter *e, uint32_t label)
{
   x86_emit_bytes(e, (uint8_t[]){0xe8}, 1);
   emit_displacement(e, label);
}

void
x86_resolve_labels(struct x86_emitter *e)
{
   util_dynarray_foreach (&e->fixups, struct fixup, fixup) {
      const uint32_t distance = *label_offset(e, fixup->label) - fixup->end;

      assert(*label_offset(e, fixup->label) != UNPLACED);
      memcpy((char *)e->image->data + fixup->end - sizeof(distance), &distance,
             sizeof(distance));
   }
}
