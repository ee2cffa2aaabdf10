/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What a benchmark scene is, and the props that several scenes share. Scenes
 * are plain OpenGL, and know nothing of the driver.
 */

#pragma once

#include "common/mesh.h"
#include "common/noise.h"
#include "common/program.h"
#include "common/target.h"

struct stage {
   struct target target;

   /* Multiplies the number of triangles, draws or elements. Normally 1. */
   float load;
};

struct scene {
   const char *name, *summary;

   /* As app_open() takes them. */
   unsigned version;
   enum app_profile profile;
   int samples;

   void (*create)(const struct stage *stage);

   /* The picture depends on the frame number alone, and the cost hardly does,
    * because a faster driver gets through more frames.
    */
   void (*draw)(const struct stage *stage, int frame);

   /* Makes a compute scene's result visible. Optional, and never timed. */
   void (*show)(const struct stage *stage);
};

#define SCENES(X)                                                              \
   X(brick)                                                                    \
   X(wood)                                                                     \
   X(msaa)                                                                     \
   X(mesh)                                                                     \
   X(sprites)                                                                  \
   X(terrain)                                                                  \
   X(raymarch)                                                                 \
   X(volume)                                                                   \
   X(draws)                                                                    \
   X(immediate)                                                                \
   X(lines)                                                                    \
   X(shadow)                                                                   \
   X(compile)                                                                  \
   X(composite)                                                                \
   X(tessellation)                                                             \
   X(matmul)                                                                   \
   X(filter)                                                                   \
   X(triangle)

#define DECLARE_SCENE(name) extern const struct scene scene_##name;
SCENES(DECLARE_SCENE)

/* Takes the uniforms "model" and "camera" to the varyings below. */
extern const char world_vertex_shader[];

/* Draws mesh_square over the target. The varying "screen" runs from -1 to 1
 * in Y, and as far in X as the uniform "aspect" says.
 */
extern const char screen_vertex_shader[];

/* Shades the uniform "tint" with shade(). */
extern const char tint_fragment_shader[];

/* The start of a fragment shader that follows world_vertex_shader: its inputs,
 * and Blinn-Phong lighting from the sun for a viewer at the uniform "eye".
 */
#define WORLD_FRAGMENT_PRELUDE                                                 \
   "#version 120\n"                                                            \
   "varying vec3 object_position, world_position, world_normal;\n"             \
   "varying vec2 uv;\n"                                                        \
   "uniform vec3 eye;\n"                                                       \
   "const vec3 sun = vec3(0.48, 0.8, 0.36);\n"                                 \
   "vec3 shade(vec3 albedo, float sunlight) {\n"                               \
   "   vec3 n = normalize(world_normal);\n"                                    \
   "   vec3 h = normalize(sun + normalize(eye - world_position));\n"           \
   "   float diffuse = max(dot(n, sun), 0.0);\n"                               \
   "   float gloss = pow(max(dot(n, h), 0.0), 32.0);\n"                        \
   "   return 0.25 * albedo + sunlight * (0.8 * diffuse * albedo +\n"          \
   "                                      0.35 * gloss);\n"                    \
   "}\n"

float stage_aspect(const struct stage *stage);

/* A count, or one side of a square grid, scaled by the load. At least 1. */
int stage_count(const struct stage *stage, int count);
int stage_side(const struct stage *stage, int side);

/* Projection times view, looking at the origin. */
struct mat4 stage_camera(const struct stage *stage, struct vec3 eye);

/* Sets "camera" and "eye", and leaves the program current. */
void stage_aim(const struct stage *stage, GLuint program, struct vec3 eye);

/* Turns on the depth test and back-face culling. */
void stage_hide_surfaces(void);

/* Clears colour and depth. */
void stage_clear(void);

/* A small angle that swings to and fro with the frame number. */
float sway(int frame);

/* Rotates about a slanted axis, scales, then moves. */
struct mat4 place(struct vec3 position, float size, float angle);

/* Lays mesh_square flat at a height, facing up. */
struct mat4 ground_plane(float height, float size);

/* One of many distinct colours. */
struct vec3 palette(int index);

/* Creates and binds a texture with no storage yet. */
GLuint texture_create(GLenum target, GLenum min_filter, GLenum wrap);

/* A repeating, mipmapped, cloudy RGBA8 texture around a colour. */
GLuint texture_clouds(int size, struct vec3 colour);

/* Premultiplied RGBA8 without mipmaps: a cloudy rounded rectangle that fades
 * to nothing over its border.
 */
GLuint texture_card(int width, int height, int border, struct vec3 colour);

/* Stretches a 2D texture over the target. Needs OpenGL 3.0. */
void stage_show_texture(const struct stage *stage, GLuint texture, int width,
                        int height);
