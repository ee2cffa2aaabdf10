/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Vectors and matrices in OpenGL's conventions. Angles are in radians.
 */

#pragma once

#define PI 3.14159265f

struct vec3 {
   float x, y, z;
};

/* Column-major, ready for glUniformMatrix4fv() and glLoadMatrixf(). */
struct mat4 {
   float m[16];
};

static inline struct vec3
vec3(float x, float y, float z)
{
   return (struct vec3){x, y, z};
}

struct vec3 vec3_subtract(struct vec3 a, struct vec3 b);
struct vec3 vec3_cross(struct vec3 a, struct vec3 b);
struct vec3 vec3_normalize(struct vec3 v);

struct mat4 mat4_identity(void);
struct mat4 mat4_multiply(struct mat4 a, struct mat4 b);
struct mat4 mat4_translate(float x, float y, float z);
struct mat4 mat4_scale(float x, float y, float z);
struct mat4 mat4_rotate(float angle, struct vec3 axis);
struct mat4 mat4_perspective(float fov_y, float aspect, float near, float far);

/* The view from an eye towards a point, with +Y up. */
struct mat4 mat4_look_at(struct vec3 eye, struct vec3 centre);
