/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sets the x86 target up, hands each instruction to its selector, and tells the
 * register allocator what x86 allows.
 */

#include <cpuid.h>

#include "x86_target.h"

#include "util/u_call_once.h"

#define CALLER_SAVED_SCALARS                                                   \
   (BITFIELD64_RANGE(X86_RAX, 3) | BITFIELD64_RANGE(X86_RSI, 6))

static util_once_flag cpu_known = UTIL_ONCE_FLAG_INIT;
static bool cpu_gathers_well;

/* Gathers are microcoded on AMD, and on Intel before Golden Cove they are
 * slowed by the fix for Gather Data Sampling. SERIALIZE came with that core.
 */
static void
examine_cpu(void)
{
   unsigned eax, ebx, ecx, edx;

   __cpuid(0, eax, ebx, ecx, edx);
   cpu_gathers_well = ebx == signature_INTEL_ebx &&
                      __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) &&
                      (edx & bit_SERIALIZE);
}

/* A pointer that changes with the wave belongs to the outermost loop. */
static jit_ref
pin(struct x86_compiler *c, enum x86_reg reg, bool follows_wave)
{
   const struct jit_node node = {
      .kind = JIT_PINNED,
      .cls = JIT_SCALAR,
      .reg = reg,
      .level = follows_wave,
   };

   c->base.allocatable[JIT_SCALAR] &= ~BITFIELD64_BIT(reg);
   return jit_add(&c->base.ir, &node);
}

struct jit_compiler *
jit_target_create(void *mem_ctx, const struct vp870_program *program,
                  enum vp870_wave_shape shape, uint64_t debug_flags)
{
   static const uint8_t zeros[X86_WAVE_BYTES];
   struct x86_compiler *c = vp870_arena_zeroed(mem_ctx, struct x86_compiler, 1);
   struct jit_compiler *base = &c->base;

   util_call_once(&cpu_known, examine_cpu);

   c->evex = program->executor == VP870_EXECUTOR_AVX512;
   c->hardware_gathers =
      (cpu_gathers_well || (debug_flags & JIT_DEBUG_GATHER)) &&
      !(debug_flags & JIT_DEBUG_NO_GATHER);

   c->width = c->evex ? X86_ZMM : X86_YMM;
   c->part_lanes = c->evex ? 16 : 8;

   base->program = program;
   base->shape = shape;
   base->num_parts = VP870_LANES / c->part_lanes;
   base->predicate_class = c->evex ? JIT_MASK : JIT_VECTOR;
   base->allocatable[JIT_SCALAR] =
      BITFIELD64_MASK(16) & ~BITFIELD64_BIT(X86_RSP);
   base->allocatable[JIT_VECTOR] =
      BITFIELD64_RANGE(X86_VECTOR0, c->evex ? 32 : 16);
   base->allocatable[JIT_MASK] = c->evex ? BITFIELD64_RANGE(X86_K0 + 1, 7) : 0;

   jit_ir_init(&base->ir, mem_ctx, program->num_instrs * (base->num_parts + 1));
   util_dynarray_init(&c->pool, mem_ctx);
   util_dynarray_init(&c->constants_made, mem_ctx);
   x86_add_to_pool(c, zeros, sizeof(zeros));

   c->image = pin(c, X86_IMAGE, false);
   c->frame = pin(c, X86_FRAME, false);
   c->uniforms = pin(c, X86_UNIFORMS, false);
   c->constants = pin(c, X86_CONSTANTS, false);
   c->descriptors = pin(c, X86_DESCRIPTORS, false);
   if (program->info.stage == VP870_STAGE_FRAGMENT) {
      c->wave = pin(c, X86_WAVE, true);
      if (shape == VP870_WAVE_BLOCK)
         c->primitive = pin(c, X86_PRIMITIVE, true);
   }
   return base;
}

static void
add_effect(struct jit_compiler *c, enum x86_op op, uint32_t imm)
{
   jit_cut(&c->ir);
   jit_add(&c->ir,
           &(struct jit_node){.op = op, .kind = JIT_EFFECT, .imm = imm});
   jit_cut(&c->ir);
}

void
jit_target_burn_fuel(struct jit_compiler *c)
{
   add_effect(c, X86_BURN_FUEL, 0);
}

void
jit_target_begin_wave(struct jit_compiler *c)
{
   if (x86_compiler(c)->primitive && c->program->info.primitive_words)
      add_effect(c, X86_BEGIN_WAVE, 0);
}

void
jit_target_next_wave(struct jit_compiler *c, struct jit_node *test)
{
   *test = (struct jit_node){.op = X86_NEXT_WAVE, .condition = X86_BELOW};
}

void
jit_target_select(struct jit_compiler *base, const struct vp870_instr *instr)
{
   struct x86_compiler *c = x86_compiler(base);
   const enum vp870_opcode op = instr->op;

   if (op == VP870_OP_MOV)
      x86_write(c, instr->dest[0], x86_read(c, instr->src[0]));
   else if (op == VP870_OP_BARRIER)
      add_effect(base, X86_BARRIER, ++c->num_barriers);
   else if (op == VP870_OP_CALL)
      x86_select_call(c, instr);
   else if (op >= VP870_OP_DADD && op <= VP870_OP_D2I)
      x86_select_double(c, instr);
   else if (op >= VP870_OP_PMOV && op <= VP870_OP_UNBALLOT)
      x86_select_predicate(c, instr);
   else if (vp870_takes_descriptor(op) && op != VP870_OP_ATOMIC)
      x86_select_memory(c, instr);
   else if (op >= VP870_OP_PIXELX && op <= VP870_OP_COUNT)
      x86_select_pixel(c, instr);
   else if (op == VP870_OP_D2U || op > VP870_OP_READLANE)
      x86_select_interpreted(c, instr);
   else if (!x86_select_scalar(c, instr))
      x86_select_alu(c, instr);
}

bool
jit_target_gives_vector(const struct vp870_instr *instr)
{
   return vp870_opcode_infos[instr->op].pure && instr->op != VP870_OP_MOV &&
          instr->op != VP870_OP_BALLOT && !x86_has_scalar_form(instr->op);
}

/* Whether the lanes that a mask leaves out come from operand 2. */
static bool
merges(const struct jit_node *node)
{
   return node->cls == JIT_VECTOR && node->src[JIT_SRC_MASK] && node->src[2] &&
          node->condition != X86_ZEROING;
}

bool
jit_target_can_fold(const struct jit_compiler *base,
                    const struct jit_node *node, unsigned operand,
                    const struct jit_node *value)
{
   const bool evex = x86_compiler(base)->evex;
   const bool is_home = value->kind == JIT_HOME;
   const bool is_splat = is_home && value->op == X86_HOME_SPLAT;

   if (!node)
      return value->cls == JIT_VECTOR && (evex || !is_splat);

   if (node->src[JIT_SRC_BASE] || x86_has_flag(node->op, X86_NO_FOLD) ||
       (is_splat && !(evex && x86_has_flag(node->op, X86_SPLAT))))
      return false;

   switch (x86_form(node->op)) {
   case X86_FORM_RM:
      return operand == 0 && !(is_home && value->op == X86_HOME_IMMEDIATE);
   case X86_FORM_SHIFT:
      return operand == 0 && evex && value->cls == JIT_VECTOR;
   case X86_FORM_FMA:
      return operand == 1 || (operand == 2 && !merges(node));
   case X86_FORM_TERNARY:
      return operand == 2;
   case X86_FORM_RVM:
   case X86_FORM_RVMR:
   case X86_FORM_ALU:
   case X86_FORM_TEST:
      return operand == 1;
   default:
      return operand == 1 && (node->op == X86_SELECT || node->op == X86_SET);
   }
}

static struct jit_constraints
overwrites(unsigned operands)
{
   return (struct jit_constraints){.reusable = operands, .destructive = true};
}

struct jit_constraints
jit_target_constraints(const struct jit_compiler *c,
                       const struct jit_node *node, int folded)
{
   enum {
      A = 1 << 0,
      B = 1 << 1,
      C = 1 << 2
   };
   const bool commutes = node->facts & JIT_COMMUTES;
   const uint64_t vectors =
      c->allocatable[JIT_VECTOR] | c->allocatable[JIT_MASK];
   struct jit_constraints rules = {.reusable = BITFIELD_MASK(JIT_NUM_SRCS)};

   if (merges(node))
      return overwrites(C);

   switch (x86_form(node->op)) {
   case X86_FORM_FMA:
      return overwrites(folded == 2 && !commutes ? B : A | B | C);
   case X86_FORM_TERNARY:
      return overwrites(A);
   case X86_FORM_ALU:
      return overwrites(commutes ? A | B : A);
   case X86_FORM_SHIFT:
      return node->cls == JIT_SCALAR ? overwrites(A) : rules;
   case X86_FORM_GATHER:
      return (struct jit_constraints){BITFIELD64_BIT(X86_GATHER_MASK) |
                                      BITFIELD64_BIT(X86_GATHER_VECTOR)};
   default:
      break;
   }

   if (node->op == X86_SELECT)
      rules.destructive = true;
   else if (node->op == X86_SCATTER)
      rules.clobbered = X86_SCATTER_TEMPS;
   else if (node->op == X86_INTERPRET || node->op == X86_SUBROUTINE)
      rules.clobbered = vectors | CALLER_SAVED_SCALARS;
   else if (node->op == X86_BARRIER)
      rules.clobbered = vectors | c->allocatable[JIT_SCALAR];
   return rules;
}

/* Whether a node can take a mask, and run later in place of its only reader. */
static bool
can_absorb(const struct jit_node *node, const struct jit_node *reader)
{
   return node->kind == JIT_PURE && node->num_uses == 1 &&
          x86_has_flag(node->op, X86_MASKABLE) && !node->src[JIT_SRC_MASK] &&
          node->level == reader->level && node->scope == reader->scope;
}

/* The reader becomes the masked node, and the node itself does nothing. */
static void
absorb(struct jit_node *reader, struct jit_node *node, jit_ref mask,
       jit_ref merged)
{
   reader->op = node->op;
   reader->width = node->width;
   reader->imm = node->imm;
   reader->facts = node->facts & JIT_COMMUTES;
   reader->src[0] = node->src[0];
   reader->src[1] = node->src[1];
   reader->src[2] = merged ? merged : node->src[2];
   reader->src[JIT_SRC_MASK] = mask;

   node->kind = JIT_CUT;
   node->cls = JIT_NO_VALUE;
   memset(node->src, 0, sizeof(node->src));
}

/* Folds selections and the ANDs of comparisons into AVX-512's masking. */
void
jit_target_combine(struct jit_compiler *c)
{
   for (uint32_t i = 0; x86_compiler(c)->evex && i < c->ir.length; i++) {
      struct jit_node *node = jit_node(&c->ir, c->ir.order[i]);
      struct jit_node *a = jit_node(&c->ir, node->src[0]);
      struct jit_node *b = jit_node(&c->ir, node->src[1]);
      const jit_ref mask = node->src[JIT_SRC_MASK];

      if (node->kind != JIT_PURE)
         continue;

      if (node->op == X86_KANDW && can_absorb(b, node))
         absorb(node, b, node->src[0], 0);
      else if (node->op == X86_KANDW && can_absorb(a, node))
         absorb(node, a, node->src[1], 0);
      else if (node->op == X86_VMOVAPS && can_absorb(a, node))
         absorb(node, a, mask, 0);
      else if (node->op == X86_VBLENDMPS && can_absorb(b, node) &&
               a->kind != JIT_HOME && (!b->src[2] || b->src[2] == node->src[0]))
         absorb(node, b, mask, node->src[0]);
   }
}
