/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Gallium's shader objects. */

#include "vp870_shader.h"

#include "compiler/nir/nir_xfb_info.h"
#include "nir/tgsi_to_nir.h"
#include "vp870_inspect.h"
#include "vp870_locks.h"

static struct vp870_xfb_state *
describe_xfb(const nir_xfb_info *info, uint64_t outputs)
{
   struct vp870_xfb_state *xfb = calloc(1, sizeof(*xfb));
   if (!xfb)
      return NULL;

   u_foreach_bit (i, info->buffers_written) {
      xfb->buffers[i].stride = info->buffers[i].stride;
      xfb->buffers[i].stream = info->buffer_to_stream[i];
   }

   for (unsigned i = 0; i < MIN2(info->output_count, VP870_MAX_XFB_OUTPUTS);
        i++) {
      const nir_xfb_output_info *output = &info->outputs[i];

      /* What the shader never writes is undefined. */
      if (vp870_varying_slot(outputs, output->location) == VP870_NO_SLOT)
         continue;

      xfb->outputs[xfb->num_outputs++] = (struct vp870_xfb_output){
         .vertex_word = 4 * vp870_varying_slot(outputs, output->location) +
                        vp870_varying_first_word(output->location) +
                        output->component_offset,
         .buffer_word = output->offset / 4,
         .num_words = util_bitcount(output->component_mask),
         .buffer = output->buffer,
      };
   }

   return xfb;
}

struct vp870_shader *
vp870_shader_create(nir_shader *nir)
{
   struct vp870_shader *shader = calloc(1, sizeof(*shader));
   if (!shader) {
      ralloc_free(nir);
      return NULL;
   }

   simple_mtx_init(&shader->lock, mtx_plain);
   vp870_begin_compiling();
   vp870_preprocess_nir(nir, &shader->info);
   vp870_end_compiling();
   shader->nir = nir;
   shader->num_textures = BITSET_LAST_BIT(nir->info.textures_used);

   if (nir->xfb_info) {
      shader->xfb = describe_xfb(nir->xfb_info, shader->info.outputs);
      if (!shader->xfb)
         goto fail;
   }

   if (nir->constant_data_size) {
      shader->constant_data =
         vp870_memory_create(nir->constant_data_size, false);
      if (!shader->constant_data)
         goto fail;
      memcpy(shader->constant_data->data, nir->constant_data,
             nir->constant_data_size);
   }

   return shader;

fail:
   vp870_shader_destroy(shader);
   return NULL;
}

void
vp870_shader_destroy(struct vp870_shader *shader)
{
   if (!shader)
      return;

   vp870_cache_clear(&shader->passthroughs);
   vp870_cache_clear(&shader->variants);
   simple_mtx_destroy(&shader->lock);
   vp870_memory_unref(shader->constant_data);
   ralloc_free(shader->nir);
   free(shader->xfb);
   free(shader);
}

struct passthrough {
   struct vp870_object object;
   struct vp870_shader *shader;
};

static void
destroy_passthrough(struct vp870_object *object)
{
   vp870_shader_destroy(((struct passthrough *)object)->shader);
   free(object);
}

static struct vp870_object *
make_passthrough(const void *patch_vertices, void *data)
{
   const struct vp870_shader *vs = data;
   unsigned locations[64], count = 0;

   struct passthrough *tcs = malloc(sizeof(*tcs));
   if (!tcs)
      return NULL;

   /* An evaluation shader cannot read these from its vertices. */
   const uint64_t unreadable =
      VARYING_BIT_EDGE | VARYING_BIT_LAYER | VARYING_BIT_VIEWPORT;

   u_foreach_bit64 (location, vs->info.outputs & ~unreadable)
      locations[count++] = location;

   vp870_object_init(&tcs->object, destroy_passthrough);
   tcs->shader = vp870_shader_create(nir_create_passthrough_tcs_impl(
      &vp870_nir_options, locations, count, *(const uint8_t *)patch_vertices));
   if (!tcs->shader) {
      free(tcs);
      return NULL;
   }

   return &tcs->object;
}

struct vp870_shader *
vp870_passthrough_tcs(struct vp870_shader *vs, uint8_t patch_vertices)
{
   struct vp870_shader *shader = NULL;

   simple_mtx_lock(&vs->lock);

   struct vp870_object *tcs = vp870_cache_get(
      &vs->passthroughs, &patch_vertices, 1, make_passthrough, vs);

   /* Ours is the only reference if the cache had no memory to keep one. */
   if (tcs && tcs->reference.count > 1)
      shader = ((struct passthrough *)tcs)->shader;

   vp870_object_unref(tcs);
   simple_mtx_unlock(&vs->lock);
   return shader;
}

static void *
create_from_nir(struct pipe_context *pctx, nir_shader *nir)
{
   struct vp870_shader *shader = vp870_shader_create(nir);

   if (!shader)
      vp870_out_of_memory(vp870_context(pctx));
   else if (vp870_screen(pctx->screen)->debug & VP870_DEBUG_PRECOMPILE)
      vp870_precompile(vp870_context(pctx), shader);
   return shader;
}

static void *
create_shader(struct pipe_context *pctx, const struct pipe_shader_state *state)
{
   return create_from_nir(pctx,
                          state->type == PIPE_SHADER_IR_NIR
                             ? state->ir.nir
                             : tgsi_to_nir(state->tokens, pctx->screen, false));
}

static void *
create_compute_shader(struct pipe_context *pctx,
                      const struct pipe_compute_state *state)
{
   return create_from_nir(pctx,
                          state->ir_type == PIPE_SHADER_IR_NIR
                             ? (nir_shader *)state->prog
                             : tgsi_to_nir(state->prog, pctx->screen, false));
}

static void
delete_shader(struct pipe_context *pctx, void *shader)
{
   vp870_shader_destroy(shader);
}

static void
bind_shader(struct pipe_context *pctx, enum vp870_stage stage, void *shader)
{
   struct vp870_context *ctx = vp870_context(pctx);

   ctx->stages[stage].bound = shader;
   ctx->stages[stage].dirty = VP870_STAGE_DIRTY_ALL;
   ctx->dirty |= VP870_DIRTY_SHADERS;
}

#define DEFINE_BIND(name, stage)                                               \
   static void bind_##name(struct pipe_context *pctx, void *shader)            \
   {                                                                           \
      bind_shader(pctx, stage, shader);                                        \
   }

DEFINE_BIND(vs, VP870_STAGE_VERTEX)
DEFINE_BIND(tcs, VP870_STAGE_TESS_CTRL)
DEFINE_BIND(tes, VP870_STAGE_TESS_EVAL)
DEFINE_BIND(gs, VP870_STAGE_GEOMETRY)
DEFINE_BIND(fs, VP870_STAGE_FRAGMENT)
DEFINE_BIND(cs, VP870_STAGE_COMPUTE)

void
vp870_context_init_shaders(struct pipe_context *pctx)
{
   pctx->create_vs_state = pctx->create_tcs_state = pctx->create_tes_state =
      pctx->create_gs_state = pctx->create_fs_state = create_shader;
   pctx->create_compute_state = create_compute_shader;

   pctx->delete_vs_state = pctx->delete_tcs_state = pctx->delete_tes_state =
      pctx->delete_gs_state = pctx->delete_fs_state =
         pctx->delete_compute_state = delete_shader;

   pctx->bind_vs_state = bind_vs;
   pctx->bind_tcs_state = bind_tcs;
   pctx->bind_tes_state = bind_tes;
   pctx->bind_gs_state = bind_gs;
   pctx->bind_fs_state = bind_fs;
   pctx->bind_compute_state = bind_cs;
}
