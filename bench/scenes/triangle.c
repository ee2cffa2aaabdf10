/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The least that a program can draw, for start-up time and base memory.
 */

#include "scene.h"

static const char vertex_shader[] =
   "#version 120\n"
   "attribute vec2 position;\n"
   "varying vec2 corner;\n"
   "void main() {\n"
   "   corner = 0.5 * position + 0.5;\n"
   "   gl_Position = vec4(position, 0.0, 1.0);\n"
   "}\n";

static const char fragment_shader[] =
   "#version 120\n"
   "varying vec2 corner;\n"
   "void main() { gl_FragColor = vec4(corner, 1.0 - corner.x, 1.0); }\n";

static void
create(const struct stage *stage)
{
   static const float corners[] = {-0.8f, -0.8f, 0.8f, -0.7f, 0.1f, 0.8f};

   program_create(vertex_shader, fragment_shader);
   glVertexAttribPointer(ATTRIBUTE_POSITION, 2, GL_FLOAT, GL_FALSE, 0, corners);
   glEnableVertexAttribArray(ATTRIBUTE_POSITION);
}

static void
draw(const struct stage *stage, int frame)
{
   stage_clear();
   glDrawArrays(GL_TRIANGLES, 0, 3);
}

const struct scene scene_triangle = {
   .name = "triangle",
   .summary = "one triangle, to time start-up",
   .version = 21,
   .create = create,
   .draw = draw,
};
