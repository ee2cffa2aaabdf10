/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Every byte of a capture is under a checksum, sizes included, so a reader can
 * tell damage from a file that merely ends early.
 */

#include "vpu/capture/vp870_capture_file.h"

#include <errno.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "util/compress.h"
#include "util/crc32.h"

uint32_t
vp870_capture_checksum(const void *data, size_t size)
{
   return ~util_hash_crc32(data, size);
}

bool
vp870_capture_write_header(FILE *file, uint32_t first_frame)
{
   struct vp870_capture_header header = {
      .version = VP870_CAPTURE_VERSION,
      .codec = VP870_CAPTURE_CODEC,
      .first_frame = first_frame,
   };

   memcpy(header.magic, VP870_CAPTURE_MAGIC, sizeof(header.magic));
   header.checksum = vp870_capture_checksum(
      &header, offsetof(struct vp870_capture_header, checksum));
   return fwrite(&header, sizeof(header), 1, file);
}

bool
vp870_capture_write_chunk(FILE *file, enum vp870_chunk_kind kind,
                          const void *payload, size_t size)
{
   if (size > VP870_CHUNK_MAX_BYTES) {
      errno = EFBIG;
      return false;
   }

   const size_t capacity = util_compress_max_compressed_len(size);
   uint8_t *stored = malloc(capacity);
   if (!stored)
      return false;

   struct vp870_chunk_header header = {
      .kind = kind,
      .size = size,
      .stored_size = util_compress_deflate(payload, size, stored, capacity),
   };

   header.stored_checksum = vp870_capture_checksum(stored, header.stored_size);
   header.checksum = vp870_capture_checksum(
      &header, offsetof(struct vp870_chunk_header, checksum));
   errno = ENOMEM;

   const bool is_written = header.stored_size &&
                           fwrite(&header, sizeof(header), 1, file) &&
                           fwrite(stored, header.stored_size, 1, file);

   free(stored);
   return is_written;
}
