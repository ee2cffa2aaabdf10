/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Makes, walks and removes a temporary shader cache.
 */

#include "cache_directory.h"

#include <ftw.h>
#include <sys/stat.h>

#include "rig.h"

static char *directory;
static pid_t owner;

static void (*visitor)(const char *path);
static unsigned num_files;

static int
visit_entry(const char *path, const struct stat *status, int type,
            struct FTW *place)
{
   num_files += type == FTW_F;
   visitor(path);
   return 0;
}

unsigned
cache_directory_visit(void (*visit)(const char *path))
{
   visitor = visit;
   num_files = 0;
   nftw(directory, visit_entry, 8, FTW_DEPTH | FTW_PHYS);
   return num_files;
}

static void
make_writable(const char *path)
{
   chmod(path, 0700);
}

static void
remove_entry(const char *path)
{
   remove(path);
}

static void
remove_directory(void)
{
   if (getpid() == owner) {
      cache_directory_visit(make_writable);
      cache_directory_visit(remove_entry);
   }
}

void
cache_directory_create(void)
{
   const char *parent = getenv("TMPDIR");

   CHECK(asprintf(&directory, "%s/vp870-XXXXXX", parent ? parent : "/tmp") > 0);
   CHECK(mkdtemp(directory));
   owner = getpid();
   atexit(remove_directory);
   setenv("MESA_SHADER_CACHE_DIR", directory, 1);
   setenv("MESA_SHADER_CACHE_DISABLE", "false", 1);
}
