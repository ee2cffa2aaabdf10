/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The "GL2" extensions of 2002: GL_GL2_shader_objects, GL_GL2_vertex_shader and
 * GL_GL2_fragment_shader.
 *
 * Link with `pkg-config --libs vp870-gl2` to call the functions by name. Or
 * define VP870_GL2_NO_PROTOTYPES, and get each from eglGetProcAddress or
 * glXGetProcAddress as its PFNGL...GL2PROC type.
 */

#ifndef VP870_GL2_H
#define VP870_GL2_H

#if !defined(VP870_GL2_NO_PROTOTYPES) && !defined(GL_GLEXT_PROTOTYPES)
#define GL_GLEXT_PROTOTYPES
#endif
#include <GL/gl.h>
#include <GL/glext.h>

#ifdef __cplusplus
extern "C" {
#endif

#define GL_GL2_shader_objects  1
#define GL_GL2_vertex_shader   1
#define GL_GL2_fragment_shader 1

typedef unsigned int GLhandle;

/* clang-format off */
#define GL_PROGRAM_OBJECT_GL2              0x7000
#define GL_SHADER_OBJECT_GL2               0x7001
#define GL_VERTEX_SHADER_GL2               0x7010
#define GL_FRAGMENT_SHADER_GL2             0x7011
#define GL_OBJECT_TYPE_GL2                 0x7020
#define GL_OBJECT_SUBTYPE_GL2              0x7021
#define GL_MAX_VERTEX_UNIFORM_FLOATS_GL2   0x7030
#define GL_MAX_VARYING_FLOATS_GL2          0x7031
#define GL_MAX_ACTIVE_ATTRIBUTES_GL2       0x7032
#define GL_MAX_FRAGMENT_UNIFORM_FLOATS_GL2 0x7040
#define GL_MAX_FP_TEXTURE_UNITS_GL2        0x7041

/* For glEnableClientState. No value was published, so these are vp870's. */
#define GL_USER_ATTRIBUTE_ARRAY0   0x7050
#define GL_USER_ATTRIBUTE_ARRAY1   0x7051
#define GL_USER_ATTRIBUTE_ARRAY2   0x7052
#define GL_USER_ATTRIBUTE_ARRAY3   0x7053
#define GL_USER_ATTRIBUTE_ARRAY4   0x7054
#define GL_USER_ATTRIBUTE_ARRAY5   0x7055
#define GL_USER_ATTRIBUTE_ARRAY6   0x7056
#define GL_USER_ATTRIBUTE_ARRAY7   0x7057
#define GL_USER_ATTRIBUTE_ARRAY8   0x7058
#define GL_USER_ATTRIBUTE_ARRAY9   0x7059
#define GL_USER_ATTRIBUTE_ARRAY10  0x705A
#define GL_USER_ATTRIBUTE_ARRAY11  0x705B
#define GL_USER_ATTRIBUTE_ARRAY12  0x705C
#define GL_USER_ATTRIBUTE_ARRAY13  0x705D
#define GL_USER_ATTRIBUTE_ARRAY14  0x705E
#define GL_USER_ATTRIBUTE_ARRAY15  0x705F

/* Every function, as its result, its name between "gl" and "GL2", that name in
 * capitals, its parameters and their names. A length of -1 means that the
 * string ends with a NUL.
 */
#define VP870_GL2_FUNCTIONS(RETURNS, VOID)                                     \
   RETURNS(GLhandle, CreateShaderObject, CREATESHADEROBJECT,                   \
      (GLenum type), (type))                                                   \
   VOID(void, LoadShader, LOADSHADER,                                          \
      (GLhandle shader, GLuint count, const GLchar **strings,                  \
       const GLuint *lengths),                                                 \
      (shader, count, strings, lengths))                                       \
   VOID(void, AppendShader, APPENDSHADER,                                      \
      (GLhandle shader, const GLchar *string, GLuint length),                  \
      (shader, string, length))                                                \
   RETURNS(GLboolean, CompileShader, COMPILESHADER,                            \
      (GLhandle shader), (shader))                                             \
   RETURNS(const GLchar *, GetShaderString, GETSHADERSTRING,                   \
      (GLhandle shader, GLuint *length), (shader, length))                     \
   RETURNS(const GLchar *, GetInfoLog, GETINFOLOG,                             \
      (GLhandle object, GLuint *length), (object, length))                     \
   VOID(void, DeleteObject, DELETEOBJECT,                                      \
      (GLhandle object), (object))                                             \
   VOID(void, DeleteObjects, DELETEOBJECTS,                                    \
      (GLsizei count, const GLhandle *objects), (count, objects))              \
   VOID(void, ObjectParameterf, OBJECTPARAMETERF,                              \
      (GLhandle object, GLenum name, GLfloat value), (object, name, value))    \
   VOID(void, ObjectParameteri, OBJECTPARAMETERI,                              \
      (GLhandle object, GLenum name, GLint value), (object, name, value))      \
   VOID(void, GetObjectParameterfv, GETOBJECTPARAMETERFV,                      \
      (GLhandle object, GLenum name, GLfloat *value), (object, name, value))   \
   VOID(void, GetObjectParameteriv, GETOBJECTPARAMETERIV,                      \
      (GLhandle object, GLenum name, GLint *value), (object, name, value))     \
   RETURNS(GLhandle, CreateProgramObject, CREATEPROGRAMOBJECT,                 \
      (void), ())                                                              \
   RETURNS(GLboolean, AttachShaderObject, ATTACHSHADEROBJECT,                  \
      (GLhandle program, GLhandle shader), (program, shader))                  \
   VOID(void, DetachObject, DETACHOBJECT,                                      \
      (GLhandle program, GLhandle shader), (program, shader))                  \
   RETURNS(GLboolean, LinkProgram, LINKPROGRAM,                                \
      (GLhandle program), (program))                                           \
   RETURNS(GLboolean, UseProgramObject, USEPROGRAMOBJECT,                      \
      (GLhandle program), (program))                                           \
   RETURNS(GLhandle, GetHandle, GETHANDLE,                                     \
      (GLenum name), (name))                                                   \
   VOID(void, BindAttributeLocation, BINDATTRIBUTELOCATION,                    \
      (GLhandle program, GLuint location, const GLchar *name, GLint length),   \
      (program, location, name, length))                                       \
   RETURNS(GLboolean, GetActiveAttributes, GETACTIVEATTRIBUTES,                \
      (GLhandle program, GLint *count, const GLchar **names, GLint **lengths), \
      (program, count, names, lengths))                                        \
   RETURNS(GLint, GetUniformLocation, GETUNIFORMLOCATION,                      \
      (GLhandle program, const GLchar *name, GLint length),                    \
      (program, name, length))                                                 \
   VOID(void, GetUniformfv, GETUNIFORMFV,                                      \
      (GLhandle program, GLint location, GLfloat *values),                     \
      (program, location, values))                                             \
   VOID(void, GetUniformiv, GETUNIFORMIV,                                      \
      (GLhandle program, GLint location, GLint *values),                       \
      (program, location, values))                                             \
   VOID(void, LoadUniformInt, LOADUNIFORMINT,                                  \
      (GLint location, GLint value), (location, value))                        \
   VOID(void, LoadUniformBool, LOADUNIFORMBOOL,                                \
      (GLint location, GLint value), (location, value))                        \
   VOID(void, LoadUniform1f, LOADUNIFORM1F,                                    \
      (GLint location, GLfloat x), (location, x))                              \
   VOID(void, LoadUniform2f, LOADUNIFORM2F,                                    \
      (GLint location, GLfloat x, GLfloat y), (location, x, y))                \
   VOID(void, LoadUniform3f, LOADUNIFORM3F,                                    \
      (GLint location, GLfloat x, GLfloat y, GLfloat z), (location, x, y, z))  \
   VOID(void, LoadUniform4f, LOADUNIFORM4F,                                    \
      (GLint location, GLfloat x, GLfloat y, GLfloat z, GLfloat w),            \
      (location, x, y, z, w))                                                  \
   VOID(void, LoadUniform1fv, LOADUNIFORM1FV,                                  \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniform2fv, LOADUNIFORM2FV,                                  \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniform3fv, LOADUNIFORM3FV,                                  \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniform4fv, LOADUNIFORM4FV,                                  \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniformArray1fv, LOADUNIFORMARRAY1FV,                        \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformArray2fv, LOADUNIFORMARRAY2FV,                        \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformArray3fv, LOADUNIFORMARRAY3FV,                        \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformArray4fv, LOADUNIFORMARRAY4FV,                        \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformMatrix2fv, LOADUNIFORMMATRIX2FV,                      \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniformMatrix3fv, LOADUNIFORMMATRIX3FV,                      \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniformMatrix4fv, LOADUNIFORMMATRIX4FV,                      \
      (GLint location, const GLfloat *v), (location, v))                       \
   VOID(void, LoadUniformMatrixArray2fv, LOADUNIFORMMATRIXARRAY2FV,            \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformMatrixArray3fv, LOADUNIFORMMATRIXARRAY3FV,            \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))                                             \
   VOID(void, LoadUniformMatrixArray4fv, LOADUNIFORMMATRIXARRAY4FV,            \
      (GLint location, GLint start, GLuint count, const GLfloat *v),           \
      (location, start, count, v))

#define VP870_GL2_POINTER(type, name, NAME, parameters, arguments)             \
   typedef type(GLAPIENTRY *PFNGL##NAME##GL2PROC) parameters;
VP870_GL2_FUNCTIONS(VP870_GL2_POINTER, VP870_GL2_POINTER)

#ifndef VP870_GL2_NO_PROTOTYPES
#define VP870_GL2_PROTOTYPE(type, name, NAME, parameters, arguments)           \
   type(GLAPIENTRY gl##name##GL2) parameters;
VP870_GL2_FUNCTIONS(VP870_GL2_PROTOTYPE, VP870_GL2_PROTOTYPE)
#endif

/* Programs of the time leave out the length... */
#define glGetInfoLogGL2(...) VP870_GL2_INFO_LOG(__VA_ARGS__, 0, 0)
#define VP870_GL2_INFO_LOG(object, length, ...)                                \
   (glGetInfoLogGL2)(object, length)

/* ...and the suffix. Names that OpenGL 2.0 later took keep its meaning. */
#define glCreateShaderObject           glCreateShaderObjectGL2
#define glLoadShader                   glLoadShaderGL2
#define glAppendShader                 glAppendShaderGL2
#define glGetShaderString              glGetShaderStringGL2
#define glGetInfoLog                   glGetInfoLogGL2
#define glDeleteObject                 glDeleteObjectGL2
#define glDeleteObjects                glDeleteObjectsGL2
#define glObjectParameterf             glObjectParameterfGL2
#define glObjectParameteri             glObjectParameteriGL2
#define glGetObjectParameterfv         glGetObjectParameterfvGL2
#define glGetObjectParameteriv         glGetObjectParameterivGL2
#define glCreateProgramObject          glCreateProgramObjectGL2
#define glAttachShaderObject           glAttachShaderObjectGL2
#define glDetachObject                 glDetachObjectGL2
#define glUseProgramObject             glUseProgramObjectGL2
#define glGetHandle                    glGetHandleGL2
#define glBindAttributeLocation        glBindAttributeLocationGL2
#define glGetActiveAttributes          glGetActiveAttributesGL2
#define glLoadUniformInt               glLoadUniformIntGL2
#define glLoadUniformBool              glLoadUniformBoolGL2
#define glLoadUniform1f                glLoadUniform1fGL2
#define glLoadUniform2f                glLoadUniform2fGL2
#define glLoadUniform3f                glLoadUniform3fGL2
#define glLoadUniform4f                glLoadUniform4fGL2
#define glLoadUniform1fv               glLoadUniform1fvGL2
#define glLoadUniform2fv               glLoadUniform2fvGL2
#define glLoadUniform3fv               glLoadUniform3fvGL2
#define glLoadUniform4fv               glLoadUniform4fvGL2
#define glLoadUniformArray1fv          glLoadUniformArray1fvGL2
#define glLoadUniformArray2fv          glLoadUniformArray2fvGL2
#define glLoadUniformArray3fv          glLoadUniformArray3fvGL2
#define glLoadUniformArray4fv          glLoadUniformArray4fvGL2
#define glLoadUniformMatrix2fv         glLoadUniformMatrix2fvGL2
#define glLoadUniformMatrix3fv         glLoadUniformMatrix3fvGL2
#define glLoadUniformMatrix4fv         glLoadUniformMatrix4fvGL2
#define glLoadUniformMatrixArray2fv    glLoadUniformMatrixArray2fvGL2
#define glLoadUniformMatrixArray3fv    glLoadUniformMatrixArray3fvGL2
#define glLoadUniformMatrixArray4fv    glLoadUniformMatrixArray4fvGL2
/* clang-format on */

#ifdef __cplusplus
}
#endif

#endif
