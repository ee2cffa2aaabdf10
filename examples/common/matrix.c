/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Builds and combines transforms.
 */

#include "matrix.h"

#include <math.h>

static float
dot(struct vec3 a, struct vec3 b)
{
   return a.x * b.x + a.y * b.y + a.z * b.z;
}

struct vec3
vec3_subtract(struct vec3 a, struct vec3 b)
{
   return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

struct vec3
vec3_cross(struct vec3 a, struct vec3 b)
{
   return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z,
               a.x * b.y - a.y * b.x);
}

struct vec3
vec3_normalize(struct vec3 v)
{
   float length = sqrtf(dot(v, v));

   return length > 0 ? vec3(v.x / length, v.y / length, v.z / length) : v;
}

struct mat4
mat4_identity(void)
{
   return mat4_scale(1, 1, 1);
}

struct mat4
mat4_multiply(struct mat4 a, struct mat4 b)
{
   struct mat4 product = {{0}};

   for (int column = 0; column < 4; column++) {
      for (int row = 0; row < 4; row++) {
         for (int k = 0; k < 4; k++)
            product.m[4 * column + row] +=
               a.m[4 * k + row] * b.m[4 * column + k];
      }
   }
   return product;
}

struct mat4
mat4_translate(float x, float y, float z)
{
   return (struct mat4){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1}};
}

struct mat4
mat4_scale(float x, float y, float z)
{
   return (struct mat4){{[0] = x, [5] = y, [10] = z, [15] = 1}};
}

struct mat4
mat4_rotate(float angle, struct vec3 axis)
{
   struct vec3 a = vec3_normalize(axis);
   float s = sinf(angle), c = cosf(angle), t = 1 - c;

   /* clang-format off */
   return (struct mat4){{
      t * a.x * a.x + c,       t * a.x * a.y + s * a.z, t * a.x * a.z - s * a.y, 0,
      t * a.x * a.y - s * a.z, t * a.y * a.y + c,       t * a.y * a.z + s * a.x, 0,
      t * a.x * a.z + s * a.y, t * a.y * a.z - s * a.x, t * a.z * a.z + c,       0,
      0,                       0,                       0,                       1,
   }};
   /* clang-format on */
}

struct mat4
mat4_perspective(float fov_y, float aspect, float near, float far)
{
   float focal = 1 / tanf(fov_y / 2);

   return (struct mat4){{
      [0] = focal / aspect,
      [5] = focal,
      [10] = (far + near) / (near - far),
      [11] = -1,
      [14] = 2 * far * near / (near - far),
   }};
}

struct mat4
mat4_look_at(struct vec3 eye, struct vec3 centre)
{
   struct vec3 back = vec3_normalize(vec3_subtract(eye, centre));
   struct vec3 right = vec3_normalize(vec3_cross(vec3(0, 1, 0), back));
   struct vec3 up = vec3_cross(back, right);

   /* clang-format off */
   return (struct mat4){{
      right.x,          up.x,          back.x,          0,
      right.y,          up.y,          back.y,          0,
      right.z,          up.z,          back.z,          0,
      -dot(right, eye), -dot(up, eye), -dot(back, eye), 1,
   }};
   /* clang-format on */
}
