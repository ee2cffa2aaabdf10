/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The state of a wave, and the call from one program into another. */

#include <string.h>

#include "util/u_memory.h"
#include "vpu/exec/vp870_program.h"

/* Loop iterations between two calls of keep_going(). */
#define FULL_TANK 16384

static const alignas(64) uint8_t no_memory[VP870_DESCRIPTOR_PADDING];

struct vp870_descriptor
vp870_empty_descriptor(void)
{
   return (struct vp870_descriptor){.base = vp870_address(no_memory)};
}

struct vp870_frame *
vp870_frame_create(void)
{
   struct vp870_frame *frame =
      align_calloc(sizeof(*frame), alignof(struct vp870_frame));
   if (!frame)
      return NULL;

   for (unsigned i = 0; i < ARRAY_SIZE(frame->local); i++)
      frame->local[i] = vp870_empty_descriptor();

   frame->fuel = FULL_TANK;
   return frame;
}

void
vp870_frame_destroy(struct vp870_frame *frame)
{
   if (frame) {
      align_free(frame->callee);
      align_free(frame);
   }
}

void
vp870_frame_bind(struct vp870_frame *frame,
                 const struct vp870_stage_state *stage)
{
   frame->local[VP870_DESC_UNIFORMS] =
      stage->uniforms.base ? stage->uniforms : vp870_empty_descriptor();
   frame->local[VP870_DESC_CONSTANTS] =
      stage->constants.base ? stage->constants : vp870_empty_descriptor();
   frame->uniforms = vp870_pointer(stage->uniforms.base);
   frame->constants = vp870_pointer(stage->constants.base);
   frame->descriptors = vp870_pointer(stage->descriptors);
   frame->subroutines = vp870_pointer(stage->subroutines);
   frame->num_descriptors = stage->num_descriptors;
   frame->num_subroutines = stage->num_subroutines;
   frame->counted_stage = stage->fetch_counter ? stage : NULL;
}

bool
vp870_frame_refuel(struct vp870_frame *frame)
{
   frame->fuel = FULL_TANK;
   return !frame->keep_going || frame->keep_going(frame);
}

static struct vp870_program *
find_subroutine(const struct vp870_frame *frame, uint32_t number)
{
   if (number >= frame->num_subroutines || !frame->subroutines[number])
      return NULL;

   struct vp870_program *program = vp870_pointer(frame->subroutines[number]);
   const struct vp870_program_info *info = &program->info;

   /* A subroutine that the bindings do not satisfy counts as missing. */
   if (info->stage != VP870_STAGE_SUBROUTINE ||
       info->uniform_words > frame->local[VP870_DESC_UNIFORMS].size / 4 ||
       info->constant_words > frame->local[VP870_DESC_CONSTANTS].size / 4 ||
       info->num_descriptors > frame->num_descriptors)
      return NULL;

   return program;
}

bool
vp870_frame_call(struct vp870_frame *frame, uint32_t subroutine)
{
   struct vp870_program *program = find_subroutine(frame, subroutine);
   if (!program)
      return true;

   if (!frame->callee)
      frame->callee = vp870_frame_create();

   struct vp870_frame *callee = frame->callee;
   if (!callee) {
      if (frame->out_of_memory)
         frame->out_of_memory(frame);
      return false;
   }

   memcpy(callee, frame, offsetof(struct vp870_frame, callee));
   callee->local[VP870_DESC_SCRATCH] = vp870_empty_descriptor();
   callee->resume = 0;

   const size_t vector_bytes = VP870_CALL_VECTOR_COUNT * sizeof(frame->v[0]);

   memcpy(&callee->v[VP870_CALL_VECTOR_BASE], &frame->v[VP870_CALL_VECTOR_BASE],
          vector_bytes);
   memcpy(&callee->s[VP870_CALL_SCALAR_BASE], &frame->s[VP870_CALL_SCALAR_BASE],
          VP870_CALL_SCALAR_COUNT * sizeof(frame->s[0]));
   callee->p[VP870_CALL_PREDICATE] = frame->p[VP870_CALL_PREDICATE];

   const enum vp870_run_result result = vp870_program_run(program, callee);

   memcpy(&frame->v[VP870_CALL_VECTOR_BASE], &callee->v[VP870_CALL_VECTOR_BASE],
          vector_bytes);
   frame->fuel = callee->fuel;
   return result != VP870_RUN_STOPPED;
}
