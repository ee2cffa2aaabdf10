/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Both sides of a call to a texture subroutine.
 *
 * Argument k is in the k-th vector call register, and so is component k of the
 * result. The scalar call registers name the texture, so one subroutine serves
 * all textures with its key.
 */

#include "lib/texture/vp870_tex_lookup.h"

#include "compiler/vp870_compiler.h"

enum {
   S_DESCRIPTOR = VP870_CALL_SCALAR_BASE,
   S_UNIFORM_OFFSET,
};

static_assert(VP870_NUM_ARGS <= VP870_CALL_VECTOR_COUNT,
              "each argument has a call register");

bool
vp870_tex_call(const struct vp870_lookup *l, struct vp870_subroutine_list *list,
               struct vp870_values *result)
{
   nir_builder *b = l->b;
   const struct vp870_subroutine_key key = {l->key.bits, l->operation.bits};
   unsigned number = 0;

   while (number < list->count &&
          memcmp(&list->keys[number], &key, sizeof(key)) != 0)
      number++;

   if (number == VP870_MAX_SUBROUTINES)
      return false;

   if (number == list->count)
      list->keys[list->count++] = key;

   u_foreach_bit (i, l->operation.args)
      vp870_nir_export(b, VP870_CALL_VECTOR_BASE + i, l->args[i]);

   vp870_nir_export_scalar(b, S_DESCRIPTOR, l->binding.descriptor);
   vp870_nir_export_scalar(b, S_UNIFORM_OFFSET,
                           vp870_binding_uniform_offset(b, &l->binding, 0));
   vp870_nir_call(b, nir_imm_int(b, number));

   *result = (struct vp870_values){0};

   u_foreach_bit (i, l->operation.components)
      result->v[i] = vp870_nir_import(b, VP870_CALL_VECTOR_BASE + i);

   return true;
}

nir_shader *
vp870_build_subroutine(const struct vp870_subroutine_key *key)
{
   nir_builder b = nir_builder_init_simple_shader(
      MESA_SHADER_FRAGMENT, &vp870_nir_options, "texture subroutine");
   struct vp870_lookup l = {
      .b = &b,
      .key.bits = key->texture,
      .operation.bits = key->operation,
   };

   l.binding.descriptor = vp870_nir_import_scalar(&b, S_DESCRIPTOR);
   l.binding.uniform_offset = vp870_nir_import_scalar(&b, S_UNIFORM_OFFSET);

   u_foreach_bit (i, l.operation.args)
      l.args[i] = vp870_nir_import(&b, VP870_CALL_VECTOR_BASE + i);

   const struct vp870_values result = vp870_tex_build(&l);

   u_foreach_bit (i, l.operation.components)
      vp870_nir_export(&b, VP870_CALL_VECTOR_BASE + i, result.v[i]);

   nir_lower_reg_intrinsics_to_ssa(b.shader);
   return b.shader;
}
