/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Respells the draft identifiers that later GLSL took for itself.
 */

#include "check.h"

static const char keywords[] =
   " active asm atomic_uint buffer case cast centroid class coherent common"
   " default demote discard double enum extern external filter fixed flat goto"
   " half highp in inline inout input interface invariant layout long lowp"
   " mediump namespace noinline noperspective out packed partition patch"
   " precise precision public readonly resource restrict row_major sample"
   " sampler shared short sizeof smooth static struct subroutine superp switch"
   " template this typedef uint union unsigned using volatile writeonly"
   " defined int64_t uint64_t float16_t ";

/* Those that generated code calls, and those that a shader of the time might
 * define for itself.
 */
static const char functions[] =
   " abs acos acosh all any asin asinh atan atanh barrier ceil clamp cos cosh"
   " cross dFdx dFdy degrees determinant distance dot equal exp exp2"
   " faceforward floor fma fract frexp ftransform fwidth greaterThan"
   " greaterThanEqual inverse inversesqrt isinf isnan ldexp length lessThan"
   " lessThanEqual log log2 main matrixCompMult max min mix mod modf noise1"
   " noise2 noise3 noise4 normalize not notEqual outerProduct pow radians"
   " reflect refract round roundEven shadow1D shadow2D sign sin sinh smoothstep"
   " sqrt step tan tanh texelFetch texture texture1D texture2D texture3D"
   " textureCube textureGrad textureLod textureOffset textureProj textureSize"
   " transpose trunc ";

static bool
is_opaque_type(const char *name)
{
   static const char *const stems[] = {"sampler", "image"};
   static const char *const shapes[] = {"1D",     "2D",       "3D",    "Cube",
                                        "Buffer", "External", "Shadow"};

   for (unsigned i = 0; i < GL2_COUNT(stems); i++) {
      const char *stem = strstr(name, stems[i]);
      for (unsigned j = 0; stem && stem <= name + 1 && j < GL2_COUNT(shapes);
           j++) {
         if (gl2_starts_with(stem + strlen(stems[i]), shapes[j]))
            return true;
      }
   }
   return false;
}

/* Such as ivec3, dmat2, mat2x4 and f16vec2. */
static bool
is_compound_type(const char *name)
{
   if (strchr("bdfhiu", name[0]))
      name += 1 + strspn(name + 1, "13468");

   return (gl2_starts_with(name, "vec") || gl2_starts_with(name, "mat")) &&
          gl2_word_in(name + 3, " 2 3 4 2x2 2x3 2x4 3x2 3x3 3x4 4x2 4x3 4x4 ");
}

/* Generated names start with gl2_, and only these go on with a lower-case
 * "x_", so no two names can meet.
 */
const char *
gl2_glsl_name(struct gl2_job *job, const char *name)
{
   bool taken = gl2_word_in(name, keywords) || gl2_word_in(name, functions) ||
                is_opaque_type(name) || is_compound_type(name) ||
                gl2_starts_with(name, "gl2_") || gl2_starts_with(name, "GL_") ||
                gl2_starts_with(name, "__");

   return taken ? gl2_format(job, "gl2_x_%s", name) : name;
}
