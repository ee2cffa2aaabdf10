/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Decides which threads work, and lets the others sleep. */

#include "util/detect_arch.h"
#include "util/timespec.h"
#include "util/u_thread.h"
#include "vpu/vpu_scheduler.h"

/* More work often comes sooner than a sleeping thread could wake. */
#define SPIN_NANOSECONDS 40000

static bool
add_worker(struct vp870_vpu *vpu)
{
   struct vpu_threads *threads = &vpu->threads;

   threads->free_workers = vpu_worker_create(&vpu->environment);
   threads->num_workers += !!threads->free_workers;
   return threads->free_workers;
}

static void
init_conditions(struct vpu_threads *threads)
{
   u_cnd_monotonic_init(&threads->work);
   u_cnd_monotonic_init(&threads->progress);
}

bool
vpu_threads_init(struct vp870_vpu *vpu)
{
   init_conditions(&vpu->threads);
   vpu_watchdog_init(&vpu->watchdog);
   return add_worker(vpu);
}

void
vpu_threads_finish(struct vp870_vpu *vpu)
{
   struct vpu_threads *threads = &vpu->threads;

   while (threads->free_workers) {
      struct vpu_worker *worker = threads->free_workers;

      threads->free_workers = worker->next_free;
      vpu_worker_destroy(worker);
   }

   u_cnd_monotonic_destroy(&threads->work);
   u_cnd_monotonic_destroy(&threads->progress);
   vpu_watchdog_finish(&vpu->watchdog);
}

/* How many of our own threads may work in a queue. Lent threads take their
 * places, and so does an application that is still drawing.
 */
static unsigned
thread_limit(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   unsigned limit = vpu->environment.options.threads;

   if (vpu->threads.is_stopping)
      return 0;
   if (queue->num_lent)
      return limit - MIN2(queue->num_lent, limit);
   return queue->flushed > queue->passed ? limit : MAX2(limit - 1, 1);
}

static bool
has_work(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   return !vpu->threads.is_paused && !vpu->environment.exiting &&
          vpu_queue_has_work(vpu, queue);
}

/* Returns false if there is no work, or no worker to do it with. */
static bool
try_work(struct vp870_vpu *vpu, struct vpu_queue *queue)
{
   struct vpu_threads *threads = &vpu->threads;

   if (!has_work(vpu, queue) ||
       queue->num_working == vpu->environment.options.threads ||
       !(threads->free_workers || add_worker(vpu)))
      return false;

   struct vpu_worker *worker = threads->free_workers;
   threads->free_workers = worker->next_free;
   threads->num_working++;
   worker->index = queue->seats[queue->num_working++];

   /* This work may never end, and other queues may have woken this thread. */
   if (unlikely(vpu->turns.num_stalled))
      vpu_threads_wake_others(vpu, queue);

   vpu_queue_work(vpu, queue, worker);

   queue->seats[--queue->num_working] = worker->index;
   threads->num_working--;
   worker->next_free = threads->free_workers;
   threads->free_workers = worker;

   if (threads->is_paused)
      vpu_threads_notify(vpu);
   return true;
}

/* Returns whether one of our threads found work in the queue. */
static bool
serve(struct vp870_vpu *vpu, struct vpu_queue *queue)
{
   bool worked = false;

   vpu->threads.num_busy++;
   queue->num_busy++;
   while (queue->num_busy <= thread_limit(vpu, queue) && try_work(vpu, queue))
      worked = true;
   queue->num_busy--;
   vpu->threads.num_busy--;

   if (queue->num_lent && has_work(vpu, queue))
      vpu_threads_notify(vpu);
   return worked;
}

static bool
serve_any(struct vp870_vpu *vpu)
{
   vpu_foreach_queue (queue, vpu) {
      if (serve(vpu, queue))
         return true;
   }

   return false;
}

/* Returns whether the counter changed during a short spin without the lock. */
static bool
spin(struct vp870_vpu *vpu, const uint32_t *counter)
{
   uint32_t before = *counter;
   int64_t end = os_time_get_nano() + SPIN_NANOSECONDS;

   if (vpu->environment.options.threads == 1)
      return false;

   mtx_unlock(&vpu->lock);
   while (p_atomic_read(counter) == before && os_time_get_nano() < end) {
#if DETECT_ARCH_X86_64
      __builtin_ia32_pause();
#endif
   }
   mtx_lock(&vpu->lock);

   return *counter != before;
}

static int
thread_main(void *data)
{
   struct vp870_vpu *vpu = data;
   struct vpu_threads *threads = &vpu->threads;

   u_thread_setname("vp870");
   vp870_float_mode_enter();

   mtx_lock(&vpu->lock);
   while (!threads->is_stopping) {
      bool worked = false;

      while (serve_any(vpu))
         worked = true;

      if (!threads->is_stopping && !(worked && spin(vpu, &threads->wakeups)))
         u_cnd_monotonic_wait(&threads->work, &vpu->lock);
   }
   mtx_unlock(&vpu->lock);
   return 0;
}

void
vpu_threads_notify(struct vp870_vpu *vpu)
{
   p_atomic_inc(&vpu->threads.notifications);
   u_cnd_monotonic_broadcast(&vpu->threads.progress);
}

void
vpu_threads_wake(struct vp870_vpu *vpu, struct vpu_queue *queue, uint64_t count)
{
   struct vpu_threads *threads = &vpu->threads;
   unsigned limit = thread_limit(vpu, queue);

   if (count && queue->num_working < queue->num_busy + queue->num_lent)
      vpu_threads_notify(vpu);

   count = MIN2(count, limit - MIN2(queue->num_busy, limit));
   if (!count)
      return;

   p_atomic_inc(&threads->wakeups);
   for (unsigned i = 0; i < count; i++)
      u_cnd_monotonic_signal(&threads->work);

   const unsigned wanted =
      MIN3(threads->num_busy + count, VPU_MAX_THREADS,
           vpu->environment.options.threads * (1 + vpu->turns.num_stalled));

   while (threads->num_started < wanted &&
          u_thread_create(&threads->handles[threads->num_started], thread_main,
                          vpu) == thrd_success)
      threads->num_started++;
}

void
vpu_threads_wake_others(struct vp870_vpu *vpu, const struct vpu_queue *except)
{
   vpu_foreach_queue (queue, vpu) {
      if (queue != except && has_work(vpu, queue))
         vpu_threads_wake(vpu, queue, 1);
   }
}

/* A queue with work that no thread of ours can do, and nobody waits for. */
static bool
is_deserted(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   return !vpu->threads.num_started && !queue->num_lent && has_work(vpu, queue);
}

/* The work of another context may hang, so an application's thread takes it
 * only as a last resort.
 */
static bool
get_others_going(struct vp870_vpu *vpu, const struct vpu_queue *own)
{
   vpu_threads_wake_others(vpu, own);
   vpu_foreach_queue (queue, vpu) {
      if (is_deserted(vpu, queue) && try_work(vpu, queue))
         return true;
   }

   return false;
}

static void
lend_thread(struct vp870_vpu *vpu, struct vpu_queue *queue, uint64_t fence)
{
   struct vpu_threads *threads = &vpu->threads;
   uint64_t float_mode = vp870_float_mode_enter();

   queue->num_lent++;
   while (queue->passed < fence) {
      if (!try_work(vpu, queue) && !get_others_going(vpu, queue) &&
          !spin(vpu, &threads->notifications))
         u_cnd_monotonic_wait(&threads->progress, &vpu->lock);
   }
   queue->num_lent--;

   vp870_float_mode_leave(float_mode);
}

static bool
finish_a_deserted_queue(struct vp870_vpu *vpu)
{
   vpu_foreach_queue (queue, vpu) {
      if (queue->passed < queue->flushed && is_deserted(vpu, queue)) {
         lend_thread(vpu, queue, queue->flushed);
         return true;
      }
   }

   return false;
}

void
vpu_threads_hand_over(struct vp870_vpu *vpu)
{
   do
      vpu_threads_wake_others(vpu, NULL);
   while (finish_a_deserted_queue(vpu));
}

void
vpu_threads_wait(struct vp870_vpu *vpu, struct vpu_queue *queue, uint64_t fence,
                 uint64_t deadline)
{
   if (deadline == OS_TIMEOUT_INFINITE)
      lend_thread(vpu, queue, fence);

   vpu_threads_hand_over(vpu);

   while (queue->passed < fence && (uint64_t)os_time_get_nano() < deadline) {
      struct timespec time;

      timespec_from_nsec(&time, deadline);
      u_cnd_monotonic_timedwait(&vpu->threads.progress, &vpu->lock, &time);
   }
}

void
vpu_threads_stop(struct vp870_vpu *vpu)
{
   struct vpu_threads *threads = &vpu->threads;

   threads->is_stopping = true;
   p_atomic_inc(&threads->wakeups);
   u_cnd_monotonic_broadcast(&threads->work);
   vpu_threads_notify(vpu);

   mtx_unlock(&vpu->lock);
   for (unsigned i = 0; i < threads->num_started; i++)
      thrd_join(threads->handles[i], NULL);
   mtx_lock(&vpu->lock);

   threads->num_started = 0;
   vpu_watchdog_stop(vpu);
}

void
vpu_threads_pause(struct vp870_vpu *vpu)
{
   vpu->threads.is_paused = true;
   while (vpu->threads.num_working)
      u_cnd_monotonic_wait(&vpu->threads.progress, &vpu->lock);
}

void
vpu_threads_resume(struct vp870_vpu *vpu, bool in_child)
{
   struct vpu_threads *threads = &vpu->threads;

   threads->is_paused = false;
   if (in_child) {
      threads->num_started = threads->num_busy = 0;
      vpu_foreach_queue (queue, vpu)
         queue->num_busy = queue->num_lent = 0;
      init_conditions(threads);
      vpu_watchdog_init(&vpu->watchdog);
   } else {
      vpu_threads_notify(vpu);
      vpu_threads_hand_over(vpu);
   }
}
