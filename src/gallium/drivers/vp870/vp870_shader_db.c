/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Statistics in the form that Mesa's shader-db reads, and compiling a shader
 * for likely state when nothing will draw with it.
 */

#include "util/u_debug.h"
#include "util/u_sampler.h"
#include "vp870_inspect.h"

#define TEXTURE_SIZE 64

void
vp870_report_variant(struct vp870_context *ctx,
                     const struct vp870_shader *shader,
                     struct vp870_variant *variant)
{
   if (!variant || p_atomic_xchg(&variant->is_reported, true))
      return;

   const struct vp870_code_stats *body = &variant->compiled.body.stats;

   util_debug_message(
      &ctx->base.debug, SHADER_INFO,
      "%s shader: %u inst, %u preamble-inst, %u registers, %u:%u spills:fills, "
      "%u loops, %u bytes",
      _mesa_shader_stage_to_abbrev(shader->nir->info.stage), body->instructions,
      variant->compiled.preamble.stats.instructions, body->registers,
      body->spills, body->fills, body->loops, variant->compiled.body.code.size);
}

static enum pipe_texture_target
likely_target(const nir_tex_instr *tex)
{
   switch (tex->sampler_dim) {
   case GLSL_SAMPLER_DIM_1D:
      return tex->is_array ? PIPE_TEXTURE_1D_ARRAY : PIPE_TEXTURE_1D;
   case GLSL_SAMPLER_DIM_3D:
      return PIPE_TEXTURE_3D;
   case GLSL_SAMPLER_DIM_CUBE:
      return tex->is_array ? PIPE_TEXTURE_CUBE_ARRAY : PIPE_TEXTURE_CUBE;
   case GLSL_SAMPLER_DIM_RECT:
      return PIPE_TEXTURE_RECT;
   case GLSL_SAMPLER_DIM_BUF:
      return PIPE_BUFFER;
   default:
      return tex->is_array ? PIPE_TEXTURE_2D_ARRAY : PIPE_TEXTURE_2D;
   }
}

static enum pipe_format
likely_format(const nir_tex_instr *tex)
{
   if (tex->is_shadow)
      return PIPE_FORMAT_Z24X8_UNORM;
   if (tex->dest_type == nir_type_int32)
      return PIPE_FORMAT_R8G8B8A8_SINT;

   return tex->dest_type == nir_type_uint32 ? PIPE_FORMAT_R8G8B8A8_UINT
                                            : PIPE_FORMAT_R8G8B8A8_UNORM;
}

/* A repeating texture with mipmaps, and trilinear filtering where it can be. */
static uint64_t
likely_texture_key(const nir_tex_instr *tex)
{
   const enum pipe_texture_target target = likely_target(tex);
   const bool is_rect = target == PIPE_TEXTURE_RECT;
   const bool is_line =
      target == PIPE_BUFFER || tex->sampler_dim == GLSL_SAMPLER_DIM_1D;
   const bool has_levels = !is_rect && target != PIPE_BUFFER &&
                           tex->sampler_dim != GLSL_SAMPLER_DIM_MS;
   const struct pipe_resource resource = {
      .target = target,
      .format = likely_format(tex),
      .width0 = TEXTURE_SIZE,
      .height0 = is_line ? 1 : TEXTURE_SIZE,
      .depth0 = target == PIPE_TEXTURE_3D ? TEXTURE_SIZE : 1,
      .array_size = tex->is_array || target == PIPE_TEXTURE_CUBE ? 6 : 1,
      .last_level = has_levels ? util_logbase2(TEXTURE_SIZE) : 0,
      .nr_samples = tex->sampler_dim == GLSL_SAMPLER_DIM_MS ? 4 : 0,
   };
   const bool filters = !util_format_is_pure_integer(resource.format);
   const unsigned wrap =
      is_rect ? PIPE_TEX_WRAP_CLAMP_TO_EDGE : PIPE_TEX_WRAP_REPEAT;
   const struct pipe_sampler_state state = {
      .wrap_s = wrap,
      .wrap_t = wrap,
      .wrap_r = wrap,
      .min_img_filter =
         filters ? PIPE_TEX_FILTER_LINEAR : PIPE_TEX_FILTER_NEAREST,
      .mag_img_filter =
         filters ? PIPE_TEX_FILTER_LINEAR : PIPE_TEX_FILTER_NEAREST,
      .min_mip_filter = filters && has_levels ? PIPE_TEX_MIPFILTER_LINEAR
                                              : PIPE_TEX_MIPFILTER_NONE,
      .compare_mode = tex->is_shadow,
      .compare_func = PIPE_FUNC_LEQUAL,
      .unnormalized_coords = is_rect,
      .max_lod = VP870_MAX_LEVELS,
   };
   struct pipe_sampler_view templ;
   struct vp870_layout layout;
   struct vp870_sampler sampler;
   struct vp870_view view;

   u_sampler_view_default_template(&templ, &resource, resource.format);
   if (target == PIPE_BUFFER)
      templ.u.buf.size = TEXTURE_SIZE;

   vp870_layout_init(&layout, &resource, 0);
   vp870_view_init(&view, &templ, &resource, &layout);
   vp870_sampler_init(&sampler, &state);
   return vp870_texture_key(&view, &sampler);
}

struct guess {
   uint64_t textures[VP870_MAX_TEXTURES];
   uint32_t images[VP870_MAX_IMAGES];
};

static bool
guess_resource(nir_builder *b, nir_instr *instr, void *data)
{
   struct guess *guess = data;

   if (instr->type == nir_instr_type_tex) {
      const nir_tex_instr *tex = nir_instr_as_tex(instr);

      /* A query's result says nothing of the format. */
      if (!guess->textures[tex->texture_index] || !nir_tex_instr_is_query(tex))
         guess->textures[tex->texture_index] = likely_texture_key(tex);
   } else if (instr->type == nir_instr_type_intrinsic) {
      const nir_intrinsic_instr *intr = nir_instr_as_intrinsic(instr);

      if (nir_intrinsic_has_image_dim(intr) && nir_src_is_const(intr->src[0]))
         guess->images[nir_src_as_uint(intr->src[0]) % VP870_MAX_IMAGES] =
            nir_intrinsic_format(intr);
   }

   return false;
}

static void
guess_key(const struct vp870_shader *shader, struct vp870_variant_key *key)
{
   const shader_info *info = &shader->nir->info;
   struct guess guess = {0};

   nir_shader_instructions_pass(shader->nir, guess_resource, nir_metadata_all,
                                &guess);
   memset(key, 0, sizeof(*key));

   /* The elements of an array that is indexed at run time follow its first. */
   for (unsigned i = 0; i < shader->num_textures; i++)
      key->resources[i] =
         guess.textures[i] || !i ? guess.textures[i] : key->resources[i - 1];

   for (unsigned i = 0; i < info->num_images; i++)
      guess.images[i] =
         guess.images[i] ? guess.images[i] : PIPE_FORMAT_R32_UINT;
   memcpy(&key->resources[shader->num_textures], guess.images,
          info->num_images * sizeof(guess.images[0]));

   if (info->stage > MESA_SHADER_VERTEX && info->stage < MESA_SHADER_FRAGMENT) {
      key->producer.outputs = info->inputs_read;
      key->producer.patch_outputs = info->patch_inputs_read;
      key->producer.patch_vertices =
         info->stage == MESA_SHADER_TESS_EVAL ? 3 : 0;
   }
}

void
vp870_precompile(struct vp870_context *ctx, struct vp870_shader *shader)
{
   struct vp870_variant_key key;

   guess_key(shader, &key);

   struct vp870_variant *variant =
      vp870_get_variant(ctx->screen, shader, &key, NULL);
   if (!variant)
      return;

   struct vp870_loaded_program *body =
      vp870_load_body(ctx->screen, shader, variant);

   if (body && (ctx->screen->debug & VP870_DEBUG_HOST))
      vp870_vpu_program_prepare(body->handle);

   vp870_report_variant(ctx, shader, variant);
   vp870_object_unref((struct vp870_object *)body);
   vp870_object_unref(&variant->object);
}
