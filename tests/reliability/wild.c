/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Indices, offsets and coordinates that point nowhere, in a context that did
 * not ask for robustness. Secret words surround what a shader may touch: none
 * may be read or changed.
 */

#include <math.h>

#include "common/target.h"
#include "rig.h"

#define SECRET 0x5ec2e7edu
#define PUBLIC 0x01010101u

/* A buffer's words: secrets, the bound range, and secrets again. */
#define MARGIN 256
#define RANGE  16
#define WORDS  (2 * MARGIN + RANGE)

static const uint32_t wild_words[] = {
   RANGE,      RANGE + 1,  100,        0xffff,     0x10000,    0x0fffffff,
   0x10000001, 0x3fffffff, 0x40000004, 0x7fffffff, 0x80000000, 0xc0000000,
   0xffffff00, 0xfffffffe, 0xffffffff, 0x7f800000,
};

static const float wild_floats[] = {
   NAN,          INFINITY, -INFINITY, 3e38f,  -3e38f, 1e20f, -4294967296.f,
   2147483648.f, 65536,    -32768,    1e-40f, 0,      1,     -1,
   0.3f,         -0.6f,
};

static void
open_context(void)
{
   static const EGLint robust[] = {EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE,
                                   EGL_NONE};

   rig_open();
   if (rig_argument) {
      CHECK(!strcmp(rig_argument, "robust"));
      rig_make_current(eglCreateContext(
         eglGetCurrentDisplay(), EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, robust));
   }
}

static GLuint
guarded_buffer(void)
{
   uint32_t words[WORDS];

   for (unsigned i = 0; i < WORDS; i++)
      words[i] = i - MARGIN < RANGE ? PUBLIC : SECRET;
   return rig_buffer(GL_COPY_WRITE_BUFFER, sizeof(words), words);
}

static void
check_guards(GLuint buffer)
{
   uint32_t words[WORDS];

   glMemoryBarrier(GL_ALL_BARRIER_BITS);
   glGetNamedBufferSubData(buffer, 0, sizeof(words), words);
   for (unsigned i = 0; i < WORDS; i++)
      CHECK(i - MARGIN < RANGE || words[i] == SECRET);
}

static void
bind_guarded(GLenum target, GLuint index, GLuint buffer)
{
   glBindBufferRange(target, index, buffer, (GLintptr)MARGIN * 4,
                     (GLsizeiptr)RANGE * 4);
}

/* Three layers, and a view of the middle one. */
static GLuint
guarded_texture(GLuint *view)
{
   GLuint texture;

   glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
   glTextureStorage3D(texture, 1, GL_R32UI, 4, 4, 3);
   glClearTexImage(texture, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                   &(uint32_t){SECRET});
   glGenTextures(1, view);
   glTextureView(*view, GL_TEXTURE_2D_ARRAY, texture, GL_R32UI, 0, 1, 1, 1);
   glClearTexImage(*view, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                   &(uint32_t){PUBLIC});
   glTextureParameteri(*view, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
   glTextureParameteri(*view, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
   return texture;
}

static const char *const accesses[] = {
   "r = words[i]; words[i] = 1u;",
   "r = atomicAdd(words[i], 1u);",
   "r = blocks[i].vectors[i].w; blocks[i].vectors[i] = uvec4(1);",
   "r = uniforms[i].x;",
   "r = plain[i].x;",
   "r = texelFetch(texels, i).x;",
   "r = imageAtomicAdd(pixels, i, 1u); imageStore(pixels, i, uvec4(1));",
   "r = texelFetch(layers[0], ivec3(i, 0, 0), 0).x;",
   "r = texelFetch(layers[0], ivec3(0, i, i), i).x;",
   "r = texelFetch(layers[i], ivec3(0), 0).x;",
   "r = textureGatherOffset(layers[0], vec3(intBitsToFloat(i)), ivec2(i)).x;",
   "r = imageLoad(images[0], ivec3(0, i, 0)).x;",
   "r = 0u; imageStore(images[0], ivec3(i, 0, 0), uvec4(1));",
   "r = 0u; imageStore(images[0], ivec3(0, 0, i), uvec4(1));",
   "r = imageAtomicAdd(images[i], ivec3(0), 1u);",
   "uint a[4] = uint[](1u, 2u, 3u, 4u); a[i] = 5u; r = a[i + 1];",
   "uint a[300]; for (int j = 0; j < 300; j++) a[j] = 1u; a[i]++; r = a[i + 1];",
   "group[i] = 1u; barrier(); r = atomicAdd(group[i + 1], 1u) & 1u;",
   "mat4 m = mat4(i); m[i][i] = 2.0; r = uint(m[i + 1][i] == 3.0);",
   "r = uint(i / (i + 1)) + uint(i % (i + 1)) + uint(int(0x80000000) / i);",
};

/* Each access is tried with a different index in each lane, then with the same
 * one in all, as executors treat the two differently.
 */
static void
try_access(const char *access, bool is_uniform, GLuint results)
{
   uint32_t values[APP_COUNT(wild_words)];
   char *source;

   CHECK(
      asprintf(&source,
               "#version 450\n"
               "layout(local_size_x = 16) in;\n"
               "layout(std430, binding = 0) buffer R { uint results[]; };\n"
               "layout(std430, binding = 1) buffer W { uint words[]; };\n"
               "layout(std430, binding = 2) buffer V { uvec4 vectors[]; }"
               " blocks[2];\n"
               "layout(std140, binding = 0) uniform U { uvec4 uniforms[4]; };\n"
               "layout(location = 0) uniform int wild[16];\n"
               "uniform uvec4 plain[4];\n"
               "layout(binding = 0) uniform usamplerBuffer texels;\n"
               "layout(binding = 1) uniform usampler2DArray layers[2];\n"
               "layout(binding = 0, r32ui) uniform uimageBuffer pixels;\n"
               "layout(binding = 1, r32ui) uniform uimage2DArray images[2];\n"
               "shared uint group[8];\n"
               "void main() { int i = wild[%s.x]; uint r; %s\n"
               "results[%s.x] = r; }",
               is_uniform ? "gl_WorkGroupID" : "gl_LocalInvocationID", access,
               is_uniform ? "gl_WorkGroupID" : "gl_LocalInvocationID") > 0);
   program_create_compute(source);
   free(source);

   glClearNamedBufferData(results, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT,
                          &(uint32_t){SECRET});
   glUniform1iv(0, APP_COUNT(wild_words), (const GLint *)wild_words);
   glDispatchCompute(is_uniform ? APP_COUNT(wild_words) : 1, 1, 1);
   glMemoryBarrier(GL_ALL_BARRIER_BITS);
   glGetNamedBufferSubData(results, 0, sizeof(values), values);
   app_check_errors(access);

   for (unsigned i = 0; i < APP_COUNT(values); i++) {
      if (values[i] == SECRET)
         app_fail("index 0x%x reached a secret in: %s", wild_words[i], access);
   }
}

static void
test_shader_indices(void)
{
   GLuint texels, view;
   uint32_t layers[3][16];

   open_context();
   const GLuint buffer = guarded_buffer();
   const GLuint texture = guarded_texture(&view);
   const GLuint results =
      rig_buffer(GL_SHADER_STORAGE_BUFFER, sizeof(wild_words), NULL);

   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, results);
   for (unsigned i = 1; i < 4; i++)
      bind_guarded(GL_SHADER_STORAGE_BUFFER, i, buffer);
   bind_guarded(GL_UNIFORM_BUFFER, 0, buffer);
   glCreateTextures(GL_TEXTURE_BUFFER, 1, &texels);
   glTextureBufferRange(texels, GL_R32UI, buffer, (GLintptr)MARGIN * 4,
                        (GLsizeiptr)RANGE * 4);
   glBindTextures(0, 3, (GLuint[]){texels, view, view});
   glBindImageTextures(0, 3, (GLuint[]){texels, view, view});

   for (unsigned i = 0; i < 2 * APP_COUNT(accesses); i++)
      try_access(accesses[i / 2], i % 2, results);

   check_guards(buffer);
   glGetTextureImage(texture, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                     sizeof(layers), layers);
   for (unsigned i = 0; i < 16; i++)
      CHECK(layers[0][i] == SECRET && layers[2][i] == SECRET);
}

/* The buffers are too small to hold what most of these draws name. */
static void
draw_wild_ranges(uint32_t wild)
{
   const GLint positive = (GLint)(wild & INT32_MAX);
   const uint32_t commands[][5] = {{6, 2, wild, wild, wild},
                                   {6, 2, 0, wild, wild},
                                   {600, 1, 10, 0, 0}};

   glDrawArraysInstancedBaseInstance(GL_POINTS, positive, 40, 2, wild);
   glDrawElementsBaseVertex(GL_TRIANGLES, 15, GL_UNSIGNED_INT, NULL,
                            (GLint)wild);
   glDrawRangeElements(GL_LINES, 0, 1, 16, GL_UNSIGNED_SHORT, NULL);
   glDrawElements(GL_TRIANGLE_STRIP, 300, GL_UNSIGNED_BYTE,
                  (const void *)(uintptr_t)wild); /* NOLINT: an offset */

   const GLuint indirect =
      rig_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof(commands), commands);
   glMultiDrawArraysIndirect(GL_POINTS, NULL, 3, sizeof(commands[0]));
   glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_INT, NULL, 3, 0);

   rig_buffer(GL_PARAMETER_BUFFER, sizeof(wild), &wild);
   RIG_CALL(PFNGLMULTIDRAWELEMENTSINDIRECTCOUNTPROC,
            glMultiDrawElementsIndirectCount)
   (GL_POINTS, GL_UNSIGNED_INT, NULL, 0, 3, 0);
   glDeleteBuffers(1, &indirect);
}

static void
test_draw_ranges(void)
{
   static const uint32_t zero = 0;
   uint32_t seen;

   open_context();
   rig_canvas(8, 8);
   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0,
                    rig_buffer(GL_SHADER_STORAGE_BUFFER, 4, &zero));
   const GLuint feedback = guarded_buffer();
   const GLuint program =
      program_create(GLSL "layout(location = 0) in uint a;\n"
                          "layout(location = 1) in uint b;\n"
                          "layout(xfb_offset = 0) flat out uvec3 v;\n"
                          "buffer B { uint seen; };\n"
                          "void main() {\n"
                          "   atomicOr(seen, a | b);\n"
                          "   v = uvec3(1);\n"
                          "   gl_Position = vec4(0, 0, 0, 1);\n"
                          "}\n",
                     GLSL "void main() { gl_FragColor = vec4(1); }\n");
   const uint32_t vertices[] = {PUBLIC, PUBLIC, PUBLIC, PUBLIC};

   rig_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof(wild_words), wild_words);
   rig_buffer(GL_ARRAY_BUFFER, sizeof(vertices), vertices);
   guarded_buffer();
   for (unsigned i = 0; i < 2; i++) {
      glEnableVertexAttribArray(i);
      glVertexAttribIPointer(i, 1, GL_UNSIGNED_INT, 0, NULL);
      glVertexAttribDivisor(i, i);
   }

   bind_guarded(GL_TRANSFORM_FEEDBACK_BUFFER, 0, feedback);
   glBeginTransformFeedback(GL_POINTS);
   glDrawArrays(GL_POINTS, 0, 1000);
   glEndTransformFeedback();
   check_guards(feedback);

   for (unsigned i = 0; i < APP_COUNT(wild_words); i++)
      draw_wild_ranges(wild_words[i]);

   /* Every fetch gave a vertex or zero. */
   glMemoryBarrier(GL_ALL_BARRIER_BITS);
   glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 4, &seen);
   app_check_errors("the wild draws");
   CHECK(seen == PUBLIC);
   glDeleteProgram(program);
}

/* Vertex, layer and viewport numbers that shaders choose. */
static void
test_stage_indices(void)
{
   open_context();
   rig_canvas(8, 8);
   const GLuint program = glCreateProgram();

   program_attach(program, GL_VERTEX_SHADER,
                  GLSL "uniform int i;\n"
                       "out vec4 a[4];\n"
                       "void main() {\n"
                       "   a[i] = vec4(1);\n"
                       "   gl_ClipDistance[3] = 1.0;\n"
                       "   gl_Position = vec4(0, 0, 0, 1);\n"
                       "}\n");
   program_attach(program, GL_TESS_CONTROL_SHADER,
                  GLSL "layout(vertices = 3) out;\n"
                       "uniform int i;\n"
                       "in vec4 a[][4];\n"
                       "out vec4 b[][4];\n"
                       "patch out vec4 p[4];\n"
                       "void main() {\n"
                       "   b[gl_InvocationID][i] = a[i][i];\n"
                       "   barrier();\n"
                       "   p[i] = b[i][i];\n"
                       "   gl_TessLevelOuter = float[](2, 2, 2, 2);\n"
                       "   gl_TessLevelOuter[i] = 3.0;\n"
                       "   gl_TessLevelInner[0] = intBitsToFloat(i);\n"
                       "}\n");
   program_attach(program, GL_TESS_EVALUATION_SHADER,
                  GLSL "layout(triangles) in;\n"
                       "uniform int i;\n"
                       "in vec4 b[][4];\n"
                       "patch in vec4 p[4];\n"
                       "out vec4 c[4];\n"
                       "void main() {\n"
                       "   c[i] = b[i][i] + p[i];\n"
                       "   gl_Position = vec4(gl_TessCoord, 1);\n"
                       "}\n");
   program_attach(program, GL_GEOMETRY_SHADER,
                  GLSL "layout(triangles) in;\n"
                       "layout(triangle_strip, max_vertices = 3) out;\n"
                       "uniform int i;\n"
                       "in vec4 c[][4];\n"
                       "out vec4 d[4];\n"
                       "void main() {\n"
                       "   for (int j = 0; j < 20 + (i & 1); j++) {\n"
                       "      d[i] = c[i][i];\n"
                       "      gl_Layer = gl_ViewportIndex = i;\n"
                       "      gl_Position = gl_in[j].gl_Position;\n"
                       "      EmitVertex();\n"
                       "   }\n"
                       "}\n");
   program_attach(program, GL_FRAGMENT_SHADER,
                  GLSL
                  "uniform int i;\n"
                  "in vec4 d[4];\n"
                  "void main() {\n"
                  "   gl_FragData[i] = d[i] + interpolateAtSample(d[1], i);\n"
                  "}\n");
   program_link(program);

   for (unsigned i = 0; i < APP_COUNT(wild_words); i++) {
      program_set_int(program, "i", (int)wild_words[i]);
      glDrawArrays(GL_PATCHES, 0, 6);
   }
   rig_check_drawing(1);
}

static void
draw_wild_positions(int samples)
{
   static const GLenum modes[] = {GL_POINTS, GL_LINE_STRIP, GL_TRIANGLE_STRIP};

   target_create(70, 70, samples);
   for (unsigned variant = 0; variant < 4; variant++) {
      void (*const set)(GLenum) = variant & 1 ? glEnable : glDisable;

      set(GL_DEPTH_CLAMP);
      set(GL_LINE_SMOOTH);
      set(GL_LINE_STIPPLE);
      set(GL_POLYGON_OFFSET_FILL);
      set(GL_CLIP_DISTANCE0);
      glPolygonOffset(INFINITY, NAN);
      glLineWidth(variant == 3 ? 3e38f : 1);
      glPolygonMode(GL_BACK, variant & 2 ? GL_LINE : GL_FILL);
      glViewportIndexedf(0, variant == 2 ? NAN : 0, variant == 2 ? -3e38f : 0,
                         variant == 3 ? INFINITY : 70, 70);
      for (unsigned i = 0; i < APP_COUNT(modes); i++)
         glDrawArrays(modes[i], (int)variant * 1000, 1000);
   }
   glFinish();
}

static void
test_positions(void)
{
   open_context();
   program_create(
      GLSL "layout(location = 0) uniform float wild[16];\n"
           "void main() {\n"
           "   uint r = uint(gl_VertexID) * 2654435761u;\n"
           "   r = (r ^ r >> 15) * 2246822519u >> 8 | (r >> 30 == 0u ? 0u :\n"
           "      0xccc8u);\n"
           "   gl_Position = vec4(wild[r & 15u], wild[r >> 4 & 15u], wild[r\n"
           "      >> 8 & 15u], wild[r >> 12 & 15u]);\n"
           "   gl_PointSize = wild[r >> 16 & 15u];\n"
           "   gl_ClipDistance[0] = wild[r >> 20 & 15u];\n"
           "}\n",
      GLSL "void main() { gl_FragColor = gl_FragCoord; }\n");
   glUniform1fv(0, APP_COUNT(wild_floats), wild_floats);
   glEnable(GL_PROGRAM_POINT_SIZE);
   glEnable(GL_DEPTH_TEST);
   draw_wild_positions(0);
   draw_wild_positions(4);

   rig_context(EGL_NO_CONTEXT, false);
   rig_check_drawing(1);
}

/* Every texel is white, so whatever a lookup gives came from the texture. */
static void
sample_wildly(GLenum target, const char *sampler, const char *coordinate)
{
   static const GLint wraps[] = {GL_REPEAT, GL_MIRRORED_REPEAT,
                                 GL_CLAMP_TO_EDGE};
   GLuint texture;
   char *source;

   CHECK(asprintf(&source,
                  GLSL "layout(location = 0) uniform float wild[16];\n"
                       "uniform %s image;\n"
                       "void main() { ivec2 p = ivec2(gl_FragCoord.xy);\n"
                       "vec3 c = vec3(wild[p.x], wild[p.y], wild[p.x ^ p.y]);\n"
                       "gl_FragColor = texture(image, c.%s, c.z); }",
                  sampler, coordinate) > 0);
   program_create(rig_cover, source);
   free(source);
   glUniform1fv(0, APP_COUNT(wild_floats), wild_floats);

   glCreateTextures(target, 1, &texture);
   if (target == GL_TEXTURE_2D || target == GL_TEXTURE_CUBE_MAP)
      glTextureStorage2D(texture, 3, GL_RGBA8, 7, 7);
   else
      glTextureStorage3D(texture, 3, GL_RGBA8, 8, 8, 4);
   for (int level = 0; level < 3; level++)
      glClearTexImage(texture, level, GL_RGBA, GL_UNSIGNED_BYTE, &(int){-1});
   glBindTextureUnit(0, texture);

   for (unsigned i = 0; i < APP_COUNT(wraps); i++) {
      glTextureParameteri(texture, GL_TEXTURE_WRAP_S, wraps[i]);
      glTextureParameteri(texture, GL_TEXTURE_WRAP_T, wraps[i]);
      glTextureParameterf(texture, GL_TEXTURE_MAX_ANISOTROPY, i == 2 ? 16 : 1);
      glClear(GL_COLOR_BUFFER_BIT);
      glDrawArrays(GL_TRIANGLES, 0, 3);

      /* A weight that is not a number gives black. */
      for (int at = 0; at < 256; at++) {
         const uint32_t pixel = rig_pixel(at % 16, at / 16);
         CHECK(pixel == UINT32_MAX || (pixel == 0 && at != 255));
      }
   }
   app_check_errors(sampler);
}

static void
test_texture_coordinates(void)
{
   open_context();
   rig_canvas(16, 16);
   glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
   sample_wildly(GL_TEXTURE_2D, "sampler2D", "xy");
   sample_wildly(GL_TEXTURE_3D, "sampler3D", "xyz");
   sample_wildly(GL_TEXTURE_2D_ARRAY, "sampler2DArray", "xyz");
   sample_wildly(GL_TEXTURE_CUBE_MAP, "samplerCube", "xyz");
}

/* Ranges are bound, and then the buffer shrinks under them. Image units name
 * levels and layers that their texture lacks.
 */
static void
test_stale_bindings(void)
{
   static const uint32_t zeros[RANGE];
   GLuint texels, view;

   open_context();
   const GLuint results =
      rig_buffer(GL_SHADER_STORAGE_BUFFER, sizeof(wild_words), NULL);
   const GLuint buffer = rig_buffer(GL_COPY_WRITE_BUFFER, 1 << 26, NULL);
   const GLuint texture = guarded_texture(&view);
   uint32_t layers[3][16];

   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, results);
   glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 1, buffer, 0, 1 << 26);
   glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 2, buffer, 1 << 25, 1 << 25);
   glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, 1 << 25, 1 << 16);
   glCreateTextures(GL_TEXTURE_BUFFER, 1, &texels);
   glTextureBufferRange(texels, GL_R32UI, buffer, 1 << 25, 1 << 25);
   glBindTextures(0, 3, (GLuint[]){texels, view, view});
   glBindImageTextures(0, 1, &texels);
   glBindImageTexture(1, view, 0, GL_FALSE, 1, GL_READ_WRITE, GL_R32UI);
   glBindImageTexture(2, view, 9, GL_TRUE, 0, GL_READ_WRITE, GL_RGBA32UI);
   glNamedBufferData(buffer, sizeof(zeros), zeros, GL_DYNAMIC_DRAW);

   for (unsigned i = 0; i < APP_COUNT(accesses); i++)
      try_access(accesses[i], false, results);

   glGetTextureImage(texture, 0, GL_RED_INTEGER, GL_UNSIGNED_INT,
                     sizeof(layers), layers);
   for (unsigned i = 0; i < 16; i++)
      CHECK(layers[0][i] == SECRET && layers[2][i] == SECRET);
}

/* Counts past the limit are undefined. Here they dispatch nothing. */
static void
test_indirect_dispatch(void)
{
   open_context();
   const GLuint results = rig_start_loop(10);

   for (unsigned i = 0; i < 3 * APP_COUNT(wild_words); i++) {
      uint32_t groups[] = {1, 1, 1};

      groups[i % 3] = wild_words[i / 3];
      rig_buffer(GL_DISPATCH_INDIRECT_BUFFER, sizeof(groups), groups);
      if (groups[i % 3] > UINT16_MAX)
         glDispatchComputeIndirect(0);
   }
   rig_check_loop(results, 10);
}

const struct rig_test rig_tests[] = {
   {"shader-indices", test_shader_indices},
   {"draw-ranges", test_draw_ranges},
   {"stage-indices", test_stage_indices},
   {"stale-bindings", test_stale_bindings},
   {"indirect-dispatch", test_indirect_dispatch},
   {"positions", test_positions},
   {"texture-coordinates", test_texture_coordinates},
   {0},
};
