/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* How the parts of a program meet, and where they find the driver's state.
 *
 * A vertex program is a fetch prolog and a body. A fragment program is a
 * prolog, a body and an epilog. Parts pass values in the registers below the
 * FIRST_FREE ones, which the allocator leaves alone, so a value also passes
 * through a part that does not mention it.
 */

#pragma once

#include "hw/vp870_abi.h"

#define VP870_FIRST_FREE_VECTOR    160
#define VP870_FIRST_FREE_SCALAR    16
#define VP870_FIRST_FREE_PREDICATE 16

#define VP870_MAX_ATTRIBS 32

/* Word w of the vertex input with driver location a is in V_ATTRIB + 4 a + w.
 * The prolog reads it through descriptor VP870_DESC_FIRST_BOUND + a.
 */
#define VP870_VS_V_ATTRIB 16

enum {
   /* From the prolog to the body. Positions are in the planes' coordinates.
    * With per-sample shading, V_X and V_Y are the sample's and the centroid's.
    */
   VP870_FS_V_X,
   VP870_FS_V_Y,
   VP870_FS_V_CENTROID_X,
   VP870_FS_V_CENTROID_Y,
   VP870_FS_V_SAMPLE_MASK_IN,
   VP870_FS_V_FETCH_DEPTH,   /* a float */
   VP870_FS_V_FETCH_STENCIL, /* an integer */

   /* From the body to the epilog. */
   VP870_FS_V_DEPTH,
   VP870_FS_V_STENCIL,
   VP870_FS_V_SAMPLE_MASK,

   /* Four words for each colour surface. The second source of dual-source
    * blending takes the place of colour 1, and gl_FragColor that of colour 0.
    */
   VP870_FS_V_COLOR = 16,
   VP870_FS_V_FETCH_COLOR = VP870_FS_V_COLOR + 4 * VP870_MAX_COLOR_SURFACES,
};

enum {
   /* The pixels still alive; the rest are helpers. The body clears those that
    * it discards, and may end the wave when none is left.
    */
   VP870_FS_P_LIVE,

   /* From the prolog to the epilog: the pixels in which sample k is alive. */
   VP870_FS_P_SAMPLE,

   /* The body's own: the lanes that have not terminated, helpers included. */
   VP870_FS_P_RUNNING = 14,
};

/* The start of each stage's u file. */
struct vp870_vertex_uniforms {
   struct {
      uint32_t stride, divisor;
   } attribs[VP870_MAX_ATTRIBS];
};

struct vp870_tess_ctrl_uniforms {
   float default_outer[4], default_inner[2];
};

struct vp870_fragment_uniforms {
   float blend_color[4];
   uint32_t blend_color_unorm8[2]; /* as RGBA and as BGRA */
   float alpha_ref;
   float depth_bounds[2];
   uint32_t sample_mask;
   uint32_t num_samples;
   struct {
      uint32_t ref, value_mask, write_mask;
   } stencil[2];

   /* From the pixel's centre; zero when multisampling is off. */
   float sample_offsets[VP870_MAX_SAMPLES][2];
};

struct vp870_compute_uniforms {
   uint32_t num_groups[3], group_size[3];
};

#define VP870_U(stage, member)                                                 \
   (offsetof(struct vp870_##stage##_uniforms, member) / 4)

/* What each texture and each image takes of the u file. */
#define VP870_TEXTURE_UNIFORM_WORDS 76
#define VP870_IMAGE_UNIFORM_WORDS   8

/* Where a shader's resources are. Descriptor numbers include
 * VP870_DESC_FIRST_BOUND, and positions in the u file count words.
 */
struct vp870_bindings {
   /* Constant buffer 0 is the c file, and buffer k >= 1 is first_ubo + k - 1.
    * Vertex attributes come before these.
    */
   uint16_t first_ubo;
   uint16_t constant_data; /* the shader's own tables */

   /* A preamble loads only through the descriptors before these. */
   uint16_t first_ssbo;
   uint16_t first_texture;
   uint16_t first_image;
   uint16_t end_descriptor;

   uint16_t texture_uniforms;
   uint16_t image_uniforms;
   uint16_t view_uniform; /* has a word only if the view's index is read */
   uint16_t preamble_uniforms;
};
