/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs the test that the command line names, and holds the tests' helpers.
 */

#include "rig.h"

#include <sys/mman.h>
#include <sys/wait.h>

#include "vp870/gl2.h"

#define CHILD_SECONDS 60
#define LOOP_LANES    64

const char *rig_argument;

const char rig_cover[] =
   GLSL "void main() {\n"
        "   gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID &\n"
        "      2) * 2 - 1, 0, 1);\n"
        "}\n";

static EGLDisplay display;

void
rig_open(void)
{
   CHECK(app_open(45, APP_COMPATIBILITY));
   CHECK(strstr((const char *)glGetString(GL_RENDERER), "vp870"));
   display = eglGetCurrentDisplay();
}

EGLContext
rig_context(EGLContext share, bool notify_reset)
{
   const EGLint attributes[] = {
      EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR,
      notify_reset ? EGL_LOSE_CONTEXT_ON_RESET : EGL_NO_RESET_NOTIFICATION,
      EGL_NONE,
   };

   eglBindAPI(EGL_OPENGL_API);
   EGLContext context =
      eglCreateContext(display, EGL_NO_CONFIG_KHR, share, attributes);
   CHECK(context);
   rig_make_current(context);
   return context;
}

void
rig_make_current(EGLContext context)
{
   CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
}

void
rig_destroy_context(EGLContext context)
{
   rig_make_current(EGL_NO_CONTEXT);
   CHECK(eglDestroyContext(display, context));
}

struct rig_canvas
rig_canvas(int width, int height)
{
   struct rig_canvas canvas;

   glCreateTextures(GL_TEXTURE_2D, 1, &canvas.texture);
   glTextureStorage2D(canvas.texture, 1, GL_RGBA8, width, height);
   glGenFramebuffers(1, &canvas.framebuffer);
   glBindFramebuffer(GL_FRAMEBUFFER, canvas.framebuffer);
   glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, canvas.texture,
                        0);
   glViewport(0, 0, width, height);
   return canvas;
}

void
rig_delete_canvas(struct rig_canvas canvas)
{
   glDeleteFramebuffers(1, &canvas.framebuffer);
   glDeleteTextures(1, &canvas.texture);
}

uint32_t
rig_pixel(int x, int y)
{
   uint32_t pixel = 0;

   glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
   return pixel;
}

GLuint
rig_buffer(GLenum target, size_t size, const void *data)
{
   GLuint buffer;

   glGenBuffers(1, &buffer);
   glBindBuffer(target, buffer);
   glBufferData(target, (GLsizeiptr)size, data, GL_DYNAMIC_DRAW);
   return buffer;
}

GLuint
rig_pattern_program(unsigned seed)
{
   char source[256];

   snprintf(source, sizeof(source),
            GLSL
            "void main() {\n"
            "   uvec2 p = uvec2(gl_FragCoord.xy);\n"
            "   gl_FragColor = unpackUnorm4x8(p.x + p.y * 4099u + uint(%u) *\n"
            "      65537u);\n"
            "}\n",
            seed);
   return program_create(rig_cover, source);
}

uint32_t
rig_pattern(unsigned seed, unsigned x, unsigned y)
{
   return x + y * 4099 + seed * 65537;
}

void
rig_check_pattern(unsigned seed, unsigned width, unsigned height)
{
   uint32_t *pixels = app_alloc((size_t)width * height, sizeof(*pixels));

   glReadPixels(0, 0, (int)width, (int)height, GL_RGBA, GL_UNSIGNED_BYTE,
                pixels);
   app_check_errors("drawing the pattern");
   for (unsigned i = 0; i < width * height; i++)
      CHECK(pixels[i] == rig_pattern(seed, i % width, i / width));
   free(pixels);
}

void
rig_check_drawing(unsigned seed)
{
   const struct rig_canvas canvas = rig_canvas(RIG_SIZE, RIG_SIZE);
   const GLuint program = rig_pattern_program(seed);

   glDrawArrays(GL_TRIANGLES, 0, 3);
   glFlush();
   glUseProgram(0);
   glDeleteProgram(program);
   rig_check_pattern(seed, RIG_SIZE, RIG_SIZE);
   rig_delete_canvas(canvas);
}

void
rig_use_draft_program(void)
{
   const char *sources[] = {
      "varying vec4 color;\n"
      "void main() { gl_Position = gl_Vertex; color = vec4(0, 1, 0, 1); }\n",
      "varying vec4 color;\n"
      "uniform float dim;\n"
      "void main() { gl_FragColor = color - dim; }\n",
   };
   const GLhandle program = glCreateProgramObjectGL2();

   for (unsigned i = 0; i < APP_COUNT(sources); i++) {
      const GLhandle shader = glCreateShaderObjectGL2(GL_VERTEX_SHADER_GL2 + i);

      glLoadShaderGL2(shader, 1, &sources[i], NULL);
      glCompileShaderGL2(shader);
      glAttachShaderObjectGL2(program, shader);
   }
   glLinkProgramGL2(program);
   glUseProgramObjectGL2(program);
}

GLuint
rig_start_loop(uint32_t rounds)
{
   static const uint32_t zeros[LOOP_LANES];
   const GLuint buffer =
      rig_buffer(GL_SHADER_STORAGE_BUFFER, sizeof(zeros), zeros);
   const GLuint program = program_create_compute(
      GLSL "layout(local_size_x = 16) in;\n"
           "layout(location = 0) uniform uint rounds;\n"
           "layout(std430) buffer Results { uint results[]; };\n"
           "void main() {\n"
           "   uint value = 1u;\n"
           "   for (uint i = 0u; i < rounds + gl_GlobalInvocationID.x; i++)\n"
           "      value = value * 69069u + i;\n"
           "   results[gl_GlobalInvocationID.x] += value;\n"
           "}\n");

   glUniform1ui(0, rounds);
   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
   glDispatchCompute(LOOP_LANES / 16, 1, 1);
   glFlush();
   glDeleteProgram(program);
   return buffer;
}

void
rig_check_loop(GLuint buffer, uint32_t rounds)
{
   uint32_t results[LOOP_LANES], value = 1;

   glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
   glGetNamedBufferSubData(buffer, 0, sizeof(results), results);
   app_check_errors("the loop");
   for (uint32_t i = 0; i < rounds + LOOP_LANES; i++) {
      CHECK(i < rounds || results[i - rounds] == value);
      value = value * 69069 + i;
   }
}

void
rig_in_child(void (*run)(void))
{
   const pid_t child = fork();
   int status;

   if (child == 0) {
      alarm(CHILD_SECONDS);
      run();
      exit(EXIT_SUCCESS);
   }

   CHECK(child > 0 && waitpid(child, &status, 0) == child);
   if (WIFSIGNALED(status))
      app_fail("a child ended with \"%s\"", strsignal(WTERMSIG(status)));
   if (WEXITSTATUS(status))
      exit(WEXITSTATUS(status));
}

static int real_stderr = -1;

void
rig_begin_messages(void)
{
   const int file = memfd_create("messages", 0);

   real_stderr = dup(STDERR_FILENO);
   CHECK(file >= 0 && real_stderr >= 0 && dup2(file, STDERR_FILENO) >= 0);
   close(file);
}

const char *
rig_end_messages(void)
{
   static char text[4096];

   memset(text, 0, sizeof(text));
   if (real_stderr >= 0) {
      const ssize_t length = pread(STDERR_FILENO, text, sizeof(text) - 1, 0);

      dup2(real_stderr, STDERR_FILENO);
      close(real_stderr);
      real_stderr = -1;
      if (length > 0)
         fputs(text, stderr);
   }
   return text;
}

static void
show_messages(void)
{
   rig_end_messages();
}

unsigned
rig_count_lines(const char *text)
{
   unsigned lines = 0;

   while (*text)
      lines += *text++ == '\n';
   return lines;
}

long
rig_status(const char *field)
{
   FILE *file = fopen("/proc/self/status", "r");
   char line[256];

   while (file && fgets(line, sizeof(line), file)) {
      if (!strncmp(line, field, strlen(field))) {
         fclose(file);
         return strtol(line + strlen(field), NULL, 10);
      }
   }
   app_fail("the process has no status called %s", field);
}

int
main(int argc, char **argv)
{
   setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
   atexit(show_messages);

   for (const struct rig_test *test = rig_tests; test->name; test++) {
      if (argc > 1 && !strcmp(argv[1], test->name)) {
         rig_argument = argv[2];
         test->run();
         return EXIT_SUCCESS;
      }
   }

   fprintf(stderr, "usage: %s TEST [ARGUMENT]\nThe tests are:\n", argv[0]);
   for (const struct rig_test *test = rig_tests; test->name; test++)
      fprintf(stderr, "  %s\n", test->name);
   return 2;
}
