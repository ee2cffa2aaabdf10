/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Sharpens an image with a 5x5 kernel, through image loads and stores.
 */

#include "scene.h"

#define GROUP_SIZE 8

static const char compute_shader[] =
   "#version 430\n"
   "layout(local_size_x = 8, local_size_y = 8) in;\n"
   "layout(rgba8, binding = 0) readonly uniform image2D source;\n"
   "layout(rgba8, binding = 1) writeonly uniform image2D result;\n"
   "const float weights[5] = float[](1.0, 4.0, 6.0, 4.0, 1.0);\n"
   "void main() {\n"
   "   ivec2 at = ivec2(gl_GlobalInvocationID.xy);\n"
   "   ivec2 last = imageSize(source) - 1;\n"
   "   if (any(greaterThan(at, last)))\n"
   "      return;\n"
   "   vec4 blur = vec4(0.0);\n"
   "   for (int y = 0; y < 5; y++) {\n"
   "      for (int x = 0; x < 5; x++) {\n"
   "         ivec2 tap = clamp(at + ivec2(x, y) - 2, ivec2(0), last);\n"
   "         blur += weights[x] * weights[y] * imageLoad(source, tap);\n"
   "      }\n"
   "   }\n"
   "   vec4 centre = imageLoad(source, at);\n"
   "   imageStore(result, at, centre + 8.0 * (centre - blur / 256.0));\n"
   "}\n";

static GLuint result;

static void
create(const struct stage *stage)
{
   const int width = stage->target.width, height = stage->target.height;
   GLuint source = texture_card(width, height, 16, palette(1));

   result = texture_create(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP_TO_EDGE);
   glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, width, height);
   glBindImageTexture(0, source, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8);
   glBindImageTexture(1, result, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
   program_create_compute(compute_shader);
}

static void
draw(const struct stage *stage, int frame)
{
   glDispatchCompute((stage->target.width + GROUP_SIZE - 1) / GROUP_SIZE,
                     (stage->target.height + GROUP_SIZE - 1) / GROUP_SIZE, 1);
   glMemoryBarrier(GL_FRAMEBUFFER_BARRIER_BIT);
}

static void
show(const struct stage *stage)
{
   stage_show_texture(stage, result, stage->target.width, stage->target.height);
}

const struct scene scene_filter = {
   .name = "filter",
   .summary = "compute: image filter",
   .version = 43,
   .profile = APP_CORE,
   .create = create,
   .draw = draw,
   .show = show,
};
