/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A capture as text: a line for each draw, or every packet in full. */

#include <inttypes.h>

#include "tools/replay/commands.h"
#include "tools/replay/explain.h"
#include "tools/tool.h"
#include "util/set.h"

void
replay_describe_draw(FILE *out, const struct player *player)
{
   fprintf(out, "draw %u: ", player->draw);

   if (player->packet->type == VP870_PACKET_DRAW) {
      const struct vp870_packet_draw *draw = (const void *)player->packet;

      fprintf(out, "%s, %u vertices",
              vp870_value_name(player->type, "topology", draw->topology),
              draw->count);
      if (draw->instance_count > 1)
         fprintf(out, ", %u instances", draw->instance_count);
   } else {
      fputs(player_packet_name(player), out);
   }

   if (player->label.text[0]) {
      fputs(" [", out);
      vp870_print_text(out, player->label.text, sizeof(player->label.text));
      fputc(']', out);
   }
}

static void
print_picture(const char *words, const struct vp870_packet_note *note)
{
   printf("%s %ux%u ", words, note->width, note->height);
   vp870_print_text(stdout, note->text, sizeof(note->text));
   putchar('\n');
}

void
replay_list(struct player *player, const struct goal *goal,
            uint32_t first_frame)
{
   struct vp870_packet_note shown = {0};

   while (player_next(player, goal)) {
      if (player->frame < first_frame)
         continue;

      if (player->is_draw) {
         if (memcmp(&shown, &player->target, sizeof(shown)) != 0)
            print_picture("the target is", &player->target);

         shown = player->target;
         fputs("  ", stdout);
         replay_describe_draw(stdout, player);
         putchar('\n');
      } else if (player->ends_frame) {
         printf("frame %u", player->frame);
         print_picture(" ends as", (const void *)player->packet);
      }
   }
}

struct dump {
   struct vp870_dump_options options;
   const struct player *player;
   struct set *blocks, *programs;
   struct util_dynarray new_programs;
};

static bool
is_known(struct set *set, const void *key)
{
   bool found = false;

   _mesa_set_search_or_add(set, key, &found);
   return found;
}

static void
print_reference(struct vp870_dump_options *options, enum vp870_field_kind kind,
                uint64_t value)
{
   struct dump *dump = container_of(options, struct dump, options);

   if (kind == VP870_FIELD_MEMORY || !value) {
      printf("0x%" PRIx64, value);
      return;
   }

   explain_program(stdout, &dump->player->reader, vp870_pointer(value));
   if (!is_known(dump->programs, vp870_pointer(value)))
      util_dynarray_append(&dump->new_programs, void *, vp870_pointer(value));
}

static bool
is_repeat(struct vp870_dump_options *options, const void *block)
{
   return is_known(container_of(options, struct dump, options)->blocks, block);
}

void
replay_dump(struct player *player, const struct goal *goal,
            uint32_t first_frame)
{
   struct dump dump = {
      .options = {stdout, print_reference, is_repeat},
      .player = player,
      .blocks = tool_allocated(_mesa_pointer_set_create(NULL)),
      .programs = tool_allocated(_mesa_pointer_set_create(NULL)),
   };

   for (uint64_t submission = 0; player_next(player, goal);) {
      if (player->frame < first_frame)
         continue;

      if (submission != player->submission) {
         submission = player->submission;
         printf("submission %" PRIu64 ", in frame %u\n", submission,
                player->frame);
         _mesa_set_clear(dump.blocks, NULL);
      }

      if (player->is_draw)
         replay_describe_draw(stdout, player);
      else
         fputs(player_packet_name(player), stdout);

      putchar('\n');
      vp870_dump_fields(&dump.options, player->type, player->packet, 1);

      util_dynarray_foreach (&dump.new_programs, struct vp870_program *,
                             program) {
         explain_program(stdout, &player->reader, *program);
         putchar('\n');
         vp870_disassemble(stdout, (*program)->binary);
      }
      util_dynarray_clear(&dump.new_programs);
   }

   util_dynarray_fini(&dump.new_programs);
   _mesa_set_destroy(dump.programs, NULL);
   _mesa_set_destroy(dump.blocks, NULL);
}
