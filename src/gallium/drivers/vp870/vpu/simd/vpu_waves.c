/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs the queued fragment waves. */

#include "vpu/simd/vpu_waves.h"

static unsigned
count_invocations(const struct vp870_fragment_wave *waves, unsigned count,
                  unsigned num_samples, bool per_sample)
{
   unsigned total = 0;

   for (unsigned i = 0; i < count; i++) {
      unsigned pixels = 0, samples = 0;

      for (unsigned s = 0; s < num_samples; s++) {
         pixels |= waves[i].coverage[s];
         samples += util_bitcount(waves[i].coverage[s]);
      }
      total += per_sample ? samples : util_bitcount(pixels);
   }

   return total;
}

static void
run_waves(struct vpu_raster *r, enum vp870_wave_shape shape,
          const struct vp870_fragment_wave *waves, unsigned count)
{
   const struct vp870_draw_state *state = r->draw.state;
   const struct vp870_stage_state *stage =
      vpu_stage(state, VP870_STAGE_FRAGMENT);
   struct vp870_statistics *statistics = vp870_pointer(state->statistics);
   bool per_sample = state->fragment_flags & VP870_FRAGMENT_PER_SAMPLE;
   unsigned num_samples = r->tile.framebuffer->samples;
   struct vpu_worker *worker = r->worker;

   if (!r->draw.is_bound && !vpu_bind(worker, stage, stage->program, 1))
      return;
   r->draw.is_bound = true;

   struct vp870_frame *frame = worker->frames[0];
   frame->tile = r->tile.memory.data;
   frame->num_planes = r->tile.num_planes;
   frame->sample_count = 0;

   int64_t start = vpu_timer_start(state->profile);

   for (unsigned s = 0;
        s < (per_sample ? num_samples : 1) && !vpu_has_faulted(worker); s++) {
      worker->run_start = 0;
      frame->s[VP870_FS_S_SAMPLE_ID] = s;
      vp870_program_run_fragments(vp870_pointer(stage->program), frame, shape,
                                  waves, count);
   }

   if (state->sample_counter && frame->sample_count) {
      p_atomic_add((uint64_t *)vp870_pointer(state->sample_counter),
                   frame->sample_count);
   }

   if (statistics) {
      r->draw.profile.fragment_ns += vpu_timer_read(start);
      r->draw.profile.waves += count * (per_sample ? num_samples : 1);
      p_atomic_add(&statistics->fs_invocations,
                   count_invocations(waves, count, num_samples, per_sample));
   }
}

void
vpu_run_blocks(struct vpu_raster *r)
{
   struct vpu_waves *waves = &r->waves;

   if (waves->num_blocks)
      run_waves(r, VP870_WAVE_BLOCK, waves->blocks, waves->num_blocks);
   waves->num_blocks = 0;
}

static void
pad_wave(struct vp870_fragment_wave *wave, unsigned num_quads)
{
   for (unsigned slot = num_quads; slot < 4; slot++) {
      wave->primitive[slot] = wave->primitive[0];
      wave->tile_offset[slot] = VP870_TILE_SPARE_QUAD + slot * VPU_QUAD_BYTES;
      wave->x[slot] = wave->x[0];
      wave->y[slot] = wave->y[0];
   }
}

void
vpu_flush_waves(struct vpu_raster *r)
{
   struct vpu_waves *waves = &r->waves;
   unsigned count = 0;

   vpu_run_blocks(r);

   for (; waves->num_quads[count]; count++)
      pad_wave(&waves->packed[count], waves->num_quads[count]);
   if (count)
      run_waves(r, VP870_WAVE_PACKED, waves->packed, count);

   /* Unused quads name the first block, which does no harm. */
   for (unsigned i = 0; i < count; i++) {
      struct vp870_fragment_wave *wave = &waves->packed[i];

      VPU_UNROLL
      for (unsigned slot = 0; slot < 4; slot++) {
         unsigned quad =
            wave->tile_offset[slot] % VP870_TILE_SPARE_QUAD / VPU_QUAD_BYTES;

         waves->earliest[quad] = 0;
         waves->waiting[quad / 4] = 0;
      }
      memset(wave->coverage, 0, sizeof(wave->coverage));
   }

   memset(waves->num_quads, 0, sizeof(waves->num_quads));
   waves->has_room = UINT64_MAX;
}
