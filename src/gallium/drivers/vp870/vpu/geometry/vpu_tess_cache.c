/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A worker's cache in front of Mesa's tessellator. */

#include "vpu/geometry/vpu_tess_cache.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "util/hash_table.h"
#include "vpu/geometry/vpu_tessellator.h"
#include "vpu/vpu_memory.h"

#define NUM_SLOTS   256
#define CACHE_BYTES (4 * 1024 * 1024)
#define MAX_LEVEL   64.0f

struct slot {
   struct vpu_tess_request key;
   struct vpu_tess_pattern pattern;
   struct vpu_buffer memory;
};

struct vpu_tess_cache {
   struct vpu_tessellator *tessellator;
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

   vpu_tessellator_destroy(cache->tessellator);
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

static struct vpu_tess_request
make_key(const struct vp870_tess_state *state, const float levels[6])
{
   static const uint8_t counts[][2] = {
      [VP870_TESS_TRIANGLES] = {3, 1},
      [VP870_TESS_QUADS] = {4, 2},
      [VP870_TESS_ISOLINES] = {2, 0},
   };
   struct vpu_tess_request key = {state->domain, state->spacing, state->ccw,
                                  state->point_mode};

   for (unsigned i = 0; i < counts[state->domain][0]; i++)
      key.outer[i] = canonical_level(levels[i], state->spacing);
   for (unsigned i = 0; i < counts[state->domain][1]; i++)
      key.inner[i] = canonical_level(levels[4 + i], state->spacing);
   return key;
}

static bool
fill_slot(struct vpu_tess_cache *cache, struct slot *slot,
          const struct vpu_tess_request *key)
{
   if (!cache->tessellator && !(cache->tessellator = vpu_tessellator_create()))
      return false;

   const struct vpu_tess_result data = vpu_tessellate(cache->tessellator, key);

   if (cache->bytes > CACHE_BYTES)
      empty(cache);

   size_t points = data.num_points, old_size = slot->memory.size;
   float *words = vpu_buffer_reserve(
      &slot->memory, (2 * points + data.num_corners) * sizeof(*words));
   if (!words)
      return false;

   for (size_t i = 0; i < points; i++) {
      words[i] = data.uv[2 * i];
      words[points + i] = data.uv[2 * i + 1];
   }

   cache->bytes += slot->memory.size - old_size;
   slot->key = *key;
   slot->pattern = (struct vpu_tess_pattern){
      .num_points = points,
      .num_corners = data.num_corners,
      .u = words,
      .v = words + points,
      .corners = memcpy(words + 2 * points, data.corners,
                        data.num_corners * sizeof(*data.corners)),
   };
   return true;
}

const struct vpu_tess_pattern *
vpu_tess_pattern(struct vpu_tess_cache **cache,
                 const struct vp870_tess_state *state, const float levels[6])
{
   if (!*cache && !(*cache = calloc(1, sizeof(**cache))))
      return NULL;

   struct vpu_tess_request key = make_key(state, levels);
   struct slot *slot =
      &(*cache)->slots[_mesa_hash_data(&key, sizeof(key)) % NUM_SLOTS];

   if (slot->memory.data && !memcmp(&slot->key, &key, sizeof(key)))
      return &slot->pattern;
   return fill_slot(*cache, slot, &key) ? &slot->pattern : NULL;
}
