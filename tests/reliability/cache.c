/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A shader cache that is damaged, read-only, full or from another CPU, and a
 * program binary from an earlier build.
 */

#include <signal.h>
#include <linux/capability.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "cache_directory.h"
#include "rig.h"

#define MAX_BINARY_BYTES 65536

static void
draw(void)
{
   rig_open();
   rig_check_drawing(1);
   app_close();
}

static off_t
file_size(const char *path)
{
   struct stat status;

   return !stat(path, &status) && S_ISREG(status.st_mode) ? status.st_size : 0;
}

/* The start is left alone, so that the file still looks like a cache. */
static void
scramble(const char *path)
{
   const off_t size = file_size(path);
   FILE *file = size ? fopen(path, "r+") : NULL;

   for (off_t at = 64; file && at < size && at < 65536; at += 61) {
      fseek(file, at, SEEK_SET);
      fputc((int)at, file);
   }
   if (file)
      fclose(file);
}

static void
cut_short(const char *path)
{
   if (file_size(path))
      CHECK(!truncate(path, file_size(path) / 2));
}

static void
make_read_only(const char *path)
{
   CHECK(!chmod(path, 0500));
}

/* Root could otherwise write anyway. */
static void
draw_without_privilege(void)
{
   struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
   struct __user_cap_data_struct none[2] = {0};

   CHECK(!syscall(SYS_capset, &header, none));
   draw();
}

static void
test_damaged(void)
{
   cache_directory_create();
   rig_in_child(draw);
   CHECK(cache_directory_visit(scramble) > 1);
   rig_in_child(draw);
   cache_directory_visit(cut_short);
   rig_in_child(draw);
}

static void
test_read_only(void)
{
   cache_directory_create();
   rig_in_child(draw);
   CHECK(cache_directory_visit(make_read_only) > 1);
   rig_in_child(draw_without_privilege);
}

/* A limit on the size of files fails writes as a full disk does. */
static void
draw_with_no_room(void)
{
   signal(SIGXFSZ, SIG_IGN);
   CHECK(!setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100}));
   rig_open();
   rig_check_drawing(2);
   app_close();
}

static void
test_full(void)
{
   cache_directory_create();
   rig_in_child(draw_with_no_room);
   rig_in_child(draw);
   rig_in_child(draw_with_no_room);
   rig_in_child(draw);
}

static void
draw_interpreted(void)
{
   setenv("VP870_EXECUTOR", "interp", 1);
   draw();
}

/* To the driver, another CPU is another executor. */
static void
test_other_executor(void)
{
   cache_directory_create();
   rig_in_child(draw);
   rig_in_child(draw_interpreted);
}

/* Makes the file that the next test loads. */
static void
save_binary(void)
{
   static char binary[MAX_BINARY_BYTES];
   GLsizei size = 0;
   GLenum format;

   rig_open();
   glGetProgramBinary(rig_pattern_program(1), sizeof(binary), &size, &format,
                      binary);

   FILE *file = rig_argument && size ? fopen(rig_argument, "wb") : NULL;

   CHECK(file && fwrite(binary, size, 1, file) == 1 && !fclose(file));
}

static bool
load_binary(const char *binary, size_t size)
{
   const GLuint program = glCreateProgram();
   GLint format = 0, linked = GL_FALSE;

   glGetIntegerv(GL_PROGRAM_BINARY_FORMATS, &format);
   glProgramBinary(program, format, binary, (GLsizei)size);
   glGetProgramiv(program, GL_LINK_STATUS, &linked);
   if (linked)
      glUseProgram(program);
   return linked;
}

static void
test_stored_binary(void)
{
   static char binary[MAX_BINARY_BYTES];
   FILE *file = rig_argument ? fopen(rig_argument, "rb") : NULL;

   CHECK(file);
   const size_t size = fread(binary, 1, sizeof(binary), file);

   fclose(file);
   if (sizeof(void *) != 8)
      exit(RIG_SKIP);

   rig_open();
   CHECK(size && load_binary(binary, size));
   rig_canvas(RIG_SIZE, RIG_SIZE);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   rig_check_pattern(1, RIG_SIZE, RIG_SIZE);

   binary[size / 2] ^= 1;
   CHECK(!load_binary(binary, size));
}

const struct rig_test rig_tests[] = {
   {"save-binary", save_binary},
   {"stored-binary", test_stored_binary},
   {"damaged", test_damaged},
   {"read-only", test_read_only},
   {"full", test_full},
   {"other-executor", test_other_executor},
   {0},
};
