/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Walks a capture's packets, and runs those that it is given on the VPU.
 *
 * Every packet that does work is a draw, clears and copies too. Draws count
 * from 1 through the whole capture. All failures end the process.
 */

#pragma once

#include "tools/replay/reader.h"
#include "vpu/vp870_vpu.h"

struct player {
   const char *path;
   struct reader reader;
   struct vp870_address_space memory;
   struct vp870_vpu *vpu; /* NULL if it only reads */
   uint64_t submission;
   unsigned next_item;
   struct util_dynarray queue;

   /* The packet in hand, and what holds for it. */
   const struct vp870_packet_header *packet;
   const struct vp870_struct *type;
   bool is_draw, ends_frame;
   uint32_t draw, frame;
   struct vp870_packet_framebuffer framebuffer;
   struct vp870_packet_note target, label;
};

/* Where a replay stops, and the picture that it leaves. */
struct goal {
   uint32_t frame;
   uint32_t draw; /* 0 for the frame's end */
   struct vp870_packet_note picture;
};

/* Reads all of the capture without running it, so damage is found first.
 * With neither a frame nor a draw, the goal is the last whole frame, or the end
 * of a capture that has none.
 */
struct goal player_find_goal(const char *path, uint32_t frame, uint32_t draw);

void player_open(struct player *player, const char *path, struct vp870_vpu *vpu,
                 enum vp870_executor executor);
void player_close(struct player *player);

/* Returns false past the goal, if there is one, with all queued work done. */
bool player_next(struct player *player, const struct goal *goal);

/* What the packet points to must last until it has run. */
void player_queue(struct player *player,
                  const struct vp870_packet_header *packet);
void player_finish(struct player *player);

/* Makes every program of the submission run through the interposer. */
void player_interpose(struct player *player,
                      struct vp870_interposer *interposer);

/* "draw", "clear" and so on. */
static inline const char *
player_packet_name(const struct player *player)
{
   return player->type->name + strlen("packet_");
}

/* Whether the target has the goal's size, and so may share its pixels. */
bool player_draws_to(const struct player *player, const struct goal *goal);

/* Turns a row of the target into a row of its PNG file, and back. */
static inline uint32_t
player_flip_row(const struct player *player, uint32_t y)
{
   return player->target.bottom_up ? player->target.height - 1 - y : y;
}
