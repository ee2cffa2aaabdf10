/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs the programs that glsl.py writes, on the resources that it declares.
 * Seed N's shaders are N.vert, N.frag and so on, in the working directory.
 */

#include "harness.h"

#define SIZE          40
#define NUM_VERTICES  18
#define NUM_UNIFORMS  8
#define INPUT_WORDS   256
#define OUTPUT_WORDS  4096
#define TEXTURE_SIZE  16
#define TEXTURE_DEPTH 6

static const struct {
   const char *suffix;
   GLenum type;
} stages[] = {
   {"vert", GL_VERTEX_SHADER},          {"tesc", GL_TESS_CONTROL_SHADER},
   {"tese", GL_TESS_EVALUATION_SHADER}, {"geom", GL_GEOMETRY_SHADER},
   {"frag", GL_FRAGMENT_SHADER},        {"comp", GL_COMPUTE_SHADER},
};

/* By texture unit. The last two are also the images. */
static const struct {
   GLenum type, format, layout;
} textures[] = {
   {GL_TEXTURE_2D, GL_RGBA8, GL_RGBA},
   {GL_TEXTURE_2D_ARRAY, GL_RGBA16F, GL_RGBA},
   {GL_TEXTURE_3D, GL_RG8, GL_RGBA},
   {GL_TEXTURE_CUBE_MAP, GL_SRGB8_ALPHA8, GL_RGBA},
   {GL_TEXTURE_2D, GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT},
   {GL_TEXTURE_2D, GL_RGBA8UI, GL_RGBA_INTEGER},
   {GL_TEXTURE_2D, GL_R32UI, GL_RED_INTEGER},
};

#define NUM_TEXTURES APP_COUNT(textures)

/* Returns the last of the program's stages. */
static GLenum
attach_shaders(GLuint program, unsigned long seed, bool *tessellates)
{
   static char source[1 << 20];
   GLenum last = GL_NONE;

   for (size_t i = 0; i < APP_COUNT(stages); i++) {
      char path[40];

      snprintf(path, sizeof(path), "%lu.%s", seed, stages[i].suffix);
      FILE *file = fopen(path, "r");
      if (!file)
         continue;

      source[fread(source, 1, sizeof(source) - 1, file)] = '\0';
      fclose(file);
      program_attach(program, stages[i].type, source);
      *tessellates |= stages[i].type == GL_TESS_EVALUATION_SHADER;
      last = stages[i].type;
   }

   if (!last)
      app_fail("this directory has no shaders for seed %lu", seed);
   return last;
}

static GLuint
make_texture(size_t unit)
{
   const GLenum type = textures[unit].type;
   const bool filters = unit < NUM_TEXTURES - 2 && !one_in(4);
   static uint8_t texels[TEXTURE_SIZE * TEXTURE_SIZE * TEXTURE_DEPTH * 4];
   GLuint name;

   glCreateTextures(type, 1, &name);
   if (type == GL_TEXTURE_2D || type == GL_TEXTURE_CUBE_MAP) {
      glTextureStorage2D(name, 3, textures[unit].format, TEXTURE_SIZE,
                         TEXTURE_SIZE);
   } else {
      glTextureStorage3D(name, 3, textures[unit].format, TEXTURE_SIZE,
                         TEXTURE_SIZE, TEXTURE_DEPTH);
   }

   for (int level = 0; level < 3; level++) {
      const int size = TEXTURE_SIZE >> level;
      const int depth = TEXTURE_DEPTH >> (type == GL_TEXTURE_3D ? level : 0);

      random_bytes(texels, sizeof(texels));
      if (type == GL_TEXTURE_2D) {
         glTextureSubImage2D(name, level, 0, 0, size, size,
                             textures[unit].layout, GL_UNSIGNED_BYTE, texels);
      } else {
         glTextureSubImage3D(name, level, 0, 0, 0, size, size, depth,
                             textures[unit].layout, GL_UNSIGNED_BYTE, texels);
      }
   }

   glTextureParameteri(name, GL_TEXTURE_MAG_FILTER,
                       filters ? GL_LINEAR : GL_NEAREST);
   glTextureParameteri(name, GL_TEXTURE_MIN_FILTER,
                       filters ? PICK(GL_LINEAR, GL_LINEAR_MIPMAP_LINEAR)
                               : GL_NEAREST_MIPMAP_NEAREST);
   glTextureParameteri(name, GL_TEXTURE_WRAP_S,
                       PICK(GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT));
   if (textures[unit].layout == GL_DEPTH_COMPONENT) {
      glTextureParameteri(name, GL_TEXTURE_COMPARE_MODE,
                          GL_COMPARE_REF_TO_TEXTURE);
   }
   glBindTextureUnit(unit, name);
   return name;
}

static void
random_integers(GLint *values, size_t count)
{
   for (size_t i = 0; i < count; i++)
      values[i] = one_in(3) ? (GLint)random_bits() : random_between(-3, 12);
}

static void
set_uniforms(GLuint program)
{
   float floats[4 * NUM_UNIFORMS];
   GLint integers[4 * NUM_UNIFORMS];

   random_floats(floats, APP_COUNT(floats), -2, 2);
   random_integers(integers, APP_COUNT(integers));
   glUniform4fv(glGetUniformLocation(program, "uf"), NUM_UNIFORMS, floats);
   glUniform4iv(glGetUniformLocation(program, "ui"), NUM_UNIFORMS, integers);
}

static void
draw(GLenum mode)
{
   static const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
   static uint32_t pixels[SIZE * SIZE * 4];
   float positions[NUM_VERTICES * 4];
   GLuint framebuffer, colours[2];

   glCreateFramebuffers(1, &framebuffer);
   glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
   glCreateTextures(GL_TEXTURE_2D, 2, colours);
   for (int i = 0; i < 2; i++) {
      glTextureStorage2D(colours[i], 1, i ? GL_RGBA8 : GL_RGBA32UI, SIZE, SIZE);
      glClearTexImage(colours[i], 0, i ? GL_RGBA : GL_RGBA_INTEGER,
                      GL_UNSIGNED_BYTE, NULL);
      glFramebufferTexture(GL_FRAMEBUFFER, points[i], colours[i], 0);
   }
   glDrawBuffers(2, points);
   glViewport(0, 0, SIZE, SIZE);

   /* No fragment hides another. */
   glEnable(GL_COLOR_LOGIC_OP);
   glLogicOp(GL_XOR);

   random_floats(positions, APP_COUNT(positions), -1, 1);
   glVertexAttribPointer(ATTRIBUTE_POSITION, 4, GL_FLOAT, false, 0, positions);
   glEnableVertexAttribArray(ATTRIBUTE_POSITION);
   glDrawArrays(mode, 0, NUM_VERTICES);

   glGetTextureImage(colours[0], 0, GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                     sizeof(pixels), pixels);
   print_hash("words", pixels, sizeof(pixels));
   glGetTextureImage(colours[1], 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(pixels),
                     pixels);
   print_hash("colours", pixels, SIZE * SIZE * 4);

   glDeleteTextures(2, colours);
   glDeleteFramebuffers(1, &framebuffer);
}

void
fuzz_run(unsigned long seed)
{
   static GLint words[OUTPUT_WORDS];
   const GLuint program = glCreateProgram();
   bool tessellates = false;
   const GLenum last = attach_shaders(program, seed, &tessellates);
   GLuint names[NUM_TEXTURES], buffers[2];

   program_link(program);
   set_uniforms(program);

   for (size_t unit = 0; unit < NUM_TEXTURES; unit++)
      names[unit] = make_texture(unit);
   glBindImageTextures(0, 2, &names[NUM_TEXTURES - 2]);

   random_integers(words, OUTPUT_WORDS);
   glCreateBuffers(2, buffers);
   glNamedBufferData(buffers[0], INPUT_WORDS * 4, words, GL_STATIC_DRAW);
   glNamedBufferData(buffers[1], sizeof(words), words, GL_STREAM_READ);
   glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffers[0]);
   glBindBuffersBase(GL_SHADER_STORAGE_BUFFER, 0, 2, buffers);

   if (last == GL_COMPUTE_SHADER)
      glDispatchCompute(3, 1, 1);
   else
      draw(tessellates ? GL_PATCHES : GL_TRIANGLES);

   glMemoryBarrier(GL_ALL_BARRIER_BITS);
   glGetNamedBufferSubData(buffers[1], 0, sizeof(words), words);
   print_hash("buffer", words, sizeof(words));
   glGetTextureImage(names[NUM_TEXTURES - 1], 0, GL_RED_INTEGER,
                     GL_UNSIGNED_INT, sizeof(words), words);
   print_hash("image", words, TEXTURE_SIZE * TEXTURE_SIZE * 4);

   glDeleteBuffers(2, buffers);
   glDeleteTextures(NUM_TEXTURES, names);
   glDeleteProgram(program);
}
