/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Textures and images: the state that a shader is specialised on, the values
 * that it reads from the u file, and the lowering that uses both.
 *
 * Texture k is a view and the sampler with the same index.
 */

#pragma once

#include "compiler/vp870_nir.h"
#include "lib/vp870_layout.h"

#define VP870_MAX_TEXTURES 32
#define VP870_MAX_IMAGES   64

/* What a view gives to the u file. Axis 2 is depth, layers or cubes. */
struct vp870_view_uniforms {
   uint32_t size[3];
   uint32_t last[3];
   float float_size[3];

   /* Size and last texel in the fixed point of vp870_subtexel_bits(). */
   float fixed_size[3];
   uint32_t fixed_last[3];

   uint32_t last_level;
   uint32_t samples, sample_stride;

   /* A lane for each level. Those past the last level repeat it. */
   uint32_t offsets[VP870_LANES];
   uint32_t row_strides[VP870_LANES];
   uint32_t layer_strides[VP870_LANES];
};

/* What a sampler gives to the u file. Levels of detail are in 256ths. */
struct vp870_sampler_uniforms {
   float lod_bias;
   float log_bias; /* also removes the bias of a float's exponent */
   float min_lod, max_lod;
   float inverse_anisotropy;
   uint32_t border[4];
   uint32_t border_unorm8;
};

/* Made once for each sampler view. The descriptor covers `size` bytes from
 * `offset` in the resource.
 */
struct vp870_view {
   uint32_t offset, size;
   uint64_t key;
   uint64_t key_mask; /* clears the sampler state that cannot matter */
   struct vp870_view_uniforms uniforms;
};

/* Made once for each sampler state. */
struct vp870_sampler {
   uint64_t key;
   uint64_t key_mask; /* clears the view state that cannot matter */
   struct vp870_sampler_uniforms uniforms;
};

struct vp870_image {
   uint32_t offset, size;
   uint32_t key; /* 0 if unbound */
   uint32_t uniforms[VP870_IMAGE_UNIFORM_WORDS];
};

/* These can be sampled in 2D, although they cannot be unpacked. */
static inline bool
vp870_format_is_ycbcr(enum pipe_format format)
{
   return format == PIPE_FORMAT_UYVY || format == PIPE_FORMAT_YUYV;
}

void vp870_view_init(struct vp870_view *view,
                     const struct pipe_sampler_view *templ,
                     const struct pipe_resource *resource,
                     const struct vp870_layout *layout);
void vp870_sampler_init(struct vp870_sampler *sampler,
                        const struct pipe_sampler_state *templ);
void vp870_image_init(struct vp870_image *image,
                      const struct pipe_image_view *templ,
                      const struct vp870_layout *layout);

/* These run at each draw that changes a binding. Either pointer may be NULL. */
uint64_t vp870_texture_key(const struct vp870_view *view,
                           const struct vp870_sampler *sampler);
void vp870_texture_uniforms(uint32_t *words, const struct vp870_view *view,
                            const struct vp870_sampler *sampler);

#define VP870_MAX_SUBROUTINES 64

/* Equal bytes name the same subroutine, whichever shader calls it. */
struct vp870_subroutine_key {
   uint64_t texture;
   uint64_t operation;
};

struct vp870_subroutine_list {
   unsigned count;
   struct vp870_subroutine_key keys[VP870_MAX_SUBROUTINES];
};

/* Replaces every texture instruction of a preprocessed shader, and lists the
 * subroutines that it calls by number. There is a key for each texture up to
 * the last in info.textures_used.
 */
void vp870_nir_lower_textures(nir_shader *nir,
                              const struct vp870_bindings *bindings,
                              const uint64_t *keys,
                              struct vp870_subroutine_list *subroutines);

/* Likewise for images, with a key for each of info.num_images. */
void vp870_nir_lower_images(nir_shader *nir,
                            const struct vp870_bindings *bindings,
                            const uint32_t *keys);

nir_shader *vp870_build_subroutine(const struct vp870_subroutine_key *key);
