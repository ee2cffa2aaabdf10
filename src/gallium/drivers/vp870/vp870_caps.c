/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The features and limits that the driver advertises. */

#include "drm-uapi/drm.h"
#include "lib/vp870_texture.h"
#include "util/os_misc.h"
#include "util/u_screen.h"
#include "vp870_screen.h"

#include "frontend/sw_winsys.h"

#define MAX_GROUP_INVOCATIONS 1024

static int
get_shader_param(struct pipe_screen *screen, enum pipe_shader_type stage,
                 enum pipe_shader_cap param)
{
   if (stage > PIPE_SHADER_COMPUTE)
      return 0;

   switch (param) {
   case PIPE_SHADER_CAP_MAX_INSTRUCTIONS:
   case PIPE_SHADER_CAP_MAX_ALU_INSTRUCTIONS:
   case PIPE_SHADER_CAP_MAX_TEX_INSTRUCTIONS:
   case PIPE_SHADER_CAP_MAX_TEX_INDIRECTIONS:
      return 1 << 20;
   case PIPE_SHADER_CAP_MAX_CONTROL_FLOW_DEPTH:
      return 80;
   case PIPE_SHADER_CAP_MAX_INPUTS:
   case PIPE_SHADER_CAP_MAX_OUTPUTS:
      return 32;
   case PIPE_SHADER_CAP_MAX_TEMPS:
      return 4096;
   case PIPE_SHADER_CAP_MAX_CONST_BUFFER0_SIZE:
      return VP870_MAX_CONSTANT_BYTES;
   case PIPE_SHADER_CAP_MAX_CONST_BUFFERS:
      return VP870_MAX_CONSTANT_BUFFERS;
   case PIPE_SHADER_CAP_MAX_TEXTURE_SAMPLERS:
   case PIPE_SHADER_CAP_MAX_SAMPLER_VIEWS:
      return VP870_MAX_TEXTURES;
   case PIPE_SHADER_CAP_MAX_SHADER_BUFFERS:
      return VP870_MAX_SHADER_BUFFERS;
   case PIPE_SHADER_CAP_MAX_SHADER_IMAGES:
      return VP870_MAX_IMAGES;
   case PIPE_SHADER_CAP_SUPPORTED_IRS:
      return BITFIELD_BIT(PIPE_SHADER_IR_NIR);
   case PIPE_SHADER_CAP_CONT_SUPPORTED:
   case PIPE_SHADER_CAP_INDIRECT_TEMP_ADDR:
   case PIPE_SHADER_CAP_INDIRECT_CONST_ADDR:
   case PIPE_SHADER_CAP_INTEGERS:
   case PIPE_SHADER_CAP_TGSI_SQRT_SUPPORTED:
      return 1;
   default:
      return 0;
   }
}

static int
answer(void *result, uint64_t value, unsigned count)
{
   for (unsigned i = 0; result && i < count; i++)
      ((uint64_t *)result)[i] = value;

   return (int)(count * sizeof(uint64_t));
}

static int
get_compute_param(struct pipe_screen *screen, enum pipe_shader_ir ir,
                  enum pipe_compute_cap param, void *result)
{
   switch (param) {
   case PIPE_COMPUTE_CAP_GRID_DIMENSION:
      return answer(result, 3, 1);
   case PIPE_COMPUTE_CAP_MAX_GRID_SIZE:
      return answer(result, UINT16_MAX, 3);
   case PIPE_COMPUTE_CAP_MAX_BLOCK_SIZE:
      return answer(result, MAX_GROUP_INVOCATIONS, 3);
   case PIPE_COMPUTE_CAP_MAX_THREADS_PER_BLOCK:
   case PIPE_COMPUTE_CAP_MAX_VARIABLE_THREADS_PER_BLOCK:
      return answer(result, MAX_GROUP_INVOCATIONS, 1);
   case PIPE_COMPUTE_CAP_MAX_LOCAL_SIZE:
      return answer(result, 65536, 1);
   default:
      return 0;
   }
}

static void
init_shader_caps(struct pipe_caps *caps)
{
   caps->glsl_feature_level = 460;
   caps->glsl_feature_level_compatibility = 460;
   caps->glsl_tess_levels_as_inputs = true;
   caps->essl_feature_level = 320;
   caps->compute = true;
   caps->doubles = true;
   caps->int64 = true;
   caps->gl_spirv = true;
   caps->shader_clock = true;
   caps->shader_group_vote = true;
   caps->shader_ballot = true;
   caps->shader_array_components = true;
   caps->shader_pack_half_float = true;
   caps->demote_to_helper_invocation = true;
   caps->fragment_shader_texture_lod = true;
   caps->fragment_shader_derivatives = true;
   caps->fs_fine_derivative = true;
   caps->image_atomic_float_add = true;
   caps->atomic_float_minmax = true;
   caps->image_load_formatted = true;
   caps->image_store_formatted = true;

   caps->shader_subgroup_size = VP870_LANES;
   caps->shader_subgroup_supported_stages =
      BITFIELD_MASK(PIPE_SHADER_COMPUTE + 1);
   caps->shader_subgroup_supported_features =
      BITFIELD_MASK(PIPE_SHADER_SUBGROUP_NUM_FEATURES);

   /* The form in which the compiler takes shaders. */
   caps->packed_uniforms = true;
   caps->nir_images_as_deref = false;
   caps->tgsi_texcoord = true;
   caps->tgsi_tex_txf_lz = true;
   caps->fs_position_is_sysval = true;
   caps->fs_point_is_sysval = true;
   caps->fs_face_is_integer_sysval = true;
   caps->fs_coord_origin_upper_left = true;
   caps->fs_coord_pixel_center_integer = true;
   caps->fs_coord_pixel_center_half_integer = true;

   caps->max_varyings = 32;
   caps->max_shader_patch_varyings = 32;
   caps->max_geometry_output_vertices = 1024;
   caps->max_geometry_total_output_components = 1024;
   caps->max_vertex_streams = VP870_MAX_STREAMS;
   caps->constant_buffer_offset_alignment = 16;
   caps->shader_buffer_offset_alignment = 16;
}

static void
init_texture_caps(struct pipe_caps *caps)
{
   caps->npot_textures = true;
   caps->anisotropic_filter = true;
   caps->texture_swizzle = true;
   caps->texture_mirror_clamp = true;
   caps->texture_mirror_clamp_to_edge = true;
   caps->texture_float_linear = true;
   caps->texture_half_float_linear = true;
   caps->texture_multisample = true;
   caps->texture_buffer_objects = true;
   caps->texture_query_lod = true;
   caps->texture_query_samples = true;
   caps->texture_shadow_lod = true;
   caps->texture_gather_sm5 = true;
   caps->texture_barrier = true;
   caps->seamless_cube_map = true;
   caps->seamless_cube_map_per_texture = true;
   caps->cube_map_array = true;
   caps->sampler_view_target = true;
   caps->sampler_reduction_minmax = true;
   caps->copy_between_compressed_and_plain_formats = true;

   /* The host reaches texels faster than a draw would convert them. */
   caps->texture_transfer_modes = 0;
   caps->string_marker = true;
   caps->performance_monitor = true;

   caps->max_texture_2d_size = VP870_MAX_EXTENT;
   caps->max_texture_cube_levels = VP870_MAX_LEVELS;
   caps->max_texture_3d_levels = 12;
   caps->max_texture_array_layers = 2048;
   caps->max_texture_mb = VP870_DESCRIPTOR_MAX_SIZE >> 20;
   caps->max_texel_buffer_elements = 1 << 27;
   caps->texture_buffer_offset_alignment = 16;
   caps->max_texture_gather_components = 4;
   caps->min_texel_offset = caps->min_texture_gather_offset = -32;
   caps->max_texel_offset = caps->max_texture_gather_offset = 31;
   caps->max_texture_anisotropy = 16.0f;
   caps->max_texture_lod_bias = 16.0f;
}

static void
init_geometry_caps(struct pipe_caps *caps)
{
   caps->primitive_restart = true;
   caps->primitive_restart_fixed_index = true;
   caps->quads_follow_provoking_vertex_convention = true;
   caps->vs_instanceid = true;
   caps->vertex_element_instance_divisor = true;
   caps->start_instance = true;
   caps->draw_parameters = true;
   caps->draw_indirect = true;
   caps->multi_draw_indirect = true;
   caps->multi_draw_indirect_params = true;
   caps->max_vertex_buffers = VP870_MAX_ATTRIBS;
   caps->vertex_color_unclamped = true;
   caps->vertex_color_clamped = true;

   caps->max_stream_output_buffers = VP870_MAX_STREAMS;
   caps->max_stream_output_separate_components = 64;
   caps->max_stream_output_interleaved_components = 128;
   caps->stream_output_pause_resume = true;
   caps->stream_output_interleave_buffers = true;

   caps->clip_planes = VP870_MAX_CLIP_PLANES;
   caps->clip_halfz = true;
   caps->cull_distance = true;
   caps->depth_clip_disable = true;
   caps->depth_clip_disable_separate = true;
   caps->depth_clamp_enable = true;
   caps->max_viewports = VP870_MAX_VIEWPORTS;
   caps->vs_layer_viewport = true;
   caps->tes_layer_viewport = true;
   caps->vs_window_space_position = true;
   caps->multiview = 2;

   caps->rasterizer_subpixel_bits = 8;
   caps->viewport_subpixel_bits = 8;
   caps->polygon_offset_clamp = true;
   caps->min_line_width = caps->min_line_width_aa = 1.0f;
   caps->max_line_width = caps->max_line_width_aa = VP870_MAX_LINE_WIDTH;
   caps->min_point_size = caps->min_point_size_aa = 1.0f;
   caps->max_point_size = caps->max_point_size_aa = VP870_MAX_POINT_SIZE;
   caps->line_width_granularity = caps->point_size_granularity = 0.1f;
}

static void
init_pixel_caps(struct pipe_caps *caps)
{
   caps->max_render_targets = VP870_MAX_COLOR_SURFACES;
   caps->max_dual_source_render_targets = 1;
   caps->blend_equation_separate = true;
   caps->indep_blend_enable = true;
   caps->indep_blend_func = true;
   caps->fragment_color_clamped = true;
   caps->mixed_framebuffer_sizes = true;
   caps->mixed_color_depth_bits = true;
   caps->framebuffer_no_attachment = true;
   caps->clear_scissored = true;
   caps->depth_bounds_test = true;
   caps->shader_stencil_export = true;
   caps->fbfetch = VP870_MAX_COLOR_SURFACES;
   caps->fbfetch_coherent = true;
   caps->fbfetch_zs = true;
   caps->sample_shading = true;
   caps->force_persample_interp = true;
   caps->post_depth_coverage = true;
   caps->alpha_to_coverage_dither_control = true;
}

static void
init_query_caps(struct pipe_caps *caps)
{
   caps->occlusion_query = true;
   caps->query_timestamp = true;
   caps->query_time_elapsed = true;
   caps->timer_resolution = 1;
   caps->query_pipeline_statistics = true;
   caps->query_so_overflow = true;
   caps->query_buffer_object = true;
   caps->query_memory_info = true;
   caps->conditional_render = true;
   caps->conditional_render_inverted = true;
   caps->device_reset_status_query = true;
}

void
vp870_screen_init_caps(struct vp870_screen *screen)
{
   struct pipe_caps *caps = (struct pipe_caps *)&screen->base.caps;
   uint64_t memory_bytes;

   screen->base.get_shader_param = get_shader_param;
   screen->base.get_compute_param = get_compute_param;
   u_init_pipe_screen_caps(&screen->base, 0);

   caps->uma = true;
   caps->endianness = PIPE_ENDIAN_NATIVE;
   caps->robust_buffer_access_behavior = true;
   caps->invalidate_buffer = true;
   caps->resource_from_user_memory = true;
   caps->memobj = true;

   /* Exporting takes a KMS device, and the defaults have asked ours. */
   if (!screen->winsys->get_fd)
      caps->dmabuf = DRM_PRIME_CAP_IMPORT;
   if (os_get_total_physical_memory(&memory_bytes))
      caps->video_memory = memory_bytes >> 20;

   init_shader_caps(caps);
   init_texture_caps(caps);
   init_geometry_caps(caps);
   init_pixel_caps(caps);
   init_query_caps(caps);
}
