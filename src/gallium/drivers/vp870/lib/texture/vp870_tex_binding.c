/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Resolves a binding, with one branch for each key in an indexed array. */

#include "lib/texture/vp870_tex_binding.h"

struct array_access {
   const uint64_t *keys;
   nir_def *index;
   struct vp870_binding binding;
   vp870_access_builder build;
   void *data;
};

static nir_def *
is_one_of(nir_builder *b, nir_def *index, uint64_t elements)
{
   nir_def *word = nir_imm_int(b, (uint32_t)elements);

   if (elements >> 32) {
      word = nir_bcsel(b, nir_ult_imm(b, index, 32), word,
                       nir_imm_int(b, elements >> 32));
   }

   return nir_test_mask(b, nir_ushr(b, word, index), 1);
}

static nir_def *
access_elements(nir_builder *b, const struct array_access *array,
                uint64_t elements)
{
   const uint64_t key = array->keys[ffsll(elements) - 1];
   uint64_t same = 0;

   u_foreach_bit64 (i, elements) {
      if (array->keys[i] == key)
         same |= BITFIELD64_BIT(i);
   }

   if (same == elements)
      return array->build(b, &array->binding, key, array->data);

   nir_push_if(b, is_one_of(b, array->index, same));
   nir_def *result = array->build(b, &array->binding, key, array->data);
   nir_push_else(b, NULL);
   nir_def *other = access_elements(b, array, elements & ~same);
   nir_pop_if(b, NULL);

   return result ? nir_if_phi(b, result, other) : NULL;
}

nir_def *
vp870_nir_access_binding(nir_builder *b,
                         const struct vp870_binding_table *table,
                         unsigned first, unsigned length, nir_def *index,
                         vp870_access_builder build, void *data)
{
   struct vp870_binding binding = {
      .descriptor = nir_imm_int(b, table->first_descriptor + first),
      .first_uniform = table->first_uniform + first * table->uniform_words,
   };

   if (first >= table->count)
      return build(b, &binding, 0, data);

   if (!index)
      return build(b, &binding, table->keys[first], data);

   length = MIN2(length, table->count - first);
   index = nir_umin(b, nir_read_first_invocation(b, index),
                    nir_imm_int(b, length - 1));
   binding.descriptor = nir_iadd(b, binding.descriptor, index);
   binding.uniform_offset = nir_imul_imm(b, index, table->uniform_words * 4ull);

   const struct array_access array = {
      .keys = table->keys + first,
      .index = index,
      .binding = binding,
      .build = build,
      .data = data,
   };

   return access_elements(b, &array, BITFIELD64_MASK(length));
}

nir_def *
vp870_nir_indexed_uniform(nir_builder *b, nir_def *offset)
{
   return nir_load_ubo(b, 1, 32, nir_imm_int(b, VP870_DESC_UNIFORMS), offset,
                       .align_mul = 4, .range = ~0u);
}

nir_def *
vp870_binding_uniform_offset(nir_builder *b,
                             const struct vp870_binding *binding, unsigned word)
{
   const unsigned bytes = (binding->first_uniform + word) * 4;

   return binding->uniform_offset
             ? nir_iadd_imm(b, binding->uniform_offset, bytes)
             : nir_imm_int(b, bytes);
}

nir_def *
vp870_binding_uniform(nir_builder *b, const struct vp870_binding *binding,
                      unsigned word)
{
   if (!binding->uniform_offset)
      return vp870_nir_uniform(b, binding->first_uniform + word);

   return vp870_nir_indexed_uniform(
      b, vp870_binding_uniform_offset(b, binding, word));
}

void
vp870_address_add(nir_builder *b, struct vp870_address *address, nir_def *index,
                  nir_def *size, nir_def *stride)
{
   nir_def *offset = nir_imul(b, index, stride);
   nir_def *inside = nir_ult(b, index, size);

   address->offset =
      address->offset ? nir_iadd(b, address->offset, offset) : offset;
   address->inside =
      address->inside ? nir_iand(b, address->inside, inside) : inside;
}

nir_def *
vp870_address_checked(nir_builder *b, const struct vp870_address *address)
{
   return nir_bcsel(b, address->inside, address->offset,
                    nir_imm_int(b, VP870_OUT_OF_BOUNDS));
}
