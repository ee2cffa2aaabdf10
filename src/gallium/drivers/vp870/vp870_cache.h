/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A bounded map from byte strings to objects. The caller does the locking. */

#pragma once

#include "util/set.h"
#include "vp870_object.h"

/* Empty when zero. */
struct vp870_cache {
   struct set *entries;
};

/* Both return a new reference, or NULL. */
typedef struct vp870_object *(*vp870_cache_maker)(const void *key, void *data);

struct vp870_object *vp870_cache_get(struct vp870_cache *cache, const void *key,
                                     size_t key_size, vp870_cache_maker make,
                                     void *data);

void vp870_cache_clear(struct vp870_cache *cache);
