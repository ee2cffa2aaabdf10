/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Draws on the VPU with hand-written programs, and no driver or compiler. */

#pragma once

#include <stdlib.h>
#include <string.h>

#include "vpu/vp870_vpu.h"

/* Neither is a whole number of bins, or even of quads. */
#define RIG_WIDTH  203
#define RIG_HEIGHT 141

#define CHECK(condition, ...)                                                  \
   do {                                                                        \
      if (!(condition)) {                                                      \
         printf("%s:%d: not so that %s: ", __func__, __LINE__, #condition);    \
         printf(__VA_ARGS__);                                                  \
         printf("\n");                                                         \
         exit(1);                                                              \
      }                                                                        \
   } while (0)

struct rig_vertex {
   float x, y, z, w;
};

/* The vertex program passes on a position, and its vertex and instance numbers
 * in the next slot. The fragment program adds one to each covered sample. The
 * one varying is the primitive's number.
 */
struct rig {
   struct vp870_vpu *vpu;
   uint32_t fault;

   struct vp870_framebuffer framebuffer;
   struct vp870_draw_state state;
   struct vp870_stage_state vertex, fragment;
   struct vp870_raster_state raster;
   struct vp870_linkage linkage;
   struct vp870_viewport viewport;
   struct vp870_descriptor positions;

   uint32_t (*color)[RIG_HEIGHT][RIG_WIDTH]; /* for each sample */
   uint32_t (*depth)[RIG_HEIGHT][RIG_WIDTH];

   struct util_dynarray packets, programs;
};

/* Runs a test with each executor that this machine has, and so with each width
 * of vector.
 */
void rig_for_each_executor(void (*test)(void));

/* The viewport maps x and y to pixels as they are. */
void rig_begin(struct rig *rig, unsigned samples);
void rig_end(struct rig *rig);

vp870_program_handle rig_program(struct rig *rig, const char *text);

/* A copy that can back a descriptor. The caller frees its base. */
struct vp870_descriptor rig_buffer(const void *data, size_t size);

/* The vertices are in window coordinates times w. */
void rig_set_vertices(struct rig *rig, const struct rig_vertex *vertices,
                      unsigned count);

/* These queue a packet, which stays valid until the next one. */
void *rig_packet(struct rig *rig, enum vp870_packet_type type, size_t size);
void rig_clear(struct rig *rig, unsigned surface, uint32_t value);
struct vp870_packet_draw *rig_draw(struct rig *rig,
                                   enum vp870_topology topology, unsigned start,
                                   unsigned count);

uint64_t rig_submit(struct rig *rig, enum vp870_submit_hint hint);

/* Submits, waits, and checks that there was no fault. */
void rig_finish(struct rig *rig);

/* The same sequence after each rig_begin(). */
int rig_random(int low, int high);
