/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the GL2 tests share: a context, a small float target, and checks.
 */

#ifndef GL2_TEST_RIG_H
#define GL2_TEST_RIG_H

#include <vp870/gl2.h>

#include "common/app.h"

#define RIG_SIZE 8

/* Passes on the position and the first texture coordinate. */
extern const char rig_vertex_shader[];

struct rig_test {
   const char *name;
   void (*run)(void);
};

/* Runs each test in a context of its own, and returns the exit status. */
int rig_main(const struct rig_test *tests, unsigned count);

/* Names what is being checked, for the report of a failure. */
void rig_describe(const char *what);

GLhandle rig_shader(GLenum type, const char *source);

/* Either source may be NULL. The first leaves the program unlinked, and the
 * second links it and uses it.
 */
GLhandle rig_program(const char *vertex, const char *fragment);
GLhandle rig_use(const char *vertex, const char *fragment);

/* Makes a program that draws a vec4 expression of one stage, and uses it. */
GLhandle rig_use_expression(GLenum stage, const char *declarations,
                            const char *expression);

GLint rig_location(const char *uniform);

/* Covers the target at depth 0.5. The texture coordinate runs from 0 to 1. */
void rig_quad(void);

const float *rig_pixel(int x, int y);

void rig_check(bool passed, const char *what, int line);
void rig_check_pixel(int x, int y, const float expected[4], int line);

#define CHECK(condition)  rig_check(condition, #condition, __LINE__)
#define CHECK_ERROR(code) CHECK(glGetError() == (code))
#define CHECK_PIXEL(x, y, ...)                                                 \
   rig_check_pixel(x, y, (const float[4]){__VA_ARGS__}, __LINE__)
#define CHECK_DRAWS(...) (rig_quad(), CHECK_PIXEL(2, 4, __VA_ARGS__))

#define TEST(name) {#name, name}

#endif
