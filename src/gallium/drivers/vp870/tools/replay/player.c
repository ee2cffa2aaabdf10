/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A replay's progress through a capture. */

#include "tools/replay/player.h"

#include <errno.h>
#include <unistd.h>

#include "tools/tool.h"
#include "util/compiler.h"
#include "util/os_time.h"

static void
check_reader(const struct player *player)
{
   if (player->reader.error.text[0])
      tool_fail("%s: %s", player->path, player->reader.error.text);
}

void
player_open(struct player *player, const char *path, struct vp870_vpu *vpu,
            enum vp870_executor executor)
{
   *player = (struct player){
      .path = path,
      .vpu = vpu,
      .memory.max_bytes =
         (uint64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE),
      .reader.file = fopen(path, "rb"),
      .reader.executor = executor,
      .reader.memory = vpu ? &player->memory : NULL,
   };

   if (!player->reader.file || fseek(player->reader.file, 0, SEEK_SET))
      tool_fail("cannot read %s: %s", path, strerror(errno));

   reader_start(&player->reader);
   check_reader(player);
   player->frame = player->reader.first_frame;
}

void
player_close(struct player *player)
{
   fclose(player->reader.file);
   reader_finish(&player->reader);
   vp870_address_space_finish(&player->memory);
   util_dynarray_fini(&player->queue);
}

static void
append(struct player *player, const struct vp870_packet_header *packet)
{
   memcpy(
      tool_allocated(util_dynarray_grow_bytes(&player->queue, 1, packet->size)),
      packet, packet->size);
}

void
player_queue(struct player *player, const struct vp870_packet_header *packet)
{
   if (packet->type == VP870_PACKET_NOTE)
      return;

   /* A recorded submission may be split here, and each part needs this. */
   if (!player->queue.size && player->framebuffer.header.size)
      append(player, &player->framebuffer.header);

   append(player, packet);
}

void
player_finish(struct player *player)
{
   uint32_t fault = VP870_FAULT_NONE;

   if (!player->queue.size)
      return;

   const uint64_t fence =
      vp870_vpu_submit(player->vpu, player->queue.data, player->queue.size,
                       &fault, VP870_SUBMIT_WAIT_FOLLOWS);

   vp870_vpu_wait(player->vpu, fence, OS_TIMEOUT_INFINITE);
   util_dynarray_clear(&player->queue);
   if (fault)
      tool_fail("%s: by draw %u, %s", player->path, player->draw,
                tool_fault_text(fault));
}

static const struct item *
next_item(struct player *player)
{
   struct reader *reader = &player->reader;

   while (player->next_item >=
          util_dynarray_num_elements(&reader->items, struct item)) {
      player_finish(player);
      player->submission++;
      player->next_item = 0;
      player->framebuffer = (struct vp870_packet_framebuffer){0};

      if (!reader_next(reader) || (player->vpu && !reader_relocate(reader))) {
         check_reader(player);
         return NULL;
      }
   }

   return util_dynarray_element(&reader->items, struct item,
                                player->next_item++);
}

/* The driver cannot tell a window's multisampled buffer from any other, but a
 * draw's fill rule follows the way up.
 */
static void
orient_target(struct player *player)
{
   const struct vp870_packet_draw *draw = (const void *)player->packet;
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   const struct vp870_raster_state *raster =
      state ? vp870_pointer(state->raster) : NULL;

   if (raster && player->framebuffer.framebuffer.samples > 1)
      player->target.bottom_up =
         !(raster->flags & VP870_RASTER_BOTTOM_EDGE_RULE);
}

static void
take_packet(struct player *player, const struct item *item)
{
   const struct vp870_packet_note *note = (const void *)item->data;

   player->packet = (const void *)item->data;
   player->type = item->type;
   if (player->ends_frame) {
      player->frame++;
      player->label.text[0] = '\0';
   }
   player->is_draw = player->ends_frame = false;

   switch (player->packet->type) {
   case VP870_PACKET_FRAMEBUFFER:
      memcpy(&player->framebuffer, item->data, sizeof(player->framebuffer));
      break;
   case VP870_PACKET_NOTE:
      if (note->kind == VP870_NOTE_LABEL)
         player->label = *note;
      else if (note->kind == VP870_NOTE_TARGET)
         player->target = *note;
      player->ends_frame = note->kind == VP870_NOTE_FRAME;
      break;
   case VP870_PACKET_PREAMBLE:
   case VP870_PACKET_BARRIER:
   case VP870_PACKET_TIMESTAMP:
      break;
   case VP870_PACKET_DRAW:
      orient_target(player);
      FALLTHROUGH;
   default:
      player->is_draw = true;
      player->draw++;
      break;
   }
}

/* Two replays of a capture must leave the same memory. */
static void
drop_timing(const struct item *item)
{
   if (item->type == &vp870_draw_state_schema)
      ((struct vp870_draw_state *)item->data)->profile &= ~VP870_PROFILE_TIME;
   else if (item->type->packet_type == VP870_PACKET_DISPATCH)
      ((struct vp870_packet_dispatch *)item->data)->profile &=
         ~VP870_PROFILE_TIME;
}

static bool
is_at(const struct player *player, const struct goal *goal)
{
   return goal->draw ? player->draw == goal->draw
                     : player->ends_frame && player->frame == goal->frame;
}

bool
player_next(struct player *player, const struct goal *goal)
{
   if (goal && is_at(player, goal)) {
      player_finish(player);
      return false;
   }

   for (const struct item *item; (item = next_item(player));) {
      drop_timing(item);
      if (item->type->packet_type >= 0) {
         take_packet(player, item);
         return true;
      }
   }

   return false;
}

struct goal
player_find_goal(const char *path, uint32_t frame, uint32_t draw)
{
   struct goal found = {0}, last_draw = {0};
   struct player player;

   player_open(&player, path, NULL, VP870_EXECUTOR_INTERP);

   while (player_next(&player, NULL)) {
      if (player.is_draw)
         last_draw = (struct goal){player.frame, player.draw, player.target};

      if (draw && player.is_draw && player.draw == draw)
         found = last_draw;
      else if (!draw && player.ends_frame && (!frame || player.frame == frame))
         found = (struct goal){
            player.frame, 0, *(const struct vp870_packet_note *)player.packet};
   }

   if (player.reader.is_cut_off)
      fprintf(stderr, "%s: %s is cut off after draw %u\n", tool_name, path,
              player.draw);

   if (!found.frame && !draw && (!frame || frame == last_draw.frame))
      found = last_draw;

   if (!player.draw && !found.frame)
      tool_fail("%s has no draws", path);
   if (draw && !found.frame)
      tool_fail("%s has only %u draws", path, player.draw);
   if (!found.frame) {
      tool_fail("%s has only frames %u to %u", path, player.reader.first_frame,
                player.ends_frame ? player.frame : last_draw.frame);
   }

   player_close(&player);
   return found;
}

void
player_interpose(struct player *player, struct vp870_interposer *interposer)
{
   util_dynarray_foreach (&player->reader.programs, struct vp870_program *,
                          program)
      vp870_program_interpose(*program, interposer);
}

bool
player_draws_to(const struct player *player, const struct goal *goal)
{
   return player->target.width == goal->picture.width &&
          player->target.height == goal->picture.height;
}
