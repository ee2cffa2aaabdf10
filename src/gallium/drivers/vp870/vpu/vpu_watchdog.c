/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Stalls a queue that keeps others waiting. The thread that does so starts when
 * two contexts first have work at once, and sleeps while none is waiting.
 */

#include "util/timespec.h"
#include "util/u_thread.h"
#include "vpu/vpu_scheduler.h"

/* How long a turn may go on with no fence passing. */
#define PATIENCE_NANOSECONDS 100000000

void
vpu_watchdog_init(struct vpu_watchdog *watchdog)
{
   u_cnd_monotonic_init(&watchdog->alarm);
   watchdog->is_started = watchdog->is_watching = false;
}

void
vpu_watchdog_finish(struct vpu_watchdog *watchdog)
{
   u_cnd_monotonic_destroy(&watchdog->alarm);
}

static void
watch_turn(struct vp870_vpu *vpu)
{
   struct vpu_turns *turns = &vpu->turns;
   const uint64_t start = turns->start;
   const int64_t deadline = os_time_get_nano() + PATIENCE_NANOSECONDS;
   struct timespec time;

   timespec_from_nsec(&time, deadline);
   while (!vpu->threads.is_stopping && os_time_get_nano() < deadline)
      u_cnd_monotonic_timedwait(&vpu->watchdog.alarm, &vpu->lock, &time);

   if (turns->end == VPU_NO_FENCE) {
      vpu->watchdog.is_watching = false;
   } else if (turns->start == start) {
      turns->holder->is_stalled = true;
      vpu_turns_update(vpu);
      vpu_threads_wake_others(vpu, NULL);
   }
}

static int
watchdog_main(void *data)
{
   struct vp870_vpu *vpu = data;

   u_thread_setname("vp870 watchdog");

   mtx_lock(&vpu->lock);
   while (!vpu->threads.is_stopping) {
      if (vpu->watchdog.is_watching)
         watch_turn(vpu);
      else
         u_cnd_monotonic_wait(&vpu->watchdog.alarm, &vpu->lock);
   }
   mtx_unlock(&vpu->lock);
   return 0;
}

void
vpu_watchdog_alert(struct vp870_vpu *vpu)
{
   struct vpu_watchdog *watchdog = &vpu->watchdog;

   if (watchdog->is_watching || vpu->threads.is_stopping)
      return;

   watchdog->is_watching = watchdog->is_started =
      watchdog->is_started ||
      u_thread_create(&watchdog->thread, watchdog_main, vpu) == thrd_success;
   u_cnd_monotonic_signal(&watchdog->alarm);
}

void
vpu_watchdog_stop(struct vp870_vpu *vpu)
{
   if (!vpu->watchdog.is_started)
      return;

   u_cnd_monotonic_signal(&vpu->watchdog.alarm);
   mtx_unlock(&vpu->lock);
   thrd_join(vpu->watchdog.thread, NULL);
   mtx_lock(&vpu->lock);
   vpu->watchdog.is_started = false;
}
