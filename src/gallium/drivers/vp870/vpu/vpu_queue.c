/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns a queue's commands into jobs, runs their parts, and passes fences. */

#include "util/os_time.h"
#include "util/u_memory.h"
#include "vpu/geometry/vpu_geometry.h"
#include "vpu/simd/vpu_kernels.h"
#include "vpu/vpu_operation.h"
#include "vpu/vpu_scheduler.h"
#include "vpu/vpu_shares.h"

#define MAX_JOBS 6

/* Work that is known to be smaller, in pixels or in tasks, starts on one
 * thread. It calls for more once it has run for about as long as that takes.
 */
#define SMALL_SCENE_PIXELS    (128 * 128)
#define SMALL_OPERATION_TASKS 4
#define SOLO_NANOSECONDS      30000

struct vpu_job {
   struct list_head link;
   uint32_t *fault;

   /* The fences that pass when it finishes, or zeros. */
   uint64_t first_fence, last_fence;

   const struct vp870_packet_header *operation; /* NULL for a scene */

   unsigned num_running; /* threads in its batches or its tasks */
   bool has_tasks;
   uint64_t num_tasks;

   struct vpu_load load;
   struct vpu_scene scene;
   struct vpu_share *shares; /* one for each seat, after the arenas */

   alignas(VPU_CACHE_LINE) uint64_t next_task;
   struct vpu_arena arenas[]; /* one for each seat */
};

/* A scene is rasterised at this size, which should stay in cache. */
static size_t
scene_budget(const struct vp870_vpu *vpu)
{
   return (size_t)MAX2(vpu->environment.options.threads, 6) << 20;
}

struct vpu_queue *
vpu_queue_create(void)
{
   struct vpu_queue *queue = calloc(1, sizeof(*queue));
   if (!queue)
      return NULL;

   list_inithead(&queue->submissions);
   list_inithead(&queue->jobs);
   vpu_order_init(&queue->order);
   for (unsigned i = 0; i < VPU_MAX_THREADS; i++)
      queue->seats[i] = i;
   return queue;
}

void
vpu_queue_destroy(struct vpu_queue *queue)
{
   vpu_order_finish(&queue->order);
   free(queue);
}

/* Mesa's list loops cast the head to a job, whose alignment it lacks. */
void
vpu_free_spare_jobs(struct vp870_vpu *vpu)
{
   while (!list_is_empty(&vpu->spare_jobs)) {
      struct vpu_job *job =
         list_first_entry(&vpu->spare_jobs, struct vpu_job, link);

      list_del(&job->link);
      align_free(job);
   }
}

static struct vpu_job *
first_job(const struct vpu_queue *queue)
{
   return queue->num_jobs ? list_first_entry(&queue->jobs, struct vpu_job, link)
                          : NULL;
}

static struct vpu_job *
add_job(struct vp870_vpu *vpu, struct vpu_queue *queue,
        struct vpu_worker *worker, const struct vp870_packet_header *operation)
{
   struct vpu_job *job;

   if (list_is_empty(&vpu->spare_jobs)) {
      const unsigned seats = vpu->environment.options.threads;
      const size_t arenas = seats * sizeof(job->arenas[0]);
      const size_t shares = ALIGN_POT(sizeof(*job) + arenas, VPU_CACHE_LINE);

      job = align_malloc(shares + seats * sizeof(*job->shares), VPU_CACHE_LINE);
      if (!vpu_allocated(worker, job))
         return NULL;
      memset(job->arenas, 0, arenas);
      job->shares = (struct vpu_share *)((char *)job + shares);
   } else {
      job = list_first_entry(&vpu->spare_jobs, struct vpu_job, link);
      list_del(&job->link);
   }

   memset(job, 0, offsetof(struct vpu_job, scene));
   job->fault = worker->fault;
   job->operation = operation;
   job->next_task = 0;
   job->scene.framebuffer = queue->processor.framebuffer;
   job->scene.extent = VPU_EMPTY_EXTENT;
   job->scene.num_batches = 0;

   list_addtail(&job->link, &queue->jobs);
   queue->num_jobs++;
   queue->open_scene = operation ? NULL : job;
   return job;
}

static void
pass_fence(struct vp870_vpu *vpu, struct vpu_queue *queue, uint64_t fence)
{
   list_for_each_entry_safe (struct vpu_submission, submission,
                             &queue->submissions, link) {
      if (submission->fence > fence)
         break;

      list_del(&submission->link);
      free(submission);
   }

   queue->passed = fence;
   vpu_turns_update(vpu);
   if (fence > vpu->turns.newest_passed)
      p_atomic_set(&vpu->turns.newest_passed, fence);
   vpu_threads_notify(vpu);
   vpu_threads_wake_others(vpu, queue);
}

static void
retire(struct vp870_vpu *vpu, struct vpu_queue *queue, struct vpu_job *job)
{
   const unsigned seats =
      MIN2(vpu->threads.num_workers, vpu->environment.options.threads);

   for (unsigned i = 0; i < seats; i++)
      vpu_arena_reset(&job->arenas[i], &vpu->environment.pool);

   queue->scene_bytes -= job->load.bytes;
   queue->num_jobs--;
   list_del(&job->link);
   list_add(&job->link, &vpu->spare_jobs);

   if (job->last_fence)
      pass_fence(vpu, queue, job->last_fence);
}

static uint64_t
count_tasks(const struct vpu_job *job)
{
   const struct vpu_extent *extent = &job->scene.extent;

   if (!job->operation) {
      return vpu_rect_is_empty(extent->bins)
                ? 0
                : (uint64_t)vpu_rect_area(extent->bins) *
                     (extent->max_layer - extent->min_layer);
   }

   return job->operation->type == VP870_PACKET_DISPATCH
             ? vpu_dispatch_tasks((const void *)job->operation)
             : vpu_transfer_tasks(job->operation);
}

static void
run_task(struct vpu_worker *worker, const struct vpu_job *job, uint64_t task)
{
   const struct vpu_extent *extent = &job->scene.extent;

   if (!job->operation) {
      unsigned columns = extent->bins.max_x - extent->bins.min_x;
      unsigned rows = extent->bins.max_y - extent->bins.min_y;

      worker->environment->kernels->rasterize_bin(
         worker->raster, &job->scene, extent->bins.min_x + task % columns,
         extent->bins.min_y + task / columns % rows,
         extent->min_layer + task / columns / rows);
   } else if (job->operation->type == VP870_PACKET_DISPATCH) {
      vpu_run_dispatch_task(worker, (const void *)job->operation, task);
   } else {
      vpu_run_transfer_task(worker, job->operation, task);
   }
}

static uint64_t
tasks_left(const struct vpu_job *job)
{
   if (!job || !job->has_tasks || p_atomic_read(job->fault))
      return 0;

   uint64_t next = p_atomic_read(&job->next_task);
   return job->num_tasks - MIN2(next, job->num_tasks);
}

/* Draws the consequences of any change to the queue. */
static void
advance(struct vp870_vpu *vpu, struct vpu_queue *queue)
{
   struct vpu_job *job = queue->open_scene;

   if (job && (job->load.bytes >= scene_budget(vpu) ||
               job->scene.num_batches == VPU_SCENE_BATCHES ||
               (job->last_fence && job->first_fence <= queue->flushed &&
                queue->flushed <= job->last_fence)))
      queue->open_scene = NULL;

   while ((job = first_job(queue))) {
      if (job == queue->open_scene || job->num_running)
         return;

      if (!job->has_tasks) {
         job->num_tasks = count_tasks(job);
         job->has_tasks = true;
         if (!job->operation) {
            vpu_deal_shares(job->shares, vpu->environment.options.threads,
                            job->num_tasks);
         }
      }

      if (tasks_left(job))
         return;
      retire(vpu, queue, job);
   }

   queue->is_draining = false;
}

void
vpu_queue_add(struct vpu_queue *queue, struct vpu_submission *submission)
{
   list_addtail(&submission->link, &queue->submissions);
   if (!queue->current)
      queue->current = submission;
   if (submission->flushes)
      queue->flushed = submission->fence;
}

void
vpu_queue_flush(struct vp870_vpu *vpu, struct vpu_queue *queue, uint64_t fence)
{
   queue->flushed = MAX2(queue->flushed, fence);
   advance(vpu, queue);
}

void
vpu_queue_seal(struct vp870_vpu *vpu, struct vpu_queue *queue)
{
   if (list_is_empty(&queue->submissions))
      return;

   struct vpu_submission *last =
      list_last_entry(&queue->submissions, struct vpu_submission, link);

   last->flushes = true;
   vpu_queue_flush(vpu, queue, last->fence);
}

static bool
can_process(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   return queue->current && !queue->is_processing && !queue->is_draining &&
          queue->num_jobs < MAX_JOBS &&
          queue->scene_bytes < 2 * scene_budget(vpu) &&
          vpu_may_start(vpu, queue);
}

/* While the application is still drawing, an idle thread starts on the pixels
 * once they cost more than an extra load and store of their bins.
 */
static bool
should_rasterize_early(const struct vpu_queue *queue)
{
   const struct vpu_job *job = queue->open_scene;

   if (!job || queue->current || queue->num_jobs > 1 || job->num_running ||
       job->load.pixels < SMALL_SCENE_PIXELS)
      return false;

   uint64_t bins = count_tasks(job);
   return job->load.pixels >= MIN2(bins, job->load.bins) * VPU_BIN_SIZE *
                                 VPU_BIN_SIZE * job->scene.framebuffer.samples;
}

bool
vpu_queue_has_work(const struct vp870_vpu *vpu, const struct vpu_queue *queue)
{
   const struct vpu_job *job = first_job(queue);

   /* A job that a fault has cut short still has to be retired. */
   return tasks_left(job) || (job && job->has_tasks && !job->num_running) ||
          can_process(vpu, queue) || should_rasterize_early(queue);
}

static void
run_tasks(struct vp870_vpu *vpu, struct vpu_queue *queue,
          struct vpu_worker *worker, struct vpu_job *job)
{
   bool is_solo = !job->num_running++ &&
                  (job->operation ? job->num_tasks <= SMALL_OPERATION_TASKS
                                  : job->load.pixels < SMALL_SCENE_PIXELS);
   uint64_t left = tasks_left(job);

   if (!is_solo && left)
      vpu_threads_wake(vpu, queue, left - 1 + can_process(vpu, queue));
   mtx_unlock(&vpu->lock);

   int64_t start = is_solo && job->num_tasks > 1 ? os_time_get_nano() : 0;
   unsigned share = worker->index;
   worker->fault = job->fault;
   while (!vpu_has_faulted(worker) &&
          !p_atomic_read(&vpu->environment.exiting)) {
      uint64_t task = p_atomic_fetch_add(&job->next_task, 1);
      if (task >= job->num_tasks)
         break;

      if (start && task && os_time_get_nano() - start > SOLO_NANOSECONDS) {
         mtx_lock(&vpu->lock);
         vpu_threads_wake(vpu, queue, tasks_left(job));
         mtx_unlock(&vpu->lock);
         start = 0;
      }

      if (!job->operation) {
         task = vpu_claim_bin(job->shares, vpu->environment.options.threads,
                              worker->index, &share);
      }
      run_task(worker, job, task);
   }

   mtx_lock(&vpu->lock);
   job->num_running--;
   advance(vpu, queue);
}

static void
end_submission(struct vp870_vpu *vpu, struct vpu_queue *queue)
{
   struct vpu_submission *submission = queue->current;

   queue->current =
      submission->link.next == &queue->submissions
         ? NULL
         : list_entry(submission->link.next, struct vpu_submission, link);

   if (submission->flushes)
      queue->open_scene = NULL;

   if (queue->num_jobs) {
      struct vpu_job *job = list_last_entry(&queue->jobs, struct vpu_job, link);

      job->last_fence = submission->fence;
      if (!job->first_fence)
         job->first_fence = submission->fence;
   } else {
      pass_fence(vpu, queue, submission->fence);
   }
}

static void
run_batch(struct vp870_vpu *vpu, struct vpu_queue *queue,
          struct vpu_worker *worker, struct vpu_job *job,
          const struct vpu_batch *batch, struct vpu_bins *bins)
{
   struct vpu_batch_target target = {
      .framebuffer = &job->scene.framebuffer,
      .arena = &job->arenas[worker->index],
      .order = batch->is_ordered ? &queue->order : NULL,
      .ticket = batch->is_ordered ? queue->order.next_ticket++ : 0,
      .bins = bins,
   };

   if (can_process(vpu, queue))
      vpu_threads_wake(vpu, queue, 1);

   mtx_unlock(&vpu->lock);
   struct vpu_load load = vpu_run_batch(worker->geometry, batch, &target);
   mtx_lock(&vpu->lock);

   struct vpu_extent *extent = &job->scene.extent;
   vpu_rect_include(&extent->bins, bins->extent.bins);
   extent->min_layer = MIN2(extent->min_layer, bins->extent.min_layer);
   extent->max_layer = MAX2(extent->max_layer, bins->extent.max_layer);

   job->load.bytes += load.bytes;
   job->load.pixels += load.pixels;
   job->load.bins += load.bins;
   queue->scene_bytes += load.bytes;
   job->num_running--;
   advance(vpu, queue);
}

static void
process(struct vp870_vpu *vpu, struct vpu_queue *queue,
        struct vpu_worker *worker)
{
   const struct vpu_submission *submission = queue->current;
   struct vpu_command command;

   worker->fault = submission->fault;
   queue->is_processing = true;
   mtx_unlock(&vpu->lock);
   vpu_next_command(&queue->processor, submission, worker, &command);
   mtx_lock(&vpu->lock);
   queue->is_processing = false;

   if (command.ends_pass)
      queue->open_scene = NULL;

   struct vpu_job *job = NULL;
   struct vpu_bins *bins = NULL;
   if (command.batch.begin)
      job = queue->open_scene ? queue->open_scene
                              : add_job(vpu, queue, worker, NULL);
   if (job) {
      bins = &job->scene.batches[job->scene.num_batches++];
      job->num_running++;
   }

   if (command.drains) {
      queue->open_scene = NULL;
      queue->is_draining = true;
   }
   if (command.operation)
      add_job(vpu, queue, worker, command.operation);
   if (command.ends_submission)
      end_submission(vpu, queue);

   advance(vpu, queue);
   if (job)
      run_batch(vpu, queue, worker, job, &command.batch, bins);
}

void
vpu_queue_work(struct vp870_vpu *vpu, struct vpu_queue *queue,
               struct vpu_worker *worker)
{
   struct vpu_job *job = first_job(queue);

   if (tasks_left(job)) {
      run_tasks(vpu, queue, worker, job);
   } else if (can_process(vpu, queue)) {
      process(vpu, queue, worker);
   } else {
      if (should_rasterize_early(queue))
         queue->open_scene = NULL;
      advance(vpu, queue);
   }
}
