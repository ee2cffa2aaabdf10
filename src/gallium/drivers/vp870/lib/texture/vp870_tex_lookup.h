/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* One texture look-up, and the steps that build it.
 *
 * A sample goes through them in this order: cube (face and coordinates), lod
 * (levels), wrap (texel indices and weights), footprint (loads), and filter or
 * filter8. vp870_tex_sample.c drives them.
 */

#pragma once

#include "lib/texture/vp870_tex_binding.h"
#include "lib/texture/vp870_tex_state.h"
#include "lib/vp870_nir_format.h"

/* The scalar arguments of a look-up. Each has a call register. */
enum vp870_tex_arg {
   VP870_ARG_COORD,
   VP870_ARG_LAYER = VP870_ARG_COORD + 3,
   VP870_ARG_COMPARATOR,
   VP870_ARG_LOD, /* or the bias, or the sample */
   VP870_ARG_MIN_LOD,
   VP870_ARG_OFFSET,
   VP870_ARG_DDX = VP870_ARG_OFFSET + 3,
   VP870_ARG_DDY = VP870_ARG_DDX + 3,
   VP870_NUM_ARGS = VP870_ARG_DDY + 3
};

/* What the instruction asks for. */
union vp870_tex_operation {
   struct {
      uint64_t op : 8;  /* a nir_texop */
      uint64_t dim : 4; /* a glsl_sampler_dim */
      uint64_t is_array : 1;
      uint64_t components : 4; /* a bit for each that is read */
      uint64_t gather_component : 2;
      uint64_t args : VP870_NUM_ARGS; /* a bit for each that is given */
   };
   uint64_t bits;
};

struct vp870_lookup {
   nir_builder *b;
   union vp870_texture_key key;
   union vp870_tex_operation operation;
   struct vp870_binding binding;
   nir_def *args[VP870_NUM_ARGS];

   /* The rest is derived from the above. */
   enum pipe_format format;
   unsigned texel_bytes;
   unsigned texel_stride; /* differs for YCbCr, which is loaded as RGB */
   unsigned axes;         /* of one image, so two for a cube */
   unsigned channels; /* a bit for each channel of the format that is needed */
   bool compares;
   bool level_is_uniform;

   nir_def *coord[3];
   nir_def *layer; /* an integer, which includes the face; may be NULL */

   /* For a cube. The major axis is z, or else y, or else x. */
   nir_def *face;
   nir_def *major_is_z, *major_is_y;
   nir_def *inverse_major;
};

/* A value for each channel or component, or NULL where none is needed. */
struct vp870_values {
   nir_def *v[4];
};

/* vp870_tex_lookup.c */

/* Builds the look-up in line, and gives its components. */
struct vp870_values vp870_tex_build(struct vp870_lookup *l);

#define VP870_TEX_WORD(member)                                                 \
   (offsetof(struct vp870_texture_uniforms, member) / 4)

/* Word `index` of a member of vp870_texture_uniforms. */
#define vp870_tex_uniform(l, member, index)                                    \
   vp870_binding_uniform((l)->b, &(l)->binding,                                \
                         VP870_TEX_WORD(member) + (index))

/* The phis after an if that has just been closed. */
struct vp870_values vp870_tex_merge(nir_builder *b, struct vp870_values then,
                                    struct vp870_values otherwise);

/* Arranges the format's channels as the view's components. */
struct vp870_values vp870_tex_swizzle(const struct vp870_lookup *l,
                                      struct vp870_values channels);

/* One mipmap level. The index and the offset of the first are NULL. */
struct vp870_level {
   nir_def *index;
   nir_def *size[3];
   nir_def *offset, *row_stride, *layer_stride;
};

struct vp870_level vp870_tex_level(const struct vp870_lookup *l,
                                   nir_def *index);

static inline nir_def *
vp870_op2(nir_builder *b, enum vp870_opcode op, nir_def *x, nir_def *y)
{
   return vp870_nir_op(b, op, x, y, NULL);
}

static inline nir_def *
vp870_op_imm(nir_builder *b, enum vp870_opcode op, nir_def *x, uint32_t y)
{
   return vp870_op2(b, op, x, nir_imm_int(b, y));
}

/* Unlike NIR's, these always give the bound for NaN. */
static inline nir_def *
vp870_at_least(nir_builder *b, nir_def *x, nir_def *bound)
{
   return vp870_op2(b, VP870_OP_FMAX, x, bound);
}

static inline nir_def *
vp870_at_most(nir_builder *b, nir_def *x, nir_def *bound)
{
   return vp870_op2(b, VP870_OP_FMIN, x, bound);
}

/* vp870_tex_fetch.c */

struct vp870_values vp870_tex_fetch(const struct vp870_lookup *l);
struct vp870_values vp870_tex_size(const struct vp870_lookup *l);

/* vp870_tex_sample.c */

/* Sampling, gathering and the query of the level of detail. */
struct vp870_values vp870_tex_sample(struct vp870_lookup *l);

/* vp870_tex_lod.c */

struct vp870_lod {
   nir_def *unclamped; /* a float, in 256ths */
   nir_def *clamped;   /* an integer, in 256ths */

   /* For anisotropic filtering: a line in texture coordinates, centred on the
    * sample, and the number of samples to take along it as a float.
    */
   nir_def *line[2];
   nir_def *taps;
};

struct vp870_lod vp870_tex_lod(const struct vp870_lookup *l);

/* vp870_tex_wrap.c */

static inline bool
vp870_wrap_has_border(enum pipe_tex_wrap mode)
{
   return mode == PIPE_TEX_WRAP_CLAMP ||
          mode == PIPE_TEX_WRAP_CLAMP_TO_BORDER ||
          mode == PIPE_TEX_WRAP_MIRROR_CLAMP ||
          mode == PIPE_TEX_WRAP_MIRROR_CLAMP_TO_BORDER;
}

enum vp870_weights {
   VP870_WEIGHTS_NONE,   /* the nearest texel */
   VP870_WEIGHTS_FLOAT,  /* a fraction */
   VP870_WEIGHTS_GATHER, /* unused, but the position rounds as a fixed one */

   /* A word that ends in vp870_subtexel_bits() of fraction. A texel of weight
    * zero may be any bytes.
    */
   VP870_WEIGHTS_FIXED,
};

/* The one or two texels that a sample covers along an axis. */
struct vp870_span {
   nir_def *index[2];
   nir_def *outside[2]; /* NULL if the wrap mode has no border */
   nir_def *weight;     /* of the second texel */

   /* Where the second index is not the first plus one; NULL for nowhere. */
   nir_def *breaks;
   bool breaks_to_zero;
};

struct vp870_span vp870_tex_wrap(const struct vp870_lookup *l,
                                 const struct vp870_level *level, unsigned axis,
                                 enum vp870_weights weights);

/* vp870_tex_footprint.c */

/* The 1, 2, 4 or 8 texels of a sample. Bit k of a texel's number chooses its
 * index along axis k. A row holds two texels as if they were neighbours in
 * memory, but one of more than two bytes starts a word.
 */
struct vp870_footprint {
   struct vp870_span spans[3];
   unsigned num_texels;
   nir_def *offsets[4]; /* of the first texel of each row */
   nir_def *rows[4][8];
};

/* Finds the texels, and then loads them into the rows. */
struct vp870_footprint vp870_footprint_locate(const struct vp870_lookup *l,
                                              const struct vp870_level *level,
                                              enum vp870_weights weights);
void vp870_footprint_load(const struct vp870_lookup *l,
                          const struct vp870_level *level,
                          struct vp870_footprint *f);

struct vp870_pixel vp870_footprint_texel(const struct vp870_lookup *l,
                                         const struct vp870_footprint *f,
                                         unsigned texel);

/* Replaces a texel in the lanes of `where`. */
void vp870_footprint_replace(const struct vp870_lookup *l,
                             struct vp870_footprint *f, unsigned texel,
                             nir_def *where, const struct vp870_pixel *pixel);

/* Where a texel is the border colour; NULL for nowhere. */
nir_def *vp870_footprint_border(const struct vp870_lookup *l,
                                const struct vp870_footprint *f,
                                unsigned texel);

/* Loads whole words, which the spare bytes of a layout allow. */
struct vp870_pixel vp870_tex_load(const struct vp870_lookup *l, unsigned bytes,
                                  nir_def *offset);

/* vp870_tex_ycbcr.c */

struct vp870_pixel vp870_ycbcr_load(const struct vp870_lookup *l,
                                    nir_def *offset);

/* vp870_tex_cube.c */

/* Sets the face and the coordinates on it from the direction. */
void vp870_cube_project(struct vp870_lookup *l);

/* The squared length on the face of a step in the direction, in texels. */
nir_def *vp870_cube_squared_length(const struct vp870_lookup *l,
                                   nir_def *const *step);

/* Takes the texels that lie off the face from its neighbours. */
void vp870_cube_cross_edges(const struct vp870_lookup *l,
                            const struct vp870_level *level,
                            struct vp870_footprint *f);

/* vp870_tex_filter.c: any format, as floats */

/* The channels of one texel, or of the border, after any comparison. */
struct vp870_values vp870_filter_texel(const struct vp870_lookup *l,
                                       const struct vp870_footprint *f,
                                       unsigned texel);

struct vp870_values vp870_filter_level(const struct vp870_lookup *l,
                                       const struct vp870_level *level,
                                       bool linear);

/* The weight of `second` is the low eight bits of `weight`. */
struct vp870_values vp870_filter_mix(const struct vp870_lookup *l,
                                     struct vp870_values first,
                                     struct vp870_values second,
                                     nir_def *weight);

/* vp870_tex_filter8.c: the same for linear filtering of 8-bit unorms, on values
 * that stay packed until vp870_filter8_finish()
 */

bool vp870_filter8_applies(const struct vp870_lookup *l);
struct vp870_values vp870_filter8_level(const struct vp870_lookup *l,
                                        const struct vp870_level *level);
struct vp870_values vp870_filter8_mix(const struct vp870_lookup *l,
                                      struct vp870_values first,
                                      struct vp870_values second,
                                      nir_def *weight);
struct vp870_values vp870_filter8_finish(const struct vp870_lookup *l,
                                         struct vp870_values packed);

/* vp870_tex_subroutine.c */

/* Builds the look-up as a call. Returns false if the list is full. */
bool vp870_tex_call(const struct vp870_lookup *l,
                    struct vp870_subroutine_list *list,
                    struct vp870_values *result);
