/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * A landscape of quad patches, tessellated by distance and displaced by a
 * height map.
 */

#include "scene.h"

static const char vertex_shader[] =
   "#version 400\n"
   "uniform int side;\n"
   "out vec2 corner;\n"
   "void main() {\n"
   "   int cell = gl_VertexID / 4;\n"
   "   ivec2 at = ivec2(cell % side + (gl_VertexID & 1),\n"
   "                    cell / side + (gl_VertexID >> 1 & 1));\n"
   "   corner = vec2(at) / float(side) * vec2(16.0, -16.0) + vec2(-8.0, 5.0);\n"
   "}\n";

static const char control_shader[] =
   "#version 400\n"
   "layout(vertices = 4) out;\n"
   "uniform vec3 eye;\n"
   "in vec2 corner[];\n"
   "out vec2 control[];\n"
   "float level(int a, int b) {\n"
   "   vec2 middle = 0.5 * (corner[a] + corner[b]);\n"
   "   return 110.0 / distance(eye, vec3(middle.x, 0.0, middle.y));\n"
   "}\n"
   "void main() {\n"
   "   control[gl_InvocationID] = corner[gl_InvocationID];\n"
   "   if (gl_InvocationID == 0) {\n"
   "      gl_TessLevelOuter[0] = level(0, 2);\n"
   "      gl_TessLevelOuter[1] = level(0, 1);\n"
   "      gl_TessLevelOuter[2] = level(1, 3);\n"
   "      gl_TessLevelOuter[3] = level(2, 3);\n"
   "      gl_TessLevelInner[0] = gl_TessLevelInner[1] = level(0, 3);\n"
   "   }\n"
   "}\n";

static const char evaluation_shader[] =
   "#version 400\n"
   "layout(quads, fractional_even_spacing) in;\n"
   "uniform mat4 camera;\n"
   "uniform sampler2D heights;\n"
   "in vec2 control[];\n"
   "out vec3 world_position, world_normal;\n"
   "float height(vec2 p) {\n"
   "   return 2.5 * textureLod(heights, p / 24.0, 0.0).r - 2.2;\n"
   "}\n"
   "void main() {\n"
   "   vec2 p = mix(mix(control[0], control[1], gl_TessCoord.x),\n"
   "                mix(control[2], control[3], gl_TessCoord.x),\n"
   "                gl_TessCoord.y);\n"
   "   float y = height(p);\n"
   "   world_position = vec3(p.x, y, p.y);\n"
   "   world_normal = vec3(y - height(p + vec2(0.2, 0.0)), 0.2,\n"
   "                       y - height(p + vec2(0.0, 0.2)));\n"
   "   gl_Position = camera * vec4(world_position, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 400\n"
   "in vec3 world_position, world_normal;\n"
   "out vec4 result;\n"
   "void main() {\n"
   "   float light = dot(normalize(world_normal), vec3(0.48, 0.8, 0.36));\n"
   "   vec3 albedo = mix(vec3(0.3, 0.5, 0.2), vec3(0.9),\n"
   "                     smoothstep(-0.6, 0.1, world_position.y));\n"
   "   result = vec4(albedo * (0.2 + 0.8 * max(light, 0.0)), 1.0);\n"
   "}\n";

static GLuint program;
static int side;

static void
create(const struct stage *stage)
{
   GLuint no_attributes;

   program = glCreateProgram();
   program_attach(program, GL_VERTEX_SHADER, vertex_shader);
   program_attach(program, GL_TESS_CONTROL_SHADER, control_shader);
   program_attach(program, GL_TESS_EVALUATION_SHADER, evaluation_shader);
   program_attach(program, GL_FRAGMENT_SHADER, fragment_shader);
   program_link(program);

   side = stage_side(stage, 16);
   program_set_int(program, "side", side);
   texture_clouds(256, vec3(1, 1, 1));
   glGenVertexArrays(1, &no_attributes);
   glBindVertexArray(no_attributes);
   glPatchParameteri(GL_PATCH_VERTICES, 4);
   stage_hide_surfaces();
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   stage_aim(stage, program, vec3(4 * sway(frame), 3.5f, 7));
   glDrawArrays(GL_PATCHES, 0, 4 * side * side);
}

const struct scene scene_tessellation = {
   .name = "tessellation",
   .summary = "tessellated, displaced patches",
   .version = 40,
   .profile = APP_CORE,
   .create = create,
   .draw = draw,
};
