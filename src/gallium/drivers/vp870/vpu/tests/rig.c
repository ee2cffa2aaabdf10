/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The state and programs that the VPU's tests start from. */

#include "vpu/tests/rig.h"

#include "util/rand_xor.h"
#include "vpu/exec/vp870_exec.h"

/* Half the viewport's size. A power of two keeps the mapping exact. */
#define SCALE 256.0f

static const char vertex_program[] = ".stage vertex\n"
                                     "v2 = ishl v0, 4\n"
                                     "v4, v5, v6, v7 = load 8, v2, 0\n"
                                     "storestr 4, 0, 0, 32, v4, v5, v6, v7\n"
                                     "storestr 4, 0, 16, 32, v0, v1\n";

static const char fragment_program[] = ".stage fragment\n"
                                       "p1 = coverage s0\n"
                                       "v1 = ldtile s0\n"
                                       "v1 = iadd v1, 1\n"
                                       "sttile s0, p1, v1\n";

static uint64_t seed[2];

int
rig_random(int low, int high)
{
   return low + (int)((rand_xorshift128plus(seed) >> 16) % (high - low + 1));
}

void
rig_for_each_executor(void (*test)(void))
{
   for (unsigned i = 0; i < VP870_NUM_EXECUTORS; i++) {
      if (vp870_executor_available(i)) {
         setenv("VP870_EXECUTOR", vp870_executor_name(i), 1);
         test();
      }
   }
}

vp870_program_handle
rig_program(struct rig *rig, const char *text)
{
   struct vp870_diagnostic error;
   struct vp870_binary *binary = vp870_assemble(text, strlen(text), &error);
   CHECK(binary, "%s", error.text);

   vp870_program_handle program =
      vp870_vpu_program_create(rig->vpu, binary, "test");
   CHECK(program, "%s", text);

   free(binary);
   util_dynarray_append(&rig->programs, vp870_program_handle, program);
   return program;
}

static struct vp870_surface
make_surface(void *pixels)
{
   return (struct vp870_surface){
      .base = vp870_address(pixels),
      .row_stride = RIG_WIDTH * 4,
      .sample_stride = RIG_WIDTH * RIG_HEIGHT * 4,
      .pixel_bytes = 4,
   };
}

void
rig_begin(struct rig *rig, unsigned samples)
{
   *rig = (struct rig){
      .vpu = vp870_vpu_acquire(),
      .framebuffer =
         {
            .width = RIG_WIDTH,
            .height = RIG_HEIGHT,
            .layers = 1,
            .samples = samples,
            .depth_format = VP870_DEPTH_UNORM24,
            .sample_x = {6, 14, 0, 10, 3, 15, 8, 1},
            .sample_y = {2, 6, 10, 15, 13, 0, 8, 7},
         },
      .state =
         {
            .stages[VP870_STAGE_VERTEX] = vp870_address(&rig->vertex),
            .stages[VP870_STAGE_FRAGMENT] = vp870_address(&rig->fragment),
            .raster = vp870_address(&rig->raster),
            .linkage = vp870_address(&rig->linkage),
            .viewports = vp870_address(&rig->viewport),
            .num_viewports = 1,
            .fragment_flags = VP870_FRAGMENT_PER_SAMPLE,
            .surfaces_used = 1,
            .surfaces_written = 1,
         },
      .vertex =
         {
            .descriptors = vp870_address(&rig->positions),
            .num_descriptors = 1,
            .output_slots = 2,
         },
      .raster =
         {
            .flags = VP870_RASTER_HALF_PIXEL_CENTER | VP870_RASTER_MULTISAMPLE,
            .line_width = 1,
            .point_size = 1,
         },
      .linkage =
         {
            .num_varyings = 1,
            .varyings = {{VP870_SOURCE_PRIMITIVE_ID, VP870_SOURCE_PRIMITIVE_ID}},
         },
      .viewport =
         {
            .scale = {SCALE, SCALE, 1},
            .z_max = 1,
            .scissor = {0, 0, RIG_WIDTH, RIG_HEIGHT},
         },
      .color = calloc(samples, sizeof(*rig->color)),
      .depth = calloc(samples, sizeof(*rig->depth)),
   };
   CHECK(rig->vpu && rig->color && rig->depth, "starting");

   rig->framebuffer.surfaces[0] = make_surface(rig->color);
   rig->framebuffer.surfaces[VP870_DEPTH_SURFACE] = make_surface(rig->depth);
   rig->vertex.program = rig_program(rig, vertex_program);
   rig->fragment.program = rig_program(rig, fragment_program);
   s_rand_xorshift128plus(seed, false);
}

void
rig_end(struct rig *rig)
{
   util_dynarray_foreach (&rig->programs, vp870_program_handle, program)
      vp870_vpu_program_destroy(rig->vpu, *program);
   vp870_vpu_release(rig->vpu);

   util_dynarray_fini(&rig->programs);
   util_dynarray_fini(&rig->packets);
   free(vp870_pointer(rig->positions.base));
   free(rig->color);
   free(rig->depth);
}

struct vp870_descriptor
rig_buffer(const void *data, size_t size)
{
   void *copy = calloc(1, size + VP870_DESCRIPTOR_PADDING);
   CHECK(copy, "%zu bytes", size);

   if (data)
      memcpy(copy, data, size);
   return (struct vp870_descriptor){vp870_address(copy), size};
}

void
rig_set_vertices(struct rig *rig, const struct rig_vertex *vertices,
                 unsigned count)
{
   free(vp870_pointer(rig->positions.base));
   rig->positions = rig_buffer(vertices, count * sizeof(*vertices));

   struct rig_vertex *copy = vp870_pointer(rig->positions.base);
   for (unsigned i = 0; i < count; i++) {
      copy[i].x /= SCALE;
      copy[i].y /= SCALE;
   }
}

static void *
append(struct rig *rig, enum vp870_packet_type type, size_t size)
{
   struct vp870_packet_header *header =
      util_dynarray_grow_bytes(&rig->packets, 1, size);

   memset(header, 0, size);
   *header = (struct vp870_packet_header){type, size};
   return header;
}

void *
rig_packet(struct rig *rig, enum vp870_packet_type type, size_t size)
{
   if (!rig->packets.size) {
      struct vp870_packet_framebuffer *packet =
         append(rig, VP870_PACKET_FRAMEBUFFER, sizeof(*packet));
      packet->framebuffer = rig->framebuffer;
   }

   return append(rig, type, size);
}

void
rig_clear(struct rig *rig, unsigned surface, uint32_t value)
{
   struct vp870_packet_clear *clear =
      rig_packet(rig, VP870_PACKET_CLEAR, sizeof(*clear));

   clear->rect = (struct vp870_rect){0, 0, RIG_WIDTH, RIG_HEIGHT};
   clear->surface = surface;
   clear->value[0] = value;
   clear->mask[0] = ~0u;
}

struct vp870_packet_draw *
rig_draw(struct rig *rig, enum vp870_topology topology, unsigned start,
         unsigned count)
{
   struct vp870_packet_draw *draw =
      rig_packet(rig, VP870_PACKET_DRAW, sizeof(*draw));

   draw->state = vp870_address(&rig->state);
   draw->topology = topology;
   draw->start = start;
   draw->count = count;
   draw->instance_count = 1;
   return draw;
}

uint64_t
rig_submit(struct rig *rig, enum vp870_submit_hint hint)
{
   uint64_t fence = vp870_vpu_submit(rig->vpu, rig->packets.data,
                                     rig->packets.size, &rig->fault, hint);

   util_dynarray_clear(&rig->packets);
   return fence;
}

void
rig_finish(struct rig *rig)
{
   uint64_t fence = rig_submit(rig, VP870_SUBMIT_WAIT_FOLLOWS);

   CHECK(vp870_vpu_wait(rig->vpu, fence, UINT64_MAX), "waiting");
   CHECK(rig->fault == VP870_FAULT_NONE, "fault %u", rig->fault);
}
