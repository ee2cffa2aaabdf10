/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Sphere tracing through a distance field, where neighbouring pixels loop for
 * different lengths.
 */

#include "scene.h"

static const char fragment_shader[] =
   "#version 120\n"
   "varying vec2 screen;\n"
   "uniform float time;\n"
   "float field(vec3 p) {\n"
   "   vec3 q = vec3(mod(p.x, 3.0) - 1.5, p.y, mod(p.z, 3.0) - 1.5);\n"
   "   float ball = length(q - vec3(0.0, 0.2 + time, 0.0)) - 0.5;\n"
   "   float ring = length(vec2(length(q.xz) - 0.9, q.y + 0.3)) - 0.15;\n"
   "   return min(min(ball, ring), p.y + 0.7);\n"
   "}\n"
   "void main() {\n"
   "   vec3 origin = vec3(0.4, 2.2, 0.0);\n"
   "   vec3 ray = normalize(vec3(screen.x, screen.y - 0.7, -1.8));\n"
   "   vec3 colour = vec3(0.55, 0.7, 0.9);\n"
   "   float t = 0.0;\n"
   "   for (int i = 0; i < 64 && t < 30.0; i++) {\n"
   "      float d = field(origin + t * ray);\n"
   "      if (d < 0.002 * t)\n"
   "         break;\n"
   "      t += d;\n"
   "   }\n"
   "   if (t < 30.0) {\n"
   "      vec3 p = origin + t * ray;\n"
   "      vec2 e = vec2(0.01, 0.0);\n"
   "      vec3 n = normalize(vec3(field(p + e.xyy), field(p + e.yxy),\n"
   "                              field(p + e.yyx)) - field(p));\n"
   "      float open = clamp(field(p + 0.3 * n) / 0.3, 0.0, 1.0);\n"
   "      float light = max(dot(n, vec3(0.48, 0.8, 0.36)), 0.0);\n"
   "      vec3 albedo = p.y < -0.6 ? vec3(0.6) : vec3(0.9, 0.5, 0.3);\n"
   "      colour = mix(albedo * (0.3 * open + 0.8 * light), colour,\n"
   "                   t * t / 900.0);\n"
   "   }\n"
   "   gl_FragColor = vec4(colour, 1.0);\n"
   "}\n";

static GLuint program;
static struct mesh square;

static void
create(const struct stage *stage)
{
   square = mesh_create(mesh_square, 1, 1);
   program = program_create(screen_vertex_shader, fragment_shader);
   program_set_float(program, "aspect", stage_aspect(stage));
}

static void
draw(const struct stage *stage, int frame)
{
   program_set_float(program, "time", sway(frame));
   mesh_draw(&square);
}

const struct scene scene_raymarch = {
   .name = "raymarch",
   .summary = "ray marching, divergent loops",
   .version = 21,
   .create = create,
   .draw = draw,
};
