/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Liveness of a program's registers, so that dead instructions are never
 * translated and only live registers get phis.
 */

#include "jit_liveness.h"

#include "support/vp870_arena.h"
static void
add_all(struct vp870_reg_set *set, const struct vp870_reg_set *more)
{
   BITSET_OR(set->ids, set->ids, more->ids);
}

void
jit_add_call_results(struct vp870_reg_set *regs)
{
   for (unsigned i = 0; i < VP870_CALL_VECTOR_COUNT; i++)
      BITSET_SET(regs->ids, VP870_CALL_VECTOR_BASE + i);
}

static bool
writes_live_register(const struct vp870_instr *instr,
                     const struct vp870_reg_set *live)
{
   for (unsigned d = 0; d < instr->num_dests; d++) {
      if (BITSET_TEST(live->ids, jit_reg_id(instr->dest[d])))
         return true;
   }
   return false;
}

/* Returns whether a loop's live registers grew. Everything in a loop counts as
 * needed, which bounds the number of passes by the depth of nesting.
 */
static bool
scan_backwards(const struct vp870_program *program, struct jit_liveness *out)
{
   struct vp870_reg_set live = out->live_at_end, call_regs;
   unsigned loop_depth = 0;
   bool grew = false;

   vp870_launch_regs(VP870_STAGE_SUBROUTINE, &call_regs);

   for (unsigned i = program->num_instrs; i--;) {
      const struct vp870_instr *instr = &program->instrs[i];

      switch (instr->op) {
      case VP870_OP_ENDLOOP:
         loop_depth++;
         FALLTHROUGH;
      case VP870_OP_ELSE:
         *out->live_after[i] = live;
         live = *out->live_after[program->partner[i]];
         break;
      case VP870_OP_LOOP:
         loop_depth--;
         grew |= memcmp(out->live_after[i], &live, sizeof(live)) != 0;
         FALLTHROUGH;
      case VP870_OP_ENDIF:
         *out->live_after[i] = live;
         break;
      case VP870_OP_IF:
      case VP870_OP_IFN:
      case VP870_OP_BREAK:
      case VP870_OP_BREAKN:
      case VP870_OP_CONT:
         add_all(&live, out->live_after[program->partner[i]]);
         break;
      case VP870_OP_END:
      case VP870_OP_ENDN:
         add_all(&live, &out->live_at_end);
         break;
      case VP870_OP_CALL:
         add_all(&live, &call_regs);
         break;
      default:
         break;
      }

      out->is_needed[i] = loop_depth ||
                          vp870_opcode_infos[instr->op].side_effects ||
                          writes_live_register(instr, &live);
      if (!out->is_needed[i])
         continue;

      for (unsigned d = 0; d < instr->num_dests; d++)
         BITSET_CLEAR(live.ids, jit_reg_id(instr->dest[d]));
      for (unsigned s = 0; s < instr->num_srcs; s++) {
         if (jit_is_register(instr->src[s]))
            BITSET_SET(live.ids, jit_reg_id(instr->src[s]));
      }
   }
   return grew;
}

void
jit_find_liveness(void *mem_ctx, const struct vp870_program *program,
                  struct jit_liveness *liveness)
{
   const unsigned count = program->num_instrs;

   *liveness = (struct jit_liveness){
      .is_needed = vp870_arena_array(mem_ctx, bool, count),
      .live_after = vp870_arena_array(mem_ctx, struct vp870_reg_set *, count),
   };
   if (program->info.stage == VP870_STAGE_SUBROUTINE)
      jit_add_call_results(&liveness->live_at_end);

   for (unsigned i = 0; i < count; i++) {
      const enum vp870_opcode op = program->instrs[i].op;

      if (op == VP870_OP_ELSE || op == VP870_OP_ENDIF || op == VP870_OP_LOOP ||
          op == VP870_OP_ENDLOOP)
         liveness->live_after[i] =
            vp870_arena_zeroed(mem_ctx, struct vp870_reg_set, 1);
   }

   while (scan_backwards(program, liveness))
      ;
}
