/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Binding buffers, textures and images to shader stages. */

#include "util/u_framebuffer.h"
#include "util/u_helpers.h"
#include "util/u_memory.h"
#include "vp870_context.h"
#include "vp870_reserve.h"

#define DIRTY_TEXTURES                                                         \
   (VP870_STAGE_DIRTY_VARIANT | VP870_STAGE_DIRTY_DESCRIPTORS |                \
    VP870_STAGE_DIRTY_UNIFORMS)

static struct vp870_stage_bindings *
dirty_stage(struct pipe_context *pctx, enum pipe_shader_type type,
            enum vp870_stage_dirty dirty)
{
   struct vp870_stage_bindings *stage = &vp870_context(pctx)->stages[type];

   stage->dirty |= dirty;
   return stage;
}

static void
set_vertex_buffers(struct pipe_context *pctx, unsigned count,
                   const struct pipe_vertex_buffer *buffers)
{
   struct vp870_context *ctx = vp870_context(pctx);

   util_set_vertex_buffers_count(ctx->vertex_buffers, &ctx->num_vertex_buffers,
                                 buffers, count, true);
   dirty_stage(pctx, PIPE_SHADER_VERTEX, VP870_STAGE_DIRTY_DESCRIPTORS);
}

static void
copy_constants(struct pipe_context *pctx, struct util_dynarray *constants,
               const struct pipe_constant_buffer *buffer)
{
   util_dynarray_clear(constants);
   if (!buffer || !buffer->buffer_size ||
       (!buffer->user_buffer && !buffer->buffer))
      return;

   const unsigned size = MIN2(buffer->buffer_size, VP870_DESCRIPTOR_MAX_SIZE);
   void *copy = util_dynarray_resize_bytes(constants, size, 1);

   if (!copy)
      vp870_out_of_memory(vp870_context(pctx));
   else if (buffer->user_buffer)
      memcpy(copy, buffer->user_buffer, size);
   else
      pipe_buffer_read(pctx, buffer->buffer, buffer->buffer_offset, size, copy);
}

static void
set_constant_buffer(struct pipe_context *pctx, enum pipe_shader_type type,
                    unsigned index, bool take_ownership,
                    const struct pipe_constant_buffer *buffer)
{
   struct vp870_stage_bindings *stage = dirty_stage(
      pctx, type,
      index ? VP870_STAGE_DIRTY_DESCRIPTORS : VP870_STAGE_DIRTY_CONSTANTS);

   if (index == 0)
      copy_constants(pctx, &stage->constants, buffer);

   util_copy_constant_buffer(&stage->ubos[index], buffer, take_ownership);
}

static void
set_shader_buffers(struct pipe_context *pctx, enum pipe_shader_type type,
                   unsigned start, unsigned count,
                   const struct pipe_shader_buffer *buffers, unsigned writable)
{
   struct vp870_stage_bindings *stage =
      dirty_stage(pctx, type, VP870_STAGE_DIRTY_DESCRIPTORS);

   /* Atomic counters are bound after all the storage buffers. */
   count = MIN2(count, ARRAY_SIZE(stage->ssbos) - start);

   for (unsigned i = 0; i < count; i++)
      util_copy_shader_buffer(&stage->ssbos[start + i],
                              buffers ? &buffers[i] : NULL);
}

static struct pipe_sampler_view *
create_sampler_view(struct pipe_context *pctx, struct pipe_resource *resource,
                    const struct pipe_sampler_view *templ)
{
   struct vp870_sampler_view *view =
      vp870_or_reserve(CALLOC_STRUCT_CL(vp870_sampler_view), sizeof(*view));
   if (!view)
      return NULL;

   view->base = *templ;
   view->base.context = pctx;
   view->base.texture = NULL;
   pipe_reference_init(&view->base.reference, 1);
   pipe_resource_reference(&view->base.texture, resource);
   vp870_view_init(&view->view, &view->base, resource,
                   &vp870_resource(resource)->layout);
   return &view->base;
}

static void
sampler_view_destroy(struct pipe_context *pctx, struct pipe_sampler_view *view)
{
   pipe_resource_reference(&view->texture, NULL);
   if (!vp870_return_reserve(view))
      FREE_CL(view);
}

static void
set_sampler_views(struct pipe_context *pctx, enum pipe_shader_type type,
                  unsigned start, unsigned count, unsigned unbind_trailing,
                  bool take_ownership, struct pipe_sampler_view **views)
{
   struct vp870_stage_bindings *stage = dirty_stage(pctx, type, DIRTY_TEXTURES);
   const unsigned end =
      MIN2(start + count + unbind_trailing, VP870_MAX_TEXTURES);

   for (unsigned i = start; i < end; i++) {
      struct pipe_sampler_view *view =
         views && i - start < count ? views[i - start] : NULL;

      if (take_ownership) {
         pipe_sampler_view_reference(&stage->views[i], NULL);
         stage->views[i] = view;
      } else {
         pipe_sampler_view_reference(&stage->views[i], view);
      }
   }
}

static void
bind_sampler_states(struct pipe_context *pctx, enum pipe_shader_type type,
                    unsigned start, unsigned count, void **samplers)
{
   struct vp870_stage_bindings *stage = dirty_stage(pctx, type, DIRTY_TEXTURES);

   for (unsigned i = 0; i < count; i++)
      stage->samplers[start + i] = samplers ? samplers[i] : NULL;
}

/* Gallium may delete a sampler that is still bound to an unused unit. */
static void
delete_sampler_state(struct pipe_context *pctx, void *sampler)
{
   for (unsigned type = 0; type < VP870_NUM_SHADER_STAGES; type++) {
      for (unsigned i = 0; i < VP870_MAX_TEXTURES; i++) {
         if (vp870_context(pctx)->stages[type].samplers[i] == sampler)
            dirty_stage(pctx, type, DIRTY_TEXTURES)->samplers[i] = NULL;
      }
   }

   free(sampler);
}

static void
set_shader_images(struct pipe_context *pctx, enum pipe_shader_type type,
                  unsigned start, unsigned count, unsigned unbind_trailing,
                  const struct pipe_image_view *views)
{
   struct vp870_stage_bindings *stage = dirty_stage(pctx, type, DIRTY_TEXTURES);

   for (unsigned i = 0; i < count + unbind_trailing; i++) {
      const struct pipe_image_view *view =
         views && i < count && views[i].resource ? &views[i] : NULL;
      struct vp870_image *image = &stage->images[start + i];

      util_copy_image_view(&stage->image_views[start + i], view);
      *image = (struct vp870_image){0};
      if (view)
         vp870_image_init(image, view, &vp870_resource(view->resource)->layout);
   }
}

void
vp870_release_bindings(struct vp870_context *ctx)
{
   struct pipe_context *pctx = &ctx->base;

   for (unsigned type = 0; type < VP870_NUM_SHADER_STAGES; type++) {
      struct vp870_stage_bindings *stage = &ctx->stages[type];

      for (unsigned i = 0; i < VP870_MAX_CONSTANT_BUFFERS; i++)
         set_constant_buffer(pctx, type, i, false, NULL);

      set_shader_buffers(pctx, type, 0, VP870_MAX_SHADER_BUFFERS, NULL, 0);
      set_sampler_views(pctx, type, 0, VP870_MAX_TEXTURES, 0, false, NULL);
      set_shader_images(pctx, type, 0, VP870_MAX_IMAGES, 0, NULL);
      util_dynarray_fini(&stage->constants);
      vp870_object_unref((struct vp870_object *)stage->variant);
      vp870_object_unref((struct vp870_object *)stage->program);
   }

   for (unsigned i = 0; i < VP870_MAX_STREAMS; i++)
      pipe_so_target_reference(&ctx->xfb_targets[i], NULL);

   set_vertex_buffers(pctx, 0, NULL);
   util_unreference_framebuffer_state(&ctx->framebuffer);
}

void
vp870_context_init_bindings(struct pipe_context *pctx)
{
   pctx->set_vertex_buffers = set_vertex_buffers;
   pctx->set_constant_buffer = set_constant_buffer;
   pctx->set_shader_buffers = set_shader_buffers;
   pctx->create_sampler_view = create_sampler_view;
   pctx->sampler_view_destroy = sampler_view_destroy;
   pctx->set_sampler_views = set_sampler_views;
   pctx->bind_sampler_states = bind_sampler_states;
   pctx->delete_sampler_state = delete_sampler_state;
   pctx->set_shader_images = set_shader_images;
}
