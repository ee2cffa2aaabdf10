/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Checks packets, state blocks, and programs against their bindings. */

#include "vpu/vpu_check.h"

#include "util/bitscan.h"
#include "vpu/geometry/vpu_geometry.h"

#define MAX_GS_VERTICES 1024

static bool
program_fits(vp870_program_handle program, enum vp870_stage kind,
             const struct vp870_stage_state *stage)
{
   if (!program || !stage)
      return false;

   const struct vp870_program_info *info =
      vp870_program_info(vp870_pointer(program));

   return info->stage == kind &&
          info->uniform_words <= stage->uniforms.size / 4 &&
          info->constant_words <= stage->constants.size / 4 &&
          info->num_descriptors <= stage->num_descriptors &&
          (stage->descriptors || !stage->num_descriptors) &&
          (stage->subroutines || !stage->num_subroutines);
}

static bool
check_framebuffer(const struct vp870_framebuffer *framebuffer)
{
   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++) {
      const struct vp870_surface *surface = &framebuffer->surfaces[i];

      if (!util_is_power_of_two_or_zero(surface->pixel_bytes) ||
          surface->pixel_bytes > 16 || (surface->pixel_bytes && !surface->base))
         return false;
   }

   for (unsigned i = 0; i < VP870_MAX_SAMPLES; i++) {
      if (framebuffer->sample_x[i] >= 16 || framebuffer->sample_y[i] >= 16)
         return false;
   }

   return framebuffer->width <= VP870_MAX_EXTENT &&
          framebuffer->height <= VP870_MAX_EXTENT &&
          framebuffer->layers <= VP870_MAX_EXTENT &&
          util_is_power_of_two_nonzero(framebuffer->samples) &&
          framebuffer->samples <= VP870_MAX_SAMPLES &&
          framebuffer->depth_format <= VP870_DEPTH_FLOAT;
}

static bool
check_tessellation(const struct vp870_tess_state *tess)
{
   return tess->vertices_in >= 1 &&
          tess->vertices_in <= VPU_MAX_PATCH_VERTICES &&
          tess->vertices_out >= 1 &&
          tess->vertices_out <= VPU_MAX_PATCH_VERTICES &&
          tess->domain <= VP870_TESS_ISOLINES &&
          tess->spacing <= VP870_TESS_FRACTIONAL_EVEN;
}

static bool
check_draw(const struct vp870_packet_draw *draw)
{
   const struct vp870_draw_state *state = vp870_pointer(draw->state);
   bool has_patches = draw->topology == VP870_PATCHES;

   return state && state->raster && state->stages[VP870_STAGE_VERTEX] &&
          draw->topology <= VP870_PATCHES && draw->index_bytes <= 4 &&
          draw->index_bytes != 3 &&
          has_patches == !!state->stages[VP870_STAGE_TESS_CTRL] &&
          has_patches == !!state->stages[VP870_STAGE_TESS_EVAL] &&
          (!has_patches || check_tessellation(&state->tess));
}

static bool
check_dispatch(const struct vp870_packet_dispatch *dispatch)
{
   const struct vp870_stage_state *stage = vp870_pointer(dispatch->stage);
   uint64_t size = 1, groups = 1;

   for (unsigned i = 0; i < 3; i++) {
      size *= MIN2(dispatch->group_size[i], VPU_MAX_GROUP_SIZE + 1);
      if (__builtin_mul_overflow(groups, dispatch->groups[i], &groups))
         return false;
   }

   return size >= 1 && size <= VPU_MAX_GROUP_SIZE && stage &&
          program_fits(stage->program, VP870_STAGE_COMPUTE, stage);
}

static bool
has_pixels(const struct vp870_surface *surface, uint32_t least, uint32_t most)
{
   return surface->base && surface->pixel_bytes >= least &&
          surface->pixel_bytes <= most;
}

static bool
check_copy(const struct vp870_packet_copy *copy)
{
   uint32_t bytes = copy->swap_red_blue ? 4 : copy->src.pixel_bytes;

   return bytes >= 1 && bytes <= 256 && has_pixels(&copy->src, bytes, bytes) &&
          has_pixels(&copy->dst, bytes, bytes);
}

static bool
check_resolve(const struct vp870_packet_resolve *resolve)
{
   return has_pixels(&resolve->src, 4, 4) && has_pixels(&resolve->dst, 4, 4) &&
          util_is_power_of_two_nonzero(resolve->samples) &&
          resolve->samples <= VP870_MAX_SAMPLES;
}

bool
vpu_check_packet(const struct vp870_packet_header *header, size_t room,
                 const struct vp870_framebuffer *framebuffer)
{
   const union {
      struct vp870_packet_framebuffer framebuffer;
      struct vp870_packet_clear clear;
      struct vp870_packet_preamble preamble;
      struct vp870_packet_draw draw;
      struct vp870_packet_barrier barrier;
      struct vp870_packet_dispatch dispatch;
      struct vp870_packet_copy copy;
      struct vp870_packet_fill fill;
      struct vp870_packet_resolve resolve;
      struct vp870_packet_timestamp timestamp;
   } *packet = (const void *)header;

   if (room < sizeof(*header) || header->size > room || header->size % 8)
      return false;

   size_t size = header->size;
   switch (header->type) {
   case VP870_PACKET_FRAMEBUFFER:
      return size >= sizeof(packet->framebuffer) &&
             check_framebuffer(&packet->framebuffer.framebuffer);
   case VP870_PACKET_CLEAR:
      return size >= sizeof(packet->clear) && framebuffer &&
             packet->clear.surface < VP870_MAX_SURFACES;
   case VP870_PACKET_PREAMBLE:
      return size >= sizeof(packet->preamble) &&
             program_fits(packet->preamble.program, VP870_STAGE_PREAMBLE,
                          vp870_pointer(packet->preamble.stage));
   case VP870_PACKET_DRAW:
      return size >= sizeof(packet->draw) && framebuffer &&
             check_draw(&packet->draw);
   case VP870_PACKET_BARRIER:
      return size >= sizeof(packet->barrier);
   case VP870_PACKET_DISPATCH:
      return size >= sizeof(packet->dispatch) &&
             check_dispatch(&packet->dispatch);
   case VP870_PACKET_COPY:
      return size >= sizeof(packet->copy) && check_copy(&packet->copy);
   case VP870_PACKET_FILL:
      return size >= sizeof(packet->fill) &&
             has_pixels(&packet->fill.dst, 1, sizeof(packet->fill.value));
   case VP870_PACKET_RESOLVE:
      return size >= sizeof(packet->resolve) && check_resolve(&packet->resolve);
   case VP870_PACKET_TIMESTAMP:
      return size >= sizeof(packet->timestamp) && packet->timestamp.dst;
   default:
      return false;
   }
}

static bool
check_gs(const struct vp870_gs_state *gs)
{
   return gs->max_vertices <= MAX_GS_VERTICES && gs->invocations >= 1 &&
          (gs->topology == VP870_POINTS || gs->topology == VP870_LINE_STRIP ||
           gs->topology == VP870_TRIANGLE_STRIP);
}

static bool
check_xfb(const struct vp870_xfb_state *xfb, unsigned slots)
{
   if (xfb->num_outputs > VP870_MAX_XFB_OUTPUTS)
      return false;

   for (unsigned i = 0; i < xfb->num_outputs; i++) {
      const struct vp870_xfb_output *output = &xfb->outputs[i];

      if (output->buffer >= VP870_MAX_STREAMS ||
          output->vertex_word + output->num_words > slots * 4)
         return false;
   }

   return true;
}

static bool
source_exists(unsigned source, unsigned slots)
{
   return source < slots || source >= VP870_SOURCE_PRIMITIVE_ID;
}

static bool
check_linkage(const struct vp870_linkage *linkage, unsigned slots)
{
   unsigned distances =
      linkage->num_clip_distances + linkage->num_cull_distances;

   if (slots < 1 || linkage->num_varyings > VP870_MAX_VARYINGS ||
       distances > VP870_MAX_CLIP_PLANES ||
       (linkage->misc_mask && linkage->misc_slot >= slots) ||
       (distances && linkage->distance_slot * 4u + distances > slots * 4))
      return false;

   for (unsigned i = 0; i < linkage->num_varyings; i++) {
      if (!source_exists(linkage->varyings[i].front, slots) ||
          !source_exists(linkage->varyings[i].back, slots))
         return false;
   }

   return true;
}

static bool
check_rasterization(const struct vp870_draw_state *state,
                    const struct vp870_framebuffer *framebuffer, unsigned slots)
{
   const struct vp870_raster_state *raster = vp870_pointer(state->raster);
   const struct vp870_linkage *linkage = vp870_pointer(state->linkage);
   const struct vp870_program_info *info = vp870_program_info(
      vp870_pointer(vpu_stage(state, VP870_STAGE_FRAGMENT)->program));
   unsigned planes = 0;

   if (!linkage || !check_linkage(linkage, slots))
      return false;

   for (unsigned i = 0; i < VP870_MAX_SURFACES; i++)
      planes += vpu_surface_planes(framebuffer, i);

   return info->num_planes <= planes &&
          info->primitive_words <= vpu_primitive_bytes(linkage) / 4 &&
          state->viewports && state->num_viewports >= 1 &&
          state->num_viewports <= VP870_MAX_VIEWPORTS &&
          (!(raster->flags & VP870_RASTER_POLYGON_STIPPLE) || state->stipple) &&
          (!raster->clip_enable || linkage->num_clip_distances ||
           !state->clip_planes || linkage->clip_vertex_slot < slots);
}

bool
vpu_check_draw_state(const struct vp870_draw_state *state,
                     const struct vp870_framebuffer *framebuffer)
{
   unsigned slots = vpu_last_geometry_stage(state)->output_slots;

   for (unsigned i = 0; i < VP870_NUM_DRAW_STAGES; i++) {
      const struct vp870_stage_state *stage = vpu_stage(state, i);

      if (stage && !(program_fits(stage->program, i, stage) &&
                     stage->output_slots < VP870_SOURCE_PRIMITIVE_ID))
         return false;
   }

   return (!state->stages[VP870_STAGE_GEOMETRY] || check_gs(&state->gs)) &&
          (!state->xfb || check_xfb(vp870_pointer(state->xfb), slots)) &&
          (!vpu_rasterizes(state) ||
           check_rasterization(state, framebuffer, slots));
}
