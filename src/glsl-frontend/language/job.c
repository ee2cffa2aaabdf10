/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A job's arena, and the strings, lists and maps that live in it.
 */

#include "job.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>

/* A sanitizer sees overruns only between separate allocations. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define CHUNK_SIZE 0
#else
#define CHUNK_SIZE 32768
#endif

#define FIRST_LIST_CAPACITY 4

struct gl2_chunk {
   struct gl2_chunk *next;
   size_t used;
   size_t size;
   alignas(void *) char bytes[];
};

struct gl2_map_entry {
   const char *key;
   void *value;
};

bool
gl2_job_run(struct gl2_job *job, void (*work)(void *), void *data)
{
   if (setjmp(job->escape))
      return false;

   work(data);
   return true;
}

void
gl2_job_finish(struct gl2_job *job)
{
   while (job->chunks) {
      struct gl2_chunk *next = job->chunks->next;
      free(job->chunks);
      job->chunks = next;
   }
}

void *
gl2_alloc(struct gl2_job *job, size_t size)
{
   struct gl2_chunk *chunk = job->chunks;
   size = (size + sizeof(void *) - 1) & ~(sizeof(void *) - 1);

   if (!chunk || chunk->size - chunk->used < size) {
      size_t chunk_size = size > CHUNK_SIZE ? size : CHUNK_SIZE;
      chunk = calloc(1, sizeof(*chunk) + chunk_size);
      if (!chunk) {
         job->out_of_memory = true;
         longjmp(job->escape, 1);
      }
      chunk->size = chunk_size;
      chunk->next = job->chunks;
      job->chunks = chunk;
   }

   chunk->used += size;
   return chunk->bytes + chunk->used - size;
}

char *
gl2_copy_string(struct gl2_job *job, const char *chars, size_t length)
{
   return memcpy(gl2_alloc(job, length + 1), chars, length);
}

/* A list's capacity is implied: it is full when its count is a power of two. */
void *
gl2_grow(struct gl2_job *job, void *items, unsigned count, size_t size)
{
   if (!items)
      return gl2_alloc(job, FIRST_LIST_CAPACITY * size);
   if (count < FIRST_LIST_CAPACITY || (count & (count - 1)))
      return items;
   return memcpy(gl2_alloc(job, size * count * 2), items, size * count);
}

static char *
extend(struct gl2_job *job, struct gl2_text *text, size_t length)
{
   if (text->length + length >= text->capacity) {
      size_t capacity = text->length * 2 + length + 1;
      text->chars =
         memcpy(gl2_alloc(job, capacity), gl2_string(text), text->length);
      text->capacity = capacity;
   }

   text->length += length;
   text->chars[text->length] = '\0';
   return text->chars + text->length - length;
}

void
gl2_append(struct gl2_job *job, struct gl2_text *text, const char *chars,
           size_t length)
{
   memcpy(extend(job, text, length), chars, length);
}

void
gl2_vprint(struct gl2_job *job, struct gl2_text *text, const char *format,
           va_list arguments)
{
   va_list copy;
   va_copy(copy, arguments);
   int length = vsnprintf(NULL, 0, format, copy);
   va_end(copy);

   vsnprintf(extend(job, text, length), length + 1, format, arguments);
}

void
gl2_print(struct gl2_job *job, struct gl2_text *text, const char *format, ...)
{
   va_list arguments;
   va_start(arguments, format);
   gl2_vprint(job, text, format, arguments);
   va_end(arguments);
}

char *
gl2_format(struct gl2_job *job, const char *format, ...)
{
   struct gl2_text text = {0};
   va_list arguments;
   va_start(arguments, format);
   gl2_vprint(job, &text, format, arguments);
   va_end(arguments);
   return text.chars;
}

bool
gl2_word_in(const char *word, const char *list)
{
   size_t length = strlen(word);
   if (length == 0)
      return false;

   for (const char *at = strstr(list + 1, word); at;
        at = strstr(at + 1, word)) {
      if (at[-1] == ' ' && at[length] == ' ')
         return true;
   }
   return false;
}

static struct gl2_map_entry *
find_entry(const struct gl2_map *map, const char *key)
{
   uint32_t hash = 2166136261u;
   for (const char *c = key; *c; c++)
      hash = (hash ^ (uint8_t)*c) * 16777619u;

   for (;; hash++) {
      struct gl2_map_entry *entry = &map->entries[hash & (map->capacity - 1)];
      if (!entry->key || gl2_same(entry->key, key))
         return entry;
   }
}

void *
gl2_map_get(const struct gl2_map *map, const char *key)
{
   return map->capacity ? find_entry(map, key)->value : NULL;
}

void
gl2_map_set(struct gl2_job *job, struct gl2_map *map, const char *key,
            void *value)
{
   if (map->count * 2 >= map->capacity) {
      struct gl2_map old = *map;
      map->capacity = old.capacity ? old.capacity * 2 : 16;
      map->entries = gl2_alloc(job, map->capacity * sizeof(*map->entries));
      for (unsigned i = 0; i < old.capacity; i++) {
         if (old.entries[i].key)
            *find_entry(map, old.entries[i].key) = old.entries[i];
      }
   }

   struct gl2_map_entry *entry = find_entry(map, key);
   map->count += !entry->key;
   *entry = (struct gl2_map_entry){key, value};
}
