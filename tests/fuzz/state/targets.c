/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Makes framebuffers, and the steps that clear, blit and read them.
 */

#include "state.h"

static const struct texture *
attach(const struct target *target, GLenum point, const struct format *format)
{
   const GLenum type = target->samples ? GL_TEXTURE_2D_MULTISAMPLE
                       : rarely()      ? GL_TEXTURE_2D_ARRAY
                                       : GL_TEXTURE_2D;

   /* Now and then the surface is the second level of a larger texture. */
   const int shift = !target->samples && target->width < 70 && rarely();
   const struct texture *t =
      add_texture(type, format, target->width << shift, target->height << shift,
                  target->samples);
   const int level = t->levels > 1 ? shift : 0;

   if (type == GL_TEXTURE_2D_ARRAY) {
      glNamedFramebufferTextureLayer(target->name, point, t->name, level,
                                     random_below(t->depth));
   } else {
      glNamedFramebufferTexture(target->name, point, t->name, level);
   }
   return t;
}

void
make_target(struct target *target)
{
   static const GLenum points[MAX_COLOURS] = {
      GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2};
   const struct target *first = world.targets;
   const bool like_first = target != first && !one_in(3);

   *target = (struct target){
      .width = like_first ? first->width : random_size(),
      .height = like_first ? first->height : random_size(),
      .samples = one_in(target == first ? 2 : 7) ? PICK(2, 4, 4, 8) : 0,
      .num_colours = rarely() ? random_below(MAX_COLOURS + 1) : 1,
      .kind = rarely() && one_in(2) ? PICK(KIND_INT, KIND_UINT) : KIND_FLOAT,
   };
   glCreateFramebuffers(1, &target->name);

   for (int i = 0; i < target->num_colours; i++) {
      const bool matches = like_first && i < first->num_colours &&
                           target->kind == first->kind && !one_in(3);

      target->colours[i] = attach(target, points[i],
                                  matches ? first->colours[i]->format
                                          : random_colour_format(target->kind));
   }

   if (!target->num_colours || !one_in(4)) {
      const struct format *format = like_first && first->depth
                                       ? first->depth->format
                                       : random_depth_format();

      target->depth =
         attach(target,
                format->kind == KIND_DEPTH ? GL_DEPTH_ATTACHMENT
                                           : GL_DEPTH_STENCIL_ATTACHMENT,
                format);
   }

   glNamedFramebufferDrawBuffers(target->name, target->num_colours, points);
   printf("those are target %td\n", target - world.targets);

   if (glCheckNamedFramebufferStatus(target->name, GL_FRAMEBUFFER) !=
       GL_FRAMEBUFFER_COMPLETE)
      app_fail("the framebuffer is incomplete");
}

bool
is_attached(const struct texture *texture)
{
   bool attached = texture == world.target->depth;

   for (int i = 0; i < world.target->num_colours; i++)
      attached |= texture == world.target->colours[i];
   return attached;
}

static GLuint
sample_reader(enum kind kind)
{
   static const char *const prefixes[] = {"", "i", "u"};
   static GLuint programs[APP_COUNT(prefixes)];
   char source[500];

   if (!programs[kind]) {
      snprintf(source, sizeof(source),
               "#version 450\n"
               "layout(local_size_x = 1) in;\n"
               "layout(binding = %d) uniform %ssampler2DMS t;\n"
               "buffer b { %svec4 samples[]; };\n"
               "void main() {\n"
               "   ivec3 at = ivec3(gl_WorkGroupID);\n"
               "   ivec2 size = textureSize(t);\n"
               "   for (; at.x < size.x; at.x++)\n"
               "      samples[(at.z * size.y + at.y) * size.x + at.x] =\n"
               "         texelFetch(t, at.xy, at.z);\n"
               "}\n",
               NUM_UNITS, prefixes[kind], prefixes[kind]);
      programs[kind] = program_create_compute(source);
   }
   return programs[kind];
}

/* A resolve would hide differences between samples. */
void
hash_samples(const struct texture *t)
{
   const enum kind kind = t->format->kind;
   const size_t size = (size_t)t->width * t->height * t->samples * 16;
   char what[40];
   GLint program;
   GLuint buffer;

   glGetIntegerv(GL_CURRENT_PROGRAM, &program);
   glUseProgram(sample_reader(kind < KIND_DEPTH ? kind : KIND_FLOAT));
   glBindTextureUnit(NUM_UNITS, t->name);
   glCreateBuffers(1, &buffer);
   glNamedBufferData(buffer, size, NULL, GL_STREAM_READ);
   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
   glDispatchCompute(1, t->height, t->samples);
   glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);

   snprintf(what, sizeof(what), "texture %td", t - world.textures);
   print_hash(what, glMapNamedBuffer(buffer, GL_READ_ONLY), size);
   glDeleteBuffers(1, &buffer);
   glUseProgram(program);
}

void
step_bind_target(void)
{
   world.target = &PICK_FROM(world.targets);
   printf("bind target %td\n", world.target - world.targets);
   glBindFramebuffer(GL_DRAW_FRAMEBUFFER, world.target->name);
   step_viewport();
   step_shading();
}

static void
clear_colour(int index)
{
   float floats[4];
   GLuint words[4];

   random_floats(floats, 4, rarely() ? -1 : 0, rarely() ? 2 : 1);
   random_bytes(words, sizeof(words));
   printf("clear colour %d\n", index);

   if (world.target->kind == KIND_FLOAT)
      glClearBufferfv(GL_COLOR, index, floats);
   else if (world.target->kind == KIND_INT)
      glClearBufferiv(GL_COLOR, index, (const GLint *)words);
   else
      glClearBufferuiv(GL_COLOR, index, words);
}

void
step_clear(void)
{
   GLbitfield mask = (one_in(3) ? 0 : GL_DEPTH_BUFFER_BIT) |
                     (one_in(2) ? 0 : GL_STENCIL_BUFFER_BIT);
   float colour[4];

   if (world.target->kind == KIND_FLOAT && one_in(2))
      mask |= GL_COLOR_BUFFER_BIT;
   else if (one_in(2))
      clear_colour(random_below(MAX_COLOURS));

   printf("clear 0x%x\n", mask);
   random_floats(colour, 4, 0, 1);
   glClearColor(colour[0], colour[1], colour[2], colour[3]);
   glClearDepth(one_in(2) ? 1 : random_float(0, 1));
   glClearStencil(PICK(0, 1, 2, 128, 255));
   glClear(mask);
}

/* Reaches past the edges, and mirrors. */
static void
distort(struct rectangle *r)
{
   if (rarely()) {
      r->x -= random_below(20);
      r->y += random_below(20);
   }
   if (rarely()) {
      r->x += r->width;
      r->width = -r->width;
   }
   if (one_in(8)) {
      r->y += r->height;
      r->height = -r->height;
   }
}

static void
read_from(const struct target *target, int colour)
{
   glBindFramebuffer(GL_READ_FRAMEBUFFER, target->name);
   glReadBuffer(colour < target->num_colours ? GL_COLOR_ATTACHMENT0 + colour
                                             : GL_NONE);
}

void
step_blit(void)
{
   const struct target *to = world.target;
   const struct target *from =
      one_in(2) ? world.targets : &PICK_FROM(world.targets);
   GLbitfield mask = 0;

   if (from == to ||
       (from->samples && to->samples && from->samples != to->samples))
      return;

   if (from->num_colours && from->kind == to->kind && !one_in(5))
      mask |= GL_COLOR_BUFFER_BIT;
   if (from->depth && to->depth && from->depth->format == to->depth->format) {
      mask |= (one_in(2) ? 0 : GL_DEPTH_BUFFER_BIT) |
              (one_in(2) ? 0 : GL_STENCIL_BUFFER_BIT);
   }

   if (!mask)
      return;

   struct rectangle a = random_rectangle(from->width, from->height), b = a;
   const bool filters =
      mask == GL_COLOR_BUFFER_BIT && to->kind == KIND_FLOAT && one_in(2);

   if (one_in(2)) {
      const bool scales = !from->samples && !to->samples && one_in(2);

      b = random_rectangle(to->width, to->height);
      b.width = scales ? b.width : a.width;
      b.height = scales ? b.height : a.height;
   }
   distort(&a);
   distort(&b);

   printf("blit 0x%x of target %td, %dx%d at %d,%d to %dx%d at %d,%d%s\n", mask,
          from - world.targets, a.width, a.height, a.x, a.y, b.width, b.height,
          b.x, b.y, filters ? ", filtered" : "");
   read_from(from, from->num_colours ? random_below(from->num_colours) : 0);
   glBlitFramebuffer(a.x, a.y, a.x + a.width, a.y + a.height, b.x, b.y,
                     b.x + b.width, b.y + b.height, mask,
                     filters ? GL_LINEAR : GL_NEAREST);

   /* Later draws would often cover the result. */
   if (one_in(2))
      step_read();
}

void
step_read(void)
{
   const struct target *target = world.target;
   const int index = random_below(target->num_colours + !!target->depth);
   const struct texture *t =
      index < target->num_colours ? target->colours[index] : target->depth;

   if (target->samples || one_in(3)) {
      hash_texture(t);
      return;
   }

   const struct rectangle r = random_rectangle(target->width, target->height);
   const struct transfer as = random_transfer(t->format);
   const size_t size = (size_t)r.width * r.height * MAX_PIXEL_BYTES;
   void *pixels = app_alloc(size, 1);
   char what[80];

   snprintf(what, sizeof(what), "%dx%d at %d,%d of texture %td as 0x%x, 0x%x",
            r.width, r.height, r.x, r.y, t - world.textures, as.layout,
            as.type);
   read_from(target, index);
   glReadPixels(r.x, r.y, r.width, r.height, as.layout, as.type, pixels);
   print_hash(what, pixels, size);
   free(pixels);
}
