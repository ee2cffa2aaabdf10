/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The executors as the rest of the VPU sees them. All give the same bits. */

#pragma once

#include <stdalign.h>

#include "hw/vp870_packets.h"
#include "isa/vp870_isa.h"

enum vp870_executor {
   VP870_EXECUTOR_INTERP,
   VP870_EXECUTOR_AVX2,
   VP870_EXECUTOR_AVX512,
   VP870_NUM_EXECUTORS
};

const char *vp870_executor_name(enum vp870_executor executor);

bool vp870_executor_from_name(const char *name, enum vp870_executor *executor);

/* Whether this CPU and this process can run it. */
bool vp870_executor_available(enum vp870_executor executor);

/* The best executor, or the one that VP870_EXECUTOR names. Prints why if it
 * cannot give that one.
 */
enum vp870_executor vp870_executor_select(void);

/* Programs need the ISA's floating-point mode on the thread that runs them. */
uint64_t vp870_float_mode_enter(void);
void vp870_float_mode_leave(uint64_t saved);

/* A plane is a 64x64 bin, then padding that keeps planes out of each other's
 * cache sets. Unused quads of a packed wave point into the padding.
 */
#define VP870_TILE_PLANE_PIXELS (64 * 64)
#define VP870_TILE_SPARE_QUAD   (VP870_TILE_PLANE_PIXELS * 4)
#define VP870_TILE_PLANE_BYTES  (VP870_TILE_SPARE_QUAD + 320)

enum vp870_wave_shape {
   /* A 4x4 block of one primitive, with its quads in row order and consecutive
    * in the tile. Only element 0 of the per-quad arrays is read.
    */
   VP870_WAVE_BLOCK,

   /* Four unrelated quads. Unused ones have a valid primitive and position. */
   VP870_WAVE_PACKED,

   VP870_NUM_WAVE_SHAPES
};

struct vp870_fragment_wave {
   const struct vp870_primitive *primitive[4];
   uint32_t tile_offset[4]; /* of the quad's 16 bytes in a plane */
   float x[4], y[4];        /* of the quad's first pixel */
   uint16_t coverage[VP870_MAX_SAMPLES];
};

/* The state of one wave. An executor may keep registers elsewhere while it
 * runs. The caller sets the launch registers before every run, and may rely on
 * no register afterwards.
 */
struct vp870_frame {
   /* Set by vp870_frame_bind(), with the UNIFORMS and CONSTANTS descriptors. */
   const uint32_t *uniforms;
   const uint32_t *constants;
   const struct vp870_descriptor *descriptors;
   const vp870_program_handle *subroutines;
   uint32_t num_descriptors;
   uint32_t num_subroutines;

   struct vp870_descriptor local[VP870_DESC_FIRST_BOUND];

   uint8_t *tile; /* 64-byte aligned */
   uint32_t num_planes;

   /* Zero starts the program. A barrier leaves the place to go on from. */
   uint32_t resume;

   uint64_t sample_count;

   /* Each loop iteration takes one unit of fuel. When none is left, the
    * executor refills it and calls keep_going(), which may stop the wave.
    */
   int32_t fuel;
   bool (*keep_going)(struct vp870_frame *frame);
   void (*out_of_memory)(struct vp870_frame *frame); /* the wave then stops */
   void *owner;

   /* The stage, if it has a fetch_counter. The interpreter then runs it. */
   const struct vp870_stage_state *counted_stage;

   struct vp870_frame *callee; /* the executor's, made at the first call */

   uint16_t p[VP870_NUM_PREDICATE_REGS];
   uint32_t s[VP870_NUM_SCALAR_REGS];
   alignas(64) uint32_t v[VP870_NUM_VECTOR_REGS][VP870_LANES];

   /* For an executor's own use; it lasts across a barrier. */
   alignas(64) uint32_t
      private_words[VP870_NUM_PREDICATE_REGS + 32][VP870_LANES];
};

struct vp870_descriptor vp870_empty_descriptor(void);

/* A new frame has empty descriptors and no callbacks. */
struct vp870_frame *vp870_frame_create(void);
void vp870_frame_destroy(struct vp870_frame *frame);
void vp870_frame_bind(struct vp870_frame *frame,
                      const struct vp870_stage_state *stage);

/* A vp870_program_handle is the address of one of these. Host code is made at
 * the first run of each shape, from any thread.
 */
struct vp870_program;

/* What a program needs of its bindings. The caller checks this before a run. */
struct vp870_program_info {
   enum vp870_stage stage;
   uint32_t scratch_bytes;
   uint32_t uniform_words;
   uint32_t constant_words;
   uint32_t primitive_words;
   uint32_t num_descriptors; /* covers the literal numbers of bound ones */
   uint32_t num_planes;      /* covers the literal plane numbers */
   bool has_barrier;
   bool stores_to_bound; /* may write through a bound descriptor */
};

struct vp870_program *vp870_program_create(enum vp870_executor executor,
                                           const struct vp870_binary *binary,
                                           const char *name,
                                           struct vp870_diagnostic *error);
void vp870_program_destroy(struct vp870_program *program);

const struct vp870_program_info *
vp870_program_info(const struct vp870_program *program);
const struct vp870_binary *
vp870_program_binary(const struct vp870_program *program);

enum vp870_run_result {
   VP870_RUN_ENDED,   /* and frame->resume is zero again */
   VP870_RUN_BARRIER, /* run the same frame again to go on */
   VP870_RUN_STOPPED, /* by keep_going(), or for lack of memory */
};

enum vp870_run_result vp870_program_run(struct vp870_program *program,
                                        struct vp870_frame *frame);

/* Runs the waves in order. Each starts from the frame's launch registers. */
enum vp870_run_result vp870_program_run_fragments(
   struct vp870_program *program, struct vp870_frame *frame,
   enum vp870_wave_shape shape, const struct vp870_fragment_wave *waves,
   unsigned num_waves);

/* Runs the program in place of its executor, for a tool that watches it.
 * `waves` is NULL outside the fragment stage.
 */
struct vp870_interposer {
   enum vp870_run_result (*run)(struct vp870_interposer *interposer,
                                const struct vp870_program *program,
                                struct vp870_frame *frame,
                                enum vp870_wave_shape shape,
                                const struct vp870_fragment_wave *waves,
                                unsigned num_waves);
};

/* Call it while no thread runs the program. NULL restores the executor. */
void vp870_program_interpose(struct vp870_program *program,
                             struct vp870_interposer *interposer);
