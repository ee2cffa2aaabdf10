/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's queue of work, and the threads that serve it.
 *
 * Submissions become jobs, which finish in order. A job is a scene or an
 * operation. The batches of any scene in the queue may run at any time, but
 * only the first job's tasks do: the bins of a scene, or an operation's parts.
 *
 * One lock guards all of this. Every function here is called with it held, and
 * those that work or wait drop it meanwhile.
 */

#pragma once

#include "util/cnd_monotonic.h"
#include "vpu/vpu_command.h"
#include "vpu/vpu_order.h"

struct vpu_job;

struct vpu_queue {
   struct list_head submissions; /* whose fences have not passed */
   struct vpu_submission *current;
   struct vpu_command_processor processor;
   bool is_processing;
   bool is_draining;

   struct list_head jobs;
   struct list_head spare_jobs;
   unsigned num_jobs;
   struct vpu_job *open_scene; /* the last job, if batches may join it */
   size_t scene_bytes;         /* of all scenes */
   struct vpu_order order;

   uint64_t submitted;
   uint64_t flushed; /* work up to this fence must not wait for more */
   uint64_t completed;
};

struct vpu_threads {
   struct u_cnd_monotonic work;     /* our idle threads wait on this */
   struct u_cnd_monotonic progress; /* and the application's on this */
   uint32_t wakeups;                /* counts the signals of `work` */
   uint32_t notifications;          /* and those of `progress` */

   thrd_t handles[VPU_MAX_THREADS];
   unsigned num_started;
   unsigned num_busy;
   unsigned num_lent; /* application threads that wait, and may work */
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
   struct vpu_queue queue;
   struct vpu_threads threads;
};

void vpu_queue_init(struct vpu_queue *queue);
void vpu_queue_finish(struct vpu_queue *queue);

/* Returns the fence. */
uint64_t vpu_queue_add(struct vp870_vpu *vpu,
                       struct vpu_submission *submission);
void vpu_queue_flush(struct vp870_vpu *vpu, uint64_t fence);

bool vpu_queue_has_work(const struct vp870_vpu *vpu);

/* Does some of the work that vpu_queue_has_work() found. */
void vpu_queue_work(struct vp870_vpu *vpu, struct vpu_worker *worker);

/* Starts no thread yet. Returns false if memory ran out. */
bool vpu_threads_init(struct vp870_vpu *vpu);
void vpu_threads_stop(struct vp870_vpu *vpu);
void vpu_threads_finish(struct vp870_vpu *vpu);

/* Around a fork: waits until no work is under way, and allows it again. */
void vpu_threads_pause(struct vp870_vpu *vpu);
void vpu_threads_resume(struct vp870_vpu *vpu, bool in_child);

/* Asks for up to `count` more threads to look for work. */
void vpu_threads_wake(struct vp870_vpu *vpu, uint64_t count);

/* Tells the waiting application threads that something has changed. */
void vpu_threads_notify(struct vp870_vpu *vpu);

/* Sees that the flushed work finishes with no further call. */
void vpu_threads_hand_over(struct vp870_vpu *vpu);

/* Waits for a flushed fence until a time of os_time_get_nano(). With
 * OS_TIMEOUT_INFINITE, this thread works too.
 */
void vpu_threads_wait(struct vp870_vpu *vpu, uint64_t fence, uint64_t deadline);
