/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads the VP870_* variables and the limits on this process. */

#include "vpu/vpu_options.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/macros.h"
#include "util/os_file.h"
#include "util/os_misc.h"
#include "util/strtod.h"

#define DEFAULT_HANG_TIMEOUT 10

/* Reads up to two numbers. Those that are missing, or are words, give 0. */
static void
read_numbers(const char *directory, const char *name, long long numbers[2])
{
   char *path, *text = NULL, *rest;

   if (asprintf(&path, "%s/%s", directory, name) >= 0) {
      text = os_read_file(path, NULL);
      free(path);
   }

   numbers[0] = strtoll(text ? text : "", &rest, 10);
   numbers[1] = strtoll(rest, NULL, 10);
   free(text);
}

static unsigned
group_processors(const char *directory, bool unified)
{
   long long quota[2], period[2];

   if (unified) {
      read_numbers(directory, "cpu.max", quota);
      period[0] = quota[1];
   } else {
      read_numbers(directory, "cpu.cfs_quota_us", quota);
      read_numbers(directory, "cpu.cfs_period_us", period);
   }

   if (quota[0] <= 0 || period[0] <= 0)
      return UINT_MAX;
   return MIN2((quota[0] - 1) / period[0] + 1, UINT_MAX);
}

/* The quota of every ancestor applies too. */
static unsigned
hierarchy_processors(const char *mount, const char *group, bool unified)
{
   unsigned processors = UINT_MAX;
   char *path;

   if (asprintf(&path, "%s%s%s/", mount, unified ? "" : "/cpu", group) < 0)
      return processors;

   for (char *slash; (slash = strrchr(path + strlen(mount), '/'));) {
      *slash = '\0';

      unsigned limit = group_processors(path, unified);
      processors = MIN2(processors, limit);
   }

   free(path);
   return processors;
}

unsigned
vpu_cgroup_processors(const char *membership, const char *mount)
{
   unsigned processors = UINT_MAX;
   char *text = os_read_file(membership, NULL);

   /* A line is "number:controllers:path". */
   for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
      strsep(&line, ":");

      char *controllers = strsep(&line, ":");
      for (char *name; line && (name = strsep(&controllers, ","));) {
         if (!*name || !strcmp(name, "cpu")) {
            unsigned limit = hierarchy_processors(mount, line, !*name);
            processors = MIN2(processors, limit);
         }
      }
   }

   free(text);
   return processors;
}

static unsigned
default_threads(void)
{
   cpu_set_t allowed;
   long processors = sched_getaffinity(0, sizeof(allowed), &allowed) == 0
                        ? CPU_COUNT(&allowed)
                        : sysconf(_SC_NPROCESSORS_ONLN);
   unsigned quota =
      vpu_cgroup_processors("/proc/self/cgroup", "/sys/fs/cgroup");

   return MIN2(CLAMP(processors, 1, VPU_MAX_THREADS), quota);
}

/* Gives NaN for text that is not a number. */
static double
parse_number(const char *text)
{
   char *end;
   double number = _mesa_strtod(text, &end);

   return *end ? NAN : number;
}

static unsigned
read_threads(void)
{
   const char *text = os_get_option("VP870_THREADS");
   if (!text || !*text)
      return default_threads();

   double number = parse_number(text);
   if (number >= 1 && number <= VPU_MAX_THREADS && number == floor(number))
      return number;

   unsigned threads = default_threads();
   fprintf(stderr,
           "vp870: VP870_THREADS must be a whole number from 1 to %u; "
           "using %u\n",
           VPU_MAX_THREADS, threads);
   return threads;
}

static double
read_hang_timeout(void)
{
   const char *text = os_get_option("VP870_HANG_TIMEOUT");
   if (!text || !*text)
      return DEFAULT_HANG_TIMEOUT;

   double seconds = parse_number(text);
   if (seconds >= 0)
      return seconds;

   fprintf(stderr,
           "vp870: VP870_HANG_TIMEOUT must be a number of seconds, or 0 for "
           "never; using %u\n",
           DEFAULT_HANG_TIMEOUT);
   return DEFAULT_HANG_TIMEOUT;
}

void
vpu_options_read(struct vpu_options *options)
{
   options->threads = read_threads();
   options->hang_timeout = read_hang_timeout();
}
