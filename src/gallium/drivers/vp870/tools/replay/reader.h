/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads a capture file, a submission at a time. It trusts no byte of it. */

#pragma once

#include "hw/vp870_schema.h"
#include "vpu/capture/vp870_address_space.h"
#include "vpu/exec/vp870_exec.h"

/* A packet, or an array of state. Its blocks and programs are ready for the
 * VPU, but its memory is still at the recorded process's addresses.
 */
struct item {
   const struct vp870_struct *type;
   uint32_t count;
   char *data;
};

/* Zero-initialise it, and set the first group of fields. */
struct reader {
   FILE *file;
   enum vp870_executor executor;
   struct vp870_address_space *memory; /* NULL to pass over its changes */

   uint32_t first_frame;
   struct util_dynarray programs; /* struct vp870_program *, from id 1 on */

   /* The current submission, and the ralloc context of its data. */
   struct util_dynarray items;
   void *submission;
   size_t submission_bytes;

   bool is_cut_off;
   struct vp870_diagnostic error; /* empty if there is none */
};

bool reader_start(struct reader *reader);

/* Returns false after the last whole submission, and on an error. */
bool reader_next(struct reader *reader);

/* Leaves the file open. */
void reader_finish(struct reader *reader);

/* Turns the submission's addresses into those of `memory`, except in notes. */
bool reader_relocate(struct reader *reader);

/* The same for a copy of a note from this submission or an earlier one. */
void reader_relocate_note(struct reader *reader,
                          struct vp870_packet_note *note);

uint32_t reader_program_id(const struct reader *reader,
                           const struct vp870_program *program);
