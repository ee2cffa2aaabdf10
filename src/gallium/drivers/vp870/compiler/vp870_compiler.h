/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The compiler: NIR to VP870 machine code. */

#pragma once

#include "compiler/nir/nir.h"
#include "compiler/vp870_parts.h"
#include "isa/vp870_isa.h"

extern const nir_shader_compiler_options vp870_nir_options;

#define VP870_NO_SLOT 0xff

/* The slot of a varying in vertices that hold the varyings in `outputs`, or
 * VP870_NO_SLOT. Position is always slot 0; point size, edge flag, layer and
 * viewport share the miscellaneous slot; the rest follow in order.
 */
unsigned vp870_varying_slot(uint64_t outputs, gl_varying_slot location);

/* The word of the miscellaneous slot that holds a varying, or 0 for others. */
unsigned vp870_varying_first_word(gl_varying_slot location);

/* What a fragment body asks of the prolog and gives to the epilog. */
struct vp870_fragment_interface {
   uint8_t colors_written; /* a bit for each VP870_FS_V_COLOR */
   uint8_t colors_fetched;
   bool broadcasts_color : 1; /* colour 0 goes to every surface */
   bool writes_depth : 1;
   bool writes_stencil : 1;
   bool writes_sample_mask : 1;
   bool fetches_depth : 1;
   bool fetches_stencil : 1;
   bool reads_centroid : 1;
   bool reads_sample_mask : 1;
   bool discards : 1;
   bool has_side_effects : 1;
   bool early_fragment_tests : 1;
   bool post_depth_coverage : 1;
   bool per_sample : 1; /* it cannot run once for a whole pixel */
};

/* Entry k describes varyings[k] of the q file. Layer and viewport are read as
 * words of the miscellaneous slot, the point coordinate and the primitive ID as
 * varyings of their own.
 */
struct vp870_fragment_input {
   uint8_t location; /* a gl_varying_slot */
   uint8_t flat_mask;
   bool follows_shade_model; /* a colour with no interpolation qualifier */
};

/* What holds for every variant of a shader. */
struct vp870_shader_info {
   struct vp870_bindings bindings;
   bool has_side_effects;

   /* Before the rasteriser. */
   uint64_t outputs;
   uint32_t patch_outputs;
   uint8_t output_slots;
   uint8_t patch_slots;

   /* A bit for each word that is read, by driver location. */
   uint8_t attrib_words[VP870_MAX_ATTRIBS];
   uint8_t num_attribs;

   struct vp870_fragment_interface fragment;
   struct vp870_fragment_input inputs[VP870_MAX_VARYINGS];
   uint8_t num_inputs;
};

/* Does the work that no state affects, once, on NIR from the state tracker or
 * another Gallium helper. Texture and image instructions stay, with indices in
 * place of derefs, and nir->info is current afterwards.
 */
void vp870_preprocess_nir(nir_shader *nir, struct vp870_shader_info *info);

/* How the stage before lays out its results; zero for vertex, fragment and
 * compute shaders.
 */
struct vp870_producer_key {
   uint64_t outputs;
   uint32_t patch_outputs;
   uint32_t patch_vertices; /* of the control shader's output */
};

struct vp870_code_stats {
   uint32_t instructions, registers, spills, fills, loops;
};

/* Machine code that vp870_link() can join. */
struct vp870_part {
   struct util_dynarray code;
   uint32_t scratch_bytes;
   struct vp870_code_stats stats;
};

struct vp870_compiled_shader {
   struct vp870_part body;
   struct vp870_part preamble; /* may have no code */
   uint32_t uniform_words;     /* the size of the u file */
   uint32_t constant_words;    /* the c file has at least this size */
};

/* Compiles a preprocessed shader whose textures and images have been lowered.
 * Changes `nir`. Returns false, and says why, if it cannot be compiled.
 * Without `optimise` the code is plainer and slower, which checks the passes.
 */
bool vp870_compile_shader(nir_shader *nir, const struct vp870_shader_info *info,
                          const struct vp870_producer_key *producer,
                          bool optimise, struct vp870_compiled_shader *out,
                          struct vp870_diagnostic *error);

/* Compiles a prolog, epilog or subroutine, written as vp870_nir.h says. All
 * lanes are active, except in a subroutine, which has the call predicate's.
 */
bool vp870_compile_part(nir_shader *nir, enum vp870_stage stage, bool optimise,
                        struct vp870_part *out, struct vp870_diagnostic *error);

void vp870_part_finish(struct vp870_part *part);

/* Joins parts in order. The caller frees the result, which may be NULL. */
struct vp870_binary *vp870_link(enum vp870_stage stage,
                                const struct vp870_part *const *parts,
                                unsigned num_parts);
