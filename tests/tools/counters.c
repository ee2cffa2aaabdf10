/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Reads the driver's counters through AMD_performance_monitor, around draws
 * whose counts are known.
 */

#include <EGL/egl.h>
#include <stdio.h>
#include <string.h>

#include "common/target.h"

#define SIZE         64
#define MAX_COUNTERS 32

#define CALL(TYPE, name)                                                       \
   ((PFNGL##TYPE##AMDPROC)eglGetProcAddress("gl" #name "AMD"))

static unsigned failures;

static GLuint
find_counter(const char *wanted)
{
   GLuint counters[MAX_COUNTERS];
   GLint count = 0;

   CALL(GETPERFMONITORCOUNTERS, GetPerfMonitorCounters)(0, &count, NULL,
                                                        MAX_COUNTERS, counters);

   for (GLint i = 0; i < count; i++) {
      char name[64] = "";

      CALL(GETPERFMONITORCOUNTERSTRING, GetPerfMonitorCounterString)(
         0, counters[i], sizeof(name), NULL, name);
      if (!strcmp(name, wanted))
         return counters[i];
   }

   app_fail("there is no counter named %s", wanted);
}

static double
measure(const char *name, void (*draw)(void))
{
   GLuint counter = find_counter(name), monitor, words[4] = {0};
   GLenum type;
   float fraction;

   CALL(GENPERFMONITORS, GenPerfMonitors)(1, &monitor);
   CALL(SELECTPERFMONITORCOUNTERS, SelectPerfMonitorCounters)(monitor, GL_TRUE,
                                                              0, 1, &counter);
   CALL(GETPERFMONITORCOUNTERINFO, GetPerfMonitorCounterInfo)(
      0, counter, GL_COUNTER_TYPE_AMD, &type);

   glClear(GL_DEPTH_BUFFER_BIT);
   CALL(BEGINPERFMONITOR, BeginPerfMonitor)(monitor);
   draw();

   /* Ending a monitor does not make Mesa draw the vertices that it holds. */
   glFlush();
   CALL(ENDPERFMONITOR, EndPerfMonitor)(monitor);

   /* This is past the monitor's end, and must not count. */
   draw();
   glFinish();

   CALL(GETPERFMONITORCOUNTERDATA, GetPerfMonitorCounterData)(
      monitor, GL_PERFMON_RESULT_AMD, sizeof(words), words, NULL);
   CALL(DELETEPERFMONITORS, DeletePerfMonitors)(1, &monitor);
   app_check_errors(name);

   memcpy(&fraction, &words[2], sizeof(fraction));
   return type == GL_FLOAT ? (double)fraction : words[2];
}

static void
expect(const char *name, void (*draw)(void), double least, double most)
{
   const double value = measure(name, draw);

   printf("%s is %g, and should be from %g to %g\n", name, value, least, most);
   failures += value < least || value > most;
}

static void
cover_all(float z)
{
   glBegin(GL_TRIANGLES);
   for (int i = 0; i < 3; i++) {
      glTexCoord2i(i == 1, i == 2);
      glVertex3f(i == 1 ? 3.5f : -1, i == 2 ? 3.5f : -1, z);
   }
   glEnd();
}

static void
draw_one_layer(void)
{
   cover_all(0);
}

static void
draw_hidden_layer(void)
{
   cover_all(0);
   glFinish();
   cover_all(0.5f);
}

/* Two face away and two are out of view. */
static void
draw_six_triangles(void)
{
   glEnable(GL_CULL_FACE);
   glRectf(-1, -1, 0, 0);
   glRectf(1, -1, 0, 0);
   glRectf(2, 2, 3, 3);
   glDisable(GL_CULL_FACE);
}

static void
draw_one_pixel(void)
{
   glBegin(GL_POINTS);
   glVertex2f(0.01f, 0.01f);
   glEnd();
}

static void
draw_textured(void)
{
   glEnable(GL_TEXTURE_2D);
   cover_all(0);
   glDisable(GL_TEXTURE_2D);
}

static void
draw_many_layers(void)
{
   for (int i = 0; i < 1000; i++)
      cover_all(-0.0005f * (float)i);
}

int
main(void)
{
   static const uint32_t texels[4 * 4];
   const double blocks = SIZE * SIZE / 16.0;

   if (!app_open(21, APP_COMPATIBILITY) ||
       !app_has_extension("GL_AMD_performance_monitor"))
      app_fail("the driver lacks AMD_performance_monitor");

   target_create(SIZE, SIZE, 0);
   glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                texels);
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
   glEnable(GL_DEPTH_TEST);

   expect("primitives", draw_six_triangles, 6, 6);
   expect("primitives-culled", draw_six_triangles, 4, 4);
   expect("tiles-rejected", draw_one_layer, 0, 0);
   expect("tiles-rejected", draw_hidden_layer, blocks, blocks);
   expect("fragment-waves", draw_hidden_layer, blocks, blocks);
   expect("lane-occupancy", draw_one_layer, 100, 100);
   expect("lane-occupancy", draw_one_pixel, 6.25, 6.25);
   expect("texture-fetches", draw_one_layer, 0, 0);
   expect("texture-fetches", draw_textured, SIZE * SIZE, SIZE * SIZE);
   expect("geometry-time", draw_many_layers, 1, 1e9);
   expect("raster-time", draw_many_layers, 1, 1e9);
   expect("fragment-time", draw_many_layers, 1, 1e9);
   expect("compute-time", draw_many_layers, 0, 0);

   app_close();
   return failures != 0;
}
