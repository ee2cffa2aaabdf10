/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Compiles and links GLSL, and sets uniforms by name.
 */

#include "program.h"

#define LOG_SIZE 4096

void
program_attach(GLuint program, GLenum stage, const char *source)
{
   GLuint shader = glCreateShader(stage);
   GLint compiled = GL_FALSE;

   glShaderSource(shader, 1, &source, NULL);
   glCompileShader(shader);
   glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
   if (!compiled) {
      char log[LOG_SIZE] = "";
      glGetShaderInfoLog(shader, sizeof(log), NULL, log);
      app_fail("a shader did not compile:\n%s\n%s", log, source);
   }
   glAttachShader(program, shader);
   glDeleteShader(shader);
}

void
program_link(GLuint program)
{
   GLint linked = GL_FALSE;

   glBindAttribLocation(program, ATTRIBUTE_POSITION, "position");
   glBindAttribLocation(program, ATTRIBUTE_NORMAL, "normal");
   glBindAttribLocation(program, ATTRIBUTE_TEXCOORD, "texcoord");
   glBindAttribLocation(program, ATTRIBUTE_COLOUR, "colour");
   glLinkProgram(program);
   glGetProgramiv(program, GL_LINK_STATUS, &linked);
   if (!linked) {
      char log[LOG_SIZE] = "";
      glGetProgramInfoLog(program, sizeof(log), NULL, log);
      app_fail("a program did not link:\n%s", log);
   }
   glUseProgram(program);
}

GLuint
program_create(const char *vertex, const char *fragment)
{
   GLuint program = glCreateProgram();

   program_attach(program, GL_VERTEX_SHADER, vertex);
   program_attach(program, GL_FRAGMENT_SHADER, fragment);
   program_link(program);
   return program;
}

GLuint
program_create_compute(const char *compute)
{
   GLuint program = glCreateProgram();

   program_attach(program, GL_COMPUTE_SHADER, compute);
   program_link(program);
   return program;
}

void
program_set_int(GLuint program, const char *name, int value)
{
   glUniform1i(glGetUniformLocation(program, name), value);
}

void
program_set_float(GLuint program, const char *name, float value)
{
   glUniform1f(glGetUniformLocation(program, name), value);
}

void
program_set_vec3(GLuint program, const char *name, struct vec3 value)
{
   glUniform3f(glGetUniformLocation(program, name), value.x, value.y, value.z);
}

void
program_set_mat4(GLuint program, const char *name, struct mat4 value)
{
   glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE,
                      value.m);
}
