/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Writes programs to VP870_SHADER_DUMP, and takes edited ones from
 * VP870_SHADER_REPLACE. A file is named for the machine code that the compiler
 * made, so the name is the same in every run.
 */

#include <errno.h>
#include <inttypes.h>

#include "util/os_file.h"
#include "util/u_debug.h"
#include "vp870_inspect.h"

#define XXH_INLINE_ALL
#include "util/xxhash.h"

DEBUG_GET_ONCE_OPTION(dump_directory, "VP870_SHADER_DUMP", NULL)
DEBUG_GET_ONCE_OPTION(replace_directory, "VP870_SHADER_REPLACE", NULL)

static char *
path_of(const char *directory, const struct vp870_binary *binary,
        const char *suffix)
{
   return ralloc_asprintf(NULL, "%s/%s-%016" PRIx64 ".%s", directory,
                          vp870_stage_names[binary->stage],
                          (uint64_t)XXH64(binary, vp870_binary_size(binary), 0),
                          suffix);
}

/* A file that is there already may have been edited, so it stays. */
static void
dump(const char *directory, const struct vp870_binary *binary, const char *name,
     bool as_text)
{
   char *path = path_of(directory, binary, as_text ? "s" : "bin");
   FILE *file = path ? os_file_create_unique(path, 0666) : NULL;
   bool failed = !file && errno != EEXIST;

   if (file) {
      if (as_text) {
         fprintf(file, "; %s\n", name);
         vp870_disassemble(file, binary);
      } else {
         fwrite(binary, vp870_binary_size(binary), 1, file);
      }

      failed = ferror(file);
      failed |= fclose(file) != 0;
      if (failed)
         remove(path);
   }

   if (failed)
      fprintf(stderr, "vp870: cannot dump a program in %s: %s\n", directory,
              strerror(errno));

   ralloc_free(path);
}

static struct vp870_binary *
read_replacement(const char *path, enum vp870_stage stage)
{
   struct vp870_diagnostic error;
   struct vp870_binary *binary = NULL;
   size_t size;
   char *text = os_read_file(path, &size);

   if (!text && errno == ENOENT)
      return NULL;

   if (text)
      binary = vp870_assemble(text, size, &error);
   else
      vp870_diagnose(&error, "%s", strerror(errno));

   if (binary && binary->stage != stage) {
      vp870_diagnose(&error, "the stage must be %s", vp870_stage_names[stage]);
      free(binary);
      binary = NULL;
   }

   if (!binary)
      fprintf(stderr, "vp870: ignoring %s: %s\n", path, error.text);

   free(text);
   return binary;
}

static bool
is_set(const char *directory)
{
   return directory && directory[0] && __normal_user();
}

struct vp870_binary *
vp870_exchange_binary(struct vp870_binary *binary, const char *name)
{
   const char *dump_directory = debug_get_option_dump_directory();
   const char *replace_directory = debug_get_option_replace_directory();

   if (binary && is_set(dump_directory)) {
      dump(dump_directory, binary, name, true);
      dump(dump_directory, binary, name, false);
   }

   if (!binary || !is_set(replace_directory))
      return binary;

   char *path = path_of(replace_directory, binary, "s");
   struct vp870_binary *edited =
      path ? read_replacement(path, binary->stage) : NULL;

   if (edited) {
      if (edited->num_words != binary->num_words ||
          memcmp(edited, binary, vp870_binary_size(binary)) != 0)
         fprintf(stderr, "vp870: running %s in place of %s\n", path, name);

      free(binary);
      binary = edited;
   }

   ralloc_free(path);
   return binary;
}
