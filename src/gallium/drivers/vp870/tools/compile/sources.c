/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Reads plain shaders, piglit's .shader_test files and the draft language. */

#include "tools/compile/sources.h"

#include <spawn.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

#include "isa/vp870_text.h"
#include "tools/tool.h"

static const struct stage {
   GLenum kind;
   const char *suffix, *section, *draft_heading;
} stages[] = {
   {GL_VERTEX_SHADER, ".vert", "[vertex shader]", "// The vertex shader"},
   {GL_TESS_CONTROL_SHADER, ".tesc", "[tessellation control shader]"},
   {GL_TESS_EVALUATION_SHADER, ".tese", "[tessellation evaluation shader]"},
   {GL_GEOMETRY_SHADER, ".geom", "[geometry shader]"},
   {GL_FRAGMENT_SHADER, ".frag", "[fragment shader]", "// The fragment shader"},
   {GL_COMPUTE_SHADER, ".comp", "[compute shader]"},
   {GL_VERTEX_PROGRAM_ARB, ".vp", "[vertex program]"},
   {GL_FRAGMENT_PROGRAM_ARB, ".fp", "[fragment program]"},
};

static const char passthrough[] =
   "#if __VERSION__ >= 130\n"
   "in vec4 piglit_vertex;\n"
   "#else\n"
   "attribute vec4 piglit_vertex;\n"
   "#endif\n"
   "void main() { gl_Position = piglit_vertex; }\n";

static bool
starts_with(const char *text, const char *start)
{
   return start && !strncmp(text, start, strlen(start));
}

static bool
has_suffix(const char *path, const char *suffix)
{
   const char *dot = strrchr(path, '.');

   return dot && !strcasecmp(dot, suffix);
}

static const char *
next_line(const char *text)
{
   text += strcspn(text, "\n");
   return *text ? text + 1 : text;
}

static void
add(struct sources *sources, GLenum kind, const char *path, const char *version,
    const char *text, size_t length)
{
   const struct source source = {
      kind, path,
      tool_allocated(ralloc_asprintf(sources->memory, "%s%.*s", version,
                                     (int)length, text))};

   util_dynarray_append(&sources->list, struct source, source);
}

static GLenum
kind_of_file(const char *path)
{
   for (unsigned i = 0; i < ARRAY_SIZE(stages); i++) {
      if (has_suffix(path, stages[i].suffix))
         return stages[i].kind;
   }

   tool_fail(
      "%s: the name must end in .vert, .tesc, .tese, .geom, .frag, .comp or .shader_test",
      path);
}

/* Piglit gives a shader that names no version the one that the test requires. */
static const char *
required_version(struct sources *sources, const char *text)
{
   for (const char *line = text; *line; line = next_line(line)) {
      const bool is_es = starts_with(line, "GLSL ES >=");

      if (is_es || starts_with(line, "GLSL >=")) {
         const int version =
            (int)(100 * strtod(strchr(line, '=') + 1, NULL) + 0.5);

         sources->is_es = is_es;
         return ralloc_asprintf(sources->memory, "#version %d%s\n#line 1\n",
                                version, is_es && version > 100 ? " es" : "");
      }
   }

   return "";
}

static void
add_test(struct sources *sources, const char *path, const char *text)
{
   const char *version = required_version(sources, text);

   for (const char *line = text, *end; *line; line = end) {
      const char *body = next_line(line);

      for (end = body; *end && *end != '[';)
         end = next_line(end);

      if (starts_with(line, "[vertex shader passthrough]"))
         add(sources, GL_VERTEX_SHADER, path, version, passthrough,
             strlen(passthrough));

      for (unsigned i = 0; i < ARRAY_SIZE(stages); i++) {
         const bool has_version =
            memmem(body, end - body, "#version", strlen("#version")) ||
            strstr(stages[i].section, "program");

         if (starts_with(line, stages[i].section))
            add(sources, stages[i].kind, path, has_version ? "" : version, body,
                end - body);
      }
   }

   if (!sources->list.size)
      tool_fail("%s has no shaders", path);
}

void
sources_add_file(struct sources *sources, const char *path)
{
   size_t size;
   char *bytes = tool_read_file(path, &size);
   char *text = tool_allocated(vp870_decode_text(bytes, size, &size));

   free(bytes);
   if (strlen(text) != size)
      tool_fail("%s is not text", path);

   if (has_suffix(path, ".shader_test"))
      add_test(sources, path, text);
   else
      add(sources, kind_of_file(path), path, "", text, size);

   free(text);
}

static char *
output_of(char **command)
{
   FILE *output = tool_allocated(tmpfile());
   posix_spawn_file_actions_t actions;
   pid_t child;
   int status = 0;

   posix_spawn_file_actions_init(&actions);
   posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);

   const int error =
      posix_spawnp(&child, command[0], &actions, NULL, command, environ);
   if (error)
      tool_fail("cannot run %s: %s", command[0], strerror(error));
   if (waitpid(child, &status, 0) < 0 || status)
      tool_fail("the draft shaders do not compile");

   char *text = NULL;

   if (fseek(output, 0, SEEK_SET) ||
       getdelim(&text, &(size_t){0}, '\0', output) < 0)
      tool_fail("%s printed nothing", command[0]);

   posix_spawn_file_actions_destroy(&actions);
   fclose(output);
   return text;
}

void
sources_add_draft(struct sources *sources, const char *translator, char **paths,
                  int count)
{
   char **command =
      tool_allocated(rzalloc_array(sources->memory, char *, count + 3));

   command[0] = (char *)translator;
   command[1] = "--";
   memcpy(&command[2], paths, count * sizeof(*paths));

   /* With one stage there is no heading. */
   char *text = output_of(command);
   GLenum kind = kind_of_file(paths[0]);
   const char *start = text;

   for (const char *line = text; *line; line = next_line(line)) {
      for (unsigned i = 0; i < ARRAY_SIZE(stages); i++) {
         if (starts_with(line, stages[i].draft_heading)) {
            if (line > text)
               add(sources, kind, translator, "", start, line - start);
            kind = stages[i].kind;
            start = line;
         }
      }
   }

   add(sources, kind, translator, "", start, strlen(start));
   free(text);
}
