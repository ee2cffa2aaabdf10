/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Loads shader files through the GL2 API, ARB_shader_objects or OpenGL 2.0.
 */

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <EGL/egl.h>

#include "gallery.h"

#define MAX_SOURCE 8192

/* glvnd's libOpenGL exports no extension functions. */
#define ARB(name, NAME)                                                        \
   ((PFNGL##NAME##ARBPROC)eglGetProcAddress("gl" #name "ARB"))

static const char *root;
static enum dialect dialect;
static GLuint current;

void
shaders_choose(const char *directory, enum dialect chosen)
{
   root = directory;
   dialect = chosen;
}

enum dialect
shaders_dialect(void)
{
   return dialect;
}

static const char *
read_source(const char *name)
{
   static const char *const directories[] = {"draft", "modern", "glsl110",
                                             "glsl110", "glsl400"};
   static char source[MAX_SOURCE];
   char path[4096];

   snprintf(path, sizeof(path), "%s/%s/%s", root, directories[dialect], name);
   FILE *file = fopen(path, "r");
   if (!file)
      app_fail("cannot read %s: %s", path, strerror(errno));

   size_t size = fread(source, 1, sizeof(source), file);
   fclose(file);
   if (size == sizeof(source))
      app_fail("%s is larger than %d bytes", path, MAX_SOURCE - 1);
   source[size] = '\0';
   return source;
}

static GLenum
stage_of(const char *name)
{
   static const struct {
      const char *suffix;
      GLenum stage;
   } stages[] = {
      {".vert", GL_VERTEX_SHADER},
      {".tesc", GL_TESS_CONTROL_SHADER},
      {".tese", GL_TESS_EVALUATION_SHADER},
      {".comp", GL_COMPUTE_SHADER},
   };

   for (size_t i = 0; i < APP_COUNT(stages); i++) {
      if (strstr(name, stages[i].suffix))
         return stages[i].stage;
   }
   return GL_FRAGMENT_SHADER;
}

static void
attach_draft(GLhandle program, const char *name, const char *source)
{
   GLhandle shader = glCreateShaderObjectGL2(stage_of(name) == GL_VERTEX_SHADER
                                                ? GL_VERTEX_SHADER_GL2
                                                : GL_FRAGMENT_SHADER_GL2);
   glLoadShaderGL2(shader, 1, &source, NULL);
   if (!glCompileShaderGL2(shader))
      app_fail("%s does not compile:\n%s", name, glGetInfoLogGL2(shader));
   glAttachShaderObjectGL2(program, shader);
   glDeleteObjectGL2(shader);
}

static void
link_draft(GLhandle program)
{
   glBindAttributeLocationGL2(program, ATTRIBUTE_TANGENT, "tangent", -1);
   glBindAttributeLocationGL2(program, ATTRIBUTE_BINORMAL, "binormal", -1);
   if (!glLinkProgramGL2(program))
      app_fail("the shaders do not link:\n%s", glGetInfoLogGL2(program));
}

static void
check_arb(GLhandleARB object, GLenum status)
{
   GLint succeeded;
   char log[2048];

   ARB(GetObjectParameteriv, GETOBJECTPARAMETERIV)(object, status, &succeeded);
   ARB(GetInfoLog, GETINFOLOG)(object, sizeof(log), NULL, log);
   if (!succeeded)
      app_fail("a shader is refused:\n%s", log);
}

static void
attach_arb(GLhandleARB program, const char *name, const char *source)
{
   GLhandleARB shader =
      ARB(CreateShaderObject, CREATESHADEROBJECT)(stage_of(name));

   ARB(ShaderSource, SHADERSOURCE)(shader, 1, &source, NULL);
   ARB(CompileShader, COMPILESHADER)(shader);
   check_arb(shader, GL_OBJECT_COMPILE_STATUS_ARB);
   ARB(AttachObject, ATTACHOBJECT)(program, shader);
   ARB(DeleteObject, DELETEOBJECT)(shader);
}

GLuint
shaders_load(const char *files)
{
   bool is_draft = dialect == DIALECT_DRAFT;
   bool is_arb = dialect == DIALECT_GLSL110_ARB;
   GLuint program = is_draft ? glCreateProgramObjectGL2()
                    : is_arb ? ARB(CreateProgramObject, CREATEPROGRAMOBJECT)()
                             : glCreateProgram();
   char name[64];

   for (int length; sscanf(files, "%63s%n", name, &length) == 1;
        files += length) {
      if (is_draft)
         attach_draft(program, name, read_source(name));
      else if (is_arb)
         attach_arb(program, name, read_source(name));
      else
         program_attach(program, stage_of(name), read_source(name));
   }

   if (is_draft) {
      link_draft(program);
   } else if (is_arb) {
      ARB(LinkProgram, LINKPROGRAM)(program);
      check_arb(program, GL_OBJECT_LINK_STATUS_ARB);
   } else {
      program_link(program);
   }
   shaders_use(program);
   return program;
}

void
shaders_use(GLuint program)
{
   current = program;
   if (dialect == DIALECT_DRAFT)
      glUseProgramObjectGL2(program);
   else if (dialect == DIALECT_GLSL110_ARB)
      ARB(UseProgramObject, USEPROGRAMOBJECT)(program);
   else
      glUseProgram(program);
}

void
shaders_set(const char *name, int size, const float *values)
{
   static const PFNGLLOADUNIFORM1FVGL2PROC draft[] = {
      glLoadUniform1fvGL2, glLoadUniform2fvGL2, glLoadUniform3fvGL2,
      glLoadUniform4fvGL2};
   static const PFNGLUNIFORM1FVPROC glsl[] = {glUniform1fv, glUniform2fv,
                                              glUniform3fv, glUniform4fv};

   if (dialect == DIALECT_DRAFT)
      draft[size - 1](glGetUniformLocationGL2(current, name, -1), values);
   else
      glsl[size - 1](glGetUniformLocation(current, name), 1, values);
}

void
shaders_set_sampler(const char *name, int unit)
{
   if (dialect != DIALECT_DRAFT)
      program_set_int(current, name, unit);
}
