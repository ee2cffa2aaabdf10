/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Makes workers, runs waves on them, and stops those that never end. */

#include "vpu/vpu_worker.h"

#include "util/bitscan.h"
#include "util/u_memory.h"
#include "util/u_thread.h"
#include "vpu/geometry/vpu_geometry.h"
#include "vpu/simd/vpu_raster.h"

/* The limit is on the thread's own time, so that a busy machine or a stop in a
 * debugger is not taken for a hang.
 */
static bool
keep_going(struct vp870_frame *frame)
{
   struct vpu_worker *worker = frame->owner;
   double timeout = worker->environment->options.hang_timeout;

   if (p_atomic_read(&worker->environment->exiting))
      vpu_raise(worker->fault, VP870_FAULT_HANG);

   if (timeout > 0) {
      int64_t now = util_current_thread_get_time_nano();

      if (!worker->run_start)
         worker->run_start = now;

      if ((double)(now - worker->run_start) > timeout * 1e9 &&
          vpu_raise(worker->fault, VP870_FAULT_HANG)) {
         fprintf(stderr,
                 "vp870: stopped a shader that ran for over %g s; "
                 "VP870_HANG_TIMEOUT sets this limit\n",
                 timeout);
      }
   }

   return !vpu_has_faulted(worker);
}

void
vpu_out_of_memory(uint32_t *fault)
{
   if (vpu_raise(fault, VP870_FAULT_OUT_OF_MEMORY))
      fprintf(stderr,
              "vp870: the VPU ran out of memory, and dropped its work\n");
}

static void
executor_out_of_memory(struct vp870_frame *frame)
{
   vpu_out_of_memory(((struct vpu_worker *)frame->owner)->fault);
}

struct vpu_worker *
vpu_worker_create(struct vpu_environment *environment)
{
   struct vpu_worker *worker = align_calloc(sizeof(*worker), VPU_CACHE_LINE);
   if (!worker)
      return NULL;

   worker->environment = environment;
   worker->geometry = align_calloc(sizeof(*worker->geometry), VPU_CACHE_LINE);
   worker->raster = align_calloc(sizeof(*worker->raster), VPU_CACHE_LINE);
   if (!worker->geometry || !worker->raster) {
      vpu_worker_destroy(worker);
      return NULL;
   }

   worker->geometry->worker = worker;
   worker->raster->worker = worker;
   return worker;
}

void
vpu_worker_destroy(struct vpu_worker *worker)
{
   for (unsigned i = 0; i < VPU_MAX_GROUP_WAVES && worker->frames[i]; i++)
      vp870_frame_destroy(worker->frames[i]);

   if (worker->geometry)
      vpu_geometry_finish(worker->geometry);
   if (worker->raster)
      vpu_buffer_finish(&worker->raster->tile.memory);

   vpu_buffer_finish(&worker->scratch);
   vpu_buffer_finish(&worker->shared);
   align_free(worker->geometry);
   align_free(worker->raster);
   align_free(worker);
}

static struct vp870_frame *
get_frame(struct vpu_worker *worker, unsigned index)
{
   struct vp870_frame *frame = worker->frames[index];

   if (unlikely(!frame) &&
       (frame = vpu_allocated(worker, vp870_frame_create()))) {
      frame->keep_going = keep_going;
      frame->out_of_memory = executor_out_of_memory;
      frame->owner = worker;
      worker->frames[index] = frame;
   }

   return frame;
}

bool
vpu_bind(struct vpu_worker *worker, const struct vp870_stage_state *stage,
         vp870_program_handle program, unsigned num_frames)
{
   size_t size = vp870_program_info(vp870_pointer(program))->scratch_bytes;
   size_t stride = ALIGN_POT(size, VPU_CACHE_LINE);
   uint8_t *scratch =
      vpu_reserve(worker, &worker->scratch, stride * num_frames);
   if (!scratch)
      return false;

   for (unsigned i = 0; i < num_frames; i++) {
      struct vp870_frame *frame = get_frame(worker, i);
      if (!frame)
         return false;

      vp870_frame_bind(frame, stage);
      frame->resume = 0;
      frame->local[VP870_DESC_SCRATCH] =
         vpu_descriptor(scratch + i * stride, size);
      for (unsigned k = VP870_DESC_SHARED; k <= VP870_DESC_OUTPUT; k++)
         frame->local[k] = vpu_descriptor(scratch, 0);
   }

   return !vpu_has_faulted(worker);
}

bool
vpu_run_group(struct vpu_worker *worker, vp870_program_handle program,
              unsigned num_waves)
{
   uint64_t running = BITFIELD64_MASK(num_waves);

   worker->run_start = 0;
   while (running) {
      u_foreach_bit64 (i, running) {
         enum vp870_run_result result =
            vp870_program_run(vp870_pointer(program), worker->frames[i]);

         if (result == VP870_RUN_STOPPED)
            return false;
         if (result == VP870_RUN_ENDED)
            running &= ~BITFIELD64_BIT(i);
      }
   }

   return true;
}

bool
vpu_run_preamble(struct vpu_worker *worker,
                 const struct vp870_packet_preamble *packet)
{
   const struct vp870_stage_state *stage = vp870_pointer(packet->stage);

   if (!vpu_bind(worker, stage, packet->program, 1))
      return false;

   worker->frames[0]->local[VP870_DESC_OUTPUT] = stage->uniforms;
   return vpu_run_wave(worker, packet->program, VP870_LANES);
}
