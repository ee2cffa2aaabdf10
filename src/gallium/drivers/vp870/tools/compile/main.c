/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* vp870-compile: an OpenGL program that has the driver compile shaders as they
 * are linked, and passes on what the driver prints.
 */

#include <dlfcn.h>
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <unistd.h>

#include "tools/compile/sources.h"
#include "tools/tool.h"

#define OVERRIDE "MESA_LOADER_DRIVER_OVERRIDE"

/* The libraries are opened late, for they read the environment as they load. */
static PFNEGLGETPROCADDRESSPROC get_proc_address;

#define CALL(TYPE, name) ((PFN##TYPE##PROC)get_proc_address(#name))

typedef const GLubyte *(*PFNGLGETSTRINGPROC)(GLenum name);
typedef void (*PFNGLENABLEPROC)(GLenum capability);
typedef GLenum (*PFNGLGETERRORPROC)(void);

static int real_stderr = STDERR_FILENO;
static unsigned num_compiled;

/* This program, as the shell found it. /proc would resolve the build's links. */
static const char *
find_self(void *memory, const char *name)
{
   const char *directories = strchr(name, '/') ? NULL : getenv("PATH");

   while (directories && *directories) {
      const int length = (int)strcspn(directories, ":");
      char *path =
         ralloc_asprintf(memory, "%.*s/%s", length, directories, name);

      if (length && !access(tool_allocated(path), X_OK))
         return path;
      directories += length + (directories[length] == ':');
   }

   return name;
}

/* Another of our programs: in this one's directory, or in the one above. */
static char *
find_program(void *memory, const char *command, const char *name)
{
   const char *self = find_self(memory, command);
   const char *slash = strrchr(self, '/');

   for (unsigned up = 0; slash && up < 2; up++) {
      char *path = ralloc_asprintf(memory, "%.*s/%s%s", (int)(slash - self),
                                   self, up ? "../" : "", name);

      if (!access(tool_allocated(path), X_OK))
         return path;
   }

   return (char *)name;
}

/* Returns if there is no launcher, as after Mesa's own installation. */
static void
restart_on_vp870(void *memory, int argc, char **argv)
{
   const char *driver = getenv(OVERRIDE);

   if (driver && !strcmp(driver, "vp870"))
      return;

   char **command = tool_allocated(rzalloc_array(memory, char *, argc + 2));

   command[0] = find_program(memory, argv[0], "vp870-run");
   memcpy(&command[1], argv, argc * sizeof(*argv));
   setenv(OVERRIDE, "vp870", true);
   execvp(command[0], command);
}

static void GLAPIENTRY
print_statistics(GLenum source, GLenum type, GLuint id, GLenum severity,
                 GLsizei length, const GLchar *message, const void *data)
{
   if (source == GL_DEBUG_SOURCE_SHADER_COMPILER &&
       type == GL_DEBUG_TYPE_OTHER && strstr(message, " spills:fills")) {
      printf("; %s\n", message);
      fflush(stdout);
      num_compiled++;
   }
}

static void
make_context(bool is_es)
{
   void *library = dlopen("libEGL.so.1", RTLD_NOW);
   if (!library)
      tool_fail("%s", dlerror());

   get_proc_address =
      (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");

   const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
   EGLDisplay display = CALL(EGLGETPLATFORMDISPLAY, eglGetPlatformDisplay)(
      EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
   EGLContext context = NULL;

   if (CALL(EGLINITIALIZE, eglInitialize)(display, NULL, NULL) &&
       CALL(EGLBINDAPI, eglBindAPI)(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API))
      context = CALL(EGLCREATECONTEXT, eglCreateContext)(display, NULL, NULL,
                                                         attributes);

   if (!context ||
       !CALL(EGLMAKECURRENT, eglMakeCurrent)(display, NULL, NULL, context) ||
       !strstr((const char *)CALL(GLGETSTRING, glGetString)(GL_RENDERER),
               "vp870"))
      tool_fail(
         "cannot load the vp870 driver; try running this under vp870-run");

   CALL(GLENABLE, glEnable)(GL_DEBUG_OUTPUT);
   CALL(GLENABLE, glEnable)(GL_DEBUG_OUTPUT_SYNCHRONOUS);
   CALL(GLDEBUGMESSAGECALLBACK, glDebugMessageCallback)(print_statistics, NULL);
}

static NORETURN void
fail_with_log(const char *subject, const char *problem, const char *log)
{
   const int length = (int)strlen(log);

   dup2(real_stderr, STDERR_FILENO);
   tool_fail("%s %s:\n%.*s", subject, problem,
             length - (length && log[length - 1] == '\n'), log);
}

static bool
load_arb_program(const struct source *source)
{
   if (source->kind != GL_VERTEX_PROGRAM_ARB &&
       source->kind != GL_FRAGMENT_PROGRAM_ARB)
      return false;

   CALL(GLPROGRAMSTRINGARB, glProgramStringARB)(
      source->kind, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(source->text),
      source->text);
   if (CALL(GLGETERROR, glGetError)()) {
      const GLubyte *log =
         CALL(GLGETSTRING, glGetString)(GL_PROGRAM_ERROR_STRING_ARB);

      fail_with_log(source->path, "does not compile",
                    log ? (const char *)log : "");
   }

   return true;
}

static void
link_sources(struct sources *sources)
{
   const GLuint program = CALL(GLCREATEPROGRAM, glCreateProgram)();
   bool has_vertex_stage = false, has_shaders = false;
   static char log[16384];
   GLint succeeded;

   util_dynarray_foreach (&sources->list, struct source, source) {
      if (load_arb_program(source))
         continue;

      const GLuint shader = CALL(GLCREATESHADER, glCreateShader)(source->kind);

      succeeded = false;
      CALL(GLSHADERSOURCE, glShaderSource)(
         shader, 1, (const GLchar **)&source->text, NULL);
      CALL(GLCOMPILESHADER, glCompileShader)(shader);
      CALL(GLGETSHADERIV, glGetShaderiv)(shader, GL_COMPILE_STATUS, &succeeded);
      CALL(GLGETSHADERINFOLOG, glGetShaderInfoLog)(shader, sizeof(log), NULL,
                                                   log);
      if (!succeeded)
         fail_with_log(source->path, "does not compile",
                       shader ? log : "there is no such stage");

      CALL(GLATTACHSHADER, glAttachShader)(program, shader);
      has_vertex_stage |= source->kind == GL_VERTEX_SHADER;
      has_shaders = true;
   }

   if (!has_shaders)
      return;

   /* A stage by itself keeps its inputs and outputs. */
   if (!has_vertex_stage || sources->list.size == sizeof(struct source))
      CALL(GLPROGRAMPARAMETERI, glProgramParameteri)(
         program, GL_PROGRAM_SEPARABLE, GL_TRUE);

   CALL(GLLINKPROGRAM, glLinkProgram)(program);
   CALL(GLGETPROGRAMIV, glGetProgramiv)(program, GL_LINK_STATUS, &succeeded);
   CALL(GLGETPROGRAMINFOLOG, glGetProgramInfoLog)(program, sizeof(log), NULL,
                                                  log);
   if (!succeeded)
      fail_with_log("the program", "does not link", log);
}

int
main(int argc, char **argv)
{
   static const struct option options[] = {
      {"stats", no_argument, NULL, 's'},
      {"nir", no_argument, NULL, 'n'},
      {"host", no_argument, NULL, 'H'},
      {"draft", no_argument, NULL, 'd'},
      TOOL_END_OPTIONS,
   };
   static struct sources sources;
   bool given[UINT8_MAX] = {0};

   for (int code; (code = tool_next_option(argc, argv, options)) != -1;)
      given[code] = true;
   if (optind == argc)
      tool_usage_error("name the shaders to compile");

   sources.memory = tool_allocated(ralloc_context(NULL));
   util_dynarray_init(&sources.list, sources.memory);
   restart_on_vp870(sources.memory, argc, argv);

   if (given['d']) {
      sources_add_draft(&sources,
                        find_program(sources.memory, argv[0], "vp870-glsl"),
                        &argv[optind], argc - optind);
   } else {
      for (int i = optind; i < argc; i++)
         sources_add_file(&sources, argv[i]);
   }

   setenv("VP870_DEBUG",
          tool_allocated(ralloc_asprintf(
             sources.memory, "precompile%s%s%s", given['s'] ? "" : ",shaders",
             given['n'] ? ",nir" : "", given['H'] ? ",host" : "")),
          true);
   setenv("MESA_SHADER_CACHE_DISABLE", "true", true);
   make_context(sources.is_es);

   /* The driver prints its listings as diagnostics, but they are our output. */
   real_stderr = dup(STDERR_FILENO);
   dup2(STDOUT_FILENO, STDERR_FILENO);
   link_sources(&sources);
   dup2(real_stderr, STDERR_FILENO);

   if (!num_compiled)
      tool_fail("the driver compiled nothing");

   return tool_finish(0);
}
