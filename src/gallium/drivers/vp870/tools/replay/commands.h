/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What vp870-replay can do with a capture. */

#pragma once

#include "tools/replay/player.h"

/* These two run a freshly opened player to the goal. */
void replay_pixel(struct player *player, const struct goal *goal, uint32_t x,
                  uint32_t y, bool traces);
void replay_report(struct player *player, const struct goal *goal,
                   const char *path);

/* Returns whether the two freshly opened players agree up to the goal. */
bool replay_compare(struct player players[2], const struct goal *goal);

/* The player only reads. It prints from this frame on. */
void replay_dump(struct player *player, const struct goal *goal,
                 uint32_t first_frame);
void replay_list(struct player *player, const struct goal *goal,
                 uint32_t first_frame);

/* Such as "draw 7: triangles, 36 vertices", with no line end. */
void replay_describe_draw(FILE *out, const struct player *player);
