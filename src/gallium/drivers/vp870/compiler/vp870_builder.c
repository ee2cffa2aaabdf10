/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Makes instructions, numbers their values, and tracks blocks and variables. */

#include "compiler/vp870_builder.h"

#include "util/set.h"

static uint32_t
hash_node(const void *key)
{
   const struct vp870_instr *instr = &((const struct vp870_node *)key)->instr;
   uint64_t hash = instr->op;

   for (unsigned i = 0; i < instr->num_srcs; i++) {
      hash += (uint64_t)instr->src[i].value << 3 | instr->src[i].file;
      hash *= 0x9e3779b97f4a7c15ull;
   }
   return hash >> 32;
}

static bool
nodes_equal(const void *first, const void *second)
{
   const struct vp870_instr *x = &((const struct vp870_node *)first)->instr;
   const struct vp870_instr *y = &((const struct vp870_node *)second)->instr;

   return x->op == y->op && x->num_dests == y->num_dests &&
          !memcmp(x->src, y->src, x->num_srcs * sizeof(vp870_value));
}

void
vp870_builder_init(struct vp870_builder *b, struct vp870_ir *ir)
{
   *b = (struct vp870_builder){
      .ir = ir,
      .known = vp870_arena_check(
         ir->memory, _mesa_set_create(ir->memory, hash_node, nodes_equal)),
      .run = 1,
   };
   _mesa_set_resize(b->known, 256);
}

static enum vp870_file
result_file(const struct vp870_instr *instr)
{
   const char kind = vp870_opcode_infos[instr->op].dests[0];
   bool varies = false;

   if (kind == 'v')
      return VP870_FILE_VECTOR;
   if (kind == 's')
      return VP870_FILE_SCALAR;
   if (kind == 'p' || (instr->op != VP870_OP_SEL &&
                       instr->src[0].file == VP870_FILE_PREDICATE))
      return VP870_FILE_PREDICATE;

   for (unsigned i = 0; i < instr->num_srcs; i++)
      varies |= vp870_varies(instr->src[i]);

   return !varies       ? VP870_FILE_SCALAR
          : kind == 'b' ? VP870_FILE_PREDICATE
                        : VP870_FILE_VECTOR;
}

struct vp870_node *
vp870_emit(struct vp870_builder *b, struct vp870_instr *instr, bool movable)
{
   struct vp870_node *node = vp870_ir_append(b->ir, instr);

   node->movable = movable;
   node->scope = b->scope;

   if (movable && b->ir->optimise) {
      bool found;
      struct set_entry *entry = vp870_arena_check(
         b->ir->memory, _mesa_set_search_or_add(b->known, node, &found));
      struct vp870_node *equal = (struct vp870_node *)entry->key;

      if (found && !(equal->scope && equal->scope->closed)) {
         b->ir->nodes.size -= sizeof(node);
         return equal;
      }
      entry->key = node;
   }

   for (unsigned i = 0; i < instr->num_dests; i++) {
      node->instr.dest[i] = vp870_ir_new_reg(b->ir, result_file(instr), node);
      vp870_reg(b->ir, node->instr.dest[i])->nonzero =
         vp870_result_bits(b, instr);
   }
   return node;
}

static bool
is_bitwise(enum vp870_opcode op)
{
   return op == VP870_OP_IAND || op == VP870_OP_IANDN || op == VP870_OP_IOR ||
          op == VP870_OP_IXOR;
}

vp870_value
vp870_op3(struct vp870_builder *b, enum vp870_opcode op, vp870_value x,
          vp870_value y, vp870_value z)
{
   vp870_value src[] = {x, y, z}, result;

   if (vp870_simplify(b, op, src, &result))
      return result;

   if (is_bitwise(op) &&
       (x.file == VP870_FILE_PREDICATE || y.file == VP870_FILE_PREDICATE)) {
      src[0] = vp870_lanes(b, src[0]);
      src[1] = vp870_lanes(b, src[1]);
   }

   struct vp870_instr instr = {
      .op = op,
      .num_dests = 1,
      .num_srcs = strlen(vp870_opcode_infos[op].srcs),
      .src = {src[0], src[1], src[2]},
   };

   /* Of the pixel instructions, only `ldtile` sees something that changes. */
   return vp870_emit(b, &instr, op != VP870_OP_LDTILE)->instr.dest[0];
}

vp870_value
vp870_lanes(struct vp870_builder *b, vp870_value condition)
{
   if (vp870_is_imm(condition) || condition.file == VP870_FILE_PREDICATE)
      return condition;
   return OP1(UNBALLOT, condition);
}

vp870_value
vp870_any(struct vp870_builder *b, vp870_value lanes)
{
   vp870_value inverse;

   if (!vp870_varies(lanes))
      return lanes;
   if (vp870_match_imm(b, lanes, VP870_OP_IXOR, ~0u, &inverse))
      return OPI(INE, OP1(BALLOT, inverse), VP870_ALL_LANES);
   return OPI(INE, OP1(BALLOT, lanes), 0);
}

vp870_value
vp870_select_condition(struct vp870_builder *b, vp870_value which,
                       vp870_value x, vp870_value y)
{
   if (vp870_same(x, y) ||
       !(vp870_varies(which) || vp870_varies(x) || vp870_varies(y)))
      return OP3(SEL, which, x, y);
   if (vp870_is(x, ~0u))
      return OP2(IOR, which, y);

   const vp870_value chosen = OP2(IAND, x, which);

   return OP2(IOR, chosen, OP2(IANDN, y, which));
}

/* Control instructions test for any lane or no lane by themselves. */
static void
absorb_test(struct vp870_builder *b, struct vp870_instr *instr)
{
   static const enum vp870_opcode pairs[][2] = {
      {VP870_OP_IF, VP870_OP_IFN},
      {VP870_OP_BREAK, VP870_OP_BREAKN},
      {VP870_OP_END, VP870_OP_ENDN},
   };
   const vp870_value condition = instr->src[0];
   vp870_value tested;

   if (condition.file != VP870_FILE_SCALAR)
      return;

   if (vp870_match_imm(b, condition, VP870_OP_IEQ, 0, &tested) ||
       vp870_match_imm(b, condition, VP870_OP_IXOR, ~0u, &tested)) {
      unsigned i = 0;

      while (i < ARRAY_SIZE(pairs) && pairs[i][0] != instr->op &&
             pairs[i][1] != instr->op)
         i++;
      if (i == ARRAY_SIZE(pairs))
         return;
      instr->op = pairs[i][pairs[i][0] == instr->op];
   } else if (!vp870_match_imm(b, condition, VP870_OP_INE, 0, &tested)) {
      return;
   }

   const struct vp870_instr *ballot = vp870_match(b, tested, VP870_OP_BALLOT);

   instr->src[0] = ballot ? ballot->src[0] : tested;
}

void
vp870_control(struct vp870_builder *b, enum vp870_opcode op,
              vp870_value condition)
{
   const char kind = vp870_opcode_infos[op].srcs[0];
   struct vp870_instr instr = {op, 0, kind != 0, .src = {condition}};

   if (kind == 'b')
      absorb_test(b, &instr);

   if (vp870_closes_block(op)) {
      b->scope->closed = true;
      b->scope = b->scope->scope;
   }

   struct vp870_node *node = vp870_emit(b, &instr, false);

   if (vp870_opens_block(op))
      b->scope = node;
   if (vp870_closes_block(op) || op == VP870_OP_LOOP || op == VP870_OP_CALL)
      b->run++;
}

vp870_value
vp870_fixed_variable(struct vp870_builder *b, enum vp870_file file,
                     unsigned index)
{
   assert(index < vp870_first_spill_reg[file]);

   if (!b->fixed[file][index]) {
      const vp870_value variable = vp870_ir_new_reg(b->ir, file, NULL);

      vp870_reg(b->ir, variable)->fixed = index;
      b->fixed[file][index] = variable.value + 1;
   }
   return (vp870_value){file, b->fixed[file][index] - 1};
}

static void
remember(struct vp870_builder *b, vp870_value variable, vp870_value content)
{
   vp870_reg(b->ir, variable)->content = content;
   vp870_reg(b->ir, variable)->run = b->run;
}

vp870_value
vp870_read(struct vp870_builder *b, vp870_value variable)
{
   if (vp870_reg(b->ir, variable)->run != b->run) {
      struct vp870_instr move = {VP870_OP_MOV, 1, 1, .src = {variable}};

      remember(b, variable, vp870_emit(b, &move, false)->instr.dest[0]);
   }
   return vp870_reg(b->ir, variable)->content;
}

void
vp870_write(struct vp870_builder *b, vp870_value variable, vp870_value value)
{
   const struct vp870_reg *reg = vp870_reg(b->ir, variable);
   struct vp870_instr move = {VP870_OP_MOV, 1, 1, {variable}, {value}};

   if (reg->run == b->run && vp870_same(reg->content, value))
      return;

   assert(variable.file != VP870_FILE_SCALAR || !vp870_varies(value));
   if (variable.file == VP870_FILE_PREDICATE)
      move.src[0] = vp870_lanes(b, value);

   vp870_ir_append(b->ir, &move);
   remember(b, variable, value);
}
