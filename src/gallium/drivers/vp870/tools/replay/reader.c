/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The inverse of vp870_recorder.c. */

#include "tools/replay/reader.h"

#include <errno.h>

#include "util/blob.h"
#include "util/compress.h"
#include "vpu/capture/vp870_capture_file.h"
#include "vpu/capture/vp870_references.h"

/* Zero fields take no room in a file, so a few bytes can ask for many. */
#define MAX_SUBMISSION_BYTES VP870_CHUNK_MAX_BYTES

static bool
damaged(struct reader *r, const char *what)
{
   return vp870_diagnose(&r->error, "the capture is damaged: %s", what);
}

static bool
too_new(struct reader *r, const char *what)
{
   return vp870_diagnose(
      &r->error, "the capture has %s that this version does not know", what);
}

static bool
no_memory(struct reader *r)
{
   return vp870_diagnose(&r->error,
                         "the capture needs more memory than there is");
}

static bool
read_bytes(struct reader *r, void *data, size_t size, bool may_be_end)
{
   const size_t got = fread(data, 1, size, r->file);

   if (ferror(r->file))
      return vp870_diagnose(&r->error, "%s", strerror(errno));

   r->is_cut_off = got < size && (got || !may_be_end);
   return got == size;
}

bool
reader_start(struct reader *r)
{
   struct vp870_capture_header header;

   if (!read_bytes(r, &header, sizeof(header), false) && r->error.text[0])
      return false;
   if (r->is_cut_off ||
       memcmp(header.magic, VP870_CAPTURE_MAGIC, sizeof(header.magic)) != 0)
      return vp870_diagnose(&r->error, "not a vp870 capture");

   if (header.checksum !=
       vp870_capture_checksum(&header,
                              offsetof(struct vp870_capture_header, checksum)))
      return damaged(r, "its header has the wrong checksum");

   if (header.version != VP870_CAPTURE_VERSION) {
      return vp870_diagnose(&r->error,
                            "capture version %u, but only %u is known",
                            header.version, VP870_CAPTURE_VERSION);
   }

   r->first_frame = header.first_frame;
   return header.codec == VP870_CAPTURE_CODEC || too_new(r, "a compression");
}

static uint32_t
take_word(struct blob_reader *in)
{
   uint32_t word = 0;

   blob_copy_bytes(in, &word, sizeof(word));
   return word;
}

static size_t
bytes_left(const struct blob_reader *in)
{
   return in->overrun ? 0 : in->end - in->current;
}

static struct blob_reader
take_sized(struct blob_reader *in)
{
   const uint32_t size = take_word(in);
   const void *bytes = blob_read_bytes(in, size);
   struct blob_reader part;

   blob_reader_init(&part, bytes ? bytes : "", bytes ? size : 0);
   return part;
}

static bool
read_program(struct reader *r, struct blob_reader *in)
{
   const char *name = blob_read_string(in);
   const size_t size = bytes_left(in);
   struct vp870_binary *binary = malloc(MAX2(size, 1));
   struct vp870_program *program = NULL;
   struct vp870_diagnostic cause = {"out of memory"};

   if (binary) {
      blob_copy_bytes(in, binary, size);
      if (vp870_validate(binary, size, &cause))
         program = vp870_program_create(r->executor, binary, name, &cause);
   }

   free(binary);
   if (!program)
      return damaged(r, cause.text);

   util_dynarray_append(&r->programs, struct vp870_program *, program);
   return true;
}

static bool
read_memory(struct reader *r, struct blob_reader *in)
{
   while (bytes_left(in)) {
      uint64_t address = 0;

      blob_copy_bytes(in, &address, sizeof(address));

      const struct blob_reader run = take_sized(in);
      if (in->overrun)
         return damaged(r, "a run of memory is incomplete");

      uint8_t *to =
         vp870_address_space_map(r->memory, address, bytes_left(&run));
      if (!to)
         return no_memory(r);

      memcpy(to, run.data, bytes_left(&run));
   }

   return true;
}

static bool read_structure(struct reader *r, struct blob_reader *in,
                           const struct vp870_struct *type, char *data);

/* A block stays a number until its structure, and so its count, is known. */
static bool
read_field(struct reader *r, struct blob_reader *in,
           const struct vp870_field *field, char *bytes)
{
   for (size_t at = 0; bytes_left(in); at += field->element_size) {
      if (at == field->size)
         return too_new(r, "a longer array");

      if (field->kind == VP870_FIELD_STRUCT) {
         if (!read_structure(r, in, field->type, bytes + at))
            return false;
      } else if (field->kind == VP870_FIELD_BLOCK ||
                 field->kind == VP870_FIELD_PROGRAM) {
         memcpy(bytes + at, &(uint64_t){take_word(in)}, sizeof(uint64_t));
      } else {
         blob_copy_bytes(in, bytes + at,
                         MIN2(field->element_size, bytes_left(in)));
      }
   }

   return !in->overrun || damaged(r, "a field is incomplete");
}

static bool
resolve_field(struct reader *r, const struct vp870_struct *type,
              const struct vp870_field *field, char *data)
{
   const uint64_t count = vp870_field_or_one(type, data, field->count_field);
   const struct item *items = r->items.data;
   void *const *programs = r->programs.data;
   uint64_t *values = (uint64_t *)(data + field->offset);

   for (unsigned i = 0; i < vp870_field_length(field); i++) {
      const uint64_t id = values[i];

      if (!id) {
         if (field->count_field && count)
            return damaged(r, "an array of state is missing");
      } else if (field->kind == VP870_FIELD_PROGRAM) {
         if (id > util_dynarray_num_elements(&r->programs, void *))
            return damaged(r, "a program is missing");
         values[i] = vp870_address(programs[id - 1]);
      } else {
         if (id > util_dynarray_num_elements(&r->items, struct item) ||
             items[id - 1].type != field->type || items[id - 1].count < count)
            return damaged(r, "a block of state is missing");
         values[i] = vp870_address(items[id - 1].data);
      }
   }

   return true;
}

static bool
read_structure(struct reader *r, struct blob_reader *outer,
               const struct vp870_struct *type, char *data)
{
   struct blob_reader in = take_sized(outer);

   memset(data, 0, type->size);

   while (bytes_left(&in)) {
      const uint32_t tag = take_word(&in);
      struct blob_reader value = take_sized(&in);
      const struct vp870_field *field = type->fields;

      while (field->name && field->tag != tag)
         field++;

      if (!field->name && !in.overrun)
         return too_new(r, "a field");
      if (!read_field(r, &value, field, data + field->offset))
         return false;
   }

   if (in.overrun || outer->overrun)
      return damaged(r, "a structure is incomplete");
   if (type == &vp870_descriptor_schema &&
       ((struct vp870_descriptor *)data)->size > VP870_DESCRIPTOR_MAX_SIZE)
      return damaged(r, "a descriptor is too big");

   for (const struct vp870_field *field = type->fields; field->name; field++) {
      if ((field->kind == VP870_FIELD_BLOCK ||
           field->kind == VP870_FIELD_PROGRAM) &&
          !resolve_field(r, type, field, data))
         return false;
   }

   return true;
}

static bool
read_item(struct reader *r, struct blob_reader *in)
{
   const uint32_t tag = take_word(in), count = take_word(in);
   const struct vp870_struct *const *type = vp870_structs;

   while (*type && (*type)->tag != tag)
      type++;

   if (!count || count > bytes_left(in) / 4)
      return damaged(r, "an item is incomplete");
   if (!*type)
      return too_new(r, "a packet or state");

   const uint64_t size = (uint64_t)count * (*type)->size;
   if (size > MAX_SUBMISSION_BYTES - r->submission_bytes)
      return damaged(r, "a submission is too big");

   const struct item item = {*type, count, ralloc_size(r->submission, size)};
   if (!item.data)
      return no_memory(r);

   for (size_t i = 0; i < count; i++) {
      if (!read_structure(r, in, item.type, item.data + i * item.type->size))
         return false;
   }

   if (item.type->packet_type >= 0) {
      *(struct vp870_packet_header *)item.data =
         (struct vp870_packet_header){item.type->packet_type, item.type->size};
   }

   r->submission_bytes += size;
   util_dynarray_append(&r->items, struct item, item);
   return true;
}

static bool
read_payload(struct reader *r, const struct vp870_chunk_header *header,
             const uint8_t *stored, uint8_t *payload)
{
   struct blob_reader in;

   if (header->stored_checksum !=
       vp870_capture_checksum(stored, header->stored_size))
      return damaged(r, "a chunk has the wrong checksum");
   if (header->kind == VP870_CHUNK_MEMORY && !r->memory)
      return true;
   if (!util_compress_inflate(stored, header->stored_size, payload,
                              header->size))
      return damaged(r, "a chunk does not decompress");

   blob_reader_init(&in, payload, header->size);

   switch (header->kind) {
   case VP870_CHUNK_PROGRAM:
      return read_program(r, &in);
   case VP870_CHUNK_MEMORY:
      return read_memory(r, &in);
   case VP870_CHUNK_SUBMISSION:
      while (bytes_left(&in)) {
         if (!read_item(r, &in))
            return false;
      }
      return true;
   default:
      return too_new(r, "a kind of chunk");
   }
}

static bool
read_chunk(struct reader *r, struct vp870_chunk_header *header)
{
   if (!read_bytes(r, header, sizeof(*header), true))
      return false;

   if (header->checksum !=
       vp870_capture_checksum(header,
                              offsetof(struct vp870_chunk_header, checksum)))
      return damaged(r, "a chunk's header has the wrong checksum");
   if (!header->size || !header->stored_size ||
       header->size > VP870_CHUNK_MAX_BYTES ||
       header->stored_size > util_compress_max_compressed_len(header->size))
      return damaged(r, "a chunk has an impossible size");

   uint8_t *stored = malloc(header->stored_size),
           *payload = calloc(1, header->size);
   const bool is_read =
      stored && payload ? read_bytes(r, stored, header->stored_size, false) &&
                             read_payload(r, header, stored, payload)
                        : no_memory(r);

   free(payload);
   free(stored);
   return is_read;
}

bool
reader_next(struct reader *r)
{
   struct vp870_chunk_header header = {0};

   ralloc_free(r->submission);
   r->submission = ralloc_context(NULL);
   r->submission_bytes = 0;

   do {
      util_dynarray_clear(&r->items);
      if (!read_chunk(r, &header)) {
         util_dynarray_clear(&r->items);
         return false;
      }
   } while (header.kind != VP870_CHUNK_SUBMISSION);

   return true;
}

static void
reserve(const struct vp870_reference *reference, void *data)
{
   struct reader *r = data;

   if (!vp870_address_space_map(r->memory, reference->start, reference->size))
      no_memory(r);
}

static void
relocate(const struct vp870_reference *reference, void *data)
{
   struct reader *r = data;
   const uint8_t *start =
      vp870_address_space_map(r->memory, reference->start, reference->size);

   *reference->address += vp870_address(start) - reference->start;
}

static void
visit_items(struct reader *r, bool visits_notes, vp870_reference_visitor *visit)
{
   util_dynarray_foreach (&r->items, struct item, item) {
      if (item->type->packet_type == VP870_PACKET_NOTE && !visits_notes)
         continue;

      for (size_t i = 0; i < item->count; i++)
         vp870_visit_references(item->type, item->data + i * item->type->size,
                                visit, r);
   }
}

bool
reader_relocate(struct reader *r)
{
   /* Nothing moves once all ranges have their place. */
   visit_items(r, true, reserve);
   if (r->error.text[0])
      return false;

   visit_items(r, false, relocate);
   return true;
}

void
reader_relocate_note(struct reader *r, struct vp870_packet_note *note)
{
   vp870_visit_references(vp870_packet_schema(VP870_PACKET_NOTE), note,
                          relocate, r);
}

uint32_t
reader_program_id(const struct reader *r, const struct vp870_program *program)
{
   void *const *programs = r->programs.data;
   uint32_t id = util_dynarray_num_elements(&r->programs, void *);

   while (id && programs[id - 1] != program)
      id--;

   return id;
}

void
reader_finish(struct reader *r)
{
   util_dynarray_foreach (&r->programs, struct vp870_program *, program)
      vp870_program_destroy(*program);

   util_dynarray_fini(&r->programs);
   util_dynarray_fini(&r->items);
   ralloc_free(r->submission);
}
