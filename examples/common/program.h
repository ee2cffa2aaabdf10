/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Compiles and links GLSL. A shader that fails ends the program with its log.
 */

#pragma once

#include "app.h"
#include "matrix.h"

/* program_link() binds these vertex inputs by name. */
enum attribute {
   ATTRIBUTE_POSITION, /* "position" */
   ATTRIBUTE_NORMAL,   /* "normal" */
   ATTRIBUTE_TEXCOORD, /* "texcoord" */
   ATTRIBUTE_COLOUR,   /* "colour" */
};

/* Compiles one stage into a program from glCreateProgram(). */
void program_attach(GLuint program, GLenum stage, const char *source);

/* Links the program and makes it current. */
void program_link(GLuint program);

/* Both steps, for the common cases. */
GLuint program_create(const char *vertex, const char *fragment);
GLuint program_create_compute(const char *compute);

/* These set a uniform of the current program. */
void program_set_int(GLuint program, const char *name, int value);
void program_set_float(GLuint program, const char *name, float value);
void program_set_vec3(GLuint program, const char *name, struct vec3 value);
void program_set_mat4(GLuint program, const char *name, struct mat4 value);
