/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The container of a capture, which docs/capture-format.md describes. */

#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define VP870_CAPTURE_MAGIC   "VP870CAP"
#define VP870_CAPTURE_VERSION 1

enum vp870_capture_codec {
   VP870_CODEC_ZSTD = 1,
   VP870_CODEC_ZLIB,
};

/* What Mesa's util_compress_*() use in this build. */
#ifdef HAVE_ZSTD
#define VP870_CAPTURE_CODEC VP870_CODEC_ZSTD
#else
#define VP870_CAPTURE_CODEC VP870_CODEC_ZLIB
#endif

struct vp870_capture_header {
   char magic[8];
   uint32_t version;
   uint32_t codec;
   uint32_t first_frame;
   uint32_t checksum; /* of the fields above */
};

enum vp870_chunk_kind {
   VP870_CHUNK_PROGRAM = 1,
   VP870_CHUNK_MEMORY,
   VP870_CHUNK_SUBMISSION,
};

#define VP870_CHUNK_MAX_BYTES (256u << 20)

struct vp870_chunk_header {
   uint32_t kind;
   uint32_t size;
   uint32_t stored_size;
   uint32_t stored_checksum;
   uint32_t checksum; /* of the fields above */
};

uint32_t vp870_capture_checksum(const void *data, size_t size);

/* These return false, with errno set, on failure. */
bool vp870_capture_write_header(FILE *file, uint32_t first_frame);
bool vp870_capture_write_chunk(FILE *file, enum vp870_chunk_kind kind,
                               const void *payload, size_t size);
