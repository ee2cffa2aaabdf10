/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Replaces texture instructions by look-ups, in line or as calls. */

#include "lib/texture/vp870_tex_lookup.h"

/* About how many instructions of look-ups a shader gets in line. Past that,
 * compile time matters more than the cost of calls.
 */
#define INLINE_BUDGET 3000

struct pass {
   struct vp870_binding_table table;
   struct vp870_subroutine_list *subroutines;
   unsigned inlined;

   /* The instruction at hand. */
   nir_tex_instr *tex;
   struct vp870_lookup lookup;
   bool in_loop;
};

static void
split_source(nir_builder *b, nir_def **args, nir_def *source)
{
   for (unsigned i = 0; i < source->num_components; i++) {
      const nir_scalar scalar = nir_scalar_resolved(source, i);

      args[i] = nir_scalar_is_const(scalar)
                   ? nir_imm_int(b, nir_scalar_as_uint(scalar))
                   : nir_channel(b, scalar.def, scalar.comp);
   }
}

static void
read_sources(nir_builder *b, const nir_tex_instr *tex, nir_def **args)
{
   static const struct {
      nir_tex_src_type type;
      enum vp870_tex_arg arg;
   } places[] = {
      {nir_tex_src_coord, VP870_ARG_COORD},
      {nir_tex_src_comparator, VP870_ARG_COMPARATOR},
      {nir_tex_src_lod, VP870_ARG_LOD},
      {nir_tex_src_bias, VP870_ARG_LOD},
      {nir_tex_src_ms_index, VP870_ARG_LOD},
      {nir_tex_src_min_lod, VP870_ARG_MIN_LOD},
      {nir_tex_src_offset, VP870_ARG_OFFSET},
      {nir_tex_src_ddx, VP870_ARG_DDX},
      {nir_tex_src_ddy, VP870_ARG_DDY},
   };

   for (unsigned i = 0; i < ARRAY_SIZE(places); i++) {
      int index = nir_tex_instr_src_index(tex, places[i].type);

      if (index >= 0)
         split_source(b, &args[places[i].arg], tex->src[index].src.ssa);
   }

   if (tex->is_array && args[VP870_ARG_COORD] && tex->op != nir_texop_lod) {
      nir_def **last = &args[VP870_ARG_COORD + tex->coord_components - 1];
      nir_def *layer = *last;

      *last = NULL;
      args[VP870_ARG_LAYER] = layer;
   }

   int projector = nir_tex_instr_src_index(tex, nir_tex_src_projector);

   if (projector >= 0) {
      nir_def *scale = nir_frcp(b, tex->src[projector].src.ssa);

      for (unsigned i = VP870_ARG_COORD; i <= VP870_ARG_COMPARATOR; i++) {
         if (args[i] && i != VP870_ARG_LAYER)
            args[i] = nir_fmul(b, args[i], scale);
      }
   }
}

static struct vp870_lookup
read_instruction(nir_builder *b, const nir_tex_instr *tex)
{
   struct vp870_lookup l = {.b = b, .operation.bits = 0};

   read_sources(b, tex, l.args);

   l.operation.op = tex->op == nir_texop_txb ? nir_texop_tex : tex->op;
   l.operation.dim = tex->sampler_dim;
   l.operation.is_array = tex->is_array;
   l.operation.components = nir_def_components_read(&tex->def);
   l.operation.gather_component = tex->op == nir_texop_tg4 ? tex->component : 0;

   if (l.operation.op == nir_texop_tex &&
       !nir_shader_supports_implicit_lod(b->shader)) {
      l.operation.op = nir_texop_txl;

      if (!l.args[VP870_ARG_LOD])
         l.args[VP870_ARG_LOD] = nir_imm_float(b, 0);
   }

   return l;
}

/* Roughly the instructions that the look-up takes in line. */
static unsigned
estimate_size(const struct vp870_lookup *l)
{
   const nir_texop op = l->operation.op;

   if (!l->key.format || (op != nir_texop_tex && op != nir_texop_txl &&
                          op != nir_texop_txd && op != nir_texop_tg4))
      return 0;

   const bool linear = l->key.min_linear || l->key.mag_linear;
   unsigned size = linear || op == nir_texop_tg4 ? 60 : 20;

   if (l->operation.dim == GLSL_SAMPLER_DIM_3D)
      size *= 2;

   if (linear && l->key.seamless)
      size *= 4;

   return size * (1 + l->key.mip_filter);
}

static struct vp870_values
build_or_call(struct pass *pass, struct vp870_lookup l)
{
   const unsigned size = estimate_size(&l);
   const unsigned budget = pass->in_loop ? 2 * INLINE_BUDGET : INLINE_BUDGET;
   struct vp870_values result;

   for (unsigned i = 0; i < VP870_NUM_ARGS; i++)
      l.operation.args |= l.args[i] ? BITFIELD_BIT(i) : 0;

   if (size && pass->inlined + size > budget &&
       vp870_tex_call(&l, pass->subroutines, &result))
      return result;

   pass->inlined += size;
   return vp870_tex_build(&l);
}

/* Each offset gives the first texel of a gather of its own. */
static struct vp870_values
gather_with_offsets(struct pass *pass, struct vp870_lookup l)
{
   const unsigned first_texel = 3, components = l.operation.components;
   struct vp870_values result = {0};

   l.operation.components = BITFIELD_BIT(first_texel);

   u_foreach_bit (i, components) {
      for (unsigned axis = 0; axis < 2; axis++) {
         l.args[VP870_ARG_OFFSET + axis] =
            nir_imm_int(l.b, pass->tex->tg4_offsets[i][axis]);
      }

      result.v[i] = build_or_call(pass, l).v[first_texel];
   }

   return result;
}

static nir_def *
build_access(nir_builder *b, const struct vp870_binding *binding, uint64_t key,
             void *data)
{
   struct pass *pass = data;
   nir_tex_instr *tex = pass->tex;
   struct vp870_lookup l = pass->lookup;

   l.binding = *binding;
   l.key.bits = key;

   struct vp870_values result = nir_tex_instr_has_explicit_tg4_offsets(tex)
                                   ? gather_with_offsets(pass, l)
                                   : build_or_call(pass, l);

   for (unsigned i = 0; i < tex->def.num_components; i++) {
      if (!result.v[i])
         result.v[i] = nir_imm_int(b, 0);
   }

   return nir_vec(b, result.v, tex->def.num_components);
}

/* The textures from `first` to the end of the array that holds it. */
static unsigned
array_length(nir_shader *nir, unsigned first)
{
   nir_foreach_uniform_variable (var, nir) {
      const unsigned start = var->data.binding;
      const unsigned end = start + glsl_get_aoa_size(var->type);

      if (glsl_type_is_sampler(glsl_without_array(var->type)) &&
          start <= first && first < end)
         return end - first;
   }

   return VP870_MAX_TEXTURES;
}

static bool
is_in_loop(nir_block *block)
{
   for (nir_cf_node *node = &block->cf_node; node; node = node->parent) {
      if (node->type == nir_cf_node_loop)
         return true;
   }

   return false;
}

static bool
lower(nir_builder *b, nir_instr *instr, void *data)
{
   if (instr->type != nir_instr_type_tex)
      return false;

   struct pass *pass = data;
   nir_tex_instr *tex = nir_instr_as_tex(instr);
   const int index = nir_tex_instr_src_index(tex, nir_tex_src_texture_offset);

   b->cursor = nir_before_instr(instr);
   pass->tex = tex;
   pass->in_loop = is_in_loop(instr->block);
   pass->lookup = read_instruction(b, tex);

   nir_def *result = vp870_nir_access_binding(
      b, &pass->table, tex->texture_index,
      index < 0 ? 1 : array_length(b->shader, tex->texture_index),
      index < 0 ? NULL : tex->src[index].src.ssa, build_access, pass);

   nir_def_replace(&tex->def,
                   tex->def.bit_size == 1 ? nir_i2b(b, result) : result);
   return true;
}

void
vp870_nir_lower_textures(nir_shader *nir, const struct vp870_bindings *bindings,
                         const uint64_t *keys,
                         struct vp870_subroutine_list *subroutines)
{
   struct pass pass = {
      .table.count = BITSET_LAST_BIT(nir->info.textures_used),
      .table.keys = keys,
      .table.first_descriptor = bindings->first_texture,
      .table.first_uniform = bindings->texture_uniforms,
      .table.uniform_words = VP870_TEXTURE_UNIFORM_WORDS,
      .subroutines = subroutines,
   };

   subroutines->count = 0;

   if (nir_shader_instructions_pass(nir, lower, nir_metadata_none, &pass))
      nir_lower_reg_intrinsics_to_ssa(nir);
}
