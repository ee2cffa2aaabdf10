/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What a thread needs to do the VPU's work, and how it runs programs. */

#pragma once

#include "util/u_atomic.h"
#include "vpu/exec/vp870_exec.h"
#include "vpu/vpu_memory.h"
#include "vpu/vpu_options.h"
#include "vpu/vpu_profile.h"

#define VPU_MAX_GROUP_SIZE  1024
#define VPU_MAX_GROUP_WAVES (VPU_MAX_GROUP_SIZE / VP870_LANES)

struct vpu_geometry;
struct vpu_kernels;
struct vpu_raster;

/* What all workers have in common. */
struct vpu_environment {
   struct vpu_options options;
   const struct vpu_kernels *kernels;
   struct vpu_block_pool pool;
   bool exiting; /* the process is ending, so programs stop */
};

/* A thread holds a worker for as long as it finds work. */
struct vpu_worker {
   struct vpu_environment *environment;
   struct vpu_worker *next_free;
   unsigned index; /* among those at work in its queue */

   uint32_t *fault; /* of the work in hand */

   /* The thread's time when the running waves first ran out of fuel, or 0. */
   int64_t run_start;

   struct vp870_frame *frames[VPU_MAX_GROUP_WAVES];
   struct vpu_buffer scratch;
   struct vpu_buffer shared;

   struct vpu_geometry *geometry;
   struct vpu_raster *raster;
};

struct vpu_worker *vpu_worker_create(struct vpu_environment *environment);
void vpu_worker_destroy(struct vpu_worker *worker);

/* Keeps the first fault, and returns whether this is it. */
static inline bool
vpu_raise(uint32_t *fault, enum vp870_fault cause)
{
   return p_atomic_cmpxchg(fault, VP870_FAULT_NONE, cause) == VP870_FAULT_NONE;
}

static inline bool
vpu_has_faulted(const struct vpu_worker *worker)
{
   return p_atomic_read(worker->fault) != VP870_FAULT_NONE;
}

/* Raises that fault, and says so if it is the first. */
void vpu_out_of_memory(uint32_t *fault);

/* Passes on the result of an allocation, and raises a fault if it failed. */
static inline void *
vpu_allocated(struct vpu_worker *worker, void *memory)
{
   if (unlikely(!memory))
      vpu_out_of_memory(worker->fault);
   return memory;
}

static inline void *
vpu_reserve(struct vpu_worker *worker, struct vpu_buffer *buffer, size_t size)
{
   return vpu_allocated(worker, vpu_buffer_reserve(buffer, size));
}

static inline struct vp870_descriptor
vpu_descriptor(const void *base, size_t size)
{
   return (struct vp870_descriptor){.base = vp870_address(base), .size = size};
}

/* Readies the first frames for a program, with scratch memory and no other
 * local buffers. Like the functions below, returns false after a fault.
 */
bool vpu_bind(struct vpu_worker *worker, const struct vp870_stage_state *stage,
              vp870_program_handle program, unsigned num_frames);

/* Runs the waves in the first frames to their ends, as one workgroup. */
bool vpu_run_group(struct vpu_worker *worker, vp870_program_handle program,
                   unsigned num_waves);

bool vpu_run_preamble(struct vpu_worker *worker,
                      const struct vp870_packet_preamble *packet);

/* Runs the first frame's wave, with its first `num_lanes` lanes active. */
static inline bool
vpu_run_wave(struct vpu_worker *worker, vp870_program_handle program,
             unsigned num_lanes)
{
   worker->frames[0]->p[VP870_P_ACTIVE] =
      BITFIELD_MASK(MIN2(num_lanes, VP870_LANES));
   return vpu_run_group(worker, program, 1);
}
