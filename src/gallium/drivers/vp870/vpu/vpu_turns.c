/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gives each context a queue, and decides which queue may start work. */

#include "vpu/vpu_scheduler.h"

void
vpu_turns_init(struct vpu_turns *turns)
{
   list_inithead(&turns->queues);
   turns->start = turns->end = VPU_NO_FENCE;
}

void
vpu_turns_finish(struct vpu_turns *turns)
{
   list_for_each_entry_safe (struct vpu_queue, queue, &turns->queues, link)
      vpu_queue_destroy(queue);
}

static const struct vpu_submission *
oldest_submission(const struct vpu_queue *queue)
{
   return list_is_empty(&queue->submissions)
             ? NULL
             : list_first_entry(&queue->submissions, struct vpu_submission,
                                link);
}

struct vpu_queue *
vpu_find_queue(const struct vp870_vpu *vpu, uint64_t fence)
{
   if (fence <= vpu->turns.completed)
      return NULL;

   vpu_foreach_queue (queue, vpu) {
      list_for_each_entry (struct vpu_submission, submission,
                           &queue->submissions, link) {
         if (submission->fence == fence)
            return queue;
      }
   }

   return NULL;
}

bool
vpu_may_start(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   const struct vpu_turns *turns = &vpu->turns;

   return (queue->is_stalled ||
           (queue == turns->holder && queue->current->fence < turns->end)) &&
          !vpu_find_queue(vpu, queue->current->after);
}

static void
take_stock(struct vp870_vpu *vpu)
{
   struct vpu_turns *turns = &vpu->turns;
   uint64_t completed = turns->submitted;

   turns->num_active = turns->num_stalled = 0;
   vpu_foreach_queue (queue, vpu) {
      const struct vpu_submission *oldest = oldest_submission(queue);

      if (oldest) {
         completed = MIN2(completed, oldest->fence - 1);
         turns->num_active++;
         turns->num_stalled += queue->is_stalled;
      } else {
         queue->is_stalled = false;
      }
   }

   p_atomic_set(&turns->completed, completed);
}

void
vpu_turns_update(struct vp870_vpu *vpu)
{
   struct vpu_turns *turns = &vpu->turns;
   struct vpu_queue *previous = turns->holder;

   take_stock(vpu);
   turns->holder = NULL;
   turns->start = turns->end = VPU_NO_FENCE;

   vpu_foreach_queue (queue, vpu) {
      const struct vpu_submission *oldest = oldest_submission(queue);

      /* One that may be waiting for a stalled queue must not hold up the rest. */
      if (!oldest || queue->is_stalled ||
          (turns->num_stalled && vpu_find_queue(vpu, oldest->after)))
         continue;

      turns->end = MIN2(turns->end, MAX2(turns->start, oldest->fence));
      if (oldest->fence < turns->start) {
         turns->holder = queue;
         turns->start = oldest->fence;
      }
   }

   /* Such a queue comes back with an older fence, in the middle of a turn. */
   if (previous && previous != turns->holder && !previous->is_stalled &&
       (previous->num_jobs || previous->is_processing)) {
      previous->is_stalled = true;
      vpu_turns_update(vpu);
   } else if (turns->end != VPU_NO_FENCE) {
      vpu_watchdog_alert(vpu);
   }
}

static struct vpu_queue *
queue_of_context(struct vp870_vpu *vpu, uint32_t *fault)
{
   struct vpu_queue *unused = NULL;

   vpu_foreach_queue (queue, vpu) {
      if (queue->fault == fault)
         return queue;
      if (!unused && !oldest_submission(queue) && !queue->num_lent)
         unused = queue;
   }

   if (!unused && (unused = vpu_queue_create()))
      list_addtail(&unused->link, &vpu->turns.queues);
   if (unused)
      unused->fault = fault;
   return unused;
}

uint64_t
vpu_turns_add(struct vp870_vpu *vpu, struct vpu_submission *submission)
{
   struct vpu_turns *turns = &vpu->turns;
   struct vpu_queue *queue = queue_of_context(vpu, submission->fault);
   if (!queue)
      return 0;

   /* So only the newest queue can have a scene that waits for more. */
   if (turns->newest && (turns->newest != queue || submission->after))
      vpu_queue_seal(vpu, turns->newest);

   turns->newest = queue;
   submission->fence = ++turns->submitted;
   vpu_queue_add(queue, submission);
   vpu_turns_update(vpu);
   return submission->fence;
}
