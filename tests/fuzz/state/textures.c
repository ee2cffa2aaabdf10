/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Makes textures, and the steps that fill them without a framebuffer.
 */

#include "state.h"

struct box {
   struct rectangle area;
   int z, depth;
};

static int
halved(int size, int level)
{
   return size >> level ? size >> level : 1;
}

static struct box
whole_level(const struct texture *t, int level)
{
   return (struct box){
      {0, 0, halved(t->width, level), halved(t->height, level)},
      0,
      t->type == GL_TEXTURE_3D ? halved(t->depth, level) : t->depth,
   };
}

/* Enough for any transfer, with any alignment of rows. */
static size_t
box_bytes(struct box box)
{
   return (size_t)box.area.width * box.area.height * box.depth *
          MAX_PIXEL_BYTES;
}

static void
upload(const struct texture *t, int level, struct box box)
{
   const struct rectangle r = box.area;
   const struct transfer as = random_transfer(t->format);
   const size_t size = box_bytes(box);
   uint8_t *pixels = app_alloc(size, 1);

   /* A long pattern is as good as noise, and much cheaper. */
   const size_t period = size < 1021 ? size : 1021;

   random_bytes(pixels, period);
   for (size_t i = period; i < size; i++)
      pixels[i] = pixels[i - period] + 37;

   if (t->format->block_bytes) {
      const int blocks = (r.width + 3) / 4 * ((r.height + 3) / 4);

      glCompressedTextureSubImage2D(t->name, level, 0, 0, r.width, r.height,
                                    t->format->internal,
                                    blocks * t->format->block_bytes, pixels);
   } else if (t->type == GL_TEXTURE_1D) {
      glTextureSubImage1D(t->name, level, r.x, r.width, as.layout, as.type,
                          pixels);
   } else if (t->type == GL_TEXTURE_2D || t->type == GL_TEXTURE_RECTANGLE) {
      glTextureSubImage2D(t->name, level, r.x, r.y, r.width, r.height,
                          as.layout, as.type, pixels);
   } else {
      glTextureSubImage3D(t->name, level, r.x, r.y, box.z, r.width, r.height,
                          box.depth, as.layout, as.type, pixels);
   }
   free(pixels);
}

static void
fill(const struct texture *t, int level, struct box box)
{
   const struct rectangle r = box.area;
   const struct transfer as = random_transfer(t->format);
   uint8_t pixel[MAX_PIXEL_BYTES];

   random_bytes(pixel, sizeof(pixel));
   glClearTexSubImage(t->name, level, r.x, r.y, box.z, r.width, r.height,
                      box.depth, as.layout, as.type, pixel);
}

static void
allocate(const struct texture *t)
{
   const GLenum format = t->format->internal;

   if (t->samples) {
      glTextureStorage2DMultisample(t->name, t->samples, format, t->width,
                                    t->height, true);
   } else if (t->type == GL_TEXTURE_1D) {
      glTextureStorage1D(t->name, t->levels, format, t->width);
   } else if (t->type == GL_TEXTURE_3D || t->type == GL_TEXTURE_2D_ARRAY) {
      glTextureStorage3D(t->name, t->levels, format, t->width, t->height,
                         t->depth);
   } else {
      glTextureStorage2D(t->name, t->levels, format, t->width, t->height);
   }
}

const struct texture *
add_texture(GLenum type, const struct format *format, int width, int height,
            int samples)
{
   struct texture *t = &world.textures[world.num_textures++];

   *t = (struct texture){0, type, format, width, height, 1, 1, samples};
   if (type == GL_TEXTURE_CUBE_MAP)
      t->depth = 6;
   else if (type == GL_TEXTURE_3D || type == GL_TEXTURE_2D_ARRAY)
      t->depth = random_between(1, 5);

   if (!samples && type != GL_TEXTURE_RECTANGLE && !one_in(3)) {
      while ((width | height) >> t->levels)
         t->levels++;
   }

   printf("texture %d: type 0x%x, %s, %dx%dx%d, %d levels, %d samples\n",
          world.num_textures - 1, type, format->name, width, height, t->depth,
          t->levels, samples);
   glCreateTextures(type, 1, &t->name);
   allocate(t);

   for (int level = 0; level < t->levels; level++)
      (samples ? fill : upload)(t, level, whole_level(t, level));

   app_check_errors("the making of a texture");
   return t;
}

/* From less than a block to several bins. */
int
random_size(void)
{
   return one_in(3) ? 1 << random_below(8)
                    : random_between(1, one_in(12) ? 300 : 120);
}

void
add_random_texture(void)
{
   const struct format *format = random_format();
   int width = random_size(), height = one_in(3) ? width : random_size();
   GLenum type = GL_TEXTURE_2D;

   if (!format->block_bytes && (rarely() || one_in(5))) {
      type = PICK(GL_TEXTURE_1D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_2D_ARRAY,
                  GL_TEXTURE_CUBE_MAP, GL_TEXTURE_3D);
   }

   if (type == GL_TEXTURE_3D && format->kind >= KIND_DEPTH)
      type = GL_TEXTURE_2D_ARRAY;
   if (type == GL_TEXTURE_1D)
      height = 1;
   if (type == GL_TEXTURE_CUBE_MAP)
      width = height = (width + 3) / 4;

   add_texture(type, format, width, height, 0);
}

const struct texture *
random_texture(void)
{
   return &world.textures[random_below(world.num_textures)];
}

struct rectangle
random_rectangle(int width, int height)
{
   if (one_in(3))
      return (struct rectangle){0, 0, width, height};

   struct rectangle r = {random_below(width), random_below(height)};

   r.width = random_between(1, width - r.x);
   r.height = random_between(1, height - r.y);
   return r;
}

static struct box
random_box(const struct texture *t, int level)
{
   struct box box = whole_level(t, level);

   if (!t->format->block_bytes) {
      box.area = random_rectangle(box.area.width, box.area.height);
      box.z = random_below(box.depth);
      box.depth = random_between(1, box.depth - box.z);
   }
   return box;
}

static int
number(const struct texture *t)
{
   return t - world.textures;
}

static void
print_box(const char *action, const struct texture *t, int level,
          struct box box)
{
   printf("%s texture %d, level %d, %dx%dx%d at %d,%d,%d\n", action, number(t),
          level, box.area.width, box.area.height, box.depth, box.area.x,
          box.area.y, box.z);
}

void
hash_texture(const struct texture *t)
{
   const struct transfer as = lossless_transfer(t->format);
   char what[40];

   if (t->samples) {
      hash_samples(t);
      return;
   }

   /* The levels follow each other. The smallest ones do not halve. */
   const size_t room = 2 * box_bytes(whole_level(t, 0)) + 4096;
   uint8_t *pixels = app_alloc(room, 1);
   size_t size = 0;

   for (int level = 0; level < t->levels; level++) {
      glGetTextureImage(t->name, level, as.layout, as.type, room - size,
                        pixels + size);
      size += box_bytes(whole_level(t, level));
   }

   /* The 24 bits beside a stencil value are undefined. */
   for (size_t i = 0; t->format->kind == KIND_DEPTH_STENCIL && i < size; i += 8)
      memset(pixels + i + 5, 0, 3);

   snprintf(what, sizeof(what), "texture %d", number(t));
   print_hash(what, pixels, size);
   free(pixels);
}

void
step_upload(void)
{
   const struct texture *t = random_texture();
   const int level = one_in(2) ? 0 : random_below(t->levels);
   const struct box box = random_box(t, level);
   const bool fills = t->samples || (!t->format->block_bytes && one_in(3));

   print_box(fills ? "fill" : "upload to", t, level, box);
   (fills ? fill : upload)(t, level, box);
}

static int
smaller(int x, int y)
{
   return x < y ? x : y;
}

static bool
can_copy(const struct texture *from, const struct texture *to)
{
   return from != to && from->format == to->format &&
          !from->format->block_bytes && from->samples == to->samples;
}

void
step_copy(void)
{
   const struct texture *from = random_texture(), *to = random_texture();

   for (int tries = 0; !can_copy(from, to); tries++) {
      if (tries == 5)
         return;
      to = random_texture();
   }

   const int level = random_below(from->levels);
   const struct box a = random_box(from, level);
   struct box b = random_box(to, 0);

   b.area.width = smaller(a.area.width, b.area.width);
   b.area.height = smaller(a.area.height, b.area.height);
   b.depth = smaller(a.depth, b.depth);
   print_box("copy from", from, level, a);
   print_box("  to", to, 0, b);
   glCopyImageSubData(from->name, from->type, level, a.area.x, a.area.y, a.z,
                      to->name, to->type, 0, b.area.x, b.area.y, b.z,
                      b.area.width, b.area.height, b.depth);
}

void
step_mipmap(void)
{
   const struct texture *t = random_texture();

   if (t->levels > 1 && t->format->kind == KIND_FLOAT &&
       !t->format->block_bytes) {
      printf("generate the mipmap of texture %d\n", number(t));
      glGenerateTextureMipmap(t->name);
   }
}
