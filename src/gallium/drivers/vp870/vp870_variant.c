/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Compiles variants and parts, joins them, and loads the result in the VPU. */

#include "lib/vp870_fragment_parts.h"
#include "vp870_inspect.h"

struct request {
   struct vp870_screen *screen;
   struct vp870_shader *shader;
   struct vp870_variant *variant;
   size_t key_size;
   struct vp870_diagnostic *error;
};

struct fixed_parts {
   struct vp870_object object;
   struct vp870_part prolog, epilog;
};

static void
destroy_program(struct vp870_object *object)
{
   struct vp870_loaded_program *program = (struct vp870_loaded_program *)object;

   vp870_vpu_program_destroy(program->vpu, program->handle);
   free(program);
}

static struct vp870_loaded_program *
load_program(const struct request *request, enum vp870_stage stage,
             const struct vp870_part *const *parts, unsigned num_parts,
             const char *name)
{
   struct vp870_screen *screen = request->screen;
   struct vp870_loaded_program *program = malloc(sizeof(*program));
   struct vp870_binary *binary =
      vp870_exchange_binary(vp870_link(stage, parts, num_parts), name);
   vp870_program_handle handle = 0;

   if (program && binary) {
      if (screen->debug & VP870_DEBUG_SHADERS) {
         fprintf(stderr, "\n; %s\n", name);
         vp870_disassemble(stderr, binary);
      }
      handle = vp870_vpu_program_create(screen->vpu, binary, name);

      /* The shader may be beyond a limit of the instruction set. */
      if (!handle)
         vp870_validate(binary, vp870_binary_size(binary), request->error);
   }

   free(binary);
   if (!handle) {
      free(program);
      return NULL;
   }

   vp870_object_init(&program->object, destroy_program);
   program->object.is_program = true;
   program->vpu = screen->vpu;
   program->handle = handle;
   return program;
}

/* The name goes into listings and profiles, so it keeps to one plain line. */
static void
name_program(char *name, size_t size, const nir_shader *nir, const char *suffix)
{
   const char *label = nir->info.label ? nir->info.label : nir->info.name;

   snprintf(name, size, "%s %.60s%s",
            _mesa_shader_stage_to_abbrev(nir->info.stage),
            label ? label : "unnamed", suffix);

   for (char *c = name; *c; c++) {
      if (*c < ' ' || *c > '~')
         *c = '?';
   }
}

static bool
optimises(const struct vp870_screen *screen)
{
   return !(screen->debug & VP870_DEBUG_NO_OPT);
}

/* Takes over `nir`. */
static bool
compile_part(const struct request *request, nir_shader *nir,
             enum vp870_stage stage, struct vp870_part *part)
{
   if (request->screen->debug & VP870_DEBUG_NIR)
      nir_print_shader(nir, stderr);

   const bool compiled = vp870_compile_part(
      nir, stage, optimises(request->screen), part, request->error);

   ralloc_free(nir);
   return compiled;
}

static struct vp870_object *
get_shared(const struct request *request, struct vp870_cache *cache,
           const void *key, size_t key_size, vp870_cache_maker make)
{
   struct vp870_screen *screen = request->screen;

   simple_mtx_lock(&screen->parts_lock);
   struct vp870_object *object =
      vp870_cache_get(cache, key, key_size, make, (void *)request);
   simple_mtx_unlock(&screen->parts_lock);

   return object;
}

static struct vp870_object *
make_subroutine(const void *key, void *request)
{
   struct vp870_loaded_program *program = NULL;
   struct vp870_part part = {0};
   const struct vp870_part *parts[] = {&part};

   if (compile_part(request, vp870_build_subroutine(key),
                    VP870_STAGE_SUBROUTINE, &part)) {
      program = load_program(request, VP870_STAGE_SUBROUTINE, parts, 1,
                             "texture subroutine");
   }

   vp870_part_finish(&part);
   return (struct vp870_object *)program;
}

static void
destroy_variant(struct vp870_object *object)
{
   struct vp870_variant *variant = (struct vp870_variant *)object;

   for (unsigned i = 0; i < variant->num_subroutines; i++)
      vp870_object_unref((struct vp870_object *)variant->subroutines[i]);

   vp870_object_unref((struct vp870_object *)variant->preamble);
   vp870_cache_clear(&variant->programs);
   vp870_part_finish(&variant->compiled.body);
   vp870_part_finish(&variant->compiled.preamble);
   free(variant);
}

static bool
load_helpers(const struct request *request, struct vp870_variant *variant,
             const struct vp870_subroutine_list *calls)
{
   struct vp870_screen *screen = request->screen;

   for (unsigned i = 0; i < calls->count; i++) {
      variant->subroutines[i] = (struct vp870_loaded_program *)get_shared(
         request, &screen->subroutines, &calls->keys[i], sizeof(calls->keys[i]),
         make_subroutine);
      if (!variant->subroutines[i])
         return false;
      variant->num_subroutines++;
   }

   const struct vp870_part *preamble = &variant->compiled.preamble;
   char name[80];

   if (!preamble->code.size)
      return true;

   name_program(name, sizeof(name), request->shader->nir, " preamble");
   variant->preamble =
      load_program(request, VP870_STAGE_PREAMBLE, &preamble, 1, name);
   return variant->preamble;
}

static struct vp870_object *
make_variant(const void *key_bytes, void *data)
{
   const struct vp870_variant_key *key = key_bytes;
   const struct request *request = data;
   const struct vp870_shader *shader = request->shader;
   const struct vp870_bindings *bindings = &shader->info.bindings;
   struct vp870_subroutine_list calls = {0};
   nir_shader *nir = nir_shader_clone(NULL, shader->nir);

   if (shader->num_textures)
      vp870_nir_lower_textures(nir, bindings, key->resources, &calls);

   if (nir->info.num_images) {
      uint32_t image_keys[VP870_MAX_IMAGES];

      memcpy(image_keys, &key->resources[shader->num_textures],
             nir->info.num_images * sizeof(image_keys[0]));
      vp870_nir_lower_images(nir, bindings, image_keys);
   }

   if (request->screen->debug & VP870_DEBUG_NIR)
      nir_print_shader(nir, stderr);

   struct vp870_variant *variant =
      calloc(1, sizeof(*variant) + calls.count * sizeof(void *));

   if (variant) {
      vp870_object_init(&variant->object, destroy_variant);

      if (!vp870_compile_shader(nir, &shader->info, &key->producer,
                                optimises(request->screen), &variant->compiled,
                                request->error) ||
          !load_helpers(request, variant, &calls)) {
         destroy_variant(&variant->object);
         variant = NULL;
      }
   }

   ralloc_free(nir);
   return (struct vp870_object *)variant;
}

struct vp870_variant *
vp870_get_variant(struct vp870_screen *screen, struct vp870_shader *shader,
                  const struct vp870_variant_key *key,
                  struct vp870_diagnostic *error)
{
   struct request request = {screen, shader, .error = error};

   simple_mtx_lock(&shader->lock);
   struct vp870_object *variant =
      vp870_cache_get(&shader->variants, key, vp870_variant_key_size(shader),
                      make_variant, &request);
   simple_mtx_unlock(&shader->lock);

   return (struct vp870_variant *)variant;
}

static void
destroy_fixed_parts(struct vp870_object *object)
{
   struct fixed_parts *parts = (struct fixed_parts *)object;

   vp870_part_finish(&parts->prolog);
   vp870_part_finish(&parts->epilog);
   free(parts);
}

/* Takes over the NIR. There may be no epilog. */
static struct vp870_object *
make_fixed_parts(const struct request *request, enum vp870_stage stage,
                 nir_shader *prolog, nir_shader *epilog)
{
   struct fixed_parts *parts = calloc(1, sizeof(*parts));
   if (!parts) {
      ralloc_free(prolog);
      ralloc_free(epilog);
      return NULL;
   }

   bool compiled = compile_part(request, prolog, stage, &parts->prolog);

   if (epilog)
      compiled &= compile_part(request, epilog, stage, &parts->epilog);

   if (!compiled) {
      destroy_fixed_parts(&parts->object);
      return NULL;
   }

   vp870_object_init(&parts->object, destroy_fixed_parts);
   return &parts->object;
}

static struct vp870_object *
make_vertex_parts(const void *key, void *request)
{
   return make_fixed_parts(request, VP870_STAGE_VERTEX,
                           vp870_build_vertex_prolog(key), NULL);
}

static struct vp870_object *
make_fragment_parts(const void *key, void *request)
{
   return make_fixed_parts(request, VP870_STAGE_FRAGMENT,
                           vp870_build_fragment_prolog(key),
                           vp870_build_fragment_epilog(key));
}

struct vp870_loaded_program *
vp870_load_body(struct vp870_screen *screen, const struct vp870_shader *shader,
                const struct vp870_variant *variant)
{
   const struct request request = {screen};
   const struct vp870_part *body = &variant->compiled.body;
   char name[80];

   name_program(name, sizeof(name), shader->nir, "");
   return load_program(&request, (enum vp870_stage)shader->nir->info.stage,
                       &body, 1, name);
}

static struct vp870_object *
make_program(const void *key, void *data)
{
   const struct request *request = data;
   struct vp870_screen *screen = request->screen;
   const nir_shader *nir = request->shader->nir;
   const enum vp870_stage stage = (enum vp870_stage)nir->info.stage;
   const struct vp870_part *body = &request->variant->compiled.body;
   const bool is_vertex = stage == VP870_STAGE_VERTEX;
   char name[80];

   name_program(name, sizeof(name), nir, "");

   if (!is_vertex && stage != VP870_STAGE_FRAGMENT)
      return (struct vp870_object *)load_program(request, stage, &body, 1,
                                                 name);

   struct fixed_parts *fixed = (struct fixed_parts *)get_shared(
      request, is_vertex ? &screen->vertex_parts : &screen->fragment_parts, key,
      request->key_size, is_vertex ? make_vertex_parts : make_fragment_parts);
   if (!fixed)
      return NULL;

   const struct vp870_part *parts[] = {&fixed->prolog, body, &fixed->epilog};
   struct vp870_loaded_program *program =
      load_program(request, stage, parts, is_vertex ? 2 : 3, name);

   vp870_object_unref(&fixed->object);
   return (struct vp870_object *)program;
}

struct vp870_loaded_program *
vp870_get_program(struct vp870_screen *screen, struct vp870_shader *shader,
                  struct vp870_variant *variant, const void *parts_key,
                  size_t parts_key_size, struct vp870_diagnostic *error)
{
   struct request request = {screen, shader, variant, parts_key_size, error};

   simple_mtx_lock(&shader->lock);
   struct vp870_object *program = vp870_cache_get(
      &variant->programs, parts_key, parts_key_size, make_program, &request);
   simple_mtx_unlock(&shader->lock);

   return (struct vp870_loaded_program *)program;
}
