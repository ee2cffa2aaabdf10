/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Work of every kind, while refusal.c fails each of our allocations in turn.
 * It must come out right or report the lack of memory, and a new context must
 * draw afterwards. test_starve.py supplies the arguments and the input.
 */

#include <limits.h>

#include "refusal.h"
#include "rig.h"

#define SIZE  80
#define GREEN 0xff00ff00

static const char green[] = GLSL "void main() {\n"
                                 "   gl_FragColor = vec4(0, 1, 0, 1);\n"
                                 "}\n";

struct stage {
   GLenum type;
   const char *source;
};

/* Unlike program_link(), this goes on whatever fails. */
static void
use_stages(const struct stage *stages, const char *captured)
{
   const GLuint program = glCreateProgram();

   for (; stages->source; stages++) {
      const GLuint shader = glCreateShader(stages->type);

      glShaderSource(shader, 1, &stages->source, NULL);
      glCompileShader(shader);
      glAttachShader(program, shader);
   }
   glTransformFeedbackVaryings(program, !!captured, &captured,
                               GL_INTERLEAVED_ATTRIBS);
   glLinkProgram(program);
   glUseProgram(program);
}

#define USE(captured, ...)                                                     \
   use_stages((const struct stage[]){__VA_ARGS__, {0}}, captured)

static void
green_texture(GLenum filter)
{
   static uint32_t texels[16 * 16];
   GLuint texture;

   for (unsigned i = 0; i < APP_COUNT(texels); i++)
      texels[i] = GREEN;
   glGenTextures(1, &texture);
   glBindTexture(GL_TEXTURE_2D, texture);
   glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA,
                GL_UNSIGNED_BYTE, texels);
   glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, (GLint)filter);
}

static bool
is_green(void)
{
   return rig_pixel(SIZE - 3, 5) == GREEN;
}

static bool
fixed_function(void)
{
   static const float corners[] = {-1, -1, 9000, -1, -1, 9000};
   static const uint8_t indices[] = {0, 1, 2};

   green_texture(GL_LINEAR);
   glEnable(GL_TEXTURE_2D);
   glEnable(GL_BLEND);
   glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
   glClear(GL_COLOR_BUFFER_BIT);
   glEnableClientState(GL_VERTEX_ARRAY);
   glVertexPointer(2, GL_FLOAT, 0, corners);
   glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, indices);
   glDrawArrays(GL_LINES, 0, 2);
   glDrawArrays(GL_POINTS, 0, 3);
   glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
                    GL_SYNC_FLUSH_COMMANDS_BIT, 1000000000);
   return is_green();
}

static bool
loops_and_mipmaps(void)
{
   green_texture(GL_LINEAR_MIPMAP_LINEAR);
   glGenerateMipmap(GL_TEXTURE_2D);
   glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, 4);
   USE(NULL, {GL_VERTEX_SHADER, rig_cover},
       {GL_FRAGMENT_SHADER,
        GLSL "uniform sampler2D image;\n"
             "uniform int rounds = 5;\n"
             "void main() {\n"
             "   vec4 seen[40];\n"
             "   for (int i = 0; i < rounds * rounds; i++) {\n"
             "      seen[i] = texture(image, gl_FragCoord.xy / (i + 1));\n"
             "      if (seen[i].g < sin(i) - 1) discard;\n"
             "   }\n"
             "   gl_FragColor = seen[int(gl_FragCoord.x) % rounds];\n"
             "}\n"});
   glDrawArrays(GL_TRIANGLES, 0, 3);
   return is_green();
}

static bool
geometry_and_feedback(void)
{
   GLuint query, samples = 0;
   float last = 0;

   USE("gl_Position", {GL_VERTEX_SHADER, rig_cover},
       {GL_GEOMETRY_SHADER,
        GLSL "layout(triangles) in;\n"
             "layout(triangle_strip, max_vertices = 3) out;\n"
             "void main() {\n"
             "   for (int i = 0; i < 3; i++) {\n"
             "      gl_Position = gl_in[i].gl_Position;\n"
             "      EmitVertex();\n"
             "   }\n"
             "}\n"},
       {GL_FRAGMENT_SHADER, green});
   glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                    rig_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 48, NULL));
   glGenQueries(1, &query);
   glBeginQuery(GL_SAMPLES_PASSED, query);
   glBeginTransformFeedback(GL_TRIANGLES);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glEndTransformFeedback();
   glEndQuery(GL_SAMPLES_PASSED);
   glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
   glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 44, 4, &last);
   return is_green() && samples == SIZE * SIZE && last == 1;
}

static bool
tessellation(void)
{
   static const float levels[] = {5, 6, 7, 8};

   USE(NULL, {GL_VERTEX_SHADER, rig_cover},
       {GL_TESS_EVALUATION_SHADER,
        GLSL "layout(triangles) in;\n"
             "void main() {\n"
             "   gl_Position = mat3x4(gl_in[0].gl_Position,\n"
             "      gl_in[1].gl_Position, gl_in[2].gl_Position) *\n"
             "      gl_TessCoord;\n"
             "}\n"},
       {GL_FRAGMENT_SHADER, green});
   glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, levels);
   glDrawArrays(GL_PATCHES, 0, 3);
   return is_green();
}

static bool
compute(void)
{
   uint32_t sum = 0;

   USE(NULL, {GL_COMPUTE_SHADER, GLSL "layout(local_size_x = 64) in;\n"
                                      "buffer Result { uint sum; };\n"
                                      "shared uint words[64];\n"
                                      "void main() {\n"
                                      "   uint i = gl_LocalInvocationIndex;\n"
                                      "   words[i] = i;\n"
                                      "   barrier();\n"
                                      "   atomicAdd(sum, words[63 - i]);\n"
                                      "}\n"});
   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0,
                    rig_buffer(GL_SHADER_STORAGE_BUFFER, sizeof(sum), &sum));
   glDispatchCompute(2, 1, 1);
   glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
   glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof(sum), &sum);
   return sum == 63 * 64;
}

/* The colour buffer is large enough to be mapped, not taken from the heap. */
static bool
multisampling(void)
{
   GLuint framebuffer, buffers[2];

   glGenFramebuffers(1, &framebuffer);
   glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
   glCreateRenderbuffers(2, buffers);
   glNamedRenderbufferStorageMultisample(buffers[0], 4, GL_RGBA16F, 300, 300);
   glNamedRenderbufferStorageMultisample(buffers[1], 4, GL_DEPTH24_STENCIL8,
                                         SIZE, SIZE);
   glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[0]);
   glNamedFramebufferRenderbuffer(framebuffer, GL_DEPTH_STENCIL_ATTACHMENT,
                                  GL_RENDERBUFFER, buffers[1]);
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
   glEnable(GL_DEPTH_TEST);
   glColor3f(0, 1, 0);
   glRecti(-1, -1, 1, 1);

   GLint canvas = 0;

   glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &canvas);
   glBlitNamedFramebuffer(framebuffer, canvas, 0, 0, SIZE, SIZE, 0, 0, SIZE,
                          SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
   return is_green();
}

static bool
draft_language(void)
{
   rig_use_draft_program();
   glRecti(-1, -1, 1, 1);
   return is_green();
}

static bool
lack_was_reported(void)
{
   return glGetError() == GL_OUT_OF_MEMORY || glGetGraphicsResetStatus();
}

static void
run_in_context(EGLDisplay display, bool (*work)(void))
{
   static const EGLint attributes[] = {
      EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_KHR,
      EGL_LOSE_CONTEXT_ON_RESET,
      EGL_NONE,
   };
   EGLContext context = eglCreateContext(display, NULL, NULL, attributes);

   if (!context) {
      CHECK(refusal_in_child());
      return;
   }

   CHECK(eglMakeCurrent(display, NULL, NULL, context));
   rig_canvas(SIZE, SIZE);
   CHECK(work() || (refusal_in_child() && lack_was_reported()));
   CHECK(eglMakeCurrent(display, NULL, NULL, NULL));
   CHECK(eglDestroyContext(display, context));
}

static _Noreturn void
check_recovery(void)
{
   rig_open();
   rig_check_drawing(1);
   _exit(EXIT_SUCCESS);
}

static void
starve(unsigned times_for_each_caller)
{
   static bool (*const works[])(void) = {
      fixed_function, loops_and_mipmaps, geometry_and_feedback, tessellation,
      compute,        multisampling,     draft_language,
   };

   /* This looks up the 2002 functions. In a forked child, glvnd would answer
    * that by dropping the current context.
    */
   rig_use_draft_program();

   refusal_begin(rig_argument, times_for_each_caller);

   EGLDisplay display =
      eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);

   CHECK(eglInitialize(display, NULL, NULL) || refusal_in_child());
   eglBindAPI(EGL_OPENGL_API);
   for (unsigned i = 0; i < APP_COUNT(works) && !refusal_in_child(); i++)
      run_in_context(display, works[i]);

   if (refusal_in_child())
      check_recovery();
   CHECK(refusal_end());
}

static void
test_each_caller(void)
{
   starve(1);
}

static void
test_each_allocation(void)
{
   starve(UINT_MAX);
}

const struct rig_test rig_tests[] = {
   {"each-caller", test_each_caller},
   {"each-allocation", test_each_allocation},
   {0},
};
