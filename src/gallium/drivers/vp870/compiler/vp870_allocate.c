/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gives each virtual register a machine register, by linear scan. When a file
 * is full, the one that stays live longest goes to scratch memory for good.
 */

#include "compiler/vp870_ir.h"

#define NUM_FILES (VP870_FILE_PREDICATE + 1)
#define MAX_REGS  MAX2(VP870_NUM_VECTOR_REGS, VP870_NUM_SCALAR_REGS)

const unsigned vp870_first_spill_reg[NUM_FILES] = {
   [VP870_FILE_VECTOR] = VP870_FIRST_FREE_VECTOR,
   [VP870_FILE_SCALAR] = VP870_FIRST_FREE_SCALAR,
   [VP870_FILE_PREDICATE] = VP870_FIRST_FREE_PREDICATE,
};

static const unsigned file_sizes[NUM_FILES] = {
   [VP870_FILE_VECTOR] = VP870_NUM_VECTOR_REGS,
   [VP870_FILE_SCALAR] = VP870_NUM_SCALAR_REGS,
   [VP870_FILE_PREDICATE] = VP870_NUM_PREDICATE_REGS,
};

struct file {
   uint32_t owner[MAX_REGS];
   uint16_t released[MAX_REGS];
   unsigned num_released;
   unsigned first, untouched;
};

struct allocator {
   struct vp870_ir *ir;
   const struct vp870_interval *intervals;
   struct vp870_location *locations;
   struct file files[NUM_FILES];

   /* Lists of the registers that end at each position, numbered from one. */
   uint32_t *first_ending, *next_ending;
};

static void
spill(struct allocator *a, enum vp870_file file, uint32_t reg)
{
   a->locations[reg] = (struct vp870_location){true, a->ir->scratch_bytes};
   a->ir->scratch_bytes += file == VP870_FILE_VECTOR ? VP870_LANES * 4 : 4;
}

static void
assign(struct allocator *a, vp870_value v)
{
   struct file *file = &a->files[v.file];
   const uint32_t end = a->intervals[v.value].end;
   unsigned index;

   if (file->num_released) {
      index = file->released[--file->num_released];
   } else if (file->untouched < file_sizes[v.file]) {
      index = file->untouched++;
   } else {
      index = file->first;
      for (unsigned i = index + 1; i < file->untouched; i++) {
         if (a->intervals[file->owner[i]].end >
             a->intervals[file->owner[index]].end)
            index = i;
      }

      if (a->intervals[file->owner[index]].end <= end) {
         spill(a, v.file, v.value);
         return;
      }
      spill(a, v.file, file->owner[index]);
   }

   file->owner[index] = v.value;
   a->locations[v.value].index = index;
   a->next_ending[v.value] = a->first_ending[end];
   a->first_ending[end] = v.value + 1;
}

static void
release_ended(struct allocator *a, uint32_t position)
{
   for (uint32_t i = a->first_ending[position]; i; i = a->next_ending[i - 1]) {
      const struct vp870_reg *reg =
         util_dynarray_element(&a->ir->regs, struct vp870_reg, i - 1);
      struct file *file = &a->files[reg->file];

      if (!a->locations[i - 1].spilled)
         file->released[file->num_released++] = a->locations[i - 1].index;
   }
   a->first_ending[position] = 0;
}

struct vp870_location *
vp870_allocate(struct vp870_ir *ir)
{
   struct allocator a = {
      .ir = ir,
      .intervals = vp870_ir_intervals(ir),
      .locations =
         vp870_ir_array(ir, struct vp870_location, vp870_num_regs(ir)),
      .first_ending = vp870_ir_array(ir, uint32_t, vp870_num_nodes(ir)),
      .next_ending = vp870_ir_array(ir, uint32_t, vp870_num_regs(ir)),
   };

   for (unsigned i = 0; i < NUM_FILES; i++) {
      a.files[i].first = vp870_first_spill_reg[i] + VP870_SPILL_REGS;
      a.files[i].untouched = a.files[i].first;
   }

   vp870_foreach_node (ir, node) {
      /* Sources are read first, so a destination may take the place of one. */
      release_ended(&a, node->position);

      vp870_foreach_dest (node, dest) {
         if (vp870_reg(ir, *dest)->fixed == VP870_NOT_FIXED &&
             a.intervals[dest->value].start == node->position)
            assign(&a, *dest);
      }

      /* Those that nothing reads. */
      release_ended(&a, node->position);
   }

   ir->scratch_bytes = align(ir->scratch_bytes, VP870_LANES * 4);
   return a.locations;
}
