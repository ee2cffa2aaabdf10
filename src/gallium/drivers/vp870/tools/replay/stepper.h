/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs waves an instruction at a time, for a watcher. */

#pragma once

#include "c11/threads.h"
#include "vpu/exec/vp870_program.h"

struct stepped_wave {
   const struct vp870_program *program;
   struct vp870_frame *frame;
   const struct vp870_fragment_wave *fragment; /* NULL in other stages */
   enum vp870_wave_shape shape;

   unsigned index;    /* of the instruction in hand */
   uint64_t executed; /* instructions so far, with those of subroutines */
   bool is_watched;
};

/* Waves run one after another, and a subroutine's inside its caller's. A wave
 * that stops at a barrier begins again afterwards. Any function may be NULL.
 */
struct stepper {
   struct vp870_interposer interposer;
   mtx_t lock;
   struct stepped_wave *caller;

   /* Returns whether to run the wave, and may set is_watched. */
   bool (*begin)(struct stepper *stepper, struct stepped_wave *wave);
   void (*end)(struct stepper *stepper, const struct stepped_wave *wave);

   /* Around each instruction of a watched wave. */
   void (*before)(struct stepper *stepper, const struct stepped_wave *wave);
   void (*after)(struct stepper *stepper, const struct stepped_wave *wave);
};

/* Call it with the functions set. */
void stepper_init(struct stepper *stepper);

static inline const struct vp870_instr *
stepped_instr(const struct stepped_wave *wave)
{
   return &wave->program->instrs[wave->index];
}

/* An operand's word in each lane; a predicate's is 0 or 1. */
void stepped_read(const struct stepped_wave *wave, struct vp870_operand operand,
                  char letter, uint32_t lanes[VP870_LANES]);

/* The lanes of a fragment wave that have a covered sample, and their pixels. */
uint32_t stepped_pixels(const struct stepped_wave *wave, unsigned num_samples,
                        uint32_t x[VP870_LANES], uint32_t y[VP870_LANES]);
