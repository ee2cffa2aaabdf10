/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A submission is stored by value, with its state and new programs, after the
 * bytes in which its memory differs from what a replay holds by then. What the
 * VPU writes is never stored: a replay has to compute it.
 */

#include "vpu/capture/vp870_recorder.h"

#include <errno.h>

#include "util/blob.h"
#include "util/hash_table.h"
#include "vpu/capture/vp870_address_space.h"
#include "vpu/capture/vp870_capture_file.h"
#include "vpu/capture/vp870_references.h"
#include "vpu/exec/vp870_program.h"

#define COMPARED_BYTES     256
#define MEMORY_CHUNK_BYTES (8u << 20)

struct range {
   uint64_t start, end;
   bool is_written;
};

struct known_program {
   uint32_t id;
   uint64_t checked_in; /* handles are reused between submissions */
   bool stores;
   char *name;
   struct vp870_binary *binary;
};

struct known_block {
   const struct vp870_struct *type;
   uint32_t count, id;
};

struct vp870_recorder {
   FILE *file;
   int error;
   struct vp870_address_space replayed;
   struct hash_table *programs;
   uint32_t num_programs;
   uint64_t num_submissions;

   /* Of the submission in hand. */
   struct hash_table *blocks;
   struct util_dynarray ranges;
   struct blob items;
   uint32_t num_items;
   bool programs_store;
};

static void *
allocated(struct vp870_recorder *r, void *memory)
{
   if (!memory)
      r->error = ENOMEM;
   return memory;
}

/* Empties the payload. */
static void
write_chunk(struct vp870_recorder *r, enum vp870_chunk_kind kind,
            struct blob *payload)
{
   if (payload->out_of_memory)
      r->error = ENOMEM;
   if (!r->error && payload->size &&
       !vp870_capture_write_chunk(r->file, kind, payload->data, payload->size))
      r->error = errno;

   blob_finish(payload);
   blob_init(payload);
}

/* Unlike blob_write_uint32(), this adds no padding. */
static void
put_word(struct blob *blob, uint32_t word)
{
   blob_write_bytes(blob, &word, sizeof(word));
}

static void
record_program(struct vp870_recorder *r, struct known_program *known,
               const struct vp870_program *program)
{
   const size_t size = vp870_binary_size(program->binary);
   struct blob payload;

   blob_init(&payload);
   blob_write_string(&payload, program->name);
   blob_write_bytes(&payload, program->binary, size);
   write_chunk(r, VP870_CHUNK_PROGRAM, &payload);

   ralloc_free(known->name);
   ralloc_free(known->binary);
   *known = (struct known_program){
      .id = ++r->num_programs,
      .name = allocated(r, ralloc_strdup(known, program->name)),
      .binary = allocated(r, ralloc_memdup(known, program->binary, size)),
      .stores = program->info.stores_to_bound,
   };
}

static uint32_t
program_id(struct vp870_recorder *r, const struct vp870_program *program)
{
   struct hash_entry *entry = _mesa_hash_table_search(r->programs, program);
   struct known_program *known =
      entry ? entry->data : rzalloc(r, struct known_program);

   if (!allocated(r, known) || r->error)
      return 0;
   if (!entry)
      allocated(r, _mesa_hash_table_insert(r->programs, program, known));

   if (known->checked_in != r->num_submissions &&
       (!entry || strcmp(known->name, program->name) != 0 ||
        known->binary->num_words != program->binary->num_words ||
        memcmp(known->binary, program->binary,
               vp870_binary_size(known->binary)) != 0))
      record_program(r, known, program);

   known->checked_in = r->num_submissions;
   r->programs_store |= known->stores;
   return known->id;
}

static uint32_t record_item(struct vp870_recorder *r,
                            const struct vp870_struct *type, const void *data,
                            uint32_t count);

static uint32_t
block_id(struct vp870_recorder *r, const struct vp870_struct *type,
         const void *data, uint32_t count)
{
   struct hash_entry *entry = _mesa_hash_table_search(r->blocks, data);
   struct known_block *known = entry ? entry->data : NULL;

   if (known && known->type == type && known->count == count)
      return known->id;

   known = allocated(r, ralloc(r->blocks, struct known_block));
   if (!known || !count)
      return 0;

   *known =
      (struct known_block){type, count, record_item(r, type, data, count)};
   allocated(r, _mesa_hash_table_insert(r->blocks, data, known));
   return known->id;
}

static size_t
begin_sized(struct blob *out)
{
   put_word(out, 0);
   return out->size;
}

static void
end_sized(struct blob *out, size_t start)
{
   const uint32_t size = out->size - start;

   blob_overwrite_bytes(out, start - sizeof(size), &size, sizeof(size));
}

static void
put_structure(struct vp870_recorder *r, struct blob *out,
              const struct vp870_struct *type, const char *data)
{
   const size_t structure = begin_sized(out);

   for (const struct vp870_field *field = type->fields; field->name; field++) {
      const char *bytes = data + field->offset;
      size_t used = field->size;

      while (used && !bytes[used - 1])
         used--;
      if (!used)
         continue;

      put_word(out, field->tag);

      const size_t value = begin_sized(out);

      for (size_t i = 0; i * field->element_size < used; i++) {
         const char *element = bytes + i * field->element_size;

         if (field->kind == VP870_FIELD_STRUCT) {
            put_structure(r, out, field->type, element);
         } else if (field->kind == VP870_FIELD_BLOCK ||
                    field->kind == VP870_FIELD_PROGRAM) {
            const void *target = vp870_pointer(vp870_field_get(field, data, i));
            const uint32_t count =
               vp870_field_or_one(type, data, field->count_field);

            put_word(out, !target ? 0
                          : field->type
                             ? block_id(r, field->type, target, count)
                             : program_id(r, target));
         } else {
            blob_write_bytes(out, element, field->element_size);
         }
      }

      end_sized(out, value);
   }

   end_sized(out, structure);
}

static void
add_range(const struct vp870_reference *reference, void *data)
{
   struct vp870_recorder *r = data;
   if (!*reference->address)
      return;

   struct range *range =
      allocated(r, util_dynarray_grow(&r->ranges, struct range, 1));

   if (range)
      *range =
         (struct range){reference->start, reference->start + reference->size,
                        reference->is_written};
}

/* The blocks that an item points to are stored before it. */
static uint32_t
record_item(struct vp870_recorder *r, const struct vp870_struct *type,
            const void *data, uint32_t count)
{
   struct blob item;

   blob_init(&item);
   put_word(&item, type->tag);
   put_word(&item, count);

   for (size_t i = 0; i < count; i++) {
      char *element = (char *)data + i * type->size;

      put_structure(r, &item, type, element);
      vp870_visit_references(type, element, add_range, r);
   }

   if (allocated(r, item.out_of_memory ? NULL : item.data))
      blob_write_bytes(&r->items, item.data, item.size);

   blob_finish(&item);
   return ++r->num_items;
}

static int
compare_ranges(const void *a, const void *b)
{
   const struct range *x = a, *y = b;

   return (x->start > y->start) - (x->start < y->start);
}

static void
record_changes(struct vp870_recorder *r, struct blob *out, uint64_t address,
               uint64_t size)
{
   const uint8_t *live = vp870_pointer(address);
   uint8_t *held =
      allocated(r, vp870_address_space_map(&r->replayed, address, size));

   for (uint64_t start = 0; held && start < size;) {
      uint64_t end = start;

      while (end < size && end - start < MEMORY_CHUNK_BYTES &&
             memcmp(live + end, held + end, MIN2(COMPARED_BYTES, size - end)) !=
                0)
         end = MIN2(end + COMPARED_BYTES, size);

      if (end == start) {
         start += COMPARED_BYTES;
         continue;
      }

      memcpy(held + start, live + start, end - start);
      blob_write_bytes(out, &(uint64_t){address + start}, sizeof(uint64_t));
      put_word(out, end - start);
      blob_write_bytes(out, held + start, end - start);
      if (out->size >= MEMORY_CHUNK_BYTES)
         write_chunk(r, VP870_CHUNK_MEMORY, out);

      start = end;
   }
}

/* Visits each byte of the ranges once. With no blob, it only takes note. */
static void
update_memory(struct vp870_recorder *r, struct blob *out)
{
   uint64_t done = 0;

   util_dynarray_foreach (&r->ranges, struct range, range) {
      const uint64_t start = MAX2(range->start, done);

      if (start >= range->end ||
          !(out || range->is_written || r->programs_store))
         continue;

      done = range->end;
      if (out) {
         record_changes(r, out, start, done - start);
      } else {
         uint8_t *held = allocated(
            r, vp870_address_space_map(&r->replayed, start, done - start));

         if (held)
            memcpy(held, vp870_pointer(start), done - start);
      }
   }
}

bool
vp870_recorder_begin(struct vp870_recorder *r, const void *packets, size_t size)
{
   r->num_submissions++;
   r->num_items = 0;
   r->programs_store = false;
   util_dynarray_clear(&r->ranges);
   r->blocks = allocated(r, _mesa_pointer_hash_table_create(r));

   for (size_t at = 0; !r->error && at < size;) {
      const struct vp870_packet_header *packet =
         (const void *)((const char *)packets + at);
      const struct vp870_struct *type = vp870_packet_schema(packet->type);

      if (type && packet->size >= type->size)
         record_item(r, type, packet, 1);
      else
         r->error = EINVAL;

      at += packet->size;
   }

   ralloc_free(r->blocks);

   if (r->ranges.size) {
      qsort(r->ranges.data, r->ranges.size / sizeof(struct range),
            sizeof(struct range), compare_ranges);
   }

   struct blob changes;

   blob_init(&changes);
   update_memory(r, &changes);
   write_chunk(r, VP870_CHUNK_MEMORY, &changes);
   write_chunk(r, VP870_CHUNK_SUBMISSION, &r->items);

   /* The work may be what crashes the process. */
   if (!r->error && fflush(r->file))
      r->error = errno;

   errno = r->error;
   return !r->error;
}

void
vp870_recorder_end(struct vp870_recorder *r)
{
   update_memory(r, NULL);
}

struct vp870_recorder *
vp870_recorder_create(FILE *file, uint32_t first_frame)
{
   if (!vp870_capture_write_header(file, first_frame))
      return NULL;

   struct vp870_recorder *r = rzalloc(NULL, struct vp870_recorder);
   if (!r)
      return NULL;

   r->file = file;
   r->replayed.max_bytes = UINT64_MAX;
   r->programs = allocated(r, _mesa_pointer_hash_table_create(r));
   util_dynarray_init(&r->ranges, r);
   blob_init(&r->items);
   return r;
}

void
vp870_recorder_destroy(struct vp870_recorder *r)
{
   if (r) {
      vp870_address_space_finish(&r->replayed);
      ralloc_free(r);
   }
}
