/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Primitive assembly: from a draw's topology and indices to lists of corners.
 *
 * A run is the indices between two restarts. A unit is the step by which a run
 * advances: one primitive, or the two triangles of a quad.
 */

#pragma once

#include <stdbool.h>

#include "hw/vp870_packets.h"

/* Bit k marks the edge from corner k to the next as one of the outline's. */
#define VPU_ALL_EDGES      7u
#define VPU_STARTS_OUTLINE 8u /* line stipple starts again */

struct vpu_topology {
   enum vp870_topology type;
   unsigned first;    /* the vertices that a run's first unit needs */
   unsigned step;     /* and each later one */
   unsigned size;     /* the corners of a primitive */
   unsigned per_unit; /* primitives */
   bool provoking_first;
};

/* Primitives, with the provoking vertex first or last as the draw says. */
struct vpu_primitives {
   uint8_t *vertices;
   unsigned stride;
   unsigned num_vertices;

   uint32_t *corners;
   uint32_t *ids;  /* NULL if nothing reads them */
   uint8_t *flags; /* likewise */
   unsigned count;
   unsigned size;
   bool obeys_edge_flags;

   unsigned input_vertices; /* for statistics */
   unsigned input_primitives;
};

/* A place in one instance of a draw. Zero is the start. */
struct vpu_cursor {
   uint32_t run_start, run_end;
   uint32_t unit;
   uint32_t id; /* of the run's first primitive */
};

struct vpu_topology vpu_topology(enum vp870_topology type,
                                 unsigned patch_vertices, uint32_t flags);

static inline uint32_t
vpu_run_units(const struct vpu_topology *topology, uint32_t length)
{
   if (length < topology->first)
      return 0;
   if (topology->type == VP870_LINE_LOOP)
      return length;
   return (length - topology->first) / topology->step + 1;
}

/* Appends units of the run that has the vertices from `start` on. */
void vpu_decompose(const struct vpu_topology *topology, uint32_t start,
                   uint32_t length, uint32_t first_unit, uint32_t num_units,
                   struct vpu_primitives *out);

/* Moves over at most max_units, and returns whether any indices remain. Fills
 * `out`, unless it is NULL, with corners that are indices without the bias, or
 * for a draw that has none, positions in the draw.
 */
bool vpu_assemble(const struct vpu_topology *topology,
                  const struct vp870_packet_draw *draw,
                  struct vpu_cursor *cursor, uint32_t max_units,
                  struct vpu_primitives *out);

void vpu_drop_adjacency(struct vpu_primitives *primitives);
