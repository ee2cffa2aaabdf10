/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs compute workgroups. */

#include <string.h>

#include "vpu/vpu_operation.h"

/* A task has enough groups to hide its cost, if that leaves enough tasks. */
#define TASK_INVOCATIONS 4096
#define TASKS_WANTED     256

static uint64_t
volume(const uint32_t size[3])
{
   return (uint64_t)size[0] * size[1] * size[2];
}

static uint64_t
groups_per_task(const struct vp870_packet_dispatch *dispatch)
{
   return CLAMP(volume(dispatch->groups) / TASKS_WANTED, 1,
                TASK_INVOCATIONS / volume(dispatch->group_size));
}

uint64_t
vpu_dispatch_tasks(const struct vp870_packet_dispatch *dispatch)
{
   uint64_t groups = volume(dispatch->groups);

   return groups ? (groups - 1) / groups_per_task(dispatch) + 1 : 0;
}

static void
step(uint32_t id[3], const uint32_t size[3])
{
   for (unsigned i = 0; i < 3 && ++id[i] == size[i]; i++)
      id[i] = 0;
}

typedef uint32_t wave_ids[3][VP870_LANES];

struct group {
   const struct vp870_packet_dispatch *dispatch;
   vp870_program_handle program;
   unsigned size, num_waves;
   bool has_barrier; /* without one, the waves take turns in one frame */
   uint32_t id[3];
   wave_ids *local_ids;
   void *shared;
};

static bool
run_group(struct vpu_worker *worker, const struct group *group)
{
   uint32_t shared_bytes = group->dispatch->shared_bytes;

   memset(group->shared, 0, shared_bytes);
   for (unsigned wave = 0; wave < group->num_waves; wave++) {
      struct vp870_frame *frame = worker->frames[group->has_barrier ? wave : 0];

      frame->local[VP870_DESC_SHARED] =
         vpu_descriptor(group->shared, shared_bytes);
      frame->p[VP870_P_ACTIVE] =
         BITFIELD_MASK(MIN2(group->size - wave * VP870_LANES, VP870_LANES));
      frame->s[VP870_CS_S_WAVE_ID] = wave;
      memcpy(&frame->s[VP870_CS_S_GROUP_ID], group->id, sizeof(group->id));
      memcpy(&frame->v[VP870_CS_V_LOCAL_ID], group->local_ids[wave],
             sizeof(wave_ids));

      if (!group->has_barrier && !vpu_run_group(worker, group->program, 1))
         return false;
   }

   return !group->has_barrier ||
          vpu_run_group(worker, group->program, group->num_waves);
}

void
vpu_run_dispatch_task(struct vpu_worker *worker,
                      const struct vp870_packet_dispatch *dispatch,
                      uint64_t task)
{
   const struct vp870_stage_state *stage = vp870_pointer(dispatch->stage);
   struct vp870_statistics *statistics = vp870_pointer(dispatch->statistics);
   const uint32_t *groups = dispatch->groups;
   uint64_t first = task * groups_per_task(dispatch);
   uint64_t count = MIN2(groups_per_task(dispatch), volume(groups) - first);
   unsigned size = volume(dispatch->group_size);
   struct group group = {
      .dispatch = dispatch,
      .program = stage->program,
      .size = size,
      .num_waves = DIV_ROUND_UP(size, VP870_LANES),
      .has_barrier =
         vp870_program_info(vp870_pointer(stage->program))->has_barrier,
      .id = {first % groups[0], first / groups[0] % groups[1],
             first / groups[0] / groups[1]},
   };

   group.local_ids =
      vpu_reserve(worker, &worker->shared,
                  group.num_waves * sizeof(wave_ids) + dispatch->shared_bytes);
   if (!group.local_ids || !vpu_bind(worker, stage, stage->program,
                                     group.has_barrier ? group.num_waves : 1))
      return;
   group.shared = group.local_ids + group.num_waves;

   uint32_t id[3] = {0};
   for (unsigned i = 0; i < group.num_waves * VP870_LANES; i++) {
      for (unsigned k = 0; k < 3; k++)
         group.local_ids[i / VP870_LANES][k][i % VP870_LANES] = id[k];
      step(id, dispatch->group_size);
   }

   int64_t start = vpu_timer_start(dispatch->profile);
   for (uint64_t i = 0; i < count && run_group(worker, &group); i++)
      step(group.id, groups);

   if (statistics) {
      p_atomic_add(&statistics->cs_invocations, count * size);
      p_atomic_add(&statistics->compute_ns, vpu_timer_read(start));
   }
}
