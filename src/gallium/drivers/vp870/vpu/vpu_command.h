/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The command processor, which cuts the packet stream into work for any thread.
 *
 * Where it cuts depends on the packets alone, so that waves are the same on
 * every run.
 */

#pragma once

#include "util/list.h"
#include "vpu/geometry/vpu_assemble.h"
#include "vpu/vpu_worker.h"

struct vpu_submission {
   struct list_head link;
   uint64_t fence;
   uint64_t after; /* a fence of another context that it waits for, or 0 */
   uint32_t *fault;
   bool flushes;
   size_t size;
   alignas(8) uint8_t packets[];
};

/* Some units of each of some instances of a draw. */
struct vpu_piece {
   struct vpu_cursor cursor;
   uint32_t max_units;
   uint32_t first_instance;
   uint32_t num_instances;
};

/* Whole clears and draws, or one piece of one draw. Other packets between them
 * have had their effect.
 */
struct vpu_batch {
   const uint8_t *begin, *end;
   struct vpu_piece piece; /* has no instances if the draws are whole */

   /* It carries on from earlier batches: in feedback, or along a stipple. */
   bool is_ordered;
};

/* The next step. Each part may be absent, and they take effect in this order.
 */
struct vpu_command {
   bool ends_pass;
   struct vpu_batch batch;
   const struct vp870_packet_header *operation; /* DISPATCH or a later type */
   bool drains; /* all work so far must finish before the next step */
   bool ends_submission;
};

struct vpu_command_processor {
   struct vp870_framebuffer framebuffer;
   uint32_t *fault; /* of the pass */

   /* In the submission at hand. */
   size_t offset;
   bool has_framebuffer;
   struct vpu_piece next_piece; /* has no instances between draws */
};

/* Preambles run here, on the given worker. */
void vpu_next_command(struct vpu_command_processor *processor,
                      const struct vpu_submission *submission,
                      struct vpu_worker *worker, struct vpu_command *command);
