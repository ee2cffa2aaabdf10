/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Hashes integers into random numbers and value noise.
 */

#include "noise.h"

#include <math.h>

static float
hash_to_unit(uint32_t x)
{
   for (int round = 0; round < 3; round++)
      x = (x ^ (x >> 15)) * 0x9e3779b1u + 1;
   return (float)(x >> 8) * 0x1p-24f;
}

float
noise_uniform(uint32_t *state, float low, float high)
{
   *state += 0x61c88647u;
   return low + (high - low) * hash_to_unit(*state);
}

float
noise_smooth(float x, float y, float z, int period)
{
   const float point[3] = {x, y, z};
   uint32_t cell[3][2];
   float weight[3][2];
   float sum = 0;

   for (int axis = 0; axis < 3; axis++) {
      float low = floorf(point[axis]), t = point[axis] - low;

      cell[axis][0] = ((int)low % period + period) % period;
      cell[axis][1] = (cell[axis][0] + 1) % period;
      weight[axis][1] = t * t * (3 - 2 * t);
      weight[axis][0] = 1 - weight[axis][1];
   }

   for (int corner = 0; corner < 8; corner++) {
      int i = corner & 1, j = corner >> 1 & 1, k = corner >> 2;

      sum += weight[0][i] * weight[1][j] * weight[2][k] *
             hash_to_unit(cell[0][i] + 1031 * (cell[1][j] + 1033 * cell[2][k]));
   }
   return sum;
}
