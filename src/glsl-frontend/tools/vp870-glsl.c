/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * vp870-glsl: checks shaders in the 2002 draft language and prints them as
 * modern GLSL.
 */

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "language/translate.h"

#define EXIT_USAGE 2

static const char usage[] =
   "usage: vp870-glsl [OPTION]... [FILE]...\n"
   "Checks shaders in the 2002 draft of the OpenGL Shading Language, and\n"
   "prints them as GLSL 3.30. Several files are linked as one program. With no\n"
   "FILE, or when FILE is -, reads standard input.\n"
   "\n"
   "  -s, --stage=STAGE        vertex or fragment; by default a name that ends\n"
   "                           in .vert or .frag tells\n"
   "  -t, --texture=UNIT=KIND  what a unit holds, where a lookup leaves that\n"
   "                           open: 1d, 2d, rectangle, 3d or cube\n"
   "  -c, --check              print only errors and warnings\n"
   "  -h, --help               print this help\n"
   "\n"
   "Exit status: 0 if the shaders are valid, 1 if not, 2 for wrong usage.\n";

static const char *const stage_names[GL2_STAGES] = {"vertex", "fragment"};

struct options {
   enum gl2_stage stage;
   unsigned held_kinds[GL2_TEXTURE_UNITS];
   bool check_only;
};

static _Noreturn void
fail(int status, const char *subject, const char *problem)
{
   fputs("vp870-glsl: ", stderr);
   for (const char *c = subject; *c; c++)
      fputc((unsigned char)*c < ' ' ? '?' : *c, stderr);
   fprintf(stderr, ": %s\n", problem);
   exit(status);
}

static void *
need(void *memory)
{
   if (!memory)
      fail(EXIT_FAILURE, "error", "out of memory");
   return memory;
}

/* GL2_STAGES if the word names neither. */
static enum gl2_stage
stage_named(const char *word)
{
   enum gl2_stage stage = GL2_VERTEX;
   while (stage < GL2_STAGES && strcasecmp(word, stage_names[stage]) != 0 &&
          !(strlen(word) == 4 && strncasecmp(word, stage_names[stage], 4) == 0))
      stage++;
   return stage;
}

static void
read_texture_option(struct options *options, const char *text)
{
   static const char *const kinds[GL2_TEXTURE_KINDS] = {"1d", "2d", "rectangle",
                                                        "3d", "cube"};
   unsigned unit = (unsigned)(text[0] - '0');

   for (unsigned kind = 0; kind < GL2_TEXTURE_KINDS; kind++) {
      if (unit < GL2_TEXTURE_UNITS && text[1] == '=' &&
          strcasecmp(text + 2, kinds[kind]) == 0) {
         options->held_kinds[unit] = 1u << kind;
         return;
      }
   }
   fail(EXIT_USAGE, text,
        "--texture takes a unit from 0 to 7 and a kind, as in 0=cube");
}

static struct options
read_options(int argc, char **argv)
{
   static const struct option known[] = {
      {"stage", required_argument, NULL, 's'},
      {"texture", required_argument, NULL, 't'},
      {"check", no_argument, NULL, 'c'},
      {"help", no_argument, NULL, 'h'},
      {0},
   };
   struct options options = {.stage = GL2_STAGES};

   for (;;) {
      switch (getopt_long(argc, argv, "s:t:ch", known, NULL)) {
      case -1:
         return options;
      case 's':
         options.stage = stage_named(optarg);
         if (options.stage == GL2_STAGES)
            fail(EXIT_USAGE, optarg, "--stage takes vertex or fragment");
         break;
      case 't':
         read_texture_option(&options, optarg);
         break;
      case 'c':
         options.check_only = true;
         break;
      case 'h':
         fputs(usage, stdout);
         exit(EXIT_SUCCESS);
      default:
         fputs("Try 'vp870-glsl --help'.\n", stderr);
         exit(EXIT_USAGE);
      }
   }
}

/* Reads one byte past the limit at most, for the translator to refuse. */
static struct gl2_input
read_input(const char *path, enum gl2_stage stage)
{
   bool is_stdin = strcmp(path, "-") == 0;
   const char *suffix = strrchr(path, '.');
   struct gl2_input input = {stage, is_stdin ? "<stdin>" : path, NULL, 0};

   if (stage == GL2_STAGES && suffix)
      input.stage = stage_named(suffix + 1);
   if (input.stage == GL2_STAGES) {
      fail(EXIT_USAGE, input.name,
           "the name does not end in .vert or .frag; give --stage");
   }

   FILE *file = is_stdin ? stdin : fopen(path, "rb");
   if (!file)
      fail(EXIT_FAILURE, path, strerror(errno));

   char *bytes = need(malloc(GL2_MAX_SOURCE_BYTES + 1));
   input.bytes = bytes;
   input.size = fread(bytes, 1, GL2_MAX_SOURCE_BYTES + 1, file);
   if (ferror(file))
      fail(EXIT_FAILURE, input.name, strerror(errno));
   if (!is_stdin)
      fclose(file);
   return input;
}

static void
print_glsl(const struct gl2_translation *translation,
           const struct options *options)
{
   const struct gl2_interface *interface =
      gl2_translation_interface(translation);
   bool has_both =
      interface->has_stage[GL2_VERTEX] && interface->has_stage[GL2_FRAGMENT];
   struct gl2_variant_key key = {0};

   for (unsigned unit = 0; unit < GL2_TEXTURE_UNITS; unit++) {
      unsigned held = options->held_kinds[unit];
      key.texture_kind[unit] =
         gl2_choose_texture_kind(interface->texture_kinds[unit], held, held);
   }

   for (enum gl2_stage stage = GL2_VERTEX; stage < GL2_STAGES; stage++) {
      if (!interface->has_stage[stage])
         continue;
      if (has_both)
         printf("%s// The %s shader\n", stage ? "\n" : "", stage_names[stage]);

      char *glsl = need(gl2_emit(translation, stage, &key));
      fputs(glsl, stdout);
      free(glsl);
   }

   if (fflush(stdout) != 0 || ferror(stdout))
      fail(EXIT_FAILURE, "standard output", strerror(errno));
}

int
main(int argc, char **argv)
{
   struct options options = read_options(argc, argv);
   bool has_files = optind < argc;
   unsigned count = has_files ? argc - optind : 1;
   struct gl2_input *inputs = need(calloc(count, sizeof(*inputs)));

   for (unsigned i = 0; i < count; i++)
      inputs[i] = read_input(has_files ? argv[optind + i] : "-", options.stage);

   struct gl2_translation *translation = need(gl2_link(inputs, count, true));
   bool ok = gl2_translation_ok(translation);
   fputs(gl2_translation_log(translation), stderr);
   if (ok && !options.check_only)
      print_glsl(translation, &options);

   gl2_translation_free(translation);
   for (unsigned i = 0; i < count; i++)
      free((void *)inputs[i].bytes);
   free(inputs);
   return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
