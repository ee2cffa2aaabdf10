/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Where each lane's values came from.
 *
 * Fixed function is ordinary code here, so nothing in a program says "this is
 * the depth test". The comparison that cleared a lane's bit, and the state that
 * its operands were computed from, tell which test it was.
 */

#pragma once

#include "tools/replay/stepper.h"

/* In rising order of what they explain. */
enum test {
   TEST_COVERAGE,
   TEST_DISCARD,
   TEST_SMOOTHING,
   TEST_SAMPLE_MASK,
   TEST_ALPHA,
   TEST_DEPTH,
   TEST_DEPTH_BOUNDS,
   TEST_STENCIL,
};

/* One execution of an instruction in one lane. */
struct event {
   const struct vp870_program *program;
   unsigned index;
   uint64_t time;
   uint32_t sources[VP870_MAX_SRCS];
   uint32_t descriptor_size;
};

struct origin {
   /* The earliest that the value depends on, or NULL. */
   const struct event *nan, *out_of_bounds;

   /* For a condition, the comparison that settled it. */
   const struct event *decision;
   enum test test;
};

struct provenance {
   struct origin registers[VP870_NUM_REG_IDS][VP870_LANES];
   struct hash_table_u64 *spills; /* by their offset in scratch memory */
   void *events;                  /* a ralloc context, which the owner sets */
   uint32_t first_depth_plane;

   /* The instruction in hand's sources, from before it ran. */
   uint32_t values[VP870_MAX_SRCS][VP870_LANES];
   struct origin sources[VP870_MAX_SRCS][VP870_LANES];
};

/* A subroutine's wave has a caller. */
void provenance_begin(struct provenance *p, const struct provenance *caller);
void provenance_return(const struct provenance *p, struct provenance *caller);

void provenance_before(struct provenance *p, const struct stepped_wave *wave);
void provenance_after(struct provenance *p, const struct stepped_wave *wave);

/* The origin of all that the instruction in hand does in a lane. */
struct origin provenance_of_instr(struct provenance *p,
                                  const struct stepped_wave *wave,
                                  unsigned lane);

/* Keeps the earlier events of the two, and the more telling decision. */
void origin_merge(struct origin *into, struct origin other);
