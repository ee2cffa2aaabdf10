/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Writes the GLSL functions and temporaries that stand in for what the draft
 * has and GLSL lacks.
 */

#include "emit.h"

#define define(emitter, ...)                                                   \
   gl2_print(&(emitter)->job, &(emitter)->helpers, __VA_ARGS__)

/* Without recursion no expression is in progress twice, so a global serves. */
const char *
gl2_temporary(struct gl2_emitter *emitter, enum gl2_type type)
{
   const char *name =
      gl2_format(&emitter->job, "gl2_t%u", emitter->temporary_count++);
   gl2_print(&emitter->job, &emitter->temporaries, "%s %s;\n",
             gl2_type_name(type), name);
   return name;
}

bool
gl2_claim_helper(struct gl2_emitter *emitter, const char *name,
                 enum gl2_type overload)
{
   char *key = gl2_format(&emitter->job, "%s %d", name, overload);
   if (gl2_map_get(&emitter->defined_helpers, key))
      return false;

   gl2_map_set(&emitter->job, &emitter->defined_helpers, key, key);
   return true;
}

/* GLSL leaves % undefined for negative operands. */
const char *
gl2_remainder_helper(struct gl2_emitter *emitter)
{
   const char *name = "gl2_remainder";
   if (gl2_claim_helper(emitter, name, GL2_INT)) {
      define(emitter,
             "\nint %s(int a, int b)\n{\n    return a - a / b * b;\n}\n", name);
   }
   return name;
}

const char *
gl2_matrix_test_helper(struct gl2_emitter *emitter, enum gl2_type type,
                       const char *comparison)
{
   const char *name = gl2_format(&emitter->job, "gl2_all_%s", comparison);
   if (!gl2_claim_helper(emitter, name, type))
      return name;

   define(emitter, "\nbool %s(%s a, %s b)\n{\n    return ", name,
          gl2_type_name(type), gl2_type_name(type));
   for (unsigned i = 0; i < gl2_type_rows(type); i++) {
      define(emitter, "%sall(%s(a[%u], b[%u]))", i ? " &&\n           " : "",
             comparison, i, i);
   }
   define(emitter, ";\n}\n");
   return name;
}

/* Gradient noise: each corner of the lattice cell around a point hashes to a
 * slope, and a quintic blends them. The lattice is offset so that whole
 * numbers, where such noise is zero, are ordinary points.
 */
static void
define_gradient_noise(struct gl2_emitter *emitter, enum gl2_type point)
{
   static const char *const padding[] = {", 0.0, 0.0, 0.0", ", 0.0, 0.0",
                                         ", 0.0", ""};
   unsigned size = gl2_type_rows(point);

   define(
      emitter,
      "\nfloat gl2_gradient_noise(%s point, uint seed)\n"
      "{\n"
      "    vec4 p = vec4(point%s);\n"
      "    p += vec4(0.37, 0.61, 0.23, 0.43) * vec4(%s(1.0)%s);\n"
      "    vec4 f = fract(p);\n"
      "    vec4 fade = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);\n"
      "    float sum = 0.0;\n"
      "    for (int i = 0; i < %u; i++) {\n"
      "        ivec4 corner = (ivec4(i) >> ivec4(0, 1, 2, 3)) & 1;\n"
      "        uvec4 cell = uvec4(ivec4(floor(p)) + corner) *\n"
      "                     uvec4(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu, "
      "0x9e3779b1u);\n"
      "        uint hash = cell.x + cell.y + cell.z + cell.w + seed * "
      "0x632be5abu;\n"
      "        hash = (hash ^ hash >> 16) * 0x7feb352du;\n"
      "        hash = (hash ^ hash >> 15) * 0x846ca68bu;\n"
      "        hash ^= hash >> 16;\n"
      "        vec4 slope = vec4((uvec4(hash) >> uvec4(0, 8, 16, 24)) & 255u) "
      "/ 127.5 - 1.0;\n"
      "        vec4 weight = mix(1.0 - fade, fade, vec4(corner));\n"
      "        sum += weight.x * weight.y * weight.z * weight.w *\n"
      "               dot(slope, f - vec4(corner));\n"
      "    }\n"
      "    return clamp(1.8 * sum, -1.0, 1.0);\n"
      "}\n",
      gl2_type_name(point), padding[size - 1], gl2_type_name(point),
      padding[size - 1], 1u << size);
}

const char *
gl2_noise_helper(struct gl2_emitter *emitter, enum gl2_type result,
                 enum gl2_type point)
{
   unsigned count = gl2_type_rows(result);
   const char *name = gl2_format(&emitter->job, "gl2_noise%u", count);

   if (gl2_claim_helper(emitter, "gl2_gradient_noise", point))
      define_gradient_noise(emitter, point);
   if (!gl2_claim_helper(emitter, name, point))
      return name;

   define(emitter, "\n%s %s(%s point)\n{\n    return %s(",
          gl2_type_name(result), name, gl2_type_name(point),
          gl2_type_name(result));
   for (unsigned i = 0; i < count; i++) {
      define(emitter, "%sgl2_gradient_noise(point, %uu)",
             i ? ",\n                " : "", i + 1);
   }
   define(emitter, ");\n}\n");
   return name;
}
