/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Allocates registers in one walk over the code, evicting the value whose next
 * use is furthest away. Each label and edge records what the registers hold;
 * the emitter puts moves on the edges where the two disagree.
 */

#include "jit_regalloc.h"

#include "util/bitscan.h"

/* An operand that is read again this soon is worth a free register. */
#define NEAR_USE 24

struct open_loop {
   const struct jit_loop *loop;
   uint32_t state;
   uint64_t phi_regs;
};

struct allocator {
   struct jit_compiler *c;
   struct jit_ir *ir;
   struct jit_allocation *out;
   struct jit_next_uses uses;

   struct jit_state state;
   uint64_t occupied;
   uint32_t position;

   struct open_loop loop;
   struct util_dynarray outer_loops;
};

static uint32_t
num_states(const struct allocator *a)
{
   return util_dynarray_num_elements(&a->out->states, struct jit_state);
}

static uint32_t
save_state(struct allocator *a)
{
   vp870_arena_append(&a->out->states, struct jit_state, a->state);
   return num_states(a) - 1;
}

static void
occupy(struct allocator *a, int reg, jit_ref value)
{
   a->state.holds[reg] = value;
   a->occupied |= BITFIELD64_BIT(reg);
   jit_node(a->ir, value)->reg = reg;
}

static void
release(struct allocator *a, int reg)
{
   struct jit_node *value = jit_node(a->ir, a->state.holds[reg]);

   value->reg = JIT_NO_REG;
   value->idle_since = 0;
   a->state.holds[reg] = 0;
   a->occupied &= ~BITFIELD64_BIT(reg);
}

static bool
is_in_memory(const struct jit_node *value)
{
   return value->kind == JIT_HOME || value->spilled;
}

/* A value that goes before its loop has read it need never have been in the
 * loop's registers. Rewriting history saves a reload on every iteration.
 */
static void
evict(struct allocator *a, int reg)
{
   const jit_ref ref = a->state.holds[reg];
   struct jit_node *value = jit_node(a->ir, ref);

   for (uint32_t s = value->idle_since; s && s < num_states(a); s++) {
      if (jit_state(a->out, s)->holds[reg] == ref)
         jit_state(a->out, s)->holds[reg] = 0;
   }
   value->spilled = value->kind != JIT_HOME;
   release(a, reg);
}

static int
choose_victim(const struct allocator *a, uint64_t candidates)
{
   uint64_t best_score = 0;
   int best = JIT_NO_REG;

   u_foreach_bit64 (reg, candidates) {
      const struct jit_node *value = jit_node(a->ir, a->state.holds[reg]);
      const uint64_t distance = value->next_use - a->position + 1;

      /* What is in memory already goes without a store. */
      const uint64_t score = is_in_memory(value) ? 3 * distance : distance;
      if (score > best_score) {
         best_score = score;
         best = reg;
      }
   }
   return best;
}

/* The register that spares a move on some edge. */
static uint64_t
preferred_regs(const struct allocator *a, const struct jit_node *value)
{
   for (unsigned hops = 0; hops < 3 && value->kind != JIT_PINNED; hops++) {
      if (value->preferred_reg != JIT_NO_REG)
         return BITFIELD64_BIT(value->preferred_reg);
      value = jit_node(a->ir, value->feeds_phi);
   }
   return 0;
}

static int
pick(const struct allocator *a, uint64_t regs, const struct jit_node *value)
{
   const uint64_t preferred = regs & preferred_regs(a, value);
   const uint64_t unwanted = regs & ~a->loop.phi_regs;

   return ffsll(preferred ? preferred : unwanted ? unwanted : regs) - 1;
}

static uint64_t
free_regs(const struct allocator *a, enum jit_class cls)
{
   return a->c->allocatable[cls] & ~a->occupied;
}

static int
assign(struct allocator *a, jit_ref ref, uint64_t forbidden)
{
   const struct jit_node *value = jit_node(a->ir, ref);
   const uint64_t available = free_regs(a, value->cls) & ~forbidden;
   int reg;

   if (available) {
      reg = pick(a, available, value);
   } else {
      reg = choose_victim(a, a->c->allocatable[value->cls] & ~forbidden);
      evict(a, reg);
   }
   occupy(a, reg, ref);
   return reg;
}

static void
pass_use(struct allocator *a, jit_ref ref, uint32_t next_use)
{
   struct jit_node *value = jit_node(a->ir, ref);

   value->next_use = next_use;
   value->idle_since = 0;
   if (value->kind == JIT_PINNED || value->reg == JIT_NO_REG ||
       next_use == a->position)
      return;

   /* Only what the loop's label has in a register survives the way back. */
   const bool lost_anyway =
      a->loop.loop && next_use > a->loop.loop->end && is_in_memory(value) &&
      jit_state(a->out, a->loop.state)->holds[value->reg] != ref;

   if (next_use == JIT_NEVER || lost_anyway)
      release(a, value->reg);
}

static bool
is_only_use(const struct jit_node *node, unsigned operand)
{
   for (unsigned s = 0; s < JIT_NUM_SRCS; s++) {
      if (s != operand && node->src[s] == node->src[operand])
         return false;
   }
   return true;
}

static bool
should_fold(const struct allocator *a, const struct jit_node *node,
            unsigned operand, jit_ref ref, uint32_t next_use)
{
   const struct jit_node *value = jit_node(a->ir, ref);

   if (!ref || value->reg != JIT_NO_REG ||
       !jit_target_can_fold(a->c, node, operand, value))
      return false;

   return value->cls != JIT_VECTOR || value->num_uses <= 2 ||
          next_use - a->position > NEAR_USE ||
          util_bitcount64(free_regs(a, JIT_VECTOR)) < 4;
}

static void
swap_first_two(uint32_t *words)
{
   const uint32_t first = words[0];

   words[0] = words[1];
   words[1] = first;
}

/* Returns the operand to read from memory, or -1. */
static int
choose_folded(const struct allocator *a, struct jit_node *node,
              uint32_t *next_uses)
{
   for (int s = JIT_SRC_MASK - 1; s >= 0; s--) {
      if (should_fold(a, node, s, node->src[s], next_uses[s]) &&
          is_only_use(node, s))
         return s;
   }

   if ((node->facts & JIT_COMMUTES) &&
       should_fold(a, node, 1, node->src[0], next_uses[0]) &&
       is_only_use(node, 0) && is_only_use(node, 1)) {
      swap_first_two(node->src);
      swap_first_two(next_uses);
      return 1;
   }
   return -1;
}

static void
add_step(struct allocator *a, const struct jit_step *step)
{
   vp870_arena_append(&a->out->steps, struct jit_step, *step);
}

static void
load_operands(struct allocator *a, const struct jit_node *node, int folded,
              uint64_t clobbered, struct jit_step *step)
{
   uint64_t locked = clobbered;
   unsigned missing = 0;

   for (int s = 0; s < JIT_NUM_SRCS; s++) {
      step->src[s] = jit_node(a->ir, node->src[s])->reg;
      if (step->src[s] != JIT_NO_REG)
         locked |= BITFIELD64_BIT(step->src[s]);
      else if (node->src[s] && s != folded)
         missing |= BITFIELD_BIT(s);
   }

   u_foreach_bit (s, missing) {
      const jit_ref ref = node->src[s];

      if (jit_node(a->ir, ref)->reg == JIT_NO_REG) {
         const int reg = assign(a, ref, locked);

         locked |= BITFIELD64_BIT(reg);
         add_step(a, &(struct jit_step){ref, .is_reload = true, .dest = reg});
      }
      step->src[s] = jit_node(a->ir, ref)->reg;
   }
}

static int
assign_result(struct allocator *a, jit_ref ref, const struct jit_step *step,
              const struct jit_constraints *rules)
{
   const struct jit_node *node = jit_node(a->ir, ref);
   uint64_t reusable = 0, forbidden = 0;

   if (rules->reusable == BITFIELD_MASK(JIT_NUM_SRCS) && !rules->destructive)
      return assign(a, ref, rules->clobbered);

   for (unsigned s = 0; s < JIT_NUM_SRCS; s++) {
      if (step->src[s] == JIT_NO_REG)
         continue;
      if (rules->reusable & BITFIELD_BIT(s))
         reusable |= BITFIELD64_BIT(step->src[s]);
      else
         forbidden |= BITFIELD64_BIT(step->src[s]);
   }

   const uint64_t dying = reusable & free_regs(a, node->cls);
   if (!rules->destructive || !dying)
      return assign(a, ref, rules->clobbered | (forbidden & ~reusable));

   occupy(a, pick(a, dying, node), ref);
   return node->reg;
}

static void
allocate_edge(struct allocator *a, struct jit_edge *edge)
{
   const struct jit_label *label = jit_label(a->ir, edge->label);
   const jit_ref *args = jit_edge_args(a->ir, edge);

   for (unsigned i = 0; i < label->num_phis; i++) {
      struct jit_node *phi = jit_node(a->ir, label->first_phi + i);

      if (phi->preferred_reg == JIT_NO_REG)
         phi->preferred_reg = jit_node(a->ir, args[i])->reg;
   }
   for (unsigned i = 0; i < label->num_phis; i++)
      pass_use(a, args[i], a->uses.of_args[edge->first_arg + i]);
}

static void
allocate_instr(struct allocator *a, uint32_t index)
{
   const jit_ref ref = a->ir->order[index];
   struct jit_node *node = jit_node(a->ir, ref);
   uint32_t *next_uses = a->uses.of_srcs[index];
   struct jit_step step = {.node = ref, .dest = JIT_NO_REG};

   const int folded = choose_folded(a, node, next_uses);
   const struct jit_constraints rules =
      jit_target_constraints(a->c, node, folded);

   u_foreach_bit64 (reg, rules.clobbered & a->occupied)
      evict(a, reg);
   load_operands(a, node, folded, rules.clobbered, &step);

   if (jit_has_edge(node))
      jit_edge(a->ir, node->link)->state = save_state(a);

   for (unsigned s = 0; s < JIT_NUM_SRCS; s++) {
      if (node->src[s])
         pass_use(a, node->src[s], next_uses[s]);
   }

   if (jit_has_edge(node))
      allocate_edge(a, jit_edge(a->ir, node->link));
   else if (node->cls != JIT_NO_VALUE)
      step.dest = assign_result(a, ref, &step, &rules);

   add_step(a, &step);
}

static bool
all_edges_hold(const struct allocator *a, const struct jit_edge *edge,
               jit_ref value)
{
   while (edge->previous) {
      edge = jit_edge(a->ir, edge->previous);

      const struct jit_state *state = jit_state(a->out, edge->state);
      unsigned reg = 0;
      while (reg < JIT_MAX_REGS && state->holds[reg] != value)
         reg++;
      if (reg == JIT_MAX_REGS)
         return false;
   }
   return true;
}

/* Starts from the last edge's registers, less what another edge lacks. */
static void
adopt_edge_state(struct allocator *a, const struct jit_edge *edge)
{
   const struct jit_state *state = jit_state(a->out, edge->state);

   u_foreach_bit64 (reg, a->occupied) {
      if (a->state.holds[reg] != state->holds[reg] ||
          !all_edges_hold(a, edge, state->holds[reg]))
         release(a, reg);
   }

   for (unsigned reg = 0; reg < JIT_MAX_REGS; reg++) {
      const jit_ref ref = state->holds[reg];

      if (ref && !a->state.holds[reg] &&
          jit_node(a->ir, ref)->next_use != JIT_NEVER &&
          all_edges_hold(a, edge, ref))
         occupy(a, reg, ref);
   }
}

/* Takes a register for a value at a label, unless all are needed sooner. */
static bool
try_assign(struct allocator *a, jit_ref ref, uint32_t needed_by)
{
   const enum jit_class cls = jit_node(a->ir, ref)->cls;

   if (!free_regs(a, cls)) {
      const int victim = choose_victim(a, a->c->allocatable[cls]);

      if (jit_node(a->ir, a->state.holds[victim])->next_use <= needed_by)
         return false;
      evict(a, victim);
   }
   assign(a, ref, 0);
   return true;
}

static void
place_phis(struct allocator *a, const struct jit_label *label)
{
   const struct jit_edge *edge = jit_edge(a->ir, label->last_edge);

   /* A loop is entered by its first edge. */
   while (label->is_loop && edge->previous)
      edge = jit_edge(a->ir, edge->previous);
   adopt_edge_state(a, edge);

   const struct jit_state *entry = jit_state(a->out, edge->state);
   const jit_ref *args = jit_edge_args(a->ir, edge);

   for (unsigned i = 0; i < label->num_phis; i++) {
      const jit_ref phi = label->first_phi + i;

      if (jit_node(a->ir, phi)->next_use == JIT_NEVER)
         continue;
      u_foreach_bit64 (reg, free_regs(a, jit_node(a->ir, phi)->cls)) {
         if (entry->holds[reg] == args[i]) {
            occupy(a, reg, phi);
            break;
         }
      }
   }

   for (unsigned i = 0; i < label->num_phis; i++) {
      struct jit_node *phi = jit_node(a->ir, label->first_phi + i);

      if (phi->next_use == JIT_NEVER || phi->reg != JIT_NO_REG || phi->spilled)
         continue;

      /* After a branch, what arrives in memory may as well stay there. */
      const bool stays = !label->is_loop && jit_node(a->ir, args[i])->spilled &&
                         jit_node(a->ir, args[i])->next_use == JIT_NEVER &&
                         phi->preferred_reg == JIT_NO_REG;
      if (stays || !try_assign(a, label->first_phi + i, phi->next_use))
         phi->spilled = true;
   }
}

/* Gives the registers that the loop's own values leave to its inputs, first to
 * those that cannot be memory operands.
 */
static void
place_loop_inputs(struct allocator *a, const struct jit_loop *loop)
{
   int spare[JIT_NUM_CLASSES];

   for (unsigned cls = 0; cls < JIT_NUM_CLASSES; cls++) {
      spare[cls] =
         (int)util_bitcount64(a->c->allocatable[cls]) - loop->pressure[cls] - 1;
   }

   for (unsigned foldable = 0; foldable < 2; foldable++) {
      util_dynarray_foreach (&loop->inputs, struct jit_loop_input, input) {
         const struct jit_node *value = jit_node(a->ir, input->value);

         if (jit_target_can_fold(a->c, NULL, 0, value) != foldable)
            continue;

         const bool is_immediate =
            value->cls == JIT_SCALAR && (value->facts & JIT_IS_LITERAL);
         const bool gets_reg = !is_immediate && spare[value->cls]-- > 0;

         if (gets_reg && value->reg == JIT_NO_REG)
            try_assign(a, input->value, loop->end);
         else if (!gets_reg && value->reg != JIT_NO_REG)
            evict(a, value->reg);
      }
   }
}

static void
enter_loop(struct allocator *a, const struct jit_loop *loop)
{
   place_loop_inputs(a, loop);

   vp870_arena_append(&a->outer_loops, struct open_loop, a->loop);
   a->loop = (struct open_loop){.loop = loop, .state = num_states(a)};

   u_foreach_bit64 (reg, a->occupied) {
      struct jit_node *value = jit_node(a->ir, a->state.holds[reg]);

      value->preferred_reg = reg;
      if (!value->idle_since)
         value->idle_since = a->loop.state;
      if (value->position == loop->start)
         a->loop.phi_regs |= BITFIELD64_BIT(reg);
   }
}

static void
leave_loop(struct allocator *a)
{
   util_dynarray_foreach (&a->loop.loop->inputs, struct jit_loop_input, input) {
      struct jit_node *value = jit_node(a->ir, input->value);

      value->next_use = input->use_after;
      if (value->next_use == JIT_NEVER && value->reg != JIT_NO_REG)
         release(a, value->reg);
   }
   a->loop = util_dynarray_pop(&a->outer_loops, struct open_loop);
}

static void
allocate_label(struct allocator *a, jit_ref ref)
{
   const uint32_t index = jit_node(a->ir, ref)->link;
   struct jit_label *label = jit_label(a->ir, index);

   place_phis(a, label);
   if (label->is_loop)
      enter_loop(a, &a->uses.loops[index]);

   label->state = save_state(a);
   add_step(a, &(struct jit_step){.node = ref, .dest = JIT_NO_REG});
}

bool
jit_allocate(struct jit_compiler *c, struct jit_allocation *allocation)
{
   struct jit_ir *ir = &c->ir;
   struct allocator a = {.c = c, .ir = ir, .out = allocation};

   util_dynarray_init(&allocation->steps, ir->mem_ctx);
   util_dynarray_init(&allocation->states, ir->mem_ctx);
   util_dynarray_init(&a.outer_loops, ir->mem_ctx);
   jit_find_next_uses(ir, &a.uses);

   /* State 0 stands for none. */
   save_state(&a);

   for (uint32_t i = 0; i < ir->length; i++) {
      const struct jit_node *node = jit_node(ir, ir->order[i]);

      a.position = node->position;
      if (node->kind == JIT_LABEL)
         allocate_label(&a, ir->order[i]);
      else if (node->kind == JIT_LOOP_END)
         leave_loop(&a);
      else if (node->kind != JIT_CUT)
         allocate_instr(&a, i);
   }

   return jit_assign_slots(c, &a.uses);
}
