/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_cache.h"

#include "util/hash_table.h"
#include "vp870_locks.h"

/* A full cache starts again. Real programs stay far below this. */
#define MAX_ENTRIES 1024

struct entry {
   struct vp870_object *object;
   const void *key;
   size_t key_size;
};

static uint32_t
hash_entry(const void *pointer)
{
   const struct entry *entry = pointer;

   return _mesa_hash_data(entry->key, entry->key_size);
}

static bool
entries_equal(const void *a, const void *b)
{
   const struct entry *x = a, *y = b;

   return x->key_size == y->key_size && !memcmp(x->key, y->key, x->key_size);
}

static void
free_entry(struct set_entry *slot)
{
   struct entry *entry = (struct entry *)slot->key;

   vp870_object_unref(entry->object);
   free(entry);
}

void
vp870_cache_clear(struct vp870_cache *cache)
{
   _mesa_set_destroy(cache->entries, free_entry);
   cache->entries = NULL;
}

/* Failing to remember an object costs only time. */
static void
remember(struct vp870_cache *cache, const struct entry *probe,
         struct vp870_object *object)
{
   if (cache->entries && cache->entries->entries >= MAX_ENTRIES)
      vp870_cache_clear(cache);
   if (!cache->entries)
      cache->entries = _mesa_set_create(NULL, hash_entry, entries_equal);
   if (!cache->entries)
      return;

   struct entry *entry = malloc(sizeof(*entry) + probe->key_size);
   if (!entry)
      return;

   memcpy(entry + 1, probe->key, probe->key_size);
   *entry = (struct entry){object, entry + 1, probe->key_size};

   if (_mesa_set_add(cache->entries, entry))
      vp870_object_ref(object);
   else
      free(entry);
}

struct vp870_object *
vp870_cache_get(struct vp870_cache *cache, const void *key, size_t key_size,
                vp870_cache_maker make, void *data)
{
   const struct entry probe = {.key = key, .key_size = key_size};
   const struct set_entry *slot =
      cache->entries ? _mesa_set_search(cache->entries, &probe) : NULL;

   if (slot) {
      const struct entry *entry = slot->key;

      vp870_object_ref(entry->object);
      return entry->object;
   }

   vp870_begin_compiling();
   struct vp870_object *object = make(key, data);
   vp870_end_compiling();

   if (object)
      remember(cache, &probe, object);

   return object;
}
