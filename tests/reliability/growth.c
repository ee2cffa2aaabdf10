/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Memory and mappings level off as objects come and go. An argument replaces
 * the short default count, as in `growth programs 10000`.
 */

#include <malloc.h>

#include "rig.h"

/* What malloc() keeps in its per-thread caches counts as used. */
#define HEAP_SLACK    (192 * (size_t)1024)
#define MAPPING_SLACK 2

struct footprint {
   size_t heap_bytes;
   unsigned mappings;
   long executable_kib, resident_kib, threads;
};

static struct footprint
measure(void)
{
   struct footprint footprint = {.threads = rig_status("Threads:")};
   FILE *maps = fopen("/proc/self/maps", "r");

   CHECK(maps);
   for (int c; (c = getc(maps)) != EOF;)
      footprint.mappings += c == '\n';
   fclose(maps);

   const struct mallinfo2 heap = mallinfo2();

   footprint.heap_bytes = heap.uordblks + heap.hblkhd;
   footprint.executable_kib = rig_status("VmLib:");
   footprint.resident_kib = rig_status("VmRSS:");
   return footprint;
}

/* The first quarter of the rounds fills caches and pools. */
static void
check_levels_off(void (*round)(unsigned index), unsigned count)
{
   struct footprint before = {0};

   if (rig_argument)
      count = strtoul(rig_argument, NULL, 10);
   CHECK(count >= 8);

   /* With more, pools would reach their peak at a time that varies. */
   setenv("VP870_THREADS", "1", 1);
   rig_open();
   for (unsigned i = 0; i < count; i++) {
      if (i == count / 4)
         before = measure();
      round(i);
   }

   const struct footprint after = measure();

   printf("heap %zu to %zu bytes, %u to %u mappings, code %ld to %ld KiB, "
          "resident %ld to %ld KiB\n",
          before.heap_bytes, after.heap_bytes, before.mappings, after.mappings,
          before.executable_kib, after.executable_kib, before.resident_kib,
          after.resident_kib);
   CHECK(after.heap_bytes <= before.heap_bytes + HEAP_SLACK);
   CHECK(after.mappings <= before.mappings + MAPPING_SLACK);
   CHECK(after.executable_kib <= before.executable_kib + 16);
   CHECK(after.threads <= 2);
}

static void
use_context(unsigned index)
{
   EGLContext context = rig_context(EGL_NO_CONTEXT, false);

   rig_check_drawing(index);
   rig_destroy_context(context);
}

/* The context goes with its program still in use, and no object deleted. */
static void
use_draft_context(unsigned index)
{
   EGLContext context = rig_context(EGL_NO_CONTEXT, false);

   rig_canvas(16, 16);
   rig_use_draft_program();
   glRecti(-1, -1, 1, 1);
   CHECK(rig_pixel(3, 3) == 0xff00ff00);
   rig_destroy_context(context);
}

static void
use_display(unsigned index)
{
   rig_check_drawing(index);
   app_close();
   rig_open();
}

static void
draw_frame(unsigned index)
{
   static GLuint query, texture;
   const float corners[] = {-1, -1, 3, -1, -1, 3};
   const uint32_t texel = index * 2654435761u;
   GLuint samples;

   if (index == 0) {
      rig_canvas(16, 16);
      glGenQueries(1, &query);
      glEnable(GL_TEXTURE_2D);
      glEnableClientState(GL_VERTEX_ARRAY);
   }

   const GLuint buffer = rig_buffer(GL_ARRAY_BUFFER, sizeof(corners), corners);

   glGenTextures(1, &texture);
   glBindTexture(GL_TEXTURE_2D, texture);
   glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                &texel);
   glVertexPointer(2, GL_FLOAT, 0, NULL);
   glClear(GL_COLOR_BUFFER_BIT);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glEndQuery(GL_SAMPLES_PASSED);
   glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(float), corners);
   glDeleteSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
   glDeleteBuffers(1, &buffer);
   glDeleteTextures(1, &texture);

   glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
   CHECK(samples == 16 * 16 && rig_pixel(3, 3) == texel);
}

static void
test_programs(void)
{
   check_levels_off(rig_check_drawing, 100);
}

static void
test_contexts(void)
{
   check_levels_off(use_context, 24);
}

static void
test_draft_contexts(void)
{
   check_levels_off(use_draft_context, 60);
}

static void
test_displays(void)
{
   check_levels_off(use_display, 12);
}

static void
test_frames(void)
{
   check_levels_off(draw_frame, 2000);
}

const struct rig_test rig_tests[] = {
   {"programs", test_programs},
   {"contexts", test_contexts},
   {"draft-contexts", test_draft_contexts},
   {"displays", test_displays},
   {"frames", test_frames},
   {0},
};
