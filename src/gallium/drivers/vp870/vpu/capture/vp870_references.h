/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The memory that a packet or a block of state refers to. */

#pragma once

#include "hw/vp870_schema.h"

struct vp870_reference {
   uint64_t *address;    /* the field that holds it; 0 only in a descriptor */
   uint64_t start, size; /* a flipped surface starts below its address */

   /* Programs may store through a descriptor that is not marked like this. */
   bool is_written;
};

typedef void vp870_reference_visitor(const struct vp870_reference *reference,
                                     void *data);

/* Does not go on into the blocks that the structure points to. */
void vp870_visit_references(const struct vp870_struct *type, void *structure,
                            vp870_reference_visitor *visit, void *data);
