/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's queues of work, and the threads that serve them.
 *
 * Each context with work has a queue. Its submissions become jobs, which finish
 * in order. A job is a scene or an operation. The batches of any scene in the
 * queue may run at any time, but only the first job's tasks do: the bins of a
 * scene, or an operation's parts.
 *
 * Queues take turns, in the order of their fences. One that keeps the others
 * waiting too long is stalled: it runs on outside the turns, with threads of
 * its own, until it is empty.
 *
 * One lock guards all of this. Every function here is called with it held, and
 * those that work or wait drop it meanwhile.
 */

#pragma once

#include "util/cnd_monotonic.h"
#include "vpu/vpu_command.h"
#include "vpu/vpu_order.h"

#define VPU_NO_FENCE UINT64_MAX

struct vpu_job;

/* A queue lasts as long as the VPU. An empty one can change its context. */
struct vpu_queue {
   struct list_head link;
   uint32_t *fault; /* the context's */
   bool is_stalled;

   struct list_head submissions; /* whose fences have not passed */
   struct vpu_submission *current;
   struct vpu_command_processor processor;
   bool is_processing;
   bool is_draining;

   struct list_head jobs;
   unsigned num_jobs;
   struct vpu_job *open_scene; /* the last job, if batches may join it */
   size_t scene_bytes;         /* of all scenes */
   struct vpu_order order;

   uint64_t flushed; /* work up to this fence must not wait for more */
   uint64_t passed;

   unsigned num_busy; /* our own threads */
   unsigned num_lent; /* application threads that wait, and may work */

   /* The workers' indices. Those from num_working on are free. */
   unsigned num_working;
   uint8_t seats[VPU_MAX_THREADS];
};

struct vpu_turns {
   struct list_head queues;
   struct vpu_queue *newest; /* it got the last submission */
   unsigned num_active;      /* those with submissions */
   unsigned num_stalled;

   /* Whose turn it is, its oldest fence, and the next queue's if one waits. */
   struct vpu_queue *holder;
   uint64_t start, end;

   uint64_t submitted;
   uint64_t completed; /* this fence has passed, and so have all before it */
   uint64_t newest_passed;
};

struct vpu_watchdog {
   struct u_cnd_monotonic alarm;
   thrd_t thread;
   bool is_started;
   bool is_watching;
};

struct vpu_threads {
   struct u_cnd_monotonic work;     /* our idle threads wait on this */
   struct u_cnd_monotonic progress; /* and the application's on this */
   uint32_t wakeups;                /* counts the signals of `work` */
   uint32_t notifications;          /* and those of `progress` */

   thrd_t handles[VPU_MAX_THREADS];
   unsigned num_started;
   unsigned num_busy;
   bool is_stopping;
   bool is_paused;

   struct vpu_worker *free_workers;
   unsigned num_workers;
   unsigned num_working;
};

struct vp870_vpu {
   mtx_t lock;
   enum vp870_executor executor;
   struct vpu_environment environment;
   struct vpu_turns turns;
   struct vpu_watchdog watchdog;
   struct vpu_threads threads;
   struct list_head spare_jobs;
};

#define vpu_foreach_queue(queue, vpu)                                          \
   list_for_each_entry (struct vpu_queue, queue, &(vpu)->turns.queues, link)

/* vpu_queue.c. Creating returns NULL if memory ran out. */
struct vpu_queue *vpu_queue_create(void);
void vpu_queue_destroy(struct vpu_queue *queue);
void vpu_free_spare_jobs(struct vp870_vpu *vpu);

void vpu_queue_add(struct vpu_queue *queue, struct vpu_submission *submission);
void vpu_queue_flush(struct vp870_vpu *vpu, struct vpu_queue *queue,
                     uint64_t fence);

/* Lets the work so far finish, whatever holds up the submissions to come. */
void vpu_queue_seal(struct vp870_vpu *vpu, struct vpu_queue *queue);

bool vpu_queue_has_work(const struct vp870_vpu *vpu,
                        const struct vpu_queue *queue);

/* Does some of the work that vpu_queue_has_work() found. */
void vpu_queue_work(struct vp870_vpu *vpu, struct vpu_queue *queue,
                    struct vpu_worker *worker);

/* vpu_turns.c */
void vpu_turns_init(struct vpu_turns *turns);
void vpu_turns_finish(struct vpu_turns *turns);

/* Returns the fence, or 0 if memory ran out. */
uint64_t vpu_turns_add(struct vp870_vpu *vpu,
                       struct vpu_submission *submission);

/* Call it when a fence has passed or a queue has stalled. */
void vpu_turns_update(struct vp870_vpu *vpu);

/* The queue in which a fence has yet to pass, or NULL. */
struct vpu_queue *vpu_find_queue(const struct vp870_vpu *vpu, uint64_t fence);

/* Whether the queue's current submission need wait for no other queue. */
bool vpu_may_start(const struct vp870_vpu *vpu, const struct vpu_queue *queue);

/* vpu_watchdog.c. Initialising forgets the thread, as a fork's child must. */
void vpu_watchdog_init(struct vpu_watchdog *watchdog);
void vpu_watchdog_finish(struct vpu_watchdog *watchdog);
void vpu_watchdog_stop(struct vp870_vpu *vpu);

/* Says that a queue is waiting for its turn. */
void vpu_watchdog_alert(struct vp870_vpu *vpu);

/* vpu_threads.c. Initialising starts no thread, and fails without memory. */
bool vpu_threads_init(struct vp870_vpu *vpu);
void vpu_threads_stop(struct vp870_vpu *vpu);
void vpu_threads_finish(struct vp870_vpu *vpu);

/* Around a fork: waits until no work is under way, and allows it again. */
void vpu_threads_pause(struct vp870_vpu *vpu);
void vpu_threads_resume(struct vp870_vpu *vpu, bool in_child);

/* Asks for up to `count` more threads to look for work in the queue. */
void vpu_threads_wake(struct vp870_vpu *vpu, struct vpu_queue *queue,
                      uint64_t count);

/* Asks for a thread for each queue with work, but one, which may be NULL. */
void vpu_threads_wake_others(struct vp870_vpu *vpu,
                             const struct vpu_queue *except);

/* Tells the waiting application threads that something has changed. */
void vpu_threads_notify(struct vp870_vpu *vpu);

/* Sees that the flushed work finishes with no further call. */
void vpu_threads_hand_over(struct vp870_vpu *vpu);

/* Waits for a flushed fence of the queue until a time of os_time_get_nano().
 * With OS_TIMEOUT_INFINITE, this thread works too.
 */
void vpu_threads_wait(struct vp870_vpu *vpu, struct vpu_queue *queue,
                      uint64_t fence, uint64_t deadline);
