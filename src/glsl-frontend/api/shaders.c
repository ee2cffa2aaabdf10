/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Shader objects: their source, and compiling it.
 */

#include <stdio.h>

#include "api.h"

GLhandle GLAPIENTRY
gl2_CreateShaderObject(GLenum type)
{
   GL2_ENTER(context);
   bool is_vertex = type == GL_VERTEX_SHADER_GL2 || type == GL_VERTEX_SHADER;
   if (!gl2_require(context,
                    is_vertex || type == GL_FRAGMENT_SHADER_GL2 ||
                       type == GL_FRAGMENT_SHADER,
                    GL_INVALID_ENUM, "not a type of shader"))
      return 0;

   struct gl2_shader *shader =
      gl2_create_object(context, GL_SHADER_OBJECT_GL2, sizeof(*shader));
   if (!shader)
      return 0;

   shader->stage = is_vertex ? GL2_VERTEX : GL2_FRAGMENT;
   snprintf(shader->name, sizeof(shader->name), "%s-shader-%u",
            is_vertex ? "vertex" : "fragment",
            shader->object.handle & 0xffffff);
   return shader->object.handle;
}

static bool
append(struct gl2_context *context, struct gl2_bytes *bytes, const char *data,
       size_t size)
{
   char *grown = gl2_resize(context, bytes->data, bytes->size + size + 1);
   if (!grown)
      return false;

   if (size)
      memcpy(grown + bytes->size, data, size);
   bytes->data = grown;
   bytes->size += size;
   grown[bytes->size] = '\0';
   return true;
}

/* The string is copied first, as it may be the shader's own source. */
static bool
append_string(struct gl2_context *context, struct gl2_bytes *bytes,
              const GLchar *string, GLint length)
{
   struct gl2_bytes copy = {0};
   bool appended =
      gl2_require(context, string, GL_INVALID_VALUE, "a null string") &&
      append(context, &copy, string, gl2_string_length(string, length)) &&
      append(context, bytes, copy.data, copy.size);

   free(copy.data);
   return appended;
}

void GLAPIENTRY
gl2_LoadShader(GLhandle handle, GLuint count, const GLchar **strings,
               const GLuint *lengths)
{
   GL2_ENTER(context);
   struct gl2_shader *shader =
      gl2_find_object(context, handle, GL_SHADER_OBJECT_GL2);
   if (!shader ||
       !gl2_require(context, count == 0 || ((GLint)count > 0 && strings),
                    GL_INVALID_VALUE, "a negative count, or no strings"))
      return;

   struct gl2_bytes source = {0};
   for (GLuint i = 0; i < count; i++) {
      if (!append_string(context, &source, strings[i],
                         lengths ? (GLint)lengths[i] : -1)) {
         free(source.data);
         return;
      }
   }
   free(shader->source.data);
   shader->source = source;
}

void GLAPIENTRY
gl2_AppendShader(GLhandle handle, const GLchar *string, GLuint length)
{
   GL2_ENTER(context);
   struct gl2_shader *shader =
      gl2_find_object(context, handle, GL_SHADER_OBJECT_GL2);
   if (shader)
      append_string(context, &shader->source, string, (GLint)length);
}

const GLchar *GLAPIENTRY
gl2_GetShaderString(GLhandle handle, GLuint *length)
{
   GL2_ENTER(context);
   const struct gl2_shader *shader =
      gl2_find_object(context, handle, GL_SHADER_OBJECT_GL2);

   if (length)
      *length = shader ? shader->source.size : 0;
   return shader && shader->source.data ? shader->source.data : "";
}

GLboolean GLAPIENTRY
gl2_CompileShader(GLhandle handle)
{
   GL2_ENTER(context);
   struct gl2_shader *shader =
      gl2_find_object(context, handle, GL_SHADER_OBJECT_GL2);
   if (!shader)
      return GL_FALSE;

   struct gl2_bytes source = shader->source;
   gl2_clear_log(&shader->object);
   free(shader->compiled.data);
   shader->compiled = (struct gl2_bytes){0};
   if (source.size == 0) {
      gl2_append_log(context, &shader->object,
                     "%s: error: the shader has no source\n", shader->name);
      return GL_FALSE;
   }

   struct gl2_translation *translation = gl2_compile(&(struct gl2_input){
      shader->stage, shader->name, source.data, source.size});
   if (!gl2_require(context, translation, GL_OUT_OF_MEMORY, "out of memory"))
      return GL_FALSE;

   gl2_append_log(context, &shader->object, "%s",
                  gl2_translation_log(translation));
   bool compiled = gl2_translation_ok(translation) &&
                   append(context, &shader->compiled, source.data, source.size);
   gl2_translation_free(translation);
   return compiled;
}
