/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Replaces image instructions by accesses through the image's descriptor.
 *
 * Outside the image, or with none bound, loads and atomics see zero bits and
 * nothing is stored.
 */

#include "lib/texture/vp870_tex_binding.h"
#include "lib/texture/vp870_tex_state.h"
#include "lib/vp870_nir_format.h"

#define image_uniform(b, binding, member, index)                               \
   vp870_binding_uniform(                                                      \
      b, binding, offsetof(struct vp870_image_uniforms, member) / 4 + (index))

/* The axes of one layer or face. */
static unsigned
image_axes(const nir_intrinsic_instr *intr)
{
   const enum glsl_sampler_dim dim = nir_intrinsic_image_dim(intr);

   return dim == GLSL_SAMPLER_DIM_CUBE
             ? 2
             : glsl_get_sampler_dim_coordinate_components(dim);
}

static nir_def *
texel_offset(nir_builder *b, const struct vp870_binding *binding,
             enum pipe_format format, const nir_intrinsic_instr *intr)
{
   const unsigned coords = nir_image_intrinsic_coord_components(intr);
   nir_def *strides[] = {nir_imm_int(b, util_format_get_blocksize(format)),
                         image_uniform(b, binding, row_stride, 0),
                         image_uniform(b, binding, layer_stride, 0)};
   struct vp870_address address = {0};

   for (unsigned i = 0; i < coords; i++) {
      const unsigned axis = i < image_axes(intr) ? i : 2;

      vp870_address_add(b, &address, nir_channel(b, intr->src[1].ssa, i),
                        image_uniform(b, binding, size, axis), strides[axis]);
   }

   if (nir_intrinsic_image_dim(intr) == GLSL_SAMPLER_DIM_MS) {
      vp870_address_add(b, &address, intr->src[2].ssa,
                        image_uniform(b, binding, samples, 0),
                        image_uniform(b, binding, sample_stride, 0));
   }

   return vp870_address_checked(b, &address);
}

static nir_def *
image_size(nir_builder *b, const struct vp870_binding *binding,
           const nir_intrinsic_instr *intr)
{
   nir_def *size[4];

   for (unsigned i = 0; i < intr->def.num_components; i++) {
      if (i < image_axes(intr))
         size[i] = image_uniform(b, binding, size, i);
      else if (nir_intrinsic_image_dim(intr) == GLSL_SAMPLER_DIM_CUBE)
         size[i] = image_uniform(b, binding, cubes, 0);
      else
         size[i] = image_uniform(b, binding, size, 2);
   }

   return nir_vec(b, size, intr->def.num_components);
}

static nir_def *
atomic(nir_builder *b, nir_def *descriptor, nir_def *offset,
       const nir_intrinsic_instr *intr)
{
   const nir_atomic_op op = nir_intrinsic_atomic_op(intr);

   if (intr->intrinsic == nir_intrinsic_image_atomic_swap) {
      return nir_ssbo_atomic_swap(b, 32, descriptor, offset, intr->src[3].ssa,
                                  intr->src[4].ssa, .atomic_op = op);
   }

   return nir_ssbo_atomic(b, 32, descriptor, offset, intr->src[3].ssa,
                          .atomic_op = op);
}

static nir_def *
build_access(nir_builder *b, const struct vp870_binding *binding, uint64_t key,
             void *data)
{
   const nir_intrinsic_instr *intr = data;
   const enum pipe_format format = key;

   if (format == PIPE_FORMAT_NONE) {
      return nir_intrinsic_infos[intr->intrinsic].has_dest
                ? nir_imm_zero(b, intr->def.num_components, 32)
                : NULL;
   }

   if (intr->intrinsic == nir_intrinsic_image_size)
      return image_size(b, binding, intr);

   if (intr->intrinsic == nir_intrinsic_image_samples)
      return image_uniform(b, binding, samples, 0);

   const unsigned bytes = util_format_get_blocksize(format);
   nir_def *offset = texel_offset(b, binding, format, intr);
   struct vp870_pixel pixel;

   switch (intr->intrinsic) {
   case nir_intrinsic_image_load:
      pixel = vp870_nir_load_pixel(
         b, bytes, binding->descriptor, offset,
         !(nir_intrinsic_access(intr) & ACCESS_CAN_REORDER));
      return nir_trim_vector(b, vp870_nir_unpack(b, format, &pixel),
                             intr->def.num_components);
   case nir_intrinsic_image_store:
      pixel = vp870_nir_pack(b, format,
                             nir_pad_vector_imm_int(b, intr->src[3].ssa, 0, 4));
      vp870_nir_store_pixel(b, bytes, binding->descriptor, offset, &pixel);
      return NULL;
   default:
      return bytes == 4 ? atomic(b, binding->descriptor, offset, intr)
                        : nir_imm_int(b, 0);
   }
}

static bool
lower(nir_builder *b, nir_intrinsic_instr *intr, void *data)
{
   switch (intr->intrinsic) {
   case nir_intrinsic_image_load:
   case nir_intrinsic_image_store:
   case nir_intrinsic_image_atomic:
   case nir_intrinsic_image_atomic_swap:
   case nir_intrinsic_image_size:
   case nir_intrinsic_image_samples:
      break;
   default:
      return false;
   }

   const nir_src index = intr->src[0];
   const bool is_const = nir_src_is_const(index);

   b->cursor = nir_before_instr(&intr->instr);

   nir_def *result = vp870_nir_access_binding(
      b, data, is_const ? nir_src_as_uint(index) : 0, VP870_MAX_IMAGES,
      is_const ? NULL : index.ssa, build_access, intr);

   if (result)
      nir_def_rewrite_uses(&intr->def, result);

   nir_instr_remove(&intr->instr);
   return true;
}

void
vp870_nir_lower_images(nir_shader *nir, const struct vp870_bindings *bindings,
                       const uint32_t *keys)
{
   uint64_t wide_keys[VP870_MAX_IMAGES];
   struct vp870_binding_table table = {
      .count = MIN2(nir->info.num_images, VP870_MAX_IMAGES),
      .keys = wide_keys,
      .first_descriptor = bindings->first_image,
      .first_uniform = bindings->image_uniforms,
      .uniform_words = VP870_IMAGE_UNIFORM_WORDS,
   };

   for (unsigned i = 0; i < table.count; i++)
      wide_keys[i] = keys[i];

   nir_shader_intrinsics_pass(nir, lower, nir_metadata_none, &table);
}
