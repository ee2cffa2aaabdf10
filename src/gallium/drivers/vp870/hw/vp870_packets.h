/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VPU's packets and the state blocks that they point to.
 *
 * This file is the one description of them. Tools are generated from it, so a
 * structure holds only fixed-width fields, arrays of them and other structures
 * from here, one field to a line.
 *
 * Packets take effect in order, with one exception: preambles and the stages
 * before the rasteriser may run ahead of earlier draws and clears, and beside
 * each other. BARRIER stops that, and so do the packets from DISPATCH on, which
 * wait for all earlier work and finish before later work starts. Drawing to a
 * surface is visible through descriptors after one of those, and to fragment
 * programs also after a change of framebuffer.
 *
 * All memory that a submission names stays unchanged by the host until its
 * fence has passed.
 */

#pragma once

#include <stdint.h>

#include "hw/vp870_abi.h"

/* An address in the memory that the host and the VPU share; 0 is none. */
#define VP870_ADDRESS(type) uint64_t

/* A program from vp870_vpu_program_create(); 0 is none. */
typedef uint64_t vp870_program_handle;

static inline uint64_t
vp870_address(const void *pointer)
{
   return (uintptr_t)pointer;
}

static inline void *
vp870_pointer(uint64_t address)
{
   return (void *)(uintptr_t)address;
}

/* This many bytes after the end of a descriptor's range must be readable. */
#define VP870_DESCRIPTOR_PADDING  64
#define VP870_DESCRIPTOR_MAX_SIZE 0x7fffff00u

/* An empty descriptor has size 0, and still a readable base. */
struct vp870_descriptor {
   VP870_ADDRESS(void) base;
   uint32_t size;
   uint32_t reserved;
};

/* The maxima are exclusive. */
struct vp870_rect {
   uint16_t min_x;
   uint16_t min_y;
   uint16_t max_x;
   uint16_t max_y;
};

/* A program and everything that it can reach. */
struct vp870_stage_state {
   vp870_program_handle program;
   struct vp870_descriptor uniforms;
   struct vp870_descriptor constants;
   VP870_ADDRESS(struct vp870_descriptor) descriptors; /* from FIRST_BOUND on */
   VP870_ADDRESS(vp870_program_handle) subroutines;
   uint16_t num_descriptors;
   uint16_t num_subroutines;
   uint16_t output_slots; /* of one vertex */
   uint16_t has_side_effects;

   /* If there is a counter, it gets the lanes that load from these descriptors.
    */
   VP870_ADDRESS(uint64_t) fetch_counter;
   uint32_t first_texture;
   uint32_t texture_count;
};

/* Rows of pixels. Each layer, and each sample, is an image of its own. */
struct vp870_surface {
   VP870_ADDRESS(void) base;
   uint32_t row_stride;
   uint32_t layer_stride;
   uint32_t sample_stride;
   uint32_t pixel_bytes; /* 1, 2, 4, 8 or 16; 0 for no surface */
};

/* How the first word of a depth pixel holds depth. An unorm is f2i_rte of the
 * clamped depth times its largest value.
 */
enum vp870_depth_format {
   VP870_DEPTH_NONE,
   VP870_DEPTH_UNORM16,
   VP870_DEPTH_UNORM24, /* in the low bits */
   VP870_DEPTH_FLOAT,
};

struct vp870_framebuffer {
   struct vp870_surface surfaces[VP870_MAX_SURFACES];
   uint16_t width;
   uint16_t height;
   uint16_t layers;
   uint8_t samples; /* 1, 2, 4 or 8 */
   uint8_t depth_format;
   uint8_t sample_x[VP870_MAX_SAMPLES]; /* in sixteenths of a pixel */
   uint8_t sample_y[VP870_MAX_SAMPLES];
};

struct vp870_viewport {
   float scale[3];
   float translate[3];
   float z_min; /* handed to the fragment program */
   float z_max;
   struct vp870_rect scissor; /* inside the framebuffer */
};

enum vp870_fill {
   VP870_FILL_SOLID,
   VP870_FILL_LINE,
   VP870_FILL_POINT,
};

/* Where Gallium has a state of the same name, a flag means the same. */
enum vp870_raster_flag {
   VP870_RASTER_DISCARD = 1 << 0,
   VP870_RASTER_FRONT_CCW = 1 << 1,
   VP870_RASTER_CULL_FRONT = 1 << 2,
   VP870_RASTER_CULL_BACK = 1 << 3,
   VP870_RASTER_FLATSHADE_FIRST = 1 << 4,
   VP870_RASTER_HALF_PIXEL_CENTER = 1 << 5,
   VP870_RASTER_BOTTOM_EDGE_RULE = 1 << 6,
   VP870_RASTER_MULTISAMPLE = 1 << 7, /* off: the centre covers all samples */
   VP870_RASTER_OFFSET_POINT = 1 << 8,
   VP870_RASTER_OFFSET_LINE = 1 << 9,
   VP870_RASTER_OFFSET_TRI = 1 << 10,
   VP870_RASTER_SMOOTH_POINT = 1 << 11,
   VP870_RASTER_SMOOTH_LINE = 1 << 12,
   VP870_RASTER_SMOOTH_POLYGON = 1 << 13,
   VP870_RASTER_LINE_STIPPLE = 1 << 14,
   VP870_RASTER_LINE_LAST_PIXEL = 1 << 15,
   VP870_RASTER_LINE_RECTANGULAR = 1 << 16,
   VP870_RASTER_POLYGON_STIPPLE = 1 << 17,
   VP870_RASTER_POINT_QUAD = 1 << 18,
   VP870_RASTER_POINT_SIZE_PER_VERTEX = 1 << 19,
   VP870_RASTER_POINT_LINE_TRI_CLIP = 1 << 20,
   VP870_RASTER_SPRITE_LOWER_LEFT = 1 << 21,
   VP870_RASTER_CLIP_HALF_Z = 1 << 22,
   VP870_RASTER_DEPTH_CLIP_NEAR = 1 << 23,
   VP870_RASTER_DEPTH_CLIP_FAR = 1 << 24,
   VP870_RASTER_WINDOW_SPACE = 1 << 25, /* positions skip clip and viewport */
   VP870_RASTER_CLAMP_COLOR = 1 << 26,  /* saturates VP870_VARYING_COLOR */
};

#define VP870_MAX_POINT_SIZE 256.0f
#define VP870_MAX_LINE_WIDTH 255.0f

struct vp870_raster_state {
   uint32_t flags;
   uint8_t fill_front;
   uint8_t fill_back;
   uint8_t clip_enable; /* a bit for each plane or clip distance */
   uint8_t reserved;
   uint16_t line_stipple_pattern;
   uint16_t line_stipple_factor; /* 1 to 256 */
   float line_width;
   float point_size;
   float offset_units;
   float offset_scale;
   float offset_clamp;
};

struct vp870_clip_planes {
   float planes[VP870_MAX_CLIP_PLANES][4];
};

/* Pixel (x, y) passes if bit 31 - x % 32 of row y % 32 is set. */
struct vp870_polygon_stipple {
   uint32_t rows[32];
};

/* A slot number, or one of these, says where a varying comes from. */
enum vp870_source {
   VP870_SOURCE_PRIMITIVE_ID = 0xfe, /* (id, 0, 0, 0), flat */
   VP870_SOURCE_NONE = 0xff,         /* (0, 0, 0, 1) */
};

enum vp870_varying_flag {
   VP870_VARYING_SPRITE = 1 << 0, /* on points, (s, t, 0, 1) replaces it */
   VP870_VARYING_COLOR = 1 << 1,
};

struct vp870_varying {
   uint8_t front;
   uint8_t back;
   uint8_t flat_mask; /* a bit for each word */
   uint8_t flags;
};

/* Where the rasteriser finds things in the last geometry stage's vertices. */
struct vp870_linkage {
   uint8_t misc_slot;
   uint8_t misc_mask; /* a bit for each vp870_misc_word that is written */
   uint8_t clip_vertex_slot; /* meets the planes if there is no clip distance */
   uint8_t distance_slot; /* clip, then cull distances, over up to two slots */
   uint8_t num_clip_distances;
   uint8_t num_cull_distances;
   uint8_t num_varyings;
   uint8_t reserved;
   struct vp870_varying varyings[VP870_MAX_VARYINGS];
};

/* The values are OpenGL's. */
enum vp870_topology {
   VP870_POINTS,
   VP870_LINES,
   VP870_LINE_LOOP,
   VP870_LINE_STRIP,
   VP870_TRIANGLES,
   VP870_TRIANGLE_STRIP,
   VP870_TRIANGLE_FAN,
   VP870_QUADS,
   VP870_QUAD_STRIP,
   VP870_POLYGON,
   VP870_LINES_ADJACENCY,
   VP870_LINE_STRIP_ADJACENCY,
   VP870_TRIANGLES_ADJACENCY,
   VP870_TRIANGLE_STRIP_ADJACENCY,
   VP870_PATCHES,
};

enum vp870_tess_domain {
   VP870_TESS_TRIANGLES,
   VP870_TESS_QUADS,
   VP870_TESS_ISOLINES,
};

enum vp870_tess_spacing {
   VP870_TESS_EQUAL,
   VP870_TESS_FRACTIONAL_ODD,
   VP870_TESS_FRACTIONAL_EVEN,
};

struct vp870_tess_state {
   uint8_t vertices_in;
   uint8_t vertices_out;
   uint8_t patch_slots; /* besides the levels */
   uint8_t domain;
   uint8_t spacing;
   uint8_t ccw; /* as the evaluation shader's layout says */
   uint8_t point_mode;
   uint8_t reserved;
};

struct vp870_gs_state {
   uint16_t max_vertices;
   uint8_t invocations;
   uint8_t topology; /* points, line strip or triangle strip */
};

#define VP870_MAX_XFB_OUTPUTS 128

/* Copies words of each vertex to a transform feedback buffer. */
struct vp870_xfb_output {
   uint16_t vertex_word;
   uint16_t buffer_word;
   uint8_t num_words;
   uint8_t buffer;
};

struct vp870_xfb_buffer {
   struct vp870_descriptor memory;
   VP870_ADDRESS(uint32_t) offset; /* in bytes, advanced; 0 for no buffer */
   uint32_t stride;                /* in bytes */
   uint32_t stream;
};

struct vp870_xfb_state {
   struct vp870_xfb_buffer buffers[VP870_MAX_STREAMS];
   uint32_t num_outputs;
   uint32_t reserved;
   struct vp870_xfb_output outputs[VP870_MAX_XFB_OUTPUTS];
};

/* Running totals that the VPU adds to. The first eleven are in the order of
 * Gallium's pipeline statistics.
 */
struct vp870_statistics {
   uint64_t vertices;
   uint64_t primitives;
   uint64_t vs_invocations;
   uint64_t gs_invocations;
   uint64_t gs_primitives;
   uint64_t clipper_invocations;
   uint64_t clipper_primitives;
   uint64_t fs_invocations;
   uint64_t tcs_patches;
   uint64_t tes_invocations;
   uint64_t cs_invocations;
   uint64_t generated[VP870_MAX_STREAMS];
   uint64_t xfb_needed[VP870_MAX_STREAMS];
   uint64_t xfb_written[VP870_MAX_STREAMS];

   /* Only for work with a vp870_profile_flag. Times add up over the threads. */
   uint64_t culled_primitives;
   uint64_t hidden_blocks;
   uint64_t fragment_waves;
   uint64_t texture_fetches; /* a place for a stage's fetch_counter */
   uint64_t geometry_ns;
   uint64_t raster_ns;
   uint64_t fragment_ns;
   uint64_t compute_ns;
};

enum vp870_profile_flag {
   VP870_PROFILE_WAVES = 1 << 0, /* any flag counts waves and hidden blocks */
   VP870_PROFILE_TIME = 1 << 1,
   VP870_PROFILE_CULLING = 1 << 2, /* sets up one primitive at a time */
   VP870_PROFILE_FETCHES = 1 << 3, /* the stages have a fetch_counter */
};

#define VP870_NUM_PROFILE_FLAGS 4

enum vp870_fragment_flag {
   VP870_FRAGMENT_PER_SAMPLE = 1 << 0,

   /* Fragments farther (or nearer) than the stored depth have no effect, so
    * the VPU may drop them.
    */
   VP870_FRAGMENT_DROP_FARTHER = 1 << 1,
   VP870_FRAGMENT_DROP_NEARER = 1 << 2,

   /* Stored depths may become greater (or less). */
   VP870_FRAGMENT_RAISES_DEPTH = 1 << 3,
   VP870_FRAGMENT_LOWERS_DEPTH = 1 << 4,
};

/* Stages are indexed by vp870_stage. Only the vertex stage is required, and the
 * two tessellation stages come together.
 */
#define VP870_NUM_DRAW_STAGES 5

struct vp870_draw_state {
   VP870_ADDRESS(struct vp870_stage_state) stages[VP870_NUM_DRAW_STAGES];
   VP870_ADDRESS(struct vp870_raster_state) raster;
   VP870_ADDRESS(struct vp870_linkage) linkage;
   VP870_ADDRESS(struct vp870_viewport) viewports;
   VP870_ADDRESS(struct vp870_clip_planes) clip_planes;
   VP870_ADDRESS(struct vp870_polygon_stipple) stipple;
   VP870_ADDRESS(struct vp870_xfb_state) xfb;
   VP870_ADDRESS(struct vp870_statistics) statistics;
   VP870_ADDRESS(uint64_t) sample_counter; /* what `count` adds to */
   struct vp870_tess_state tess;
   struct vp870_gs_state gs;
   uint16_t num_viewports;
   uint16_t fragment_flags;

   /* A bit for each surface: those that the fragment program accesses, those
    * that it writes, and those in which it replaces every covered sample
    * whatever any surface held.
    */
   uint16_t surfaces_used;
   uint16_t surfaces_written;
   uint16_t surfaces_replaced;

   uint16_t profile;

   uint32_t default_layer; /* of primitives that name none */
   uint32_t reserved;
};

enum vp870_packet_type {
   VP870_PACKET_FRAMEBUFFER,
   VP870_PACKET_CLEAR,
   VP870_PACKET_PREAMBLE,
   VP870_PACKET_DRAW,
   VP870_PACKET_BARRIER,
   VP870_PACKET_DISPATCH,
   VP870_PACKET_COPY,
   VP870_PACKET_FILL,
   VP870_PACKET_RESOLVE,
   VP870_PACKET_TIMESTAMP,
   VP870_PACKET_NOTE,
};

struct vp870_packet_header {
   uint32_t type;
   uint32_t size; /* of the whole packet, a multiple of 8 */
};

/* Precedes a submission's first clear or draw. Naming the same framebuffer
 * again continues the pass, also across submissions.
 */
struct vp870_packet_framebuffer {
   struct vp870_packet_header header;
   struct vp870_framebuffer framebuffer;
};

/* Sets the masked bits of a surface's pixels, in all layers and samples. */
struct vp870_packet_clear {
   struct vp870_packet_header header;
   struct vp870_rect rect;
   uint32_t surface;
   uint32_t reserved;
   uint32_t value[4];
   uint32_t mask[4];
};

/* Runs a program once, in the stage's bindings, to complete its u file. */
struct vp870_packet_preamble {
   struct vp870_packet_header header;
   vp870_program_handle program;
   VP870_ADDRESS(struct vp870_stage_state) stage;
};

struct vp870_packet_draw {
   struct vp870_packet_header header;
   VP870_ADDRESS(struct vp870_draw_state) state;
   struct vp870_descriptor indices; /* an index outside it is 0 */
   uint8_t topology;
   uint8_t index_bytes; /* 0, 1, 2 or 4 */
   uint8_t restart;
   uint8_t reserved;
   uint32_t restart_index;
   uint32_t start;
   uint32_t count;
   int32_t index_bias;
   uint32_t base_instance;
   uint32_t instance_count;
   uint32_t draw_id;
};

struct vp870_packet_barrier {
   struct vp870_packet_header header;
};

struct vp870_packet_dispatch {
   struct vp870_packet_header header;
   VP870_ADDRESS(struct vp870_stage_state) stage;
   VP870_ADDRESS(struct vp870_statistics) statistics;
   uint32_t groups[3];
   uint32_t group_size[3];
   uint32_t shared_bytes;
   uint32_t profile;
};

/* Copies a box, in every sample. A buffer is one row of 1-byte pixels. Rows do
 * not overlap. With swap_red_blue, 4-byte pixels exchange bytes 0 and 2; a
 * source row stride is taken as signed, to flip the picture.
 */
struct vp870_packet_copy {
   struct vp870_packet_header header;
   struct vp870_surface dst;
   struct vp870_surface src;
   uint32_t width;
   uint32_t height;
   uint32_t layers;
   uint16_t samples;
   uint16_t swap_red_blue;
};

/* Fills a box, in every sample. Here a pixel may also have 3, 6 or 12 bytes. */
struct vp870_packet_fill {
   struct vp870_packet_header header;
   struct vp870_surface dst;
   uint32_t width;
   uint32_t height;
   uint32_t layers;
   uint32_t samples;
   uint32_t value[4];
};

/* Averages each byte over the samples of 4-byte pixels, rounding half up. */
struct vp870_packet_resolve {
   struct vp870_packet_header header;
   struct vp870_surface dst;
   struct vp870_surface src;
   uint32_t width;
   uint32_t height;
   uint32_t samples;
   uint32_t reserved;
};

/* Stores the host's monotonic time in nanoseconds. */
struct vp870_packet_timestamp {
   struct vp870_packet_header header;
   VP870_ADDRESS(uint64_t) dst;
};

enum vp870_note {
   VP870_NOTE_LABEL,  /* the application's text about the work that follows */
   VP870_NOTE_TARGET, /* the picture that the work that follows draws */
   VP870_NOTE_FRAME,  /* a picture that is shown or read back */
};

/* Only while vp870_vpu_is_capturing(), and only the capture sees it. The text
 * of a picture names its format. */
struct vp870_packet_note {
   struct vp870_packet_header header;
   struct vp870_surface picture;
   uint16_t width;
   uint16_t height;
   uint16_t kind;
   uint16_t bottom_up;
   char text[128];
};

enum vp870_fault {
   VP870_FAULT_NONE,
   VP870_FAULT_HANG,
   VP870_FAULT_OUT_OF_MEMORY,
   VP870_FAULT_BAD_PACKET,
};
