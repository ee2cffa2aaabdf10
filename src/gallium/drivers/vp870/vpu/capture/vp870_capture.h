/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Recording the command stream, as VP870_CAPTURE asks. docs/capture-format.md
 * describes the file.
 */

#pragma once

#include "vpu/vp870_vpu.h"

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

typedef uint64_t vp870_submit_function(struct vp870_vpu *vpu,
                                       const void *packets, size_t size,
                                       uint32_t *fault,
                                       enum vp870_submit_hint hint);

/* Records a submission, hands it to `submit` without its notes, and returns its
 * fence. */
uint64_t vp870_capture_submit(vp870_submit_function *submit,
                              struct vp870_vpu *vpu, const void *packets,
                              size_t size, uint32_t *fault,
                              enum vp870_submit_hint hint);
