/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Builds the intermediate form. Equal pure nodes are shared and loop invariants
 * are hoisted as they are added, so neither takes a pass.
 */

#include "jit_ir.h"

#include "util/u_math.h"

#define KEY_BYTES offsetof(struct jit_node, facts)

#define THRIFTY_REACH 32

struct open_loop {
   jit_ref before_entry; /* invariants go after this node */
   uint32_t outer_scope;
};

static jit_ref
allocate_node(struct jit_ir *ir, const struct jit_node *node)
{
   if (ir->num_nodes == ir->max_nodes) {
      ir->max_nodes *= 2;
      ir->nodes = vp870_arena_check(
         ir->mem_ctx,
         reralloc(ir->mem_ctx, ir->nodes, struct jit_node, ir->max_nodes));
   }

   struct jit_node *copy = &ir->nodes[ir->num_nodes];
   *copy = *node;
   copy->next_use = JIT_NEVER;
   copy->preferred_reg = JIT_NO_REG;
   if (node->kind != JIT_PINNED)
      copy->reg = JIT_NO_REG;

   return ir->num_nodes++;
}

void
jit_ir_init(struct jit_ir *ir, void *mem_ctx, unsigned expected_nodes)
{
   *ir = (struct jit_ir){.mem_ctx = mem_ctx, .max_nodes = expected_nodes + 64};
   ir->nodes = vp870_arena_array(mem_ctx, struct jit_node, ir->max_nodes);
   ir->table_mask = util_next_power_of_two(2 * ir->max_nodes) - 1;
   ir->table = vp870_arena_zeroed(mem_ctx, jit_ref, ir->table_mask + 1);

   util_dynarray_init(&ir->labels, mem_ctx);
   util_dynarray_init(&ir->edges, mem_ctx);
   util_dynarray_init(&ir->args, mem_ctx);
   util_dynarray_init(&ir->scope_is_open, mem_ctx);
   util_dynarray_init(&ir->loops, mem_ctx);

   vp870_arena_append(&ir->scope_is_open, bool, true);
   vp870_arena_append(&ir->edges, struct jit_edge, (struct jit_edge){0});
   vp870_arena_append(&ir->args, jit_ref, 0);

   allocate_node(ir, &(struct jit_node){.kind = JIT_PINNED, .reg = JIT_NO_REG});
   ir->first = allocate_node(ir, &(struct jit_node){.kind = JIT_CUT});
   ir->last = ir->first;
}

/* The entry that holds an equal node, or the empty one where it would go. */
static jit_ref *
table_entry(const struct jit_ir *ir, const struct jit_node *node)
{
   uint64_t words[KEY_BYTES / sizeof(uint64_t)], hash = 0;

   static_assert(sizeof(words) == KEY_BYTES, "the key is whole words");
   memcpy(words, node, KEY_BYTES);
   for (unsigned i = 0; i < ARRAY_SIZE(words); i++)
      hash = (hash ^ hash >> 32 ^ words[i]) * 0x9e3779b97f4a7c15ull;

   for (uint32_t i = hash >> 36;; i++) {
      jit_ref *entry = &ir->table[i & ir->table_mask];

      if (!*entry || !memcmp(&ir->nodes[*entry], node, KEY_BYTES))
         return entry;
   }
}

static void
grow_table(struct jit_ir *ir)
{
   const jit_ref *old = ir->table;
   const uint32_t old_size = ir->table_mask + 1;

   ir->table_mask = 4 * old_size - 1;
   ir->table = vp870_arena_zeroed(ir->mem_ctx, jit_ref, ir->table_mask + 1);
   for (uint32_t i = 0; i < old_size; i++) {
      if (old[i])
         *table_entry(ir, &ir->nodes[old[i]]) = old[i];
   }
}

static bool
is_available(const struct jit_ir *ir, jit_ref ref)
{
   const struct jit_node *node = &ir->nodes[ref];

   if (ir->thrifty && node->kind == JIT_PURE &&
       ir->num_nodes - ref > THRIFTY_REACH)
      return false;

   return ref && *util_dynarray_element(&ir->scope_is_open, bool, node->scope);
}

static unsigned
loop_depth(const struct jit_ir *ir)
{
   return util_dynarray_num_elements(&ir->loops, struct open_loop);
}

static jit_ref
append(struct jit_ir *ir, const struct jit_node *node)
{
   const jit_ref ref = allocate_node(ir, node);

   ir->nodes[ref].level = loop_depth(ir);
   ir->nodes[ref].scope = ir->scope;
   ir->nodes[ref].part = ir->part;
   ir->nodes[ir->last].next = ref;
   ir->last = ref;
   return ref;
}

/* Puts a pure node before the outermost loop in which its operands are fixed.
 */
static jit_ref
place_pure(struct jit_ir *ir, const struct jit_node *node)
{
   unsigned level = 0;

   for (unsigned i = 0; i < JIT_NUM_SRCS; i++)
      level = MAX2(level, ir->nodes[node->src[i]].level);

   if (node->kind == JIT_PURE && (ir->thrifty || level >= loop_depth(ir)))
      return append(ir, node);

   const jit_ref ref = allocate_node(ir, node);
   struct jit_node *placed = &ir->nodes[ref];

   placed->level = level;
   if (node->kind == JIT_PURE) {
      struct open_loop *loop =
         util_dynarray_element(&ir->loops, struct open_loop, level);

      placed->scope = loop->outer_scope;
      placed->next = ir->nodes[loop->before_entry].next;
      ir->nodes[loop->before_entry].next = ref;
      loop->before_entry = ref;
   }
   return ref;
}

jit_ref
jit_add(struct jit_ir *ir, const struct jit_node *node)
{
   if (node->kind == JIT_PINNED)
      return allocate_node(ir, node);
   if (node->kind != JIT_PURE && node->kind != JIT_HOME)
      return append(ir, node);

   if (ir->table_used > ir->table_mask / 2)
      grow_table(ir);

   jit_ref *entry = table_entry(ir, node);
   if (!is_available(ir, *entry)) {
      ir->table_used += !*entry;
      *entry = place_pure(ir, node);
   }
   return *entry;
}

void
jit_cut(struct jit_ir *ir)
{
   append(ir, &(struct jit_node){.kind = JIT_CUT});
}

uint32_t
jit_open_scope(struct jit_ir *ir)
{
   const uint32_t outer = ir->scope;

   ir->scope = util_dynarray_num_elements(&ir->scope_is_open, bool);
   vp870_arena_append(&ir->scope_is_open, bool, true);
   return outer;
}

void
jit_close_scope(struct jit_ir *ir, uint32_t outer)
{
   *util_dynarray_element(&ir->scope_is_open, bool, ir->scope) = false;
   ir->scope = outer;
}

uint32_t
jit_new_label(struct jit_ir *ir)
{
   vp870_arena_append(&ir->labels, struct jit_label, (struct jit_label){0});
   return util_dynarray_num_elements(&ir->labels, struct jit_label) - 1;
}

uint32_t
jit_branch(struct jit_ir *ir, const struct jit_node *test, uint32_t label)
{
   const struct jit_edge edge = {
      .label = label,
      .previous = jit_label(ir, label)->last_edge,
   };
   struct jit_node node = test ? *test : (struct jit_node){0};

   node.kind = test ? JIT_BRANCH : JIT_JUMP;
   node.link = util_dynarray_num_elements(&ir->edges, struct jit_edge);
   vp870_arena_append(&ir->edges, struct jit_edge, edge);
   jit_label(ir, label)->last_edge = node.link;
   append(ir, &node);
   return node.link;
}

jit_ref
jit_add_phi(struct jit_ir *ir, uint32_t label, enum jit_class cls)
{
   const struct jit_node node = {
      .kind = JIT_PHI,
      .cls = cls,
      .level = loop_depth(ir),
      .link = label,
   };
   const jit_ref phi = allocate_node(ir, &node);

   if (!jit_label(ir, label)->num_phis++)
      jit_label(ir, label)->first_phi = phi;
   return phi;
}

void
jit_set_args(struct jit_ir *ir, uint32_t edge, const jit_ref *args)
{
   const unsigned count = jit_label(ir, jit_edge(ir, edge)->label)->num_phis;

   jit_edge(ir, edge)->first_arg =
      util_dynarray_num_elements(&ir->args, jit_ref);
   for (unsigned i = 0; i < count; i++)
      vp870_arena_append(&ir->args, jit_ref, args[i]);
}

void
jit_place_label(struct jit_ir *ir, uint32_t label)
{
   append(ir, &(struct jit_node){.kind = JIT_LABEL, .link = label});
}

uint32_t
jit_begin_loop(struct jit_ir *ir, uint32_t label)
{
   const struct open_loop loop = {ir->last, jit_open_scope(ir)};
   const uint32_t edge = jit_branch(ir, NULL, label);

   vp870_arena_append(&ir->loops, struct open_loop, loop);
   jit_label(ir, label)->is_loop = true;
   jit_place_label(ir, label);
   return edge;
}

void
jit_end_loop(struct jit_ir *ir, uint32_t label)
{
   append(ir, &(struct jit_node){.kind = JIT_LOOP_END, .link = label});
   const struct open_loop loop =
      util_dynarray_pop(&ir->loops, struct open_loop);
   jit_close_scope(ir, loop.outer_scope);
}
