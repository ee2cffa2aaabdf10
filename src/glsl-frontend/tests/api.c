/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The GL2 entry points: what each does, and the error for each misuse.
 */

#include <string.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "common/program.h"
#include "rig.h"

#define VERTEX   GL_VERTEX_SHADER_GL2
#define FRAGMENT GL_FRAGMENT_SHADER_GL2

static const char white[] = "void main() { gl_FragColor = vec4(1); }";
static const char tinted[] =
   "uniform vec4 tint; void main() { gl_FragColor = tint; }";

static GLhandle
current(void)
{
   return glGetHandleGL2(GL_PROGRAM_OBJECT_GL2);
}

static bool
log_has(GLhandle object, const char *text)
{
   return strstr(glGetInfoLogGL2(object), text) != NULL;
}

static void
extensions_and_limits(void)
{
   GLint count, found = 0, value;
   glGetIntegerv(GL_NUM_EXTENSIONS, &count);
   for (GLint i = 0; i < count; i++)
      found +=
         !strncmp((const char *)glGetStringi(GL_EXTENSIONS, i), "GL_GL2_", 7);
   CHECK(found == 3);
   CHECK(app_has_extension("GL_GL2_vertex_shader"));
   CHECK(app_has_extension("GL_GL2_fragment_shader"));

   GLfloat floats;
   glGetFloatv(GL_MAX_VERTEX_UNIFORM_FLOATS_GL2, &floats);
   glGetIntegerv(GL_MAX_VARYING_FLOATS_GL2, &value);
   CHECK(floats == 4096 && value == 64);

   rig_use(
      "uniform float u[4096]; varying float v[64];"
      "void main() { gl_Position = gl_Vertex; for (int i = 0; i < 64; i++) v[i] = u[i * 65]; }",
      "uniform vec4 w[1024]; varying float v[64];"
      "void main() { gl_FragColor = w[int(v[63])]; }");
   glLoadUniform1fGL2(rig_location("u[4095]"), 1023.5f);
   glLoadUniform4fGL2(rig_location("w[1023]"), 1, 2, 3, 4);
   CHECK_DRAWS(1, 2, 3, 4);
}

static void
source_strings(void)
{
   const GLchar *parts[] = {"#define K 2\nIGNORED", "void main() { gl_Frag"};
   GLhandle shader = glCreateShaderObjectGL2(GL_FRAGMENT_SHADER);
   GLuint length;

   CHECK(!glCompileShaderGL2(shader) && log_has(shader, "no source"));
   glAppendShaderGL2(shader, "replaced", -1);
   glLoadShaderGL2(shader, 2, parts, (const GLuint[]){12, -1});
   glAppendShaderGL2(shader, "Color = vec4(K); }IGNORED", 18);
   CHECK(!strcmp(glGetShaderStringGL2(shader, &length),
                 "#define K 2\nvoid main() { gl_FragColor = vec4(K); }"));
   CHECK(length == 51);
   CHECK(glCompileShaderGL2(shader) && !*glGetInfoLogGL2(shader));

   glLoadShaderGL2(shader, 2, (const GLchar *[]){"lost", NULL}, NULL);
   CHECK_ERROR(GL_INVALID_VALUE);
   glAppendShaderGL2(shader, "\n  oops", -1);
   CHECK(!glCompileShaderGL2(shader));
   CHECK(log_has(shader,
                 ":3:3: error: expected a type, not 'oops'\n  oops\n  ^\n"));
   const char *log = glGetInfoLogGL2(shader, &length);
   CHECK(length == strlen(log));
}

static void
handles(void)
{
   GLhandle objects[] = {glCreateShaderObjectGL2(VERTEX),
                         glCreateProgramObjectGL2()};
   GLhandle shader = objects[0], program = objects[1];
   GLint type;
   GLfloat subtype;

   glGetObjectParameterivGL2(program, GL_OBJECT_TYPE_GL2, &type);
   glGetObjectParameterfvGL2(shader, GL_OBJECT_SUBTYPE_GL2, &subtype);
   CHECK(type == GL_PROGRAM_OBJECT_GL2 && subtype == VERTEX);

   CHECK(!glCreateShaderObjectGL2(GL_TEXTURE_2D));
   CHECK_ERROR(GL_INVALID_ENUM);
   CHECK(!glGetHandleGL2(GL_SHADER_OBJECT_GL2));
   CHECK_ERROR(GL_INVALID_ENUM);
   glObjectParameterfGL2(shader, GL_OBJECT_TYPE_GL2, 0);
   CHECK_ERROR(GL_INVALID_ENUM);
   CHECK(!glCompileShaderGL2(program));
   CHECK_ERROR(GL_INVALID_OPERATION);
   CHECK(!glLinkProgramGL2(shader));
   CHECK_ERROR(GL_INVALID_OPERATION);
   CHECK(!glAttachShaderObjectGL2(program, 12345));
   CHECK_ERROR(GL_INVALID_VALUE);
   glDetachObjectGL2(program, shader);
   CHECK_ERROR(GL_INVALID_OPERATION);
   CHECK(glAttachShaderObjectGL2(program, shader));
   CHECK(!glAttachShaderObjectGL2(program, shader));
   CHECK_ERROR(GL_INVALID_OPERATION);

   glBegin(GL_POINTS);
   CHECK(!glCreateProgramObjectGL2());
   glEnd();
   CHECK_ERROR(GL_INVALID_OPERATION);

   glDeleteObjectsGL2(-1, objects);
   CHECK_ERROR(GL_INVALID_VALUE);
   glDeleteObjectsGL2(2, objects);
   glDeleteObjectGL2(0);
   CHECK_ERROR(GL_NO_ERROR);
   CHECK(!glCompileShaderGL2(shader));
   CHECK_ERROR(GL_INVALID_VALUE);
}

static void
several_shaders_to_a_stage(void)
{
   GLhandle library = rig_shader(
      FRAGMENT, "const float k = 2; uniform float u; float total = 1;"
                "void add(float x) { total += x * k * u; }");
   GLhandle program = rig_program(
      NULL, "const float k = 5; uniform float u; float total; void add(float);"
            "void main() { add(3); gl_FragColor = vec4(total, k, u, 0); }");

   CHECK(!glLinkProgramGL2(program) && log_has(program, "never defined"));
   glAttachShaderObjectGL2(program, library);
   CHECK(glLinkProgramGL2(program) && glUseProgramObjectGL2(program));
   glLoadUniform1fGL2(rig_location("u"), 10);
   CHECK_DRAWS(61, 5, 10, 0);

   GLhandle other = rig_program(NULL, white);
   CHECK(glAttachShaderObjectGL2(other, library) && glLinkProgramGL2(other));
   glAttachShaderObjectGL2(other, rig_shader(FRAGMENT, white));
   CHECK(!glLinkProgramGL2(other) && log_has(other, "already defined"));
}

static void
a_program_in_use_is_undisturbed(void)
{
   GLhandle program = glCreateProgramObjectGL2();
   GLhandle shader = glCreateShaderObjectGL2(FRAGMENT);

   CHECK(glAttachShaderObjectGL2(program, shader));
   CHECK(!glLinkProgramGL2(program) && log_has(program, "not been compiled"));
   glAppendShaderGL2(shader, white, -1);
   CHECK(glCompileShaderGL2(shader) && glLinkProgramGL2(program));
   CHECK(glUseProgramObjectGL2(program) && current() == program);

   glLoadShaderGL2(shader, 1, (const GLchar *[]){tinted}, NULL);
   CHECK(glCompileShaderGL2(shader));
   CHECK(!glUseProgramObjectGL2(rig_program(NULL, white)));
   CHECK_ERROR(GL_INVALID_OPERATION);
   CHECK_DRAWS(1, 1, 1, 1);

   CHECK(glLinkProgramGL2(program));
   GLint tint = rig_location("tint");
   glLoadUniform4fGL2(tint, 1, 2, 3, 4);
   CHECK_DRAWS(1, 2, 3, 4);

   glDetachObjectGL2(program, shader);
   glAttachShaderObjectGL2(program, rig_shader(FRAGMENT, "void f() {}"));
   CHECK(!glLinkProgramGL2(program) && log_has(program, "no function main"));
   glDeleteObjectGL2(program);
   glLoadUniform4fGL2(tint, 5, 6, 7, 8);
   CHECK_DRAWS(5, 6, 7, 8);
   CHECK(current() == program);

   CHECK(glUseProgramObjectGL2(0) && current() == 0);
   CHECK_DRAWS(1, 1, 1, 1);
   glLinkProgramGL2(program);
   CHECK_ERROR(GL_INVALID_VALUE);
}

static void
an_empty_program_is_fixed_function(void)
{
   rig_use(NULL, NULL);
   glColor3f(0, 1, 0);
   CHECK_DRAWS(0, 1, 0, 1);
}

static void
vector_uniforms(void)
{
   static const float v[] = {1, 2, 3, 4, 5, 6, 7, 8};

   GLhandle program = rig_use(
      "uniform float a; varying float va; void main() { gl_Position = gl_Vertex; va = a; }",
      "uniform float a, unused; uniform vec2 b; uniform vec3 c; uniform vec4 d; varying float va;"
      "uniform int i; uniform bool on; uniform vec2 list[4];"
      "void main() { gl_FragColor = on ? vec4(list[i], list[0]) : vec4(a + va, b.y, c.z, d.w); }");
   glLoadUniform1fGL2(rig_location("a"), 1);
   glLoadUniform2fGL2(rig_location("b"), 0, 3);
   glLoadUniform3fGL2(rig_location("c"), 0, 0, 4);
   glLoadUniform4fGL2(rig_location("d"), 0, 0, 0, 5);
   CHECK_DRAWS(2, 3, 4, 5);
   glLoadUniform1fvGL2(rig_location("a"), v + 4);
   glLoadUniform2fvGL2(rig_location("b"), v);
   glLoadUniform3fvGL2(rig_location("c"), v);
   glLoadUniform4fvGL2(glGetUniformLocationGL2(program, "dog", 1), v);
   CHECK_DRAWS(10, 2, 3, 4);

   glLoadUniformBoolGL2(rig_location("on"), 7);
   glLoadUniformIntGL2(rig_location("i"), 3);
   glLoadUniformArray2fvGL2(rig_location("list"), 0, 4, v);
   glLoadUniformArray2fvGL2(rig_location("list"), 2, 2, v + 1);
   CHECK_DRAWS(4, 5, 1, 2);

   GLint on;
   GLfloat pair[2];
   glGetUniformivGL2(program, rig_location("on"), &on);
   glGetUniformfvGL2(program, rig_location("list[1]"), pair);
   CHECK(on == 1 && pair[0] == 3 && pair[1] == 4);

   CHECK(rig_location("A") == -1 && rig_location("list[4]") == -1);
   glLoadUniform1fGL2(-1, 0);
   glLoadUniform1fGL2(rig_location("unused"), 0);
   CHECK_ERROR(GL_NO_ERROR);
   glLoadUniform1fGL2(rig_location("b"), 0);
   CHECK_ERROR(GL_INVALID_OPERATION);
   glLoadUniform1fGL2(999, 0);
   CHECK_ERROR(GL_INVALID_OPERATION);
   glLoadUniformArray2fvGL2(rig_location("list"), 3, 2, v);
   CHECK_ERROR(GL_INVALID_VALUE);
   CHECK_DRAWS(4, 5, 1, 2);
   glUseProgramObjectGL2(0);
   glLoadUniform1fGL2(0, 0);
   CHECK_ERROR(GL_INVALID_OPERATION);
}

static void
matrix_and_array_uniforms(void)
{
   float v[32];
   for (int i = 0; i < 32; i++)
      v[i] = i;

   rig_use_expression(
      VERTEX, "uniform mat2 a[2]; uniform mat3 b[2]; uniform mat4 c[2];",
      "vec4(a[0].01, a[1].10, b[0].01 + b[1].00, c[0].01 + c[1].00)");
   glLoadUniformMatrixArray2fvGL2(rig_location("a"), 0, 2, v);
   glLoadUniformMatrixArray3fvGL2(rig_location("b"), 0, 2, v);
   glLoadUniformMatrixArray4fvGL2(rig_location("c"), 0, 2, v);
   CHECK_DRAWS(2, 5, 12, 20);
   glLoadUniformMatrix2fvGL2(rig_location("a"), v + 1);
   glLoadUniformMatrix3fvGL2(rig_location("b"), v + 1);
   glLoadUniformMatrix4fvGL2(rig_location("c"), v + 1);
   CHECK_DRAWS(3, 5, 13, 21);

   rig_use_expression(
      VERTEX, "uniform float a[9]; uniform vec3 b[2]; uniform vec4 c[2];",
      "vec4(a[1], b[1].x, c[1].xy)");
   glLoadUniformArray3fvGL2(rig_location("b"), 0, 2, v);
   glLoadUniformArray4fvGL2(rig_location("c"), 1, 1, v + 6);
   glLoadUniformArray1fvGL2(rig_location("a"), 1, 8, v + 9);
   CHECK_DRAWS(9, 3, 6, 7);
}

static void
user_attributes(void)
{
   static const float corners[] = {-1, -1, 3, -1, -1, 3}, heat[] = {7, 7, 7};

   GLhandle program = rig_use_expression(
      VERTEX,
      "attribute float heat, idle; attribute mat2 small; attribute mat3 big;",
      "vec4(heat, small.01, big._2.xy)");
   glBindAttributeLocationGL2(program, 11, "heat", -1);
   glBindAttributeLocationGL2(program, 3, "smallest", 5);
   glBindAttributeLocationGL2(program, 4, "big", -1);
   glVertexAttrib1f(11, 9);
   glVertexAttrib4f(3, 1, 2, 3, 4);
   glVertexAttrib2f(6, 5, 6);
   CHECK_DRAWS(9, 3, 5, 6);

   glBindAttributeLocationGL2(program, 1, "Heat", -1);
   CHECK(glLinkProgramGL2(program) && log_has(program, "'Heat'"));
   glVertexPointer(2, GL_FLOAT, 0, corners);
   glEnableClientState(GL_VERTEX_ARRAY);
   glVertexAttribPointer(11, 1, GL_FLOAT, GL_FALSE, 0, heat);
   glEnableClientState(GL_USER_ATTRIBUTE_ARRAY11);
   CHECK(glIsEnabled(GL_USER_ATTRIBUTE_ARRAY11));
   glDrawArrays(GL_TRIANGLES, 0, 3);
   CHECK_PIXEL(2, 4, 7, 3, 5, 6);
   glDisableClientState(GL_USER_ATTRIBUTE_ARRAY11);
   CHECK(!glIsEnabled(GL_USER_ATTRIBUTE_ARRAY11));

   GLint count, *lengths;
   const GLchar *names;
   CHECK(glGetActiveAttributesGL2(program, &count, &names, &lengths));
   CHECK(count == 3 && lengths[1] == 5 &&
         !memcmp(names, "heat\0small\0big", 15));

   glBindAttributeLocationGL2(program, 16, "heat", -1);
   CHECK_ERROR(GL_INVALID_VALUE);
   glBindAttributeLocationGL2(program, 1, "gl_Color", -1);
   CHECK_ERROR(GL_INVALID_OPERATION);
   glBindAttributeLocationGL2(program, 14, "big", -1);
   CHECK_ERROR(GL_INVALID_OPERATION);
   CHECK(!glLinkProgramGL2(program) && log_has(program, "'big' does not fit"));
}

static void
mixing_with_glsl(void)
{
   GLint saved;
   GLhandle draft = rig_use(NULL, tinted);
   glLoadUniform4fGL2(rig_location("tint"), 1, 2, 3, 4);
   glGetIntegerv(GL_CURRENT_PROGRAM, &saved);

   GLuint modern = program_create(
      "void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(2.0); }",
      "void main() { gl_FragColor = gl_Color * 0.5; }");
   CHECK_DRAWS(0.5f, 0.5f, 0.5f, 0.5f);
   CHECK(current() == 0);

   glUseProgram(saved);
   CHECK(current() == draft);
   CHECK_DRAWS(1, 2, 3, 4);
   CHECK(!glUseProgramObjectGL2(modern));
   CHECK_ERROR(GL_INVALID_VALUE);
}

static void
contexts(void)
{
   static const EGLint core[] = {EGL_CONTEXT_MAJOR_VERSION, 3,
                                 EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
   EGLDisplay display = eglGetCurrentDisplay();
   EGLContext first = eglGetCurrentContext();
   const struct {
      EGLContext share;
      const EGLint *attributes;
      GLenum error;
   } others[] = {
      {first, NULL, GL_NO_ERROR},
      {EGL_NO_CONTEXT, NULL, GL_INVALID_VALUE},
      {EGL_NO_CONTEXT, core, GL_INVALID_OPERATION},
   };
   GLhandle program = rig_use(NULL, tinted);

   for (unsigned i = 0; i < APP_COUNT(others); i++) {
      EGLContext other = eglCreateContext(
         display, EGL_NO_CONFIG_KHR, others[i].share, others[i].attributes);
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, other);
      if (glUseProgramObjectGL2(program))
         glLoadUniform4fGL2(rig_location("tint"), 4, 3, 2, 1);
      CHECK_ERROR(others[i].error);
      CHECK(app_has_extension("GL_GL2_shader_objects") ==
            !others[i].attributes);
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, first);
      eglDestroyContext(display, other);
   }
   glUseProgramObjectGL2(program);
   CHECK_DRAWS(4, 3, 2, 1);
}

int
main(void)
{
   static const struct rig_test tests[] = {
      TEST(extensions_and_limits),
      TEST(source_strings),
      TEST(handles),
      TEST(several_shaders_to_a_stage),
      TEST(a_program_in_use_is_undisturbed),
      TEST(an_empty_program_is_fixed_function),
      TEST(vector_uniforms),
      TEST(matrix_and_array_uniforms),
      TEST(user_attributes),
      TEST(mixing_with_glsl),
      TEST(contexts),
   };
   return rig_main(tests, APP_COUNT(tests));
}
