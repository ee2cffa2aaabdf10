/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The advertised limits work, and running out of memory is an error or a reset.
 */

#include <sys/resource.h>

#include "common/target.h"
#include "rig.h"

#define MIB ((size_t)1 << 20)

static GLint
limit(GLenum name)
{
   GLint values[2] = {0};

   glGetIntegerv(name, values);
   return values[0];
}

/* Only the corner is touched, so the rest never needs pages. */
static void
check_far_corner(int width, int height)
{
   const struct rig_canvas canvas = rig_canvas(width, height);
   const GLuint program = rig_pattern_program(1);
   const uint32_t expected = rig_pattern(1, width - 1, height - 1);

   CHECK(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE);
   glEnable(GL_SCISSOR_TEST);
   glScissor(width - 70, height - 70, 70, 70);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glDisable(GL_SCISSOR_TEST);
   CHECK(rig_pixel(width - 1, height - 1) == expected);

   rig_canvas(1, 1);
   program_create(
      rig_cover,
      GLSL "uniform sampler2D image;\n"
           "void main() {\n"
           "   gl_FragColor = texture(image, 1.0 - 0.5 / textureSize(image,\n"
           "      0));\n"
           "}\n");
   glBindTextureUnit(0, canvas.texture);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   CHECK(rig_pixel(0, 0) == expected);

   app_check_errors("drawing to the largest framebuffer");
   glDeleteProgram(program);
   rig_delete_canvas(canvas);
}

static void
test_largest(void)
{
   rig_open();
   const GLint size = limit(GL_MAX_TEXTURE_SIZE);

   CHECK(limit(GL_MAX_VIEWPORT_DIMS) >= size);
   CHECK(limit(GL_MAX_RENDERBUFFER_SIZE) == size);
   CHECK(limit(GL_MAX_FRAMEBUFFER_WIDTH) == size);
   check_far_corner(size, 1);
   check_far_corner(1, size);
   check_far_corner(size, size);
}

static GLenum
storage_error(GLenum target, GLenum format, int width, int height, int depth)
{
   GLuint texture;

   glCreateTextures(target, 1, &texture);
   if (depth)
      glTextureStorage3D(texture, 1, format, width, height, depth);
   else
      glTextureStorage2D(texture, 1, format, width, height);
   glDeleteTextures(1, &texture);
   return glGetError();
}

static void
test_one_past(void)
{
   rig_open();
   const GLint size = limit(GL_MAX_TEXTURE_SIZE);
   const GLint volume = limit(GL_MAX_3D_TEXTURE_SIZE);
   const GLint layers = limit(GL_MAX_ARRAY_TEXTURE_LAYERS);

   for (int past = 0; past < 2; past++) {
      const GLenum error = past ? GL_INVALID_VALUE : GL_NO_ERROR;

      CHECK(storage_error(GL_TEXTURE_2D, GL_R8, size + past, 1, 0) == error);
      CHECK(storage_error(GL_TEXTURE_3D, GL_R8, 1, 1, volume + past) == error);
      CHECK(storage_error(GL_TEXTURE_2D_ARRAY, GL_R8, 1, 1, layers + past) ==
            error);

      rig_canvas(1, 1);
      glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_DEFAULT_WIDTH,
                              size + past);
      CHECK(glGetError() == error);
   }

   /* Sizes that are each allowed, and together pass 2 GiB. */
   CHECK(storage_error(GL_TEXTURE_2D, GL_RGBA32F, size, size, 0) ==
         GL_OUT_OF_MEMORY);
   CHECK(storage_error(GL_TEXTURE_2D_ARRAY, GL_RGBA32F, size, size, layers) ==
         GL_OUT_OF_MEMORY);
   for (size_t bytes = 2048 * MIB; bytes && bytes <= 8192 * MIB; bytes *= 2) {
      rig_buffer(GL_ARRAY_BUFFER, bytes - (bytes == 4096 * MIB), NULL);
      CHECK(glGetError() == GL_OUT_OF_MEMORY);
   }

   /* OpenGL clamps a viewport where it would refuse anything else. */
   rig_canvas(8, 8);
   rig_pattern_program(1);
   glViewport(0, 0, INT32_MAX, INT32_MAX);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   rig_check_pattern(1, 8, 8);
}

static void
test_samples(void)
{
   rig_open();
   for (int samples = 2; samples <= 8; samples *= 2) {
      const struct target target = target_create(1, 1, samples);

      CHECK(limit(GL_SAMPLES) == samples);
      program_create(rig_cover, GLSL
                     "void main() {\n"
                     "   gl_FragColor = vec4(gl_SampleID == 1 ? 0.94 : 0.0);\n"
                     "}\n");
      glDrawArrays(GL_TRIANGLES, 0, 3);

      uint8_t *pixel = target_read(&target);
      CHECK(*pixel == 240 / samples);
      free(pixel);
   }
}

static void
leave_room(size_t bytes)
{
   struct rlimit space;

   getrlimit(RLIMIT_AS, &space);
   space.rlim_cur = bytes == SIZE_MAX
                       ? space.rlim_max
                       : (size_t)rig_status("VmSize:") * 1024 + bytes;
   CHECK(!setrlimit(RLIMIT_AS, &space));
}

static void
test_resources_without_memory(void)
{
   GLuint renderbuffer;

   rig_open();
   rig_check_drawing(1);
   leave_room(32 * MIB);

   CHECK(storage_error(GL_TEXTURE_2D, GL_RGBA8, 8192, 8192, 0) ==
         GL_OUT_OF_MEMORY);
   rig_buffer(GL_ARRAY_BUFFER, 256 * MIB, NULL);
   CHECK(glGetError() == GL_OUT_OF_MEMORY);

   glCreateRenderbuffers(1, &renderbuffer);
   glNamedRenderbufferStorageMultisample(renderbuffer, 8, GL_RGBA8, 4096, 4096);
   CHECK(glGetError() == GL_OUT_OF_MEMORY);

   rig_check_drawing(2);
}

/* One workgroup's private arrays take 256 MiB. */
static void
test_work_without_memory(void)
{
   rig_open();
   rig_context(EGL_NO_CONTEXT, true);
   program_create_compute(GLSL "layout(local_size_x = 1024) in;\n"
                               "buffer B { uint at; };\n"
                               "void main() {\n"
                               "   uint words[65536];\n"
                               "   words[at] = at;\n"
                               "   barrier();\n"
                               "   at = words[at + gl_LocalInvocationIndex];\n"
                               "}\n");

   leave_room(32 * MIB);
   rig_begin_messages();
   glDispatchCompute(1, 1, 1);
   glFinish();
   CHECK(glGetGraphicsResetStatus() == GL_GUILTY_CONTEXT_RESET);
   CHECK(strstr(rig_end_messages(), "memory"));

   rig_context(EGL_NO_CONTEXT, false);
   rig_check_drawing(1);
}

/* A draw's size must not decide how much memory the VPU takes. */
static void
test_large_draw(void)
{
   GLuint query, samples;

   setenv("VP870_THREADS", "2", 1);
   rig_open();
   rig_canvas(1, 1);
   program_create(rig_cover, GLSL "void main() { gl_FragColor = vec4(1); }\n");
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glFinish();

   const long before = rig_status("VmHWM:");

   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 1000000);
   glEndQuery(GL_SAMPLES_PASSED);
   glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
   CHECK(samples == 1000000);
   CHECK(rig_status("VmHWM:") - before < 40 * 1024L);
}

/* Each patch becomes half a million triangles. */
static void
test_amplified_draw(void)
{
   static const float levels[] = {64, 64, 64, 64};
   GLuint query, samples;

   setenv("VP870_THREADS", "1", 1);
   rig_open();
   rig_canvas(1, 1);

   const GLuint program = glCreateProgram();

   program_attach(program, GL_VERTEX_SHADER, rig_cover);
   program_attach(program, GL_TESS_EVALUATION_SHADER,
                  GLSL "layout(quads) in;\n"
                       "void main() { gl_Position = vec4(0); }\n");
   program_attach(program, GL_GEOMETRY_SHADER,
                  GLSL "layout(triangles, invocations = 32) in;\n"
                       "layout(points, max_vertices = 2) out;\n"
                       "void main() {\n"
                       "   for (int i = 0; i < 2; i++) {\n"
                       "      gl_Position = vec4(0, 0, 0, 1);\n"
                       "      EmitVertex();\n"
                       "   }\n"
                       "}\n");
   program_link(program);
   glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, levels);
   glPatchParameterfv(GL_PATCH_DEFAULT_INNER_LEVEL, levels);

   const long before = rig_status("VmHWM:");

   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glDrawArrays(GL_PATCHES, 0, 3 * 8);
   glEndQuery(GL_SAMPLES_PASSED);
   glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
   printf("%ld KiB more\n", rig_status("VmHWM:") - before);
   CHECK(samples == 8 * 8192 * 64);
   CHECK(rig_status("VmHWM:") - before < 256 * 1024L);
}

/* The message must give the true cause. */
static void
check_refused(const char *body, const char *cause)
{
   char *source;

   CHECK(asprintf(&source,
                  GLSL "layout(local_size_x = 1) in;\n"
                       "buffer B { volatile uint at; };\n"
                       "void main() { %s }\n",
                  body) > 0);
   EGLContext context = rig_context(EGL_NO_CONTEXT, true);

   program_create_compute(source);
   rig_begin_messages();
   glDispatchCompute(1, 1, 1);
   glFinish();

   const char *messages = rig_end_messages();

   CHECK(glGetGraphicsResetStatus() == GL_GUILTY_CONTEXT_RESET);
   CHECK(strstr(messages, "cannot compile a compute shader"));
   CHECK(strstr(messages, cause) && !strstr(messages, "out of memory"));
   rig_destroy_context(context);
   free(source);
}

static void
test_shader_too_large(void)
{
   rig_open();
   check_refused("dmat4 a[140000]; a[at][0].x = 1; at = uint(a[at][0].x);",
                 "scratch");

   /* For a wave, this size is just past 32 bits. */
   check_refused("dmat4 a[2097153]; a[at][0].x = 1; at = uint(a[at][0].x);",
                 "scratch");
   rig_context(EGL_NO_CONTEXT, false);
   rig_check_drawing(1);
}

const struct rig_test rig_tests[] = {
   {"largest", test_largest},
   {"one-past", test_one_past},
   {"samples", test_samples},
   {"resources-without-memory", test_resources_without_memory},
   {"work-without-memory", test_work_without_memory},
   {"large-draw", test_large_draw},
   {"amplified-draw", test_amplified_draw},
   {"shader-too-large", test_shader_too_large},
   {0},
};
