/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Finds the first draw after which two replays hold different memory. */

#include <inttypes.h>

#include "tools/replay/commands.h"
#include "tools/tool.h"
#include "vpu/capture/vp870_references.h"

struct span {
   const uint8_t *bytes;
   uint64_t size;
};

struct outputs {
   struct util_dynarray spans;
   bool includes_descriptors;
};

static void
add_span(const struct vp870_reference *reference, void *data)
{
   struct outputs *outputs = data;
   const struct span span = {vp870_pointer(reference->start), reference->size};

   if (reference->is_written || outputs->includes_descriptors)
      util_dynarray_append(&outputs->spans, struct span, span);
}

static void
add_outputs(struct outputs *outputs, const struct vp870_struct *type,
            void *data)
{
   if (type == &vp870_stage_state_schema) {
      const struct vp870_stage_state *stage = data;

      outputs->includes_descriptors =
         stage->program &&
         vp870_program_info(vp870_pointer(stage->program))->stores_to_bound;
   }

   vp870_visit_references(type, data, add_span, outputs);

   for (const struct vp870_field *field = type->fields; field->name; field++) {
      const size_t count = vp870_field_or_one(type, data, field->count_field);

      for (unsigned i = 0;
           field->kind == VP870_FIELD_BLOCK && i < vp870_field_length(field);
           i++) {
         char *block = vp870_pointer(vp870_field_get(field, data, i));

         for (size_t k = 0; block && k < count; k++)
            add_outputs(outputs, field->type, block + k * field->type->size);
      }
   }
}

/* Both players list the same spans in the same order: the surfaces first. */
static struct util_dynarray
list_outputs(struct player *player)
{
   struct outputs outputs = {0};

   add_outputs(&outputs, vp870_packet_schema(VP870_PACKET_FRAMEBUFFER),
               &player->framebuffer);
   add_outputs(&outputs, player->type, (void *)player->packet);
   return outputs.spans;
}

static void
print_place(const struct player *player, const struct span *span,
            uint64_t offset)
{
   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      const struct vp870_surface *surface =
         &player->framebuffer.framebuffer.surfaces[i];

      if (surface->base == vp870_address(span->bytes) && surface->row_stride &&
          surface->pixel_bytes) {
         const uint64_t row = offset / surface->row_stride;

         if (row < player->target.height) {
            printf("pixel %" PRIu64 ",%u of %s",
                   offset % surface->row_stride / surface->pixel_bytes,
                   player_flip_row(player, row),
                   i == VP870_DEPTH_SURFACE ? "depth" : "colour");
            return;
         }
      }
   }

   printf("byte %" PRIu64 " of the %" PRIu64 " in a buffer or texture", offset,
          span->size);
}

static bool
outputs_agree(struct player players[2])
{
   struct util_dynarray lists[2] = {list_outputs(&players[0]),
                                    list_outputs(&players[1])};
   const struct span *other = lists[1].data;
   bool agree = true;

   util_dynarray_foreach (&lists[0], struct span, span) {
      agree = !memcmp(span->bytes, other->bytes, span->size);

      if (!agree) {
         uint64_t at = 0;

         while (span->bytes[at] == other->bytes[at])
            at++;

         printf("the first difference, in frame %u, is after ",
                players[0].frame);
         replay_describe_draw(stdout, &players[0]);
         fputs("\n  at ", stdout);
         print_place(&players[0], span, at);
         printf(": a byte is 0x%02x on %s and 0x%02x on %s\n", span->bytes[at],
                vp870_executor_name(players[0].reader.executor),
                other->bytes[at],
                vp870_executor_name(players[1].reader.executor));
         break;
      }

      other++;
   }

   util_dynarray_fini(&lists[0]);
   util_dynarray_fini(&lists[1]);
   return agree;
}

bool
replay_compare(struct player players[2], const struct goal *goal)
{
   while (player_next(&players[0], goal) && player_next(&players[1], goal)) {
      if (players[0].packet->type == VP870_PACKET_TIMESTAMP)
         continue;

      for (unsigned i = 0; i < 2; i++) {
         player_queue(&players[i], players[i].packet);
         if (players[i].is_draw)
            player_finish(&players[i]);
      }

      if (players[0].is_draw && !outputs_agree(players))
         return false;
   }

   printf("%s and %s agree on all %u draws\n",
          vp870_executor_name(players[0].reader.executor),
          vp870_executor_name(players[1].reader.executor), players[0].draw);
   return true;
}
