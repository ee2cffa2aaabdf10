/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The memory, log and way out that every step of a translation shares.
 *
 * All memory belongs to the job and is freed with it, so the first error can
 * leave by longjmp from any depth.
 */

#ifndef GL2_JOB_H
#define GL2_JOB_H

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "translate.h"

#define GL2_PRINTF(f, a) __attribute__((format(printf, f, a)))
#define GL2_COUNT(array) (sizeof(array) / sizeof((array)[0]))

struct gl2_text {
   char *chars;
   size_t length;
   size_t capacity;
};

struct gl2_job {
   struct gl2_chunk *chunks;
   struct gl2_text log;
   unsigned warnings;
   bool out_of_memory;
   jmp_buf escape;
};

/* A shader's text as UTF-8 with LF line ends. */
struct gl2_source {
   const char *name;
   const char *text;
   size_t length;
};

struct gl2_place {
   const struct gl2_source *source;
   uint32_t offset;
};

/* Runs work(data), and returns false if it ended in gl2_error. */
bool gl2_job_run(struct gl2_job *job, void (*work)(void *), void *data);
void gl2_job_finish(struct gl2_job *job);

void *gl2_alloc(struct gl2_job *job, size_t size);
char *gl2_copy_string(struct gl2_job *job, const char *chars, size_t length);
char *gl2_format(struct gl2_job *job, const char *format, ...) GL2_PRINTF(2, 3);

#define GL2_NEW(job, type) ((type *)gl2_alloc(job, sizeof(type)))

#define GL2_LIST(type)                                                         \
   struct {                                                                    \
      type *items;                                                             \
      unsigned count;                                                          \
   }

void *gl2_grow(struct gl2_job *job, void *items, unsigned count, size_t size);

#define GL2_PUSH(job, list, item)                                              \
   do {                                                                        \
      (list).items = (__typeof__((list).items))gl2_grow(                       \
         job, (void *)(list).items, (list).count,                              \
         sizeof(__typeof__(*(list).items)));                                   \
      (list).items[(list).count] = (item);                                     \
      (list).count++;                                                          \
   } while (0)

void gl2_append(struct gl2_job *job, struct gl2_text *text, const char *chars,
                size_t length);
void gl2_vprint(struct gl2_job *job, struct gl2_text *text, const char *format,
                va_list arguments) GL2_PRINTF(3, 0);
void gl2_print(struct gl2_job *job, struct gl2_text *text, const char *format,
               ...) GL2_PRINTF(3, 4);

static inline const char *
gl2_string(const struct gl2_text *text)
{
   return text->chars ? text->chars : "";
}

static inline bool
gl2_same(const char *a, const char *b)
{
   return strcmp(a, b) == 0;
}

static inline bool
gl2_starts_with(const char *string, const char *prefix)
{
   return strncmp(string, prefix, strlen(prefix)) == 0;
}

/* Whether word is in a list whose words each have a space on both sides. */
bool gl2_word_in(const char *word, const char *list);

struct gl2_map {
   struct gl2_map_entry *entries;
   unsigned count;
   unsigned capacity;
};

void *gl2_map_get(const struct gl2_map *map, const char *key);
void gl2_map_set(struct gl2_job *job, struct gl2_map *map, const char *key,
                 void *value);

_Noreturn void gl2_error(struct gl2_job *job, struct gl2_place place,
                         const char *format, ...) GL2_PRINTF(3, 4);
void gl2_warning(struct gl2_job *job, struct gl2_place place,
                 const char *format, ...) GL2_PRINTF(3, 4);

#endif
