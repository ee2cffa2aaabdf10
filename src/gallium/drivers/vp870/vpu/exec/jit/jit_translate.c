/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Walks a program's structured flow and keeps each register's current value,
 * which puts the program in SSA form and makes every move free.
 */

#include "jit_target.h"

/* A register that can have several values where edges meet. */
struct merged_reg {
   uint16_t id;
   bool in_vector;
};

struct join {
   uint32_t label;

   /* With phis, what leaves a loop is not live in the rest of its body. */
   bool leaves_loop;

   struct merged_reg *regs;
   unsigned num_regs;
   struct util_dynarray edges;  /* uint32_t */
   struct util_dynarray inputs; /* a jit_value for each edge and register */
};

struct loop {
   struct join header, exit;
};

struct writes {
   struct vp870_reg_set regs;
   struct vp870_reg_set in_vector;
};

struct translator {
   struct jit_compiler *c;
   struct join end;
   bool reachable;
};

static void translate_range(struct translator *t, unsigned begin, unsigned end,
                            struct loop *loop);

struct jit_value
jit_read_reg(struct jit_compiler *c, unsigned id)
{
   if (c->regs[id].scalar || c->regs[id].part[0])
      return c->regs[id];

   return jit_target_initial_value(c, id);
}

static void
find_writes(const struct vp870_program *program, unsigned begin, unsigned end,
            struct writes *writes)
{
   memset(writes, 0, sizeof(*writes));

   for (unsigned i = begin; i < end; i++) {
      const struct vp870_instr *instr = &program->instrs[i];

      if (instr->op == VP870_OP_CALL)
         jit_add_call_results(&writes->regs);

      for (unsigned d = 0; d < instr->num_dests; d++) {
         const unsigned id = jit_reg_id(instr->dest[d]);

         BITSET_SET(writes->regs.ids, id);
         if (instr->dest[d].file != VP870_FILE_SCALAR)
            continue;

         /* A move passes on the form of what it copies. */
         const bool copies_vector =
            instr->op == VP870_OP_MOV && jit_is_register(instr->src[0]) &&
            BITSET_TEST(writes->in_vector.ids, jit_reg_id(instr->src[0]));
         if (copies_vector || jit_target_gives_vector(instr))
            BITSET_SET(writes->in_vector.ids, id);
         else
            BITSET_CLEAR(writes->in_vector.ids, id);
      }
   }
}

static void
init_join(struct jit_compiler *c, struct join *join,
          const struct writes *writes, const struct vp870_reg_set *live)
{
   struct vp870_reg_set merged;
   unsigned id;

   BITSET_AND(merged.ids, writes->regs.ids, live->ids);
   *join = (struct join){
      .label = jit_new_label(&c->ir),
      .regs = vp870_arena_array(c->ir.mem_ctx, struct merged_reg,
                                BITSET_COUNT(merged.ids)),
   };
   util_dynarray_init(&join->edges, c->ir.mem_ctx);
   util_dynarray_init(&join->inputs, c->ir.mem_ctx);

   BITSET_FOREACH_SET (id, merged.ids, VP870_NUM_REG_IDS) {
      join->regs[join->num_regs++] =
         (struct merged_reg){id, BITSET_TEST(writes->in_vector.ids, id)};
   }
}

static void
record_inputs(struct jit_compiler *c, struct join *join)
{
   for (unsigned r = 0; r < join->num_regs; r++) {
      const struct jit_value input =
         jit_target_phi_input(c, join->regs[r].id, join->regs[r].in_vector);

      vp870_arena_append(&join->inputs, struct jit_value, input);
   }
}

static void
add_edge(struct jit_compiler *c, struct join *join, const struct jit_node *test)
{
   record_inputs(c, join);
   vp870_arena_append(&join->edges, uint32_t,
                      jit_branch(&c->ir, test, join->label));
}

/* What is made for the edge is not there on the other ways to what follows. */
static void
jump(struct translator *t, struct join *join)
{
   const uint32_t outer = jit_open_scope(&t->c->ir);

   if (t->reachable)
      add_edge(t->c, join, NULL);
   jit_close_scope(&t->c->ir, outer);
   t->reachable = false;
}

static void
branch(struct translator *t, struct join *join, struct vp870_operand condition,
       bool if_any)
{
   struct jit_node test;

   switch (jit_target_test(t->c, condition, if_any, &test)) {
   case JIT_TAKEN:
      jump(t, join);
      break;
   case JIT_TESTED:
      add_edge(t->c, join, &test);
      break;
   case JIT_NOT_TAKEN:
      break;
   }
}

static const struct jit_value *
join_input(const struct join *join, unsigned edge, unsigned reg)
{
   return util_dynarray_element(&join->inputs, struct jit_value,
                                edge * join->num_regs + reg);
}

static unsigned
num_edges(const struct join *join)
{
   return util_dynarray_num_elements(&join->edges, uint32_t);
}

/* The nodes that carry a phi's input: a scalar has one in either form. */
static unsigned
phi_nodes(const struct jit_compiler *c, unsigned id,
          const struct jit_value *value, jit_ref *nodes)
{
   if (id >= VP870_FIRST_SCALAR_ID && id < VP870_FIRST_PREDICATE_ID) {
      nodes[0] = value->part[0] ? value->part[0] : value->scalar;
      return 1;
   }

   memcpy(nodes, value->part, c->num_parts * sizeof(*nodes));
   return c->num_parts;
}

static void
make_phi(struct jit_compiler *c, const struct join *join, unsigned reg)
{
   const unsigned id = join->regs[reg].id;
   const struct jit_value *input = join_input(join, 0, reg);
   jit_ref phis[JIT_MAX_PARTS];
   const unsigned count = phi_nodes(c, id, input, phis);

   for (unsigned i = 0; i < count; i++)
      phis[i] =
         jit_add_phi(&c->ir, join->label, jit_node(&c->ir, phis[i])->cls);

   c->regs[id] = input->part[0]
                    ? (struct jit_value){.part = {phis[0], phis[count - 1]}}
                    : (struct jit_value){.scalar = phis[0]};
}

static bool
inputs_differ(const struct join *join, unsigned reg)
{
   const struct jit_value *first = join_input(join, 0, reg);

   for (unsigned e = 1; e < num_edges(join); e++) {
      const struct jit_value *other = join_input(join, e, reg);

      if (other->scalar != first->scalar ||
          memcmp(other->part, first->part, sizeof(first->part)) != 0)
         return true;
   }
   return false;
}

/* `has_phi` is NULL if all registers have one. */
static void
connect_edges(struct jit_compiler *c, const struct join *join,
              const bool *has_phi)
{
   jit_ref args[VP870_NUM_REG_IDS * JIT_MAX_PARTS];

   for (unsigned e = 0; e < num_edges(join); e++) {
      unsigned count = 0;

      for (unsigned r = 0; r < join->num_regs; r++) {
         if (!has_phi || has_phi[r])
            count += phi_nodes(c, join->regs[r].id, join_input(join, e, r),
                               args + count);
      }
      jit_set_args(&c->ir, *util_dynarray_element(&join->edges, uint32_t, e),
                   args);
   }
}

/* Goes on from a join that lies after all of its edges. */
static void
place_join(struct translator *t, struct join *join)
{
   struct jit_compiler *c = t->c;
   bool has_phi[VP870_NUM_REG_IDS];

   if (!num_edges(join))
      return;

   jump(t, join);
   for (unsigned r = 0; r < join->num_regs; r++) {
      has_phi[r] = (1 && join->leaves_loop) || inputs_differ(join, r);
      if (has_phi[r])
         make_phi(c, join, r);
      else
         c->regs[join->regs[r].id] = *join_input(join, 0, r);
   }
   connect_edges(c, join, has_phi);
   jit_place_label(&c->ir, join->label);
   t->reachable = true;
}

static void
translate_block(struct translator *t, unsigned begin, unsigned end,
                struct loop *loop)
{
   const uint32_t outer = jit_open_scope(&t->c->ir);

   translate_range(t, begin, end, loop);
   jit_close_scope(&t->c->ir, outer);
}

/* Returns the index of the endif. */
static unsigned
translate_if(struct translator *t, unsigned index, struct loop *loop)
{
   struct jit_compiler *c = t->c;
   const struct vp870_instr *instr = &c->program->instrs[index];
   const unsigned middle = c->program->partner[index];
   const bool has_else = c->program->instrs[middle].op == VP870_OP_ELSE;
   const unsigned end = has_else ? c->program->partner[middle] : middle;
   struct join otherwise, done;
   struct writes writes;

   find_writes(c->program, index, end, &writes);
   init_join(c, &otherwise, &writes, c->liveness.live_after[middle]);
   branch(t, &otherwise, instr->src[0], instr->op == VP870_OP_IFN);
   translate_block(t, index + 1, middle, loop);

   if (!has_else) {
      place_join(t, &otherwise);
   } else if (num_edges(&otherwise)) {
      init_join(c, &done, &writes, c->liveness.live_after[end]);
      jump(t, &done);
      place_join(t, &otherwise);
      translate_block(t, middle + 1, end, loop);
      place_join(t, &done);
   }
   return end;
}

/* Returns the index of the endloop. */
static unsigned
translate_loop(struct translator *t, unsigned index)
{
   struct jit_compiler *c = t->c;
   const unsigned end = c->program->partner[index];
   struct writes writes;
   struct loop loop;

   find_writes(c->program, index, end, &writes);
   init_join(c, &loop.header, &writes, c->liveness.live_after[index]);
   init_join(c, &loop.exit, &writes, c->liveness.live_after[end]);

   loop.exit.leaves_loop = true;

   record_inputs(c, &loop.header);
   vp870_arena_append(&loop.header.edges, uint32_t,
                      jit_begin_loop(&c->ir, loop.header.label));
   for (unsigned r = 0; r < loop.header.num_regs; r++)
      make_phi(c, &loop.header, r);

   jit_target_burn_fuel(c);
   translate_range(t, index + 1, end, &loop);
   jump(t, &loop.header);
   connect_edges(c, &loop.header, NULL);
   jit_end_loop(&c->ir, loop.header.label);

   place_join(t, &loop.exit);
   return end;
}

static void
translate_range(struct translator *t, unsigned begin, unsigned end,
                struct loop *loop)
{
   struct jit_compiler *c = t->c;

   for (unsigned i = begin; i < end && t->reachable; i++) {
      const struct vp870_instr *instr = &c->program->instrs[i];

      switch (instr->op) {
      case VP870_OP_IF:
      case VP870_OP_IFN:
         i = translate_if(t, i, loop);
         break;
      case VP870_OP_LOOP:
         i = translate_loop(t, i);
         break;
      case VP870_OP_BREAK:
      case VP870_OP_BREAKN:
         assert(loop);
         branch(t, &loop->exit, instr->src[0], instr->op == VP870_OP_BREAK);
         break;
      case VP870_OP_CONT:
         assert(loop);
         branch(t, &loop->header, instr->src[0], true);
         break;
      case VP870_OP_END:
      case VP870_OP_ENDN:
         branch(t, &t->end, instr->src[0], instr->op == VP870_OP_END);
         break;
      default:
         if (c->liveness.is_needed[i])
            jit_target_select(c, instr);
      }
   }
}

void
jit_translate(struct jit_compiler *c)
{
   const struct vp870_program *program = c->program;
   const bool loops_over_waves = program->info.stage == VP870_STAGE_FRAGMENT;
   const uint32_t next_wave = jit_new_label(&c->ir);
   struct translator t = {.c = c, .reachable = true};

   jit_find_liveness(c->ir.mem_ctx, program, &c->liveness);
   vp870_launch_regs(program->info.stage, &c->launch_regs);
   init_join(c, &t.end, &(struct writes){.regs = c->liveness.live_at_end},
             &c->liveness.live_at_end);

   if (loops_over_waves) {
      jit_begin_loop(&c->ir, next_wave);
      jit_target_begin_wave(c);
   }

   translate_block(&t, 0, program->num_instrs, NULL);
   place_join(&t, &t.end);

   if (loops_over_waves) {
      struct jit_node test;

      jit_target_next_wave(c, &test);
      jit_branch(&c->ir, &test, next_wave);
      jit_end_loop(&c->ir, next_wave);
   }
   if (t.reachable)
      jit_target_end_program(c);
}
