/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The tools' common ground. Failures print a line and end the process. */

#include "tools/tool.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/os_file.h"

static void
complain(const char *format, va_list args)
{
   fflush(stdout);
   fprintf(stderr, "%s: ", tool_name);
   vfprintf(stderr, format, args);
   fputc('\n', stderr);
}

void
tool_fail(const char *format, ...)
{
   va_list args;

   va_start(args, format);
   complain(format, args);
   va_end(args);
   exit(TOOL_FAILURE);
}

void
tool_usage_error(const char *format, ...)
{
   va_list args;

   va_start(args, format);
   complain(format, args);
   va_end(args);
   fprintf(stderr, "Try '%s --help'.\n", tool_name);
   exit(TOOL_USAGE_ERROR);
}

void *
tool_allocated(void *memory)
{
   if (!memory)
      tool_fail("out of memory");

   return memory;
}

int
tool_next_option(int argc, char **argv, const struct option *options)
{
   char letters[64] = ":", *end = letters + 1;

   for (const struct option *option = options; option->name; option++) {
      if (islower(option->val)) {
         *end++ = (char)option->val;
         if (option->has_arg)
            *end++ = ':';
      }
   }

   const int code = getopt_long(argc, argv, letters, options, NULL);

   if (code == ':')
      tool_usage_error("%s needs a value", argv[optind - 1]);
   if (code == '?')
      tool_usage_error("cannot use the option %s", argv[MAX2(optind - 1, 1)]);

   if (code == 'h') {
      fputs(tool_help, stdout);
      exit(tool_finish(0));
   }

   return code;
}

const char *
tool_only_argument(int argc, char **argv, const char *what)
{
   if (optind != argc - 1)
      tool_usage_error("name one %s", what);

   return argv[optind];
}

void
tool_parse_numbers(const char *option, const char *text, uint32_t min,
                   uint32_t max, uint32_t *numbers, unsigned least,
                   unsigned most)
{
   const char *next = text;

   for (unsigned count = 1; count <= most && isdigit((unsigned char)*next);
        count++) {
      char *end;
      const unsigned long long number = strtoull(next, &end, 10);

      if (number < min || number > max)
         break;

      numbers[count - 1] = number;
      if (!*end && count >= least)
         return;
      if (*end != ',')
         break;

      next = end + 1;
   }

   if (most == 1)
      tool_usage_error("%s takes a whole number from %u to %u, not '%s'",
                       option, min, max, text);

   tool_usage_error(
      "%s takes %s%u numbers from %u to %u between commas, not '%s'", option,
      least < most ? "up to " : "", most, min, max, text);
}

void *
tool_read_file(const char *path, size_t *size)
{
   char *data = os_read_file(strcmp(path, "-") ? path : "/dev/stdin", size);

   if (!data)
      tool_fail("cannot read %s: %s", path, strerror(errno));

   return data;
}

static bool
write_and_close(FILE *file, const void *data, size_t size)
{
   const bool written = file && fwrite(data, 1, size, file) == size;

   return file && !fclose(file) && written;
}

void
tool_write_file(const char *path, const void *data, size_t size)
{
   struct stat old;
   char *partial = NULL;

   if (!strcmp(path, "-")) {
      fwrite(data, 1, size, stdout);
   } else if (!lstat(path, &old) && !S_ISREG(old.st_mode)) {
      if (!write_and_close(fopen(path, "wb"), data, size))
         tool_fail("cannot write %s: %s", path, strerror(errno));
   } else if (asprintf(&partial, "%s.%d.partial", path, getpid()) < 0) {
      tool_fail("out of memory");
   } else if (!write_and_close(fopen(partial, "wbx"), data, size) ||
              rename(partial, path)) {
      const int cause = errno;

      remove(partial);
      tool_fail("cannot write %s: %s", path, strerror(cause));
   }

   free(partial);
}

int
tool_finish(int status)
{
   if (fflush(stdout) || ferror(stdout))
      tool_fail("cannot write the output");

   return status;
}

const char *
tool_fault_text(enum vp870_fault fault)
{
   switch (fault) {
   case VP870_FAULT_HANG:
      return "a program ran for longer than VP870_HANG_TIMEOUT allows";
   case VP870_FAULT_OUT_OF_MEMORY:
      return "the VPU ran out of memory";
   default:
      return "the VPU refused a packet";
   }
}

struct vp870_binary *
tool_read_program(const char *path, unsigned forms)
{
   size_t size;
   struct vp870_binary *binary = tool_read_file(path, &size);
   const bool has_magic =
      size >= sizeof(binary->magic) && binary->magic == VP870_BINARY_MAGIC;
   struct vp870_diagnostic error;

   if (forms == TOOL_TEXT && has_magic)
      tool_fail("%s is a binary already", path);

   if (forms == TOOL_BINARY || has_magic) {
      if (!vp870_validate(binary, size, &error))
         tool_fail("%s: %s", path, error.text);
      return binary;
   }

   struct vp870_binary *assembled =
      vp870_assemble((const char *)binary, size, &error);

   free(binary);
   if (!assembled)
      tool_fail("%s: %s", path, error.text);

   return assembled;
}
