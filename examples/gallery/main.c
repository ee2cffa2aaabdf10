/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Draws the gallery's scenes to PNG files, or in a window.
 */

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/target.h"
#include "gallery.h"

static const char usage[] =
   "usage: gallery [OPTION]... [PREFIX]...\n"
   "Draws the scenes whose names start with a PREFIX, or all of them.\n"
   "  --output DIR   where NAME.png goes (default: here)\n"
   "  --shaders DIR  the shader files (default: examples/shaders)\n"
   "  --modern       draw the draft scenes with their modern shaders\n"
   "  --window       animate in a window: a key goes on, and Escape ends\n"
   "  --frames N     in a window, go on after N frames\n";

struct options {
   const char *output;
   const char *shaders;
   bool modern;
   bool window;
   long frames;
};

static struct options
read_options(int argc, char **argv)
{
   static const struct option known[] = {
      {"output", required_argument, NULL, 'o'},
      {"shaders", required_argument, NULL, 's'},
      {"frames", required_argument, NULL, 'f'},
      {"modern", no_argument, NULL, 'm'},
      {"window", no_argument, NULL, 'w'},
      {"help", no_argument, NULL, 'h'},
      {0},
   };
   struct options options = {.output = ".", .shaders = "examples/shaders"};

   for (int key; (key = getopt_long(argc, argv, "h", known, NULL)) != -1;) {
      if (key == 'h' || key == '?') {
         fputs(usage, key == 'h' ? stdout : stderr);
         exit(key == 'h' ? 0 : 2);
      }
      options.output = key == 'o' ? optarg : options.output;
      options.shaders = key == 's' ? optarg : options.shaders;
      options.modern |= key == 'm';
      options.window |= key == 'w';
      if (key == 'f' && (options.frames = strtol(optarg, NULL, 10)) < 1)
         app_fail("--frames takes a positive number");
   }
   return options;
}

static enum window_event
animate(const struct scene *scene, const struct target *target, long frames)
{
   enum window_event event = WINDOW_NOTHING;
   double start = app_seconds();

   do {
      scene->draw((float)(app_seconds() - start));
      event = window_show(target->framebuffer);
   } while (event == WINDOW_NOTHING && --frames != 0);
   return event;
}

static enum window_event
draw(const struct scene *scene, const struct options *options)
{
   struct target target = target_create(GALLERY_WIDTH, GALLERY_HEIGHT, 0);
   glEnable(GL_DEPTH_TEST);
   glClearColor(0.09f, 0.11f, 0.15f, 1);
   scene->set_up();
   if (options->window)
      return animate(scene, &target, options->frames);

   char path[4096];
   snprintf(path, sizeof(path), "%s/%s.png", options->output, scene->name);
   scene->draw(0);
   target_write_png(&target, path);
   printf("picture: %s\n", path);
   return WINDOW_NEXT;
}

static enum window_event
run(const struct scene *scene, const struct options *options)
{
   enum dialect dialect = scene->dialect == DIALECT_DRAFT && options->modern
                             ? DIALECT_MODERN
                             : scene->dialect;
   enum app_profile profile =
      dialect == DIALECT_GLSL400 ? APP_CORE : APP_COMPATIBILITY;
   enum window_event event = WINDOW_NEXT;

   if (options->window ? !window_open(scene->name, scene->version, profile)
                       : !app_open(scene->version, profile)) {
      printf("skipped: %s needs OpenGL %.1f\n", scene->name,
             scene->version / 10.0);
      return event;
   }

   shaders_choose(options->shaders, dialect);
   if (dialect == DIALECT_DRAFT && !app_has_extension("GL_GL2_shader_objects"))
      printf("skipped: %s needs the GL2 extensions\n", scene->name);
   else
      event = draw(scene, options);

   app_check_errors(scene->name);
   (options->window ? window_close : app_close)();
   return event;
}

int
main(int argc, char **argv)
{
   const struct scene *lists[] = {draft_scenes, glsl110_scenes, glsl400_scenes};
   struct options options = read_options(argc, argv);
   bool found = false;

   setvbuf(stdout, NULL, _IOLBF, 0);
   for (size_t list = 0; list < APP_COUNT(lists); list++) {
      for (const struct scene *scene = lists[list]; scene->name; scene++) {
         bool chosen = optind == argc;
         for (int i = optind; i < argc; i++)
            chosen |= strncmp(scene->name, argv[i], strlen(argv[i])) == 0;

         found |= chosen;
         if (chosen && run(scene, &options) == WINDOW_QUIT)
            return 0;
      }
   }
   if (!found)
      app_fail("no scene's name starts with '%s'", argv[optind]);
   return 0;
}
