/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Turns views, samplers and images into keys and uniforms, ahead of draws. */

#include "lib/texture/vp870_tex_state.h"

#include "lib/vp870_nir_format.h"
#include "util/u_math.h"

static_assert(sizeof(struct vp870_texture_uniforms) ==
                 VP870_TEXTURE_UNIFORM_WORDS * sizeof(uint32_t),
              "a texture's uniforms fill their place in the u file");
static_assert(sizeof(struct vp870_image_uniforms) ==
                 VP870_IMAGE_UNIFORM_WORDS * sizeof(uint32_t),
              "an image's uniforms fill their place in the u file");

static unsigned
wrapped_axes(enum pipe_texture_target target)
{
   switch (target) {
   case PIPE_BUFFER:
      return 0;
   case PIPE_TEXTURE_1D:
   case PIPE_TEXTURE_1D_ARRAY:
      return 1;
   case PIPE_TEXTURE_3D:
      return 3;
   default:
      return 2;
   }
}

static bool
is_cube(enum pipe_texture_target target)
{
   return target == PIPE_TEXTURE_CUBE || target == PIPE_TEXTURE_CUBE_ARRAY;
}

/* Cuts a range to its buffer and to whole texels, which it counts. */
static uint32_t
fit_buffer_range(const struct pipe_resource *buffer, enum pipe_format format,
                 uint32_t *offset, uint32_t *size)
{
   const unsigned texel_bytes = util_format_get_blocksize(format);

   *offset = MIN2(*offset, buffer->width0);

   uint32_t texels = MIN2(*size, buffer->width0 - *offset) / texel_bytes;

   *size = texels * texel_bytes;
   return texels;
}

static uint32_t
layer_offset(const struct vp870_layout *layout, unsigned level, unsigned layer)
{
   return layout->levels[level].offset +
          layer * layout->levels[level].layer_stride;
}

static void
place_levels(struct vp870_view *view, const struct pipe_sampler_view *templ,
             const struct pipe_resource *resource,
             const struct vp870_layout *layout)
{
   struct vp870_view_uniforms *u = &view->uniforms;
   const bool is_3d = resource->target == PIPE_TEXTURE_3D;
   const unsigned last = MIN2(templ->u.tex.last_level, resource->last_level);
   const unsigned first = MIN2(templ->u.tex.first_level, last);
   const unsigned all_layers = vp870_num_layers(resource, first);
   const unsigned first_layer =
      templ->target == PIPE_TEXTURE_3D
         ? 0
         : MIN2(templ->u.tex.first_layer, all_layers - 1);
   const unsigned layers =
      CLAMP(templ->u.tex.last_layer + 1u, first_layer + 1, all_layers) -
      first_layer;

   view->offset = layer_offset(layout, first, first_layer);
   view->size = layout->size - view->offset;

   u->size[0] = u_minify(resource->width0, first);
   u->size[1] = u_minify(resource->height0, first);
   u->size[2] = is_3d                    ? all_layers - first_layer
                : is_cube(templ->target) ? MAX2(layers / 6, 1)
                                         : layers;
   u->last_level = last - first;
   u->samples = MAX2(resource->nr_samples, 1);
   u->sample_stride = layout->sample_stride;

   for (unsigned i = 0; i < VP870_LANES; i++) {
      unsigned level = MIN2(first + i, last);

      u->offsets[i] = layer_offset(layout, level, first_layer) - view->offset;
      u->row_strides[i] = layout->levels[level].row_stride;
      u->layer_strides[i] = layout->levels[level].layer_stride;
   }
}

static uint64_t
view_key(const struct pipe_sampler_view *templ, const uint32_t *size)
{
   const enum pipe_swizzle swizzle[4] = {templ->swizzle_r, templ->swizzle_g,
                                         templ->swizzle_b, templ->swizzle_a};
   union vp870_texture_key key = {.bits = 0};

   key.format = templ->format;
   key.power_of_two = true;

   for (unsigned i = 0; i < 4; i++) {
      enum pipe_swizzle source = MIN2(swizzle[i], PIPE_SWIZZLE_1);

      /* Depth or stencil is in every component. */
      if (source <= PIPE_SWIZZLE_W) {
         source = vp870_format_source(
            templ->format,
            util_format_is_depth_or_stencil(templ->format) ? 0 : source);
      }

      key.sources |= VP870_KEY_FIELD(i, source);
   }

   for (unsigned axis = 0; axis < wrapped_axes(templ->target); axis++)
      key.power_of_two &= util_is_power_of_two_nonzero(size[axis]);

   return key.bits;
}

static uint64_t
view_key_mask(const struct pipe_sampler_view *templ, unsigned last_level)
{
   const unsigned axes = wrapped_axes(templ->target);
   union vp870_texture_key mask = {.bits = UINT64_MAX};

   mask.wrap = BITFIELD_MASK(3 * axes);
   mask.seamless = is_cube(templ->target);
   mask.anisotropic = axes == 2 && !is_cube(templ->target);

   if (last_level == 0)
      mask.mip_filter = 0;

   if (!util_format_has_depth(util_format_description(templ->format)))
      mask.compare = mask.compare_func = 0;

   if (vp870_format_is_integer(templ->format)) {
      mask.min_linear = mask.mag_linear = false;
      mask.anisotropic = false;
      mask.reduction = 0;
   }

   return mask.bits;
}

void
vp870_view_init(struct vp870_view *view, const struct pipe_sampler_view *templ,
                const struct pipe_resource *resource,
                const struct vp870_layout *layout)
{
   struct vp870_view_uniforms *u = &view->uniforms;

   *view = (struct vp870_view){0};

   if (!vp870_format_can_unpack(templ->format) &&
       !vp870_format_is_ycbcr(templ->format))
      return;

   if (resource->target == PIPE_BUFFER) {
      view->offset = templ->u.buf.offset;
      view->size = templ->u.buf.size;
      u->size[0] =
         fit_buffer_range(resource, templ->format, &view->offset, &view->size);
   } else {
      place_levels(view, templ, resource, layout);
   }

   for (unsigned axis = 0; axis < 3; axis++) {
      const unsigned bits = vp870_subtexel_bits(axis);

      u->last[axis] = u->size[axis] - 1;
      u->float_size[axis] = u->size[axis];
      u->fixed_size[axis] = u->size[axis] << bits;
      u->fixed_last[axis] = u->last[axis] << bits;
   }

   view->key = view_key(templ, u->size);
   view->key_mask = view_key_mask(templ, u->last_level);
}

static union vp870_texture_key
sampler_key(const struct pipe_sampler_state *templ)
{
   union vp870_texture_key key = {.bits = 0};

   key.wrap = VP870_KEY_FIELD(0, templ->wrap_s) |
              VP870_KEY_FIELD(1, templ->wrap_t) |
              VP870_KEY_FIELD(2, templ->wrap_r);
   key.min_linear = templ->min_img_filter == PIPE_TEX_FILTER_LINEAR;
   key.mag_linear = templ->mag_img_filter == PIPE_TEX_FILTER_LINEAR;

   if (templ->min_mip_filter == PIPE_TEX_MIPFILTER_NEAREST)
      key.mip_filter = VP870_MIP_NEAREST;
   else if (templ->min_mip_filter == PIPE_TEX_MIPFILTER_LINEAR)
      key.mip_filter = VP870_MIP_LINEAR;

   /* The clamp may leave only magnification, or only minification. */
   if (templ->max_lod <= 0) {
      key.min_linear = key.mag_linear;
      key.mip_filter = VP870_MIP_NONE;
   } else if (templ->min_lod > 0) {
      key.mag_linear = key.min_linear;
   }

   key.compare = templ->compare_mode != PIPE_TEX_COMPARE_NONE;
   key.compare_func = key.compare ? templ->compare_func : 0;
   key.unnormalized = templ->unnormalized_coords;
   key.seamless = templ->seamless_cube_map;
   key.reduction = templ->reduction_mode;
   key.anisotropic = templ->max_anisotropy > 1 && key.min_linear &&
                     !key.unnormalized && !key.reduction;
   return key;
}

void
vp870_sampler_init(struct vp870_sampler *sampler,
                   const struct pipe_sampler_state *templ)
{
   union vp870_texture_key mask = {.bits = UINT64_MAX};
   const float min_lod = CLAMP(templ->min_lod, 0, VP870_MAX_LEVELS);

   mask.power_of_two = templ->wrap_s == PIPE_TEX_WRAP_REPEAT ||
                       templ->wrap_t == PIPE_TEX_WRAP_REPEAT;

   *sampler = (struct vp870_sampler){
      .key = sampler_key(templ).bits,
      .key_mask = mask.bits,
      .uniforms.lod_bias = templ->lod_bias * VP870_LOD_ONE,
      .uniforms.log_bias = (templ->lod_bias - 127 / 2.0f) * VP870_LOD_ONE,
      .uniforms.min_lod = min_lod * VP870_LOD_ONE,
      .uniforms.max_lod = MAX2(templ->max_lod, min_lod) * VP870_LOD_ONE,
      .uniforms.inverse_anisotropy = 1.0f / MAX2(templ->max_anisotropy, 1),
   };

   for (unsigned i = 0; i < 4; i++) {
      sampler->uniforms.border[i] = templ->border_color.ui[i];
      sampler->uniforms.border_unorm8 |=
         (uint32_t)float_to_ubyte(templ->border_color.f[i]) << (8 * i);
   }
}

static const struct vp870_view no_view;
static const struct vp870_sampler no_sampler = {.key_mask = UINT64_MAX};

uint64_t
vp870_texture_key(const struct vp870_view *view,
                  const struct vp870_sampler *sampler)
{
   view = view ? view : &no_view;
   sampler = sampler ? sampler : &no_sampler;

   return (view->key & sampler->key_mask) | (sampler->key & view->key_mask);
}

void
vp870_texture_uniforms(uint32_t *words, const struct vp870_view *view,
                       const struct vp870_sampler *sampler)
{
   view = view ? view : &no_view;
   sampler = sampler ? sampler : &no_sampler;

   struct vp870_sampler_uniforms clamped = sampler->uniforms;

   clamped.max_lod =
      MIN2(clamped.max_lod, view->uniforms.last_level * VP870_LOD_ONE);

   memcpy(words, &view->uniforms, sizeof(view->uniforms));
   memcpy(words + sizeof(view->uniforms) / 4, &clamped, sizeof(clamped));
}

void
vp870_image_init(struct vp870_image *image, const struct pipe_image_view *templ,
                 const struct vp870_layout *layout)
{
   const struct pipe_resource *resource = templ ? templ->resource : NULL;
   struct vp870_image_uniforms u = {.size = {1, 1, 1}, .samples = 1};

   *image = (struct vp870_image){0};

   if (!resource || !vp870_format_can_pack(templ->format))
      return;

   if (resource->target == PIPE_BUFFER) {
      image->offset = templ->u.buf.offset;
      image->size = templ->u.buf.size;
      u.size[0] = fit_buffer_range(resource, templ->format, &image->offset,
                                   &image->size);
   } else {
      const unsigned level = templ->u.tex.level;
      const unsigned first = templ->u.tex.first_layer;
      const unsigned end =
         MIN2(templ->u.tex.last_layer + 1u, vp870_num_layers(resource, level));

      if (level > resource->last_level || first >= end)
         return;

      image->offset = layer_offset(layout, level, first);
      image->size = layer_offset(layout, level, end) - image->offset;

      u.size[0] = u_minify(resource->width0, level);
      u.size[1] = u_minify(resource->height0, level);
      u.size[2] = end - first;
      u.cubes = u.size[2] / 6;
      u.samples = MAX2(resource->nr_samples, 1);
      u.row_stride = layout->levels[level].row_stride;
      u.layer_stride = layout->levels[level].layer_stride;
      u.sample_stride = layout->sample_stride;
   }

   image->key = templ->format;
   memcpy(image->uniforms, &u, sizeof(u));
}
