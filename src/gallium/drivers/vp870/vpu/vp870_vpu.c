/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's entry points, and its life in a process that forks and exits. */

#include "vpu/vp870_vpu.h"

#include <pthread.h>
#include <string.h>

#include "util/u_call_once.h"
#include "vpu/capture/vp870_capture.h"
#include "vpu/simd/vpu_kernels.h"
#include "vpu/vpu_scheduler.h"

static struct vp870_vpu the_vpu;

/* Guards the count, and the making and ending of the VPU. */
static simple_mtx_t life_lock = SIMPLE_MTX_INITIALIZER;
static unsigned num_references;

static const struct vpu_kernels *
kernels_for(enum vp870_executor executor)
{
#if VP870_HAVE_JIT
   if (executor == VP870_EXECUTOR_AVX512)
      return &vpu_kernels_avx512;
   if (executor == VP870_EXECUTOR_AVX2)
      return &vpu_kernels_avx2;
#endif
   return &vpu_kernels_portable;
}

/* These two need the lock. */
static bool
wait_until(struct vp870_vpu *vpu, uint64_t fence, uint64_t deadline)
{
   struct vpu_queue *queue = vpu_find_queue(vpu, fence);
   if (!queue)
      return true;

   vpu_queue_flush(vpu, queue, fence);
   vpu_threads_wait(vpu, queue, fence, deadline);
   return queue->passed >= fence;
}

static void
wait_for_all(struct vp870_vpu *vpu)
{
   const uint64_t last = vpu->turns.submitted;

   while (vpu->turns.completed < last)
      wait_until(vpu, vpu->turns.completed + 1, OS_TIMEOUT_INFINITE);
}

/* The child must not repeat the parent's work, so that is finished first. */
static void
before_fork(void)
{
   simple_mtx_lock(&life_lock);
   if (num_references) {
      mtx_lock(&the_vpu.lock);
      wait_for_all(&the_vpu);
      vpu_threads_pause(&the_vpu);
   }
}

static void
after_fork(bool in_child)
{
   if (num_references) {
      vpu_threads_resume(&the_vpu, in_child);
      mtx_unlock(&the_vpu.lock);
   }
   simple_mtx_unlock(&life_lock);
}

static void
after_fork_in_parent(void)
{
   after_fork(false);
}

static void
after_fork_in_child(void)
{
   after_fork(true);
}

static void
watch_forks(void)
{
   pthread_atfork(before_fork, after_fork_in_parent, after_fork_in_child);
}

/* No thread may outlive the library. Work in flight is abandoned, and later
 * work runs on the threads that wait for it.
 */
__attribute__((destructor)) static void
at_unload(void)
{
   simple_mtx_lock(&life_lock);
   if (num_references) {
      mtx_lock(&the_vpu.lock);
      p_atomic_set(&the_vpu.environment.exiting, true);
      vpu_threads_stop(&the_vpu);
      p_atomic_set(&the_vpu.environment.exiting, false);
      vpu_threads_notify(&the_vpu);
      mtx_unlock(&the_vpu.lock);
   }
   simple_mtx_unlock(&life_lock);
}

static void
finish(struct vp870_vpu *vpu)
{
   vpu_threads_finish(vpu);
   vpu_turns_finish(&vpu->turns);
   vpu_free_spare_jobs(vpu);
   vpu_block_pool_finish(&vpu->environment.pool);
   mtx_destroy(&vpu->lock);
}

static bool
init(struct vp870_vpu *vpu)
{
   memset(vpu, 0, sizeof(*vpu));
   mtx_init(&vpu->lock, mtx_plain);
   simple_mtx_init(&vpu->environment.pool.lock, mtx_plain);

   vpu->executor = vp870_executor_select();
   vpu->environment.kernels = kernels_for(vpu->executor);
   vpu_options_read(&vpu->environment.options);
   vpu_turns_init(&vpu->turns);
   list_inithead(&vpu->spare_jobs);

   if (vpu_threads_init(vpu))
      return true;

   fprintf(stderr, "vp870: there is not enough memory to start the VPU\n");
   finish(vpu);
   return false;
}

struct vp870_vpu *
vp870_vpu_acquire(void)
{
   static util_once_flag once = UTIL_ONCE_FLAG_INIT;

   util_call_once(&once, watch_forks);

   simple_mtx_lock(&life_lock);
   bool exists = num_references || init(&the_vpu);
   num_references += exists;
   simple_mtx_unlock(&life_lock);

   return exists ? &the_vpu : NULL;
}

void
vp870_vpu_release(struct vp870_vpu *vpu)
{
   simple_mtx_lock(&life_lock);
   if (--num_references == 0) {
      mtx_lock(&vpu->lock);
      wait_for_all(vpu);
      vpu_threads_stop(vpu);
      mtx_unlock(&vpu->lock);
      finish(vpu);
   }
   simple_mtx_unlock(&life_lock);
}

const char *
vp870_vpu_executor_name(const struct vp870_vpu *vpu)
{
   return vp870_executor_name(vpu->executor);
}

vp870_program_handle
vp870_vpu_program_create(struct vp870_vpu *vpu,
                         const struct vp870_binary *binary, const char *name)
{
   struct vp870_diagnostic error = {"out of memory"};
   struct vp870_program *program =
      vp870_program_create(vpu->executor, binary, name, &error);

   if (!program)
      fprintf(stderr, "vp870: cannot load a program: %s\n", error.text);
   return vp870_address(program);
}

void
vp870_vpu_program_destroy(struct vp870_vpu *vpu, vp870_program_handle program)
{
   if (program)
      vp870_program_destroy(vp870_pointer(program));
}

static uint64_t
enqueue(struct vp870_vpu *vpu, const void *packets, size_t size,
        uint32_t *fault, enum vp870_submit_hint hint, uint64_t after)
{
   struct vpu_submission *submission = malloc(sizeof(*submission) + size);

   if (submission) {
      submission->after = after;
      submission->fault = fault;
      submission->flushes = hint != VP870_SUBMIT_MORE_FOLLOWS;
      submission->size = size;
      if (size)
         memcpy(submission->packets, packets, size);
   }

   mtx_lock(&vpu->lock);
   uint64_t fence = submission ? vpu_turns_add(vpu, submission) : 0;

   if (!fence) {
      /* With no memory to queue it, work gets the fence of what came before. */
      free(submission);
      vpu_out_of_memory(fault);
      wait_for_all(vpu);
      fence = vpu->turns.completed;
   } else if (hint != VP870_SUBMIT_WAIT_FOLLOWS) {
      vpu_threads_hand_over(vpu);
   }
   mtx_unlock(&vpu->lock);

   return fence;
}

static uint64_t
submit(struct vp870_vpu *vpu, const void *packets, size_t size, uint32_t *fault,
       enum vp870_submit_hint hint)
{
   return enqueue(vpu, packets, size, fault, hint, 0);
}

uint64_t
vp870_vpu_submit(struct vp870_vpu *vpu, const void *packets, size_t size,
                 uint32_t *fault, enum vp870_submit_hint hint)
{
   if (unlikely(vp870_vpu_is_capturing()))
      return vp870_capture_submit(submit, vpu, packets, size, fault, hint);

   return submit(vpu, packets, size, fault, hint);
}

void
vp870_vpu_order_after(struct vp870_vpu *vpu, uint64_t fence, uint32_t *fault)
{
   if (vp870_vpu_completed(vpu) >= fence)
      return;

   mtx_lock(&vpu->lock);
   const struct vpu_queue *queue = vpu_find_queue(vpu, fence);
   const bool is_foreign = queue && queue->fault != fault;
   mtx_unlock(&vpu->lock);

   if (is_foreign)
      enqueue(vpu, NULL, 0, fault, VP870_SUBMIT_MORE_FOLLOWS, fence);
}

uint64_t
vp870_vpu_completed(const struct vp870_vpu *vpu)
{
   return p_atomic_read(&vpu->turns.completed);
}

bool
vp870_vpu_has_passed(struct vp870_vpu *vpu, uint64_t fence)
{
   if (vp870_vpu_completed(vpu) >= fence)
      return true;
   if (p_atomic_read(&vpu->turns.newest_passed) < fence)
      return false;

   mtx_lock(&vpu->lock);
   const bool has_passed = !vpu_find_queue(vpu, fence);
   mtx_unlock(&vpu->lock);

   return has_passed;
}

bool
vp870_vpu_wait(struct vp870_vpu *vpu, uint64_t fence, uint64_t timeout_ns)
{
   if (vp870_vpu_completed(vpu) >= fence)
      return true;

   uint64_t deadline = os_time_get_absolute_timeout(timeout_ns);

   mtx_lock(&vpu->lock);
   const bool has_passed = wait_until(vpu, fence, deadline);
   mtx_unlock(&vpu->lock);

   return has_passed;
}
