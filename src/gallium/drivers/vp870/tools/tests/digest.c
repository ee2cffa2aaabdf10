/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Replays a capture, and prints the executor and a checksum of each frame.
 *
 * It is a static program that also runs under in_bochs.py, which has no files
 * and leaves its input in memory.
 */

#include <inttypes.h>

#include "tools/replay/player.h"
#include "tools/tool.h"
#include "util/crc32.h"

#define MAX_MEMORY_BYTES (1u << 30)

const char *const tool_name = "digest";
const char *const tool_help = "usage: digest CAPTURE\n";

FILE *real_fopen(const char *path, const char *mode) __asm__("__real_fopen64");
FILE *open_input(const char *path, const char *mode) __asm__("__wrap_fopen64");

/* The linker puts this in the place of the large-file fopen(). */
FILE *
open_input(const char *path, const char *mode)
{
   uint64_t address, size;

   if (sscanf(path, "memory:%" SCNu64 "+%" SCNu64, &address, &size) == 2)
      return fmemopen(vp870_pointer(address), size, mode);
   return real_fopen(path, mode);
}

static uint32_t
checksum_frame(struct player *player)
{
   struct vp870_packet_note note =
      *(const struct vp870_packet_note *)player->packet;

   player_finish(player);
   reader_relocate_note(&player->reader, &note);

   const uint8_t *row = vp870_pointer(note.picture.base);
   const size_t row_bytes = (size_t)note.width * note.picture.pixel_bytes;
   uint32_t sum = 0;

   for (unsigned y = 0; y < note.height; y++, row += note.picture.row_stride)
      sum = sum * 31 + util_hash_crc32(row, row_bytes);

   return sum;
}

int
main(int argc, char **argv)
{
   static struct player player;
   enum vp870_executor executor;

   if (argc != 2)
      tool_usage_error("give one capture");

   struct vp870_vpu *vpu = tool_allocated(vp870_vpu_acquire());

   puts(vp870_vpu_executor_name(vpu));
   vp870_executor_from_name(vp870_vpu_executor_name(vpu), &executor);
   player_open(&player, argv[1], vpu, executor);
   player.memory.max_bytes = MAX_MEMORY_BYTES;

   while (player_next(&player, NULL)) {
      player_queue(&player, player.packet);
      if (player.ends_frame)
         printf("frame %u: %08x\n", player.frame, checksum_frame(&player));
   }

   player_close(&player);
   vp870_vpu_release(vpu);
   return tool_finish(0);
}
