/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs one scene, finishing every frame, and prints its times, peak memory and
 * picture hash as one line of JSON.
 */

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "scene.h"

/* The exit status that Meson and Automake read as "skipped". */
#define EXIT_SKIPPED 77
#define MAX_FRAMES   100000

#define SCENE_ADDRESS(name) &scene_##name,
static const struct scene *const scenes[] = {SCENES(SCENE_ADDRESS)};

struct options {
   const struct scene *scene;
   int width, height, frames;
   double seconds, load;
   const char *png;
};

static _Noreturn void
usage(void)
{
   app_fail("usage: scene [OPTION]... SCENE\n"
            "  -s WxH      size (1280x720)\n"
            "  -n FRAMES   time at least this many frames (10)\n"
            "  -t SECONDS  and go on for at least this long (0)\n"
            "  -l LOAD     multiply the triangles, draws or elements (1)\n"
            "  -o FILE     save the picture as a PNG\n"
            "  -L          list the scenes");
}

static double
parse_number(const char *text, double low, double high)
{
   char *end;
   double value = strtod(text, &end);

   if (end == text || *end || !(value >= low && value <= high))
      app_fail("\"%s\" is not a number from %g to %g", text, low, high);
   return value;
}

static void
parse_size(char *text, struct options *options)
{
   char *cross = strchr(text, 'x');

   if (!cross)
      usage();
   *cross = '\0';
   options->width = (int)parse_number(text, 1, 16384);
   options->height = (int)parse_number(cross + 1, 1, 16384);
}

static struct options
parse_options(int argc, char **argv)
{
   struct options options = {.width = 1280,
                             .height = 720,
                             .frames = 10,
                             .load = 1};

   for (int flag; (flag = getopt(argc, argv, "s:n:t:l:o:L")) != -1;) {
      switch (flag) {
      case 's':
         parse_size(optarg, &options);
         break;
      case 'n':
         options.frames = (int)parse_number(optarg, 0, MAX_FRAMES);
         break;
      case 't':
         options.seconds = parse_number(optarg, 0, 3600);
         break;
      case 'l':
         options.load = parse_number(optarg, 0.001, 100);
         break;
      case 'o':
         options.png = optarg;
         break;
      case 'L':
         for (size_t i = 0; i < APP_COUNT(scenes); i++)
            printf("%-13s %s\n", scenes[i]->name, scenes[i]->summary);
         exit(EXIT_SUCCESS);
      default:
         usage();
      }
   }

   if (optind != argc - 1)
      usage();
   for (size_t i = 0; i < APP_COUNT(scenes); i++) {
      if (!strcmp(scenes[i]->name, argv[optind]))
         options.scene = scenes[i];
   }
   if (!options.scene)
      app_fail("no scene is called \"%s\"; -L lists them", argv[optind]);
   return options;
}

static void
open_or_skip(const struct scene *scene)
{
   GLint max_samples = 0;

   if (!app_open(scene->version, scene->profile)) {
      printf("needs OpenGL %u.%u\n", scene->version / 10, scene->version % 10);
      exit(EXIT_SKIPPED);
   }

   glGetIntegerv(GL_MAX_SAMPLES, &max_samples);
   if (scene->samples > max_samples) {
      printf("needs %d samples a pixel\n", scene->samples);
      exit(EXIT_SKIPPED);
   }
}

static void
finish_frame(const struct scene *scene, const struct stage *stage, int frame)
{
   scene->draw(stage, frame);
   target_resolve(&stage->target);
   glFinish();
}

static int
compare_doubles(const void *a, const void *b)
{
   double left = *(const double *)a, right = *(const double *)b;

   return (left > right) - (left < right);
}

/* getrusage() would report the parent's peak, if that was larger. */
static long
peak_kilobytes(void)
{
   FILE *status = fopen("/proc/self/status", "r");
   char line[256];
   long peak = 0;

   if (!status)
      app_fail("cannot read /proc/self/status");
   while (fgets(line, sizeof(line), status)) {
      if (!strncmp(line, "VmHWM:", 6))
         peak = strtol(line + 6, NULL, 10);
   }
   fclose(status);
   return peak;
}

static void
time_frames(const struct options *options, const struct stage *stage)
{
   double *times = app_alloc(MAX_FRAMES, sizeof(*times));
   double start = app_seconds(), now = start;
   clock_t cpu_start = clock();
   int count = 0;

   while (count < options->frames ||
          (count < MAX_FRAMES && now - start < options->seconds)) {
      double before = now;

      finish_frame(options->scene, stage, count + 1);
      now = app_seconds();
      times[count++] = 1000 * (now - before);
   }

   if (count) {
      double cpu_ms = 1000.0 * (double)(clock() - cpu_start) / CLOCKS_PER_SEC;

      qsort(times, count, sizeof(*times), compare_doubles);
      printf("\"frames\": %d, \"ms\": %.4f, \"best_ms\": %.4f, "
             "\"cpu_ms\": %.4f, ",
             count, times[count / 2], times[0], cpu_ms / count);
   }
   free(times);
}

/* 64-bit FNV-1a. */
static uint64_t
hash_picture(const struct target *target)
{
   uint8_t *bytes = target_read(target);
   uint64_t hash = 0xcbf29ce484222325;

   for (size_t i = 0; i < (size_t)4 * target->width * target->height; i++)
      hash = (hash ^ bytes[i]) * 0x100000001b3;
   free(bytes);
   return hash;
}

static void
print_json_string(const char *text)
{
   putchar('"');
   for (; *text; text++) {
      if (*text == '"' || *text == '\\' || (unsigned char)*text < ' ')
         printf("\\u%04x", *text);
      else
         putchar(*text);
   }
   putchar('"');
}

int
main(int argc, char **argv)
{
   const struct options options = parse_options(argc, argv);
   const struct scene *scene = options.scene;

   open_or_skip(scene);
   const struct stage stage = {
      .target = target_create(options.width, options.height, scene->samples),
      .load = (float)options.load,
   };

   /* The first frame compiles the shaders, so it is not timed with the rest. */
   scene->create(&stage);
   finish_frame(scene, &stage, 0);
   app_check_errors("the first frame");
   printf("{\"first_frame_at\": %.6f, ", app_seconds());

   time_frames(&options, &stage);
   printf("\"peak_kb\": %ld, ", peak_kilobytes());

   /* The picture is always frame 0, however many frames there were time for. */
   if (options.frames || options.seconds > 0)
      finish_frame(scene, &stage, 0);
   if (scene->show)
      scene->show(&stage);
   printf("\"hash\": \"%016" PRIx64 "\", \"renderer\": ",
          hash_picture(&stage.target));
   print_json_string((const char *)glGetString(GL_RENDERER));
   puts("}");

   if (options.png)
      target_write_png(&stage.target, options.png);
   app_check_errors("the scene");
   app_close();
   return EXIT_SUCCESS;
}
