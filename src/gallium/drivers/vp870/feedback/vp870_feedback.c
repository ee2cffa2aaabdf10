/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Gives interpreted vertex shaders their textures, images and buffers when
 * draw's user supplies no callbacks, as for raster position, selection and
 * feedback. Those run few vertices, so each texel is mapped on its own.
 * Images are read-only here, and cube maps are not filtered across faces.
 */

#include "vp870_feedback.h"

#include "draw/draw_private.h"
#include "util/format/u_format.h"
#include "util/u_inlines.h"

#define DRAW_OF(ptr, member)                                                   \
   container_of(ptr, struct vp870_feedback, member)->draw

typedef float quad_rgba[TGSI_NUM_CHANNELS][TGSI_QUAD_SIZE];

/* Width, height (layers of a 1D array), depth or layers, and levels. */
static void
view_size(const struct pipe_sampler_view *view, int level, int size[4])
{
   memset(size, 0, 4 * sizeof(*size));
   if (!view || !view->texture)
      return;

   if (view->target == PIPE_BUFFER) {
      size[0] = view->u.buf.size / util_format_get_blocksize(view->format);
      size[1] = size[2] = size[3] = 1;
      return;
   }

   size[3] = view->u.tex.last_level - view->u.tex.first_level + 1;
   if (level < 0 || level >= size[3])
      return;

   const struct pipe_resource *tex = view->texture;
   const int layers = view->u.tex.last_layer - view->u.tex.first_layer + 1;
   level += view->u.tex.first_level;
   size[0] = u_minify(tex->width0, level);
   size[1] = view->target == PIPE_TEXTURE_1D_ARRAY
                ? layers
                : u_minify(tex->height0, level);
   size[2] =
      view->target == PIPE_TEXTURE_3D ? u_minify(tex->depth0, level) : layers;
}

static bool
read_texel(struct pipe_context *pipe, const struct pipe_sampler_view *view,
           int level, int x, int y, int z, float texel[4])
{
   int size[4];
   view_size(view, level, size);
   if (!size[0])
      return false;

   /* The interpreter leaves the coordinates that a target lacks undefined. */
   const enum pipe_texture_target target = view->target;
   if (target == PIPE_BUFFER || target == PIPE_TEXTURE_1D)
      y = 0;
   if (target != PIPE_TEXTURE_3D && target != PIPE_TEXTURE_2D_ARRAY &&
       target != PIPE_TEXTURE_CUBE && target != PIPE_TEXTURE_CUBE_ARRAY)
      z = 0;
   if (MIN3(x, y, z) < 0 || x >= size[0] || y >= size[1] || z >= size[2])
      return false;
   if (target == PIPE_TEXTURE_1D_ARRAY) {
      z = y;
      y = 0;
   }

   struct pipe_transfer *transfer;
   const enum pipe_format format = view->format;
   const unsigned bytes = util_format_get_blocksize(format);
   const unsigned bw = util_format_get_blockwidth(format);
   const unsigned bh = util_format_get_blockheight(format);
   const void *block =
      target == PIPE_BUFFER
         ? pipe_buffer_map_range(pipe, view->texture,
                                 view->u.buf.offset + x * bytes, bytes,
                                 PIPE_MAP_READ, &transfer)
         : pipe_texture_map(pipe, view->texture,
                            view->u.tex.first_level + level,
                            view->u.tex.first_layer + z, PIPE_MAP_READ,
                            x - x % bw, y - y % bh, 1, 1, &transfer);
   if (!block)
      return false;

   util_format_fetch_rgba_func_ptr fetch = util_format_fetch_rgba_func(format);
   if (fetch) {
      fetch(texel, block, x % bw, y % bh);
   } else if (util_format_is_depth_or_stencil(format)) {
      uint8_t stencil = 0;
      if (util_format_has_depth(util_format_description(format))) {
         util_format_unpack_z_float(format, texel, block, 1);
      } else {
         util_format_unpack_s_8uint(format, &stencil, block, 1);
         texel[0] = uif(stencil);
      }
      texel[1] = texel[2] = texel[3] = texel[0];
   }

   if (target == PIPE_BUFFER)
      pipe_buffer_unmap(pipe, transfer);
   else
      pipe_texture_unmap(pipe, transfer);
   return true;
}

static void
put_swizzled(const struct pipe_sampler_view *view, const float texel[4],
             quad_rgba rgba, unsigned lane)
{
   const unsigned swizzle[4] = {view->swizzle_r, view->swizzle_g,
                                view->swizzle_b, view->swizzle_a};
   const float one = util_format_is_pure_integer(view->format) ? uif(1) : 1.0f;

   for (unsigned c = 0; c < 4; c++) {
      rgba[c][lane] = swizzle[c] <= PIPE_SWIZZLE_W   ? texel[swizzle[c]]
                      : swizzle[c] == PIPE_SWIZZLE_1 ? one
                                                     : 0.0f;
   }
}

/* A result outside the texture selects the border colour. */
static int
wrap(unsigned mode, bool linear, int i, int size)
{
   if (mode == PIPE_TEX_WRAP_REPEAT)
      return (i % size + size) % size;
   if (mode >= PIPE_TEX_WRAP_MIRROR_REPEAT && i < 0)
      i = -1 - i;
   if (mode == PIPE_TEX_WRAP_MIRROR_REPEAT)
      return i / size % 2 ? size - 1 - i % size : i % size;
   if (mode == PIPE_TEX_WRAP_CLAMP_TO_BORDER ||
       mode == PIPE_TEX_WRAP_MIRROR_CLAMP_TO_BORDER ||
       (linear &&
        (mode == PIPE_TEX_WRAP_CLAMP || mode == PIPE_TEX_WRAP_MIRROR_CLAMP)))
      return i;
   return CLAMP(i, 0, size - 1);
}

/* Turns a direction into face coordinates and a layer. */
static void
project_on_cube(float v[3], int cube)
{
   const float x = fabsf(v[0]), y = fabsf(v[1]), z = fabsf(v[2]);
   const unsigned axis = z >= MAX2(x, y) ? 2 : y >= x ? 1 : 0;
   const float sign = v[axis] < 0 ? -1 : 1, scale = 0.5f / fabsf(v[axis]);
   const float s = axis == 0 ? -sign * v[2] : axis == 1 ? v[0] : sign * v[0];
   const float t = axis == 1 ? sign * v[2] : -v[1];

   v[0] = s * scale + 0.5f;
   v[1] = t * scale + 0.5f;
   v[2] = cube * 6 + axis * 2 + (sign < 0);
}

struct lookup {
   const struct pipe_sampler_view *view;
   const struct pipe_sampler_state *state;
   const int8_t *offset;
   float coord[3], reference;
   unsigned dims; /* how many coordinates are filtered; the next is a layer */
   int gather;    /* a component, or -1 */
};

static void
add_level(struct pipe_context *pipe, const struct lookup *l, int level,
          bool linear, float level_weight, float sum[4])
{
   const struct pipe_sampler_state *state = l->state;
   const unsigned modes[3] = {state->wrap_s, state->wrap_t, state->wrap_r};
   int size[4];
   view_size(l->view, level, size);

   for (unsigned corner = 0; corner < (linear ? 1u << l->dims : 1); corner++) {
      float weight = level_weight, texel[4] = {0};
      int at[3] = {0};

      for (unsigned d = 0; d < l->dims; d++) {
         const unsigned far = corner >> d & 1;
         float u = l->coord[d] * (state->unnormalized_coords ? 1 : size[d]);
         if (modes[d] == PIPE_TEX_WRAP_CLAMP)
            u = CLAMP(u, 0, size[d]);
         u = CLAMP(u, -1e9f, 1e9f) - (linear ? 0.5f : 0);
         at[d] = wrap(modes[d], linear, (int)floorf(u) + far + l->offset[d],
                      size[d]);
         if (linear)
            weight *= far ? u - floorf(u) : 1 - (u - floorf(u));
      }
      if (l->dims < 3)
         at[l->dims] = CLAMP(l->coord[l->dims] + 0.5f, 0, size[l->dims] - 1);

      if (!read_texel(pipe, l->view, level, at[0], at[1], at[2], texel))
         memcpy(texel, &state->border_color, sizeof(texel));
      if (state->compare_mode) {
         /* The function is a mask of less, equal and greater. */
         const unsigned order =
            (l->reference >= texel[0]) + (l->reference > texel[0]);
         texel[0] = state->compare_func >> order & 1;
         texel[1] = texel[2] = texel[3] = texel[0];
      }

      if (l->gather >= 0) {
         quad_rgba swizzled;
         put_swizzled(l->view, texel, swizzled, 0);
         sum[(const int[]){3, 2, 0, 1}[corner]] = swizzled[l->gather][0];
      } else if (weight == 1) {
         memcpy(sum, texel, sizeof(texel)); /* keeps the bits of integers */
      } else {
         for (unsigned c = 0; c < 4; c++)
            sum[c] += weight * texel[c];
      }
   }
}

static void
filter(struct pipe_context *pipe, const struct lookup *l, float lod,
       float sum[4])
{
   const struct pipe_sampler_state *state = l->state;
   const int last = l->view->u.tex.last_level - l->view->u.tex.first_level;

   lod = CLAMP(lod + state->lod_bias, state->min_lod, state->max_lod);
   const bool linear = lod > 0 ? state->min_img_filter : state->mag_img_filter;
   if (state->min_mip_filter == PIPE_TEX_MIPFILTER_NONE)
      lod = 0;
   else if (state->min_mip_filter == PIPE_TEX_MIPFILTER_NEAREST)
      lod = ceilf(lod + 0.5f) - 1;
   lod = CLAMP(lod, 0, last);

   const int level = lod;
   add_level(pipe, l, level, linear, 1 - (lod - level), sum);
   if (lod > level)
      add_level(pipe, l, level + 1, linear, lod - level, sum);
}

static float
lod_of_gradients(const struct lookup *l, float derivs[3][2][TGSI_QUAD_SIZE],
                 unsigned lane)
{
   float squares[2] = {0};
   int size[4];
   view_size(l->view, 0, size);

   for (unsigned i = 0; i < 2 * l->dims; i++) {
      const unsigned dim = i / 2, direction = i % 2;
      const float texels = derivs[dim][direction][lane] * size[dim];
      squares[direction] += texels * texels;
   }
   return 0.5f * log2f(MAX2(squares[0], squares[1]));
}

static void
get_samples(struct tgsi_sampler *sampler, unsigned unit, unsigned state_unit,
            const float s[TGSI_QUAD_SIZE], const float t[TGSI_QUAD_SIZE],
            const float r[TGSI_QUAD_SIZE], const float c0[TGSI_QUAD_SIZE],
            const float c1[TGSI_QUAD_SIZE], float derivs[3][2][TGSI_QUAD_SIZE],
            const int8_t offset[3], enum tgsi_sampler_control control,
            quad_rgba rgba)
{
   struct draw_context *draw = DRAW_OF(sampler, sampler);
   struct lookup l = {
      .view = draw->sampler_views[PIPE_SHADER_VERTEX][unit],
      .state = draw->samplers[PIPE_SHADER_VERTEX][state_unit],
      .offset = offset,
      .gather = control == TGSI_SAMPLER_GATHER ? (int)(fui(c1[0]) & 3) : -1,
   };

   memset(rgba, 0, sizeof(quad_rgba));
   if (!l.view || !l.state || l.view->target == PIPE_BUFFER)
      return;

   const enum pipe_texture_target target = l.view->target;
   const bool cube_array = target == PIPE_TEXTURE_CUBE_ARRAY;
   const bool cube = cube_array || target == PIPE_TEXTURE_CUBE;
   l.dims = target == PIPE_TEXTURE_3D                                      ? 3
            : target == PIPE_TEXTURE_1D || target == PIPE_TEXTURE_1D_ARRAY ? 1
                                                                           : 2;

   for (unsigned lane = 0; lane < TGSI_QUAD_SIZE; lane++) {
      float sum[4] = {0};

      l.coord[0] = s[lane];
      l.coord[1] = t[lane];
      l.coord[2] = r[lane];
      l.reference = cube_array                                ? c1[lane]
                    : cube || target == PIPE_TEXTURE_2D_ARRAY ? c0[lane]
                                                              : r[lane];
      if (cube) {
         const int last =
            (l.view->u.tex.last_layer - l.view->u.tex.first_layer) / 6;
         project_on_cube(l.coord, CLAMP(c0[lane] + 0.5f, 0, last));
      }

      if (l.gather >= 0) {
         add_level(draw->pipe, &l, 0, true, 1, sum);
         for (unsigned c = 0; c < 4; c++)
            rgba[c][lane] = sum[c];
         continue;
      }

      filter(draw->pipe, &l,
             control == TGSI_SAMPLER_LOD_EXPLICIT ? c1[lane]
             : control == TGSI_SAMPLER_DERIVS_EXPLICIT
                ? lod_of_gradients(&l, derivs, lane)
                : 0,
             sum);
      put_swizzled(l.view, sum, rgba, lane);
   }
}

static void
get_texel(struct tgsi_sampler *sampler, unsigned unit,
          const int x[TGSI_QUAD_SIZE], const int y[TGSI_QUAD_SIZE],
          const int z[TGSI_QUAD_SIZE], const int lod[TGSI_QUAD_SIZE],
          const int8_t offset[3], quad_rgba rgba)
{
   struct draw_context *draw = DRAW_OF(sampler, sampler);
   const struct pipe_sampler_view *view =
      draw->sampler_views[PIPE_SHADER_VERTEX][unit];

   memset(rgba, 0, sizeof(quad_rgba));
   for (unsigned lane = 0; view && lane < TGSI_QUAD_SIZE; lane++) {
      const bool one_level =
         view->target == PIPE_BUFFER || !view->texture->last_level;
      float texel[4] = {0};

      if (read_texel(draw->pipe, view, one_level ? 0 : lod[lane],
                     x[lane] + offset[0], y[lane] + offset[1],
                     z[lane] + offset[2], texel))
         put_swizzled(view, texel, rgba, lane);
   }
}

static void
query_size(const struct pipe_sampler_view *view, int level, int size[4])
{
   view_size(view, level, size);
   if (view && view->target == PIPE_TEXTURE_CUBE_ARRAY)
      size[2] /= 6;
}

static void
get_dims(struct tgsi_sampler *sampler, unsigned unit, int level, int size[4])
{
   query_size(
      DRAW_OF(sampler, sampler)->sampler_views[PIPE_SHADER_VERTEX][unit], level,
      size);
}

static struct pipe_sampler_view
view_of_image(struct draw_context *draw, const struct tgsi_image_params *params)
{
   struct pipe_sampler_view view = {0};
   if (params->unit >= draw->num_images[PIPE_SHADER_VERTEX])
      return view;

   const struct pipe_image_view *image =
      draw->images[PIPE_SHADER_VERTEX][params->unit];
   if (!image->resource)
      return view;

   view.texture = image->resource;
   view.format = image->format;
   view.target = params->tgsi_tex_instr == TGSI_TEXTURE_1D ? PIPE_TEXTURE_1D
                 : params->tgsi_tex_instr == TGSI_TEXTURE_2D
                    ? PIPE_TEXTURE_2D
                    : image->resource->target;
   if (view.target == PIPE_BUFFER) {
      view.u.buf.offset = image->u.buf.offset;
      view.u.buf.size = image->u.buf.size;
   } else {
      view.u.tex.first_level = view.u.tex.last_level = image->u.tex.level;
      view.u.tex.first_layer = image->u.tex.first_layer;
      view.u.tex.last_layer = image->u.tex.last_layer;
   }
   return view;
}

static void
image_load(const struct tgsi_image *image,
           const struct tgsi_image_params *params, const int x[TGSI_QUAD_SIZE],
           const int y[TGSI_QUAD_SIZE], const int z[TGSI_QUAD_SIZE],
           const int sample[TGSI_QUAD_SIZE], quad_rgba rgba)
{
   struct draw_context *draw = DRAW_OF((struct tgsi_image *)image, image);
   const struct pipe_sampler_view view = view_of_image(draw, params);

   for (unsigned lane = 0; lane < TGSI_QUAD_SIZE; lane++) {
      float texel[4] = {0};

      read_texel(draw->pipe, &view, 0, x[lane], y[lane], z[lane], texel);
      for (unsigned c = 0; c < 4; c++)
         rgba[c][lane] = texel[c];
   }
}

static void
image_store(const struct tgsi_image *image,
            const struct tgsi_image_params *params, const int x[TGSI_QUAD_SIZE],
            const int y[TGSI_QUAD_SIZE], const int z[TGSI_QUAD_SIZE],
            const int sample[TGSI_QUAD_SIZE], quad_rgba rgba)
{
}

static void
image_atomic(const struct tgsi_image *image,
             const struct tgsi_image_params *params, enum tgsi_opcode opcode,
             const int x[TGSI_QUAD_SIZE], const int y[TGSI_QUAD_SIZE],
             const int z[TGSI_QUAD_SIZE], const int sample[TGSI_QUAD_SIZE],
             quad_rgba rgba, quad_rgba operand)
{
   image_load(image, params, x, y, z, sample, rgba);
}

static void
image_dims(const struct tgsi_image *image,
           const struct tgsi_image_params *params, int size[4])
{
   const struct pipe_sampler_view view =
      view_of_image(DRAW_OF((struct tgsi_image *)image, image), params);
   query_size(&view, 0, size);
}

static void *
buffer_lookup(const struct tgsi_buffer *buffer, uint32_t unit, uint32_t *size)
{
   struct draw_context *draw = DRAW_OF((struct tgsi_buffer *)buffer, buffer);

   *size = 0;
   if (unit >= PIPE_MAX_SHADER_BUFFERS)
      return NULL;

   *size = draw->pt.user.ssbos[PIPE_SHADER_VERTEX][unit].size;
   return (void *)draw->pt.user.ssbos[PIPE_SHADER_VERTEX][unit].ptr;
}

void
vp870_feedback_bind(struct vp870_feedback *feedback, struct draw_context *draw,
                    const struct tgsi_token *tokens)
{
   struct tgsi_exec_machine *machine = draw->vs.tgsi.machine;

   /* A new shader's tokens may have the address of a deleted one's. */
   if (machine->Tokens == tokens && feedback->draw)
      return;

   *feedback = (struct vp870_feedback){
      .sampler.get_samples = get_samples,
      .sampler.get_texel = get_texel,
      .sampler.get_dims = get_dims,
      .image.load = image_load,
      .image.store = image_store,
      .image.op = image_atomic,
      .image.get_dims = image_dims,
      .buffer.lookup = buffer_lookup,
      .draw = draw,
   };
   tgsi_exec_machine_bind_shader(machine, tokens, &feedback->sampler,
                                 &feedback->image, &feedback->buffer);
}
