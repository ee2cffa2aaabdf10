/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns a stage's bindings into a program and a vp870_stage_state. */

#include "vp870_inspect.h"

static const struct vp870_view *
view_of(const struct vp870_stage_bindings *stage, unsigned index)
{
   const struct vp870_sampler_view *view =
      (const struct vp870_sampler_view *)stage->views[index];

   return view ? &view->view : NULL;
}

static struct vp870_producer_key
producer_key(const struct vp870_context *ctx, enum vp870_stage stage)
{
   if (stage == VP870_STAGE_VERTEX || stage >= VP870_STAGE_FRAGMENT)
      return (struct vp870_producer_key){0};

   do
      stage--;
   while (!ctx->stages[stage].shader);

   const struct vp870_shader *producer = ctx->stages[stage].shader;

   return (struct vp870_producer_key){
      .outputs = producer->info.outputs,
      .patch_outputs = producer->info.patch_outputs,
      .patch_vertices = stage == VP870_STAGE_TESS_CTRL
                           ? producer->nir->info.tess.tcs_vertices_out
                           : 0,
   };
}

static bool
cannot_compile(struct vp870_context *ctx, enum vp870_stage stage,
               const struct vp870_diagnostic *error)
{
   vp870_lose_context(ctx, "cannot compile a %s shader: %s",
                      _mesa_shader_stage_to_string((gl_shader_stage)stage),
                      error->text[0] ? error->text : "out of memory");
   return false;
}

static bool
select_variant(struct vp870_context *ctx, enum vp870_stage index)
{
   struct vp870_stage_bindings *stage = &ctx->stages[index];
   struct vp870_shader *shader = stage->shader;
   const size_t key_size = vp870_variant_key_size(shader);
   struct vp870_variant_key key;
   struct vp870_diagnostic error;

   key.producer = producer_key(ctx, index);

   for (unsigned i = 0; i < shader->num_textures; i++) {
      key.resources[i] =
         BITSET_TEST(shader->nir->info.textures_used, i)
            ? vp870_texture_key(view_of(stage, i), stage->samplers[i])
            : 0;
   }

   uint8_t *image_keys = (uint8_t *)&key.resources[shader->num_textures];

   for (unsigned i = 0; i < shader->nir->info.num_images; i++) {
      memcpy(image_keys + i * sizeof(uint32_t), &stage->images[i].key,
             sizeof(uint32_t));
   }

   /* Most changes of texture keep the key. A new shader makes all dirty. */
   if (!(stage->dirty & VP870_STAGE_DIRTY_PROGRAM) &&
       !memcmp(&key, &stage->key, key_size))
      return true;

   memcpy(&stage->key, &key, key_size);
   vp870_object_unref((struct vp870_object *)stage->variant);
   error.text[0] = '\0';
   stage->variant = vp870_get_variant(ctx->screen, shader, &key, &error);
   if (unlikely(ctx->base.debug.debug_message))
      vp870_report_variant(ctx, shader, stage->variant);
   stage->dirty = VP870_STAGE_DIRTY_ALL;
   return stage->variant || cannot_compile(ctx, index, &error);
}

static void
fetch_key(const struct vp870_context *ctx, struct vp870_fetch_key *key)
{
   const struct vp870_shader_info *info =
      &ctx->stages[VP870_STAGE_VERTEX].shader->info;

   key->num_attribs = info->num_attribs;

   for (unsigned i = 0; i < info->num_attribs; i++) {
      key->attribs[i] = info->attrib_words[i]
                           ? ctx->vertex_elements->elements[i].key
                           : (struct vp870_attrib_key){0};
      key->attribs[i].words = info->attrib_words[i];
   }
}

static bool
select_parts(struct vp870_context *ctx, enum vp870_stage index)
{
   struct vp870_stage_bindings *stage = &ctx->stages[index];
   struct vp870_fetch_key fetch;
   struct vp870_diagnostic error;
   const void *key = &ctx->fragment_key;
   size_t key_size = 0;

   if (index == VP870_STAGE_FRAGMENT) {
      key_size = sizeof(ctx->fragment_key);
   } else if (index == VP870_STAGE_VERTEX) {
      fetch_key(ctx, &fetch);
      key = &fetch;
      key_size = vp870_fetch_key_size(&fetch);
   }

   vp870_object_unref((struct vp870_object *)stage->program);
   error.text[0] = '\0';
   stage->program = vp870_get_program(ctx->screen, stage->shader,
                                      stage->variant, key, key_size, &error);
   return stage->program || cannot_compile(ctx, index, &error);
}

static size_t
constant_bytes(const struct vp870_stage_bindings *stage)
{
   return MAX2(stage->constants.size,
               stage->variant->compiled.constant_words * sizeof(uint32_t));
}

static unsigned
num_descriptors(const struct vp870_stage_bindings *stage)
{
   return stage->shader->info.bindings.end_descriptor - VP870_DESC_FIRST_BOUND;
}

bool
vp870_select_program(struct vp870_context *ctx, enum vp870_stage index,
                     size_t *bytes)
{
   struct vp870_stage_bindings *stage = &ctx->stages[index];

   if (((stage->dirty & VP870_STAGE_DIRTY_VARIANT) &&
        !select_variant(ctx, index)) ||
       ((stage->dirty & VP870_STAGE_DIRTY_PROGRAM) &&
        !select_parts(ctx, index)))
      return false;

   /* A buffer can change with no call that says so, through a mapping, so a
    * preamble that may read one runs for every draw.
    */
   const struct vp870_bindings *at = &stage->shader->info.bindings;

   if (stage->variant->preamble && at->first_ubo < at->constant_data)
      stage->dirty |= VP870_STAGE_DIRTY_UNIFORMS;

   *bytes += constant_bytes(stage) +
             stage->variant->compiled.uniform_words * sizeof(uint32_t) +
             num_descriptors(stage) * sizeof(struct vp870_descriptor) +
             stage->variant->num_subroutines * sizeof(vp870_program_handle);
   return true;
}

struct emitter {
   struct vp870_context *ctx;
   struct vp870_batch *batch;
   enum vp870_stage index;
   struct vp870_stage_bindings *stage;
};

static struct vp870_descriptor
bind_memory(const struct emitter *e, struct vp870_memory *memory,
            uint64_t offset, uint64_t size, enum vp870_access access)
{
   if (memory)
      vp870_batch_use(e->batch, &memory->object, access);
   return vp870_describe(memory, offset, size);
}

/* Buffers have spare bytes after them that shaders must not see. */
static struct vp870_descriptor
bind_buffer(const struct emitter *e, struct pipe_resource *buffer,
            uint32_t offset, uint32_t size, enum vp870_access access)
{
   if (!buffer || offset >= buffer->width0)
      return vp870_describe(NULL, 0, 0);

   size = MIN2(size, buffer->width0 - offset);
   if (access & VP870_WRITE)
      vp870_buffer_written(buffer, offset, size);

   return bind_memory(e, vp870_resource_memory(buffer), offset, size, access);
}

static struct vp870_descriptor
bind_pixels(const struct emitter *e, struct pipe_resource *resource,
            uint32_t offset, uint32_t size, enum vp870_access access)
{
   struct vp870_memory *memory = vp870_resource_memory(resource);
   struct vp870_context *ctx = e->ctx;

   if (memory && (e->index == VP870_STAGE_FRAGMENT
                     ? memory->drawn_in_pass == ctx->pass_stamp
                     : memory->drawn_in_pass >= ctx->barrier_stamp))
      vp870_emit_barrier(ctx, e->batch);

   if (e->index == VP870_STAGE_FRAGMENT)
      ctx->surfaces_described |= vp870_surfaces_of(ctx, resource);

   if (memory && resource->target == PIPE_BUFFER && (access & VP870_WRITE))
      vp870_buffer_written(resource, offset, size);

   return bind_memory(e, memory, offset, size, access);
}

static struct vp870_descriptor
bind_attrib(const struct emitter *e, unsigned attrib)
{
   const struct vp870_context *ctx = e->ctx;
   const struct vp870_vertex_element *element =
      &ctx->vertex_elements->elements[attrib];
   const struct pipe_vertex_buffer *buffer =
      &ctx->vertex_buffers[element->buffer];

   if (element->buffer >= ctx->num_vertex_buffers)
      return vp870_describe(NULL, 0, 0);

   const uint64_t offset = (uint64_t)buffer->buffer_offset + element->offset;
   struct vp870_descriptor descriptor =
      bind_buffer(e, buffer->buffer.resource, MIN2(offset, UINT32_MAX),
                  UINT32_MAX, VP870_READ);

   if (descriptor.size)
      descriptor.size += element->overrun;
   return descriptor;
}

static void
bind_buffers(const struct emitter *e, struct vp870_descriptor *table)
{
   const struct vp870_stage_bindings *stage = e->stage;
   const struct vp870_shader *shader = stage->shader;
   const struct vp870_bindings *at = &shader->info.bindings;
   const unsigned first = VP870_DESC_FIRST_BOUND;

   for (unsigned i = 0; i < shader->info.num_attribs; i++)
      table[i] = bind_attrib(e, i);

   for (unsigned i = at->first_ubo; i < at->constant_data; i++) {
      const struct pipe_constant_buffer *ubo =
         &stage->ubos[i - at->first_ubo + 1];

      table[i - first] = bind_buffer(e, ubo->buffer, ubo->buffer_offset,
                                     ubo->buffer_size, VP870_READ);
   }

   if (at->constant_data < at->first_ssbo) {
      table[at->constant_data - first] =
         bind_memory(e, shader->constant_data, 0, UINT32_MAX, VP870_READ);
   }

   for (unsigned i = at->first_ssbo; i < at->first_texture; i++) {
      const unsigned unit = i - at->first_ssbo;
      const struct pipe_shader_buffer *ssbo = &stage->ssbos[unit];

      table[i - first] =
         bind_buffer(e, ssbo->buffer, ssbo->buffer_offset, ssbo->buffer_size,
                     shader->info.has_side_effects ? VP870_WRITE : VP870_READ);
   }
}

static void
bind_textures(const struct emitter *e, struct vp870_descriptor *table)
{
   const struct vp870_stage_bindings *stage = e->stage;
   const struct vp870_shader *shader = stage->shader;
   const struct vp870_bindings *at = &shader->info.bindings;
   const unsigned first = VP870_DESC_FIRST_BOUND;

   if (e->index == VP870_STAGE_FRAGMENT)
      e->ctx->surfaces_described = 0;

   for (unsigned i = 0; i < shader->num_textures; i++) {
      const struct vp870_view *view = view_of(stage, i);

      table[at->first_texture - first + i] =
         view && BITSET_TEST(shader->nir->info.textures_used, i)
            ? bind_pixels(e, stage->views[i]->texture, view->offset, view->size,
                          VP870_READ)
            : vp870_describe(NULL, 0, 0);
   }

   for (unsigned i = 0; i < shader->nir->info.num_images; i++) {
      table[at->first_image - first + i] =
         bind_pixels(e, stage->image_views[i].resource, stage->images[i].offset,
                     stage->images[i].size,
                     shader->info.has_side_effects ? VP870_WRITE : VP870_READ);
   }
}

static void
emit_descriptors(const struct emitter *e)
{
   struct vp870_stage_state *state = &e->stage->state;
   const struct vp870_variant *variant = e->stage->variant;
   struct vp870_descriptor *table = vp870_batch_alloc(
      e->batch, num_descriptors(e->stage) * sizeof(struct vp870_descriptor));
   vp870_program_handle *subroutines = vp870_batch_alloc(
      e->batch, variant->num_subroutines * sizeof(vp870_program_handle));

   bind_buffers(e, table);
   bind_textures(e, table);

   for (unsigned i = 0; i < variant->num_subroutines; i++) {
      vp870_batch_use(e->batch, &variant->subroutines[i]->object, VP870_READ);
      subroutines[i] = variant->subroutines[i]->handle;
   }

   state->descriptors = vp870_address(table);
   state->num_descriptors = num_descriptors(e->stage);
   state->subroutines = vp870_address(subroutines);
   state->num_subroutines = variant->num_subroutines;
}

static void
fixed_uniforms(const struct emitter *e, void *words)
{
   const struct vp870_context *ctx = e->ctx;

   if (e->index == VP870_STAGE_VERTEX) {
      struct vp870_vertex_uniforms *uniforms = words;

      for (unsigned i = 0; i < e->stage->shader->info.num_attribs; i++) {
         uniforms->attribs[i].stride = ctx->vertex_elements->elements[i].stride;
         uniforms->attribs[i].divisor =
            ctx->vertex_elements->elements[i].divisor;
      }
   } else if (e->index == VP870_STAGE_TESS_CTRL) {
      memcpy(words, &ctx->default_levels, sizeof(ctx->default_levels));
   } else if (e->index == VP870_STAGE_FRAGMENT) {
      vp870_fragment_uniforms(ctx, words);
   } else if (e->index == VP870_STAGE_COMPUTE) {
      memcpy(words, &ctx->grid, sizeof(ctx->grid));
   }
}

static void
emit_uniforms(const struct emitter *e)
{
   struct vp870_stage_bindings *stage = e->stage;
   const struct vp870_shader *shader = stage->shader;
   const struct vp870_bindings *at = &shader->info.bindings;
   const uint32_t size =
      stage->variant->compiled.uniform_words * sizeof(uint32_t);
   uint32_t *words = vp870_batch_alloc(e->batch, size);

   fixed_uniforms(e, words);

   for (unsigned i = 0; i < shader->num_textures; i++) {
      vp870_texture_uniforms(
         &words[at->texture_uniforms + i * VP870_TEXTURE_UNIFORM_WORDS],
         view_of(stage, i), stage->samplers[i]);
   }

   for (unsigned i = 0; i < shader->nir->info.num_images; i++) {
      memcpy(&words[at->image_uniforms + i * VP870_IMAGE_UNIFORM_WORDS],
             stage->images[i].uniforms, sizeof(stage->images[i].uniforms));
   }

   if (at->view_uniform < at->preamble_uniforms)
      words[at->view_uniform] = e->ctx->draw.default_layer;

   stage->state.uniforms =
      (struct vp870_descriptor){.base = vp870_address(words), .size = size};
}

static void
emit_constants(const struct emitter *e)
{
   const struct util_dynarray *constants = &e->stage->constants;
   const size_t size = constant_bytes(e->stage);
   uint8_t *bytes = vp870_batch_alloc(e->batch, size);

   if (constants->size)
      memcpy(bytes, constants->data, constants->size);
   memset(bytes + constants->size, 0, size - constants->size);

   e->stage->state.constants =
      (struct vp870_descriptor){.base = vp870_address(bytes), .size = size};
}

uint64_t
vp870_emit_stage(struct vp870_context *ctx, struct vp870_batch *batch,
                 enum vp870_stage index)
{
   struct vp870_stage_bindings *stage = &ctx->stages[index];
   const struct emitter e = {ctx, batch, index, stage};
   struct vp870_loaded_program *preamble = stage->variant->preamble;

   /* A preamble writes its results into the u file. */
   if (preamble && (stage->dirty & VP870_STAGE_DIRTY_CONSTANTS))
      stage->dirty |= VP870_STAGE_DIRTY_UNIFORMS;

   if (stage->dirty & VP870_STAGE_DIRTY_DESCRIPTORS)
      emit_descriptors(&e);
   if (stage->dirty & VP870_STAGE_DIRTY_CONSTANTS)
      emit_constants(&e);
   if (stage->dirty & VP870_STAGE_DIRTY_UNIFORMS)
      emit_uniforms(&e);

   vp870_batch_use(batch, &stage->program->object, VP870_READ);
   stage->state.fetch_counter = 0;
   if (unlikely(ctx->profile & VP870_PROFILE_FETCHES))
      vp870_count_fetches(ctx, batch, stage);

   stage->state.program = stage->program->handle;
   stage->state.output_slots = stage->shader->info.output_slots;
   stage->state.has_side_effects = stage->shader->info.has_side_effects;

   const uint64_t address =
      vp870_batch_upload(batch, &stage->state, sizeof(stage->state));

   if (preamble && (stage->dirty & VP870_STAGE_DIRTY_UNIFORMS)) {
      vp870_batch_use(batch, &preamble->object, VP870_READ);
      vp870_emit(batch, preamble, PREAMBLE, .program = preamble->handle,
                 .stage = address);
   }

   stage->dirty = 0;
   return address;
}
