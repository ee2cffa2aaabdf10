/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Holds sampling to the formulas of the OpenGL specification, on random states.
 */

#include "lib/tests/rig.h"
#include "util/format_srgb.h"

#define COORD_WORD 0
#define LOD_WORD   4

struct texture {
   struct pipe_resource resource;
   struct vp870_layout layout;
   struct pipe_sampler_state sampler;
   unsigned axes;
   int offset[3];
   uint8_t *data;
};

struct color {
   float v[4];
};

static unsigned failures;

static unsigned
level_size(const struct texture *t, unsigned level, unsigned axis)
{
   const unsigned sizes[] = {t->resource.width0, t->resource.height0,
                             t->resource.depth0};

   return u_minify(sizes[axis], level);
}

static uint8_t *
texel_at(const struct texture *t, unsigned level, const int *index)
{
   return t->data + t->layout.levels[level].offset +
          (size_t)index[0] * util_format_get_blocksize(t->resource.format) +
          (size_t)index[1] * t->layout.levels[level].row_stride +
          (size_t)index[2] * t->layout.levels[level].layer_stride;
}

/* Allocates the texture, and fills it with what any `paint` gives. */
static void
fill(struct texture *t, struct color (*paint)(const int *index, unsigned size))
{
   vp870_layout_init(&t->layout, &t->resource, 0);
   t->data = calloc(1, t->layout.size + VP870_DESCRIPTOR_PADDING);

   for (unsigned level = 0; paint && level <= t->resource.last_level; level++) {
      const int width = level_size(t, level, 0),
                height = level_size(t, level, 1);
      const int depth = level_size(t, level, 2) * t->resource.array_size;

      for (int i = 0; i < width * height * depth; i++) {
         const int index[] = {i % width, i / width % height,
                              i / width / height};

         util_format_pack_rgba(t->resource.format, texel_at(t, level, index),
                               paint(index, width).v, 1);
      }
   }
}

static struct color
noise(const int *index, unsigned size)
{
   struct color color;

   for (unsigned c = 0; c < 4; c++)
      color.v[c] = rig_random_between(0, 1);

   return color;
}

/* Builds `copies` look-ups, of which the last gives the outputs. */
static void
build(struct rig *rig, const struct texture *t, enum glsl_sampler_dim dim,
      nir_texop op, unsigned copies)
{
   const struct pipe_sampler_view templ = {
      .format = t->resource.format,
      .target = t->resource.target,
      .swizzle_g = PIPE_SWIZZLE_Y,
      .swizzle_b = PIPE_SWIZZLE_Z,
      .swizzle_a = PIPE_SWIZZLE_W,
      .u.tex.last_layer = t->resource.array_size - 1,
      .u.tex.last_level = t->resource.last_level,
   };
   const struct vp870_bindings bindings = {.first_texture = RIG_DESC_TEXTURE};
   const unsigned coords = glsl_get_sampler_dim_coordinate_components(dim);
   const bool has_offset = t->offset[0] || t->offset[1] || t->offset[2];
   struct vp870_sampler sampler;
   struct vp870_view view;
   nir_builder *b = &rig->b;

   rig_begin(rig);

   for (unsigned i = 0; i < copies; i++) {
      nir_tex_instr *tex = nir_tex_instr_create(
         b->shader, 1 + (op == nir_texop_txl) + has_offset);
      nir_tex_src *src = tex->src;

      tex->op = op;
      tex->sampler_dim = dim;
      tex->dest_type = nir_type_float32;
      tex->coord_components = coords;
      *src++ = nir_tex_src_for_ssa(nir_tex_src_coord,
                                   rig_input(rig, COORD_WORD, coords));

      if (op == nir_texop_txl)
         *src++ =
            nir_tex_src_for_ssa(nir_tex_src_lod, rig_input(rig, LOD_WORD, 1));

      if (has_offset) {
         nir_def *offset =
            nir_imm_ivec3(b, t->offset[0], t->offset[1], t->offset[2]);

         *src = nir_tex_src_for_ssa(nir_tex_src_offset,
                                    nir_trim_vector(b, offset, coords));
      }

      nir_def_init(&tex->instr, &tex->def, 4, 32);
      nir_builder_instr_insert(b, &tex->instr);

      if (i == copies - 1)
         rig_output(rig, 0, &tex->def);
   }

   vp870_view_init(&view, &templ, &t->resource, &t->layout);
   vp870_sampler_init(&sampler, &t->sampler);
   vp870_texture_uniforms(rig->uniforms, &view, &sampler);
   rig->texture.base = vp870_address(t->data + view.offset);
   rig->texture.size = view.size;

   const uint64_t key = vp870_texture_key(&view, &sampler);

   BITSET_SET(b->shader->info.textures_used, 0);
   vp870_nir_lower_textures(b->shader, &bindings, &key, &rig->subroutines);
}

static void
expect(const struct rig *rig, const struct texture *t, unsigned lane,
       struct color expected, float tolerance, const char *what)
{
   for (unsigned c = 0; c < 4; c++) {
      const float got = rig->outputs[c][lane].f;

      if (!(fabsf(got - expected.v[c]) <= tolerance) && failures++ < 40) {
         printf("%s, %s, %u axes, wrap %u %u %u: component %u is %f, not %f\n",
                what, util_format_name(t->resource.format), t->axes,
                t->sampler.wrap_s, t->sampler.wrap_t, t->sampler.wrap_r, c, got,
                expected.v[c]);
      }
   }
}

static int
mirror(int i)
{
   return i < 0 ? -1 - i : i;
}

/* Out of range for the border. */
static int
wrap_index(enum pipe_tex_wrap mode, int i, int size, bool linear)
{
   if (mode == PIPE_TEX_WRAP_REPEAT)
      return (i % size + size) % size;

   if (mode == PIPE_TEX_WRAP_MIRROR_REPEAT)
      return size - 1 - mirror(mirror(i) % (2 * size) - size);

   if (mode > PIPE_TEX_WRAP_MIRROR_REPEAT)
      i = mirror(i);

   if (mode == PIPE_TEX_WRAP_CLAMP_TO_BORDER ||
       mode == PIPE_TEX_WRAP_MIRROR_CLAMP_TO_BORDER ||
       (linear &&
        (mode == PIPE_TEX_WRAP_CLAMP || mode == PIPE_TEX_WRAP_MIRROR_CLAMP)))
      return i;

   return CLAMP(i, 0, size - 1);
}

/* Adds a level's contribution to the colour. */
static void
add_level(const struct texture *t, unsigned level, const float *coord,
          bool linear, float share, struct color *sum)
{
   const enum pipe_tex_wrap modes[] = {t->sampler.wrap_s, t->sampler.wrap_t,
                                       t->sampler.wrap_r};

   for (unsigned corner = 0; corner < (linear ? 1 << t->axes : 1); corner++) {
      float weight = share, rgba[4];
      int index[3] = {0};
      bool is_border = false;

      for (unsigned axis = 0; axis < t->axes; axis++) {
         const int size = level_size(t, level, axis),
                   side = (corner >> axis) & 1;
         double u = (double)coord[axis] * size + t->offset[axis];

         if (modes[axis] == PIPE_TEX_WRAP_CLAMP)
            u = CLAMP(u, 0, size);
         else if (modes[axis] == PIPE_TEX_WRAP_MIRROR_CLAMP)
            u = CLAMP(u, -size, size);

         if (linear) {
            u -= 0.5;
            weight *= side ? u - floor(u) : 1 - (u - floor(u));
         }

         index[axis] =
            wrap_index(modes[axis], (int)floor(u) + side, size, linear);
         is_border |= index[axis] < 0 || index[axis] >= size;
      }

      if (is_border)
         memcpy(rgba, t->sampler.border_color.f, sizeof(rgba));
      else
         util_format_unpack_rgba(t->resource.format, rgba,
                                 texel_at(t, level, index), 1);

      for (unsigned c = 0; c < 4; c++)
         sum->v[c] += weight * rgba[c];
   }
}

static struct color
reference(const struct texture *t, const float *coord, float lod)
{
   const struct pipe_sampler_state *s = &t->sampler;
   struct color sum = {0};

   lod = CLAMP(lod + s->lod_bias, s->min_lod, s->max_lod);

   const bool linear = (lod > 0 ? s->min_img_filter : s->mag_img_filter) ==
                       PIPE_TEX_FILTER_LINEAR;

   lod = s->min_mip_filter == PIPE_TEX_MIPFILTER_NONE
            ? 0
            : CLAMP(lod, 0, t->resource.last_level);

   if (s->min_mip_filter == PIPE_TEX_MIPFILTER_NEAREST)
      lod = ceilf(lod + 0.5f) - 1;

   add_level(t, floorf(lod), coord, linear, 1 - (lod - floorf(lod)), &sum);
   add_level(t, ceilf(lod), coord, linear, lod - floorf(lod), &sum);
   return sum;
}

static struct texture
random_texture(void)
{
   static const enum pipe_format formats[] = {
      PIPE_FORMAT_R8G8B8A8_UNORM,     PIPE_FORMAT_B8G8R8X8_UNORM,
      PIPE_FORMAT_L8_UNORM,           PIPE_FORMAT_L8A8_UNORM,
      PIPE_FORMAT_B5G6R5_UNORM,       PIPE_FORMAT_R8_SNORM,
      PIPE_FORMAT_R8G8B8A8_SRGB,      PIPE_FORMAT_R11G11B10_FLOAT,
      PIPE_FORMAT_R16G16B16A16_FLOAT, PIPE_FORMAT_R32G32B32A32_FLOAT,
   };
   static const enum pipe_texture_target targets[] = {
      PIPE_TEXTURE_1D, PIPE_TEXTURE_2D, PIPE_TEXTURE_3D};
   const bool power_of_two = rig_random() % 2, has_offset = rig_random() % 2;
   struct texture t = {.axes = 1 + rig_random() % 3};
   unsigned size[3] = {1, 1, 1};
   uint32_t border[4];

   for (unsigned axis = 0; axis < t.axes; axis++) {
      size[axis] = power_of_two ? 1 << rig_random() % 5 : 1 + rig_random() % 20;
      t.offset[axis] = has_offset ? (int)(rig_random() % 16) - 8 : 0;
   }

   t.resource = (struct pipe_resource){
      .target = targets[t.axes - 1],
      .format = formats[rig_random() % ARRAY_SIZE(formats)],
      .width0 = size[0],
      .height0 = size[1],
      .depth0 = size[2],
      .array_size = 1,
      .last_level = util_logbase2(MAX3(size[0], size[1], size[2])),
   };
   t.sampler.wrap_s = rig_random() % 8;
   t.sampler.wrap_t = rig_random() % 8;
   t.sampler.wrap_r = rig_random() % 8;
   t.sampler.min_img_filter = rig_random() % 2;
   t.sampler.mag_img_filter = rig_random() % 2;
   t.sampler.min_mip_filter = rig_random() % 3;
   t.sampler.lod_bias = (float)(rig_random() % 8) / 4 - 1;
   t.sampler.min_lod = rig_random() % 4 ? 0 : 0.75f;
   t.sampler.max_lod = rig_random() % 4 ? 1000 : 1.25f;

   util_format_pack_rgba(t.resource.format, border, noise(NULL, 0).v, 1);
   util_format_unpack_rgba(t.resource.format, t.sampler.border_color.f, border,
                           1);
   fill(&t, noise);
   return t;
}

static void
check_random_state(bool as_call)
{
   static const enum glsl_sampler_dim dims[] = {
      GLSL_SAMPLER_DIM_1D, GLSL_SAMPLER_DIM_2D, GLSL_SAMPLER_DIM_3D};
   static const float wild[] = {NAN, INFINITY, -INFINITY, 3e38f, -1e10f, 0.5f};
   struct texture t = random_texture();
   float coords[VP870_LANES][3];
   struct rig rig;

   build(&rig, &t, dims[t.axes - 1], nir_texop_txl, as_call ? 200 : 1);

   if (as_call != (rig.subroutines.count > 0) && failures++ < 40)
      printf("%u subroutines\n", rig.subroutines.count);

   for (unsigned round = 0; round < 8; round++) {
      /* In the last round, the odd lanes must not disturb the even ones. */
      const unsigned step = round == 7 ? 2 : 1;

      for (unsigned lane = 0; lane < VP870_LANES; lane++) {
         rig.inputs[LOD_WORD][lane].f =
            lane % step ? wild[rig_random() % 6]
                        : (float)(rig_random() % 80) / 16 - 1;

         /* Odd multiples of 2^-12 are never on the edge of a texel. Centres
          * have a path of their own.
          */
         for (unsigned axis = 0; axis < 3; axis++) {
            coords[lane][axis] = (float)(rig_random() % 20480 | 1) / 4096 - 2;

            if (round == 0 &&
                t.sampler.min_mip_filter == PIPE_TEX_MIPFILTER_NONE)
               coords[lane][axis] = ((float)(rig_random() % 64) - 31.5f) /
                                    (float)level_size(&t, 0, axis);

            rig.inputs[COORD_WORD + axis][lane].f =
               lane % step ? wild[rig_random() % 6] : coords[lane][axis];
         }
      }

      rig_run(&rig);

      for (unsigned lane = 0; lane < VP870_LANES; lane += step) {
         expect(&rig, &t, lane,
                reference(&t, coords[lane], rig.inputs[LOD_WORD][lane].f),
                2.0f / 255, as_call ? "call" : "in line");
      }
   }

   rig_end(&rig);
   free(t.data);
}

static struct color
direction_color(float x, float y, float z)
{
   const float scale = 0.5f / sqrtf(x * x + y * y + z * z);

   return (struct color){
      {x * scale + 0.5f, y * scale + 0.5f, z * scale + 0.5f, 1}};
}

static struct color
sky(const int *index, unsigned size)
{
   const float s = (float)(2 * index[0] + 1) / (float)size - 1;
   const float t = (float)(2 * index[1] + 1) / (float)size - 1;
   const float faces[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                              {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};

   return direction_color(faces[index[2]][0], faces[index[2]][1],
                          faces[index[2]][2]);
}

/* How far a cube painted with directions is from giving them back. */
static float
cube_error(enum pipe_format format, bool seamless)
{
   struct texture t = {
      .resource = {.target = PIPE_TEXTURE_CUBE,
                   .format = format,
                   .width0 = 8,
                   .height0 = 8,
                   .depth0 = 1,
                   .array_size = 6},
      .sampler = {.min_img_filter = PIPE_TEX_FILTER_LINEAR,
                  .mag_img_filter = PIPE_TEX_FILTER_LINEAR,
                  .wrap_s = PIPE_TEX_WRAP_CLAMP_TO_EDGE,
                  .wrap_t = PIPE_TEX_WRAP_CLAMP_TO_EDGE,
                  .seamless_cube_map = seamless},
   };
   struct rig rig;
   float worst = 0;

   fill(&t, sky);
   build(&rig, &t, GLSL_SAMPLER_DIM_CUBE, nir_texop_txl, 1);

   for (unsigned round = 0; round < 200; round++) {
      union fi(*v)[VP870_LANES] = &rig.inputs[COORD_WORD];

      for (unsigned i = 0; i < 3 * VP870_LANES; i++) {
         const float x = rig_random_between(-1, 1);

         v[i % 3][i / 3].f =
            round % 2 ? x : copysignf(1, x) - x * x * x * x * x;
      }

      rig_run(&rig);

      for (unsigned lane = 0; lane < VP870_LANES; lane++) {
         const struct color expected =
            direction_color(v[0][lane].f, v[1][lane].f, v[2][lane].f);

         for (unsigned c = 0; c < 4; c++) {
            const float error = fabsf(rig.outputs[c][lane].f - expected.v[c]);

            worst = isnan(error) ? INFINITY : MAX2(worst, error);
         }
      }
   }

   rig_end(&rig);
   free(t.data);
   return worst;
}

static void
check_seamless_cube(enum pipe_format format)
{
   const float with = cube_error(format, true),
               without = cube_error(format, false);

   if (with > 0.015f || without < 1.5f * with) {
      printf("%s: a cube's error is %f if seamless, and %f if not\n",
             util_format_name(format), with, without);
      failures++;
   }
}

static void
check_ycbcr(enum pipe_format format)
{
   struct texture t = {
      .resource = {.target = PIPE_TEXTURE_2D,
                   .format = format,
                   .width0 = VP870_LANES,
                   .height0 = 1,
                   .depth0 = 1,
                   .array_size = 1},
   };
   struct color colors[VP870_LANES];
   struct rig rig;

   fill(&t, NULL);

   for (unsigned i = 0; i < 2 * VP870_LANES; i++)
      t.data[i] = rig_random();

   for (unsigned i = 0; i < VP870_LANES; i++)
      util_format_fetch_rgba_func(format)(&colors[i], &t.data[i * 2 & ~3u],
                                          i % 2, 0);

   build(&rig, &t, GLSL_SAMPLER_DIM_2D, nir_texop_txl, 1);

   for (unsigned lane = 0; lane < VP870_LANES; lane++)
      rig.inputs[COORD_WORD][lane].f = ((float)lane + 0.5f) / VP870_LANES;

   rig_run(&rig);

   for (unsigned lane = 0; lane < VP870_LANES; lane++) {
      for (unsigned c = 0; c < 4; c++)
         colors[lane].v[c] = SATURATE(colors[lane].v[c]);

      expect(&rig, &t, lane, colors[lane], 1.0f / 255, "YCbCr");
   }

   rig_end(&rig);
   free(t.data);
}

static struct color
every_byte(const int *index, unsigned size)
{
   const float value = (float)index[0] / 255;
   const float linear = util_format_srgb_8unorm_to_linear_float(index[0]);

   return (struct color){{linear, linear, linear, value}};
}

/* Filtering equal texels gives their value, so that copies do not drift. */
static void
check_every_byte(enum pipe_format format)
{
   struct texture t = {
      .resource = {.target = PIPE_TEXTURE_2D,
                   .format = format,
                   .width0 = 256,
                   .height0 = 2,
                   .depth0 = 1,
                   .array_size = 1},
      .sampler = {.min_img_filter = PIPE_TEX_FILTER_LINEAR,
                  .mag_img_filter = PIPE_TEX_FILTER_LINEAR},
   };
   struct rig rig;

   fill(&t, every_byte);
   build(&rig, &t, GLSL_SAMPLER_DIM_2D, nir_texop_txl, 1);

   for (int x = 0; x < 256; x++) {
      const uint8_t *texel = texel_at(&t, 0, (int[]){x, 0, 0});
      struct color color;
      uint8_t packed[4];

      rig.inputs[COORD_WORD][0].f = ((float)x + 0.5f) / 256;
      rig.inputs[COORD_WORD + 1][0].f = rig_random_between(0, 1);
      rig_run(&rig);

      for (unsigned c = 0; c < 4; c++)
         color.v[c] = rig.outputs[c][0].f;

      util_format_pack_rgba(format, packed, color.v, 1);

      if (memcmp(packed, texel, sizeof(packed)) != 0 && failures++ < 40)
         printf("%s: texel %d changes\n", util_format_name(format), x);

      util_format_unpack_rgba(format, color.v, texel, 1);
      expect(&rig, &t, 0, color, x % 255 ? 4e-4f : 0, "byte");
   }

   rig_end(&rig);
   free(t.data);
}

static struct color
log_of_size(const int *index, unsigned size)
{
   const float log = util_logbase2(size);

   return (struct color){{log, log, log, log}};
}

/* Quads that step 2^lod texels along their long axis, and half that across. */
static void
check_implicit_lod(unsigned anisotropy)
{
   struct texture t = {
      .resource = {.target = PIPE_TEXTURE_2D,
                   .format = PIPE_FORMAT_R32G32B32A32_FLOAT,
                   .width0 = 64,
                   .height0 = 64,
                   .depth0 = 1,
                   .array_size = 1,
                   .last_level = 6},
      .sampler = {.min_img_filter = PIPE_TEX_FILTER_LINEAR,
                  .min_mip_filter = PIPE_TEX_MIPFILTER_LINEAR,
                  .max_anisotropy = anisotropy,
                  .max_lod = 1000},
   };
   struct rig rig;

   fill(&t, log_of_size);
   build(&rig, &t, GLSL_SAMPLER_DIM_2D, nir_texop_tex, 1);

   for (unsigned round = 0; round < 50; round++) {
      float lods[4];

      for (unsigned quad = 0; quad < 4; quad++) {
         const float angle = rig_random_between(0, 7);

         lods[quad] = rig_random_between(-1, 8);

         for (unsigned i = 0; i < 4; i++) {
            const float step = exp2f(lods[quad]) / 64;
            const float x = i & 1 ? step : 0, y = i & 2 ? step / 2 : 0;

            rig.inputs[COORD_WORD][4 * quad + i].f =
               x * cosf(angle) - y * sinf(angle);
            rig.inputs[COORD_WORD + 1][4 * quad + i].f =
               x * sinf(angle) + y * cosf(angle);
         }
      }

      rig_run(&rig);

      for (unsigned lane = 0; lane < VP870_LANES; lane++) {
         const float lod = lods[lane / 4] - (anisotropy > 1 ? 1.0f : 0);
         const float log = 6 - CLAMP(lod, 0, 6);

         expect(&rig, &t, lane, (struct color){{log, log, log, log}}, 0.05f,
                "level");
      }
   }

   rig_end(&rig);
   free(t.data);
}

int
main(void)
{
   for (unsigned i = 0; i < 600; i++)
      check_random_state(i % 20 == 0);

   check_seamless_cube(PIPE_FORMAT_R8G8B8A8_UNORM);
   check_seamless_cube(PIPE_FORMAT_R32G32B32A32_FLOAT);
   check_every_byte(PIPE_FORMAT_R8G8B8A8_UNORM);
   check_every_byte(PIPE_FORMAT_B8G8R8A8_SRGB);
   check_every_byte(PIPE_FORMAT_A8B8G8R8_SRGB);
   check_ycbcr(PIPE_FORMAT_UYVY);
   check_ycbcr(PIPE_FORMAT_YUYV);
   check_implicit_lod(0);
   check_implicit_lod(16);

   printf("%u failures\n", failures);
   return failures != 0;
}
