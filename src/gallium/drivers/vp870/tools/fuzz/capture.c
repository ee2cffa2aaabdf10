/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Fuzzes the capture reader, and the dump of what it takes.
 *
 * Checksums would stop nearly every mutation, so input that is no capture is
 * read as plain chunks (a kind byte, a size word, the payload) and wrapped.
 */

#include "tools/replay/reader.h"
#include "util/blob.h"
#include "vpu/capture/vp870_capture_file.h"
#include "vpu/capture/vp870_references.h"

#define MAX_MEMORY_BYTES (16u << 20)

static void
wrap_chunks(FILE *file, const uint8_t *data, size_t size)
{
   struct blob_reader in;

   vp870_capture_write_header(file, 1);
   blob_reader_init(&in, data, size);

   while (in.end - in.current > 5) {
      const uint8_t kind = blob_read_uint8(&in);
      uint32_t length;

      blob_copy_bytes(&in, &length, sizeof(length));
      length = CLAMP(length, 1, in.end - in.current);
      vp870_capture_write_chunk(file, kind, blob_read_bytes(&in, length),
                                length);
   }
}

static void
touch(const struct vp870_reference *reference, void *unused)
{
   const volatile uint8_t *bytes = vp870_pointer(reference->start);

   (void)bytes[0];
   (void)bytes[reference->size + VP870_DESCRIPTOR_PADDING - 1];
}

static void
follow(struct vp870_dump_options *options, enum vp870_field_kind kind,
       uint64_t value)
{
   if (kind == VP870_FIELD_PROGRAM && value)
      fputc((int)vp870_program_info(vp870_pointer(value))->stage, options->out);
}

/* Every block is an item, and is printed as one. */
static bool
skip_block(struct vp870_dump_options *options, const void *block)
{
   return true;
}

static void
read_all(FILE *file)
{
   struct vp870_dump_options options = {fopen("/dev/null", "w"), follow,
                                        skip_block};
   struct vp870_address_space memory = {.max_bytes = MAX_MEMORY_BYTES};
   struct reader reader = {.file = file, .memory = &memory};

   for (bool ok = reader_start(&reader);
        ok && reader_next(&reader) && reader_relocate(&reader);) {
      util_dynarray_foreach (&reader.items, struct item, item) {
         for (size_t i = 0; i < item->count; i++) {
            char *data = item->data + i * item->type->size;

            vp870_dump_fields(&options, item->type, data, 0);
            if (item->type->packet_type != VP870_PACKET_NOTE)
               vp870_visit_references(item->type, data, touch, NULL);
         }
      }
   }

   reader_finish(&reader);
   vp870_address_space_finish(&memory);
   fclose(options.out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
   char *bytes;
   size_t length;
   FILE *file = open_memstream(&bytes, &length);

   if (size && data[0] == VP870_CAPTURE_MAGIC[0])
      fwrite(data, 1, size, file);
   else
      wrap_chunks(file, data, size);

   fclose(file);
   file = fmemopen(bytes, length, "rb");
   read_all(file);
   fclose(file);
   free(bytes);
   return 0;
}
