/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The line between the GL2 API and the OpenGL implementation that hosts it.
 *
 * A GL2 program runs as an ordinary GLSL program, a "variant", chosen for the
 * state at the draw. Whichever GLSL program is current says which GL2 program
 * is, so the two APIs replace each other's programs as one would expect.
 */

#ifndef GL2_HOST_H
#define GL2_HOST_H

#define VP870_GL2_NO_PROTOTYPES
#include "glsl-frontend/include/vp870/gl2.h"
#include "glsl-frontend/language/translate.h"

/* The objects that a set of sharing contexts has in common. */
struct gl2_group;

struct gl2_context {
   struct gl2_group *group;
   struct gl2_program *program;
   struct gl2_executable *executable;
   struct gl2_variant *variant;

   /* The GLSL program that the three above were worked out from. */
   GLuint glsl_program;

   /* The first error of the call in progress, for the host to raise. */
   GLenum error;
   const char *error_reason;
};

/* The API provides these. Apart from the first, they need the group's lock. */

void (*gl2_find_entry_point(const char *name))(void);

struct gl2_group *gl2_group_create(void);

/* These two make no GL call, so no context need be current. */
void gl2_group_destroy(struct gl2_group *group);
void gl2_context_release(struct gl2_context *context);

/* Catches up with the GLSL program that is current. */
void gl2_context_follow(struct gl2_context *context, GLuint glsl_program);

/* Binds the variant for the present state, and loads its uniforms. */
void gl2_context_prepare_draw(struct gl2_context *context);

/* The program in use, or NULL. */
const struct gl2_interface *
gl2_context_interface(const struct gl2_context *context);

/* The host provides the rest. */

/* Begins a GL2 call and takes the group's lock. Returns NULL, having raised any
 * error, if the call cannot go ahead.
 */
struct gl2_context *gl2_host_enter(const char *function);
void gl2_host_leave(struct gl2_context *context);

/* Masks of enum gl2_texture_kind. */
void gl2_host_texture_kinds(const struct gl2_context *context, unsigned unit,
                            unsigned *enabled, unsigned *held);
bool gl2_host_clips(const struct gl2_context *context);
bool gl2_host_can_change_program(const struct gl2_context *context);

/* Returns false if the state is hidden for the moment. */
#define GL2_MAX_TRACKED_FLOATS (GL2_TEXTURE_UNITS * 16)
bool gl2_host_read_state(const struct gl2_context *context,
                         enum gl2_tracked state, float *values);

/* Public OpenGL, never compiled into a display list. */
extern const struct gl2_host_gl {
   PFNGLCREATESHADERPROC CreateShader;
   PFNGLSHADERSOURCEPROC ShaderSource;
   PFNGLCOMPILESHADERPROC CompileShader;
   PFNGLATTACHSHADERPROC AttachShader;
   PFNGLDELETESHADERPROC DeleteShader;
   PFNGLCREATEPROGRAMPROC CreateProgram;
   PFNGLBINDATTRIBLOCATIONPROC BindAttribLocation;
   PFNGLLINKPROGRAMPROC LinkProgram;
   PFNGLGETPROGRAMIVPROC GetProgramiv;
   PFNGLUSEPROGRAMPROC UseProgram;
   PFNGLDELETEPROGRAMPROC DeleteProgram;
   PFNGLGETUNIFORMLOCATIONPROC GetUniformLocation;
   PFNGLUNIFORM1IVPROC Uniform1iv;
   /* From float to vec4, and from mat2 to mat4. */
   PFNGLUNIFORM1FVPROC Uniformfv[4];
   PFNGLUNIFORMMATRIX2FVPROC UniformMatrixfv[3];
} gl2_gl;

#endif
