/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What a program finds when the VPU launches it, and what it leaves behind. */

#pragma once

#include <stddef.h>
#include <stdint.h>

#define VP870_MAX_SAMPLES        8
#define VP870_MAX_COLOR_SURFACES 8
#define VP870_DEPTH_SURFACE      VP870_MAX_COLOR_SURFACES
#define VP870_MAX_SURFACES       (VP870_DEPTH_SURFACE + 1)
#define VP870_MAX_VIEWPORTS      16
#define VP870_MAX_CLIP_PLANES    8
#define VP870_MAX_STREAMS        4
#define VP870_MAX_VARYINGS       48 /* slots that a fragment program reads */
#define VP870_MAX_EXTENT         16384

/* Stages pass data in slots of four words. A vertex is consecutive slots. */
#define VP870_SLOT_BYTES    16
#define VP870_POSITION_SLOT 0

/* The words of the slot that holds a vertex's miscellaneous outputs. */
enum vp870_misc_word {
   VP870_MISC_POINT_SIZE,
   VP870_MISC_EDGE_FLAG, /* a float; zero hides the edge */
   VP870_MISC_LAYER,
   VP870_MISC_VIEWPORT,
};

/* The VPU supplies the first descriptors; the stage's table has the rest. */
enum vp870_local_descriptor {
   VP870_DESC_SCRATCH,   /* private to the wave, undefined at launch */
   VP870_DESC_SHARED,    /* private to the workgroup, zero at launch */
   VP870_DESC_INPUT,     /* what the stage before wrote */
   VP870_DESC_INDEX,     /* words: the offsets of input vertices in INPUT */
   VP870_DESC_OUTPUT,    /* for a preamble, the u file */
   VP870_DESC_UNIFORMS,  /* the u file, for dynamic indexing */
   VP870_DESC_CONSTANTS, /* the c file, likewise */
   VP870_DESC_FIRST_BOUND = 8,
};

/* In every stage but fragment and preamble, p0 has the lanes that hold work.
 * The other lanes of the vector launch registers hold defined, harmless values.
 */
#define VP870_P_ACTIVE 0

/* Vertex and evaluation programs write lane k's vertex at k * vertex size in
 * OUTPUT, which has room for all 16 lanes.
 */
enum {
   VP870_VS_V_VERTEX_ID,   /* includes the first vertex or the index bias */
   VP870_VS_V_INSTANCE_ID, /* counts from zero */
   VP870_VS_NUM_V
};

enum {
   VP870_VS_S_FIRST_VERTEX, /* the index bias, for an indexed draw */
   VP870_VS_S_IS_INDEXED,   /* all ones or zero */
   VP870_VS_S_BASE_INSTANCE,
   VP870_VS_S_DRAW_ID,
   VP870_VS_NUM_S
};

/* A control program has a lane for each output vertex, and several patches
 * form a workgroup. A patch in OUTPUT is the four outer levels, the two inner
 * levels and two unused words, the per-patch slots, then the vertices.
 */
#define VP870_PATCH_LEVEL_SLOTS 2

enum {
   VP870_TCS_V_INDEX, /* the offset in INDEX of the patch's first vertex */
   VP870_TCS_V_PRIMITIVE_ID,
   VP870_TCS_V_INVOCATION_ID,
   VP870_TCS_V_OUTPUT, /* the offset of the patch in OUTPUT */
   VP870_TCS_NUM_V
};

enum {
   VP870_TCS_S_VERTICES_IN,
   VP870_TCS_NUM_S
};

enum {
   VP870_TES_V_PATCH, /* the offset of the patch in INPUT */
   VP870_TES_V_PRIMITIVE_ID,
   VP870_TES_V_U,
   VP870_TES_V_V,
   VP870_TES_NUM_V
};

enum {
   VP870_TES_S_VERTICES_IN,
   VP870_TES_NUM_S
};

/* A geometry program has a lane for each invocation. The lane's area of OUTPUT
 * is a word with the number of vertices emitted, a control word for each of
 * them, and from vp870_gs_header_bytes() on, the vertices.
 */
enum {
   VP870_GS_V_INDEX, /* the offset in INDEX of the primitive's first vertex */
   VP870_GS_V_PRIMITIVE_ID,
   VP870_GS_V_INVOCATION_ID,
   VP870_GS_V_OUTPUT, /* the offset of the lane's area in OUTPUT */
   VP870_GS_NUM_V
};

#define VP870_GS_CONTROL_STREAM_MASK  3u
#define VP870_GS_CONTROL_STARTS_STRIP 4u

static inline uint32_t
vp870_gs_header_bytes(uint32_t max_vertices)
{
   return (max_vertices / 4 + 1) * VP870_SLOT_BYTES;
}

/* Wave w of a workgroup holds the local indices from 16 w on. */
enum {
   VP870_CS_V_LOCAL_ID, /* x, y, z */
   VP870_CS_NUM_V = VP870_CS_V_LOCAL_ID + 3
};

enum {
   VP870_CS_S_GROUP_ID, /* x, y, z */
   VP870_CS_S_WAVE_ID = VP870_CS_S_GROUP_ID + 3,
   VP870_CS_NUM_S
};

/* A fragment wave is four 2x2 quads, each in row order, of one draw. They may
 * come from different primitives, and never share a pixel. With per-sample
 * shading the wave runs once for each sample.
 */
enum {
   VP870_FS_S_SAMPLE_ID,
   VP870_FS_NUM_S
};

/* The value at (x, y) is fma(dy, y, fma(dx, x, c)). */
struct vp870_plane {
   float c, dx, dy;
};

/* A varying is base + i * di + j * dj. A flat one holds its bits in base, and
 * zero in the other two.
 */
struct vp870_varying_plane {
   float base[4], di[4], dj[4];
};

/* The q file. Planes take x = pixelx - origin_x and y = pixely - origin_y,
 * which is the pixel's centre; a sample adds its offset from the centre.
 */
struct vp870_primitive {
   float origin_x, origin_y;

   /* Window depth, polygon offset included, and the range to clamp it to. */
   struct vp870_plane z;
   float z_min, z_max;

   /* The perspective-correct i and j are i_over_w and j_over_w divided by
    * one_over_w. The screen-linear ones are those planes times i_w and j_w.
    */
   struct vp870_plane one_over_w, i_over_w, j_over_w;
   float i_w, j_w;

   uint32_t front_facing; /* all ones or zero */

   /* With VP870_RASTER_SMOOTH_*, every primitive of the draw has a coverage:
    * the product of its four saturated planes or, if is_disc is all ones,
    * fsat(smooth[2].c - length(smooth[0], smooth[1])).
    */
   uint32_t is_disc;
   struct vp870_plane smooth[4];

   struct vp870_varying_plane varyings[];
};

#define VP870_Q(member) (offsetof(struct vp870_primitive, member) / 4)

/* Tile memory holds a pixel as words, one in each plane. Pixels under four
 * bytes are zero-extended. Surfaces follow each other in order, and within one,
 * word w of sample s is in plane s * vp870_pixel_words() + w.
 */
static inline unsigned
vp870_pixel_words(unsigned pixel_bytes)
{
   return (pixel_bytes + 3) / 4;
}
