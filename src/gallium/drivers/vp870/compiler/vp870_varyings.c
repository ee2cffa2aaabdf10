/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Where varyings lie in the vertices and patches that the stages pass on. */

#include "compiler/vp870_nir_passes.h"

#define MISC_OUTPUTS                                                           \
   (VARYING_BIT_PSIZ | VARYING_BIT_EDGE | VARYING_BIT_LAYER |                  \
    VARYING_BIT_VIEWPORT)

/* A bit for each slot, with the point size standing for all of its company. */
static uint64_t
slot_bits(uint64_t outputs)
{
   return (outputs & ~MISC_OUTPUTS) | VARYING_BIT_POS |
          (outputs & MISC_OUTPUTS ? VARYING_BIT_PSIZ : 0);
}

unsigned
vp870_vertex_slots(uint64_t outputs)
{
   return util_bitcount64(slot_bits(outputs));
}

unsigned
vp870_varying_slot(uint64_t outputs, gl_varying_slot location)
{
   if (location >= 64 ||
       !((outputs | VARYING_BIT_POS) & BITFIELD64_BIT(location)))
      return VP870_NO_SLOT;

   if (BITFIELD64_BIT(location) & MISC_OUTPUTS)
      location = VARYING_SLOT_PSIZ;
   return util_bitcount64(slot_bits(outputs) & BITFIELD64_MASK(location));
}

unsigned
vp870_varying_first_word(gl_varying_slot location)
{
   switch (location) {
   case VARYING_SLOT_EDGE:
      return VP870_MISC_EDGE_FLAG;
   case VARYING_SLOT_LAYER:
      return VP870_MISC_LAYER;
   case VARYING_SLOT_VIEWPORT:
      return VP870_MISC_VIEWPORT;
   default:
      return 0;
   }
}

unsigned
vp870_io_location(nir_intrinsic_instr *io)
{
   const nir_src offset = *nir_get_io_offset_src(io);

   return nir_intrinsic_io_semantics(io).location +
          (nir_src_is_const(offset) ? nir_src_as_uint(offset) : 0);
}

static uint32_t
in_vertex(uint64_t outputs, gl_varying_slot location)
{
   const unsigned slot = vp870_varying_slot(outputs, location);

   if (slot == VP870_NO_SLOT)
      return VP870_NOWHERE;
   return slot * VP870_SLOT_BYTES + vp870_varying_first_word(location) * 4;
}

static uint32_t
in_patch(uint64_t outputs, gl_varying_slot location)
{
   const unsigned index = location - VARYING_SLOT_PATCH0;

   if (location == VARYING_SLOT_TESS_LEVEL_OUTER)
      return 0;
   if (location == VARYING_SLOT_TESS_LEVEL_INNER)
      return VP870_SLOT_BYTES;
   if (index >= 32 || !(outputs & BITFIELD_BIT(index)))
      return VP870_NOWHERE;

   return VP870_SLOT_BYTES * (VP870_PATCH_LEVEL_SLOTS +
                              util_bitcount(outputs & BITFIELD_MASK(index)));
}

/* The number of words in an array that packs four elements to a slot, or 0. */
static unsigned
compact_words(uint64_t outputs, gl_varying_slot location)
{
   switch (location) {
   case VARYING_SLOT_CLIP_DIST0:
      return outputs & VARYING_BIT_CLIP_DIST1 ? 8 : 4;
   case VARYING_SLOT_CLIP_DIST1:
   case VARYING_SLOT_TESS_LEVEL_OUTER:
   case VARYING_SLOT_TESS_LEVEL_INNER:
      return 4;
   default:
      return 0;
   }
}

static nir_def *
access_offset(nir_builder *b, nir_intrinsic_instr *io, uint64_t outputs,
              uint32_t (*place)(uint64_t, gl_varying_slot))
{
   const gl_varying_slot location = vp870_io_location(io);
   const unsigned component = nir_intrinsic_component(io);
   const unsigned words = compact_words(outputs, location);
   nir_src *index = nir_get_io_offset_src(io);

   if (nir_src_is_const(*index))
      return nir_imm_int(b, place(outputs, location) + component * 4);

   /* A dynamic index into a compact array counts elements. */
   if (words) {
      nir_def *word =
         nir_umin_imm(b, nir_iadd_imm(b, index->ssa, component), words - 1);

      return nir_iadd_imm(b, nir_imul_imm(b, word, 4),
                          place(outputs, location));
   }

   /* The producer may have left out some of the array's slots. */
   const unsigned count = nir_intrinsic_io_semantics(io).num_slots;
   const uint32_t first = place(outputs, location);
   nir_def *slot = nir_umin_imm(b, index->ssa, count - 1);
   nir_def *offset =
      nir_iadd_imm(b, nir_imul_imm(b, slot, VP870_SLOT_BYTES), first);

   for (unsigned i = 1; i < count; i++) {
      const uint32_t actual = place(outputs, location + i);

      if (actual != first + i * VP870_SLOT_BYTES) {
         offset = nir_bcsel(b, nir_ieq_imm(b, slot, i), nir_imm_int(b, actual),
                            offset);
      }
   }
   return nir_iadd_imm(b, offset, component * 4);
}

nir_def *
vp870_nir_vertex_offset(nir_builder *b, nir_intrinsic_instr *io,
                        uint64_t outputs)
{
   return access_offset(b, io, outputs, in_vertex);
}

nir_def *
vp870_nir_patch_offset(nir_builder *b, nir_intrinsic_instr *io,
                       uint32_t patch_outputs)
{
   return access_offset(b, io, patch_outputs, in_patch);
}

nir_def *
vp870_nir_patch_vertex(nir_builder *b, nir_def *vertex, unsigned count,
                       uint64_t outputs, uint32_t patch_outputs)
{
   const unsigned first =
      VP870_PATCH_LEVEL_SLOTS + util_bitcount(patch_outputs);
   nir_def *slot = nir_imul_imm(b, nir_umin_imm(b, vertex, count - 1),
                                vp870_vertex_slots(outputs));

   return nir_imul_imm(b, nir_iadd_imm(b, slot, first), VP870_SLOT_BYTES);
}
