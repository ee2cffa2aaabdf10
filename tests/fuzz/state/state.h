/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The draw-state fuzzer. A seed makes a few textures and framebuffers, and then
 * takes random steps on them. Every step is valid and has a defined result.
 */

#pragma once

#include "../harness.h"

#define MAX_COLOURS  3
#define MAX_TEXTURES 24
#define NUM_TARGETS  3
#define NUM_UNITS    2

/* What a shader sees in a format. The first three are those of colours. */
enum kind {
   KIND_FLOAT,
   KIND_INT,
   KIND_UINT,
   KIND_DEPTH,
   KIND_DEPTH_STENCIL,
};

struct format {
   const char *name;
   GLenum internal;
   enum kind kind;
   bool renders;
   int block_bytes; /* of 4x4 texels, if it is compressed */
};

struct texture {
   GLuint name;
   GLenum type;
   const struct format *format;
   int width, height, depth, levels, samples;
};

/* A framebuffer, whose colours are of one kind. */
struct target {
   GLuint name;
   int width, height, samples, num_colours;
   enum kind kind;
   const struct texture *colours[MAX_COLOURS], *depth;
};

struct rectangle {
   int x, y, width, height;
};

struct world {
   struct texture textures[MAX_TEXTURES];
   int num_textures;
   struct target targets[NUM_TARGETS];
   const struct target *target;

   /* Each unusual setting is made once in so many chances. The fast paths need
    * seeds that keep nearly everything plain.
    */
   int rarity;
};

extern struct world world;

static inline bool
rarely(void)
{
   return one_in(world.rarity);
}

/* formats.c */
const struct format *random_format(void);
const struct format *random_colour_format(enum kind kind);
const struct format *random_depth_format(void);

/* How the application lays out pixels. None is larger than MAX_PIXEL_BYTES. */
struct transfer {
   GLenum layout, type;
};

#define MAX_PIXEL_BYTES 16

struct transfer random_transfer(const struct format *format);
struct transfer lossless_transfer(const struct format *format);

/* textures.c */
const struct texture *add_texture(GLenum type, const struct format *format,
                                  int width, int height, int samples);
void add_random_texture(void);
const struct texture *random_texture(void);
int random_size(void);
struct rectangle random_rectangle(int width, int height);
void hash_texture(const struct texture *texture);
void step_upload(void);
void step_copy(void);
void step_mipmap(void);

/* targets.c */
void make_target(struct target *target);
bool is_attached(const struct texture *texture);
void hash_samples(const struct texture *texture);
void step_bind_target(void);
void step_clear(void);
void step_blit(void);
void step_read(void);

/* pipeline.c */
void set_sampler(GLuint sampler, const struct texture *texture, bool compares);
void step_viewport(void);
void step_rasteriser(void);
void step_depth_stencil(void);
void step_blend(void);

/* shading.c */
void step_shading(void);

/* draws.c */
void step_draw(void);
