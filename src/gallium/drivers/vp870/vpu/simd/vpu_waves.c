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

/* The compiler's own code for a known size is a slow string instruction. */
static void
zero(void *memory, size_t size)
{
   __asm__("" : "+r"(size));
   memset(memory, 0, size);
}

static void
run_packed(struct vpu_raster *r, const uint8_t *num_quads)
{
   struct vp870_fragment_wave *waves = r->waves.packed;
   unsigned count = 0;

   for (; num_quads[count]; count++) {
      struct vp870_fragment_wave *wave = &waves[count];

      for (unsigned slot = num_quads[count]; slot < 4; slot++) {
         wave->primitive[slot] = wave->primitive[0];
         wave->tile_offset[slot] =
            VP870_TILE_SPARE_QUAD + slot * VPU_QUAD_BYTES;
         wave->x[slot] = wave->x[0];
         wave->y[slot] = wave->y[0];
      }
   }

   run_waves(r, VP870_WAVE_PACKED, waves, count);

   for (unsigned i = 0; i < count; i++)
      memset(waves[i].coverage, 0, sizeof(waves[i].coverage));
}

/* A quad joins the first wave that has room and comes after every wave with a
 * quad in the same place. Returns the first quad that found none.
 */
static unsigned
pack(struct vpu_raster *restrict r, unsigned first)
{
   struct vpu_waves *waves = &r->waves;
   uint8_t num_quads[VPU_MAX_PACKED_WAVES + 1] = {0};
   uint64_t has_room = UINT64_MAX;
   int tile_x = r->tile.x, tile_y = r->tile.y;
   unsigned i, end = waves->num_quads;

   uint32_t next = waves->quads[first];

   /* Loading a turn early keeps the next quad from waiting for these stores. */
   for (i = first; i < end; i++) {
      uint32_t quad = next;
      next = waves->quads[i + 1];

      unsigned place = quad & VPU_QUAD_PLACE_MASK;
      unsigned index =
         __builtin_ctzll(has_room & (UINT64_MAX << waves->earliest[place]));
      if (unlikely(index == VPU_MAX_PACKED_WAVES))
         break;

      unsigned slot = num_quads[index]++;
      has_room &= ~((uint64_t)(slot == 3) << index);
      waves->earliest[place] = index + 1;

      const struct vpu_stamp *stamp =
         &waves->stamps[quad >> VPU_QUAD_STAMP_SHIFT];
      struct vp870_fragment_wave *wave = &waves->packed[index];
      unsigned lane = quad >> VPU_QUAD_LANE_SHIFT & 0xf;
      int x = place % VPU_QUADS_A_ROW * 2, y = place / VPU_QUADS_A_ROW * 2;
      ushort8 coverage = VPU_LOAD(ushort8, stamp->coverage) >> lane & 0xf;

      wave->primitive[slot] = stamp->primitive;
      wave->tile_offset[slot] = vpu_quad_at(x, y) * VPU_QUAD_BYTES;
      wave->x[slot] = (float)(tile_x + x);
      wave->y[slot] = (float)(tile_y + y);
      VPU_STORE(wave->coverage,
                VPU_LOAD(ushort8, wave->coverage) | coverage << (4 * slot));
   }

   run_packed(r, num_quads);
   zero(waves->earliest, sizeof(waves->earliest));
   return i;
}

void
vpu_flush_waves(struct vpu_raster *r)
{
   struct vpu_waves *waves = &r->waves;

   vpu_run_blocks(r);

   if (waves->num_quads) {
      for (unsigned next = 0; next < waves->num_quads;)
         next = pack(r, next);
      zero(waves->waiting, sizeof(waves->waiting));
   }

   waves->num_stamps = waves->num_quads = 0;
}
