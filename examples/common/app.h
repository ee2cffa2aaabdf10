/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What a windowless OpenGL program needs first: a context, a clock, and a way
 * to stop on an error.
 */

#pragma once

#include <stdbool.h>
#include <stddef.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>

#define APP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum app_profile {
   APP_COMPATIBILITY,
   APP_CORE,
   APP_ES,
};

/* Makes a context current on EGL's surfaceless platform. The version is
 * 10 * major + minor. Returns false if the driver lacks that version, and ends
 * the program if there is no driver at all.
 */
bool app_open(unsigned version, enum app_profile profile);
void app_close(void);

bool app_has_extension(const char *name);

/* Ends the program if OpenGL has recorded an error. */
void app_check_errors(const char *during);

/* Prints one line to stderr and exits with status 1. */
_Noreturn void app_fail(const char *format, ...)
   __attribute__((format(printf, 1, 2)));

/* Zeroed memory, or the end of the program. */
void *app_alloc(size_t count, size_t size);

/* Seconds on a monotonic clock. */
double app_seconds(void);
