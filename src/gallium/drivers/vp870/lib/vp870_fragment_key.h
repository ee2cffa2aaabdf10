/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The state that the parts around a fragment body are specialised on. */

#pragma once

#include "compiler/vp870_compiler.h"
#include "pipe/p_state.h"

struct vp870_stencil_key {
   uint8_t func, fail_op, zfail_op, zpass_op;
};

/* A test that is off has the function ALWAYS, and a stencil side that writes
 * nothing keeps in every case.
 */
struct vp870_depth_stencil_key {
   uint16_t format;
   uint8_t depth_func;
   bool writes_depth;
   struct vp870_stencil_key stencil[2];
   bool two_sided;
   bool depth_bounds;
};

struct vp870_color_key {
   uint16_t format;
   uint16_t first_plane;
   struct pipe_rt_blend_state blend;
};

/* Keys are compared as bytes, so they start out as zero. */
struct vp870_fragment_key {
   struct vp870_fragment_interface shader;

   uint8_t samples;
   uint8_t alpha_func;
   uint8_t logic_op;
   bool per_sample : 1;
   bool multisample : 1;
   bool has_sample_mask : 1;
   bool alpha_to_coverage : 1;
   bool dithers_coverage : 1;
   bool alpha_to_one : 1;
   bool clamps_color : 1;
   bool smooth : 1;
   bool counts_samples : 1;

   uint16_t depth_plane;
   struct vp870_depth_stencil_key zs;
   struct vp870_color_key colors[VP870_MAX_COLOR_SURFACES];
};

static inline bool
vp870_stencil_writes_on_failure(const struct vp870_depth_stencil_key *zs)
{
   return zs->stencil[0].fail_op || zs->stencil[0].zfail_op ||
          zs->stencil[1].fail_op || zs->stencil[1].zfail_op;
}

static inline bool
vp870_stencil_writes(const struct vp870_depth_stencil_key *zs)
{
   return vp870_stencil_writes_on_failure(zs) || zs->stencil[0].zpass_op ||
          zs->stencil[1].zpass_op;
}

static inline bool
vp870_depth_stencil_writes(const struct vp870_depth_stencil_key *zs)
{
   return zs->writes_depth || vp870_stencil_writes(zs);
}

static inline bool
vp870_stencil_tests(const struct vp870_depth_stencil_key *zs)
{
   return zs->stencil[0].func != PIPE_FUNC_ALWAYS ||
          zs->stencil[1].func != PIPE_FUNC_ALWAYS;
}

static inline bool
vp870_depth_stencil_tests(const struct vp870_depth_stencil_key *zs)
{
   return zs->depth_func != PIPE_FUNC_ALWAYS || zs->depth_bounds ||
          vp870_stencil_tests(zs);
}

/* Whether samples can die between the start of the body and the late tests. */
static inline bool
vp870_fragment_kills(const struct vp870_fragment_key *key)
{
   return key->shader.discards || key->alpha_func != PIPE_FUNC_ALWAYS ||
          key->alpha_to_coverage || key->smooth ||
          (key->shader.writes_sample_mask && key->multisample);
}

/* Whether the body has to run before the depth and stencil tests. */
static inline bool
vp870_fragment_tests_late(const struct vp870_fragment_key *key)
{
   return !key->shader.early_fragment_tests &&
          (key->shader.writes_depth || key->shader.writes_stencil ||
           key->shader.has_side_effects);
}
