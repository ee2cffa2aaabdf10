/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The gallery's scenes, and what they have in common.
 */

#pragma once

#include <vp870/gl2.h>

#include "common/mesh.h"
#include "common/program.h"

#define GALLERY_WIDTH  640
#define GALLERY_HEIGHT 480

/* How a scene's shaders are written and handed to OpenGL. */
enum dialect {
   DIALECT_DRAFT,
   /* A draft scene's second set of shaders, which any driver can run. */
   DIALECT_MODERN,
   DIALECT_GLSL110,
   DIALECT_GLSL110_ARB,
   DIALECT_GLSL400,
};

struct scene {
   const char *name;
   enum dialect dialect;
   /* 10 * major + minor. */
   unsigned version;
   void (*set_up)(void);
   void (*draw)(float seconds);
};

/* Each ends with a scene that has no name. */
extern const struct scene draft_scenes[], glsl110_scenes[], glsl400_scenes[];

/* shaders.c */
void shaders_choose(const char *directory, enum dialect dialect);
enum dialect shaders_dialect(void);

/* Links files of the dialect's directory, given as "a.vert b.frag", and uses
 * the program. Attribute locations are as in common/program.h, with these two.
 */
#define ATTRIBUTE_TANGENT  6
#define ATTRIBUTE_BINORMAL 7
GLuint shaders_load(const char *files);
void shaders_use(GLuint program);

/* These load a uniform of the program in use. The draft has no samplers. */
void shaders_set(const char *name, int size, const float *values);
void shaders_set_sampler(const char *name, int unit);

#define SET_UNIFORM(name, ...)                                                 \
   shaders_set(name, APP_COUNT(((float[]){__VA_ARGS__})),                      \
               (float[]){__VA_ARGS__})

/* stage.c */
struct mat4 stage_projection(void);

/* The view of an object that turns with time and leans towards the eye. */
struct mat4 stage_model_view(float seconds, float lean);

/* Clears the picture, and loads both matrices into the fixed-function stacks. */
void stage_begin_legacy(float seconds, float lean);

/* Draws a mesh through gl_Vertex, gl_Normal and gl_MultiTexCoord0. */
void stage_draw_legacy(const struct mesh *mesh);

/* Feeds a mesh's positions to a generic attribute, without enabling it. */
void stage_feed_attribute(const struct mesh *mesh, GLuint location);

/* Fills a filtered, repeating texture from a function of (s, t, r). */
typedef struct vec3 (*stage_texel)(struct vec3 at);
GLuint stage_texture(int unit, GLenum target, int size, stage_texel texel);

/* window.c */
enum window_event {
   WINDOW_NOTHING,
   WINDOW_NEXT,
   WINDOW_QUIT
};

/* As app_open() and app_close(), on an X display. */
bool window_open(const char *title, unsigned version, enum app_profile profile);
void window_close(void);
enum window_event window_show(GLuint framebuffer);
