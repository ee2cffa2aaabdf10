/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns for the batches that carry on from the one before.
 *
 * A batch draws its ticket as it starts, so whoever it waits for is running.
 */

#pragma once

#include <stdint.h>

#include "c11/threads.h"

struct vpu_order {
   mtx_t lock;
   cnd_t changed;
   uint64_t next_ticket; /* under the scheduler's lock */
   uint64_t turn;

   float stipple_position; /* belongs to the batch whose turn it is */
};

static inline void
vpu_order_init(struct vpu_order *order)
{
   mtx_init(&order->lock, mtx_plain);
   cnd_init(&order->changed);
}

static inline void
vpu_order_finish(struct vpu_order *order)
{
   mtx_destroy(&order->lock);
   cnd_destroy(&order->changed);
}

static inline void
vpu_await_turn(struct vpu_order *order, uint64_t ticket)
{
   mtx_lock(&order->lock);
   while (order->turn != ticket)
      cnd_wait(&order->changed, &order->lock);
   mtx_unlock(&order->lock);
}

static inline void
vpu_end_turn(struct vpu_order *order)
{
   mtx_lock(&order->lock);
   order->turn++;
   cnd_broadcast(&order->changed);
   mtx_unlock(&order->lock);
}
