/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Transform feedback: appends whole primitives to buffers, in draw order. */

#include <string.h>

#include "util/bitscan.h"
#include "vpu/geometry/vpu_geometry.h"

/* How many primitives fit. The last vertex needs room only for its outputs. */
static uint32_t
room_in(const struct vp870_xfb_state *xfb, unsigned index, unsigned size)
{
   const struct vp870_xfb_buffer *buffer = &xfb->buffers[index];
   uint64_t end = *(const uint32_t *)vp870_pointer(buffer->offset);
   uint32_t words = 0;

   for (unsigned i = 0; i < xfb->num_outputs; i++) {
      const struct vp870_xfb_output *output = &xfb->outputs[i];

      if (output->buffer == index)
         words = MAX2(words, (uint32_t)output->buffer_word + output->num_words);
   }

   end += words * sizeof(uint32_t);
   if (end > buffer->memory.size)
      return 0;
   if (!buffer->stride)
      return UINT32_MAX;
   return ((buffer->memory.size - end) / buffer->stride + 1) / size;
}

static void
write_output(const struct vp870_xfb_buffer *buffer,
             const struct vp870_xfb_output *output,
             const struct vpu_primitives *list, unsigned num_corners)
{
   uint8_t *dst = (uint8_t *)vp870_pointer(buffer->memory.base) +
                  *(const uint32_t *)vp870_pointer(buffer->offset) +
                  output->buffer_word * 4;
   const uint8_t *src = list->vertices + output->vertex_word * 4;

   for (unsigned i = 0; i < num_corners; i++, dst += buffer->stride) {
      const uint8_t *words = src + list->corners[i] * list->stride;

      for (unsigned k = 0; k < output->num_words; k++)
         memcpy(dst + 4 * k, words + 4 * k, 4);
   }
}

void
vpu_write_feedback(struct vpu_geometry *g, const struct vpu_primitives *list,
                   unsigned stream)
{
   const struct vp870_xfb_state *xfb = vp870_pointer(g->state->xfb);
   uint32_t count = list->count;
   unsigned buffers = 0;

   vpu_take_turn(g);

   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++) {
      if (xfb->buffers[i].offset && xfb->buffers[i].stream == stream) {
         uint32_t room = room_in(xfb, i, list->size);

         count = MIN2(count, room);
         buffers |= BITFIELD_BIT(i);
      }
   }

   if (!buffers)
      return;

   for (unsigned i = 0; count && i < xfb->num_outputs; i++) {
      const struct vp870_xfb_output *output = &xfb->outputs[i];

      if (buffers & BITFIELD_BIT(output->buffer)) {
         write_output(&xfb->buffers[output->buffer], output, list,
                      count * list->size);
      }
   }

   u_foreach_bit (i, buffers) {
      *(uint32_t *)vp870_pointer(xfb->buffers[i].offset) +=
         count * list->size * xfb->buffers[i].stride;
   }

   g->counts.xfb_needed[stream] += list->count;
   g->counts.xfb_written[stream] += count;
}
