/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The counters that a draw or dispatch keeps only while it is profiled. */

#pragma once

#include "hw/vp870_packets.h"
#include "util/os_time.h"
#include "util/u_atomic.h"

/* Returns the time, or 0 if the work is not timed. */
static inline int64_t
vpu_timer_start(uint32_t profile)
{
   return unlikely(profile & VP870_PROFILE_TIME) ? os_time_get_nano() : 0;
}

static inline uint64_t
vpu_timer_read(int64_t start)
{
   return unlikely(start) ? os_time_get_nano() - start : 0;
}

/* What one draw does in one bin. */
struct vpu_bin_profile {
   int64_t start;
   uint64_t fragment_ns;
   uint32_t waves, hidden_blocks;
};

static inline void
vpu_add_bin_profile(const struct vp870_draw_state *state,
                    const struct vpu_bin_profile *bin)
{
   if (likely(!state || !state->profile || !state->statistics))
      return;

   struct vp870_statistics *totals = vp870_pointer(state->statistics);

   p_atomic_add(&totals->hidden_blocks, bin->hidden_blocks);
   p_atomic_add(&totals->fragment_waves, bin->waves);
   p_atomic_add(&totals->fragment_ns, bin->fragment_ns);
   p_atomic_add(&totals->raster_ns,
                vpu_timer_read(bin->start) - bin->fragment_ns);
}
