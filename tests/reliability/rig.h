/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the reliability tests share. Each test is a function that starts in a
 * process with no context, and fails by ending that process.
 */

#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "common/app.h"
#include "common/program.h"

#define RIG_SKIP 77
#define RIG_SIZE 160 /* of a picture: several bins, and parts of bins */

#define CHECK(condition)                                                       \
   ((condition) ? (void)0                                                      \
                : app_fail("%s:%d: %s", __FILE__, __LINE__, #condition))

/* A function that libOpenGL does not export. */
#define RIG_CALL(type, name) ((type)eglGetProcAddress(#name))

#define GLSL "#version 450 compatibility\n"

struct rig_test {
   const char *name;
   void (*run)(void);
};

/* Each test program defines this, and ends it with a null name. */
extern const struct rig_test rig_tests[];

/* What follows the test's name on the command line, or NULL. */
extern const char *rig_argument;

/* Three vertices of this shader cover the viewport. */
extern const char rig_cover[];

void rig_open(void);

/* Makes a new context current. Call rig_open() first. */
EGLContext rig_context(EGLContext share, bool notify_reset);
void rig_make_current(EGLContext context);
void rig_destroy_context(EGLContext context);

struct rig_canvas {
   GLuint framebuffer, texture;
};

/* Binds a black RGBA8 framebuffer, and sets the viewport to it. */
struct rig_canvas rig_canvas(int width, int height);
void rig_delete_canvas(struct rig_canvas canvas);
uint32_t rig_pixel(int x, int y);

GLuint rig_buffer(GLenum target, size_t size, const void *data);

/* A program that no other seed shares, and a check of what it draws. */
GLuint rig_pattern_program(unsigned seed);
uint32_t rig_pattern(unsigned seed, unsigned x, unsigned y);
void rig_check_pattern(unsigned seed, unsigned width, unsigned height);

/* Compiles, draws and checks a pattern, and leaves no object behind. */
void rig_check_drawing(unsigned seed);

/* Uses a program of the 2002 API that draws green, if memory allows. */
void rig_use_draft_program(void);

/* Flushes a dispatch that loops so many times. Returns its buffer. */
GLuint rig_start_loop(uint32_t rounds);
void rig_check_loop(GLuint buffer, uint32_t rounds);

/* Runs a function in a child, which must then exit() with success. */
void rig_in_child(void (*run)(void));

/* Collects what is written to stderr between these calls. */
void rig_begin_messages(void);
const char *rig_end_messages(void);
unsigned rig_count_lines(const char *text);

/* A number from /proc/self/status, such as "Threads:". */
long rig_status(const char *field);
