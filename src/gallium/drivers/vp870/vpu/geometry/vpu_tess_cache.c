/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A worker's cache in front of Mesa's tessellator. */

#include "vpu/geometry/vpu_tess_cache.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "compiler/shader_enums.h"
#include "tessellator/p_tessellator.h"
#include "util/hash_table.h"
#include "vpu/vpu_memory.h"

#define NUM_SLOTS   256
#define CACHE_BYTES (4 * 1024 * 1024)
#define MAX_LEVEL   64.0f

struct mode {
   uint8_t domain, spacing, ccw, point_mode;
};

struct key {
   struct mode mode;
   struct pipe_tessellation_factors levels;
};

struct slot {
   struct key key;
   struct vpu_tess_pattern pattern;
   struct vpu_buffer memory;
};

struct vpu_tess_cache {
   struct pipe_tessellator *tessellator;
   struct mode mode; /* the tessellator's */
   size_t bytes;
   struct slot slots[NUM_SLOTS];
};

static void
empty(struct vpu_tess_cache *cache)
{
   for (unsigned i = 0; i < NUM_SLOTS; i++)
      vpu_buffer_finish(&cache->slots[i].memory);
   cache->bytes = 0;
}

void
vpu_tess_cache_destroy(struct vpu_tess_cache *cache)
{
   if (!cache)
      return;

   if (cache->tessellator)
      p_tess_destroy(cache->tessellator);
   empty(cache);
   free(cache);
}

/* Levels that give the same pattern become equal. */
static float
canonical_level(float level, enum vp870_tess_spacing spacing)
{
   if (!(level > 0))
      return 0;

   level = CLAMP(level, 1.0f, MAX_LEVEL);
   return spacing == VP870_TESS_EQUAL ? ceilf(level) : level;
}

static struct key
make_key(const struct vp870_tess_state *state, const float levels[6])
{
   static const uint8_t counts[][2] = {
      [VP870_TESS_TRIANGLES] = {3, 1},
      [VP870_TESS_QUADS] = {4, 2},
      [VP870_TESS_ISOLINES] = {2, 0},
   };
   struct key key = {
      .mode = {state->domain, state->spacing, state->ccw, state->point_mode},
   };

   for (unsigned i = 0; i < counts[state->domain][0]; i++)
      key.levels.outer_tf[i] = canonical_level(levels[i], state->spacing);
   for (unsigned i = 0; i < counts[state->domain][1]; i++)
      key.levels.inner_tf[i] = canonical_level(levels[4 + i], state->spacing);
   return key;
}

static void
set_mode(struct vpu_tess_cache *cache, struct mode mode)
{
   static const enum mesa_prim domains[] = {
      [VP870_TESS_TRIANGLES] = MESA_PRIM_TRIANGLES,
      [VP870_TESS_QUADS] = MESA_PRIM_QUADS,
      [VP870_TESS_ISOLINES] = MESA_PRIM_LINES,
   };
   static const enum pipe_tess_spacing spacings[] = {
      [VP870_TESS_EQUAL] = PIPE_TESS_SPACING_EQUAL,
      [VP870_TESS_FRACTIONAL_ODD] = PIPE_TESS_SPACING_FRACTIONAL_ODD,
      [VP870_TESS_FRACTIONAL_EVEN] = PIPE_TESS_SPACING_FRACTIONAL_EVEN,
   };

   if (cache->tessellator) {
      if (!memcmp(&cache->mode, &mode, sizeof(mode)))
         return;
      p_tess_destroy(cache->tessellator);
   }

   /* The tessellator's domain is the mirror image of OpenGL's. */
   bool clockwise = mode.ccw;

   cache->mode = mode;
   cache->tessellator = p_tess_init(
      domains[mode.domain], spacings[mode.spacing], clockwise, mode.point_mode);
}

static bool
fill_slot(struct vpu_tess_cache *cache, struct slot *slot,
          const struct key *key)
{
   struct pipe_tessellator_data data;

   set_mode(cache, key->mode);
   p_tessellate(cache->tessellator, &key->levels, &data);

   if (cache->bytes > CACHE_BYTES)
      empty(cache);

   size_t points = data.num_domain_points, old_size = slot->memory.size;
   float *words = vpu_buffer_reserve(
      &slot->memory, (2 * points + data.num_indices) * sizeof(*words));
   if (!words)
      return false;

   cache->bytes += slot->memory.size - old_size;
   slot->key = *key;
   slot->pattern = (struct vpu_tess_pattern){
      .num_points = points,
      .num_corners = data.num_indices,
      .u = memcpy(words, data.domain_points_u, points * sizeof(*words)),
      .v =
         memcpy(words + points, data.domain_points_v, points * sizeof(*words)),
      .corners = memcpy(words + 2 * points, data.indices,
                        data.num_indices * sizeof(*data.indices)),
   };
   return true;
}

const struct vpu_tess_pattern *
vpu_tess_pattern(struct vpu_tess_cache **cache,
                 const struct vp870_tess_state *state, const float levels[6])
{
   if (!*cache && !(*cache = calloc(1, sizeof(**cache))))
      return NULL;

   struct key key = make_key(state, levels);
   struct slot *slot =
      &(*cache)->slots[_mesa_hash_data(&key, sizeof(key)) % NUM_SLOTS];

   if (slot->memory.data && !memcmp(&slot->key, &key, sizeof(key)))
      return &slot->pattern;
   return fill_slot(*cache, slot, &key) ? &slot->pattern : NULL;
}
