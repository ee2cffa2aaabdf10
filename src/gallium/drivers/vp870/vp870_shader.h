/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Shaders, and the programs that state turns them into.
 *
 * A shader has a variant for each set of textures, images and input layout:
 * that is all that makes NIR run on it again. A variant has a program for each
 * state of the parts that are joined to its body.
 */

#pragma once

#include "compiler/vp870_compiler.h"
#include "lib/vp870_fragment_key.h"
#include "lib/vp870_texture.h"
#include "lib/vp870_vertex_fetch.h"
#include "vp870_screen.h"

/* Machine code that the VPU has accepted. */
struct vp870_loaded_program {
   struct vp870_object object;
   struct vp870_vpu *vpu;
   vp870_program_handle handle;
};

struct vp870_variant {
   struct vp870_object object;
   struct vp870_compiled_shader compiled;
   struct vp870_loaded_program *preamble; /* may be NULL */
   struct vp870_cache programs;
   uint32_t is_reported; /* to a debug callback */

   unsigned num_subroutines;
   struct vp870_loaded_program *subroutines[];
};

struct vp870_shader {
   nir_shader *nir;
   struct vp870_shader_info info;
   struct vp870_memory *constant_data;
   struct vp870_xfb_state *xfb; /* with no buffers yet; may be NULL */

   unsigned num_textures;

   /* Guards what follows, and the variants' programs. */
   simple_mtx_t lock;
   struct vp870_cache variants;

   /* Stand-ins for a missing control shader after this vertex shader. */
   struct vp870_cache passthroughs;
};

/* Image keys follow the texture keys in use, two to an element. */
struct vp870_variant_key {
   struct vp870_producer_key producer;
   uint64_t resources[VP870_MAX_TEXTURES + VP870_MAX_IMAGES / 2];
};

static inline size_t
vp870_variant_key_size(const struct vp870_shader *shader)
{
   return offsetof(struct vp870_variant_key, resources) +
          shader->num_textures * sizeof(uint64_t) +
          shader->nir->info.num_images * sizeof(uint32_t);
}

/* Takes over `nir`. */
struct vp870_shader *vp870_shader_create(nir_shader *nir);
void vp870_shader_destroy(struct vp870_shader *shader);

/* The result lives as long as the vertex shader. */
struct vp870_shader *vp870_passthrough_tcs(struct vp870_shader *vs,
                                           uint8_t patch_vertices);

/* These return a new reference, or NULL. Then `error`, if there is one, has the
 * reason, or is unchanged and memory ran out. The parts' key is a
 * vp870_fetch_key, a vp870_fragment_key or, in other stages, empty.
 */
struct vp870_variant *vp870_get_variant(struct vp870_screen *screen,
                                        struct vp870_shader *shader,
                                        const struct vp870_variant_key *key,
                                        struct vp870_diagnostic *error);
struct vp870_loaded_program *
vp870_get_program(struct vp870_screen *screen, struct vp870_shader *shader,
                  struct vp870_variant *variant, const void *parts_key,
                  size_t parts_key_size, struct vp870_diagnostic *error);

/* The variant's body by itself, to look at and not to run. */
struct vp870_loaded_program *
vp870_load_body(struct vp870_screen *screen, const struct vp870_shader *shader,
                const struct vp870_variant *variant);
