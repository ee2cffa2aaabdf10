/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Deals a scene's bins out in contiguous shares, one for each seat.
 *
 * Threads that work on neighbouring bins prefetch each other's rows of the
 * surface, and then fight over those cache lines. So a thread works through its
 * own share from the front, and only then takes from the back of another.
 */

#ifndef VPU_SHARES_H
#define VPU_SHARES_H

#include "util/u_atomic.h"
#include "vpu/vpu_memory.h"

struct vpu_share {
   /* The first bin in the low half, and the end in the high half. */
   alignas(VPU_CACHE_LINE) uint64_t range;
};

static inline void
vpu_deal_shares(struct vpu_share *shares, unsigned seats, uint32_t bins)
{
   for (uint64_t seat = 0; seat < seats; seat++)
      shares[seat].range = bins * seat / seats | bins * (seat + 1) / seats
                                                    << 32;
}

/* The caller must hold a ticket, of which there is one for each bin. Shares
 * only shrink, so one of them still has a bin for it. `from` starts as the
 * caller's seat, and remembers the share that last had one.
 */
static inline uint32_t
vpu_claim_bin(struct vpu_share *shares, unsigned seats, unsigned seat,
              unsigned *from)
{
   for (;;) {
      const uint64_t range = p_atomic_read(&shares[*from].range);
      const uint32_t first = range, end = range >> 32;

      if (first == end) {
         *from = (*from + 1) % seats;
         continue;
      }

      const bool is_own = *from == seat;
      const uint64_t rest = is_own ? range + 1 : range - (UINT64_C(1) << 32);

      if (p_atomic_cmpxchg(&shares[*from].range, range, rest) == range)
         return is_own ? first : end - 1;
   }
}

#endif /* VPU_SHARES_H */
