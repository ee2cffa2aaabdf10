/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Groups small draws, splits large ones, and finds where passes end. */

#include "vpu/vpu_command.h"

#include <string.h>

#include "vpu/geometry/vpu_geometry.h"
#include "vpu/vpu_check.h"

/* Whole draws join a batch until their weights reach this. */
#define BATCH_WEIGHT  1024
#define PACKET_WEIGHT 12

/* A draw is cut in this many pieces, unless they would be small or too large.
 */
#define PIECES_WANTED 8

/* Returns whether the piece is the draw's last. */
static bool
take_piece(struct vpu_command_processor *processor,
           const struct vp870_packet_draw *draw, struct vpu_batch *batch)
{
   struct vpu_topology topology = vpu_draw_topology(draw);
   struct vpu_piece *next = &processor->next_piece;

   next->num_instances =
      MIN2(next->num_instances, draw->instance_count - next->first_instance);
   batch->piece = *next;

   if (vpu_run_units(&topology, draw->count) > next->max_units &&
       vpu_assemble(&topology, draw, &next->cursor, next->max_units, NULL))
      return false;

   next->cursor = (struct vpu_cursor){0};
   next->first_instance += next->num_instances;
   if (next->first_instance < draw->instance_count)
      return false;

   next->num_instances = 0;
   return true;
}

/* Gives the weight of a draw that stays whole, or else its first piece. */
static unsigned
weigh_draw(const struct vp870_packet_draw *draw, struct vpu_piece *piece)
{
   struct vpu_topology topology = vpu_draw_topology(draw);
   uint32_t units = vpu_run_units(&topology, draw->count);
   uint64_t total = (uint64_t)units * draw->instance_count;
   uint32_t capacity = vpu_piece_capacity(draw, &topology);
   uint32_t least = DIV_ROUND_UP(capacity, 4);

   if (total <= least)
      return (uint32_t)total * BATCH_WEIGHT / least;

   uint32_t size = CLAMP(total / PIECES_WANTED, least, capacity);
   *piece = (struct vpu_piece){
      .max_units = MIN2(units, size),
      .num_instances = MAX2(size / units, 1),
   };
   return 0;
}

static bool
is_ordered(const struct vp870_packet_draw *draw, bool is_split)
{
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   const struct vp870_raster_state *raster = vp870_pointer(state->raster);

   return state->xfb ||
          (is_split && (raster->flags & VP870_RASTER_LINE_STIPPLE) &&
           (draw->topology < VP870_TRIANGLES ||
            draw->topology >= VP870_POLYGON));
}

/* The state of one call to vpu_next_command(). */
struct step {
   struct vpu_command_processor *processor;
   struct vpu_worker *worker;
   struct vpu_command *command;
   unsigned weight;
};

static void
extend_batch(struct step *step, const struct vp870_packet_header *header,
             unsigned weight)
{
   struct vpu_batch *batch = &step->command->batch;

   if (!batch->begin)
      batch->begin = (const uint8_t *)header;
   batch->end = (const uint8_t *)header + header->size;
   step->weight += weight + PACKET_WEIGHT;
}

/* These return false if the packet must wait for a later step. */
static bool
take_draw(struct step *step, const struct vp870_packet_draw *draw)
{
   struct vpu_piece *next = &step->processor->next_piece;
   struct vpu_batch *batch = &step->command->batch;

   if (!next->num_instances) {
      unsigned weight = weigh_draw(draw, next);

      if (!next->num_instances) {
         batch->is_ordered |= is_ordered(draw, false);
         extend_batch(step, &draw->header, weight);
         return true;
      }
   }

   if (batch->begin)
      return false;

   batch->is_ordered = is_ordered(draw, true);
   extend_batch(step, &draw->header, BATCH_WEIGHT);
   return take_piece(step->processor, draw, batch);
}

static bool
take_framebuffer(struct step *step, const struct vp870_framebuffer *framebuffer)
{
   struct vpu_command_processor *processor = step->processor;

   if (memcmp(&processor->framebuffer, framebuffer, sizeof(*framebuffer)) !=
          0 ||
       processor->fault != step->worker->fault) {
      if (step->command->batch.begin)
         return false;

      processor->framebuffer = *framebuffer;
      processor->fault = step->worker->fault;
      step->command->ends_pass = true;
   }

   processor->has_framebuffer = true;
   return true;
}

static bool
take_packet(struct step *step, const struct vp870_packet_header *header)
{
   const void *packet = header;

   switch (header->type) {
   case VP870_PACKET_FRAMEBUFFER:
      return take_framebuffer(
         step, &((const struct vp870_packet_framebuffer *)packet)->framebuffer);
   case VP870_PACKET_CLEAR:
      extend_batch(step, header, 0);
      return true;
   case VP870_PACKET_PREAMBLE:
      vpu_run_preamble(step->worker, packet);
      return true;
   case VP870_PACKET_DRAW:
      return take_draw(step, packet);
   default:
      if (header->type != VP870_PACKET_BARRIER)
         step->command->operation = header;
      step->command->drains = true;
      return true;
   }
}

void
vpu_next_command(struct vpu_command_processor *processor,
                 const struct vpu_submission *submission,
                 struct vpu_worker *worker, struct vpu_command *command)
{
   struct step step = {processor, worker, command, 0};

   *command = (struct vpu_command){0};
   while (processor->offset < submission->size && !vpu_has_faulted(worker)) {
      const struct vp870_packet_header *header =
         (const void *)(submission->packets + processor->offset);

      if (step.weight >= BATCH_WEIGHT || command->drains)
         return;

      if (!vpu_check_packet(
             header, submission->size - processor->offset,
             processor->has_framebuffer ? &processor->framebuffer : NULL)) {
         vpu_raise(worker->fault, VP870_FAULT_BAD_PACKET);
         break;
      }

      if (!take_packet(&step, header))
         return;
      processor->offset += header->size;
   }

   processor->offset = 0;
   processor->has_framebuffer = false;
   processor->next_piece.num_instances = 0;
   command->ends_submission = true;
}
