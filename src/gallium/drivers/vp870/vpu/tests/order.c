/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Results follow the order of the packets, however the work is shared out. */

#include "hw/vp870_abi.h"
#include "util/hash_table.h"
#include "vpu/tests/rig.h"

#define NUM_VERTICES 60000

/* Folds the primitive's number into the pixel, and with it `s1`. */
static const char folding_program[] = ".stage fragment\n"
                                      "p1 = coverage 0\n"
                                      "s1 = %s\n"
                                      "v1 = ldtile 0\n"
                                      "v1 = imul v1, 31\n"
                                      "v1 = iadd v1, q%zu\n"
                                      "v1 = iadd v1, s1\n"
                                      "sttile 0, p1, v1\n";

/* Keeps the nearest depth, of flat primitives, and the number that made it. */
static const char depth_program[] = ".stage fragment\n"
                                    "p1 = coverage 0\n"
                                    "v1 = fmul q%zu, 16777215.0\n"
                                    "v1 = f2i_rte v1\n"
                                    "v2 = ldtile 1\n"
                                    "p2 = ile v1, v2\n"
                                    "p1 = pand p1, p2\n"
                                    "sttile 1, p1, v1\n"
                                    "sttile 0, p1, q%zu\n";

static void
begin_scene(struct rig *rig, const char *threads)
{
   static struct rig_vertex vertices[NUM_VERTICES];

   setenv("VP870_THREADS", threads, 1);
   rig_begin(rig, 1);

   for (unsigned i = 0; i < NUM_VERTICES; i += 3) {
      int reach = (int[]){8, 8, 16, 16, 40, 200}[rig_random(0, 5)];
      int x = rig_random(0, 8 * RIG_WIDTH), y = rig_random(0, 8 * RIG_HEIGHT);
      float z = (float)rig_random(0, 64) / 64;

      for (unsigned k = 0; k < 3; k++) {
         vertices[i + k].x = (float)(x + rig_random(-reach, reach)) / 8;
         vertices[i + k].y = (float)(y + rig_random(-reach, reach)) / 8;
         vertices[i + k].z = z;
         vertices[i + k].w = 1;
      }
   }

   rig_set_vertices(rig, vertices, NUM_VERTICES);
}

static void
use_folding_program(struct rig *rig, const char *extra)
{
   char text[sizeof(folding_program) + 32];

   snprintf(text, sizeof(text), folding_program, extra, VP870_Q(varyings));
   rig->fragment.program = rig_program(rig, text);
}

static uint32_t
end_scene(struct rig *rig)
{
   rig_finish(rig);

   uint32_t hash = _mesa_hash_data(rig->color, sizeof(*rig->color));
   rig_end(rig);
   return hash;
}

/* A ballot shows how quads were grouped into waves. */
static uint32_t
draw_in_chunks(const char *threads, bool waits_between)
{
   struct rig rig;

   begin_scene(&rig, threads);
   use_folding_program(&rig, "ballot p1");

   for (unsigned chunk = 0; chunk < 4; chunk++) {
      rig_draw(&rig, VP870_TRIANGLES, chunk * 15000, 15000);
      for (unsigned i = 0; i < 300; i++)
         rig_draw(&rig, i % 3 * 2, 3 * i, 3)->instance_count = 1 + i % 4;

      uint64_t fence = rig_submit(&rig, VP870_SUBMIT_MORE_FOLLOWS);
      if (waits_between)
         CHECK(vp870_vpu_wait(rig.vpu, fence, 60000000000), "chunk %u", chunk);
   }

   return end_scene(&rig);
}

static void
test_same_waves(void)
{
   static uint32_t expected;

   if (!expected)
      expected = draw_in_chunks("1", false);

   CHECK(draw_in_chunks("2", false) == expected, "2 threads");
   CHECK(draw_in_chunks("7", false) == expected, "7 threads");
   CHECK(draw_in_chunks("3", true) == expected, "a scene for each chunk");
}

static uint32_t
draw_overlapping(bool one_at_a_time)
{
   enum {
      COUNT = 6000
   };
   struct rig rig;

   begin_scene(&rig, "2");
   use_folding_program(&rig, "mov 0");

   /* The varying is the vertex's number, which the way of drawing keeps. */
   rig.linkage.varyings[0] = (struct vp870_varying){1, 1, 0xf};

   for (unsigned i = 0; one_at_a_time && i < COUNT; i++) {
      rig_draw(&rig, VP870_TRIANGLES, 3 * i, 3);
      rig_packet(&rig, VP870_PACKET_BARRIER,
                 sizeof(struct vp870_packet_barrier));
   }
   if (!one_at_a_time)
      rig_draw(&rig, VP870_TRIANGLES, 0, 3 * COUNT);

   return end_scene(&rig);
}

static void
test_packing_keeps_order(void)
{
   CHECK(draw_overlapping(false) == draw_overlapping(true), "pictures");
}

static uint32_t
draw_with_depth(unsigned flags, struct vp870_statistics *statistics)
{
   char text[sizeof(depth_program) + 32];
   struct rig rig;

   begin_scene(&rig, "2");
   snprintf(text, sizeof(text), depth_program, VP870_Q(z), VP870_Q(varyings));
   rig.fragment.program = rig_program(&rig, text);
   rig.state.fragment_flags = flags;
   rig.state.surfaces_used = 1 | 1 << VP870_DEPTH_SURFACE;
   rig.state.surfaces_written = rig.state.surfaces_used;
   rig.state.statistics = vp870_address(statistics);

   rig_clear(&rig, VP870_DEPTH_SURFACE, 0xffffff);
   rig_draw(&rig, VP870_TRIANGLES, 0, NUM_VERTICES);
   return end_scene(&rig);
}

static void
test_hidden_pixels_are_dropped(void)
{
   struct vp870_statistics all = {0}, some = {0};

   CHECK(draw_with_depth(0, &all) ==
            draw_with_depth(VP870_FRAGMENT_DROP_FARTHER, &some),
         "pictures");
   CHECK(some.fs_invocations < all.fs_invocations / 2, "%u of %u are shaded",
         (unsigned)some.fs_invocations, (unsigned)all.fs_invocations);
}

/* The vertices of triangle `i` of a run, with the provoking one last. */
static void
expected_triangle(enum vp870_topology topology, unsigned i, unsigned out[3])
{
   out[0] = topology == VP870_TRIANGLE_FAN ? 0 : i + i % 2;
   out[1] = topology == VP870_TRIANGLE_FAN ? i + 1 : i + 1 - i % 2;
   out[2] = i + 2;
}

/* Feedback shows every primitive of a draw that is cut into many batches. */
static void
check_feedback(enum vp870_topology topology, uint32_t spread)
{
   enum {
      COUNT = 20000,
      INSTANCES = 2,
      BIAS = 7
   };
   static uint32_t indices[COUNT];
   uint32_t offset = 0;
   struct vp870_xfb_state xfb = {
      .buffers = {{rig_buffer(NULL, (size_t)COUNT * INSTANCES * 3 * 8),
                   vp870_address(&offset), 8}},
      .num_outputs = 1,
      .outputs = {{.vertex_word = 4, .num_words = 2}},
   };
   struct rig rig;

   begin_scene(&rig, "7");
   rig.raster.flags |= VP870_RASTER_DISCARD;
   rig.state.xfb = vp870_address(&xfb);
   for (unsigned i = 0; i < COUNT; i++) {
      bool restarts = !rig_random(0, i < COUNT / 2 ? 5 : 4000);

      indices[i] = restarts ? UINT32_MAX : rig_random(0, 999) * spread;
   }

   struct vp870_descriptor buffer = rig_buffer(indices, sizeof(indices));
   struct vp870_packet_draw *draw = rig_draw(&rig, topology, 0, COUNT);
   draw->indices = buffer;
   draw->index_bytes = 4;
   draw->restart = true;
   draw->restart_index = UINT32_MAX;
   draw->index_bias = BIAS;
   draw->instance_count = INSTANCES;
   end_scene(&rig);

   const uint32_t *words = vp870_pointer(xfb.buffers[0].memory.base);
   for (unsigned instance = 0; instance < INSTANCES; instance++) {
      for (unsigned i = 0, start = 0, corners[3]; i < COUNT; i++) {
         start = indices[i] == UINT32_MAX ? i + 1 : start;
         if (i < start + 2)
            continue;

         expected_triangle(topology, i - start - 2, corners);
         for (unsigned k = 0; k < 3; k++, words += 2, offset -= 8) {
            CHECK(words[0] == indices[start + corners[k]] + BIAS &&
                     words[1] == instance,
                  "index %u of instance %u", i, instance);
         }
      }
   }

   CHECK(offset == 0, "%d bytes too many", (int)offset);
   free(vp870_pointer(xfb.buffers[0].memory.base));
   free(vp870_pointer(buffer.base));
}

int
main(void)
{
   rig_for_each_executor(test_same_waves);
   rig_for_each_executor(test_packing_keeps_order);
   rig_for_each_executor(test_hidden_pixels_are_dropped);

   check_feedback(VP870_TRIANGLE_STRIP, 1);
   check_feedback(VP870_TRIANGLE_STRIP, 1000003);
   check_feedback(VP870_TRIANGLE_FAN, 1);
   return 0;
}
